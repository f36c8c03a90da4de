//! Tanks, depots and carts.

use super::*;
use crate::fleet::Duty;
use crate::fleet::haulage::{CartOrder, Dispatcher, Haulage};
use crate::geometry::Point;
use crate::scene::Action;
use crate::sim::Activity;

const TANK_KG: f64 = 700.0;
const HARVESTER: &str = "drive: Car(steer_deg_per_s: 45), cutter: (ahead_m: 1.9, width_m: 2.6),
    hopper: (capacity_kg: 700, unload_kg_per_s: 20, spout: (ahead_m: -0.3, left_m: 2.5))";
const CART: &str = "task: Haul, drive: Car(wheelbase_m: 1.2, steer_deg_per_s: 60), speed: (travel_mps: 2.6),
    body: (ahead_m: 1.6, behind_m: 0.5, width_m: 1), hopper: (capacity_kg: 1400, unload_kg_per_s: 40)";
/// Robots that slip keep further apart, so the spout has to be longer.
const SLIPPING: [(&str, &str); 2] = [
    ("robots.*.slip", "(loss_per_mps: 0.02, drift_deg: 0.3, fix_every_s: 0.2, fix_noise_m: 0.004)"),
    ("robots.0.hopper.spout.left_m", "2.8"),
];

/// 140 by 50 m, cropped up to the fence, with two depots in a yard.
fn farm(harvesters: usize, carts: usize, settings: &[(&str, &str)]) -> Simulation {
    let machines = std::iter::repeat_n(HARVESTER, harvesters).chain(std::iter::repeat_n(CART, carts));
    let robots = machines.zip(0..).map(|(machine, place)| format!("(at: ({}, -18), {machine})", 8 + 7 * place));
    let text = format!(
        "Scene(version: 2, ground: [(140, 0), (140, 50), (0, 50), (0, 0), (3, 0), (3, -22), (72, -22), (72, 0)],
         field: (boundary: [(140, 0), (140, 50), (0, 50), (0, 0)], row_width_m: 2.5, margin_m: 0.5, yield_kg_per_m2: 0.8),
         chargers: [(at: (66, -18), heading_deg: 0)], depots: [(at: (56, -18), heading_deg: 0), (at: (46, -18))],
         robots: [{}])",
        robots.collect::<Vec<_>>().join(", ")
    );
    let mut scene = Scene::parse(&text, "test").unwrap();
    settings.iter().for_each(|(path, value)| scene.set(path, value).unwrap());
    Simulation::new(&scene, 1).unwrap()
}

/// Wants the whole crop at the depots, at `kg_per_m2`.
#[track_caller]
fn deliver(simulation: &mut Simulation, kg_per_m2: f64) -> Summary {
    let summary = finish(simulation);
    assert_eq!(summary.outcome, Some(Outcome::Complete), "{summary}");
    assert!(summary.coverage > 0.95 && summary.trampled < 0.01, "{summary}");
    assert!((summary.delivered_kg - kg_per_m2 * summary.coverage * summary.crop_m2).abs() < 0.01, "{summary}");
    assert_eq!((summary.spilled_kg, summary.undelivered_kg), (0.0, 0.0));
    summary
}

fn is_loading_on_the_go(simulation: &Simulation, cart: usize) -> bool {
    let cart = simulation.robot(cart);
    cart.activity == Activity::Loading && cart.twist.speed_mps > 0.5
}

#[derive(Clone)]
struct Always(CartOrder);

impl Dispatcher for Always {
    fn dispatch(&mut self, _: &Haulage) -> CartOrder {
        self.0
    }
}

