//! The figures by which the window compares runs.

use super::words;
use crate::batch::{Digest, METRICS, Metric};
use crate::report::Summary;
use crate::report::stats::Sample;

#[derive(Clone, Copy)]
pub struct Measure {
    pub name: &'static str,
    /// Its name in a batch's files.
    column: &'static str,
    pub of: fn(&Summary) -> f64,
    pub write: fn(f64) -> String,
    pub is_more_better: bool,
}

pub const MEASURES: [Measure; 7] = [
    cost("Time", "time_s", |run| run.time_s, words::clock),
    Measure { is_more_better: true, ..cost("Harvested", "coverage", |run| run.coverage, fine_percent) },
    cost("Trampled", "trampled", |run| run.trampled, fine_percent),
    cost("Energy", "energy_wh", |run| run.energy_wh, words::energy),
    cost("Charges", "charges", |run| f64::from(run.charges), count),
    cost("Collisions", "collisions", |run| f64::from(run.collisions), count),
    cost("Stranded", "stranded", |run| f64::from(run.stranded), count),
];

impl Measure {
    /// The same figure as a batch takes it, which knows the runs that do not count.
    pub fn metric(self) -> Option<Metric> {
        METRICS.into_iter().find(|metric| metric.name == self.column)
    }

    pub fn sample(self, digest: Digest) -> Option<Sample> {
        digest.sample(self.metric()?)
    }
}

const fn cost(name: &'static str, column: &'static str, of: fn(&Summary) -> f64, write: fn(f64) -> String) -> Measure {
    Measure { name, column, of, write, is_more_better: false }
}

fn fine_percent(share: f64) -> String {
    format!("{:.2}%", share * 100.0)
}

/// A mean of counts keeps one decimal.
fn count(count: f64) -> String {
    ((count * 10.0).round() / 10.0 + 0.0).to_string()
}
