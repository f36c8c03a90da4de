//! Handing a batch to Slurm: an array of shards, and a job that reports once they have ended.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::Folder;
use crate::files::{self, FileError};

// Paths arrive as arguments, and scenes from the folder, so no user's text is ever part of a script.
const SHARD_SCRIPT: &str = r#"#!/bin/sh
# Arguments: the program, the batch's folder, the number of shards.
exec "$1" batch --resume --out "$2" --shard "$SLURM_ARRAY_TASK_ID/$3" --jobs "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"
"#;
const REPORT_SCRIPT: &str = r#"#!/bin/sh
# Arguments: the program, the batch's folder.
exec "$1" report "$2"
"#;

/// Slurm's numbers for the two jobs.
pub struct Submitted {
    pub array: u64,
    pub report: u64,
    pub logs: PathBuf,
}

/// Refuses the options that would undo the array or its script.
pub fn check_options(options: &[OsString]) -> Result<(), String> {
    let is_taken = |option: &&OsString| {
        ["--array", "-a", "--wrap"].iter().any(|taken| option.as_encoded_bytes().starts_with(taken.as_bytes()))
    };
    options.iter().find(is_taken).map_or(Ok(()), |option| {
        Err(format!("{} cannot be passed to sbatch: --slurm makes the array and its script", option.display()))
    })
}

/// `options` are the user's own for `sbatch`. They go to both jobs.
pub fn submit(folder: &Folder, shards: usize, cpus: Option<usize>, options: &[OsString]) -> Result<Submitted, String> {
    let program = std::env::current_exe().map_err(|cause| format!("cannot find this program's own path: {cause}"))?;
    let path = fs::canonicalize(&folder.path).map_err(|cause| FileError::reading(&folder.path, cause).to_string())?;
    let logs = path.join("slurm");
    // In a log's name Slurm takes % as a pattern, and has no way to write a backslash beside one.
    let pattern = logs.to_str().filter(|logs| !logs.contains('\\')).map(|logs| logs.replace('%', "%%"));
    let pattern =
        pattern.ok_or("Slurm cannot write logs under a path with a backslash or broken text; rename the folder")?;
    fs::create_dir_all(&logs).map_err(|cause| FileError::writing(&logs, cause).to_string())?;
    let job = |name: &str, script: &str, defaults: &[String], fixed: String, last_arguments: &[&OsStr]| {
        let file = logs.join(format!("{name}.sh"));
        files::write_atomically(&file, script).map_err(|error| error.to_string())?;
        // Of an option that is given twice, sbatch takes the later.
        let mut command = Command::new("sbatch");
        command.arg(format!("--job-name=windrow-{name}")).args(defaults).args(options).args(["--parsable", &fixed]);
        job_number(command.args::<_, &Path>([&*file, &program, &path]).args(last_arguments))
    };
    let shards = shards.min(folder.experiment.runs());
    let mut defaults = vec![format!("--output={pattern}/shard-%A-%a.log")];
    defaults.extend(cpus.map(|cpus| format!("--cpus-per-task={cpus}")));
    let array =
        job("shard", SHARD_SCRIPT, &defaults, format!("--array=0-{}", shards - 1), &[shards.to_string().as_ref()])?;
    // `afterany`, so that when a shard dies the report still comes, and names what is missing.
    let defaults = [format!("--output={pattern}/report-%j.log")];
    let report = job("report", REPORT_SCRIPT, &defaults, format!("--dependency=afterany:{array}"), &[])
        .map_err(|cause| format!("{cause}. The shards are queued as job {array}; run `windrow report` after them"))?;
    Ok(Submitted { array, report, logs: folder.path.join("slurm") })
}

fn job_number(sbatch: &mut Command) -> Result<u64, String> {
    let output = sbatch.stdin(Stdio::null()).stderr(Stdio::inherit()).output().map_err(|cause| {
        format!(
            "cannot start sbatch: {cause}. --slurm needs a machine that can submit to Slurm; elsewhere, use --shard"
        )
    })?;
    // It prints `number` or `number;cluster`. With --wait its status is the job's, so only the number tells.
    let printed = String::from_utf8_lossy(&output.stdout);
    let number = printed.lines().rev().find_map(|line| line.split(';').next()?.trim().parse().ok());
    number.ok_or_else(|| format!("sbatch queued no job ({})", output.status))
}
