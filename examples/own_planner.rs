//! A planner added from outside the crate: timed beside the built-in one, then put in charge of a harvest.
//!
//! Run it with `cargo run --release --no-default-features --example own_planner`.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::f64::consts::TAU;
use std::time::Instant;

use windrow::plan::{Path, Planner, PlanningBench, Pose, Problem, Progress, Way};
use windrow::{Point, Scene, Simulation, Summary};

const STEP_M: f64 = 3.0;
const CELL_M: f64 = 1.5;
const DIRECTIONS: u32 = 8;

/// Hybrid A*: short curves fan out from the most promising path, and only the first to reach a cell is kept.
#[derive(Clone, Default)]
struct Fan {
    /// By the least length that each could finish with, in millimetres, and then by age.
    open: BTreeMap<(u64, usize), Path>,
    reached: BTreeSet<[i64; 3]>,
    way: Option<Way>,
}

impl Fan {
    fn offer(&mut self, problem: &Problem, path: Path) {
        let end = path.end();
        let cell = [end.at.x / CELL_M, end.at.y / CELL_M, end.heading_rad() / TAU * f64::from(DIRECTIONS)];
        if self.reached.insert(cell.map(|index| index.round() as i64)) {
            let left_m = problem.goals().iter().map(|goal| goal.pose.at.distance_m(end.at)).fold(f64::MAX, f64::min);
            self.open.insert(((1000.0 * (path.length_m() + left_m)) as u64, self.reached.len()), path);
        }
    }
}

impl Planner for Fan {
    fn begin(&mut self, problem: &Problem, start: Pose) {
        *self = Self::default();
        self.offer(problem, Path::new(start));
    }

    fn step(&mut self, problem: &Problem) -> Progress {
        let Some((_, mut path)) = self.open.pop_first() else { return Progress::Finished };
        let end = path.end();
        let arrivals = problem.goals().iter().filter_map(|goal| Some((problem.connect(&end, &goal.pose)?, goal)));
        if let Some((curve, goal)) = arrivals.min_by(|a, b| a.0.length_m().total_cmp(&b.0.length_m())) {
            path.append(&curve);
            self.way = Some(Way { path, charger: goal.charger });
            self.open.clear();
            return Progress::Finished;
        }
        for direction in 0..DIRECTIONS {
            let (sin, cos) = (end.heading_rad() + TAU * f64::from(direction) / f64::from(DIRECTIONS)).sin_cos();
            let toward = Point::new(end.at.x + STEP_M * cos, end.at.y + STEP_M * sin);
            if let Some(curve) = problem.extend(&end, toward, STEP_M) {
                let mut longer = path.clone();
                longer.append(&curve);
                self.offer(problem, longer);
            }
        }
        Progress::Searching
    }

    fn way(&self) -> Option<Way> {
        self.way.clone()
    }

    fn nodes(&self) -> usize {
        self.reached.len()
    }
}

fn cross_the_yard() -> Result<Vec<Way>, Box<dyn Error>> {
    let bench = PlanningBench::new(&Scene::load("yard".as_ref())?.scene, 0)?;
    let mut ways = Vec::new();
    for (name, mut planner) in [("built in", bench.own_planner(1)), ("fan", Box::new(Fan::default()))] {
        let began = Instant::now();
        planner.prepare(&bench.problem());
        let way = bench.solve(planner.as_mut(), Pose::new(Point::new(82.0, 6.0), TAU / 4.0), None)?;
        println!("{name}: {:.1} m to charger {} in {:.1?}", way.path.length_m(), way.charger, began.elapsed());
        ways.push(way);
    }
    Ok(ways)
}

fn harvest_the_patch() -> Result<Summary, Box<dyn Error>> {
    let mut scene = Scene::load("patch".as_ref())?.scene;
    scene.set("policy", "safety-factor")?;
    let mut simulation = Simulation::new(&scene, 1)?;
    for robot in 0..simulation.summary().robots.len() {
        simulation.set_planner(robot, Box::new(Fan::default()));
    }
    simulation.run();
    Ok(simulation.summary())
}

fn main() -> Result<(), Box<dyn Error>> {
    cross_the_yard()?;
    println!("\n{}", harvest_the_patch()?);
    Ok(())
}

#[test]
fn the_fan_finds_a_short_way_and_brings_a_fleet_home() {
    let [built_in, fan] = &cross_the_yard().unwrap()[..] else { panic!("a way for each planner") };
    assert!(fan.path.length_m() < 1.3 * built_in.path.length_m());
    let summary = harvest_the_patch().unwrap();
    assert_eq!(summary.outcome, Some(windrow::Outcome::Complete));
    assert!(summary.plug_in_faults == 0 && summary.home_m_by_planner > 0.5 * summary.home_m, "{summary}");
}
