//! `windrow score`: plays a plan for a level of the game, with no window.

use std::fmt::{self, Display};
use std::io::Write;
use std::path::PathBuf;

use super::{Failure, Status, note, outputs, print};
use crate::files::Kind;
use crate::game::campaign::{self, Found};
use crate::game::{Attempt, Comparison, Level, Plan, Score, Standing, challenge, endless};
use crate::scene::Scene;

const EXAMPLES: &str = "\
Examples:
  windrow score queue --save-plan mine.ron      Score the starting plan, and write it out to edit
  windrow score queue --plan mine.ron --compare Also play other plans, and rank this one among them
  windrow score endless-42 --plan mine.ron --json
  windrow score field.geojson --challenge --save-level field-level.ron

Exit status: 0 at least one star, 1 the crop was not saved, 2 bad input or a plan that is refused.";

/// Score a plan for a level of the game
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A level's RON file, a campaign level's number or name, or endless-SEED
    #[arg(value_name = "LEVEL")]
    level: PathBuf,
    /// The plan to play [default: the one that the level starts with]
    #[arg(long, value_name = "PLAN.ron")]
    plan: Option<PathBuf>,
    /// LEVEL is a scene or a field file, to be made into a level
    #[arg(long)]
    challenge: bool,
    /// Also play up to twelve other plans, and tell where this one's time and cost fall among theirs
    #[arg(long)]
    compare: bool,
    /// Print the score as one JSON object
    #[arg(long)]
    json: bool,
    /// Write the plan that was played
    #[arg(long, value_name = "F.ron")]
    save_plan: Option<PathBuf>,
    /// Write the level
    #[arg(long, value_name = "F.ron")]
    save_level: Option<PathBuf>,
    /// Write the run as a scene, for the window or `windrow run`
    #[arg(long, value_name = "F.ron")]
    save_replay: Option<PathBuf>,
}

#[derive(serde::Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    score: &'a Score,
    #[serde(skip_serializing_if = "Option::is_none")]
    comparison: Option<Standing<'a>>,
}

impl Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.comparison {
            Some(standing) => write!(out, "{}\n\n{standing}", self.score),
            None => write!(out, "{}\nAdd --compare to see where this falls among other plans.", self.score),
        }
    }
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let inputs: Vec<&PathBuf> = args.plan.iter().chain([&args.level]).collect();
    let wanted = [(&args.save_plan, Kind::Plan), (&args.save_level, Kind::Level), (&args.save_replay, Kind::Scene)];
    let console = outputs::Console::beside(&wanted, args.json)?;
    let mut files = outputs::create(&inputs, wanted)?;
    let own_plan = args.plan.as_deref().map(Plan::read).transpose()?;
    let level = level(args)?;
    let plan = own_plan.unwrap_or_else(|| level.start.clone());
    let label = args.plan.as_ref().unwrap_or(&args.level).display();
    let mut attempt = Attempt::new(&level, &plan).map_err(|error| error.in_file(label))?;
    attempt.finish();
    let [plan_file, level_file, replay_file] = &mut files;
    outputs::write(plan_file, |out| out.write_all(plan.to_ron().as_bytes()))?;
    outputs::write(level_file, |out| out.write_all(level.to_ron().as_bytes()))?;
    outputs::write(replay_file, |out| out.write_all(attempt.simulation().replay().to_ron().as_bytes()))?;
    outputs::commit(files)?;
    let score = attempt.score();
    let mut others = args.compare.then(|| Comparison::new(&level));
    others.iter_mut().for_each(|others| others.play_while(|| true));
    let report = Report { score: &score, comparison: others.as_ref().map(|others| others.standing(&score)) };
    if args.json {
        print(serde_json::to_string_pretty(&report).map_err(Failure::new)?)?;
    } else {
        console.print(&report)?;
    }
    Ok(if score.stars > 0 { Status::Done } else { Status::Incomplete })
}

fn level(args: &Args) -> Result<Level, Failure> {
    if args.challenge {
        let loaded = Scene::load(&args.level)?;
        loaded.warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
        return Ok(challenge(&loaded.scene, &|_| true).map_err(|error| error.in_file(args.level.display()))?.0);
    }
    Ok(match campaign::find(&args.level)? {
        Found::Campaign(number) => campaign::level(number),
        Found::Endless(seed) => endless(seed, &|_| true)?.0,
        Found::File(level) => *level,
    })
}
