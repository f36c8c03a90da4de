//! Checks that each event names things that exist, and that each timed change can be made when its time comes.

use super::land;
use crate::scene::{Action, Problem, Scene};

pub fn check(scene: &Scene) -> Vec<Problem> {
    let mut order: Vec<usize> = (0..scene.events.len()).collect();
    order.sort_by(|&a, &b| scene.events[a].at_s.total_cmp(&scene.events[b].at_s));
    let mut rehearsal = None;
    let mut problems = Vec::new();
    for index in order {
        let here = format!("events.{index}.action");
        let (robot, charger) = match &scene.events[index].action {
            Action::ChargerFails { charger } | Action::ChargerReturns { charger } => (None, Some(*charger)),
            Action::BreakDown { robot } | Action::Tow { robot } => (Some(*robot), None),
            Action::Steer { robot, .. } | Action::Release { robot } => (Some(*robot), None),
            Action::Recall { robot, charger } => (Some(*robot), *charger),
            Action::Mud { .. } => continue,
            Action::AddObstacle { obstacle } => {
                problems.extend(land::obstacle(&format!("{here}.obstacle"), obstacle, land::surroundings(scene)));
                continue;
            }
            Action::Set { path, value } => {
                if let Err(error) = rehearsal.get_or_insert_with(|| scene.clone()).set_live(path, value) {
                    let cause = &error.problems()[0];
                    problems.push(Problem::new(here, format!("{}: {}", cause.path, cause.message)));
                }
                continue;
            }
        };
        problems.extend(missing(&here, "robot", robot, scene.robots.len()));
        problems.extend(missing(&here, "charger", charger, scene.chargers.len()));
    }
    problems
}

fn missing(action: &str, kind: &str, index: Option<usize>, count: usize) -> Option<Problem> {
    let index = index.filter(|&index| index >= count)?;
    let message = format!("there is no {kind} {index}: the scene has {count}, counted from 0");
    Some(Problem::new(format!("{action}.{kind}"), message))
}
