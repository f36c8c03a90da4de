//! Between the ECS and the fleet's logic: gathers one robot's components into a cockpit, and spreads news.

use bevy::ecs::prelude::*;
use bevy::ecs::query::QueryData;
use bevy::ecs::system::SystemParam;

use super::components::{Charge, Charger, Farm, Mind, Motion, Planner, Robot, Roster, Tracker};
use super::setup::{kit_for, spec_of};
use crate::fleet::{Bay, Cockpit, Navigator};
use crate::geometry::Point;
use crate::scene::Scene;

#[derive(QueryData)]
#[query_data(mutable)]
pub struct Crew {
    pub robot: &'static mut Robot,
    pub mind: &'static mut Mind,
    pub planner: &'static mut Planner,
    pub tracker: &'static mut Tracker,
    pub motion: &'static mut Motion,
    pub charge: &'static mut Charge,
}

#[derive(SystemParam)]
pub struct Bridge<'w, 's> {
    pub farm: ResMut<'w, Farm>,
    pub roster: Res<'w, Roster>,
    pub crew: Query<'w, 's, Crew>,
    chargers: Query<'w, 's, &'static mut Charger>,
}

const ON_THE_ROSTER: &str = "robots and chargers are never despawned";

impl<'s> Bridge<'_, 's> {
    pub fn robots(&self) -> std::ops::Range<usize> {
        0..self.roster.robots.len()
    }

    pub fn crew(&mut self, robot: usize) -> CrewItem<'_, 's> {
        self.crew.get_mut(self.roster.robots[robot]).expect(ON_THE_ROSTER)
    }

    pub fn bay(&mut self, charger: usize) -> &mut Bay {
        self.chargers.get_mut(self.roster.chargers[charger]).expect(ON_THE_ROSTER).into_inner()
    }

    pub fn pilot<T>(&mut self, robot: usize, act: impl FnOnce(&mut Cockpit) -> T) -> T {
        let mut bays = all_bays(&mut self.chargers);
        let mut crew = self.crew.get_mut(self.roster.robots[robot]).expect(ON_THE_ROSTER);
        let (now_s, farm) = (self.farm.time_s(), &mut *self.farm);
        act(&mut Cockpit {
            robot,
            now_s,
            seed: farm.seed,
            level_wh: crew.charge.level_wh,
            spec: &crew.robot.spec,
            pilot: &mut crew.mind,
            navigator: &mut crew.planner,
            follower: &mut crew.tracker,
            land: &farm.land,
            kit: &mut farm.kits[crew.robot.kit],
            traffic: &mut farm.traffic,
            shares: &mut farm.shares,
            bays: &mut bays,
            log: &mut farm.log,
        })
    }

    pub fn note(&mut self, robot: Option<usize>, place: Point, text: impl Into<String>) {
        let now_s = self.farm.time_s();
        self.farm.log.add(now_s, robot, place, text);
    }

    /// Stops the robot as soon as it can brake, and with it all who were to cross the place where it stops.
    pub fn halt(&mut self, robot: usize) {
        if self.pilot(robot, |cockpit| cockpit.halt()) {
            self.halt_all_crossing(robot);
        }
    }

    fn halt_all_crossing(&mut self, robot: usize) {
        let traffic = &self.farm.traffic;
        for other in traffic.robots_crossing(&traffic.rests()[robot], robot) {
            self.halt(other);
        }
    }

    /// Takes the place where the robot believes itself to be as its place of rest.
    pub fn anchor(&mut self, robot: usize) {
        let believed = self.crew(robot).motion.believed;
        self.pilot(robot, |cockpit| {
            cockpit.follower.abandon(believed);
            cockpit.traffic.settle(robot, cockpit.land.space(cockpit.spec.build).outline().at(&believed));
            cockpit.lose_place();
        });
        self.halt_all_crossing(robot);
    }

    /// Brings kits and planners up to date after the map has changed.
    pub fn resurvey(&mut self) {
        let (farm, bays) = (&mut *self.farm, all_bays(&mut self.chargers));
        farm.kits.iter_mut().for_each(|kit| kit.forget_map(&farm.land, &bays));
        self.choose_goals();
    }

    /// The same after a charger has failed or returned.
    pub fn choose_goals(&mut self) {
        let (farm, bays) = (&mut *self.farm, all_bays(&mut self.chargers));
        farm.kits.iter_mut().for_each(|kit| kit.choose_goals(&farm.land, &bays));
        for mut crew in &mut self.crew {
            crew.planner.planner.revise(&farm.kits[crew.robot.kit].problem(&farm.land));
        }
    }

    /// Has every robot think again, and deals out the rows afresh.
    pub fn replan(&mut self) {
        self.robots().for_each(|robot| self.pilot(robot, |cockpit| cockpit.reconsider()));
        self.deal();
    }

    pub fn deal(&mut self) {
        let (now_s, farm) = (self.farm.time_s(), &mut *self.farm);
        if let Some(kit) = farm.kits.first() {
            farm.shares.deal(&farm.land.crop, &kit.row_ends_home_m, now_s);
        }
    }

    /// Gives a robot at rest the limits of motion and the planner that the scene now has for it.
    pub fn refit_if_due(&mut self, robot: usize, scene: &Scene) {
        if !std::mem::take(&mut self.crew(robot).robot.awaits_refit) {
            return;
        }
        let others = self.crew.iter().filter(|crew| crew.robot.number != robot);
        let in_use: Vec<usize> = others.map(|crew| crew.robot.kit).collect();
        let (farm, bays) = (&mut *self.farm, all_bays(&mut self.chargers));
        let mut crew = self.crew.get_mut(self.roster.robots[robot]).expect(ON_THE_ROSTER);
        let (spec, settings) = (spec_of(scene, robot), scene.robots[robot].planner);
        if spec.build != crew.robot.spec.build || settings != crew.planner.settings {
            crew.robot.kit = kit_for(&mut farm.kits, &farm.land, &bays, scene, robot, &in_use);
            let searches = crew.planner.searches;
            crew.planner.0 = Navigator::new(settings, farm.seed, robot, &farm.kits[crew.robot.kit]);
            crew.planner.searches = searches;
        }
        crew.robot.spec = spec;
        // The collision test's idea of the fastest robot is out of date.
        farm.has_mishap = true;
    }
}

fn all_bays<'a>(chargers: &'a mut Query<&'static mut Charger>) -> Vec<&'a mut Bay> {
    chargers.iter_mut().map(|charger| &mut charger.into_inner().0).collect()
}
