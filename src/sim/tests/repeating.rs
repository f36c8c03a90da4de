use super::*;
use crate::geometry::Pose;
use crate::memory::Ledger;
use crate::scene::Action;
use crate::sim::schedule::schedules;
use crate::sim::{Activity, Snapshot};

fn noisy() -> Scene {
    let robot = "battery: (capacity_wh: 120), planner: (kind: DynamicPath), policy: (kind: SafetyFactor),
        slip: (loss_per_mps: 0.01, drift_deg: 0.1, fix_every_s: 0.2, fix_noise_m: 0.01)";
    scene(&format!("{FIELD}, chargers: [(at: (30, 2))], robots: [(at: (14, 2), {robot}), (at: (46, 2), {robot})]"))
}

/// Every pose and charge of the run, while `meddle` has its say before each tick.
fn trace(simulation: &mut Simulation, meddle: impl Fn(&mut Simulation)) -> Vec<(Pose, f64)> {
    let mut trace = Vec::new();
    while simulation.outcome().is_none() {
        meddle(simulation);
        simulation.step();
        trace.extend(simulation.robots().map(|robot| (robot.pose, robot.battery_wh)));
    }
    trace
}

#[test]
fn a_seed_gives_the_same_run_whatever_ran_before_and_another_seed_does_not() {
    let run = |seed: u64| trace(&mut Simulation::new(&noisy(), seed).unwrap(), |_| {});
    let (first, other, again) = (run(1), run(2), run(1));
    assert!(first == again && first != other);
}

#[test]
fn a_run_with_live_commands_replays_exactly_from_its_saved_text() {
    let mut live = Simulation::new(&noisy(), 5).unwrap();
    let original = trace(&mut live, |simulation| match simulation.tick() {
        701 => simulation.command(Action::Recall { robot: 0, charger: None }).unwrap(),
        1503 => {
            simulation.command(Action::Set { path: "robots.*.speed.travel_mps".into(), value: "1.5".into() }).unwrap()
        }
        2207 => simulation.command(Action::Mud { center: (20.0, 10.0).into(), radius_m: 9.0, factor: 1.3 }).unwrap(),
        _ => {}
    });
    let saved = Scene::parse(&live.replay().to_ron(), "replay").unwrap();
    assert_eq!((saved.events.len(), saved.seed), (3, Some(5)));
    assert!(trace(&mut Simulation::new(&saved, 5).unwrap(), |_| {}) == original);
}

#[test]
fn a_run_is_the_same_tick_by_tick_as_in_strides() {
    for scene in [noisy(), Scene::load("bad-day".as_ref()).unwrap().scene] {
        let [mut stepped, mut whole] = [(); 2].map(|()| Simulation::new(&scene, 3).unwrap());
        trace(&mut stepped, |_| {});
        whole.run();
        assert_eq!(stepped.summary(), whole.summary());
    }
}

#[test]
fn no_two_systems_of_a_schedule_are_ambiguous() {
    let mut world = crate::sim::setup::build_world(&noisy(), 1);
    for mut schedule in schedules() {
        assert!(schedule.initialize(&mut world).is_ok(), "{:?}", schedule.label());
    }
}

#[test]
fn snapshots_resume_exactly_and_take_far_less_memory_together_than_apart() {
    let mut simulation = Simulation::new(&Scene::load("grain".as_ref()).unwrap().scene, 1).unwrap();
    let (mut ledger, mut snapshots, mut apart_bytes) = (Ledger::default(), Vec::new(), 0);
    while simulation.outcome().is_none() {
        if simulation.tick().is_multiple_of(1000) {
            snapshots.push(ledger.enter(|| Snapshot::of(&simulation)).0);
            let mut own = Ledger::default();
            own.enter(|| Snapshot::of(&simulation));
            apart_bytes += own.bytes();
        }
        simulation.step();
    }
    assert!(snapshots.len() > 10 && ledger.bytes() * 4 < apart_bytes, "{} of {apart_bytes}", ledger.bytes());
    for pair in snapshots.windows(2) {
        let mut resumed = pair[0].resume();
        (0..1000).for_each(|_| resumed.step());
        assert_eq!(format!("{:?}", resumed.summary()), format!("{:?}", pair[1].resume().summary()));
    }
}

#[test]
fn snapshots_on_one_long_row_share_its_leg_and_its_claims() {
    let long_rows = "field: (boundary: [(0, 0), (2000, 0), (2000, 20), (0, 20)], headland_m: 8, row_angle_deg: 0),
        chargers: [(at: (2, 10))], robots: [(at: (4, 4), battery: (capacity_wh: 100000))]";
    let (mut simulation, mut ledger) = (Simulation::new(&scene(long_rows), 1).unwrap(), Ledger::default());
    let [(first_bytes, _first), (both_bytes, _second)] = [(); 2].map(|()| {
        (0..2000).for_each(|_| simulation.step());
        let kept = ledger.enter(|| Snapshot::of(&simulation));
        (ledger.bytes(), kept)
    });
    assert!(simulation.robots().all(|robot| robot.activity == Activity::Cutting));
    assert!(both_bytes - first_bytes < 50_000, "{first_bytes} and then {both_bytes}");
}
