//! Which format a scene needs.

use super::schema::is_default;
use super::{Action, Event, Scene};

/// The latest scene format. A scene that uses nothing of it is written in format 1.
pub const SCENE_VERSION: u32 = 2;

/// The path of a value that format 1 does not have, if the scene holds one.
pub fn beyond_format_1(scene: &Scene) -> Option<String> {
    let of_field = scene.field.iter().flat_map(|field| {
        [
            ("margin_m", field.margin_m.is_some()),
            ("bare", !field.bare.is_empty()),
            ("any_heading", field.any_heading),
            ("trampling", !field.trampling),
            ("yield_kg_per_m2", field.yield_kg_per_m2 != 0.0),
        ]
        .map(|(name, is_used)| is_used.then(|| format!("field.{name}")))
    });
    let of_robots = scene.robots.iter().enumerate().flat_map(|(number, robot)| {
        [
            ("cutter", robot.cutter.is_some()),
            ("hopper", robot.hopper.is_some()),
            ("task", robot.is_cart()),
            ("policy.dispatch", !is_default(&robot.policy.dispatch)),
            ("drive.steer_deg_per_s", robot.drive.steering_rate().is_some()),
        ]
        .map(|(name, is_used)| is_used.then(|| format!("robots.{number}.{name}")))
    });
    let is_new = |event: &Event| matches!(event.action, Action::YieldChanges { .. });
    let of_events = scene.events.iter().position(is_new).map(|number| format!("events.{number}.action"));
    [("fields", scene.fields.len()), ("depots", scene.depots.len())]
        .map(|(name, count)| (count > 0).then(|| name.to_owned()))
        .into_iter()
        .chain([of_events])
        .chain(of_field)
        .chain(of_robots)
        .flatten()
        .next()
}

/// Raises the version, if a change has brought in something of a later format.
pub fn update_version(scene: &mut Scene) {
    if scene.version == 1 && beyond_format_1(scene).is_some() {
        scene.version = SCENE_VERSION;
    }
}
