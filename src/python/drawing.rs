//! A run as coloured shapes in metres, for a caller that paints them itself.

use crate::field::Region;
use crate::geometry::{Obstacle, Point};
use crate::report::palette::{OBSTACLE, STANDING, STUBBLE, TRAMPLED};
use crate::report::standing_region;
use crate::report::svg::colour;
use crate::sim::RunView;

const GROUND: &str = "#e4dac3";
const MUD: &str = "#a98f70";
const BAY: &str = "#9fd8b4";
const DEAD_BAY: &str = "#e7a39e";
const DEPOT: &str = "#b9b4dd";

#[derive(Clone, Debug)]
pub enum Shape {
    /// Rings, filled by the even-odd rule.
    Area(Vec<Vec<Point>>),
    Line(Vec<Point>),
    Disc {
        centre: Point,
        radius_m: f64,
    },
}

#[derive(Clone, Debug)]
pub struct Mark {
    pub shape: Shape,
    /// As `#rrggbb`.
    pub colour: &'static str,
}

/// The outline that bodies stay inside.
pub fn ground(run: &RunView) -> &[Point] {
    run.map().ground()
}

/// The land, the crop, the bays and the robots with their legs, from the bottom up.
pub fn marks(run: &RunView) -> Vec<Mark> {
    let mut marks = Vec::new();
    let mut add = |shape, colour| marks.push(Mark { shape, colour });
    let disc = |centre, radius_m| Shape::Disc { centre, radius_m };
    let width_m = run.robots().map(|robot| robot.spec.model.body.width_m).fold(0.0, f64::max);
    let standing = standing_region(run.crop()).shared_with(&Region::enclosed_by(run.crop_rings(), 0.0));
    add(Shape::Area(vec![ground(run).to_vec()]), GROUND);
    add(Shape::Area(run.crop_rings().to_vec()), STUBBLE);
    run.mud().iter().for_each(|mud| add(disc(mud.centre, mud.radius_m), MUD));
    add(Shape::Area(standing.rings()), STANDING);
    run.trampled_spots().iter().for_each(|&spot| add(disc(spot, width_m / 8.0), TRAMPLED));
    for obstacle in run.map().obstacles() {
        match obstacle {
            Obstacle::Circle { center, radius_m } => add(disc(*center, *radius_m), OBSTACLE),
            Obstacle::Polygon { points } => add(Shape::Area(vec![points.clone()]), OBSTACLE),
            Obstacle::Wall { from, to } => add(Shape::Line(vec![*from, *to]), OBSTACLE),
        }
    }
    for charger in run.chargers() {
        add(disc(charger.at(), width_m), if charger.is_working() { BAY } else { DEAD_BAY });
    }
    run.depots().iter().for_each(|depot| add(disc(depot.at, width_m), DEPOT));
    run.robots().for_each(|robot| add(Shape::Line(robot.leg().outline()), colour(robot.number)));
    for robot in run.robots() {
        for part in robot.spec.model.footprint.parts() {
            add(Shape::Area(vec![part.at(&robot.pose).corners().to_vec()]), colour(robot.number));
        }
    }
    marks
}
