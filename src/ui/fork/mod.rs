//! The screen that shows two futures of a run side by side, with their figures.

mod futures;

use bevy_egui::egui::{self, Align, Align2, Key, Layout, Rect, Response, RichText, Sense, Stroke, Ui, vec2};

pub use futures::Fork;

use super::camera::{Camera, Lens};
use super::chart::DAY;
use super::document::Retrace;
use super::icons::Icon;
use super::inspector::{Inspector, Thing};
use super::marks::Marks;
use super::notices::Notices;
use super::request::Request;
use super::session::Session;
use super::{theme, watch, widgets, words};

const NAMES: [&str; 2] = ["As it was", "Changed"];

pub fn show(
    ui: &mut Ui,
    fork: &mut Fork,
    selected: &mut Option<Thing>,
    camera: &mut Camera,
    notices: &mut Notices,
) -> Option<Request> {
    let bar = egui::Panel::bottom("fork").resizable(false).frame(theme::bar());
    let request = bar.show(ui, |ui| ui.horizontal(|ui| controls(ui, fork, notices)).inner).inner;
    widgets::side_panel(ui, |ui| changes(ui, fork, selected, notices));
    let panel = egui::Panel::bottom("fork figures").resizable(false).frame(theme::bar().fill(theme::CARD));
    panel.show(ui, |ui| figures(ui, fork));
    let room = ui.available_rect_before_wrap();
    ui.painter().rect_filled(room, 0.0, DAY.outside);
    let views: [Rect; 2] = room.split_left_right_at_fraction(0.5).into();
    let fields =
        [0, 1].map(|side| ui.interact(views[side], ui.id().with(("future", side)), Sense::CLICK | Sense::DRAG));
    // Both sides share the camera, which takes its input from the side that the pointer is using.
    camera.steer(ui, &fields[usize::from(fields[1].dragged() || (fields[1].hovered() && !fields[0].dragged()))], true);
    for side in 0..2 {
        let marks = Marks::new(ui.painter(), Lens { rect: views[side], ..camera.lens() });
        fork.chart.paint(&marks.painter, marks.lens, DAY);
        let side_ui = ui.new_child(egui::UiBuilder::new().id_salt(side).max_rect(views[side]));
        let hovered = paint(&side_ui, &fields[side], &marks, &fork.futures[side], *selected);
        *selected = hovered.filter(|_| fields[side].clicked()).or(*selected);
        marks.tag(views[side].left_top() + vec2(12.0, 12.0), Align2::LEFT_TOP, 0.0, NAMES[side]);
    }
    ui.painter().vline(room.center().x, room.y_range(), Stroke::new(2.0, theme::PANEL));
    request
}

/// Tells what is under the pointer.
fn paint(ui: &Ui, field: &Response, marks: &Marks, future: &Session, selected: Option<Thing>) -> Option<Thing> {
    DAY.paint_cut_rows(&marks.painter, marks.lens, future.simulation().crop());
    for (number, robot) in future.simulation().robots().enumerate() {
        marks.marker(&robot.pose, 9.0, theme::robot_colour(number));
    }
    watch::paint_figures(ui, field, marks, future, selected, true)
}

fn controls(ui: &mut Ui, fork: &mut Fork, notices: &mut Notices) -> Option<Request> {
    ui.spacing_mut().item_spacing.x = 3.0;
    if widgets::icon_button(ui, Icon::Restart, "Back to the fork (R)", false).clicked() || widgets::key(ui, Key::R) {
        notices.report(fork.replay_with(fork.changes.clone()));
    }
    watch::pause_button(ui, &mut fork.is_paused);
    ui.add_space(10.0);
    watch::pace_tabs(ui, &mut fork.pace, &mut fork.is_paused, "Times real time ([ and ])");
    ui.add_space(10.0);
    ui.label(RichText::new(words::clock(fork.time_s())).size(17.0));
    ui.label(RichText::new(format!("  forked at {}", words::clock(fork.forked_at_s()))).color(theme::MUTED));
    let buttons = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 8.0;
        let keep = ui.add_enabled_ui(!fork.changes.is_empty(), |ui| widgets::primary(ui, "Keep the changes")).inner;
        let back = ui
            .button("Back to the run")
            .on_hover_text("The run goes on as it was")
            .clicked()
            .then_some(Request::EndFork { keeps_changes: false });
        keep.on_hover_text("The run goes on from the fork, with the changes")
            .clicked()
            .then_some(Request::EndFork { keeps_changes: true })
            .or(back)
    };
    ui.with_layout(Layout::right_to_left(Align::Center), buttons).inner
}

fn changes(ui: &mut Ui, fork: &mut Fork, selected: &mut Option<Thing>, notices: &mut Notices) {
    ui.heading("What if…");
    if fork.changes.is_empty() {
        widgets::note(ui, "Change a parameter below. Both futures then play from the fork.");
    }
    let mut kept = fork.changes.clone();
    kept.retain(|edit| {
        let row = |ui: &mut Ui| {
            let is_undone = widgets::sized_icon_button(ui, Icon::Restart, "Undo this change", false, 22.0).clicked();
            ui.add(egui::Label::new(RichText::new(edit.in_words(fork.futures[1].start())).color(theme::WHEAT)).wrap());
            !is_undone
        };
        ui.horizontal(row).inner
    });
    if widgets::retracing_keys(ui) == Some(Retrace::Undo) {
        kept.pop();
    }
    if kept.len() < fork.changes.len() {
        notices.report(fork.replay_with(kept));
    }
    ui.separator();
    let scene = fork.futures[1].simulation().scene();
    let things = (0..scene.robots.len()).map(Thing::Robot).chain((0..scene.chargers.len()).map(Thing::Charger));
    let is_machine = |thing: &Thing| matches!(thing, Thing::Robot(_) | Thing::Charger(_)) && thing.is_in(scene);
    let Some(thing) = selected.filter(is_machine).or(things.clone().next()) else { return };
    egui::ComboBox::from_id_salt("subject").selected_text(thing.name(scene)).show_ui(ui, |ui| {
        things.for_each(|each| _ = ui.selectable_value(selected, Some(each), each.name(scene)));
    });
    let mut inspector = Inspector::new(scene, Some(scene));
    if let Thing::Robot(robot) = thing {
        inspector.charge_now = Some(fork.charges[robot]);
    }
    if let Some(edit) = inspector.show(ui, thing) {
        notices.report(fork.change(edit));
    }
}

fn figures(ui: &mut Ui, fork: &Fork) {
    let [before, after] = fork.futures.each_ref().map(|future| future.simulation().summary());
    ui.columns(2, |columns| {
        watch::compare(&mut columns[0], &after, Some(&before), NAMES);
        let ui = &mut columns[1];
        for (name, future) in NAMES.into_iter().zip(&fork.futures) {
            let state =
                future.simulation().outcome().map_or("under way".to_owned(), |end| end.word().replace('-', " "));
            ui.push_id(name, |ui| {
                widgets::caption(ui, &format!("{name}: {state}"));
                watch::time_bar(ui, &watch::time_spent(future.simulation()));
            });
        }
    });
}
