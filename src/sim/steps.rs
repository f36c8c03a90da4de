//! The names of the schedules, and running one for a robot out of its turn.

use bevy::ecs::prelude::*;
use bevy::ecs::schedule::ScheduleLabel;

use super::access::{Executing, ON_THE_ROSTER};
use super::decision::Decision;
use super::resources::{Roster, Shared, Turn};
use crate::fleet::executive::Event;
use crate::fleet::{Crew, Duty, Status};

#[derive(ScheduleLabel, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Steps {
    /// For one robot that is at rest or rolls out of a row: what it wants to do next.
    Choose,
    /// One leg for that, from proposal to departure. Repeated until the robot sets off or has nothing more to try.
    Attempt,
    /// For one moving robot, every `planner.replan_m`.
    Review,
    /// For each robot, after an event or a command.
    Reconsider,
    /// After each of a robot's turns.
    Report,
}

pub fn duty_of(world: &World, robot: usize) -> Duty {
    world.get::<Status>(world.resource::<Roster>().robots[robot]).expect(ON_THE_ROSTER).duty()
}

/// Takes the robot out of the job: as a wreck, for a tow, or for a person to drive.
pub fn stand_down(world: &mut World, robot: usize, duty: Duty, why: &'static str) {
    fn leave_duty(In((duty, why)): In<(Duty, &'static str)>, mut executing: Executing) {
        let mut turn = executing.turn();
        turn.mission.note_progress(&turn.ego, turn.status.duty());
        turn.handle(Event::TakenOver { duty, why });
    }
    begin_turn(world, robot);
    once(world, leave_duty, (duty, why));
    world.run_schedule(Steps::Report);
}

pub fn begin_turn(world: &mut World, robot: usize) {
    let entity = world.resource::<Roster>().robots[robot];
    *world.resource_mut::<Turn>() = Turn { robot, entity };
    *world.resource_mut::<Decision>() = Decision::default();
}

/// Has one robot think again, after the world or its own parameters have changed.
pub fn reconsider(world: &mut World, robot: usize) {
    begin_turn(world, robot);
    let duty = duty_of(world, robot);
    if duty.is_automatic() || duty == Duty::Parked {
        world.run_schedule(Steps::Reconsider);
    }
    world.run_schedule(Steps::Report);
}

/// Has every robot think again, and the allocator start afresh.
pub fn reconsider_all(world: &mut World) {
    (0..world.resource::<Roster>().robots.len()).for_each(|robot| reconsider(world, robot));
    world.resource_mut::<Shared<Crew>>().has_changed = true;
}

/// Runs a system that is needed too seldom to stand in a schedule.
pub fn once<I: SystemInput + 'static, O: 'static, M>(
    world: &mut World,
    system: impl IntoSystem<I, O, M> + 'static,
    input: I::Inner<'_>,
) -> O {
    let Ok(output) = world.run_system_cached_with(system, input) else {
        unreachable!("a run keeps the resources that it was set up with")
    };
    output
}
