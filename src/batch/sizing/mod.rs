//! The cheapest fleet that meets a deadline. `search.rs` decides what to try, and `places.rs` where the chargers go.

mod answer;
mod places;
mod search;

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Record, parallel};
use crate::report::lower_bound_s;
use crate::scene::{Action, Scene, SceneError};
use crate::sim::Simulation;
pub use answer::{Answer, Tried};
use places::{Layout, Places};
use search::{Fleet, Search, Verdict, Verdicts};

/// No complete harvest of a whole field gathers less of the crop than this, whatever stays in corners or is trampled.
const LEAST_HARVESTED_SHARE: f64 = 0.9;

/// Without a list of batteries, these multiples of the first robot's are tried.
const BATTERY_STEPS: [f64; 10] = [0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0];
/// A fleet that is late by less than this share gets more layouts of its chargers to try.
const NEAR_MISS: f64 = 0.03;

/// In any one currency.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Prices {
    /// Without its battery.
    pub robot: f64,
    pub battery_kwh: f64,
    pub charger: f64,
    /// With its battery.
    pub cart: f64,
}

pub struct Question {
    pub deadline_s: f64,
    pub prices: Prices,
    /// Empty for sizes around the first robot's.
    pub batteries_wh: Vec<f64>,
    pub most_robots: usize,
    pub most_chargers: usize,
    pub most_carts: usize,
    pub moves_chargers: bool,
    /// A fleet must meet the deadline on every one.
    pub seeds: Vec<u64>,
}

/// Gives the scene with room for so many robots and chargers, if it can. A field file gets a yard to suit.
pub type Enlarge<'a> = &'a (dyn Fn(usize, usize) -> Option<Scene> + Sync);

/// `on_fleet` hears of each fleet as it is judged. The answer does not depend on `jobs`.
pub fn size<'a>(
    scene: &Scene,
    enlarge: Enlarge,
    question: &'a Question,
    jobs: usize,
    on_fleet: impl Fn(&Tried),
) -> Result<Answer<'a>, SceneError> {
    let (least, has_carts) = (scene.least_fleet(), scene.has_spouts());
    for (least, most, things) in [
        (least.robots, question.most_robots, "robots"),
        (least.chargers, question.most_chargers, "chargers"),
        (least.carts, question.most_carts, "carts"),
    ] {
        if least > most {
            let message =
                format!("the scene's events need {least} of its {things}; raise --max-{things}, or change them");
            return Err(SceneError::new(message));
        }
    }
    let mut answer = Answer { question, least, tried: Vec::new(), fleets: 0, bound_s: f64::INFINITY, has_carts };
    for carts in if has_carts { least.carts..=question.most_carts } else { 0..=0 } {
        // Carts beyond one for each harvester, and one more on its way, have nothing to do.
        let best = answer.winner().or(answer.trade_off().pop());
        let mut with_carts = scene.clone();
        if best.is_some_and(|best| carts > best.robots + 1)
            || (answer.has_carts && with_carts.resize_carts(carts).is_err())
        {
            break;
        }
        let budget = answer.winner().map_or(f64::INFINITY, |winner| winner.cost);
        search(&Sizer::new(&with_carts, enlarge, question)?, budget, jobs, &on_fleet, &mut answer);
        answer
            .tried
            .sort_by(|a, b| a.cost.total_cmp(&b.cost).then(a.time_or_never_s().total_cmp(&b.time_or_never_s())));
    }
    Ok(answer)
}

/// Adds the fleets with the sizer's number of carts that might cost less than `budget`.
fn search(sizer: &Sizer, budget: f64, jobs: usize, on_fleet: impl Fn(&Tried), answer: &mut Answer) {
    let (question, bound_s) = (sizer.question, |fleet| sizer.bound_s(fleet));
    let mut search = Search::new(question, &sizer.batteries_wh, &bound_s);
    search.least = answer.least;
    (search.carts_cost, search.budget) = (sizer.carts() as f64 * question.prices.cart, budget);
    let (mut verdicts, mut known, tried) = (Verdicts::new(), BTreeMap::new(), &mut answer.tried);
    let mut judge = |fleet: Fleet, known: &mut BTreeMap<Fleet, Option<Tried>>| {
        let Some(result) = known.remove(&fleet).flatten() else { return Verdict::NoRoom };
        let time_s = result.time_or_never_s();
        on_fleet(&result);
        tried.push(result);
        Verdict::Took(time_s)
    };
    let fleets_at_once = jobs.div_ceil(question.seeds.len());
    while let Some(fleet) = search.next(&verdicts) {
        if !known.contains_key(&fleet) {
            // Spare cores work ahead, but a result counts only once the search asks for it.
            let mut wanted = search.likely_next(&verdicts, fleets_at_once);
            wanted.retain(|fleet| !known.contains_key(fleet));
            known.extend(sizer.simulate(&wanted, &search, jobs));
        }
        verdicts.insert(fleet, judge(fleet, &mut known));
    }
    let others = search.around_best(&verdicts);
    known = sizer.simulate(&others, &search, jobs);
    for fleet in others {
        judge(fleet, &mut known);
    }
    answer.fleets += search.fleets();
    answer.bound_s = answer.bound_s.min(bound_s(search.largest(question.most_robots)));
}

