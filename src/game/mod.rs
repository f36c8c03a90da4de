//! The game's rules: levels, plans, prices, the score and saved progress. It steps the one simulation, and the
//! window only shows it.
//!
//! A [`Level`] and a [`Plan`] make a scene. An [`Attempt`] runs that scene until the harvest is in or the rain comes,
//! and gives the score.

mod attempt;
pub mod campaign;
mod challenge;
mod endless;
mod format;
mod hint;
mod level;
mod plan;
mod progress;
mod score;
pub mod shop;
mod sites;
#[cfg(test)]
mod tests;
mod wheel;

pub use attempt::Attempt;
pub use challenge::challenge;
pub use endless::endless;
pub use level::Level;
pub use plan::Plan;
#[cfg(feature = "gui")]
pub use {
    challenge::TRIALS,
    level::Choice,
    plan::{MOST_MARGIN, Order, PlacedCharger},
    progress::{Progress, Record, SavedGame, Settings},
    score::Score,
    sites::Sites,
    wheel::{Cue, cue, needed_wh},
};
