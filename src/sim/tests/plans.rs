//! The fleet's plan, beside the run that follows it.

use super::*;
use crate::fleet::{Plan, StepKind};
use crate::scene::Action;

fn built_in(name: &str) -> Simulation {
    Simulation::new(&Scene::load(name.as_ref()).unwrap().scene, 1).unwrap()
}

fn stays_s(plan: &Plan, kind: StepKind) -> Vec<(f64, f64)> {
    let steps = plan.steps.iter().flatten().filter(|step| step.kind == kind);
    let mut stays_s: Vec<(f64, f64)> = steps.map(|step| (step.from_s, step.to_s)).collect();
    stays_s.sort_by(|a, b| a.0.total_cmp(&b.0));
    stays_s
}

#[test]
fn the_first_plan_expects_the_finish_within_a_tenth() {
    for name in ["meadow", "homestead", "grain"] {
        let mut simulation = built_in(name);
        simulation.step();
        let expected_s = simulation.plan().done_s.unwrap();
        simulation.run();
        let summary = simulation.summary();
        assert_eq!(summary.expected_done_s, expected_s);
        assert!((expected_s / summary.done_s - 1.0).abs() < 0.1, "{name}: {expected_s} for {}", summary.done_s);
    }
}

#[test]
fn a_plan_cuts_every_row_and_puts_no_two_robots_in_one_bay() {
    let robots = [10, 25, 45, 60].map(|x_m| format!("(at: ({x_m}, 2), battery: (capacity_wh: 60))")).join(", ");
    let simulation = start(&format!("{FIELD}, chargers: [(at: (35, 2))], robots: [{robots}]"));
    let plan = simulation.plan();
    for row in 0..simulation.crop().passes().len() {
        assert!(!stays_s(plan, StepKind::Cut { row }).is_empty(), "row {row}");
    }
    let charges_s = stays_s(plan, StepKind::Charge { charger: 0 });
    assert!(charges_s.len() >= 4 && charges_s.is_sorted_by(|a, b| a.1 <= b.0), "{charges_s:?}");
    for steps in &plan.steps {
        assert!(steps.is_sorted_by(|a, b| a.to_s <= b.from_s), "{steps:?}");
        assert!(steps.iter().all(|step| step.level_wh > 0.0 && step.level_wh <= 60.0), "{steps:?}");
    }
}

#[test]
fn after_a_breakdown_the_plan_gives_the_wreck_nothing_and_expects_a_later_finish() {
    let mut simulation = start(&format!("{FIELD}, chargers: [(at: (35, 2))], robots: [(at: (10, 2)), (at: (60, 2))]"));
    let before_s = simulation.plan().done_s.unwrap();
    simulation.command(Action::BreakDown { robot: 1 }).unwrap();
    run_until(&mut simulation, |simulation| simulation.time_s() >= 1.0);
    let (after_s, steps) = (simulation.plan().done_s.unwrap(), &simulation.plan().steps[1]);
    assert!(steps.is_empty() && after_s > 1.6 * before_s, "{before_s} and then {after_s}: {steps:?}");
    assert!((after_s / complete(&mut simulation).done_s - 1.0).abs() < 0.1);
}

#[test]
fn a_battery_that_cannot_be_charged_enough_leaves_the_plan_with_no_finish() {
    let mut simulation =
        start(&format!("{FIELD}, chargers: [(at: (35, 2))], robots: [(at: (10, 2), battery: (capacity_wh: 60))]"));
    assert!(simulation.plan().done_s.is_some());
    simulation.command(Action::ChargerFails { charger: 0 }).unwrap();
    run_until(&mut simulation, |simulation| simulation.time_s() >= 1.0);
    assert_eq!(simulation.plan().done_s, None);
}
