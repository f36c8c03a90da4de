//! A player's plan, its price, and the scene that it makes of a level.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::format::{self, VERSION};
use super::level::{Choice, Level};
use super::shop::{ChargerKind, Model, TOW_PRICE, money, planner_price, policy_price};
use super::sites::Sites;
use crate::fleet::{PolicyKind, PolicySettings};
use crate::geometry::Point;
use crate::planning::{PlannerKind, PlannerSettings};
use crate::scene::{Charger, Problem, Robot, Scene, SceneError, to_page};

pub const MOST_MARGIN: f64 = 0.6;
const MOST_CHARGERS: usize = 100;
/// A policy with no guard looks at the battery only when the way home is planned, so that must be often.
const UNGUARDED_REPLAN_LENGTHS: f64 = 3.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plan {
    pub version: u32,
    #[serde(default)]
    pub harvesters: Vec<Model>,
    #[serde(default)]
    pub chargers: Vec<PlacedCharger>,
    /// Without it, the farm's own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub row_angle_deg: Option<f64>,
    #[serde(default)]
    pub planner: PlannerKind,
    #[serde(default)]
    pub policy: PolicyKind,
    /// How cautious the policy is, from 0 to [`MOST_MARGIN`].
    #[serde(default = "default_margin")]
    pub margin: f64,
    /// What the player does during the run.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub commands: Vec<Command>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PlacedCharger {
    pub at: Point,
    #[serde(default)]
    pub kind: ChargerKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Command {
    pub at_s: f64,
    pub order: Order,
}

/// Robots and chargers count from 0: the farm's own first, then the plan's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Order {
    Recall {
        robot: usize,
        #[serde(default)]
        charger: Option<usize>,
    },
    Tow {
        robot: usize,
    },
    /// The keys that are held from now on, each from −1 to 1. Left is positive.
    Drive {
        robot: usize,
        throttle: f64,
        steer: f64,
        /// Switches off the guidance onto rows and into bays.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        unguided: bool,
    },
    Release {
        robot: usize,
    },
}

/// What a plan costs before the run.
#[derive(Clone, Copy, Debug)]
pub struct Bill {
    pub harvesters: u32,
    pub chargers: u32,
    pub cable: u32,
    /// The planner and the policy, in a level that lets the player choose them.
    pub software: u32,
}

fn default_margin() -> f64 {
    0.05
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            version: VERSION,
            harvesters: Vec::new(),
            chargers: Vec::new(),
            row_angle_deg: None,
            planner: PlannerKind::default(),
            policy: PolicyKind::default(),
            margin: default_margin(),
            commands: Vec::new(),
        }
    }
}

impl Plan {
    pub fn read(path: &Path) -> Result<Self, SceneError> {
        format::parse(&format::read_text(path)?, "plan").map_err(|error| error.in_file(path.display()))
    }

    pub fn to_ron(&self) -> String {
        to_page("Plan", self)
    }

    /// The share of its charge that a robot under `SafetyFactor` lets the way home cost.
    pub fn safety_factor(&self) -> f64 {
        1.0 - 1.5 * self.margin
    }

    /// Only `LookAhead` comes with the guard. Under the others, too small a margin strands a robot.
    fn policy_settings(&self) -> PolicySettings {
        let plain = PolicySettings { kind: self.policy, guard: false, ..PolicySettings::default() };
        match self.policy {
            PolicyKind::Threshold => PolicySettings { return_below: self.margin, ..plain },
            PolicyKind::SafetyFactor => PolicySettings { safety_factor: self.safety_factor(), ..plain },
            PolicyKind::LookAhead => PolicySettings { guard: true, reserve: self.margin, ..plain },
        }
    }

    pub(super) fn tows(&self) -> u32 {
        self.commands.iter().filter(|command| matches!(command.order, Order::Tow { .. })).count() as u32
    }
}

impl Order {
    pub fn robot(self) -> usize {
        let (Self::Recall { robot, .. } | Self::Tow { robot } | Self::Drive { robot, .. } | Self::Release { robot }) =
            self;
        robot
    }
}

impl Bill {
    pub fn total(self) -> u32 {
        [self.harvesters, self.chargers, self.cable, self.software].into_iter().fold(0, u32::saturating_add)
    }
}

impl Level {
    /// The point of the power line from which a cable to `place` runs.
    pub fn tap_for(&self, place: Point) -> Point {
        let on_span = |span: &[Point]| {
            let along = span[1] - span[0];
            span[0].lerp(span[1], ((place - span[0]).dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0))
        };
        let taps = self.power_line.windows(2).map(on_span).chain(self.power_line.first().copied());
        taps.min_by(|a, b| a.distance_m(place).total_cmp(&b.distance_m(place))).unwrap_or(place)
    }

    /// In whole tens.
    pub fn cable_price(&self, place: Point) -> u32 {
        ((self.tap_for(place).distance_m(place) * self.cable_price_per_m / 10.0).round() * 10.0) as u32
    }

    pub fn bill(&self, plan: &Plan) -> Bill {
        let if_offered = |choice, price| if self.offers(choice) { price } else { 0 };
        Bill {
            harvesters: plan.harvesters.iter().map(|model| model.entry().price).fold(0, u32::saturating_add),
            chargers: plan.chargers.iter().map(|charger| charger.kind.price()).fold(0, u32::saturating_add),
            cable: plan.chargers.iter().map(|charger| self.cable_price(charger.at)).fold(0, u32::saturating_add),
            software: if_offered(Choice::Planner, planner_price(plan.planner))
                + if_offered(Choice::Policy, policy_price(plan.policy)),
        }
    }

