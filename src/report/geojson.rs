//! A run as GeoJSON (RFC 7946), for a GIS or a web map. Each feature's `kind` tells what it is.

use std::io::{self, Write};

use geo::orient::Direction;
use geo::{Area, MultiPolygon, Orient, Polygon};
use serde_json::{Value, json};

use super::palette::STANDING;
use super::standing::standing_region;
use super::svg::colour;
use super::waypoints::{Step, Waypoints};
use crate::field::Region;
use crate::geometry::{Obstacle, Point};
use crate::scene::{Origin, rings};
use crate::sim::Simulation;

const FORMAT_VERSION: u32 = 1;
/// About a millimetre.
const STEPS_PER_DEG: f64 = 1e8;

/// Writes a feature a line, so that a large run is never held in memory twice.
struct Collection<'a, W> {
    out: &'a mut W,
    origin: Origin,
    is_empty: bool,
}

pub fn write_geojson(
    out: &mut impl Write,
    simulation: &Simulation,
    waypoints: &Waypoints,
    origin: Origin,
) -> io::Result<()> {
    let name = json!(simulation.scene().name);
    write!(out, r#"{{"type":"FeatureCollection","name":{name},"windrow_version":{FORMAT_VERSION},"features":["#)?;
    let mut collection = Collection { out, origin, is_empty: true };
    collection.land(simulation)?;
    collection.rows(simulation)?;
    collection.paths(simulation, waypoints)?;
    collection.chargers(simulation)?;
    writeln!(collection.out, "\n]}}")
}

impl<W: Write> Collection<'_, W> {
    fn land(&mut self, simulation: &Simulation) -> io::Result<()> {
        let scene = simulation.scene();
        let fields = scene.fields().iter().map(|field| ("field", &field.boundary));
        for (kind, ring) in scene.ground.iter().map(|ring| ("ground", ring)).chain(fields) {
            let properties = json!({ "kind": kind, "name": scene.name, "fill-opacity": 0.1 });
            self.add(properties, "Polygon", self.polygon(&rings::polygon(ring)))?;
        }
        let harvested = harvested(simulation);
        if !harvested.0.is_empty() {
            let area_m2 = rings::rounded(harvested.unsigned_area(), 100.0);
            let parts = harvested.iter().map(|part| self.polygon(part)).collect();
            self.add(json!({ "kind": "harvested", "area_m2": area_m2, "fill": STANDING }), "MultiPolygon", parts)?;
        }
        scene.obstacles.iter().enumerate().try_for_each(|(number, obstacle)| {
            let (shape, coordinates) = match obstacle {
                Obstacle::Circle { center, radius_m } => {
                    let corner = |step: u32| *center + Point::from_angle(f64::from(step * 10).to_radians()) * *radius_m;
                    ("Polygon", self.polygon(&rings::polygon(&(0..36).map(corner).collect::<Vec<_>>())))
                }
                Obstacle::Polygon { points } => ("Polygon", self.polygon(&rings::polygon(points))),
                Obstacle::Wall { from, to } => ("LineString", self.line([*from, *to])),
            };
            self.add(json!({ "kind": "obstacle", "obstacle": number }), shape, coordinates)
        })
    }

    fn rows(&mut self, simulation: &Simulation) -> io::Result<()> {
        let crop = simulation.crop();
        crop.passes().iter().enumerate().try_for_each(|(number, row)| {
            let [length_m, left_m] = [row.whole, row.left].map(|span| rings::rounded(span.length_m(), 1000.0));
            let properties =
                json!({ "kind": row.kind.word(), "row": number, "length_m": length_m, "left_m": left_m, "stroke-width": 0.5 });
            self.add(properties, "LineString", self.line(row.outline_of(row.whole)))
        })
    }

    /// A feature for each stretch with the cutter on, and for each between two such.
    fn paths(&mut self, simulation: &Simulation, waypoints: &Waypoints) -> io::Result<()> {
        let cutting = |step| (step != Step::Tow).then_some(step == Step::Cut);
        for robot in simulation.robots() {
            let mut points = waypoints.of(robot.number).to_vec();
            points.retain(|point| !matches!(point.step, Step::Turn | Step::Wait | Step::Charge));
            let Some((mut from, rest)) = points.split_first() else { continue };
            for stretch in rest.chunk_by(|a, b| cutting(a.step) == cutting(b.step)) {
                let to = &stretch[stretch.len() - 1];
                if let Some(cutting) = cutting(to.step) {
                    let properties = json!({
                        "kind": "path", "robot": robot.number, "name": robot.spec.name, "cutting": cutting,
                        "from_s": rings::rounded(from.time_s, 100.0), "to_s": rings::rounded(to.time_s, 100.0),
                        "stroke": colour(robot.number),
                    });
                    let line = self.line([from].into_iter().chain(stretch).map(|point| point.pose.at));
                    self.add(properties, "LineString", line)?;
                }
                from = to;
            }
        }
        Ok(())
    }

    fn chargers(&mut self, simulation: &Simulation) -> io::Result<()> {
        simulation.bays().zip(&simulation.scene().chargers).enumerate().try_for_each(|(number, (used, charger))| {
            let properties = json!({
                "kind": "charger", "charger": number, "name": used.bay.name, "power_w": charger.power_w,
                "energy_wh": rings::rounded(used.given_wh, 100.0),
            });
            self.add(properties, "Point", self.position(charger.at))
        })?;
        simulation.depots().iter().enumerate().try_for_each(|(number, depot)| {
            self.add(json!({ "kind": "depot", "depot": number, "name": depot.name }), "Point", self.position(depot.at))
        })
    }

    fn add(&mut self, properties: Value, shape: &str, coordinates: Value) -> io::Result<()> {
        let separator = if std::mem::take(&mut self.is_empty) { "" } else { "," };
        let geometry = json!({ "type": shape, "coordinates": coordinates });
        write!(
            self.out,
            "{separator}\n{}",
            json!({ "type": "Feature", "properties": properties, "geometry": geometry })
        )
    }

    fn position(&self, point: Point) -> Value {
        let mut place = self.origin.to_lon_lat(point);
        // Across the 180th meridian longitudes run on, or a map would draw the field around the globe.
        place.x += 360.0 * ((self.origin.lon_deg - place.x) / 360.0).round();
        json!([place.x, place.y].map(|degrees| rings::rounded(degrees, STEPS_PER_DEG)))
    }

    fn line(&self, points: impl IntoIterator<Item = Point>) -> Value {
        points.into_iter().map(|point| self.position(point)).collect()
    }

    fn polygon(&self, polygon: &Polygon) -> Value {
        let polygon = polygon.orient(Direction::Default);
        let all = [polygon.exterior()].into_iter().chain(polygon.interiors());
        all.map(|ring| self.line(ring.coords().map(|corner| Point::new(corner.x, corner.y)))).collect()
    }
}

/// The crop, less what still stands.
fn harvested(simulation: &Simulation) -> MultiPolygon {
    let (crop, rings) = (simulation.crop(), simulation.crop_rings());
    let cut = Region::enclosed_by(rings, 0.0).without(&standing_region(crop));
    cut.polygons().iter().filter(|part| part.unsigned_area() > 0.1 * crop.row_width_m().powi(2)).cloned().collect()
}
