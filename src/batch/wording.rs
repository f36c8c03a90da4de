//! Figures as people read them, and the table of settings that the terminal and the report share.

use super::compare::Contrast;
use super::{Metric, Rate, Record, Results};
use crate::report::chart::rounded;
use crate::report::stats::{Estimate, Interval};

const NONE: &str = "–";

#[derive(Clone, Copy)]
pub struct TimeUnit {
    pub name: &'static str,
    pub per_s: f64,
}

impl TimeUnit {
    pub fn for_time(time_s: f64) -> Self {
        match time_s {
            ..300.0 => Self { name: "s", per_s: 1.0 },
            300.0..10_800.0 => Self { name: "min", per_s: 1.0 / 60.0 },
            _ => Self { name: "h", per_s: 1.0 / 3600.0 },
        }
    }

    pub fn for_runs(runs: &[Record]) -> Self {
        Self::for_time(runs.iter().filter_map(|run| Metric::TIME.of(run)).fold(0.0, f64::max))
    }

    pub fn number(self, time_s: f64) -> String {
        rounded(time_s * self.per_s, 3)
    }

    pub fn show(self, time_s: f64) -> String {
        format!("{} {}", self.number(time_s), self.name)
    }

    pub fn interval(self, time_s: Estimate) -> String {
        interval(time_s.scaled(self.per_s), &format!(" {}", self.name))
    }
}

/// To follow a figure. Empty if it has no interval, or one of no width.
pub fn interval(estimate: Estimate, unit: &str) -> String {
    let wide = estimate.ci95.filter(|ci95| ci95.low < ci95.high);
    wide.map(|_| format!(" (95% interval {}{unit})", ends(estimate))).unwrap_or_default()
}

/// `low to high`, to as many decimals as tell the two apart.
pub fn ends(estimate: Estimate) -> String {
    let Some(Interval { low, high }) = estimate.ci95.filter(|ci95| ci95.low < ci95.high) else {
        return NONE.to_owned();
    };
    let decimals = (1.0 - (high - low).log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{low:.decimals$} to {high:.decimals$}").replace('-', "−")
}

/// Such as `1 run` or `3 runs`.
pub fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

pub fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

pub fn p_number(p: f64) -> String {
    if p < 0.001 { "< 0.001".to_owned() } else { format!("{p:.3}") }
}

pub fn p_value(p: f64) -> String {
    format!("p {}{}", if p < 0.001 { "" } else { "= " }, p_number(p))
}

pub fn or_none(text: Option<String>) -> String {
    text.unwrap_or_else(|| NONE.to_owned())
}

pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// So many columns at the start hold words, and the rest numbers.
    pub text_columns: usize,
}

impl std::fmt::Display for Table {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let lines = || std::iter::once(&self.header).chain(&self.rows);
        let width = |column: usize| lines().map(|line| line[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.header.len()).map(width).collect();
        lines().try_for_each(|line| {
            let cells = line.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
                if column < self.text_columns { format!("{cell:width$}") } else { format!("{cell:>width$}") }
            });
            writeln!(out, "  {}", cells.collect::<Vec<_>>().join("  ").trim_end())
        })
    }
}

impl Results<'_> {
    /// A row for each of the first `most` settings.
    pub fn overview(&self, most: usize) -> Table {
        let unit = TimeUnit::for_runs(self.records());
        let shows_rows = Contrast::all(self.experiment).into_iter().any(|contrast| self.has_other_rows(contrast));
        let row = |setting: usize| {
            let runs = self.of(setting);
            let time = runs.sample(Metric::TIME);
            let mean = |metric| or_none(runs.sample(metric).map(|sample| rounded(sample.mean.value, 3)));
            let rows = shows_rows.then(|| or_none(self.layout(setting).map(|layout| layout.to_string())));
            let figures = [
                format!("{}/{}", runs.runs() - runs.failed(), runs.runs()),
                runs.0.iter().filter(|run| (Rate::STRANDING.of)(run) == Some(true)).count().to_string(),
                or_none(time.map(|time| unit.number(time.mean.value))),
                or_none(time.map(|time| ends(time.mean.scaled(unit.per_s)))),
                or_none(time.map(|time| unit.number(time.median))),
                or_none(time.map(|time| unit.number(time.p95))),
                mean(Metric::ENERGY),
                mean(Metric::CHARGES),
                or_none(self.charge_left(setting)),
            ];
            [self.experiment.label(setting)].into_iter().chain(rows).chain(figures).collect()
        };
        let time = format!("mean ({})", unit.name);
        let words = if shows_rows { &["setting", "rows"][..] } else { &["setting"] };
        let figures = ["complete", "stranded", &time, "95% interval", "median", "p95", "Wh", "charges", "charge left"];
        let rows = (0..self.experiment.settings().min(most)).map(row).collect();
        Table {
            header: words.iter().chain(&figures).map(|&name| name.to_owned()).collect(),
            rows,
            text_columns: words.len(),
        }
    }

    /// The mean `final_charge`, in percent.
    pub(super) fn charge_left(&self, setting: usize) -> Option<String> {
        self.of(setting).sample(Metric::FINAL_CHARGE).map(|share| format!("{:.0}%", 100.0 * share.mean.value))
    }
}
