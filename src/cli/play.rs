//! `windrow play`: opens the window on the game.

use std::path::PathBuf;

use super::{Failure, Status};
use crate::game::campaign::{self, Found};

const INSTEAD: &str = "`windrow score LEVEL` plays a plan without one";

/// Open the game
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  windrow play\n  windrow play queue\n  windrow play endless-42")]
pub struct Args {
    /// A level's RON file, a campaign level's number or name, or endless-SEED [default: the list of levels]
    #[arg(value_name = "LEVEL")]
    level: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let level = args.level.as_deref().map(campaign::find).transpose()?;
    open(level).map_err(|cause| Failure(format!("{cause}; {INSTEAD}")))?;
    Ok(Status::Done)
}

#[cfg(feature = "gui")]
fn open(level: Option<Found>) -> Result<(), String> {
    if !crate::ui::has_display() {
        return Err("there is no display to open a window on".to_owned());
    }
    crate::ui::play(level).map_err(|cause| format!("the window could not be shown ({cause})"))
}

#[cfg(not(feature = "gui"))]
fn open(_: Option<Found>) -> Result<(), String> {
    Err("this build has no window (the feature `gui`)".to_owned())
}
