//! A robot as a scene states it, and what planning needs to know of it.

use serde::{Deserialize, Serialize};

use super::schema::is_default;
use crate::fleet::{PolicySettings, Task};
use crate::geometry::{Body, Footprint, Point, Pose};
use crate::planning::{PlannerSettings, VehicleModel, Weight};
use crate::vehicle::{Battery, Cutter, Drive, Hopper, Lidar, Mass, MaxGrade, Slip, Speed, TrackerSettings};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Robot {
    #[serde(default)]
    pub name: String,
    pub at: Point,
    #[serde(default)]
    pub heading_deg: f64,
    #[serde(default)]
    pub drive: Drive,
    #[serde(default)]
    pub body: Body,
    #[serde(default, skip_serializing_if = "is_default")]
    pub cutter: Option<Cutter>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub hopper: Option<Hopper>,
    #[serde(default)]
    pub speed: Speed,
    #[serde(default)]
    pub battery: Battery,
    #[serde(default, skip_serializing_if = "is_default")]
    pub mass: Option<Mass>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub max_grade: Option<MaxGrade>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lidar: Option<Lidar>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub task: Task,
    #[serde(default, skip_serializing_if = "is_default")]
    pub planner: PlannerSettings,
    #[serde(default, skip_serializing_if = "is_default")]
    pub policy: PolicySettings,
    #[serde(default, skip_serializing_if = "is_default")]
    pub tracker: TrackerSettings,
    #[serde(default, skip_serializing_if = "is_default")]
    pub slip: Slip,
}

impl Robot {
    pub fn new(at: Point, heading_deg: f64) -> Self {
        Self {
            name: String::new(),
            at,
            heading_deg,
            drive: Drive::default(),
            body: Body::default(),
            cutter: None,
            hopper: None,
            speed: Speed::default(),
            battery: Battery::default(),
            mass: None,
            max_grade: None,
            lidar: None,
            task: Task::default(),
            planner: PlannerSettings::default(),
            policy: PolicySettings::default(),
            tracker: TrackerSettings::default(),
            slip: Slip::default(),
        }
    }

    /// What planning needs to know of it.
    pub fn model(&self) -> VehicleModel {
        let speed = self.safe_speed();
        let weight = |mass: Mass| Weight {
            mass,
            fixed_wh_per_m: self.battery.drive_wh_per_m + self.battery.idle_wh(1.0 / speed.travel_mps),
        };
        let stray_m = if self.slip.is_off() { 0.0 } else { self.slip.stray_m(speed.travel_mps, self.reach_m()) };
        let mut model = VehicleModel::new(&self.drive, &self.body, &speed, stray_m).with_cutter(self.cutter);
        (model.weight, model.max_grade) = (self.mass.map(weight), self.max_grade);
        model
    }

    /// Its speeds, but no faster than lets it stop for a walker who has just come in range of its lidar.
    pub fn safe_speed(&self) -> Speed {
        let top_mps = self.lidar.map_or(f64::INFINITY, |lidar| lidar.top_mps(self.reach_m(), self.speed.accel_mps2));
        Speed { travel_mps: self.speed.travel_mps.min(top_mps), ..self.speed }
    }

    /// How far the box round its body and its cutter reaches from the reference point.
    fn reach_m(&self) -> f64 {
        let with_cutter = |cutter: Cutter| Footprint::with_line(self.body, cutter.ahead_m, cutter.width_m).hull;
        self.cutter.map_or(self.body, with_cutter).reach_m()
    }

    pub fn is_cart(&self) -> bool {
        self.task == Task::Haul
    }

    pub fn start(&self) -> Pose {
        Pose::new(self.at, self.heading_deg.to_radians())
    }
}
