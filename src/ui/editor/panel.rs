//! The editor's side panel: the scene's problems, and the inspector.

use bevy_egui::egui::{self, Align, Layout, Rect, RichText, Ui, vec2};
use clap::ValueEnum;

use super::Editor;
use super::tools::{self, Tool};
use crate::scene::Scene;
use crate::scene::import::Machine;
use crate::ui::camera::Camera;
use crate::ui::document::Document;
use crate::ui::inspector::{Inspector, Thing};
use crate::ui::notices::Notices;
use crate::ui::request::{Request, Screen};
use crate::ui::{farm, theme, widgets, words};

const MOST_PROBLEMS_LISTED: usize = 5;
const MOST_LAYOUTS_LISTED: usize = 6;

pub fn show(
    ui: &mut Ui,
    editor: &mut Editor,
    document: &mut Document,
    selected: &mut Option<Thing>,
    camera: &mut Camera,
    notices: &mut Notices,
) -> Option<Request> {
    let card = theme::card().show(ui, |ui| {
        ui.set_width(ui.available_width());
        findings(ui, editor, selected, camera);
        let is_sound = editor.preview.problems.is_empty();
        let request = is_sound.then(|| figures(ui, editor, document.scene(), camera)).flatten();
        // Under the card's last line, so that nothing moves while it shows.
        if let Some(job) = editor.previewing.as_ref().filter(|job| job.planned() > 0.0) {
            let bar =
                Rect::from_min_size(ui.min_rect().left_bottom() + vec2(0.0, 3.0), vec2(ui.min_rect().width(), 4.0));
            widgets::meter(ui.painter(), bar, job.planned(), theme::WHEAT);
        }
        request
    });
    let thing = selected.filter(|thing| thing.is_in(document.scene())).unwrap_or(Thing::Field);
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        ui.heading(thing.name(document.scene()));
        if thing != Thing::Field
            && ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.button("Remove")).inner.clicked()
        {
            super::remove_selected(document, selected);
        }
    });
    if matches!(thing, Thing::Obstacle(_) | Thing::Unmapped(_))
        && thing.is_in(document.scene())
        && ui.checkbox(&mut matches!(thing, Thing::Obstacle(_)), "The fleet's map has it").clicked()
    {
        document.edit(|scene| *selected = Some(tools::map_or_unmap(scene, thing)));
    }
    if thing == Thing::Field {
        machine_buttons(ui, document, camera, notices);
        let row = Layout::left_to_right(Align::Min).with_main_wrap(true);
        ui.allocate_ui_with_layout(vec2(ui.available_width(), 0.0), row, |ui| removal_buttons(ui, document));
    }
    let scene = document.scene();
    if let Some(edit) = thing.is_in(scene).then(|| Inspector::new(scene, None).show(ui, thing)).flatten() {
        notices.report(document.set(&edit.path, &edit.value));
    }
    card.inner
}

/// Lays the whole field out for a machine.
fn machine_buttons(ui: &mut Ui, document: &mut Document, camera: &mut Camera, notices: &mut Notices) {
    if document.scene().field.is_none() {
        return;
    }
    widgets::caption(ui, "Cut the whole field with");
    let clicked = |ui: &mut Ui| {
        let machines = Machine::value_variants().iter();
        machines.filter(|machine| ui.button(words::title(machine.name()) + "s").clicked()).fold(None, |_, it| Some(it))
    };
    match ui.horizontal(clicked).inner.map(|machine| machine.whole_field(document.scene())) {
        Some(Ok(whole)) => {
            camera.fit(farm::bounds(&whole));
            document.remove(|scene| (scene.robots, scene.chargers, scene.depots) = Default::default());
            document.amend(|scene| *scene = whole);
            notices.tell("The field has a new yard and a new fleet. Undo brings back the old ones, and their events.");
        }
        Some(Err(error)) => notices.complain(error),
        None => {}
    }
}

