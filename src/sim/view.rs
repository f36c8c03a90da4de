//! Read-only looks at a running world, for the window and the reports.

use bevy::ecs::prelude::*;

use super::components::{
    Charge, Charger, Farm, Ledger, Mind, Motion, Planner, Robot, Roster, Tracker, Usage, Yield, seconds,
};
use super::{Activity, Simulation};
use crate::field::{Crop, Tally};
use crate::fleet::{Bay, Duty, Home, Kit, LogEntry, Mud, Searches, Spec};
use crate::geometry::{Map, Path, Point, Pose, Rect};
use crate::planning::Sketch;
use crate::vehicle::Twist;

#[derive(Clone, Copy)]
pub struct RobotView<'a> {
    pub number: usize,
    pub spec: &'a Spec,
    pub pose: Pose,
    /// The true pose a tick earlier.
    pub previous: Pose,
    pub believed: Pose,
    pub desired: Pose,
    pub twist: Twist,
    pub cutting: bool,
    pub battery_wh: f64,
    pub capacity_wh: f64,
    pub activity: Activity,
    pub duty: Duty,
    pub charges: u32,
    pub ledger: &'a Ledger,
    mind: &'a Mind,
    planner: &'a Planner,
    tracker: &'a Tracker,
    kit: &'a Kit,
    farm: &'a Farm,
}

impl<'a> RobotView<'a> {
    /// Why it does what it does, in a sentence.
    pub fn why(&self) -> &'a str {
        &self.mind.why
    }

    /// What is left of the leg that it drives.
    pub fn leg(&self) -> Path {
        self.tracker.path_ahead()
    }

    /// Its way home from where it last planned, with the cost.
    pub fn home(&self) -> Option<&'a Home> {
        let from_rest = self.planner.from_rest.as_ref().filter(|_| self.tracker.leg().is_none());
        from_rest.or(self.planner.from_here.as_ref())
    }

    /// Whether it is parked where it cannot get into any bay.
    pub fn is_cut_off(&self) -> bool {
        self.duty == Duty::Parked && self.planner.is_cut_off(self.kit, self.battery_wh)
    }

    /// Whether obstacles or wrecks keep it out of every bay.
    pub fn is_shut_out(&self) -> bool {
        self.kit.is_shut_out
    }

    /// The planned path of its route or its trip to a pose.
    pub fn errand(&self) -> Option<&'a Path> {
        self.mind.errand_path()
    }

    /// The robot that it next has to let pass.
    pub fn waits_for(&self) -> Option<usize> {
        self.farm.traffic.waits_for(self.number)
    }

    pub fn claimed(&self) -> impl Iterator<Item = Rect> + 'a {
        self.farm.traffic.claimed(self.number)
    }

    pub fn searches(&self) -> Searches {
        self.planner.searches
    }

    /// Its planner's tree, forest and costs. This copies them all, so it is not for every frame.
    pub fn sketch(&self) -> Sketch {
        self.planner.planner.sketch()
    }

    pub fn time_s(&self, activity: Activity) -> f64 {
        seconds(self.ledger.ticks[activity as usize])
    }
}

#[derive(Clone, Copy)]
pub struct ChargerView<'a> {
    pub bay: &'a Bay,
    pub busy_s: f64,
    /// Summed over the robots that waited.
    pub queued_s: f64,
    pub given_wh: f64,
}

fn part<C: Component>(entity: EntityRef<'_>) -> &C {
    entity.get().expect("robots and chargers keep the components that they were spawned with")
}

impl Simulation {
    pub(crate) fn robot(&self, number: usize) -> RobotView<'_> {
        let entity = self.world.entity(self.world.resource::<Roster>().robots[number]);
        let (robot, motion, mind): (&Robot, &Motion, &Mind) = (part(entity), part(entity), part(entity));
        let (tracker, ledger): (&Tracker, &Ledger) = (part(entity), part(entity));
        RobotView {
            number,
            spec: &robot.spec,
            pose: motion.pose,
            previous: motion.previous,
            believed: motion.believed,
            desired: tracker.desired,
            twist: motion.twist,
            cutting: motion.cutting,
            battery_wh: part::<Charge>(entity).level_wh,
            capacity_wh: robot.spec.battery.capacity_wh,
            activity: ledger.activity,
            duty: mind.duty,
            charges: mind.charges,
            ledger,
            mind,
            planner: part(entity),
            tracker,
            kit: &self.farm().kits[robot.kit],
            farm: self.farm(),
        }
    }

    pub(crate) fn robots(&self) -> impl ExactSizeIterator<Item = RobotView<'_>> {
        (0..self.world.resource::<Roster>().robots.len()).map(|number| self.robot(number))
    }

    pub(crate) fn chargers(&self) -> impl ExactSizeIterator<Item = ChargerView<'_>> {
        self.world.resource::<Roster>().chargers.iter().map(|&entity| {
            let (charger, usage): (&Charger, &Usage) =
                (part(self.world.entity(entity)), part(self.world.entity(entity)));
            ChargerView {
                bay: charger,
                busy_s: seconds(usage.busy_ticks),
                queued_s: seconds(usage.queued_ticks),
                given_wh: usage.given_wh,
            }
        })
    }

    pub(crate) fn crop(&self) -> &Crop {
        &self.farm().land.crop
    }

    /// The outline of the crop as sown: outer rings and holes alike.
    pub(crate) fn crop_rings(&self) -> &[Vec<Point>] {
        &self.world.resource::<Yield>().area.rings
    }

    pub(crate) fn tally(&self) -> &Tally {
        &self.world.resource::<Yield>().tally
    }

    /// The share of the crop that is harvested so far.
    pub fn coverage(&self) -> f64 {
        self.tally().coverage()
    }

    pub(crate) fn trampled_spots(&self) -> &[Point] {
        &self.world.resource::<Yield>().trampled_spots
    }

    /// The ground and the obstacles, wrecks among them.
    pub(crate) fn map(&self) -> &Map {
        &self.farm().land.map
    }

    pub(crate) fn mud(&self) -> &[Mud] {
        &self.farm().land.mud
    }

    pub(crate) fn log(&self) -> &[LogEntry] {
        &self.farm().log.entries
    }

    /// When the last cut was made, or a route last driven on.
    pub(crate) fn worked_until_s(&self) -> f64 {
        seconds(self.farm().worked_until_tick)
    }
}
