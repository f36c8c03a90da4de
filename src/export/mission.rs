//! Routes as MAVLink missions for ArduPilot's rovers, in parts that each fit an autopilot and stand on their own.
//!
//! A command that is no waypoint acts once the waypoint before it is reached.

use super::route::{Manner, Route, Stage};
use crate::geometry::Point;
use crate::scene::{Origin, rings};
use crate::vehicle::Speed;

/// Enough for a mission's opening and close, and a few steps between them.
pub const LEAST_ITEMS: u16 = 20;
/// The home position, which an autopilot stores as item 0, and the most that closing a mission adds.
const RESERVED_ITEMS: usize = 4;
/// A rover comes to a full stop only at a waypoint with a hold time.
const PAUSE_S: u16 = 1;
/// ArduPilot reads a longer hold time as none.
const MOST_HOLD_S: u16 = i16::MAX as u16;
/// ArduPilot takes this long to build up its braking, with the jerk that the parameters give it.
pub const JERK_RAMP_S: f64 = 1.0;
/// It may also put off a change of speed for this long.
const SPEED_UPDATE_S: f64 = 0.5;
/// Braking splits no leg into a piece shorter than this share of the braking distance.
const LEAST_PIECE_SHARE: f64 = 0.2;
/// About a millimetre.
const STEPS_PER_DEG: f64 = 1e8;

pub const NAV_WAYPOINT: u16 = 16;
const DO_CHANGE_SPEED: u16 = 178;
const DO_SET_RELAY: u16 = 181;
const DO_SET_REVERSE: u16 = 194;
const FRAME_MISSION: u8 = 2;
const FRAME_GLOBAL_RELATIVE_ALT: u8 = 3;
const GROUND_SPEED: f64 = 1.0;
const SAME_THROTTLE: f64 = -1.0;

#[derive(Clone, Copy)]
pub struct MissionSettings {
    pub origin: Origin,
    /// With the home position, and at least [`LEAST_ITEMS`].
    pub most_items: usize,
    /// The relay that switches the cutter.
    pub relay: u8,
    pub speed: Speed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The route is at its end.
    Finished,
    /// The robot was towed away from there.
    Towed,
    RowEnd,
    /// No row end was within reach.
    MidWay,
}

pub struct Mission {
    /// The latitude and longitude at which it begins.
    pub home_deg: [f64; 2],
    pub items: Vec<Item>,
    /// From its start through every waypoint, in the scene's metres.
    pub line: Vec<Point>,
    pub ending: Ending,
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub command: u16,
    pub frame: u8,
    /// The command's four, then latitude, longitude and altitude.
    pub params: [f64; 7],
}

/// To a waypoint, and the time to stand there.
#[derive(Clone, Copy)]
struct Step {
    manner: Manner,
    to: Point,
    hold_s: u16,
}

pub fn missions(routes: &[Route], settings: MissionSettings) -> Vec<Mission> {
    let idle = Manner { cutting: false, reversing: false, speed_mps: settings.speed.travel_mps };
    let mut missions = Vec::new();
    for (number, route) in routes.iter().enumerate() {
        let steps = braking_early(route.start, &steps(route, idle), settings.speed.accel_mps2);
        let (mut start, mut rest) = (route.start, &steps[..]);
        loop {
            let (count, ending) = match split(Draft::new(start, idle, settings), rest) {
                Some(early) => early,
                None if number + 1 < routes.len() => (rest.len(), Ending::Towed),
                None => (rest.len(), Ending::Finished),
            };
            let mut draft = Draft::new(start, idle, settings);
            rest[..count].iter().for_each(|&step| draft.add(step));
            let home_deg = lat_lon_deg(settings.origin, start);
            let line = [start, start].into_iter().chain(rest[..count].iter().map(|step| step.to)).collect();
            (start, rest) = (draft.at, &rest[count..]);
            missions.push(Mission { home_deg, items: draft.close(), line, ending });
            if rest.is_empty() {
                break;
            }
        }
    }
    missions
}

pub fn lat_lon_deg(origin: Origin, at: Point) -> [f64; 2] {
    let place = origin.to_lon_lat(at);
    [place.y, place.x].map(|degrees| rings::rounded(degrees, STEPS_PER_DEG))
}

fn steps(route: &Route, idle: Manner) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    for stage in &route.stages {
        match stage {
            &Stage::Drive(manner, ref points) => {
                if let Some(cusp) = steps.last_mut().filter(|last| last.manner.reversing != manner.reversing) {
                    cusp.hold_s = cusp.hold_s.max(PAUSE_S);
                }
                steps.extend(points[1..].iter().map(|&to| Step { manner, to, hold_s: 0 }));
            }
            Stage::Stay { time_s } => {
                let (manner, to) = steps.last().map_or((idle, route.start), |last| (last.manner, last.to));
                // The stay takes the place of the arrival, unless the cutter has to be switched off between them.
                steps.pop_if(|last| !last.manner.cutting && last.hold_s == 0);
                let mut left_s = time_s.ceil() as u64;
                while left_s > 0 {
                    let hold_s = left_s.min(MOST_HOLD_S.into()) as u16;
                    steps.push(Step { manner: Manner { cutting: false, ..manner }, to, hold_s });
                    left_s -= u64::from(hold_s);
                }
            }
        }
    }
    steps
}