    /// The farm with the plan's fleet on it. [`Self::check`] tells whether the plan is allowed.
    pub fn scene(&self, plan: &Plan) -> Scene {
        let mut scene =
            Scene { name: self.name.clone(), time_limit_h: self.rain_s / 3600.0 + 0.01, ..self.farm.clone() };
        if let Some(field) = &mut scene.field {
            field.row_angle_deg = plan.row_angle_deg.or(field.row_angle_deg);
        }
        let mut planner = PlannerSettings { kind: plan.planner, ..PlannerSettings::default() };
        if plan.policy != PolicyKind::LookAhead {
            planner.replan_m = UNGUARDED_REPLAN_LENGTHS * self.standard.body.length_m();
        }
        for (number, (&model, place)) in plan.harvesters.iter().zip(&self.parking).enumerate() {
            let name = format!("{} {}", model.entry().name, number + 1);
            scene.robots.push(Robot { name, planner, policy: plan.policy_settings(), ..self.parked(model, place) });
        }
        scene.chargers.extend(plan.chargers.iter().enumerate().map(|(number, charger)| Charger {
            name: format!("{} {}", charger.kind.name(), number + 1),
            power_w: charger.kind.power_w(&self.standard),
            ..Charger::new(charger.at, None)
        }));
        scene
    }

    /// Refuses a plan that breaks the level's rules.
    pub fn check(&self, plan: &Plan) -> Result<(), SceneError> {
        self.check_choices(plan)?;
        if self.farm.robots.is_empty() && plan.harvesters.is_empty() {
            return Err(Problem::new("harvesters", "the plan has no harvester; buy one").into());
        }
        Ok(())
    }

    /// As [`Self::check`], but lets a plan pass that has yet to buy its first harvester.
    pub fn check_choices(&self, plan: &Plan) -> Result<(), SceneError> {
        SceneError::unless_empty(self.out_of_bounds(plan))?;
        let sites = Sites::new(self);
        let mut problems = Vec::from_iter(plan.chargers.iter().enumerate().filter_map(|(number, charger)| {
            let fault = sites.fault(charger.at, &plan.chargers[..number])?;
            let message = format!("no charger can stand at ({}, {}): {fault}", charger.at.x, charger.at.y);
            Some(Problem::new(format!("chargers.{number}.at"), message).at(charger.at))
        }));
        let cost = self.bill(plan).total().saturating_add(plan.tows().saturating_mul(TOW_PRICE));
        if problems.is_empty() && cost > self.budget {
            let (over, budget) = (money(cost - self.budget), money(self.budget));
            problems
                .push(Problem::new("", format!("the plan costs {}, {over} over the budget of {budget}", money(cost))));
        }
        problems.extend(plan.commands.iter().enumerate().filter_map(|(number, command)| {
            Some(Problem::new(format!("commands.{number}"), self.command_fault(plan, command)?))
        }));
        SceneError::unless_empty(problems)
    }

    fn out_of_bounds(&self, plan: &Plan) -> Vec<Problem> {
        let start = &self.start;
        let changes = [
            (Choice::Harvesters, "harvesters", plan.harvesters != start.harvesters),
            (Choice::Chargers, "chargers", plan.chargers != start.chargers),
            (Choice::Rows, "row_angle_deg", plan.row_angle_deg != start.row_angle_deg),
            (Choice::Planner, "planner", plan.planner != start.planner),
            (Choice::Policy, "policy", plan.policy != start.policy),
            (Choice::Margin, "margin", plan.margin != start.margin),
        ];
        let fixed = changes.into_iter().filter(|&(choice, _, is_changed)| is_changed && !self.offers(choice));
        let fixed =
            fixed.map(|(_, path, _)| Problem::new(path, "this level fixes it; keep it as in the starting plan"));
        let room = self.parking.len();
        let limits = [
            ("harvesters", plan.harvesters.len() <= room, format!("this farm has room for {room} harvesters")),
            ("chargers", plan.chargers.len() <= MOST_CHARGERS, format!("the limit is {MOST_CHARGERS} chargers")),
            ("margin", (0.0..=MOST_MARGIN).contains(&plan.margin), format!("give a share from 0 to {MOST_MARGIN}")),
            ("row_angle_deg", plan.row_angle_deg.is_none_or(|deg| deg.abs() <= 360.0), "give -360 to 360°".to_owned()),
        ];
        let broken = limits.into_iter().filter(|limit| !limit.1).map(|(path, _, message)| Problem::new(path, message));
        fixed.chain(broken).collect()
    }

    pub(super) fn command_fault(&self, plan: &Plan, command: &Command) -> Option<String> {
        let (robots, robot) = (self.farm.robots.len() + plan.harvesters.len(), command.order.robot());
        let chargers = self.farm.chargers.len() + plan.chargers.len();
        Some(match command.order {
            _ if !(0.0..f64::INFINITY).contains(&command.at_s) => "`at_s` must be 0 or more".to_owned(),
            _ if robot >= robots => format!("there is no robot {robot}: the fleet has {robots}, counted from 0"),
            Order::Recall { .. } | Order::Release { .. } if self.is_by_hand() && robot == 0 => {
                "in this level the harvester has no autopilot".to_owned()
            }
            Order::Recall { charger: Some(charger), .. } if charger >= chargers => {
                format!("there is no charger {charger}: the farm has {chargers}, counted from 0")
            }
            Order::Drive { throttle, steer, .. } if !(throttle.abs() <= 1.0 && steer.abs() <= 1.0) => {
                "`throttle` and `steer` run from -1 to 1".to_owned()
            }
            _ => return None,
        })
    }
}
