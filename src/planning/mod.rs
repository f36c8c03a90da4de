mod settings;
pub use settings::{PlannerKind, PlannerSettings, SteeringKind};
