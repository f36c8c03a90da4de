//! `windrow size`: the cheapest fleet that meets a deadline.

use std::cell::{Cell, OnceCell};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::jobs::Jobs;
use super::{Failure, SceneArgs, Status, note, outputs, print};
use crate::batch::Seeds;
use crate::batch::sizing::{self, Connections, Question, Wanted};
use crate::files::{self, FileError, Kind, MOST_FILE_BYTES, Output};
use crate::scene::import::{Options, Premises};
use crate::scene::{FleetSize, Prices, Scene, SceneError};

const EXAMPLES: &str = "\
Examples:
  windrow size meadow --deadline-h 0.5
  windrow size field.geojson --machine mine.ron --deadline-h 8 --report offer.html
  windrow size field.geojson --machine combine --deadline-h 3 --batteries-wh 300000 --survive 1
  windrow size farm.ron --deadline-h 8 --connections-w 2000,4000,8000 --kw-price 300

Exit status: 0 a fleet was found, 1 none meets the deadline, 2 bad input.";

const PRICES: &str = "Prices, in the place of the scene's or the machine's";
const SEARCH: &str = "What to try";
/// Where standard error is no terminal, progress is a line this often.
const LINE_EVERY: Duration = Duration::from_secs(10);
const MOST_SEEDS: usize = 1000;
const MOST_BATTERIES: usize = 100;
const MOST_CONNECTIONS: usize = 30;

/// Find the cheapest fleet that meets a deadline
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    scene: SceneArgs,
    /// The hours by which all must be cut and delivered
    #[arg(long, value_name = "H", value_parser = positive, allow_negative_numbers = true)]
    deadline_h: f64,
    /// The share of days on which the deadline must be met, where days differ
    #[arg(long, value_name = "P", default_value = "0.95", value_parser = share, allow_negative_numbers = true)]
    on_time: f64,
    /// It must also be met with any N robots or carts down for good, whenever they fail
    #[arg(long, value_name = "N", default_value = "0")]
    survive: u8,
    /// Write an offer for the winner, as one page
    #[arg(long, value_name = "F.html")]
    report: Option<PathBuf>,
    /// The winning scene [default: NAME-sized.ron; with --json, no file]
    #[arg(short, long, value_name = "SCENE.ron")]
    output: Option<PathBuf>,
    /// Print the answer as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    jobs: Jobs,
    /// A robot without its battery
    #[arg(long, value_name = "PRICE", value_parser = price, help_heading = PRICES)]
    robot_price: Option<f64>,
    /// A kilowatt-hour of battery
    #[arg(long, value_name = "PRICE", value_parser = price, help_heading = PRICES)]
    kwh_price: Option<f64>,
    /// A charger, installed
    #[arg(long, value_name = "PRICE", value_parser = price, help_heading = PRICES)]
    charger_price: Option<f64>,
    /// A cart, with its battery
    #[arg(long, value_name = "PRICE", value_parser = price, help_heading = PRICES)]
    cart_price: Option<f64>,
    /// A kilowatt of grid connection
    #[arg(long, value_name = "PRICE", value_parser = price, help_heading = PRICES)]
    kw_price: Option<f64>,
    /// The grid connections on offer, to trade against the fleet [default: the scene's own]
    #[arg(long, value_name = "W,W", value_delimiter = ',', value_parser = price, help_heading = SEARCH)]
    connections_w: Vec<f64>,
    /// The batteries on offer [default: `prices.batteries_wh`, or a quarter of the first robot's to four times as much]
    #[arg(long, value_name = "WH,WH", value_delimiter = ',', value_parser = positive, help_heading = SEARCH)]
    batteries_wh: Vec<f64>,
    /// The most robots
    #[arg(long, value_name = "N", default_value = "100", value_parser = count(), help_heading = SEARCH)]
    max_robots: u16,
    /// The most chargers
    #[arg(long, value_name = "N", default_value = "30", value_parser = count(), help_heading = SEARCH)]
    max_chargers: u16,
    /// The most carts, if the harvesters have spouts
    #[arg(long, value_name = "N", default_value = "8", help_heading = SEARCH)]
    max_carts: u8,
    /// Leave the scene's chargers where they are
    #[arg(long, help_heading = SEARCH)]
    keep_places: bool,
    /// The seeds that choose: a fleet must be in time on all of these [default: most of 1-10, where days differ]
    #[arg(long, visible_alias = "seed", value_name = "LIST", help_heading = SEARCH)]
    seeds: Option<Seeds>,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let draft = args.scene.draft()?;
    let scene = super::scene_args::finish(draft.clone())?;
    let question = question(args, &scene)?;
    let wanted = [(&args.output, Kind::Scene), (&args.report, Kind::Page)];
    let console = outputs::Console::beside(&wanted, args.json)?;
    let [mut output, mut report] = outputs::create(&[&args.scene.scene], wanted)?;
    let enlarge = |wanted: Wanted| {
        let mut draft = draft.clone();
        match wanted {
            Wanted::Carts(carts) => draft.set("carts", &carts.to_string()).ok()?,
            Wanted::Room(FleetSize { robots, carts, chargers }) => {
                let options = args.scene.overrides.import_options(Some(robots), Some(chargers));
                let options = Options { carts: scene.has_spouts().then_some(carts), ..options };
                draft = args.scene.draft_with(&options, &Premises::default()).ok()?;
            }
        }
        Some(draft.finish().ok()?.scene)
    };
    let (spinner, told) = (ProgressBar::new_spinner().with_message("Trying fleets"), Cell::new(Instant::now()));
    spinner.enable_steady_tick(Duration::from_millis(200));
    let on_progress = |doing: String| {
        if spinner.is_hidden() && told.get().elapsed() >= LINE_EVERY {
            note(&doing);
            told.set(Instant::now());
        }
        spinner.set_message(doing);
    };
    let size_on = |grid_w: Option<f64>| {
        let fitted = |mut scene: Scene| {
            grid_w.into_iter().for_each(|grid_w| _ = scene.connect(grid_w));
            scene
        };
        let enlarge = |wanted: Wanted| enlarge(wanted).map(fitted);
        sizing::size(&fitted(scene.clone()), &enlarge, &question, args.jobs.count(), &on_progress)
    };
    let each = args.connections_w.iter().map(|&grid_w| Ok((grid_w, size_on(Some(grid_w))?)));
    let (connections, own) = (Connections(each.collect::<Result<_, SceneError>>()?), OnceCell::new());
    let answer = match connections.best() {
        Some(best) => best,
        None => size_on(None).map(|answer| own.get_or_init(|| answer))?,
    };
    spinner.finish_and_clear();
    if args.json {
        let mut json = answer.as_json();
        json["connections"] = connections.as_json();
        print(format_args!("{json:#}"))?;
    } else {
        console.print(format!("{answer}\n\n{connections}").trim_end())?;
    }
    let Some(ron) = answer.winner().map(|winner| winner.scene.to_ron()) else { return Ok(Status::Incomplete) };
    let offer = report.as_ref().and_then(|_| answer.offer(args.jobs.count())).transpose().map_err(Failure)?;
    outputs::write(&mut output, |output| output.write_all(ron.as_bytes()))?;
    outputs::write(&mut report, |report| report.write_all(offer.unwrap_or_default().as_bytes()))?;
    outputs::commit([output, report])?;
    let path = match &args.output {
        None if !args.json => Some(write_under_a_free_name(&args.scene.scene, &ron)?),
        given => given.clone(),
    };
    path.inspect(|path| note(format_args!("Wrote the winning scene to {}.", path.display())));
    args.report.iter().for_each(|path| note(format_args!("Wrote the offer to {}.", path.display())));
    Ok(Status::Done)
}