/// Moves each drop in speed back by the braking distance, so that the rover is already slow when it enters a row.
fn braking_early(start: Point, steps: &[Step], accel_mps2: f64) -> Vec<Step> {
    let mut backwards = Vec::with_capacity(steps.len());
    // The speed that is due ahead, and how much of the way to there is driven at it already.
    let (mut slow_mps, mut slowed_m) = (f64::INFINITY, 0.0);
    for (index, &step) in steps.iter().enumerate().rev() {
        let (from, fast_mps) = (steps[..index].last().map_or(start, |last| last.to), step.manner.speed_mps);
        let braking_m = fast_mps * SPEED_UPDATE_S
            + (fast_mps + slow_mps) / 2.0 * ((fast_mps - slow_mps) / accel_mps2 + JERK_RAMP_S);
        if fast_mps <= slow_mps || slowed_m >= braking_m {
            backwards.push(step);
            (slow_mps, slowed_m) = (fast_mps, 0.0);
            continue;
        }
        backwards.push(Step { manner: Manner { speed_mps: slow_mps, ..step.manner }, ..step });
        let (length_m, least_m) = (from.distance_m(step.to), LEAST_PIECE_SHARE * braking_m);
        let piece_m = (braking_m - slowed_m).max(least_m);
        slowed_m += length_m;
        if length_m >= piece_m + least_m {
            backwards.push(Step { to: step.to.lerp(from, piece_m / length_m), hold_s: 0, ..step });
        }
    }
    backwards.reverse();
    backwards
}

/// If not all the steps fit: how many to take, which is up to the end of a cut, or else up to the start of one.
fn split(mut draft: Draft, steps: &[Step]) -> Option<(usize, Ending)> {
    let fitting = steps.iter().position(|&step| {
        draft.add(step);
        draft.items.len() + RESERVED_ITEMS > draft.settings.most_items
    })?;
    let last_switch = |on: bool| {
        (1..=fitting).rfind(|&count| steps[count - 1].manner.cutting != on && steps[count].manner.cutting == on)
    };
    let row_end = last_switch(false).or_else(|| last_switch(true));
    Some(row_end.map_or((fitting.max(1), Ending::MidWay), |count| (count, Ending::RowEnd)))
}

/// A mission so far, and the state in which it leaves the rover.
struct Draft {
    items: Vec<Item>,
    manner: Manner,
    at: Point,
    settings: MissionSettings,
}

impl Draft {
    /// It assumes nothing of what an earlier mission has left switched on.
    fn new(start: Point, idle: Manner, settings: MissionSettings) -> Self {
        let unknown = Manner { cutting: !idle.cutting, reversing: !idle.reversing, speed_mps: 0.0 };
        let mut draft = Self { items: Vec::new(), manner: unknown, at: start, settings };
        draft.add(Step { manner: idle, to: start, hold_s: PAUSE_S });
        draft
    }

    fn add(&mut self, Step { manner, to, hold_s }: Step) {
        let before = std::mem::replace(&mut self.manner, manner);
        // Only the first command acts before the rover decides whether to pivot, which depends on its gear.
        if manner.reversing != before.reversing {
            self.command(DO_SET_REVERSE, [manner.reversing.into(), 0.0, 0.0]);
        }
        if manner.cutting != before.cutting {
            self.command(DO_SET_RELAY, [self.settings.relay.into(), manner.cutting.into(), 0.0]);
        }
        if manner.speed_mps != before.speed_mps {
            self.command(DO_CHANGE_SPEED, [GROUND_SPEED, manner.speed_mps, SAME_THROTTLE]);
        }
        let [lat_deg, lon_deg] = lat_lon_deg(self.settings.origin, to);
        let params = [hold_s.into(), 0.0, 0.0, 0.0, lat_deg, lon_deg, 0.0];
        self.items.push(Item { command: NAV_WAYPOINT, frame: FRAME_GLOBAL_RELATIVE_ALT, params });
        self.at = to;
    }

    fn command(&mut self, command: u16, [first, second, third]: [f64; 3]) {
        self.items.push(Item { command, frame: FRAME_MISSION, params: [first, second, third, 0.0, 0.0, 0.0, 0.0] });
    }

    /// Switches everything off. A mission is over at its last waypoint, so one more has to follow that.
    fn close(mut self) -> Vec<Item> {
        let off = Manner { cutting: false, reversing: false, ..self.manner };
        if off != self.manner {
            if let Some(Item { params: [hold_s, ..], .. }) = self.items.last_mut() {
                *hold_s = hold_s.max(PAUSE_S.into());
            }
            self.add(Step { manner: off, to: self.at, hold_s: PAUSE_S });
        }
        self.items
    }
}
