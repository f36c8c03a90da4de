//! Whatever a plug-in answers, the harvest is safe and is finished, and the fault is counted and named.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use windrow::control::{Controller, Reference, Twist};
use windrow::manage::{Allocator, Service, ServicePolicy, Situation, Workload};
use windrow::plan::{NoWay, Path, Planner, PlanningBench, Problem, Progress, Way};
use windrow::{Action, EventKind, Point, Pose};

use super::*;

/// Runs a scene with a plug-in in every robot, and wants it clean, with a fault that names the `cause`.
fn survives(scene: &str, cause: &str, plug_in: impl Fn(&mut Simulation, usize)) -> Summary {
    let (mut simulation, mut faults) = (start(scene, &[], 1), Vec::new());
    for robot in 0..simulation.summary().robots.len() {
        plug_in(&mut simulation, robot);
    }
    while simulation.outcome().is_none() {
        simulation.step();
        let events = simulation.events().filter(|event| matches!(event.kind, EventKind::PlugInFault(_)));
        faults.extend(events.map(|event| event.kind.to_string()));
    }
    let summary = simulation.summary();
    // The guard keeps a robot safe, but a controller that steers badly within its envelope leaves crop standing.
    let may_fall_short = cause.starts_with("would have left");
    let is_done =
        summary.outcome == Some(Outcome::Complete) || (may_fall_short && summary.outcome == Some(Outcome::Shortfall));
    assert!(is_done && summary.collisions == 0 && summary.stranded == 0, "{cause}: {summary}");
    assert_eq!(summary.plug_in_faults as usize, faults.len());
    assert!(cause.is_empty() || faults.iter().any(|fault| fault.contains(cause)), "{cause}: {:?}", faults.first());
    summary
}

type Answer = fn(&Problem, Pose) -> Option<Way>;

/// Answers each search at once, and counts them.
#[derive(Clone)]
struct Scripted {
    answer: Answer,
    way: Option<Way>,
    searches: Arc<AtomicUsize>,
}

fn scripted(answer: Answer) -> Box<Scripted> {
    Box::new(Scripted { answer, way: None, searches: Arc::default() })
}

impl Planner for Scripted {
    fn begin(&mut self, problem: &Problem, start: Pose) {
        self.searches.fetch_add(1, Ordering::Relaxed);
        self.way = (self.answer)(problem, start);
    }

    fn step(&mut self, _: &Problem) -> Progress {
        Progress::Finished
    }

    fn way(&self) -> Option<Way> {
        self.way.clone()
    }

    fn nodes(&self) -> usize {
        1
    }
}

/// Gets curves where they are free, and strings them together where they are not.
fn through_the_crop(problem: &Problem, start: Pose) -> Option<Way> {
    let (goal, mut path, open) = (problem.goals()[0], Path::new(start), Pose::new(Point::new(30.0, 4.0), 0.0));
    for _ in 0..200 {
        let last = problem.connect(&path.end(), &goal.pose).filter(|_| problem.fits(&path.end()));
        if let Some(curve) = last {
            path.append(&curve);
            return Some(Way { path, charger: goal.charger });
        }
        let local = path.end().to_local(Point::new(20.0, 4.0));
        path.append(&problem.extend(&open, Point::new(open.at.x + local.x, open.at.y + local.y), 0.5)?);
    }
    None
}

#[test]
fn a_planners_wrong_way_is_never_counted_on() {
    let answers: [(Answer, &str); 6] = [
        (|_, start| Some(Way { path: Path::new(start), charger: 0 }), "does not end at charger 0"),
        (|_, start| Some(Way { path: Path::new(start), charger: 99 }), "charger 99"),
        (
            |problem, _| Some(Way { path: Path::new(problem.goals()[0].pose), charger: 0 }),
            "does not begin at the start",
        ),
        (
            |_, _| Some(Way { path: Path::new(Pose::new(Point::new(f64::NAN, 0.0), f64::NAN)), charger: 0 }),
            "does not begin",
        ),
        (through_the_crop, "standing crop"),
        (|_, _| panic!("a planner's bug"), "planner panicked"),
    ];
    for (answer, cause) in answers {
        survives("patch", cause, |simulation, robot| assert!(simulation.set_planner(robot, scripted(answer))));
    }
}

#[test]
fn the_bench_checks_a_planners_way_and_answers_any_question() {
    let bench = PlanningBench::new(&Scene::load("yard".as_ref()).unwrap().scene, 0).unwrap();
    let (start, problem) = (Pose::new(Point::new(82.0, 6.0), 1.5), bench.problem());
    let mut idler = scripted(|_, start| Some(Way { path: Path::new(start), charger: 0 }));
    assert_eq!(bench.solve(idler.as_mut(), start, None), Err(NoWay::NotDrivable));
    assert!(bench.solve(bench.own_planner(1).as_mut(), start, None).is_ok());
    for far in [f64::NAN, f64::INFINITY, -1e300] {
        let nowhere = Pose::new(Point::new(far, far), far);
        assert!(
            !problem.fits(&nowhere)
                && problem.connect(&start, &nowhere).is_none()
                && problem.connect(&nowhere, &start).is_none()
        );
        assert!(
            problem.extend(&nowhere, start.at, 1.0).is_none()
                && problem.extend(&start, nowhere.at, far.abs()).is_none()
        );
    }
}

