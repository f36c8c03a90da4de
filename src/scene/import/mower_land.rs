//! From the areas of a mower's map to a scene's ground, obstacles and lawns.
//!
//! An outline there is the track of the mower's middle, recorded by driving it, and OpenMower plans for a point. So the
//! body overhangs every outline. Here bodies stay on the ground, which is therefore that much larger than the areas.

use super::Result;
use super::machine::Machine;
use super::repair::{is_flaw, mend, without_holes};
use crate::field::Region;
use crate::geometry::{Bounds, Obstacle, Point, Pose, ring_area_m2};
use crate::scene::{Field, Scene, SceneError, rings};

/// The ground reaches this far beyond an outline: half the mower's width, and room to steer along it.
const OVERHANG_M: f64 = 0.3;
/// How far a square corner of an obstacle lies from what the overhang leaves of it.
const CORNER_REACH_M: f64 = 1.5 * OVERHANG_M;
/// What an obstacle gives up on each side where it is too thin for the overhang: the most that leaves something.
const THIN_OVERHANGS_M: [f64; 5] = [0.2, 0.15, 0.1, 0.05, 0.0];
/// The mower lines up this far before its dock, and its nose reaches this far beyond the recorded place.
const APPROACH_M: f64 = 1.5;
const NOSE_M: f64 = 0.3;
const APPROACH_WIDTH_M: f64 = 0.5;
/// Recorded tracks are thinned to this accuracy.
const TOLERANCE_M: f64 = 0.01;
const LEAST_AREA_M2: f64 = 0.01;

#[derive(Default)]
pub struct Garden {
    pub lawns: Vec<Lawn>,
    pub paths: Vec<Region>,
    pub obstacles: Vec<Region>,
    pub docks: Vec<(String, Pose)>,
}