/// For what cannot be selected on the farm.
fn removal_buttons(ui: &mut Ui, document: &mut Document) {
    let scene = document.scene();
    let is_removed = |&field: &usize| {
        scene.fields.len() > 1 && ui.button(format!("Remove {}", words::short(&scene.field_name(field)))).clicked()
    };
    if let Some(field) = (0..scene.fields.len()).find(is_removed) {
        document.remove(|scene| drop(scene.fields.remove(field)));
    }
    if document.scene().fields().iter().any(|field| !field.guide.is_empty()) && ui.button("Remove the guides").clicked()
    {
        document.remove(|scene| scene.fields_mut().iter_mut().for_each(|field| field.guide.clear()));
    }
    let patches: usize = document.scene().fields().iter().map(|field| field.bare.len()).sum();
    if patches > 0 && ui.button("Remove the bare patches").clicked() {
        document.remove(|scene| scene.fields_mut().iter_mut().for_each(|field| field.bare.clear()));
    }
    let events = document.scene().events.len();
    if events > 0 && ui.button(format!("Remove {}", words::count(events, "event"))).clicked() {
        document.remove(|scene| scene.events.clear());
    }
}

fn figures(ui: &mut Ui, editor: &Editor, scene: &Scene, camera: &mut Camera) -> Option<Request> {
    let preview = &editor.preview;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 18.0;
        widgets::figure(ui, &words::area(preview.area.area_m2), "of crop");
        widgets::figure(ui, &preview.crop.passes().len().to_string(), words::passes(&preview.crop));
        for (count, noun) in [(scene.robots.len(), "robot"), (scene.chargers.len(), "charger")] {
            widgets::figure(ui, &count.to_string(), &words::plural(count, noun));
        }
    });
    for choice in preview.crop.choices().iter().take(MOST_LAYOUTS_LISTED) {
        let layout = choice.candidates.first().map_or("", |best| &best.layout);
        let text = match preview.scene.fields().len() {
            1 => format!("{layout}. {}", choice.why()),
            _ => format!("{}: {layout}.", words::short(&preview.scene.field_name(choice.field))),
        };
        ui.label(RichText::new(text).size(12.0).weak());
    }
    if let patches @ [largest, ..] = preview.crop.left_out() {
        let area = words::area(patches.iter().map(|patch| patch.area_m2).sum());
        let text = RichText::new(format!("No machine reaches {area} of the crop.")).size(13.0);
        if ui.button(text).on_hover_text("Show the largest patch").clicked() {
            camera.look_at(largest.at, f64::INFINITY);
        }
    }
    for caution in &editor.findings.cautions {
        ui.label(RichText::new(caution).size(12.5).color(theme::WHEAT));
    }
    widgets::primary(ui, "Run this scene").clicked().then_some(Request::GoTo(Screen::Watch))
}

fn findings(ui: &mut Ui, editor: &mut Editor, selected: &mut Option<Thing>, camera: &mut Camera) {
    if editor.findings.problems.is_empty() {
        return;
    }
    let title = format!("{} to mend", words::count(editor.findings.problems.len(), "problem"));
    ui.label(RichText::new(title).size(16.0).color(theme::BAD));
    let mut wanted = None;
    for finding in editor.findings.problems.iter().take(MOST_PROBLEMS_LISTED) {
        let text = RichText::new(&finding.text).size(13.0);
        if ui.add(egui::Button::new(text).wrap()).on_hover_text("Show where").clicked() {
            *selected = Some(finding.thing);
            finding.place.into_iter().for_each(|place| camera.look_at(place, f64::INFINITY));
        }
        let offer = |tool: Tool| format!("Mend it: {}", tool.describe().1.to_lowercase());
        wanted = finding.tool.filter(|&tool| widgets::primary(ui, &offer(tool)).clicked()).or(wanted);
    }
    wanted.into_iter().for_each(|tool| editor.take_up(tool));
}
