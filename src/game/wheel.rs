//! Driving by hand. Keys are too coarse to hold a row or to stop within 0.3 m of a charger, so guidance does both,
//! as on a real harvester. It has only the throttle, the steering and the cutter that the player has.

use super::plan::Order;
use crate::field::Crop;
use crate::fleet::Duty;
use crate::geometry::{Point, Pose};
use crate::sim::{RobotView, Simulation};

/// Guidance takes a row that the robot points along within this angle.
const CAPTURE_RAD: f64 = 0.9;
/// How far ahead it looks for a row or a bay, in body lengths.
const REACH_LENGTHS: f64 = 3.0;
/// It holds the line for this far past a row's end, so that a full turn ends short of the next row.
const RUN_OUT_LENGTHS: f64 = 0.5;
/// The share of full lock for each radian that the heading is off.
const STEER_GAIN: f64 = 10.0;
/// The share of the top speed in turns and in reverse.
const CAREFUL: f64 = 0.6;
const DOCKED_M: f64 = 0.12;
/// A harvester with more charge than this drives over a bay without stopping.
const DOCKS_BELOW: f64 = 0.85;
/// A driver is told to charge to this many times the need, so that a wide turn does not call for another stop.
const SPARE: f64 = 1.3;

/// The keys that the player holds, and what guidance has made of them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wheel {
    throttle: f64,
    steer: f64,
    unguided: bool,
    lane: Option<Lane>,
    /// Set on arriving in a bay, until the keys change.
    is_docked: bool,
}

/// A row, and the direction (±1) in which it is being cut.
#[derive(Clone, Copy, Debug)]
struct Lane {
    row: usize,
    direction: f64,
    /// Where its standing crop ends.
    end_m: f64,
}

impl Lane {
    /// The pose as seen from the lane: x is the distance past its end, y the distance to its left. Then the heading.
    fn locate(self, crop: &Crop, pose: &Pose) -> (Point, f64) {
        let end = crop.passes()[self.row].course.pose_at(self.end_m, self.direction);
        (end.to_local(pose.at), end.turn_to_rad(pose))
    }
}

impl Wheel {
    pub fn hold(&mut self, throttle: f64, steer: f64, unguided: bool) {
        self.is_docked &= throttle == self.throttle && steer == 0.0;
        (self.throttle, self.steer, self.unguided) = (throttle, steer, unguided);
    }

    /// What the robot is to do in the next tick.
    pub fn duty(&mut self, simulation: &Simulation, robot: usize) -> Duty {
        let (view, crop) = (simulation.robot(robot), simulation.crop());
        let length_m = view.spec.model.body.length_m();
        let is_guided = !self.unguided && self.throttle >= 0.0;
        let is_ahead = |lane: &Lane| lane.locate(crop, &view.pose).0.x < RUN_OUT_LENGTHS * length_m;
        self.lane = self.lane.filter(is_ahead).or_else(|| lane_ahead(crop, &view, self.steer)).filter(|_| is_guided);
        let (throttle, steer) = match (self.lane, bay_ahead(simulation, &view)) {
            _ if self.is_docked => (0.0, 0.0),
            (Some(lane), _) => self.follow(lane, crop, &view),
            (None, Some(bay)) if is_guided && self.throttle > 0.0 && self.steer == 0.0 => self.dock(bay, &view),
            _ if self.steer != 0.0 || self.throttle < 0.0 => (CAREFUL * self.throttle, self.steer),
            _ => (self.throttle, 0.0),
        };
        // The cutter needs a moment: it comes on only once the robot has slowed to its harvesting speed.
        let looks = [0.0, 0.5, 1.0].map(|lengths| view.pose.ahead(lengths * length_m).at);
        let is_lined_up = Point::from_angle(crop.row_angle_deg().to_radians()).cross(view.pose.facing()).abs() < 0.5;
        let is_at_crop = looks.iter().any(|&place| crop.stands_near(place, crop.row_width_m() / 4.0, None));
        let is_in_lane = self.lane.is_some_and(|lane| {
            let past_m = lane.locate(crop, &view.pose).0.x;
            (-crop.passes()[lane.row].left.length_m() - length_m..0.0).contains(&past_m)
        });
        let is_forward = throttle > 0.0 || view.twist.speed_mps > 0.0;
        Duty::Manual { throttle, steer, cutter: is_forward && is_lined_up && (is_at_crop || is_in_lane) }
    }

    /// Aims for the heading from which a turn at nearly full lock ends on the line.
    fn follow(&self, lane: Lane, crop: &Crop, view: &RobotView) -> (f64, f64) {
        let (place, heading_rad) = lane.locate(crop, &view.pose);
        let radius_m = 1.05 * view.spec.limits.turn_radius_m.max(0.6 * view.spec.model.body.length_m());
        let off = (place.y.abs() / radius_m).min(0.6);
        let wanted_rad = -place.y.signum() * (1.0 - off).acos().min(3.0 * off);
        let care = if heading_rad.abs() > 0.2 { CAREFUL } else { 1.0 };
        let steer = if self.throttle > 0.0 { STEER_GAIN * (wanted_rad - heading_rad) } else { 0.0 };
        (care * self.throttle, in_steps(steer))
    }

    /// `bay` is as the robot sees it.
    fn dock(&mut self, bay: Point, view: &RobotView) -> (f64, f64) {
        let speed = &view.spec.limits.speed;
        self.is_docked = bay.x < DOCKED_M;
        let braking_mps = (speed.accel_mps2 * bay.x.max(0.0)).sqrt();
        let steer = if bay.x > 3.0 * DOCKED_M { STEER_GAIN * bay.angle_rad() } else { 0.0 };
        (in_steps(braking_mps / speed.travel_mps).min(self.throttle), in_steps(steer))
    }
}

