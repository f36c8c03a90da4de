//! System parameters, each with no more access than its step needs.

use bevy::ecs::prelude::*;
use bevy::ecs::query::{QueryData, QueryItem};
use bevy::ecs::system::SystemParam;

use super::components::{Charge, Robot};
use super::resources::{Clock, Roster, Shared, Turn};
use crate::fleet::allocation::Assignment;
use crate::fleet::haulage::{CartState, Harvester};
use crate::fleet::service::ServiceState;
use crate::fleet::{
    Bays, Crew, Ego, Land, Load, Mission, Navigator, Orders, PlanningContext, RobotTurn, Status, Stopping, Traffic,
    Wayfinder,
};
use crate::geometry::Pose;
use crate::vehicle::Follower;

pub const ON_THE_ROSTER: &str = "a run steps only while its robots and chargers are whole";

/// Components of the robot whose turn it is.
#[derive(SystemParam)]
pub struct Own<'w, 's, D: QueryData + 'static> {
    turn: Res<'w, Turn>,
    query: Query<'w, 's, D>,
}

impl<'s, D: QueryData> Own<'_, 's, D> {
    pub fn get(&mut self) -> QueryItem<'_, 's, D> {
        self.query.get_mut(self.turn.entity).expect(ON_THE_ROSTER)
    }
}

/// Reads the robot, the ground and the others' claims.
#[derive(SystemParam)]
pub struct Perception<'w, 's> {
    turn: Res<'w, Turn>,
    clock: Res<'w, Clock>,
    land: Res<'w, Shared<Land>>,
    traffic: Res<'w, Shared<Traffic>>,
    robots: Query<'w, 's, (&'static Robot, &'static Charge, &'static Follower, &'static Load)>,
}

impl Perception<'_, '_> {
    pub fn ego(&self) -> Ego<'_> {
        let (robot, charge, follower, load) = self.robots.get(self.turn.entity).expect(ON_THE_ROSTER);
        let (now_s, land, traffic) = (self.clock.time_s(), &self.land, &self.traffic);
        Ego { robot: robot.number, now_s, level_wh: charge.level_wh, load, spec: &robot.spec, follower, land, traffic }
    }
}

/// Reads the harvesters, for a cart.
#[derive(SystemParam)]
pub struct Harvesters<'w, 's> {
    roster: Res<'w, Roster>,
    pub land: Res<'w, Shared<Land>>,
    robots: Query<'w, 's, (&'static Robot, &'static Status, &'static Follower, &'static Load)>,
}

impl Harvesters<'_, '_> {
    /// None if that robot has no use for a cart.
    pub fn get(&self, number: usize) -> Option<Harvester<'_>> {
        let (robot, status, follower, load) = self.robots.get(self.roster.robots[number]).expect(ON_THE_ROSTER);
        Harvester::new(number, status.duty(), &robot.spec, follower, (load, &self.land))
    }

    pub fn all(&self) -> impl Iterator<Item = Harvester<'_>> {
        (0..self.roster.robots.len()).filter_map(|number| self.get(number))
    }
}

/// The planning step: writes only what the robot's planner and the router keep.
#[derive(SystemParam)]
pub struct Planning<'w, 's> {
    perception: Perception<'w, 's>,
    bays: Res<'w, Shared<Bays>>,
    navigator: Own<'w, 's, &'static mut Navigator>,
    contexts: ResMut<'w, Shared<Vec<PlanningContext>>>,
}

impl Planning<'_, '_> {
    pub fn wayfinder(&mut self) -> Wayfinder<'_> {
        let navigator = self.navigator.get().into_inner();
        let context = &mut self.contexts[navigator.context];
        Wayfinder { ego: self.perception.ego(), bays: &self.bays, navigator, context }
    }
}

type Executed = (
    &'static Assignment,
    &'static mut Status,
    &'static mut Orders,
    &'static mut Mission,
    &'static mut CartState,
    &'static mut ServiceState,
    &'static mut Navigator,
);

/// Writes the robot's duty, its bookings and what it asks of the others, but no path or claim.
#[derive(SystemParam)]
pub struct Executing<'w, 's> {
    perception: Perception<'w, 's>,
    contexts: Res<'w, Shared<Vec<PlanningContext>>>,
    own: Own<'w, 's, Executed>,
    bays: ResMut<'w, Shared<Bays>>,
    crew: ResMut<'w, Shared<Crew>>,
}

impl Executing<'_, '_> {
    pub fn turn(&mut self) -> RobotTurn<'_> {
        let (assignment, status, orders, mission, cart, service, navigator) = self.own.get();
        RobotTurn {
            ego: self.perception.ego(),
            assignment,
            context: &self.contexts[navigator.context],
            status: status.into_inner(),
            orders: orders.into_inner(),
            mission: mission.into_inner(),
            cart: cart.into_inner(),
            service: service.into_inner(),
            navigator: navigator.into_inner(),
            bays: &mut self.bays,
            crew: &mut self.crew,
        }
    }
}

/// Ends any robot's leg early.
#[derive(SystemParam)]
pub struct Brakes<'w, 's> {
    roster: Res<'w, Roster>,
    pub land: Res<'w, Shared<Land>>,
    pub traffic: ResMut<'w, Shared<Traffic>>,
    robots: Query<'w, 's, (&'static Robot, &'static mut Follower, &'static mut Navigator, &'static mut Status)>,
}

impl Brakes<'_, '_> {
    pub fn of(&mut self, robot: usize) -> Stopping<'_> {
        let (own, follower, navigator, status) = self.robots.get_mut(self.roster.robots[robot]).expect(ON_THE_ROSTER);
        let (follower, navigator, status) = (follower.into_inner(), navigator.into_inner(), status.into_inner());
        Stopping {
            robot,
            model: own.spec.model,
            land: &self.land,
            traffic: &mut self.traffic,
            follower,
            navigator,
            status,
        }
    }

    /// Stops the robot as soon as it can brake, and with it all who were to cross the place where it stops.
    pub fn halt(&mut self, robot: usize) {
        if self.of(robot).halt() {
            self.halt_all_crossing(robot);
        }
    }

    /// Takes `pose` as the robot's place of rest, and stops all who were to cross it.
    pub fn anchor(&mut self, robot: usize, pose: Pose) {
        self.of(robot).anchor(pose);
        self.halt_all_crossing(robot);
    }

    fn halt_all_crossing(&mut self, robot: usize) {
        for other in self.traffic.robots_crossing(&self.traffic.rests()[robot], robot) {
            self.halt(other);
        }
    }
}