fn question(args: &Args, scene: &Scene) -> Result<Question, Failure> {
    let own = scene.prices.clone();
    let prices = Prices {
        robot: args.robot_price.unwrap_or(own.robot),
        battery_kwh: args.kwh_price.unwrap_or(own.battery_kwh),
        charger: args.charger_price.unwrap_or(own.charger),
        cart: args.cart_price.unwrap_or(own.cart),
        connection_kw: args.kw_price.unwrap_or(own.connection_kw),
        batteries_wh: if args.batteries_wh.is_empty() { &own.batteries_wh } else { &args.batteries_wh }.clone(),
        ..own
    };
    let seeds = args.seeds.as_ref().map(|seeds| seeds.all().to_vec());
    if seeds.as_ref().is_some_and(|seeds| seeds.len() > MOST_SEEDS) || prices.batteries_wh.len() > MOST_BATTERIES {
        return Err(Failure(format!("the limits are {MOST_SEEDS} --seeds and {MOST_BATTERIES} --batteries-wh")));
    }
    if args.connections_w.len() > MOST_CONNECTIONS {
        return Err(Failure(format!("the limit is {MOST_CONNECTIONS} --connections-w")));
    }
    Ok(Question {
        deadline_s: args.deadline_h * 3600.0,
        on_time: args.on_time,
        survive: args.survive.into(),
        prices,
        most_robots: args.max_robots.into(),
        most_chargers: args.max_chargers.into(),
        most_carts: args.max_carts.into(),
        moves_chargers: !args.keep_places,
        seeds,
    })
}

/// A file that the user did not name is never replaced: it may be the answer to another question.
fn write_under_a_free_name(scene: &Path, ron: &str) -> Result<PathBuf, FileError> {
    let stem = scene.file_stem().unwrap_or("scene".as_ref()).to_string_lossy();
    let (mut path, mut number) = (PathBuf::from(format!("{stem}-sized.ron")), 1);
    while path.symlink_metadata().is_ok() {
        if path.is_file() && files::read(&path, MOST_FILE_BYTES).is_ok_and(|old| old.starts_with(ron.as_bytes())) {
            return Ok(path);
        }
        number += 1;
        path = format!("{stem}-sized-{number}.ron").into();
    }
    Output::create(&path, Kind::Scene)?.commit_with(ron).map(|()| path)
}

fn count() -> clap::builder::RangedI64ValueParser<u16> {
    clap::value_parser!(u16).range(1..=1000)
}

fn price(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|number| (0.0..=1e12).contains(number)).ok_or("write a number from 0 to 1e12")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    price(text).ok().filter(|&number| number > 0.0).ok_or("write a number above 0, such as 2.5")
}

fn share(text: &str) -> Result<f64, &'static str> {
    positive(text).ok().filter(|&share| share <= 1.0).ok_or("write a share above 0 and up to 1, so that 95% is 0.95")
}
