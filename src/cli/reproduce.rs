//! `windrow reproduce`: the three papers' experiments, and a page of what came of them.

use std::io::Write;
use std::path::PathBuf;

use super::{Failure, Status, outputs, print};
use crate::files::{Kind, Output};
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
    let index = args.out.join("index.html");
    let open = |path: PathBuf, kind| Output::create_with_folders(&path, kind, usize::MAX).map(Some);
    let (mut html, mut json) = (open(index.clone(), Kind::Page)?, open(args.out.join("claims.json"), Kind::Claims)?);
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
    outputs::write(&mut json, |out| writeln!(out, "{}", claims_json(&papers)?))?;
    outputs::write(&mut html, |out| out.write_all(page(&papers, args.seeds).as_bytes()))?;
    outputs::commit([json, html])?;
    print(format_args!("The plots are in {}", index.display()))?;
    Ok(Status::Done)
}
