//! What the robots tell each other about themselves.

use super::cost::CostModel;
use super::guard::floor_wh;
use super::haulage::Cart;
use super::tuning::{LEAST_GAIN_SHARE, LONG_ROW_SHARE, USUAL_FILL_SHARE, WANTED_CLEARANCE_WIDTHS};
use super::{Bays, Duty, Ego, Navigator, Spec, Task};
use crate::field::{Crop, Foreseen, Pass};
use crate::geometry::{Path, Point, Pose};
use crate::planning::VehicleModel;

/// Enough of a robot to guess how long some rows would take it.
#[derive(Clone, Copy, Debug)]
pub struct Rates {
    pub costs: CostModel,
    pub turn_m: f64,
    pub width_m: f64,
    pub cutter_m: f64,
    pub charging_w: f64,
    /// The charge above the floor with which it leaves a charger.
    pub fill_wh: f64,
}

impl Rates {
    pub fn new(spec: &Spec, power_w: f64, floor_wh: f64) -> Self {
        let capacity_wh = spec.battery.capacity_wh;
        Self {
            costs: spec.costs(),
            turn_m: spec.model.turn_m(),
            width_m: spec.model.footprint.hull.width_m,
            cutter_m: spec.model.cutter.map_or(0.0, |cutter| cutter.width_m),
            charging_w: (power_w - spec.battery.idle_w).max(1e-3),
            fill_wh: (USUAL_FILL_SHARE * capacity_wh - floor_wh).max(LEAST_GAIN_SHARE * capacity_wh),
        }
    }

    /// Whether the machine fits the pass, and its cutter is wide enough.
    pub fn suit(&self, pass: &Pass) -> bool {
        self.width_m < pass.too_wide_m && self.cutter_m >= pass.cutter_m
    }

    /// Whether a row of this length cannot be cut on one charge.
    pub fn must_leave_a_row_of(&self, length_m: f64) -> bool {
        self.costs.row(length_m, 0.0).energy_wh > LONG_ROW_SHARE * self.fill_wh
    }
}

#[derive(Clone, Debug, Default)]
pub struct Member {
    pub name: String,
    /// None for a robot that takes no rows: a wreck, or one with another task.
    pub rates: Option<Rates>,
    /// When and where its leg ends, how far from a charger that is, and its charge there above the floor.
    pub ready_s: f64,
    pub at: Point,
    pub home_m: f64,
    pub spare_wh: f64,
    /// The row that its leg cuts.
    pub row: Option<usize>,
    /// That row as it will be then, for a cart that drives behind it. None in a fleet without carts.
    pub foreseen: Option<Foreseen>,
    /// How much of the crop had been cut when it last found nothing to do.
    pub idle_at_cut_m: Option<f64>,
    /// What it draws while it waits.
    pub idle_w: f64,
    /// Set while it is out of the job altogether.
    pub is_out: bool,
    /// Set while it has a load to deliver.
    pub is_laden: bool,
    /// For each row, how much of the crop had been cut when it found that it could not cut that row. Empty if never.
    pub refused_at_cut_m: Vec<f64>,
    /// Rows that resting robots kept it from, which it leaves until last.
    pub postponed: Vec<usize>,
    /// A path that it needs and that resting robots are in the way of, and the machine that is to drive it.
    pub wanted: Option<(Path, VehicleModel)>,
    /// Set while it stops, or is going to stop, in the middle of a lap where no cart can draw up.
    pub needs_pocket: bool,
    /// The harvester of a cart's last order.
    pub follows: Option<usize>,
    /// Set until a plan counts on it for a load.
    pub is_in_reserve: bool,
    /// Set for a cart that is in the job.
    pub cart: Option<Cart>,
}

impl Member {
    pub fn refuse(&mut self, row: usize, crop: &Crop) {
        self.refused_at_cut_m.resize(crop.passes().len(), f64::NEG_INFINITY);
        self.refused_at_cut_m[row] = crop.cut_m();
    }

    pub fn postpone(&mut self, row: usize) {
        self.postponed.retain(|&other| other != row);
        self.postponed.push(row);
    }
}

#[derive(Clone, Debug)]
pub struct Crew {
    pub members: Vec<Member>,
    /// Set when the fleet or the ground has changed so much that the allocator should start afresh.
    pub has_changed: bool,
    /// When the plan is next made, if nothing changes before.
    pub replans_s: f64,
}

