//! The tools that add to a scene, and the removal of things from it.

use geo::ConvexHull;

use super::handles::tidy;
use crate::field::Region;
use crate::fleet::Task;
use crate::game::hills;
use crate::geometry::{Obstacle, Point, ring_contains, ring_sides};
use crate::report::round_below;
use crate::scene::{Action, Charger, Depot, Field, Robot, Scene, WHEAT_KG_PER_M2, Walker, rings};
use crate::ui::icons::Icon;
use crate::ui::inspector::Thing;
use crate::ui::{farm, relief};
use crate::vehicle::Mass;

const TREE_RADIUS_M: f64 = 2.0;
const STONE_RADIUS_M: f64 = 0.6;
/// A new hill's height, as a share of its radius.
const HILL_RISE: f64 = 0.1;
/// A new terrain has at least this many cells across the ground.
const TERRAIN_CELLS: f64 = 30.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Select,
    Boundary,
    Field,
    Ground,
    Bare,
    Guide,
    Outline,
    Tree,
    Fence,
    Stone,
    Walker,
    Hill,
    Robot,
    Cart,
    Charger,
    Depot,
}

impl Tool {
    pub const ALL: [Self; 16] = [
        Self::Select,
        Self::Boundary,
        Self::Field,
        Self::Ground,
        Self::Bare,
        Self::Guide,
        Self::Outline,
        Self::Tree,
        Self::Fence,
        Self::Stone,
        Self::Walker,
        Self::Hill,
        Self::Robot,
        Self::Cart,
        Self::Charger,
        Self::Depot,
    ];

    /// Its icon, its name, and how to use it.
    pub fn describe(self) -> (Icon, &'static str, &'static str) {
        match self {
            Self::Select => (
                Icon::Pointer,
                "Select",
                "Drag anything. Drag a hollow dot for a new corner; right-click one to remove it.",
            ),
            Self::Boundary => {
                (Icon::Boundary, "Draw the boundary", "Click each corner of the field, then the first again.")
            }
            Self::Field => {
                (Icon::Fields, "Add another field", "Click each corner of the new field, then the first again.")
            }
            Self::Ground => (
                Icon::Yard,
                "Add a yard or track",
                "Click each corner, then the first again. Overlap the land that it joins.",
            ),
            Self::Bare => (
                Icon::Bare,
                "Draw a bare patch",
                "Click each corner of the ground where no crop grows, then the first again.",
            ),
            Self::Guide => (
                Icon::Guide,
                "Draw a guide for the rows",
                "Click two points in a field for straight rows, or more for curved ones, then the last again.",
            ),
            Self::Outline => {
                (Icon::Pond, "Draw a pond or shed", "Click each corner, then the first again. A rectangle is a shed.")
            }
            Self::Tree => (Icon::Tree, "Plant a tree", "Click where the tree stands."),
            Self::Fence => (Icon::Fence, "Draw a fence", "Click both ends."),
            Self::Stone => {
                (Icon::Stone, "Hide a stone", "Click where it lies. Only a robot with a lidar finds it in time.")
            }
            Self::Walker => (Icon::Walker, "Add a walker", "Click where the walk begins, and where it ends."),
            Self::Hill => (Icon::Hill, "Raise a hill", "Click its top, then its foot. Robots with no mass get one."),
            Self::Robot => (Icon::Robot, "Place a robot", "Click on bare ground."),
            Self::Cart => (Icon::Cart, "Place a cart", "Click on bare ground. Harvesters with no tank get one."),
            Self::Depot => (Icon::Depot, "Place a depot", "Click on bare ground. Harvesters with no tank get one."),
            Self::Charger => (Icon::Bolt, "Place a charger", "Click on bare ground."),
        }
    }

    /// How many clicks the tool takes. `None` for an outline, which the user closes.
    pub fn clicks(self) -> Option<usize> {
        match self {
            Self::Fence | Self::Walker | Self::Hill => Some(2),
            Self::Select | Self::Tree | Self::Stone | Self::Robot | Self::Cart | Self::Charger | Self::Depot => Some(1),
            Self::Boundary | Self::Field | Self::Ground | Self::Bare | Self::Guide | Self::Outline => None,
        }
    }

    /// How many clicks it takes at least before the user may end it.
    pub fn least_clicks(self) -> usize {
        if self == Self::Guide { 2 } else { 3 }
    }