#[test]
fn a_load_moves_only_under_the_spout_or_at_a_depot_and_at_its_own_rate() {
    let (mut simulation, mut before_kg, mut poured_kg) = (farm(1, 1, &[]), [0.0; 2], 0.0);
    run_until(&mut simulation, |simulation| {
        let [harvester, cart] = [0, 1].map(|robot| simulation.robot(robot));
        let gained_kg = cart.load_kg - std::mem::replace(&mut before_kg, [harvester.load_kg, cart.load_kg])[1];
        if gained_kg > 0.0 {
            let off_m = harvester.pose.to_local(cart.pose.at).distance_m(Point::new(-0.3, 2.5));
            assert!(off_m <= 1.0 && harvester.pose.turn_to_rad(&cart.pose).abs() <= 15_f64.to_radians());
            poured_kg += gained_kg;
        } else if gained_kg < 0.0 {
            assert!(cart.pose == cart.previous && [46.0, 56.0].iter().any(|x_m| (cart.pose.at.x - x_m).abs() <= 0.3));
        }
        assert!((-2.000001..=1.000001).contains(&gained_kg) && harvester.load_kg <= TANK_KG);
        false
    });
    let summary = deliver(&mut simulation, 0.8);
    assert!(poured_kg > 0.7 * summary.delivered_kg && summary.on_the_go > 0.6, "{summary}");
}

#[test]
fn a_cart_shortens_the_harvest_and_it_is_the_dispatcher_that_does_it() {
    let time_s = |mut simulation: Simulation| deliver(&mut simulation, 0.8).time_s;
    let mut idle = farm(1, 1, &[]);
    assert!(
        idle.set_dispatcher(1, Box::new(Always(CartOrder::Stay)))
            && !idle.set_dispatcher(0, Box::new(Always(CartOrder::Stay)))
    );
    let (ahead_s, on_call_s) = (time_s(farm(1, 1, &[])), time_s(farm(1, 1, &[("policy.dispatch", "on-call")])));
    let (alone_s, idle_s) = (time_s(farm(1, 0, &[])), time_s(idle));
    assert!(
        ahead_s < on_call_s && ahead_s < 0.9 * alone_s && idle_s > 0.99 * alone_s,
        "{ahead_s} {on_call_s} {alone_s} {idle_s}"
    );
}

#[test]
fn carts_that_the_plan_has_no_load_for_stay_in_the_yard() {
    let mut simulation = farm(1, 4, &[]);
    let spare: Vec<usize> = (1..5).filter(|&cart| !simulation.plan().counts_on(cart)).collect();
    let (summary, alone_s) = (deliver(&mut simulation, 0.8), deliver(&mut farm(1, 1, &[]), 0.8).done_s);
    let idle = spare.iter().filter(|&&cart| summary.robots[cart].delivered_kg == 0.0);
    assert!(idle.count() >= 2 && summary.done_s < 1.05 * alone_s, "{spare:?} {alone_s} {summary}");
}

#[test]
fn a_dispatcher_that_names_no_harvester_is_overruled_and_counted() {
    let mut simulation = farm(1, 1, &[]);
    simulation.set_dispatcher(1, Box::new(Always(CartOrder::Serve(7))));
    assert!(deliver(&mut simulation, 0.8).plug_in_faults > 0);
}

#[test]
fn a_cart_keeps_its_axle_out_of_standing_crop() {
    let mut simulation = farm(2, 2, &[]);
    run_until(&mut simulation, |simulation| {
        for cart in [2, 3].map(|cart| simulation.robot(cart).pose) {
            let wheels = [-0.4, 0.0, 0.4].map(|left_m| cart.to_world(Point::new(0.0, left_m)));
            assert!(!wheels.iter().any(|&wheel| simulation.crop().stands_near(wheel, 0.0, None)), "{cart:?}");
        }
        false
    });
    deliver(&mut simulation, 0.8);
}

