//! `windrow batch`: many runs, here or through Slurm.

mod sources;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use indicatif::{ProgressBar, ProgressStyle};

use super::jobs::Jobs;
use super::{Failure, Overrides, Status, note, print, report};
use crate::batch::shell::command_line;
use crate::batch::{Experiment, Folder, Seeds, Shard, Sweep, counted, slurm};

const EXAMPLES: &str = "\
Examples:
  windrow batch patch --set spread.charge=0.3 --sweep policy=threshold,look-ahead --out study
  windrow batch farm.ron --seeds 1-100 --sweep robots=2..6 --sweep chargers=1,2 --out fleets
  windrow batch fields/ --seeds 1 --out survey
  windrow batch farm.ron --seeds 1-10000 --out big --slurm 50 -- --partition=short --time=30

Stop it at any time: the same command carries on where it left off.
Exit status: 0 every run has its row, 1 a run crashed or none completed, 2 bad input.";

const CLUSTERS: &str = "Several machines";
const WHAT_TO_RUN: [&str; 13] = [
    "scenes",
    "seeds",
    "sweep",
    "all_fields",
    "field",
    "crs",
    "swap_axes",
    "machine",
    "gate",
    "carts",
    "planner",
    "policy",
    "set",
];

/// Run many seeds and settings, and report their statistics
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// RON scenes, field files, folders of them, or names of built-in scenes
    #[arg(value_name = "SCENE", required_unless_present = "resume")]
    scenes: Vec<PathBuf>,
    /// The seeds that every setting runs with, such as 1-100 or 3,7,20-29
    #[arg(long, value_name = "LIST", default_value = "1-20")]
    seeds: Seeds,
    /// Try each value of any --set PATH, such as robots=2..6 or policy=threshold,look-ahead; may be repeated
    #[arg(long, value_name = "PATH=V1,V2")]
    sweep: Vec<Sweep>,
    /// The folder for the results
    #[arg(short, long, value_name = "DIR")]
    out: PathBuf,
    /// Carry on with the batch that is in DIR, whatever has become of its scenes' files
    #[arg(long, conflicts_with_all = WHAT_TO_RUN)]
    resume: bool,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    overrides: Overrides,
    /// Run every field of a file that holds several
    #[arg(long, conflicts_with = "field", help_heading = "Field files")]
    all_fields: bool,
    /// Do only part I of N, counted from 0; all parts may write into one folder at once
    #[arg(long, value_name = "I/N", help_heading = CLUSTERS)]
    shard: Option<Shard>,
    /// Submit N shards as a Slurm job array, and a job that reports after them
    #[arg(long, value_name = "N", conflicts_with = "shard", help_heading = CLUSTERS)]
    slurm: Option<std::num::NonZeroUsize>,
    /// After --, options for sbatch
    #[arg(last = true, value_name = "SBATCH_OPTION", requires = "slurm", help_heading = CLUSTERS)]
    sbatch_options: Vec<OsString>,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    slurm::check_options(&args.sbatch_options).map_err(Failure)?;
    let folder = if args.resume { Folder::resume(&args.out)? } else { Folder::claim(&args.out, &experiment(args)?)? };
    // A file of the user's that is in the way should be found before the runs, not after them.
    folder.outputs()?;
    let (mut runs, all) = (folder.missing_runs()?, folder.experiment.runs());
    if runs.len() < all {
        note(format_args!("{} already holds {} of {}.", args.out.display(), all - runs.len(), counted(all, "run")));
    }
    if let Some(shards) = args.slurm.filter(|_| !runs.is_empty()) {
        return submit(args, &folder, shards.get());
    }
    runs.retain(|&run| args.shard.is_none_or(|shard| shard.holds(run)));
    run_with_progress(&folder, &runs, args.jobs.count())?;
    match folder.missing_runs()?.len() {
        others @ 1.. if args.shard.is_some() => {
            let report = command_line(["windrow", "report", &args.out.to_string_lossy()]);
            let (done, others) = (counted(runs.len(), "run"), counted(others, "run"));
            print(format_args!("This shard did {done}. Others have {others} to go; `{report}` shows what there is."))?;
            Ok(Status::Done)
        }
        _ => report::conclude(&folder, args.jobs.count()),
    }
}

fn experiment(args: &Args) -> Result<Experiment, Failure> {
    let mut arguments: Vec<String> = args.scenes.iter().map(|scene| sources::argument(scene)).collect();
    arguments.extend(args.all_fields.then(|| "--all-fields".to_owned()));
    arguments.extend(sources::options(&args.overrides));
    let experiment = Experiment::new(sources::read(args)?, args.sweep.clone(), args.seeds.clone(), &arguments);
    experiment.and_then(|experiment| experiment.validate(args.jobs.count()).map(|()| experiment)).map_err(Failure)
}

fn run_with_progress(folder: &Folder, runs: &[usize], jobs: usize) -> Result<(), Failure> {
    // It draws on standard error, and only if that is a terminal.
    let style = ProgressStyle::with_template("{bar:32} {pos}/{len} runs, {eta} left{msg}");
    let bar = ProgressBar::new(runs.len() as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.tick();
    let failed = AtomicUsize::new(0);
    let result = folder.run(runs, jobs, |run| {
        if !run.is_complete() {
            bar.set_message(format!(", {} not complete", failed.fetch_add(1, Ordering::Relaxed) + 1));
        }
        bar.inc(1);
    });
    bar.finish_and_clear();
    result.map_err(|error| Failure(format!("{error}. The finished runs are kept, and the same command resumes")))
}

fn submit(args: &Args, folder: &Folder, shards: usize) -> Result<Status, Failure> {
    let jobs = slurm::submit(folder, shards, args.jobs.asked(), &args.sbatch_options).map_err(Failure)?;
    print(format_args!(
        "Submitted the runs as job array {}, and the report as job {}{}. Their logs go to {}.",
        jobs.array,
        jobs.report,
        jobs.cluster.map(|cluster| format!(", on the cluster {cluster}")).unwrap_or_default(),
        jobs.logs.display()
    ))?;
    Ok(Status::Done)
}