    /// Adds what the clicks describe, and tells what that is.
    pub fn apply(self, scene: &mut Scene, clicks: &[Point]) -> Option<Thing> {
        let points: Vec<Point> = clicks.iter().copied().map(tidy).collect();
        let obstacle = match (self, points.as_slice()) {
            (Self::Boundary, [_, _, _, ..]) => {
                scene.field = Some(like_the_first(scene, points));
                (scene.fields, scene.ground) = (Vec::new(), None);
                return Some(Thing::Field);
            }
            (Self::Field, [_, _, _, ..]) => {
                scene.ground = Some(joined_ground(scene.ground_ring(), &points));
                let field = like_the_first(scene, points);
                scene.fields.extend(scene.field.take().into_iter().chain([field]));
                return Some(Thing::Field);
            }
            (Self::Ground, [_, _, _, ..]) => {
                scene.ground = Some(joined_ground(scene.ground_ring(), &points));
                return Some(Thing::Field);
            }
            (Self::Bare, [_, _, _, ..]) => {
                let touched = scene
                    .fields_mut()
                    .iter_mut()
                    .filter(|field| points.iter().any(|&corner| ring_contains(&field.boundary, corner)));
                touched.for_each(|field| field.bare.push(points.clone()));
                return Some(Thing::Field);
            }
            (Self::Guide, [_, _, ..]) => {
                let middles = points.windows(2).map(|side| side[0].lerp(side[1], 0.5));
                let places: Vec<Point> = middles.chain(points.iter().copied()).collect();
                let held =
                    |field: &&mut Field| places.iter().filter(|&&place| ring_contains(&field.boundary, place)).count();
                let field = scene.fields_mut().iter_mut().max_by_key(held)?;
                (field.guide, field.row_angle_deg) = (points, None);
                return Some(Thing::Field);
            }
            (Self::Robot, &[at]) => {
                // A new robot is of the fleet's own build.
                let model =
                    scene.robots.iter().rfind(|robot| !robot.is_cart()).cloned().unwrap_or_else(|| Robot::new(at, 0.0));
                let heading_deg = along_the_edge_deg(scene, at);
                scene.robots.push(Robot { name: String::new(), at, heading_deg, task: Default::default(), ..model });
                return Some(Thing::Robot(scene.robots.len() - 1));
            }
            (Self::Cart, &[at]) => {
                fit_tanks(scene);
                let model = scene.carts().last().cloned().unwrap_or_else(|| scene.first_robot().cart_to_suit());
                scene.robots.push(Robot {
                    name: String::new(),
                    at,
                    heading_deg: along_the_edge_deg(scene, at),
                    ..model
                });
                return Some(Thing::Robot(scene.robots.len() - 1));
            }
            (Self::Depot, &[at]) => {
                fit_tanks(scene);
                scene.depots.push(Depot { name: String::new(), at, heading_deg: Some(along_the_edge_deg(scene, at)) });
                return Some(Thing::Depot(scene.depots.len() - 1));
            }
            (Self::Charger, &[at]) => {
                let charger = Charger::new(at, Some(along_the_edge_deg(scene, at)));
                scene.chargers.push(Charger { power_w: scene.chargers.last().unwrap_or(&charger).power_w, ..charger });
                return Some(Thing::Charger(scene.chargers.len() - 1));
            }
            (Self::Stone, &[center]) => {
                scene.unmapped.push(Obstacle::Circle { center, radius_m: STONE_RADIUS_M });
                return Some(Thing::Unmapped(scene.unmapped.len() - 1));
            }
            (Self::Walker, [_, _]) => {
                scene.walkers.push(Walker::new(points));
                return Some(Thing::Walker(scene.walkers.len() - 1));
            }
            (Self::Hill, &[top, foot]) => {
                raise_a_hill(scene, top, top.distance_m(foot));
                return Some(Thing::Field);
            }
            (Self::Outline, [_, _, _, ..]) => Obstacle::Polygon { points },
            (Self::Tree, &[center]) => Obstacle::Circle { center, radius_m: TREE_RADIUS_M },
            (Self::Fence, &[from, to]) => Obstacle::Wall { from, to },
            _ => return None,
        };
        scene.obstacles.push(obstacle);
        Some(Thing::Obstacle(scene.obstacles.len() - 1))
    }
}

fn raise_a_hill(scene: &mut Scene, top: Point, radius_m: f64) {
    let ground = farm::bounds(scene);
    let across_m = ground.size().length().max(1.0);
    let level = || hills::level(ground.grown(across_m / 5.0), round_below(across_m / TERRAIN_CELLS).max(0.1));
    let mut terrain = scene.terrain.take().filter(relief::is_sound).unwrap_or_else(level);
    let radius_m = radius_m.max(2.0 * terrain.cell_m);
    hills::raise(&mut terrain, top, radius_m, HILL_RISE * radius_m);
    scene.terrain = Some(terrain);
    // A hill would cost a weightless robot nothing. This mass takes over the cost of driving, so level ground costs as before.
    for robot in scene.robots.iter_mut().filter(|robot| robot.mass.is_none() && robot.battery.drive_wh_per_m > 0.0) {
        let a_kilogram = Mass { empty_kg: 1.0, ..hills::USUAL_MASS };
        let empty_kg = std::mem::take(&mut robot.battery.drive_wh_per_m) / a_kilogram.traction_wh(0.0, 1.0, 0.0);
        robot.mass = Some(Mass { empty_kg: rings::rounded(empty_kg, 10.0).max(0.1), ..a_kilogram });
    }
}

