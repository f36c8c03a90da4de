//! Coverage planning: the passes that cut whole fields, and the order that standing crop forces on them.
//!
//! `layouts` tries several layouts for each field, and keeps the one that `price` finds cheapest. For each, one machine is
//! walked through the job on a bitmap, so that each step sees what the steps before it have really cut:
//!
//! 1. `contours` offsets the boundary and the obstacles, `tracing` steers the cutter along each offset, and `laps` joins
//!    that lap to bare ground by its `leads`, or to the lap before.
//! 2. `blocks` offers directions for the rows, straight or along `guides`, and `rows` fills what lies inside the laps.
//!    `swerves` takes them round `poles`.
//! 3. Laps that touch no bare ground, such as an island's, get a few rows cut through to them, or a way that is searched for.
//! 4. `edging` follows the fence into whatever is left, and `corners` cuts straight into it.
//!
//! `sweep` then puts all passes in one rough order, and `order` finds the best order and directions for the next few.
//! When all are driven, `gleaning` adds cuts into what really stands.

mod blocks;
mod contours;
mod corners;
mod edging;
mod gleaning;
mod guides;
mod laps;
mod layouts;
mod leads;
mod order;
mod poles;
mod price;
mod progress;
mod rows;
mod slopes;
mod survey;
mod sweep;
mod swerves;
#[cfg(test)]
mod tests;
mod tracing;
mod worksite;

pub use self::corners::{LEAST_IN_THE_OPEN_M2, SAFELY_LEFT_SHARE};
pub use self::gleaning::gleanings;
pub use self::order::{Runs, efforts_after_m, runs, turn_effort_m};
pub use self::progress::with_progress;
use self::survey::Survey;
pub use self::sweep::sweep_order;
pub use self::swerves::swerve;
use self::worksite::Worksite;
use crate::field::{Crop, CropArea, DrivingCosts, Plot};
use crate::geometry::{Map, Point, Pose, SWEEP_TOLERANCE_M};
use crate::planning::VehicleModel;
use crate::vehicle::Cutter;
pub use slopes::Slopes;

/// What is to be cut, and with what.
pub struct Job<'a> {
    pub map: &'a Map,
    pub fields: Vec<FieldJob<'a>>,
    /// The harvester that needs the most room, with the widest turn of any. The others can follow its passes.
    pub model: VehicleModel,
    /// Harvesters that are left out of that, since they are too wide to cut up to the fence. They take the passes that they fit.
    pub wide: Vec<VehicleModel>,
    /// The chargers, or without any the robots' starts. Ways into a field begin near them, and keep off them.
    pub homes: Vec<Point>,
    /// Where a harvester stands at first.
    pub start: Option<Pose>,
    pub costs: DrivingCosts,
    pub harvesters: usize,
    /// Of the widest cart, which needs a lane beside a harvester that turns. Zero without any.
    pub cart_width_m: f64,
}

pub struct FieldJob<'a> {
    pub plot: Plot<'a>,
    pub area: &'a CropArea,
    /// The narrowest that will work the field.
    pub cutter: Cutter,
    pub row_angle_rad: Option<f64>,
}

impl Job<'_> {
    /// With a little more margin than in a run, so that a run's own checks never refuse a pass for a near miss.
    fn planning_model(&self) -> VehicleModel {
        let mut model = self.model;
        model.margin_m += 2.0 * SWEEP_TOLERANCE_M;
        model
    }
}

pub fn plan(job: &Job) -> Crop {
    let survey = Survey::new(job);
    let (mut site, mut choices) = (Worksite::new(&survey), Vec::new());
    // A field may lie behind another, whose stubble is then the way there.
    let mut fields: Vec<usize> = (0..job.fields.len()).collect();
    let distance_m = |field: &usize| {
        job.fields[*field].plot.boundary.iter().map(|&corner| site.home_m(corner)).fold(f64::MAX, f64::min)
    };
    fields.sort_by(|a, b| distance_m(a).total_cmp(&distance_m(b)));
    for field in fields {
        let choice;
        (site, choice) = layouts::choose(&site, field);
        choices.push(choice);
    }
    site.keep_wide_machines_out();
    choices.sort_by_key(|choice| choice.field);
    site.into_crop().chosen_from(choices)
}
