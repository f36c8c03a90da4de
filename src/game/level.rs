//! A level: a farm, a budget, the time of the rain, and what earns each star.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::format;
use super::plan::Plan;
use super::shop::{Model, Standard};
use crate::geometry::Point;
use crate::scene::{Problem, Robot, Scene, SceneError, to_page};

pub const LATEST_RAIN_S: f64 = 200.0 * 3600.0;
const LONGEST_DRIVE_S: f64 = 3600.0;
const MOST_MONEY: u32 = 100_000_000;
const MOST_PARKING: usize = 100;
const MOST_POLES: usize = 1000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Level {
    pub version: u32,
    pub name: String,
    /// The task, in a sentence or two.
    #[serde(default)]
    pub brief: String,
    /// The idea behind the level, shown once it is won.
    #[serde(default)]
    pub lesson: String,
    #[serde(default)]
    pub mode: Mode,
    /// The land and its events, with any robots and chargers that are there already.
    pub farm: Scene,
    pub rain_s: f64,
    pub budget: u32,
    pub stars: Targets,
    /// What the player may change in the plan.
    #[serde(default = "every_choice")]
    pub choices: Vec<Choice>,
    #[serde(default)]
    pub standard: Standard,
    /// Where bought harvesters stand at the start. There can be no more of them than places.
    #[serde(default)]
    pub parking: Vec<Parking>,
    #[serde(default)]
    pub power_line: Vec<Point>,
    #[serde(default = "default_cable_price")]
    pub cable_price_per_m: f64,
    /// How many times real time the window plays it at, unless the player picks another speed.
    #[serde(default = "default_pace")]
    pub pace: f64,
    /// The plan that the player starts with.
    #[serde(default)]
    pub start: Plan,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mode {
    /// The autopilot drives, unless the player takes a wheel.
    #[default]
    Fleet,
    /// The player drives the farm's first robot, which has no autopilot.
    ByHand,
    /// As `ByHand`, and the time to beat is the autopilot's on the same farm.
    Race,
}

/// The stars for time and money count only with the one for the crop.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Targets {
    /// The least share of the crop to harvest before the rain.
    pub crop: f64,
    /// The latest time of the last cut. A race sets its own.
    #[serde(default)]
    pub time_s: f64,
    /// The most to spend.
    pub cost: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Choice {
    Harvesters,
    Chargers,
    Rows,
    Planner,
    Policy,
    Margin,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Parking {
    pub at: Point,
    #[serde(default)]
    pub heading_deg: f64,
}

pub fn every_choice() -> Vec<Choice> {
    vec![Choice::Harvesters, Choice::Chargers, Choice::Rows, Choice::Planner, Choice::Policy, Choice::Margin]
}

fn default_cable_price() -> f64 {
    8.0
}

fn default_pace() -> f64 {
    8.0
}

impl Level {
    /// Reads and validates a level. `label` names the text in errors.
    pub fn parse(text: &str, label: &str) -> Result<Self, SceneError> {
        let level = format::parse::<Self>(text, "level").and_then(|level| level.validate().map(|()| level));
        level.map_err(|error| error.in_file(label))
    }

    pub fn read(path: &Path) -> Result<Self, SceneError> {
        Self::parse(&format::read_text(path)?, &path.display().to_string())
    }

    pub fn to_ron(&self) -> String {
        to_page("Level", self)
    }

    pub fn offers(&self, choice: Choice) -> bool {
        self.choices.contains(&choice)
    }

    pub fn is_by_hand(&self) -> bool {
        self.mode != Mode::Fleet
    }

    pub(super) fn validate(&self) -> Result<(), SceneError> {
        SceneError::unless_empty(self.faults())?;
        within("farm.", self.farm.validate())?;
        for model in Model::ALL {
            let mut full = self.farm.clone();
            full.robots.extend(self.parking.iter().map(|place| self.parked(model, place)));
            within(&format!("parking: with a {} in every place, ", model.entry().name), full.validate())?;
        }
        within("start.", self.check_choices(&self.start))
    }

    pub(super) fn parked(&self, model: Model, place: &Parking) -> Robot {
        Robot { at: place.at, heading_deg: place.heading_deg, ..model.robot(&self.standard) }
    }

    fn faults(&self) -> Vec<Problem> {
        let latest_s = if self.is_by_hand() { LONGEST_DRIVE_S } else { LATEST_RAIN_S };
        let earliest_s = if self.mode == Mode::Race { 0.0 } else { 1.0 };
        let ranges = [
            ("rain_s", self.rain_s, 1.0, latest_s),
            ("budget", f64::from(self.budget), 0.0, f64::from(MOST_MONEY)),
            ("stars.crop", self.stars.crop, 0.01, 1.0),
            ("stars.time_s", self.stars.time_s, earliest_s, self.rain_s),
            ("stars.cost", f64::from(self.stars.cost), 0.0, f64::from(self.budget)),
            ("cable_price_per_m", self.cable_price_per_m, 0.0, 1e4),
            ("standard.charger_w", self.standard.charger_w, 0.001, 1e7),
            ("pace", self.pace, 0.25, 10_000.0),
        ];
        let outside = ranges.into_iter().filter(|&(_, value, least, most)| !(least..=most).contains(&value));
        let out_of_range = outside.map(|(path, value, least, most)| {
            Problem::new(path, format!("{value} is out of range; give {least} to {most}"))
        });
        let is_line_sound = self.power_line.iter().all(|pole| pole.length() < 1e8);
        let needs = [
            ("farm.field", self.farm.field.is_some(), "a level needs a field to harvest"),
            ("farm.robots", !self.is_by_hand() || !self.farm.robots.is_empty(), "add the robot that the player drives"),
            ("parking", self.parking.len() <= MOST_PARKING, "there are over 100 places"),
            ("parking", !self.offers(Choice::Harvesters) || !self.parking.is_empty(), "add a place for each harvester"),
            ("power_line", is_line_sound && self.power_line.len() <= MOST_POLES, "give up to 1000 points, in metres"),
            ("power_line", !self.offers(Choice::Chargers) || !self.power_line.is_empty(), "chargers need one; add it"),
        ];
        let unmet = needs.into_iter().filter(|need| !need.1).map(|(path, _, message)| Problem::new(path, message));
        out_of_range.chain(unmet).collect()
    }
}

/// Puts `prefix` before the path of each problem.
fn within(prefix: &str, result: Result<(), SceneError>) -> Result<(), SceneError> {
    let problems = result.err().map(|error| error.problems().to_vec()).unwrap_or_default();
    let moved = |problem: Problem| Problem { path: format!("{prefix}{}", problem.path), ..problem };
    SceneError::unless_empty(problems.into_iter().map(moved).collect())
}
