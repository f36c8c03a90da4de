//! What a robot is told to do, and the rules by which it decides to charge.

use serde::{Deserialize, Serialize};

use crate::geometry::Point;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Task {
    /// Cut a share of the field.
    #[default]
    Harvest,
    /// Fetch the harvesters' loads, and take them to a depot.
    Haul,
    /// Drive through the points in order, and charge when the policy says so.
    Route { points: Vec<Point> },
    /// Drive to one pose along the planner's path.
    GoTo {
        at: Point,
        #[serde(default)]
        heading_deg: Option<f64>,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub enum PolicyKind {
    /// Leave at a fixed share of charge.
    Threshold,
    /// Leave when the way home costs more than a share of the charge (Chitre and Sinha, Algorithm 5).
    SafetyFactor,
    /// Plan and book the stops over the rows ahead.
    #[default]
    LookAhead,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub enum DispatchKind {
    /// Follow the harvester that will be full first, and be beside it before then.
    #[default]
    Ahead,
    /// Wait until a harvester is nearly full, and only then set out.
    OnCall,
}

impl DispatchKind {
    fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PolicySettings {
    pub kind: PolicyKind,
    /// `threshold`: the share of charge under which the robot leaves.
    pub return_below: f64,
    /// `safety-factor`: the share of the charge that the way home may cost.
    pub safety_factor: f64,
    /// `threshold` and `safety-factor`: the share of charge at which the robot goes back to work.
    pub charge_to: f64,
    /// Whether a robot refuses a leg that would leave it without the energy to get home.
    pub guard: bool,
    /// The share of the capacity that the guard keeps back.
    pub reserve: f64,
    /// A cart: what sends it to a harvester.
    #[serde(skip_serializing_if = "DispatchKind::is_default")]
    pub dispatch: DispatchKind,
}

impl Default for PolicySettings {
    fn default() -> Self {
        Self {
            kind: PolicyKind::default(),
            return_below: 0.2,
            safety_factor: 0.5,
            charge_to: 0.9,
            guard: true,
            reserve: 0.02,
            dispatch: DispatchKind::default(),
        }
    }
}

impl PolicySettings {
    /// The share to which a visit that was not planned is expected to charge. `look-ahead` does not heed `charge_to`.
    pub(crate) fn expected_charge_to(&self) -> f64 {
        if self.kind == PolicyKind::LookAhead { Self::default().charge_to } else { self.charge_to }
    }
}