/// Coarse steps keep a run's list of steering events short.
fn in_steps(share: f64) -> f64 {
    (share.clamp(-1.0, 1.0) * 50.0).round() / 50.0
}

/// The standing row that the robot is about to drive into, unless it is being steered away from it.
fn lane_ahead(crop: &Crop, view: &RobotView, steer: f64) -> Option<Lane> {
    let (pose, reach_m) = (view.pose, REACH_LENGTHS * view.spec.model.body.length_m());
    let direction = Point::from_angle(crop.row_angle_deg().to_radians()).dot(pose.facing()).signum();
    let standing = crop.passes().iter().enumerate().filter(|(_, row)| !row.left.is_empty());
    let near = standing.filter_map(|(number, row)| {
        let lane =
            Lane { row: number, direction, end_m: if direction > 0.0 { row.left.high_m } else { row.left.low_m } };
        let (place, heading_rad) = lane.locate(crop, &pose);
        // Where it would be across the rows, had it straightened up at full lock.
        let off_m = (place.y + heading_rad.signum() * view.spec.limits.turn_radius_m * (1.0 - heading_rad.cos())).abs();
        let is_near = (-row.left.length_m() - reach_m..0.0).contains(&place.x) && off_m < 0.6 * crop.row_width_m();
        let is_meant = heading_rad.abs() < CAPTURE_RAD && steer * heading_rad <= 0.05;
        (is_near && is_meant).then_some((lane, off_m))
    });
    near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(lane, _)| lane)
}

/// A working charger that lies ahead and outside the turning circle, as the robot sees it.
fn bay_ahead(simulation: &Simulation, view: &RobotView) -> Option<Point> {
    let reach_m = REACH_LENGTHS * view.spec.model.body.length_m();
    let is_moving = view.twist.speed_mps > 0.0;
    let can_reach = |bay: &Point| {
        let is_outside_the_turn = 2.0 * view.spec.limits.turn_radius_m * (bay.y.abs() - 0.2) <= bay.length_squared();
        let is_ahead = (if is_moving { 0.0 } else { 0.4 }..reach_m).contains(&bay.x) && bay.y.abs() < bay.x + 0.2;
        is_ahead && is_outside_the_turn
    };
    let working = simulation.bays().filter(|charger| charger.bay.is_working);
    let bay = working.map(|charger| view.pose.to_local(charger.bay.at)).find(can_reach);
    bay.filter(|_| view.battery_wh < DOCKS_BELOW * view.capacity_wh)
}

/// What a driver had best do next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cue {
    Forward,
    Left,
    Right,
    BackUp,
    GoCharge,
    Charging,
}

impl Cue {
    /// The keys that obey it.
    pub(super) fn order(self, robot: usize) -> Order {
        let (throttle, steer) = match self {
            Self::Forward | Self::GoCharge => (1.0, 0.0),
            Self::Left => (1.0, 1.0),
            Self::Right => (1.0, -1.0),
            Self::BackUp => (-1.0, 0.0),
            Self::Charging => (0.0, 0.0),
        };
        Order::Drive { robot, throttle, steer, unguided: false }
    }
}

/// About the energy that the robot would need to cut all that stands.
pub fn needed_wh(simulation: &Simulation, view: &RobotView) -> f64 {
    let standing = simulation.crop().passes().iter().filter(|row| !row.left.is_empty());
    let turn_wh = 1.5 * view.spec.costs().turn_m * view.spec.costs().travel_wh_per_m;
    standing.fold(0.0, |sum_wh, row| sum_wh + row.left.length_m() * view.spec.costs().cut_wh_per_m + turn_wh)
}

pub fn cue(simulation: &Simulation, robot: usize) -> Cue {
    let (view, crop) = (simulation.robot(robot), simulation.crop());
    let (pose, body) = (view.pose, view.spec.model.body);
    let needed_wh = needed_wh(simulation, &view);
    let is_short = view.battery_wh < needed_wh;
    let is_still = view.twist.speed_mps == 0.0;
    let is_in_a_bay = is_still && simulation.bays().any(|charger| charger.bay.is_working && charger.bay.docks(&pose));
    if is_in_a_bay && view.battery_wh < (SPARE * needed_wh).min(0.95 * view.capacity_wh) {
        return Cue::Charging;
    }
    if is_still && !simulation.map().fits(&body, &pose.ahead(0.6 * body.length_m())) {
        return Cue::BackUp;
    }
    if is_short && view.home().is_some_and(|home| view.battery_wh < home.cost_wh + 0.25 * view.capacity_wh) {
        return Cue::GoCharge;
    }
    let lane = lane_ahead(crop, &view, 0.0);
    if lane.is_some_and(|lane| crop.passes()[lane.row].left.length_m() > 0.8 * crop.passes()[lane.row].whole.length_m())
    {
        return Cue::Forward;
    }
    // From the end of this row, or from here, to the nearest end of another.
    let from = lane.map_or(pose, |lane| crop.passes()[lane.row].course.pose_at(lane.end_m, lane.direction));
    let others = crop.passes().iter().enumerate();
    let others = others.filter(|(number, row)| !row.left.is_empty() && lane.is_none_or(|lane| lane.row != *number));
    let ends = others.flat_map(|(_, row)| row.ends_of(row.left));
    match ends.map(|end| from.to_local(end)).min_by(|a, b| a.length().total_cmp(&b.length())) {
        Some(next) if next.y.abs() < 0.3 * next.x => Cue::Forward,
        Some(next) if next.y > 0.0 => Cue::Left,
        Some(_) => Cue::Right,
        None => Cue::Forward,
    }
}
