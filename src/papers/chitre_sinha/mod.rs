//! Chitre and Sinha's two scenarios (their section V).

mod mission;
mod replanning;
mod trial;
mod wide_turns;

use super::Paper;
use crate::scene::SceneError;

const EARLY: &str = "an early version of the authors' experiments";

pub fn reproduce(seeds: u64) -> Result<Paper, SceneError> {
    Ok(Paper {
        authors: "Chitre and Sinha",
        title: "An Enhanced RRT based Algorithm for Dynamic Path Planning and Energy Management of a Mobile Robot",
        experiments: vec![replanning::run(seeds)?, wide_turns::run(seeds)?, mission::run(seeds)?],
    })
}
