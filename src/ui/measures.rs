//! The figures by which the window compares runs.

use super::words;
use crate::batch::{Digest, METRICS, Metric};
use crate::report::Summary;
use crate::report::stats::Sample;
use crate::sim::Outcome;

#[derive(Clone, Copy)]
pub struct Measure {
    pub name: &'static str,
    /// Its name in a batch's files.
    column: &'static str,
    pub of: fn(&Summary) -> f64,
    pub write: fn(f64) -> String,
    goal: Goal,
}

#[derive(Clone, Copy)]
enum Goal {
    More,
    Less,
    /// A run that stops early has less of it, and is no better for that.
    LessForTheWholeJob,
}

pub const MEASURES: [Measure; 7] = [
    cost("Time", "done_s", |run| run.done_s, words::clock),
    Measure { goal: Goal::More, ..cost("Harvested", "coverage", |run| run.coverage, fine_percent) },
    cost("Trampled", "trampled", |run| run.trampled, fine_percent),
    cost("Energy", "energy_wh", |run| run.energy_wh, words::energy),
    cost("Charges", "charges", |run| f64::from(run.charges), count),
    Measure { goal: Goal::Less, ..cost("Collisions", "collisions", |run| f64::from(run.collisions), count) },
    Measure { goal: Goal::Less, ..cost("Stranded", "stranded", |run| f64::from(run.stranded), count) },
];

impl Measure {
    /// The same figure as a batch takes it, which knows the runs that do not count.
    pub fn metric(self) -> Option<Metric> {
        METRICS.into_iter().find(|metric| metric.name == self.column)
    }

    /// Whether a run did better in this than another, if the two can be compared.
    pub fn is_better(self, run: &Summary, other: &Summary) -> Option<bool> {
        let is_less = (self.of)(run) < (self.of)(other);
        match self.goal {
            Goal::More => Some(!is_less),
            Goal::Less => Some(is_less),
            Goal::LessForTheWholeJob => {
                [run, other].iter().all(|run| run.outcome == Some(Outcome::Complete)).then_some(is_less)
            }
        }
    }

    pub fn sample(self, digest: Digest) -> Option<Sample> {
        digest.sample(self.metric()?)
    }
}

const fn cost(name: &'static str, column: &'static str, of: fn(&Summary) -> f64, write: fn(f64) -> String) -> Measure {
    Measure { name, column, of, write, goal: Goal::LessForTheWholeJob }
}

fn fine_percent(share: f64) -> String {
    format!("{:.2}%", share * 100.0)
}

/// A mean of counts keeps one decimal.
fn count(count: f64) -> String {
    ((count * 10.0).round() / 10.0 + 0.0).to_string()
}
