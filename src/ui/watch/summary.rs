//! The card at the end of a run, with the run before beside it.

use bevy_egui::egui::{self, Align2, Color32, Rect, RichText, Sense, Ui, vec2};

use super::figures::activity_colour;
use super::transport;
use crate::report::Summary;
use crate::sim::{Activity, Outcome, Simulation};
use crate::ui::measures::{MEASURES, Measure};
use crate::ui::studio::Studio;
use crate::ui::{files, theme, widgets, words};

const WIDTH: f32 = 430.0;

pub fn show(ui: &Ui, field: Rect, studio: &mut Studio) {
    let Some(simulation) = studio.session.as_ref().map(|session| session.simulation()) else { return };
    let Some(outcome) = simulation.outcome() else {
        // Going back from the end and changing something makes another run to compare with.
        studio.watch.previous = studio.watch.ended.take().or(studio.watch.previous.take());
        studio.watch.is_summary_closed = false;
        return;
    };
    let summary = studio.watch.ended.get_or_insert_with(|| simulation.summary()).clone();
    if studio.watch.is_summary_closed || studio.session.as_ref().is_some_and(|session| session.glimpsed().is_some()) {
        return;
    }
    let time_spent = time_spent(simulation);
    let area = egui::Area::new("summary".into()).pivot(Align2::CENTER_CENTER).fixed_pos(field.center());
    area.show(ui.ctx(), |ui| {
        theme::dialog().show(ui, |ui| {
            ui.set_width(WIDTH);
            let (title, colour) = match outcome {
                Outcome::Complete => ("The harvest is in".to_owned(), theme::WHEAT),
                _ => (format!("Not finished: {}", outcome.word().replace('-', " ")), theme::BAD),
            };
            ui.label(RichText::new(title).size(24.0).color(colour));
            if !summary.reason.is_empty() {
                widgets::note(ui, summary.reason.replace('`', ""));
            }
            table(ui, &summary, studio.watch.previous.as_ref());
            widgets::caption(ui, "Where the fleet's time went");
            time_bar(ui, &time_spent);
            ui.add_space(8.0);
            ui.horizontal(|ui| buttons(ui, studio));
        });
    });
}

fn table(ui: &mut Ui, summary: &Summary, previous: Option<&Summary>) {
    egui::Grid::new("figures").min_col_width(100.0).min_row_height(18.0).show(ui, |ui| {
        if let Some(previous) = previous {
            for text in ["", "This run", &format!("Before (seed {})", previous.seed)] {
                ui.label(RichText::new(text).small().color(theme::MUTED));
            }
            ui.end_row();
        }
        for Measure { name, of: value, write, is_more_better, .. } in MEASURES {
            ui.label(RichText::new(name).color(theme::MUTED));
            ui.label(write(value(summary)));
            if let Some(before) = previous.map(value) {
                let change = value(summary) - before;
                ui.label(RichText::new(write(before)).color(theme::MUTED));
                if write(change.abs()) != write(0.0) {
                    let colour = if (change > 0.0) == is_more_better { theme::GOOD } else { theme::BAD };
                    ui.colored_label(
                        colour,
                        format!("{}{}", if change > 0.0 { '+' } else { '−' }, write(change.abs())),
                    );
                }
            }
            ui.end_row();
        }
    });
}

/// Each activity's share of all robots' time.
fn time_spent(simulation: &Simulation) -> Vec<(Activity, f64)> {
    let total_s = (simulation.time_s() * simulation.robots().len() as f64).max(1e-9);
    let share = |activity| simulation.robots().map(|robot| robot.time_s(activity)).sum::<f64>() / total_s;
    Activity::ALL.map(|activity| (activity, share(activity))).into()
}

pub fn time_bar(ui: &mut Ui, shares: &[(Activity, f64)]) {
    let (bar, _) = ui.allocate_exact_size(vec2(ui.available_width(), 14.0), Sense::hover());
    let mut left = bar.left();
    for &(activity, share) in shares {
        let part = Rect::from_x_y_ranges(left..=left + bar.width() * share as f32, bar.y_range());
        ui.painter().rect_filled(part, 0.0, activity_colour(activity));
        ui.painter().vline(left, bar.y_range(), (1.0, Color32::from_black_alpha(120)));
        left = part.right();
    }
    ui.spacing_mut().interact_size.y = 14.0;
    ui.horizontal_wrapped(|ui| {
        for &(activity, share) in shares.iter().filter(|(_, share)| *share >= 0.005) {
            widgets::swatch(ui, activity_colour(activity), &format!("{} {}", activity.word(), words::percent(share)));
        }
    });
    ui.spacing_mut().interact_size.y = 24.0;
}

fn buttons(ui: &mut Ui, studio: &mut Studio) {
    if widgets::primary(ui, "Run again").clicked() {
        studio.restart(None);
    }
    if ui.button("With a new seed").clicked() {
        transport::restart_with_next_seed(studio);
    }
    if ui.button("Save replay…").clicked() {
        files::save_replay(studio);
    }
    studio.watch.is_summary_closed |= ui.button("Close").clicked();
}
