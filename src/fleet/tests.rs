use rand::RngExt;

use super::Booking;
use super::cost::Cost;
use super::service::charging_plan::{ChargingProblem, Outlet, Step};
use super::tour::Tour;
use crate::field::Crop;
use crate::geometry::Point;
use crate::random::Rng;
use crate::testing::{plot, seeded};
use crate::vehicle::Battery;

const BATTERY: Battery = Battery {
    capacity_wh: 100.0,
    charge: 1.0,
    drive_wh_per_m: 0.15,
    harvest_wh_per_m: 0.35,
    harvest_wh_per_kg: 0.0,
    idle_w: 50.0,
};

/// Rows that take a minute and the given energy, each with its trip's length in seconds to each outlet.
fn problem(level_wh: f64, powers_w: &[f64], rows: &[(f64, Vec<f64>)]) -> ChargingProblem {
    let step = |(energy_wh, trips_s): &(f64, Vec<f64>)| Step {
        time_s: 60.0,
        energy_wh: *energy_wh,
        trips: trips_s.iter().map(|&trip_s| [Cost { time_s: trip_s, energy_wh: 0.2 * trip_s }; 2]).collect(),
        floor_wh: 12.0,
    };
    let outlet = |(charger, &power_w): (usize, &f64)| Outlet {
        charger,
        power_w,
        booked: Vec::new(),
        rivals: Default::default(),
    };
    ChargingProblem {
        battery: BATTERY,
        power: Default::default(),
        now_s: 0.0,
        level_wh,
        steps: rows.iter().map(step).collect(),
        outlets: powers_w.iter().enumerate().map(outlet).collect(),
        docked_at: None,
        further_wh: 0.0,
        levels: 10_000,
    }
}

fn random_problem(rng: &mut Rng) -> ChargingProblem {
    let mut row = |_| (rng.random_range(10.0..35.0), vec![rng.random_range(3.0..50.0), rng.random_range(3.0..50.0)]);
    let rows: Vec<(f64, Vec<f64>)> = (0..5).map(&mut row).collect();
    problem(rng.random_range(30.0..100.0), &[1500.0, 3000.0], &rows)
}

/// Tries every outlet before every row, with every charge in steps of 2 Wh. It shares nothing with the planner.
fn exhaustive_s(problem: &ChargingProblem, step: usize, level_wh: f64, stops_left: u32) -> f64 {
    let Some(row) = problem.steps.get(step) else { return 0.0 };
    let after_row_s = |level_wh: f64, stops_left: u32| match level_wh - row.energy_wh {
        left_wh if left_wh < row.floor_wh => f64::INFINITY,
        left_wh => row.time_s + exhaustive_s(problem, step + 1, left_wh, stops_left),
    };
    let mut best_s = after_row_s(level_wh, stops_left);
    for (outlet, [there, back]) in problem.outlets.iter().zip(&row.trips).filter(|_| stops_left > 0) {
        let arrival_wh = level_wh - there.energy_wh;
        for target_wh in
            (1..=50).map(|steps| f64::from(2 * steps)).filter(|target| (0.0..*target).contains(&arrival_wh))
        {
            let stop_s = there.time_s + BATTERY.charge_time_s(outlet.power_w, arrival_wh, target_wh) + back.time_s;
            best_s = best_s.min(stop_s + after_row_s(target_wh - back.energy_wh, stops_left - 1));
        }
    }
    best_s
}

#[test]
fn look_ahead_is_within_a_per_cent_of_exhaustive_search() {
    let mut rng = seeded(4);
    for case in 0..60 {
        let problem = random_problem(&mut rng);
        let best_s = exhaustive_s(&problem, 0, problem.level_wh, 3);
        let planned_s = problem.plan().map_or(f64::INFINITY, |plan| plan.finish_s);
        // The search's steps of 2 Wh let the plan beat it by a few seconds, but by no more.
        assert!(
            planned_s <= 1.01 * best_s && planned_s >= best_s - 15.0,
            "case {case}: {planned_s} s against {best_s} s"
        );
    }
}

#[test]
fn look_ahead_leaves_at_the_near_row_end_and_takes_only_what_the_work_needs() {
    let rows = [50.0, 5.0, 50.0, 50.0].map(|trip_s| (20.0, vec![trip_s]));
    let stops = problem(75.0, &[3000.0], &rows).plan().unwrap().stops;
    assert_eq!((stops.len(), stops[0].step), (1, 1));
    assert!((stops[0].target_wh - (1.0 + 60.0 + 12.0)).abs() < 1e-9, "{stops:?}");
}

#[test]
fn look_ahead_picks_the_stronger_charger_unless_it_is_booked() {
    let mut problem = problem(20.0, &[1000.0, 3000.0], &[(50.0, vec![5.0, 10.0])]);
    assert_eq!(problem.plan().unwrap().stops[0].charger, 1);
    problem.outlets[1].booked.push(Booking { robot: 1, from_s: 0.0, to_s: 600.0 });
    assert_eq!(problem.plan().unwrap().stops[0].charger, 0);
}

#[test]
fn look_ahead_charges_early_to_miss_another_robots_booking() {
    let mut problem = problem(60.0, &[3000.0], &[6.0, 6.0, 5.0].map(|trip_s| (20.0, vec![trip_s])));
    assert_eq!(problem.plan().unwrap().stops[0].step, 2);
    problem.outlets[0].booked.push(Booking { robot: 1, from_s: 110.0, to_s: 500.0 });
    assert!(problem.plan().unwrap().stops[0].to_s <= 110.0);
}

#[test]
fn the_tour_finishes_one_arm_of_a_u_before_it_begins_the_other() {
    let corners = [(0, 0), (120, 0), (120, 90), (80, 90), (80, 30), (40, 30), (40, 90), (0, 90)];
    let boundary = corners.map(|(x, y)| Point::new(f64::from(x), f64::from(y)));
    let crop = Crop::new(&plot(&boundary, &[], 8.0).crop(), 1.5, 8.0, 0.0);
    let mut order = Tour::new(&crop).rows().to_vec();
    let in_the_arms = order.iter().filter(|&&row| crop.passes()[row].course.point_at(0.0).y > 32.0);
    let mut sides: Vec<bool> = in_the_arms.map(|&row| crop.passes()[row].whole.low_m < 60.0).collect();
    sides.dedup();
    assert_eq!(sides.len(), 2);
    order.sort_unstable();
    assert!(order.into_iter().eq(0..crop.passes().len()));
}