struct Sizer<'a> {
    scene: &'a Scene,
    enlarge: Enlarge<'a>,
    question: &'a Question,
    batteries_wh: Vec<f64>,
    least_m2: f64,
    places: Places,
}

impl<'a> Sizer<'a> {
    fn new(given: &'a Scene, enlarge: Enlarge<'a>, question: &'a Question) -> Result<Self, SceneError> {
        let simulation = Simulation::new(given, 1)?;
        let mut batteries_wh = question.batteries_wh.clone();
        if batteries_wh.is_empty() {
            let own_wh = given.first_robot().battery.capacity_wh;
            batteries_wh.extend(BATTERY_STEPS.map(|step| (step * own_wh * 1000.0).round() / 1000.0));
        }
        batteries_wh.sort_by(f64::total_cmp);
        batteries_wh.dedup();
        for &battery_wh in &question.batteries_wh {
            let mut scene = given.clone();
            fit_batteries(&mut scene, battery_wh);
            scene.validate().map_err(|error| error.in_file("--batteries-wh"))?;
        }
        if simulation.crop().passes().is_empty() {
            return Err(SceneError::new("the scene has no crop to size a fleet for; give it a `field`"));
        }
        let crop = simulation.crop();
        let least_m2 = match crop.stands() {
            [] => crop.whole_m() * crop.row_width_m(),
            _ => LEAST_HARVESTED_SHARE * simulation.coverage_grid().crop_m2(),
        };
        let places = Places::new(crop);
        Ok(Self { scene: given, enlarge, question, batteries_wh, least_m2, places })
    }

    fn carts(&self) -> usize {
        self.scene.carts().count()
    }

    /// No such fleet can be faster, wherever it stands and however the seed falls.
    fn bound_s(&self, fleet: Fleet) -> f64 {
        let given = self.scene;
        if given.events.iter().any(|event| may_beat_the_bound(&event.action)) {
            return 0.0;
        }
        let mut ideal = Scene { fields: given.fields().to_vec(), ..Scene::empty("") };
        let own_or_first = |number: usize, count: usize| if number < count { number } else { 0 };
        let robot = |number| given.robots.iter().filter(|robot| !robot.is_cart()).nth(number).cloned();
        let charger = |number| given.chargers.get(own_or_first(number, given.chargers.len())).cloned();
        ideal.robots = (0..fleet.robots).map(|number| robot(number).unwrap_or_else(|| given.first_robot())).collect();
        ideal.chargers =
            (0..fleet.chargers).map(|number| charger(number).unwrap_or_else(places::default_charger)).collect();
        for battery in ideal.robots.iter_mut().map(|robot| &mut robot.battery) {
            battery.capacity_wh = self.batteries_wh[fleet.battery];
            battery.charge = (battery.charge + given.spread.charge).min(1.0);
            battery.drive_wh_per_m *= 1.0 - given.spread.energy_use;
            battery.harvest_wh_per_m *= 1.0 - given.spread.energy_use;
        }
        ideal.robots.extend(given.carts().cloned());
        lower_bound_s(&ideal, self.least_m2)
    }

