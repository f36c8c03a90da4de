//! The systems by which a robot thinks again: on the move, and after an event or a command.

use bevy::ecs::prelude::*;

use super::access::{Brakes, Executing, Own, Perception, Planning};
use super::decision::Decision;
use super::resources::{Shared, Turn};
use crate::fleet::executive::Event;
use crate::fleet::guard::is_too_low;
use crate::fleet::{Bays, Navigator, Status};

pub fn replan_way_home(mut planning: Planning, mut status: Own<&Status>) {
    planning.wayfinder().find_way_from_here(status.get().duty());
}

pub fn review_service(mut decision: ResMut<Decision>, mut executing: Executing) {
    decision.must_break_off = executing.turn().must_break_off();
}

pub fn break_off(decision: Res<Decision>, turn: Res<Turn>, mut brakes: Brakes) {
    if decision.must_break_off {
        brakes.of(turn.robot).break_off();
    }
}

/// What was out of reach may no longer be, so the robot tries everything again.
pub fn forget_setbacks(mut executing: Executing) {
    let mut turn = executing.turn();
    turn.handle(Event::WorldChanged);
    let member = &mut turn.crew.members[turn.ego.robot];
    (member.refused_at_cut_m, member.postponed, member.idle_at_cut_m) = Default::default();
}

/// Looks for the way home anew, and keeps the old one if that still holds and costs less.
pub fn check_way_home(mut planning: Planning, mut status: Own<&Status>) {
    let mut finder = planning.wayfinder();
    finder.navigator.void_way_from_rest();
    finder.find_way_from_rest(status.get().duty());
}

pub fn check_duty(
    mut decision: ResMut<Decision>,
    perception: Perception,
    mut own: Own<(&Status, &Navigator)>,
    bays: Res<Shared<Bays>>,
) {
    let (ego, (status, navigator)) = (perception.ego(), own.get());
    let home_wh = navigator.from_here.as_ref().map_or(f64::INFINITY, |home| home.cost_wh);
    let is_bound_for_a_dead_bay = status.duty().bay().is_some_and(|bay| !bays[bay].is_working);
    decision.must_break_off = is_bound_for_a_dead_bay || is_too_low(ego.spec, ego.level_wh, home_wh);
}
