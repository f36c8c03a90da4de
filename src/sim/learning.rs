//! What an environment for learning needs of a run: cheap restarts, and steering that the guard does not correct.

use super::Simulation;
use super::components::{Motion, Tracker};
use super::resources::Roster;
use super::state::State;
use crate::fleet::Replaceable;
use crate::random::{Purpose, random_stream};
use crate::vehicle::Controller;

/// Makes `simulation` go on as a clone of `snapshot` would. Both must be runs of one scene.
///
/// It keeps the world and its schedules, which are most of what a clone costs.
pub fn restore(simulation: &mut Simulation, snapshot: &Simulation) {
    let (State { robots, chargers, resources }, world) = (State::copy_of(&snapshot.world), &mut simulation.world);
    for (number, robot) in robots.into_iter().enumerate() {
        let entity = world.resource::<Roster>().robots[number];
        world.entity_mut(entity).insert(robot);
    }
    for (number, charger) in chargers.into_iter().enumerate() {
        let entity = world.resource::<Roster>().chargers[number];
        world.entity_mut(entity).insert(charger);
    }
    resources.insert_into(world);
}

/// From now on, the robot slips as it would in a run with that seed.
pub fn reseed_slip(simulation: &mut Simulation, robot: usize, seed: u64) {
    if let Some(mut motion) = simulation.part_of::<Motion>(robot) {
        motion.rng = random_stream(seed, robot, Purpose::Slip);
    }
}

/// Has `controller` steer with no envelope, as a built-in tracker does. Its commands must be finite.
pub fn set_unguarded_controller(simulation: &mut Simulation, robot: usize, controller: Box<dyn Controller>) {
    if let Some(mut tracker) = simulation.part_of::<Tracker>(robot) {
        (tracker.controller, tracker.is_the_scenes) = (Replaceable::built_in(controller), false);
    }
}
