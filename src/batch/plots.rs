//! The charts of a batch's report.

use super::compare::{Comparison, Contrast};
use super::record::{ACTIVITIES, LOAD_ACTIVITIES};
use super::wording::TimeUnit;
use super::{Digest, Experiment, Metric, Rate, Results};
use crate::report::chart::{Lines, Mark, Row, Rows, Series};
use crate::report::stats::Estimate;
use crate::scene::printable;

/// A chart with more rows than this could not be read.
pub const MOST_ROWS: usize = 60;
/// There are colours for this many lines.
const MOST_LINES: usize = 7;

/// Mean time against each numeric sweep, with a line for each choice of everything else.
pub fn trends(results: &Results, unit: TimeUnit) -> Vec<String> {
    let experiment = results.experiment;
    let chart = |axis: usize| {
        let sweep = &experiment.sweeps[axis];
        let numbers = sweep.numbers().filter(|numbers| numbers.len() > 2)?;
        let firsts = experiment.firsts(axis);
        let line = |first: usize| {
            let mean = |choice| results.of(experiment.with_choice(first, axis, choice)).sample(Metric::TIME);
            let point = |(choice, &x): (usize, &f64)| Some((x, mean(choice)?.mean.scaled(unit.per_s)));
            let mut points: Vec<_> = numbers.iter().enumerate().filter_map(point).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            Series::new(&experiment.context(first, axis), points)
        };
        let series = (experiment.settings() / numbers.len() <= MOST_LINES).then(|| firsts.map(line).collect())?;
        let path = printable(&sweep.path);
        Some(
            Lines {
                series,
                ..Lines::new(
                    &format!("Time against {}", printable(sweep.name())),
                    &path,
                    &format!("mean time ({})", unit.name),
                )
            }
            .svg(),
        )
    };
    (0..experiment.sweeps.len()).filter_map(chart).collect()
}

pub fn spreads(results: &Results, unit: TimeUnit) -> String {
    let times = |runs: Digest| runs.sample(Metric::TIME).map(|times_s| times_s.scaled(unit.per_s));
    let chart = Rows::new("Time to finish the job", &format!("time ({})", unit.name));
    by_setting(results, chart, |runs| times(runs).map(Mark::Spread))
}

pub fn rates(results: &Results, rate: Rate, title: &str) -> String {
    let percent = |runs: Digest| runs.rate(rate).map(|share| Mark::Bar(share.scaled(100.0)));
    by_setting(results, Rows::new(title, "share of runs (%)"), percent)
}

pub fn activities(results: &Results) -> String {
    let has_loads = results.runs().any(|(_, run)| run.has_loads());
    let key: Vec<String> =
        ACTIVITIES.into_iter().chain(LOAD_ACTIVITIES.into_iter().filter(|_| has_loads)).map(String::from).collect();
    let count = key.len();
    let chart = Rows { key, ..Rows::new("What the robots were doing", "share of the robots' time (%)") };
    by_setting(results, chart, |runs| {
        Some(Mark::Stack(runs.activity_shares()?.iter().take(count).map(|share| 100.0 * share).collect()))
    })
}

pub fn differences(experiment: &Experiment, comparisons: &[Comparison], unit: TimeUnit) -> String {
    let rows = comparisons
        .iter()
        .map(|each| (contrast_label(experiment, each.contrast, true), each.difference.mean.scaled(unit.per_s)));
    about_zero("Difference in time, seed for seed", unit.name, rows)
}

pub fn about_zero(title: &str, unit: &str, rows: impl Iterator<Item = (String, Estimate)>) -> String {
    let rows = rows.take(MOST_ROWS).map(|(label, mean)| Row::new(&label, 0, Mark::Dot(mean))).collect();
    Rows { rows, rule: Some(0.0), ..Rows::new(title, &format!("← faster · difference ({unit}) · slower →")) }.svg()
}

/// Such as `look-ahead vs threshold (robots=3)`.
pub fn contrast_label(experiment: &Experiment, contrast: Contrast, names_scene: bool) -> String {
    let Contrast { setting, baseline, axis } = contrast;
    let changed =
        format!("{} vs {}", experiment.assignment_label(setting, axis), printable(experiment.value(baseline, axis)));
    let rest =
        if names_scene { experiment.context(setting, axis) } else { experiment.variant_label(setting, Some(axis)) };
    if rest.is_empty() { changed } else { format!("{changed} ({rest})") }
}

fn by_setting(results: &Results, chart: Rows, mark: impl Fn(Digest) -> Option<Mark>) -> String {
    let row = |setting| Some(Row::new(&results.experiment.label(setting), 0, mark(results.of(setting))?));
    Rows { rows: (0..results.experiment.settings()).filter_map(row).take(MOST_ROWS).collect(), ..chart }.svg()
}
