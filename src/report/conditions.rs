//! What a scene says of hills, power, hours and things on no map, in words.

use crate::fleet::clock_time;
use crate::geometry::Terrain;
use crate::scene::{Robot, Scene, printable};
use crate::vehicle::CREEP_MPS;

/// A label and a text for each that the scene has.
pub fn conditions(scene: &Scene) -> Vec<(&'static str, String)> {
    let supply = scene.supply.as_ref().map(|supply| {
        let sun_kw = (supply.most_w() - supply.grid_w) / 1000.0;
        let sun = if sun_kw > 0.0 { format!(", and up to {sun_kw:.1} kW from the sun") } else { String::new() };
        format!("{:.1} kW from the grid{sun}", supply.grid_w / 1000.0)
    });
    let shifts = scene
        .day
        .cutting_h
        .iter()
        .map(|&(from_h, to_h)| format!("{} to {}", clock_time(from_h % 24.0), clock_time(to_h % 24.0)));
    let hours = format!(
        "{}, and the run begins at {}",
        shifts.collect::<Vec<_>>().join(" and "),
        clock_time(scene.day.start_h)
    );
    let count = |count: usize| (count > 0).then(|| count.to_string());
    let lines = [
        ("terrain", scene.terrain.as_ref().map(|terrain| relief(terrain, scene))),
        ("supply", supply),
        ("cutting", (!scene.day.cutting_h.is_empty()).then_some(hours)),
        ("lidars", count(scene.robots.iter().filter(|robot| robot.lidar.is_some()).count())),
        ("unmapped", count(scene.unmapped.len())),
        ("walkers", count(scene.walkers.len())),
    ];
    lines.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
}

fn relief(terrain: &Terrain, scene: &Scene) -> String {
    let (low_m, high_m) = terrain.span_m();
    let weighs = scene.robots.iter().any(|robot| robot.mass.is_some());
    let cost = if weighs { "" } else { "; they cost nothing, since no robot has a `mass`" };
    format!("{low_m:.0} to {high_m:.0} m high, with slopes of up to {:.0}%{cost}", 100.0 * terrain.steepest())
}

/// A sentence for each way in which lidars, or the lack of them, will hold the fleet back. It names the first robot concerned.
pub fn lidar_trouble(scene: &Scene) -> Vec<String> {
    let first = |trouble: &dyn Fn(&Robot) -> Option<String>| {
        let mut troubled =
            scene.robots.iter().enumerate().filter_map(|(number, robot)| Some((number, trouble(robot)?)));
        let (number, text) = troubled.next()?;
        let others = troubled.count();
        let name = match scene.robots[number].name.as_str() {
            "" => format!("Robot {number}"),
            name => printable(name),
        };
        Some(format!(
            "{name} {text}.{}",
            if others > 0 { format!(" So it is with {others} more.") } else { String::new() }
        ))
    };
    let slowed = first(&|robot| {
        let (lidar, safe_mps) = (robot.lidar?, robot.safe_speed().travel_mps);
        let cure = if lidar.sure_range_m() < lidar.range_m { "more `beams`" } else { "a longer `range_m`" };
        (safe_mps < robot.speed.travel_mps).then(|| {
            format!(
                "drives at {safe_mps:.1} m/s instead of {}, since its lidar is sure of a walker only within {:.1} m: give it {cure}",
                robot.speed.travel_mps,
                lidar.sure_range_m()
            )
        })
    });
    let half_blind = first(&|robot| {
        let lidar = robot.lidar.filter(|lidar| !lidar.sees_all_round())?;
        Some(format!("sees only {}°, so it reverses at {CREEP_MPS} m/s and can miss a walker behind it", lidar.fov_deg))
    });
    let has_surprises = !scene.unmapped.is_empty() || !scene.walkers.is_empty();
    let blind = first(&|robot| {
        (has_surprises && robot.lidar.is_none())
            .then(|| "has no lidar, and hits what no other robot has seen".to_owned())
    });
    [slowed, half_blind, blind].into_iter().flatten().collect()
}