    /// Each fleet in its best layout, or None if there is no room for it. Chargers move only for a fleet that is late.
    fn simulate(&self, fleets: &[Fleet], search: &Search, jobs: usize) -> BTreeMap<Fleet, Option<Tried>> {
        let mut best: BTreeMap<Fleet, Option<Tried>> = fleets.iter().map(|&fleet| (fleet, None)).collect();
        self.improve(&mut best, fleets, &[Layout::AsGiven], search, jobs);
        for (layouts, most_late) in [(&[Layout::NearRowEnds][..], f64::INFINITY), (&Layout::AROUND, NEAR_MISS)] {
            let may_gain = |tried: &Tried| {
                let late = tried.time_or_never_s() / self.question.deadline_s - 1.0;
                self.question.moves_chargers
                    && (tried.has_charged || late.is_infinite())
                    && 0.0 < late
                    && late <= most_late
            };
            let late: Vec<Fleet> =
                fleets.iter().copied().filter(|fleet| best[fleet].as_ref().is_some_and(may_gain)).collect();
            self.improve(&mut best, &late, layouts, search, jobs);
        }
        best
    }

    fn improve(
        &self,
        best: &mut BTreeMap<Fleet, Option<Tried>>,
        fleets: &[Fleet],
        layouts: &[Layout],
        search: &Search,
        jobs: usize,
    ) {
        let plans: Vec<_> =
            fleets.iter().flat_map(|&fleet| layouts.iter().map(move |&layout| (fleet, layout))).collect();
        let scenes =
            parallel::map(&plans, jobs, |&(fleet, layout)| Some((fleet, layout, self.scene_of(fleet, layout)?)));
        let scenes: Vec<(Fleet, Layout, Scene)> = scenes.into_iter().flatten().collect();
        let seeds = &self.question.seeds;
        let runs: Vec<_> = scenes.iter().flat_map(|(.., scene)| seeds.iter().map(move |&seed| (scene, seed))).collect();
        let records = parallel::map(&runs, jobs, |&(scene, seed)| Record::of_run(scene, seed));
        for ((fleet, layout, scene), runs) in scenes.into_iter().zip(records.chunks(seeds.len())) {
            let flawed = runs.iter().find(|run| !run.is_clean());
            let tried = Tried {
                robots: fleet.robots,
                carts: self.carts(),
                chargers: fleet.chargers,
                battery_wh: self.batteries_wh[fleet.battery],
                cost: search.cost(fleet),
                time_s: flawed.is_none().then(|| runs.iter().map(|run| run.summary.done_s).fold(0.0, f64::max)),
                reason: flawed.map(flaw).unwrap_or_default(),
                chargers_moved: layout != Layout::AsGiven,
                has_charged: runs.iter().any(|run| run.summary.charges > 0),
                scene,
            };
            let held = best.entry(fleet).or_default();
            if held.as_ref().is_none_or(|held| tried.time_or_never_s() < held.time_or_never_s()) {
                *held = Some(tried);
            }
        }
    }

    fn scene_of(&self, fleet: Fleet, layout: Layout) -> Option<Scene> {
        let enlarged = || {
            let mut scene = (self.enlarge)(fleet.robots, fleet.chargers)?;
            scene.resize_carts(self.carts()).ok()?;
            with_fleet(&scene, fleet)
        };
        let mut scene = self.places.arrange(with_fleet(self.scene, fleet).or_else(enlarged)?, layout)?;
        fit_batteries(&mut scene, self.batteries_wh[fleet.battery]);
        scene.seed = self.question.seeds.first().copied().filter(|&seed| seed != 1);
        scene.validate().ok().map(|()| scene)
    }
}

/// The scene with that many robots and chargers, or None if they do not fit.
fn with_fleet(given: &Scene, fleet: Fleet) -> Option<Scene> {
    let mut scene = given.clone();
    // Robots first, so that where they start does not depend on the chargers, and fleets compare fairly.
    scene.resize_fleet(fleet.robots, given.chargers.len().max(1)).ok()?;
    scene.resize_fleet(fleet.robots, fleet.chargers).ok()?;
    Some(scene)
}

/// The bound knows only the scene at its start.
fn may_beat_the_bound(action: &Action) -> bool {
    match action {
        Action::Set { .. } => true,
        Action::Mud { factor, .. } | Action::YieldChanges { factor } => *factor < 1.0,
        _ => false,
    }
}

/// A cart keeps its own.
fn fit_batteries(scene: &mut Scene, battery_wh: f64) {
    scene.robots.iter_mut().filter(|robot| !robot.is_cart()).for_each(|robot| robot.battery.capacity_wh = battery_wh);
}

fn flaw(run: &Record) -> String {
    if run.is_complete() { "A robot collided.".to_owned() } else { run.summary.reason.clone() }
}
