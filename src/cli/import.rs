//! `windrow import`: makes a scene from a field file or a ROS map.

use std::path::PathBuf;

use super::{Failure, Overrides, SceneArgs, Status, note, outputs, scene_args};
use crate::field::field_area_m2;
use crate::files::Kind;
use crate::scene::{Scene, printable};

const EXAMPLES: &str = "\
Formats: GeoJSON, Esri JSON, WKT, KML, KMZ, GPX, Shapefile, GeoPackage, GML, ISOXML, AgOpenGPS, a CSV of corners,
ROS maps and OpenMower's map.json. A zip or a folder that holds one of them will do too.

Examples:
  windrow import field.geojson -o farm.ron
  windrow import field.geojson --machine combine --carts 2 --gate 5.6612,51.9853 -o whole.ron
  windrow import parcels.zip --field North --robots 5 --chargers 3 -o north.ron
  windrow import corners.csv --crs EPSG:25832 -o farm.ron
  windrow import map.yaml -o warehouse.ron";

/// Make a scene from a field file or a ROS map
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file, zip or folder to read
    file: PathBuf,
    /// The scene to write
    #[arg(short, long, value_name = "SCENE.ron")]
    output: PathBuf,
    /// How many robots [default: 3 on a field, 2 combines, 1 mower or robot on a map]
    #[arg(long, value_name = "N")]
    robots: Option<usize>,
    /// How many chargers [default: 2 on a field, or else 1]
    #[arg(long, value_name = "N")]
    chargers: Option<usize>,
    #[command(flatten)]
    overrides: Overrides,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let output = outputs::create_one(&[&args.file], &args.output, Kind::Scene)?;
    let source = SceneArgs { scene: args.file.clone(), overrides: args.overrides.clone() };
    let scene = scene_args::finish(source.draft_with_fleet(args.robots, args.chargers)?)?;
    output.commit_with(scene.to_ron())?;
    // On standard error, so that the scene itself may go to standard output.
    note(format_args!("Wrote {}: {}.", args.output.display(), contents(&scene)));
    Ok(Status::Done)
}

fn contents(scene: &Scene) -> String {
    let area_m2 =
        if scene.fields().is_empty() { field_area_m2(scene.ground_ring(), &scene.obstacles) } else { scene.field_m2() };
    let mut parts = vec![printable(&scene.name), crate::report::area(area_m2)];
    if let Some(origin) = scene.origin {
        parts[1] += &format!(" at longitude {:.4}° and latitude {:.4}°", origin.lon_deg, origin.lat_deg);
    }
    let always =
        [(scene.obstacles.len(), "obstacle"), (scene.robot_count(), "robot"), (scene.chargers.len(), "charger")];
    let if_any = [(scene.carts().count(), "cart"), (scene.depots.len(), "depot")].into_iter().filter(|each| each.0 > 0);
    for (count, thing) in always.into_iter().chain(if_any) {
        parts.push(format!("{count} {thing}{}", if count == 1 { "" } else { "s" }));
    }
    parts.retain(|part| !part.is_empty());
    parts.join(", ")
}
