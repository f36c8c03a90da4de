//! How a run went, in a word.

use serde::{Deserialize, Serialize};

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    /// Every row and lap is cut and every route driven, every load is at a depot, and every robot can still reach a charger.
    /// At most 2% of the crop stands, and at least 95% was gathered.
    Complete,
    /// Some work is left that no robot can get to, or get home from.
    Unreachable,
    /// Some work is left for which there is no charge to be had.
    OutOfEnergy,
    /// A battery ran flat.
    Stranded,
    /// Some work is left, and every robot has broken down.
    BrokenDown,
    /// The work is done, but a robot can reach no charger.
    CutOff,
    /// Nothing was done for a long time, though some robots had not given up.
    Stalled,
    /// The scene's time limit was reached.
    OutOfTime,
    /// A load is on a machine that has broken down or can reach no open depot.
    Undelivered,
    /// Every row and lap was driven, but more than 2% of the crop stands, or less than 95% was gathered.
    Shortfall,
}

impl Outcome {
    /// The word that stands for it in reports.
    pub fn word(self) -> &'static str {
        match self {
            Self::Complete => "complete",
            Self::Unreachable => "unreachable",
            Self::OutOfEnergy => "out-of-energy",
            Self::Stranded => "stranded",
            Self::BrokenDown => "broken-down",
            Self::CutOff => "cut-off",
            Self::Stalled => "stalled",
            Self::OutOfTime => "out-of-time",
            Self::Undelivered => "undelivered",
            Self::Shortfall => "shortfall",
        }
    }
}