impl Crew {
    pub fn new(robots: usize) -> Self {
        Self {
            members: vec![Member { is_in_reserve: true, ..Member::default() }; robots],
            has_changed: true,
            replans_s: 0.0,
        }
    }

    /// Tells the others when the robot will next be free, where, and with what charge.
    pub fn publish(&mut self, ego: &Ego, duty: Duty, has_withdrawn: bool, navigator: &Navigator, bays: &Bays) {
        let (rest, floor_wh) = (ego.follower.rest().at, floor_wh(ego.spec, 0.0));
        let working = || bays.chargers().iter().filter(|bay| bay.is_working);
        let straight_m = || working().map(|bay| bay.at.distance_m(rest)).reduce(f64::min).unwrap_or(0.0);
        let rates = || {
            Rates::new(ego.spec, working().map(|bay| bays.power.usual_w(bay.power_w())).fold(0.0, f64::max), floor_wh)
        };
        let other_laps: Vec<usize> = self
            .others(ego.robot)
            .filter_map(|member| Some(member.foreseen?.row))
            .filter(|&row| ego.land.crop.passes()[row].opens)
            .collect();
        let member = &mut self.members[ego.robot];
        member.name.clone_from(&ego.spec.name);
        member.is_out = !duty.is_automatic();
        member.idle_w = if member.is_out { 0.0 } else { ego.spec.battery.idle_w };
        member.is_laden = !member.is_out && ego.tank().is_some_and(|tank| tank.load.kg > 0.0);
        member.rates = (ego.spec.task == Task::Harvest && !member.is_out && !has_withdrawn).then(rates);
        member.home_m = navigator.home_m().unwrap_or_else(straight_m);
        member.row = if let Duty::Harvesting { row, .. } = duty { Some(row) } else { None };
        member.ready_s = ego.traffic.leg_ends_s(ego.robot).max(ego.now_s);
        (member.at, member.spare_wh) = (rest, ego.level_wh - ego.leg_left_wh() - floor_wh);
        let foreseen = ego.foreseen(duty).filter(|_| ego.spec.cart.is_some());
        let is_in_mid_lap = foreseen.is_some_and(|lap| !lap.left.is_empty() && ego.land.crop.passes()[lap.row].opens);
        let is_led = |lap: Foreseen| other_laps.iter().any(|&other| other < lap.row);
        member.needs_pocket =
            is_in_mid_lap && !foreseen.is_some_and(is_led) && !ego.has_room_for_cart(&ego.follower.rest());
        member.foreseen = foreseen;
        member.cart = (!member.is_out && !has_withdrawn)
            .then(|| Cart::of(ego, duty, bays, member.home_m, member.follows))
            .flatten();
    }

    /// What all robots draw while they wait.
    pub fn idle_w(&self) -> f64 {
        self.members.iter().map(|member| member.idle_w).sum()
    }

    pub fn carts(&self) -> impl Iterator<Item = &Cart> {
        self.members.iter().filter_map(|member| member.cart.as_ref())
    }

    pub fn others(&self, robot: usize) -> impl Iterator<Item = &Member> {
        self.members.iter().enumerate().filter(move |&(other, _)| other != robot).map(|(_, member)| member)
    }

    /// Whether no robot has anything left that it can do.
    pub fn is_winding_up(&self, crop: &Crop) -> bool {
        let is_all_cut = crop.passes().iter().all(|row| row.left.is_empty());
        self.members.iter().all(|member| {
            member.is_out || member.idle_at_cut_m.is_some_and(|cut_m| is_all_cut || cut_m == crop.cut_m())
        })
    }

    /// Whether the robot, at `pose`, would stand on ground that another has asked for.
    pub fn is_wanted(&self, ego: &Ego, pose: &Pose) -> bool {
        let body = [ego.space().outline().at(pose).grown(WANTED_CLEARANCE_WIDTHS * ego.spec.model.body.width_m)];
        let mut wanted =
            self.others(ego.robot).filter(|member| !member.is_out).filter_map(|member| member.wanted.as_ref());
        wanted.any(|(path, model)| ego.land.space(*model).among(&body).first_blocked_m(path).is_some())
    }
}