pub struct Lawn {
    pub area: Region,
    /// How far inside its outline, and from obstacles, mowing stops. Negative is outside.
    pub offset_m: f64,
    pub pattern: Pattern,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Pattern {
    pub row_angle_deg: Option<f64>,
    pub laps: Option<f64>,
}

impl Garden {
    pub fn land(&self, name: &str) -> Result<Scene> {
        let obstacles = Region::union_of(&self.obstacles);
        let mown: Vec<Region> = self
            .lawns
            .iter()
            .map(|lawn| lawn.area.without(&obstacles).grown(-lawn.offset_m).without(&obstacles))
            .collect();
        let lawns = Region::union_of(&mown);
        let recorded = self.lawns.iter().map(|lawn| &lawn.area).chain(&self.paths);
        let areas = Region::union_of(recorded.chain([&lawns])).without(&obstacles);
        let approaches: Vec<Region> = self.docks.iter().map(|dock| approach(&dock.1, &areas)).collect();
        let all = overhung(&Region::union_of(approaches.iter().chain([&areas])));
        let cores = thin_cores(&obstacles, &all);
        let reached = reach(&all, &cores, &lawns, &approaches)?;
        let shared_m2 = |part: &Region| part.shared_with(&reached).area_m2();
        let ground = all.parts().into_iter().max_by(|a, b| shared_m2(a).total_cmp(&shared_m2(b))).unwrap_or(all);
        let (outline, mut solids) = outline_and_holes(&ground);
        if !cores.is_empty() {
            let holes: Vec<Region> = solids.iter().map(|hole| Region::within(hole)).collect();
            let parts = Region::union_of(holes.iter().chain([&cores])).parts();
            let on_the_ground = parts.iter().filter(|part| !part.shared_with(&Region::within(&outline)).is_empty());
            solids = on_the_ground.map(|part| outline_and_holes(part).0).filter(|ring| ring.len() >= 3).collect();
        }
        let obstacles = solids.into_iter().map(|points| Obstacle::Polygon { points }).collect();
        let mut scene = Scene { ground: Some(outline), obstacles, ..Scene::empty(name) };
        // Lawns with one pattern become one field where they overlap. Of those with two, the first keeps the overlap.
        let mut patterns: Vec<Pattern> = Vec::new();
        for pattern in self.lawns.iter().map(|lawn| lawn.pattern) {
            if !patterns.contains(&pattern) {
                patterns.push(pattern);
                let alike = self.lawns.iter().zip(&mown).filter(|(lawn, _)| lawn.pattern == pattern);
                add_fields(&mut scene, &Region::union_of(alike.map(|(_, mown)| mown)), pattern, &ground);
            }
        }
        Ok(scene)
    }
}

/// The part of the ground that holds the lawns, unless some lawn or every dock is cut off from it.
fn reach(all: &Region, cores: &Region, lawns: &Region, approaches: &[Region]) -> Result<Region> {
    let half_width_m = Machine::Mower.robot().body.width_m / 2.0;
    let has_dock = |part: &Region| approaches.iter().any(|approach| !part.shared_with(approach).is_empty());
    let parts = all.without(&cores.grown(half_width_m)).parts().into_iter();
    let parts = parts.map(|part| (has_dock(&part), part.shared_with(lawns).area_m2(), part));
    let best = parts.filter(|part| part.1 > LEAST_AREA_M2).max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let (is_docked, kept_m2, part) =
        best.ok_or_else(|| SceneError::new("the map has no active area of the type `mow`"))?;
    if !is_docked && !approaches.is_empty() {
        return Err(SceneError::new("no docking station has a way to the lawns; join one to them with a `nav` area"));
    }
    let lost = lawns.without(&part).without(&cores.grown(half_width_m));
    match lost.parts().iter().max_by(|a, b| a.area_m2().total_cmp(&b.area_m2())) {
        Some(largest) if !is_flaw(lost.area_m2(), kept_m2) => {
            let Point { x, y } = largest.rings()[0][0];
            Err(SceneError::new(format!(
                "{:.1} m² of lawn, as at ({x:.1}, {y:.1}), have no way to the rest; join them with a `nav` area, \
                 or give their area `\"active\": false`",
                lost.area_m2()
            )))
        }
        _ => Ok(part),
    }
}

fn add_fields(scene: &mut Scene, lawns: &Region, pattern: Pattern, ground: &Region) {
    let earlier: Vec<Region> = scene.plots().map(|plot| plot.crop_region()).collect();
    let earlier = Region::union_of(&earlier);
    let own = lawns.without(&earlier.grown(2.0 * TOLERANCE_M));
    // A hair inside the ground, so that rounding cannot put a corner outside it.
    for lawn in overhung(&own).shared_with(&ground.grown(-TOLERANCE_M / 5.0)).parts() {
        let (boundary, holes) = outline_and_holes(&lawn);
        if boundary.len() < 3 {
            continue;
        }
        // A hole that can be driven over is a path, another lawn, or the strip that an offset leaves round an obstacle.
        let holes = holes.iter().map(|hole| Region::within(hole));
        let paths = holes.filter(|hole| hole.grown(-2.0 * TOLERANCE_M).shared_with(ground).area_m2() > LEAST_AREA_M2);
        let bare = paths.map(|path| outline_and_holes(&path.grown(OVERHANG_M)).0).collect();
        let usual = Machine::Mower.field(boundary);
        let for_laps = |laps: f64| rings::rounded(OVERHANG_M + laps * usual.row_width_m, 1000.0);
        let headland_m = pattern.laps.map_or(usual.headland_m, for_laps);
        let mut field =
            Field { margin_m: Some(OVERHANG_M), headland_m, row_angle_deg: pattern.row_angle_deg, bare, ..usual };
        // The overhang fills a lawn's notches, in which an earlier one may lie.
        let overlap = field.plot(&scene.obstacles).crop_region().shared_with(&earlier).grown(TOLERANCE_M / 5.0);
        let pieces = overlap.parts().into_iter().flat_map(|part| without_holes(&part.rings()));
        field
            .bare
            .extend(pieces.map(|piece| outline_and_holes(&Region::within(&piece)).0).filter(|ring| ring.len() >= 3));
        if field.plot(&scene.obstacles).crop().area_m2 > LEAST_AREA_M2 {
            scene.fields.push(field);
        }
    }
}

/// What must stay solid of obstacles, and parts of them, that are so thin that the `ground` has grown over them.
fn thin_cores(obstacles: &Region, ground: &Region) -> Region {
    let (thick, mut cores) = (obstacles.without(ground), Region::union_of([]));
    let mut lost = obstacles.without(&thick.grown(CORNER_REACH_M));
    for overhang_m in THIN_OVERHANGS_M {
        // What is left must be wide enough to survive being written in millimetres.
        let left = obstacles.grown(-overhang_m - TOLERANCE_M / 5.0).grown(TOLERANCE_M / 5.0);
        let core = left.shared_with(&left.shared_with(&lost).grown(CORNER_REACH_M));
        lost = lost.without(&core.grown(1.5 * overhang_m + TOLERANCE_M));
        cores = Region::union_of([&cores, &core]);
    }
    cores
}

/// An obstacle that was recorded as a point or a line, as a region of the least width that is kept.
pub fn hairline(points: &[Point]) -> Region {
    let sides = points.iter().zip(points.iter().skip(1).chain(points.last()));
    let side = |(&from, &to): (&Point, &Point)| {
        let end = Point::from_angle((to - from).angle_rad()) * TOLERANCE_M;
        strip(from - end, to + end, 2.0 * TOLERANCE_M)
    };
    Region::union_of(&sides.map(side).collect::<Vec<_>>())
}

fn overhung(region: &Region) -> Region {
    region.thinned(TOLERANCE_M).grown(OVERHANG_M).thinned(TOLERANCE_M / 5.0)
}

fn strip(from: Point, to: Point, width_m: f64) -> Region {
    let (start, half) = (Pose::new(from, (to - from).angle_rad()), Point::new(0.0, width_m / 2.0));
    let corners = Bounds { low: -half, high: half + Point::new(from.distance_m(to), 0.0) }.corners();
    Region::within(&corners.map(|corner| start.to_world(corner)))
}

/// The strip in which the mower docks, and one from there to the nearest area if the dock stands apart.
fn approach(dock: &Pose, areas: &Region) -> Region {
    let (before, docking) =
        (dock.ahead(-APPROACH_M).at, strip(dock.ahead(-APPROACH_M).at, dock.ahead(NOSE_M).at, APPROACH_WIDTH_M));
    let rings = areas.rings();
    let sides = rings.iter().flat_map(|ring| ring.windows(2)).map(|side| before.nearest_on_segment(side[0], side[1]));
    match sides.min_by(|a, b| a.distance_m(before).total_cmp(&b.distance_m(before))) {
        Some(nearest) if docking.shared_with(areas).is_empty() && nearest.distance_m(before) < 2.0 * APPROACH_M => {
            Region::union_of([&docking, &strip(before, nearest, APPROACH_WIDTH_M)])
        }
        _ => docking,
    }
}

/// Of the region's largest piece, each as a sound ring in millimetres.
fn outline_and_holes(region: &Region) -> (Vec<Point>, Vec<Vec<Point>>) {
    let mut rings = region.rings();
    rings.sort_by(|a, b| ring_area_m2(b).total_cmp(&ring_area_m2(a)));
    let sound = |ring: &Vec<Point>| Some(mend(&rings::corners(ring)).ok()?.pieces.into_iter().next()?.0);
    let holes = rings.iter().filter(|ring| ring_area_m2(ring) < -LEAST_AREA_M2 / 10.0).filter_map(sound).collect();
    (rings.first().and_then(sound).unwrap_or_default(), holes)
}