#[test]
fn a_planner_stays_through_live_edits_until_another_kind_is_asked_for() {
    let (mut simulation, planner) = (start("patch", &[], 1), scripted(|_, _| None));
    let searches = Arc::clone(&planner.searches);
    simulation.set_planner(0, planner);
    let mut searches_after = |path: &str, value: &str| {
        simulation.command(Action::Set { path: path.to_owned(), value: value.to_owned() }).unwrap();
        steps(&mut simulation, 600);
        searches.store(0, Ordering::Relaxed);
        steps(&mut simulation, 2400);
        searches.load(Ordering::Relaxed)
    };
    assert!(searches_after("robots.*.speed.travel_mps", "1.5") > 0);
    assert!(searches_after("planner.replan_m", "10") > 0);
    assert_eq!(searches_after("planner", "rrt"), 0);
}

#[test]
fn a_clone_goes_on_with_its_own_copy_of_the_planner() {
    let (mut simulation, planner) = (start("patch", &[], 1), scripted(|_, _| None));
    let searches = planner.searches.clone();
    simulation.set_planner(0, planner);
    let of_clone = finish(simulation.clone());
    assert!(searches.load(Ordering::Relaxed) > 0);
    assert_eq!((of_clone.plug_in_faults, of_clone), (0, finish(simulation)));
}

#[derive(Clone)]
struct Rows(fn(usize, &Workload) -> Vec<usize>);

impl Allocator for Rows {
    fn assign(&mut self, robot: usize, work: &Workload) -> Vec<usize> {
        self.0(robot, work)
    }
}

#[test]
fn an_allocators_wrong_rows_are_dropped_and_one_that_gives_none_is_replaced() {
    let allocators = [
        (
            Rows(|_, work| [usize::MAX].into_iter().chain(0..work.rows()).chain(0..work.rows()).collect()),
            "not open to it",
        ),
        (Rows(|_, _| Vec::new()), "left every robot idle"),
        (Rows(|_, _| vec![0]), "left every robot idle"),
        (Rows(|_, _| panic!("an allocator's bug")), "allocator panicked"),
    ];
    for (allocator, cause) in allocators {
        let summary = survives("patch", cause, |simulation, _| simulation.set_allocator(Box::new(allocator.clone())));
        assert_eq!(summary.coverage, 1.0);
    }
}

#[test]
fn an_allocator_may_leave_a_robot_out() {
    let only_the_first =
        Rows(|robot, work| (0..work.rows()).filter(|&row| robot == 0 && work.is_open_to(0, row)).collect());
    let summary = survives("patch", "", |simulation, _| simulation.set_allocator(Box::new(only_the_first.clone())));
    assert_eq!((summary.plug_in_faults, summary.robots[1].cutting_s), (0, 0.0));
}

#[derive(Clone)]
struct Stubborn(fn() -> Service, f64);

impl ServicePolicy for Stubborn {
    fn decide(&mut self, _: &mut Situation) -> Service {
        self.0()
    }

    fn charge_to_wh(&mut self, _: &mut Situation, _: usize) -> f64 {
        self.1
    }
}

#[test]
fn no_policy_can_strand_a_robot_or_keep_it_from_its_work() {
    let policies = [
        (Stubborn(|| Service::WorkOn, 0.0), ""),
        (Stubborn(|| Service::WorkOn, f64::NAN), "a charge to NaN"),
        (Stubborn(|| Service::Charge { charger: Some(7), reason: String::new() }, f64::INFINITY), "charger 7"),
        (Stubborn(|| panic!("a policy's bug"), 0.0), "policy panicked"),
    ];
    for (policy, cause) in policies {
        survives("patch", cause, |simulation, robot| assert!(simulation.set_policy(robot, Box::new(policy.clone()))));
    }
}

#[derive(Clone)]
struct Wild(fn(Twist) -> Twist);

impl Controller for Wild {
    fn command(&mut self, reference: &Reference, _: Pose) -> Twist {
        self.0(reference.twist)
    }
}

#[test]
fn no_controller_can_cause_a_collision() {
    let controllers = [
        (Wild(|_| Twist { speed_mps: f64::NAN, turn_rad_per_s: f64::INFINITY }), "would have left the path"),
        (Wild(|_| Twist::default()), "would have left the path"),
        (Wild(|_| Twist { speed_mps: 100.0, turn_rad_per_s: 0.0 }), "would have left the path"),
        (Wild(|wanted| Twist { turn_rad_per_s: 9.0, ..wanted }), "would have left the path"),
        (
            Wild(|wanted| Twist { speed_mps: -wanted.speed_mps, turn_rad_per_s: -wanted.turn_rad_per_s }),
            "would have left",
        ),
        (Wild(|_| panic!("a controller's bug")), "controller panicked"),
    ];
    for scene in ["gate", "mixed"] {
        for (controller, cause) in &controllers {
            survives(scene, cause, |simulation, robot| {
                assert!(simulation.set_controller(robot, Box::new(controller.clone())))
            });
        }
    }
}

#[test]
fn a_plug_in_for_a_robot_that_does_not_exist_is_refused() {
    let mut simulation = start("patch", &[], 1);
    assert!(!simulation.set_planner(2, scripted(|_, _| None)));
    assert!(!simulation.set_policy(2, Box::new(Stubborn(|| Service::WorkOn, 0.0))));
    assert!(!simulation.set_controller(2, Box::new(Wild(|wanted| wanted))));
}