#[test]
fn when_the_only_cart_breaks_down_its_load_is_reported_and_the_harvesters_carry_the_rest() {
    let mut simulation = farm(2, 1, &[]);
    run_until(&mut simulation, |simulation| {
        simulation.coverage() > 0.6 && is_loading_on_the_go(simulation, 2) && simulation.robot(2).load_kg > 100.0
    });
    simulation.command(Action::BreakDown { robot: 2 }).unwrap();
    let summary = finish(&mut simulation);
    assert_eq!(summary.outcome, Some(Outcome::Undelivered), "{summary}");
    assert!(summary.undelivered_kg > 100.0 && summary.undelivered_kg == summary.robots[2].load_kg, "{summary}");
    assert!(summary.coverage > 0.95 && summary.reason.contains("broken"), "{summary}");
    let gathered_kg = 0.8 * summary.coverage * summary.crop_m2;
    assert!((summary.delivered_kg + summary.undelivered_kg - gathered_kg).abs() < 0.01, "{summary}");
}

#[test]
fn a_cart_whose_depot_closes_while_it_unloads_takes_the_rest_to_the_other() {
    let mut simulation = farm(1, 1, &[]);
    run_until(&mut simulation, |simulation| matches!(simulation.robot(1).duty, Duty::Unloading { .. }));
    let (cart, depots_x_m) = (simulation.robot(1), [56.0, 46.0]);
    let depot = usize::from(cart.pose.at.x < 51.0);
    assert!(cart.load_kg > 0.0);
    simulation.command(Action::DepotCloses { depot }).unwrap();
    run_until(&mut simulation, |simulation| simulation.robot(1).load_kg == 0.0);
    assert!((simulation.robot(1).pose.at.x - depots_x_m[1 - depot]).abs() <= 0.3);
    deliver(&mut simulation, 0.8);
}

#[test]
fn a_yield_that_is_a_third_higher_than_planned_is_not_spilled() {
    for carts in [0, 1] {
        let events = "[(at_s: 0, action: YieldChanges(factor: 1.33))]";
        deliver(&mut farm(1, carts, &[("events", events)]), 1.33 * 0.8);
    }
}

#[test]
fn on_slipping_ground_it_is_the_tracker_that_holds_the_cart_under_the_spout() {
    let summary = deliver(&mut farm(1, 1, &SLIPPING), 0.8);
    assert!(summary.on_the_go > 0.6, "{summary}");
    let gains = ["robots.1.tracker.k1", "robots.1.tracker.k2", "robots.1.tracker.k3"].map(|gain| (gain, "0.001"));
    let mut slack = farm(1, 1, &[&gains[..], &SLIPPING].concat());
    slack.run();
    let poured_kg = |summary: &Summary| summary.robots[1].delivered_kg + summary.robots[1].load_kg;
    assert!(poured_kg(&slack.summary()) < poured_kg(&summary) / 2.0, "{}", slack.summary());
}

#[test]
fn a_clone_made_while_pouring_goes_on_to_the_same_end() {
    let mut simulation = farm(1, 1, &[]);
    run_until(&mut simulation, |simulation| is_loading_on_the_go(simulation, 1));
    let mut twin = simulation.clone();
    assert!(simulation.outcome().is_none() && deliver(&mut twin, 0.8) == deliver(&mut simulation, 0.8));
}

#[test]
fn on_the_first_laps_no_harvester_is_held_up_for_long_however_many_carts_there_are() {
    for (harvesters, carts) in [(2, 2), (3, 2), (3, 3)] {
        // Tanks this small fill on the first lap.
        let tanks = ["robots.0.hopper.capacity_kg", "robots.1.hopper.capacity_kg", "robots.2.hopper.capacity_kg"];
        let settings = tanks.map(|tank| (tank, "500"));
        let (mut simulation, mut held_s) = (farm(harvesters, carts, &settings[..harvesters]), [0.0; 3]);
        run_until(&mut simulation, |simulation| {
            for (robot, held_s) in simulation.robots().zip(&mut held_s).take(harvesters) {
                let is_held = matches!(robot.activity, Activity::Yielding | Activity::Waiting);
                *held_s = if is_held { *held_s + crate::vehicle::TICK_S } else { 0.0 };
                assert!(*held_s < 150.0, "{harvesters} and {carts} at {} s", simulation.time_s());
            }
            false
        });
        deliver(&mut simulation, 0.8);
    }
}
