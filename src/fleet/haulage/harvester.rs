//! A harvester as a cart sees it. Places on its leg go by what its odometer will read there.

use super::Call;
use crate::field::{Crop, PassKind};
use crate::fleet::tuning::{CLEAR_OF_LAP_END_TURNS, POURING_CAUTION, POURS_FROM_SHARE};
use crate::fleet::{Crew, Duty, Land, Load, Spec, Tank, Task};
use crate::vehicle::{Follower, Spout, Stage};

#[derive(Clone, Copy)]
pub struct Harvester<'a> {
    pub robot: usize,
    pub duty: Duty,
    pub spec: &'a Spec,
    pub follower: &'a Follower,
    pub spout: Spout,
    tank: Tank<'a>,
    kg_per_m: f64,
}

impl<'a> Harvester<'a> {
    /// None for a robot that has no spout, or no use for a cart now.
    pub fn new(
        robot: usize,
        duty: Duty,
        spec: &'a Spec,
        follower: &'a Follower,
        (load, land): (&'a Load, &'a Land),
    ) -> Option<Self> {
        let tank = Tank::new(spec, load, land).filter(|_| spec.task == Task::Harvest)?;
        let kg_per_m = match duty {
            Duty::Harvesting { row, .. } => tank.kg_per_m(land.crop.passes()[row].field),
            Duty::AwaitingCart { .. } | Duty::Free => tank.most_kg_per_m(),
            _ => return None,
        };
        Some(Self { robot, duty, spec, follower, spout: tank.hopper.spout?, tank, kg_per_m })
    }

    pub fn call(&self, crop: &Crop, crew: &Crew) -> Call {
        let is_waiting = matches!(self.duty, Duty::AwaitingCart { .. });
        Call {
            robot: self.robot,
            home_m: crew.members[self.robot].home_m,
            is_on_lap: self.is_on_lap(crop),
            at: self.follower.desired.at,
            heading_for: self.follower.rest().at,
            load_kg: self.tank.load.kg,
            load_after_leg_kg: self.load_at_kg(f64::INFINITY),
            capacity_kg: self.tank.hopper.capacity_kg,
            full_in_s: if is_waiting { 0.0 } else { (self.tank.room_kg() + 1e-9) / (self.kg_per_m * self.mps()) },
        }
    }

    /// Whether it is on another lap of the same field.
    pub fn cuts_beside(&self, crop: &Crop, lap: usize) -> bool {
        self.lap(crop).is_some_and(|own| {
            own != lap
                && crop.passes()[lap].kind == PassKind::Lap
                && crop.passes()[lap].field == crop.passes()[own].field
        })
    }

    pub fn is_on_lap(&self, crop: &Crop) -> bool {
        let reach_m = CLEAR_OF_LAP_END_TURNS * self.spec.model.turn_m();
        match self.duty {
            Duty::Harvesting { .. } => self.lap(crop).is_some(),
            _ => (0..crop.passes().len()).any(|pass| crop.has_front_near(pass, self.follower.rest().at, reach_m)),
        }
    }

    fn lap(&self, crop: &Crop) -> Option<usize> {
        let Duty::Harvesting { row, .. } = self.duty else { return None };
        (crop.passes()[row].kind == PassKind::Lap).then_some(row)
    }

    /// Where the last cut of its leg ends, less the way that it then backs up.
    pub fn last_lane_m(&self) -> f64 {
        let after_cut = self.stages().collect::<Vec<_>>().into_iter().rev().take_while(|each| !each.1.cutting);
        self.follower.odometer_at_rest_m() + 2.0 * after_cut.map(|each| each.1.piece.travel_m.min(0.0)).sum::<f64>()
    }

    pub fn mps(&self) -> f64 {
        self.spec.costs().cut_mps
    }

    /// All stages of its leg, each with the odometer's reading at its start.
    pub fn stages(&self) -> impl Iterator<Item = (f64, &'a Stage)> + use<'a> {
        let stages = self.follower.leg().map_or(&[][..], |leg| &leg.stages);
        let start_m =
            self.follower.odometer_at_rest_m() - stages.iter().map(|stage| stage.piece.travel_m.abs()).sum::<f64>();
        stages
            .iter()
            .scan(start_m, |at_m, stage| Some((std::mem::replace(at_m, *at_m + stage.piece.travel_m.abs()), stage)))
    }

    /// The same for what is left of each: its start, its length and itself.
    fn ahead(&self) -> impl Iterator<Item = (f64, f64, &'a Stage)> + use<'a> {
        let now_m = self.follower.odometer_m;
        let left = move |(from_m, stage): (f64, &'a Stage)| {
            (from_m.max(now_m), from_m + stage.piece.travel_m.abs() - from_m.max(now_m), stage)
        };
        self.stages().map(left).filter(|left| left.1 > 0.0)
    }

    pub fn load_at_kg(&self, odometer_m: f64) -> f64 {
        let cuts_m = self
            .ahead()
            .filter(|left| left.2.cutting)
            .map(|(from_m, length_m, _)| (odometer_m - from_m).clamp(0.0, length_m));
        self.tank.load.kg + self.kg_per_m * cuts_m.sum::<f64>()
    }

    /// Where its tank is full enough to pour, or the end of its leg.
    pub fn due_m(&self) -> f64 {
        let first_m = self.ahead().find(|left| left.2.cutting).map_or(self.follower.odometer_m, |left| left.0);
        let to_go_m = (POURS_FROM_SHARE * self.tank.hopper.capacity_kg - self.tank.load.kg).max(0.0) / self.kg_per_m;
        (first_m + to_go_m).min(self.follower.odometer_at_rest_m())
    }

    /// How far it drives while it pours what it has at `odometer_m`, or `most_kg`.
    pub fn pouring_m(&self, odometer_m: f64, most_kg: f64) -> f64 {
        let rate = self.tank.hopper.unload_kg_per_s;
        let emptying_s = self.load_at_kg(odometer_m) / (rate - self.kg_per_m * self.mps()).max(1e-9);
        POURING_CAUTION * self.mps() * emptying_s.min(most_kg / rate)
    }

    pub fn time_to_s(&self, odometer_m: f64) -> f64 {
        self.ahead().map(|(from_m, length_m, stage)| (odometer_m - from_m).clamp(0.0, length_m) / stage.top_mps).sum()
    }

    pub fn odometer_after_m(&self, mut time_s: f64) -> f64 {
        self.ahead().fold(self.follower.odometer_m, |odometer_m, (_, length_m, stage)| {
            let driven_m = length_m.min(time_s.max(0.0) * stage.top_mps);
            time_s -= length_m / stage.top_mps;
            odometer_m + driven_m
        })
    }

    /// Whether its leg ends at `odometer_m` with a tank that it will have to wait with.
    pub fn stops_full_at(&self, odometer_m: f64) -> bool {
        odometer_m > self.follower.odometer_at_rest_m() - 1e-6
            && self.load_at_kg(odometer_m) > (1.0 + POURS_FROM_SHARE) / 2.0 * self.tank.hopper.capacity_kg
    }
}
