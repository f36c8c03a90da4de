//! Whole runs of small scenes, each watched tick by tick for what must never happen.

mod carts;
mod charging;
mod coverage;
mod events;
mod gleaning;
mod hills;
mod lidars;
mod plans;
mod repeating;
mod routes;
mod supply;
mod tight_places;
mod traffic;
mod whole_fields;
mod wrecks;

use super::{Outcome, Simulation};
use crate::geometry::{Rect, ring_contains};
use crate::report::Summary;
use crate::scene::Scene;

const FIELD: &str = "field: (boundary: [(0, 0), (70, 0), (70, 34), (0, 34)], row_angle_deg: 0)";

fn scene(fields: &str) -> Scene {
    Scene::parse(&format!("Scene(version: 1, {fields})"), "test").unwrap()
}

fn start(fields: &str) -> Simulation {
    Simulation::new(&scene(fields), 1).unwrap()
}

/// Steps until `stop` holds or the run ends. No body may leave the ground or touch anything, and no battery run flat.
fn run_until(simulation: &mut Simulation, mut stop: impl FnMut(&Simulation) -> bool) {
    while simulation.outcome().is_none() && !stop(simulation) {
        simulation.step();
        let (scene, time_s) = (simulation.scene(), simulation.time_s());
        let bodies: Vec<Rect> = simulation.robots().map(|robot| robot.spec.model.body.at(&robot.pose)).collect();
        for (robot, body) in bodies.iter().enumerate() {
            let is_inside = body.corners().iter().all(|&corner| ring_contains(scene.ground_ring(), corner));
            assert!(
                is_inside && !scene.obstacles.iter().any(|obstacle| obstacle.touches(body)),
                "{robot} at {time_s} s"
            );
            assert!(!bodies[..robot].iter().any(|other| other.overlaps(body)), "{robot} hit another at {time_s} s");
            assert!(simulation.robot(robot).battery_wh > 0.0, "{robot} ran flat at {time_s} s");
        }
    }
}

fn finish(simulation: &mut Simulation) -> Summary {
    run_until(simulation, |_| false);
    let summary = simulation.summary();
    assert_eq!((summary.collisions, summary.stranded), (0, 0), "{summary}");
    summary
}

fn complete(simulation: &mut Simulation) -> Summary {
    let summary = finish(simulation);
    assert_eq!(summary.outcome, Some(Outcome::Complete), "{summary}");
    assert!(summary.coverage > 0.9995 && summary.trampled < 1e-4, "{summary}");
    summary
}
