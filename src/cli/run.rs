//! `windrow run`: one run, with no window.

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};

use super::{Failure, SceneArgs, Status, print};
use crate::files::{self, Output};
use crate::report::{Trace, Tracks, duration, run_map};
use crate::sim::{Outcome, Simulation};

const EXAMPLES: &str = "\
Examples:
  windrow run meadow --svg meadow.svg
  windrow run field.geojson --policy safety-factor --planner dynamic-path
  windrow run farm.ron --set 'robots.*.battery.capacity_wh=800' --json";

const TICKS_A_REDRAW: u64 = 2000;

/// Runs a scene to its end, with no window
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    scene: SceneArgs,
    /// The seed of the run [default: the scene's own, or 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Print the figures as one JSON object
    #[arg(long)]
    json: bool,
    /// Write every robot's pose, charge and state at every tick
    #[arg(long, value_name = "F.csv")]
    trace: Option<PathBuf>,
    /// Draw the field and the paths that were driven
    #[arg(long, value_name = "F.svg")]
    svg: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let scene = args.scene.load()?;
    let mut simulation = Simulation::new(&scene, args.seed.or(scene.seed).unwrap_or(1))?;
    // A place that cannot be written to should be found before a long run, not after it.
    args.svg.as_deref().map(Output::create).transpose()?;
    let mut output = args.trace.as_deref().map(Output::create).transpose()?;
    let mut tracks = args.svg.is_some().then(Tracks::default);
    if let Err(cause) = step_to_the_end(&mut simulation, output.as_mut(), tracks.as_mut()) {
        return Err(output.map_or_else(|| Failure::new("cannot write the trace"), |output| output.error(cause).into()));
    }
    output.map(Output::commit).transpose()?;
    if let Some((path, tracks)) = args.svg.as_ref().zip(tracks) {
        files::write_atomically(path, run_map(&simulation, &tracks))?;
    }
    let summary = simulation.summary();
    if args.json {
        print(serde_json::to_string_pretty(&summary).map_err(Failure::new)?)?;
    } else {
        print(&summary)?;
    }
    Ok(if summary.outcome == Some(Outcome::Complete) { Status::Done } else { Status::Incomplete })
}

fn step_to_the_end(
    simulation: &mut Simulation,
    trace: Option<&mut Output>,
    mut tracks: Option<&mut Tracks>,
) -> std::io::Result<()> {
    let mut trace = trace.map(|output| Trace::new(output, simulation)).transpose()?;
    // It draws on standard error, and only if that is a terminal.
    let bar = ProgressBar::new(1000);
    bar.set_style(
        ProgressStyle::with_template("{bar:32} {percent:>3}% harvested, {msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    for tick in 0.. {
        if let Some(trace) = &mut trace {
            trace.record(simulation)?;
        }
        if let Some(tracks) = &mut tracks {
            tracks.record(simulation);
        }
        if simulation.outcome().is_some() {
            break;
        }
        if tick % TICKS_A_REDRAW == 0 {
            bar.set_position((1000.0 * simulation.coverage()) as u64);
            bar.set_message(duration(simulation.time_s()));
        }
        simulation.step();
    }
    bar.finish_and_clear();
    Ok(())
}
