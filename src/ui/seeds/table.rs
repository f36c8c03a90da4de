//! The statistics of the runs so far, as `windrow batch` would give them.

use bevy_egui::egui::{self, RichText, Ui};

use super::runs;
use crate::batch::{self, Digest, Rate};
use crate::report::stats::Interval;
use crate::ui::measures::{MEASURES, Measure};
use crate::ui::{messages, theme, widgets, words};

const MOST_FAILURES_LISTED: usize = 12;

/// One measure, in a sentence.
pub fn finding(digest: Digest, measure: Measure) -> String {
    let (name, write) = (measure.name, measure.write);
    match measure.sample(digest) {
        None => format!("None of the {} finished.", runs(digest.runs())),
        Some(sample) if sample.n == 1 => format!("{name}: {} in the only run so far.", write(sample.min)),
        Some(sample) if write(sample.min) == write(sample.max) => {
            format!("{name}: {} in each of {}.", write(sample.min), runs(sample.n))
        }
        Some(sample) => {
            let [mean, low, high] = [sample.mean.value, sample.min, sample.max].map(write);
            format!("{name}: {mean} on average over {}. They range from {low} to {high}.", runs(sample.n))
        }
    }
}

/// A click on a row's name makes it the `chosen` measure.
pub fn figures(ui: &mut Ui, digest: Digest, chosen: &mut usize) {
    let width = (ui.available_width() - 40.0) / 6.0;
    egui::Grid::new("spread").min_col_width(width).spacing([6.0, 2.0]).show(ui, |ui| {
        for title in ["", "Mean", "Its 95% interval", "Least", "Median", "Most"] {
            ui.add(egui::Label::new(RichText::new(title).small().color(theme::MUTED)).extend());
        }
        ui.end_row();
        for (number, measure) in MEASURES.into_iter().enumerate() {
            if widgets::tab(ui, measure.name, number == *chosen).clicked() {
                *chosen = number;
            }
            if let Some(sample) = measure.sample(digest) {
                let write = measure.write;
                let span = |Interval { low, high }| format!("{} to {}", write(low.max(0.0)), write(high));
                ui.label(write(sample.mean.value));
                ui.add(egui::Label::new(sample.mean.ci95.map(span).unwrap_or_default()).extend());
                for value in [sample.min, sample.median, sample.max] {
                    ui.label(write(value));
                }
            }
            ui.end_row();
        }
    });
}

/// How many runs finished, with a button for each that did not. Gives the seed of the one that was clicked.
pub fn failures(ui: &mut Ui, digest: Digest) -> Option<u64> {
    let Interval { low, high } = digest.rate(Rate::COMPLETE)?.span();
    let (finished, all) = (digest.runs() - digest.failed(), runs(digest.runs()));
    let text =
        format!("{finished} of {all} finished (95% interval: {} to {}).", words::percent(low), words::percent(high));
    if digest.failed() == 0 {
        ui.label(RichText::new(text).color(theme::GOOD));
        return None;
    }
    let rest = format!("The rest count only toward collisions and strandings: {}.", batch::failures(digest.0));
    ui.label(RichText::new(format!("{text} {rest}")).color(theme::BAD));
    let failed = digest.0.iter().filter(|run| !run.is_complete() && !run.has_crashed()).take(MOST_FAILURES_LISTED);
    let buttons = |ui: &mut Ui| {
        failed.map(|run| &run.summary).fold(None, |clicked, run| {
            let button = ui.button(format!("Seed {}", run.seed)).on_hover_text(messages::plain(&run.reason));
            clicked.or(button.clicked().then_some(run.seed))
        })
    };
    ui.horizontal_wrapped(buttons).inner
}
