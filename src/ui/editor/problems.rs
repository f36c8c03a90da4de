//! All that `windrow check` has to say against a scene, each with its place and the tool that mends it.

use super::Preview;
use super::handles::{pose_of, rows_pivot};
use super::tools::Tool;
use crate::fleet::Task;
use crate::geometry::{Obstacle, Point, ring_contains};
use crate::report::{lidar_trouble, time_limit_trouble, yard_trouble};
use crate::scene::{Problem, Scene};
use crate::ui::inspector::Thing;
use crate::ui::messages;

#[derive(Default)]
pub struct Findings {
    pub problems: Vec<Finding>,
    /// What will hold back a scene that does run.
    pub cautions: Vec<String>,
}

pub struct Finding {
    pub text: String,
    pub thing: Thing,
    pub place: Option<Point>,
    pub tool: Option<Tool>,
}

pub fn of(preview: &Preview) -> Findings {
    let scene = &preview.scene;
    if !preview.problems.is_empty() {
        let problems = preview.problems.iter().map(|problem| finding(preview, problem)).collect();
        return Findings { problems, cautions: Vec::new() };
    }
    let cautions = lidar_trouble(scene).into_iter().chain(time_limit_trouble(scene, preview.area.area_m2));
    Findings {
        problems: shut_in(scene).into_iter().collect(),
        cautions: cautions.map(|caution| messages::plain(&caution)).collect(),
    }
}

fn finding(Preview { scene, area, .. }: &Preview, Problem { path, message, place, .. }: &Problem) -> Finding {
    let thing = Some(Thing::of(path)).filter(|thing| thing.is_in(scene)).unwrap_or(Thing::Field);
    let text = match thing {
        Thing::Field if path.is_empty() => messages::plain(message),
        Thing::Field => messages::plain(&format!("{path}: {message}")),
        _ => format!("{}: {}", thing.name(scene), messages::plain(message)),
    };
    let stands_at = place.filter(|_| path.ends_with(".at"));
    let is_on_crop = |place| area.rings.iter().filter(|ring| ring_contains(ring, place)).count() % 2 == 1;
    let tool = match stands_at {
        Some(place) if !ring_contains(scene.ground_ring(), place) => Some(Tool::Ground),
        Some(place) if is_on_crop(place) => Some(Tool::Bare),
        None if path.ends_with(".hopper") && scene.depots.is_empty() => Some(Tool::Depot),
        _ => None,
    };
    Finding { text, thing, place: place.or_else(|| place_of(scene, thing, path)), tool }
}

/// Such a scene runs, but gets nowhere.
fn shut_in(scene: &Scene) -> Option<Finding> {
    let robot = scene.robots.iter().position(|robot| robot.task == Task::Harvest)?;
    let (text, place) = (messages::plain(&yard_trouble(scene)?), Some(scene.robots[robot].at));
    Some(Finding { text, thing: Thing::Robot(robot), place, tool: Some(Tool::Ground) })
}

/// For a problem that names no place of its own. One with an event has none.
fn place_of(scene: &Scene, thing: Thing, path: &str) -> Option<Point> {
    match thing {
        Thing::Obstacle(obstacle) => match &scene.obstacles[obstacle] {
            Obstacle::Circle { center: place, .. } | Obstacle::Wall { from: place, .. } => Some(*place),
            Obstacle::Polygon { points } => points.first().copied(),
        },
        Thing::Field if path.starts_with("ground") => scene.ground_ring().first().copied(),
        Thing::Field => {
            let is_its = |&field: &usize| path.starts_with(&format!("{}.", scene.field_path(field)));
            rows_pivot(scene, (0..scene.fields().len()).find(is_its)?)
        }
        _ => pose_of(scene, thing).map(|pose| pose.at),
    }
}