/// Puts an obstacle on the fleet's map, or takes it off. Gives what it then is.
pub fn map_or_unmap(scene: &mut Scene, thing: Thing) -> Thing {
    match thing {
        Thing::Obstacle(obstacle) => {
            scene.unmapped.push(scene.obstacles.remove(obstacle));
            Thing::Unmapped(scene.unmapped.len() - 1)
        }
        Thing::Unmapped(obstacle) => {
            scene.obstacles.push(scene.unmapped.remove(obstacle));
            Thing::Obstacle(scene.obstacles.len() - 1)
        }
        other => other,
    }
}

/// A depot or a cart would have nothing to do in a scene that has no loads yet.
fn fit_tanks(scene: &mut Scene) {
    if !scene.has_hoppers() {
        let harvesters = scene.robots.iter_mut().filter(|robot| robot.task == Task::Harvest);
        harvesters.for_each(|robot| robot.hopper = Some(robot.hopper_to_suit()));
        let weightless = scene.fields_mut().iter_mut().filter(|field| field.yield_kg_per_m2 == 0.0);
        weightless.for_each(|field| field.yield_kg_per_m2 = WHEAT_KG_PER_M2);
    }
}

/// A field that is laid out as the scene's first is.
fn like_the_first(scene: &Scene, boundary: Vec<Point>) -> Field {
    match scene.fields().first() {
        Some(first) => Field { boundary, bare: Vec::new(), guide: Vec::new(), ..first.clone() },
        None => Field::new(boundary),
    }
}

/// The ground with `added`. Where the two do not touch, all that lies between them is ground too.
fn joined_ground(ground: &[Point], added: &[Point]) -> Vec<Point> {
    let both = Region::union_of(&[ground, added].map(Region::within));
    let outline = match both.polygons().0.as_slice() {
        [joined] => joined.clone(),
        _ => both.polygons().convex_hull(),
    };
    rings::corners(
        &rings::points(outline.exterior()).into_iter().map(|corner| rings::snapped(corner, 1000.0)).collect::<Vec<_>>(),
    )
}

/// The direction of the nearest side of the ground: in a headland, that is how a robot fits.
fn along_the_edge_deg(scene: &Scene, at: Point) -> f64 {
    let distance_m = |(from, to): &(Point, Point)| at.distance_to_segment_m(*from, *to);
    let nearest = ring_sides(scene.ground_ring()).min_by(|a, b| distance_m(a).total_cmp(&distance_m(b)));
    nearest.map_or(0.0, |(from, to)| (to - from).angle_rad().to_degrees().round())
}

/// Removes the thing with the events that name it, and renumbers those that name later ones.
pub fn remove(scene: &mut Scene, thing: Thing) {
    match thing {
        Thing::Field => {}
        Thing::Obstacle(obstacle) => drop(scene.obstacles.remove(obstacle)),
        Thing::Unmapped(obstacle) => drop(scene.unmapped.remove(obstacle)),
        Thing::Walker(walker) => drop(scene.walkers.remove(walker)),
        Thing::Robot(robot) => drop(scene.robots.remove(robot)),
        Thing::Charger(charger) => drop(scene.chargers.remove(charger)),
        Thing::Depot(depot) => drop(scene.depots.remove(depot)),
    }
    scene.events.retain_mut(|event| outlives(&mut event.action, thing));
}

fn outlives(action: &mut Action, gone: Thing) -> bool {
    let renumber = |number: &mut usize, gone: usize| {
        let stays = *number != gone;
        *number -= usize::from(*number > gone);
        stays
    };
    match (action, gone) {
        (
            Action::BreakDown { robot }
            | Action::Repair { robot }
            | Action::Tow { robot }
            | Action::Recall { robot, .. }
            | Action::Steer { robot, .. }
            | Action::Release { robot },
            Thing::Robot(gone),
        ) => renumber(robot, gone),
        (
            Action::ChargerFails { charger }
            | Action::ChargerReturns { charger }
            | Action::Recall { charger: Some(charger), .. },
            Thing::Charger(gone),
        ) => renumber(charger, gone),
        (Action::DepotCloses { depot } | Action::DepotOpens { depot }, Thing::Depot(gone)) => renumber(depot, gone),
        (Action::Set { path, .. }, Thing::Robot(number) | Thing::Charger(number)) => {
            let list = if gone == Thing::Robot(number) { "robots." } else { "chargers." };
            let member = path.strip_prefix(list).and_then(|rest| rest.split_once('.'));
            let Some((Ok(mut member), rest)) = member.map(|(member, rest)| (member.parse(), rest)) else { return true };
            let stays = renumber(&mut member, number);
            *path = format!("{list}{member}.{rest}");
            stays
        }
        _ => true,
    }
}

/// A small farm to start from.
pub fn new_scene() -> Scene {
    let mut scene = Scene::empty("New farm");
    scene.field = Some(Field::new([(0.0, 0.0), (100.0, 0.0), (100.0, 60.0), (0.0, 60.0)].map(Point::from).into()));
    scene.chargers.push(Charger::new(Point::new(20.0, 2.0), Some(0.0)));
    scene.robots.push(Robot::new(Point::new(34.0, 2.0), 0.0));
    scene
}
