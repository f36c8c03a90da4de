//! `windrow generate`: made-up fields as scenes, one file each.

use std::path::PathBuf;

use super::scene_args::assignment;
use super::{Failure, Status, note, print};
use crate::batch::{collection, counted, parallel};
use crate::files::{Kind, Output};
use crate::generate::{self, Between, Family, MOST_FIELDS, Shape};
use crate::scene::SceneError;
use crate::scene::import::Machine;

const EXAMPLES: &str = "\
Examples:
  windrow generate --count 30 -o fields
  windrow generate --count 10 --seed 2 --area-ha 5..20 --shapes notched,curved --machine combine -o large
  windrow generate --count 30 --obstacles 4..8 --set 'robots.*.battery.capacity_wh=400' -o cluttered
  windrow generate --benchmark fields-20 -o benchmark";

const FAMILY: [&str; 8] = ["count", "seed", "area_ha", "elongation", "shapes", "obstacles", "machine", "set"];

/// Make up fields for a study, or write a benchmark set
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// How many fields; a longer list begins with the shorter one
    #[arg(long, value_name = "N", required_unless_present = "benchmark",
        value_parser = clap::value_parser!(u16).range(1..=MOST_FIELDS as i64))]
    count: Option<u16>,
    /// The same seed and options give the same fields
    #[arg(long, value_name = "N", default_value = "1")]
    seed: u64,
    /// The folder for the scenes
    #[arg(short, long, visible_alias = "output", value_name = "DIR")]
    out: PathBuf,
    /// Their areas [default: 0.5..2 for the harvester, and in proportion for another machine]
    #[arg(long, value_name = "LEAST..MOST")]
    area_ha: Option<Between>,
    /// Their lengths over their widths
    #[arg(long, value_name = "LEAST..MOST", default_value = "1..3")]
    elongation: Between,
    /// Their shapes, which take turns
    #[arg(long, value_name = "SHAPE,…", value_delimiter = ',', ignore_case = true, default_values = Shape::ALL.map(Shape::word))]
    shapes: Vec<Shape>,
    /// How many trees and ponds each has
    #[arg(long, value_name = "LEAST..MOST", default_value = "0..3")]
    obstacles: Between,
    /// harvester, combine, mower, or a machine's file
    #[arg(long, value_name = "NAME_OR_FILE", default_value = "harvester", value_parser = machine)]
    machine: Machine,
    /// Change a value of every scene, such as robots=2; may be repeated
    #[arg(long, value_name = "PATH=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// Write a set that is the same in every release instead: fields-20
    #[arg(long, value_name = "NAME", conflicts_with_all = FAMILY)]
    benchmark: Option<String>,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let scenes = match &args.benchmark {
        Some(name) => generate::benchmark(name)?.iter().map(|&(label, text)| (label.into(), text.into())).collect(),
        None => made_up(args)?,
    };
    let open =
        |label: &str| Output::create_with_folders(&args.out.join(format!("{label}.ron")), Kind::Scene, usize::MAX);
    // A scene that someone has edited is found before any is replaced.
    scenes.iter().try_for_each(|(label, _)| open(label).map(drop))?;
    scenes.iter().try_for_each(|(label, text)| open(label)?.commit_with(text))?;
    print(format_args!("Wrote {} to {}.", counted(scenes.len(), "scene"), args.out.display()))?;
    if let others @ 1.. = collection::members(&args.out).map_or(0, |(all, _)| all.len().saturating_sub(scenes.len())) {
        note(format_args!(
            "warning: it also holds {}, which a batch of it would run too",
            counted(others, "other scene")
        ));
    }
    Ok(Status::Done)
}

/// Each scene's name, and its text.
fn made_up(args: &Args) -> Result<Vec<(String, String)>, SceneError> {
    let Args { seed, area_ha, elongation, obstacles, .. } = *args;
    let (shapes, machine) = (args.shapes.clone(), args.machine.clone());
    let family = Family { seed, area_ha, elongation, shapes, obstacles, machine };
    let numbers: Vec<usize> = (0..args.count.unwrap_or(0).into()).collect();
    let field = |&number: &usize| {
        let mut scene = family.field(number)?;
        for (path, value) in &args.set {
            scene.set(path, value).map_err(|error| SceneError::new(format!("--set {error}")))?;
        }
        scene.validate().map_err(|error| error.in_file(Family::label(number)))?;
        Ok((Family::label(number), scene.to_ron()))
    };
    parallel::map(&numbers, parallel::cores(), field).into_iter().collect()
}

fn machine(text: &str) -> Result<Machine, String> {
    clap::ValueEnum::from_str(text, true)
}
