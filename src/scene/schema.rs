//! The scene as it stands in a RON file.

use serde::{Deserialize, Serialize};

use super::{Event, Field, Prices, Robot, SCENE_VERSION, Version, Walker};
use crate::field::{CropArea, Plot, field_area_m2};
use crate::fleet::{Day, Supply, Task};
use crate::geometry::{Map, Obstacle, Point, Surface, Terrain};

/// A farm, its fleet, and what will happen to them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scene {
    pub(crate) version: Version<SCENE_VERSION>,
    #[serde(default)]
    pub(crate) name: String,
    /// Where (0, 0) lies on Earth.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) origin: Option<Origin>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) ground: Option<Vec<Point>>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) field: Option<Field>,
    /// In the place of `field`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) fields: Vec<Field>,
    #[serde(default)]
    pub(crate) obstacles: Vec<Obstacle>,
    /// As solid as the others, but the fleet is not told of them.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) unmapped: Vec<Obstacle>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) walkers: Vec<Walker>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) day: Day,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) supply: Option<Supply>,
    #[serde(default)]
    pub(crate) chargers: Vec<Charger>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) depots: Vec<Depot>,
    #[serde(default)]
    pub(crate) robots: Vec<Robot>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) events: Vec<Event>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) spread: Spread,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) prices: Prices,
    /// The seed to use when none is given. With `events`, it makes a scene the replay of one run.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) seed: Option<u64>,
    /// A run that has not ended by then ends as `out-of-time`.
    #[serde(default = "default_time_limit_h")]
    pub(crate) time_limit_h: f64,
    /// Last, since it is long.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) terrain: Option<Terrain>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Origin {
    pub lon_deg: f64,
    pub lat_deg: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Charger {
    #[serde(default)]
    pub name: String,
    pub at: Point,
    #[serde(default, skip_serializing_if = "is_default")]
    pub heading_deg: Option<f64>,
    #[serde(default = "default_power_w")]
    pub power_w: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Depot {
    #[serde(default)]
    pub name: String,
    pub at: Point,
    #[serde(default, skip_serializing_if = "is_default")]
    pub heading_deg: Option<f64>,
}

/// What the seed varies from run to run, beside the planners' samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Spread {
    /// Each robot starts up to this share of its capacity above or below its `charge`, between empty and full.
    pub charge: f64,
    /// Each robot's energy for a metre is up to this share above or below what its battery states.
    pub energy_use: f64,
    /// The mean rate at which each robot breaks down.
    pub breakdowns_per_h: f64,
    /// How long such a breakdown lasts. Without it, for good.
    #[serde(skip_serializing_if = "is_default")]
    pub repair_h: Option<f64>,
}

impl Scene {
    /// A scene with nothing in it but the defaults. It needs a field or a ground to be valid.
    pub(crate) fn empty(name: &str) -> Self {
        Self {
            version: Version,
            name: name.to_owned(),
            origin: None,
            ground: None,
            field: None,
            fields: Vec::new(),
            obstacles: Vec::new(),
            unmapped: Vec::new(),
            walkers: Vec::new(),
            day: Day::default(),
            supply: None,
            terrain: None,
            chargers: Vec::new(),
            depots: Vec::new(),
            robots: Vec::new(),
            events: Vec::new(),
            spread: Spread::default(),
            prices: Prices::default(),
            seed: None,
            time_limit_h: default_time_limit_h(),
        }
    }

    /// The `field`, or the `fields`.
    pub(crate) fn fields(&self) -> &[Field] {
        if self.field.is_some() { self.field.as_slice() } else { &self.fields }
    }

    pub(crate) fn fields_mut(&mut self) -> &mut [Field] {
        if self.field.is_some() { self.field.as_mut_slice() } else { &mut self.fields }
    }

    /// The path of a field, as `--set` takes it.
    pub(crate) fn field_path(&self, field: usize) -> String {
        if self.field.is_some() { "field".to_owned() } else { format!("fields.{field}") }
    }

    pub(crate) fn plots(&self) -> impl Iterator<Item = Plot<'_>> {
        self.fields().iter().map(|field| field.plot(&self.obstacles))
    }

    /// The fields' area, less the obstacles in them.
    pub(crate) fn field_m2(&self) -> f64 {
        self.fields().iter().fold(0.0, |sum_m2, field| sum_m2 + field_area_m2(&field.boundary, &self.obstacles))
    }

    /// The crop of all fields.
    pub(crate) fn crop_area(&self) -> CropArea {
        CropArea::joined(&self.plots().map(|plot| plot.crop()).collect::<Vec<_>>())
    }

    /// The outline that bodies stay inside.
    pub(crate) fn ground_ring(&self) -> &[Point] {
        self.ground.as_deref().or(self.field.as_ref().map(|field| field.boundary.as_slice())).unwrap_or_default()
    }

    /// The ground, the obstacles and the hills that the fleet is told of.
    pub(crate) fn map(&self) -> Map {
        Map::new(self.ground_ring(), &self.obstacles).on(Surface::new(self.terrain.clone()))
    }

    /// Gives the supply that grid connection. A scene with no supply gets one, with no sun and no prices.
    pub(crate) fn connect(&mut self, grid_w: f64) -> &mut Supply {
        let supply = self.supply.get_or_insert(Supply { grid_w, solar_w: Vec::new(), price_per_kwh: Vec::new() });
        supply.grid_w = grid_w;
        supply
    }

    /// The robot's own name, or one made from its number.
    pub(crate) fn robot_name(&self, robot: usize) -> String {
        name_or(&self.robots[robot].name, if self.robots[robot].is_cart() { "cart" } else { "robot" }, robot)
    }

    /// The field's own name, or one made from its number.
    pub(crate) fn field_name(&self, field: usize) -> String {
        name_or(&self.fields()[field].name, "field", field)
    }

    /// The charger's own name, or one made from its number.
    pub(crate) fn charger_name(&self, charger: usize) -> String {
        name_or(&self.chargers[charger].name, "charger", charger)
    }

    /// The depot's own name, or one made from its number.
    pub(crate) fn depot_name(&self, depot: usize) -> String {
        name_or(&self.depots[depot].name, "depot", depot)
    }

    pub(crate) fn carts(&self) -> impl Iterator<Item = &Robot> {
        self.robots.iter().filter(|robot| robot.is_cart())
    }

    /// Whether a cart would have anything to do.
    pub(crate) fn has_spouts(&self) -> bool {
        self.robots
            .iter()
            .any(|robot| robot.task == Task::Harvest && robot.hopper.is_some_and(|hopper| hopper.spout.is_some()))
    }

    /// How many robots are no carts.
    pub(crate) fn robot_count(&self) -> usize {
        self.robots.len() - self.carts().count()
    }

    pub(crate) fn has_lidars(&self) -> bool {
        self.robots.iter().any(|robot| robot.lidar.is_some())
    }

    pub(crate) fn has_hoppers(&self) -> bool {
        self.robots.iter().any(|robot| robot.hopper.is_some())
    }
}

impl Charger {
    pub fn new(at: Point, heading_deg: Option<f64>) -> Self {
        Self { name: String::new(), at, heading_deg, power_w: default_power_w() }
    }
}

fn name_or(name: &str, kind: &str, number: usize) -> String {
    if name.is_empty() { format!("{kind} {number}") } else { name.to_owned() }
}

pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn default_power_w() -> f64 {
    3000.0
}

fn default_time_limit_h() -> f64 {
    1000.0
}
