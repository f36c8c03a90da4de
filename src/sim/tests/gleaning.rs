//! Going back for crop that the passes have missed.

use super::{complete, finish, run_until, start};
use crate::sim::{Outcome, Simulation};

const FARM: &str =
    "field: (boundary: [(0, 0), (90, 0), (90, 50), (0, 50)], row_angle_deg: 0), chargers: [(at: (14, 3))]";

/// Runs until the fleet has planned further cuts. Returns the share of the crop that stood then.
fn run_to_the_gleaning(simulation: &mut Simulation) -> f64 {
    let planned = simulation.crop().passes().len();
    run_until(simulation, |simulation| simulation.crop().passes().len() > planned);
    assert_eq!(simulation.outcome(), None);
    let summary = simulation.summary();
    summary.left_m2 / summary.crop_m2
}

#[test]
fn slivers_that_would_make_the_job_fall_short_are_cut_and_a_copy_does_the_same() {
    let slip = "slip: (loss_per_mps: 0.02, drift_deg: 0.4, fix_every_s: 0.2, fix_noise_m: 0.3, fix_noise_deg: 0.3)";
    let mut simulation = start(&format!("{FARM}, robots: [(at: (4, 3), {slip}), (at: (30, 3), {slip})]"));
    assert!(run_to_the_gleaning(&mut simulation) > 0.02);
    let mut copy = simulation.clone();
    let summary = finish(&mut simulation);
    assert!(summary.outcome == Some(Outcome::Complete) && summary.left_m2 < 0.02 * summary.crop_m2, "{summary}");
    assert_eq!(finish(&mut copy).left_m2, summary.left_m2);
}

#[test]
fn the_wedges_that_rows_leave_as_they_swerve_round_a_wall_are_cut() {
    let mut simulation = start(&format!(
        "{FARM}, robots: [(at: (4, 3), cutter: (ahead_m: 1.9, width_m: 1.5), lidar: (range_m: 15))],
         unmapped: [Wall(from: (40, 22), to: (48, 28))]"
    ));
    let standing = run_to_the_gleaning(&mut simulation);
    let summary = finish(&mut simulation);
    assert_eq!(summary.outcome, Some(Outcome::Complete), "{summary}");
    assert!(summary.left_m2 < standing * summary.crop_m2 - 1.0, "{standing} {summary}");
}

#[test]
fn a_fleet_that_has_missed_nothing_plans_no_more() {
    let mut simulation = start(&format!("{FARM}, robots: [(at: (4, 3))]"));
    let planned = simulation.crop().passes().len();
    complete(&mut simulation);
    assert_eq!(simulation.crop().passes().len(), planned);
}
