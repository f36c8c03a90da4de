//! The questions that opening and saving can raise.

use bevy_egui::egui::{self, RichText, Ui};

use super::gallery::Gallery;
use crate::scene::import::Options;
use crate::scene::{Loaded, SceneError, printable};
use crate::ui::document::{Document, Source};
use crate::ui::request::{Intent, Request};
use crate::ui::{messages, theme, widgets, words};

pub enum Prompt {
    Gallery(Gallery),
    UnsavedScene {
        intent: Intent,
        has_events: bool,
    },
    UnsavedRun(Intent),
    /// What the user asked for while a fork had changes.
    Fork(Request),
    /// The file's new contents, which unsaved work stands in the way of.
    Changed(Box<Loaded>),
    Fields {
        error: SceneError,
        source: Source,
        filter: String,
        /// Why the last choice did not open.
        refusal: Option<String>,
    },
    Coordinates {
        error: SceneError,
        source: Source,
    },
    Failed(SceneError),
}

/// What the user did with a prompt.
pub enum Answer {
    Undecided,
    Cancelled,
    /// A choice, by its number.
    Chose(usize),
}

impl Prompt {
    /// After a choice from a `list` of fields, it leads back there.
    pub fn after(error: SceneError, source: Source, list: Option<SceneError>) -> Self {
        // An importer that is unsure of the coordinates names the flag that settles them.
        let names_a_flag = ["--crs", "--swap-axes"].iter().any(|flag| error.to_string().contains(flag));
        if !error.fields().is_empty() {
            Self::Fields { error, source, filter: String::new(), refusal: None }
        } else if names_a_flag || (source.options.crs.is_some() && list.is_none()) {
            Self::Coordinates { error, source }
        } else if let Some(list) = list {
            let refusal = error.problems().first().map(|problem| messages::plain(&problem.message));
            Self::Fields { error: list, source, filter: String::new(), refusal }
        } else {
            Self::Failed(error)
        }
    }

    pub fn show(&mut self, ui: &Ui, document: &Document) -> Answer {
        match self {
            Self::Gallery(gallery) => match gallery.show(ui) {
                (Some(scene), _) => Answer::Chose(scene),
                (None, true) => Answer::Cancelled,
                (None, false) => Answer::Undecided,
            },
            Self::UnsavedScene { has_events, .. } => {
                let events = if *has_events { " Nor is what you did during its run." } else { "" };
                let text = format!("“{}” has changes that are not saved.{events}", document.title());
                ask(ui, "Save the scene?", &text, &["Save", "Discard"])
            }
            Self::UnsavedRun(intent) => {
                let restart = if matches!(intent, Intent::Restart { .. }) { "This starts a new run. " } else { "" };
                let text = format!("{restart}What you did during this run is kept only in a replay.");
                ask(ui, "Save this run?", &text, &["Save", "Discard"])
            }
            Self::Fork(_) => {
                let text = "The run can go on from the fork with your changes, or as it was.";
                ask(ui, "Keep the fork's changes?", text, &["Keep", "Discard"])
            }
            Self::Changed(_) => {
                ask(ui, "The file has changed", "Reloading it drops what you have not saved here.", &["Reload"])
            }
            Self::Fields { error, filter, refusal, .. } => pick_field(ui, error, filter, refusal.as_deref()),
            Self::Coordinates { error, source } => pick_coordinates(ui, error, &mut source.options),
            Self::Failed(error) => ask(ui, "That file cannot be opened", &messages::plain(&error.to_string()), &[]),
        }
    }
}

fn answer((choice, is_dismissed): (Option<Answer>, bool)) -> Answer {
    choice.unwrap_or(if is_dismissed { Answer::Cancelled } else { Answer::Undecided })
}

fn ask(ui: &Ui, title: &str, text: &str, choices: &[&str]) -> Answer {
    answer(widgets::dialog(ui, title, if text.len() > 120 { 600.0 } else { 400.0 }, |ui| {
        ui.label(text);
        ui.add_space(10.0);
        let buttons = |ui: &mut Ui| {
            let mut chosen = None;
            for (number, &choice) in choices.iter().enumerate() {
                let button = if number == 0 { widgets::primary(ui, choice) } else { ui.button(choice) };
                chosen = chosen.or(button.clicked().then_some(Answer::Chose(number)));
            }
            chosen.or(ui.button("Cancel").clicked().then_some(Answer::Cancelled))
        };
        ui.horizontal(buttons).inner
    }))
}

fn pick_coordinates(ui: &Ui, error: &SceneError, options: &mut Options) -> Answer {
    answer(widgets::dialog(ui, "Which coordinate system?", 480.0, |ui| {
        widgets::note(ui, messages::plain(&error.to_string()));
        let mut typed = options.crs.take().unwrap_or_default();
        let hint = "EPSG:25832, or local for plain metres";
        let entry = ui.add(egui::TextEdit::singleline(&mut typed).hint_text(hint).desired_width(f32::INFINITY));
        widgets::label(&entry, "Coordinate system");
        options.crs = Some(typed).filter(|typed| !typed.is_empty());
        ui.checkbox(&mut options.swap_axes, "The latitude or northing comes first");
        let is_entered = entry.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        let buttons = |ui: &mut Ui| {
            let chosen = (widgets::primary(ui, "Open").clicked() || is_entered).then_some(Answer::Chose(0));
            chosen.or(ui.button("Cancel").clicked().then_some(Answer::Cancelled))
        };
        ui.horizontal(buttons).inner
    }))
}

/// The choice after the last field is all of them.
fn pick_field(ui: &Ui, error: &SceneError, filter: &mut String, refusal: Option<&str>) -> Answer {
    answer(widgets::dialog(ui, "Which field?", 440.0, |ui| {
        widgets::note(ui, format!("The file holds {}.", words::count(error.fields().len(), "field")));
        refusal.into_iter().for_each(|refusal| _ = ui.colored_label(theme::BAD, refusal));
        ui.add(egui::TextEdit::singleline(filter).hint_text("Search by name").desired_width(f32::INFINITY));
        let wanted = filter.to_lowercase();
        let fields: Vec<_> = error
            .fields()
            .iter()
            .enumerate()
            .filter(|(_, field)| field.name.to_lowercase().contains(&wanted))
            .collect();
        let mut chosen = None;
        egui::ScrollArea::vertical().max_height(340.0).show_rows(ui, 26.0, fields.len(), |ui, rows| {
            for &(number, field) in &fields[rows] {
                let name = if field.name.is_empty() { format!("Field {number}") } else { printable(&field.name) };
                let area = RichText::new(words::area(field.area_m2)).color(theme::MUTED);
                let button = egui::Button::new(name)
                    .right_text(area)
                    .truncate()
                    .min_size(egui::vec2(ui.available_width(), 26.0));
                chosen = chosen.take().or(ui.add(button).clicked().then_some(Answer::Chose(number)));
            }
        });
        let buttons = |ui: &mut Ui| {
            let all = ui.button("All, as one farm").clicked().then_some(Answer::Chose(error.fields().len()));
            all.or(ui.button("Cancel").clicked().then_some(Answer::Cancelled))
        };
        chosen.or(ui.horizontal(buttons).inner)
    }))
}
