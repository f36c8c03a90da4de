//! `windrow reproduce`: the three papers' experiments, and a page of what came of them.

use std::path::PathBuf;

use super::{Failure, Status, print};
use crate::files::{self, FileError, Output};
use crate::papers::{PAPERS, claims_json, page};

const EXAMPLES: &str = "\
Examples:
  windrow reproduce --out papers
  windrow reproduce --out papers --seeds 200

A claim that does not hold is a result, and the exit status is still 0.";

/// Runs the experiments of the three papers that Windrow implements, and tests their claims
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The folder for index.html and claims.json
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// How many seeds each experiment runs on
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u64).range(2..=10_000))]
    seeds: u64,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    std::fs::create_dir_all(&args.out).map_err(|cause| FileError::writing(&args.out, cause))?;
    let index = args.out.join("index.html");
    // A folder that cannot be written to should be found before the experiments, not after them.
    Output::create(&index)?;
    let mut papers = Vec::new();
    for reproduce in PAPERS {
        let paper = reproduce(args.seeds)?;
        print(paper.authors)?;
        for claim in paper.claims() {
            let verdict = if claim.holds { "holds" } else { "does not hold" };
            print(format_args!("  {verdict:<13}  {}\n{:17}{}", claim.claim, "", claim.measured))?;
        }
        papers.push(paper);
    }
    files::write_atomically(&args.out.join("claims.json"), claims_json(&papers).map_err(Failure::new)? + "\n")?;
    files::write_atomically(&index, page(&papers, args.seeds))?;
    print(format_args!("The plots are in {}", index.display()))?;
    Ok(Status::Done)
}
