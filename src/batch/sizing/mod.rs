//! The cheapest fleet that meets a deadline.
//!
//! `search` says which fleet to try next, `fleets` and `places` make its scene, `days` runs it, and `risk` says on which
//! days. The cheapest that passes is confirmed on fresh days, and if it fails there, the search goes on.

mod answer;
mod connections;
mod days;
mod fleets;
mod offer;
mod places;
mod risk;
mod search;
mod tried;

use std::collections::BTreeMap;

use super::parallel;
use crate::report::offer::connection_price;
use crate::scene::{FleetSize, Prices, Scene, SceneError};
pub use answer::Answer;
pub use connections::Connections;
use days::{Run, Test, by_time};
use fleets::Fleets;
pub use fleets::Wanted;
pub use offer::offer_for_run;
use places::Layout;
use risk::Calendar;
use search::{Fleet, Search, Verdict, Verdicts};
use tried::Standing;
pub use tried::Tried;

/// A fleet that is late by less than this share gets more layouts of its chargers to try.
const NEAR_MISS: f64 = 0.03;
/// A smaller battery would do if no more than this share of it would be used.
const USABLE_SHARE: f64 = 0.85;

pub struct Question {
    pub deadline_s: f64,
    /// The share of days on which the deadline must be met.
    pub on_time: f64,
    /// It must also be met with any so many machines down.
    pub survive: usize,
    pub prices: Prices,
    pub most_robots: usize,
    pub most_chargers: usize,
    pub most_carts: usize,
    pub moves_chargers: bool,
    /// The seeds that choose, if the user names them. A fleet must meet the deadline on every one.
    pub seeds: Option<Vec<u64>>,
}

/// Gives the scene with other carts or more room, if it can.
pub type Enlarge<'a> = &'a (dyn Fn(Wanted) -> Option<Scene> + Sync);

/// A fleet with its number of carts.
type Key = (usize, Fleet);

/// `on_progress` hears what is being done, in words. The answer does not depend on `jobs`.
pub fn size<'a>(
    scene: &Scene,
    enlarge: Enlarge,
    question: &'a Question,
    jobs: usize,
    on_progress: &dyn Fn(String),
) -> Result<Answer<'a>, SceneError> {
    let least = scene.least_fleet();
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
    if question.survive >= question.most_robots {
        return Err(SceneError::new("--survive must be less than --max-robots, or no robot would be left"));
    }
    let fleets = Fleets::new(scene, enlarge, question)?;
    let carts = if scene.has_spouts() { least.carts..=question.most_carts } else { 0..=0 };
    let bounds_s: Vec<_> = carts
        .clone()
        .map(|carts| (carts, &fleets))
        .map(|(carts, fleets)| move |fleet| fleets.bound_s(carts, fleet))
        .collect();
    let connection = connection_price(&Scene { prices: question.prices.clone(), ..scene.clone() });
    let fixed_cost = |carts: usize| carts as f64 * question.prices.cart + connection;
    let search =
        |(carts, bound_s)| (carts, Search::new(question, &fleets.batteries_wh, bound_s).with(fixed_cost(carts), least));
    let searches: Vec<(usize, Search)> =
        carts.zip(bounds_s.iter().map(|bound_s| bound_s as &dyn Fn(Fleet) -> f64)).map(search).collect();
    let calendar = Calendar::new(scene, question);
    let mut sizer = Sizer { fleets: &fleets, question, least, calendar, known: BTreeMap::new(), jobs, on_progress };
    let mut searched;
    loop {
        searched = sizer.search(&searches);
        if let Some((key, Tried { standing: Standing::Candidate { .. }, .. })) = sizer.best() {
            sizer.confirm(key);
        } else if !sizer.add_alternatives(&searches) {
            break;
        }
    }
    let searches = &searches[..searched];
    let largest_s = |(carts, search): &(usize, Search)| fleets.bound_s(*carts, search.largest(question.most_robots));
    let shown = sizer.shown();
    let by_cost = sizer.by_cost();
    Ok(Answer {
        question,
        least,
        shown: by_cost.iter().enumerate().filter(|(_, (key, _))| shown.contains(key)).map(|(place, _)| place).collect(),
        tried: by_cost.into_iter().map(|(_, tried)| tried.clone()).collect(),
        fleets: searches.iter().map(|(_, search)| search.fleets()).sum(),
        bound_s: searches.iter().map(largest_s).fold(f64::INFINITY, f64::min),
        seeds: sizer.calendar.choosing.days.iter().map(|day| day.seed).collect(),
    })
}

struct Sizer<'a> {
    fleets: &'a Fleets<'a>,
    question: &'a Question,
    least: FleetSize,
    calendar: Calendar<'a>,
    /// None for a fleet that there is no room for.
    known: BTreeMap<Key, Option<Tried>>,
    jobs: usize,
    on_progress: &'a dyn Fn(String),
}

impl Sizer<'_> {
    fn by_cost(&self) -> Vec<(Key, &Tried)> {
        let mut all: Vec<_> = self.known.iter().filter_map(|(&key, tried)| Some((key, tried.as_ref()?))).collect();
        all.sort_by(|(_, a), (_, b)| {
            a.cost.total_cmp(&b.cost).then(a.usual_day().done_s.total_cmp(&b.usual_day().done_s))
        });
        all
    }

    /// The cheapest that is not known to be late.
    fn best(&self) -> Option<(Key, &Tried)> {
        self.by_cost().into_iter().find(|(_, tried)| !matches!(tried.standing, Standing::Late(_)))
    }

    fn verdicts(&self, carts: usize) -> Verdicts {
        let verdict = |tried: &Tried| match &tried.standing {
            Standing::Late(_) => tried.usual_day().done_s.max(self.question.deadline_s.next_up()),
            _ => tried.usual_day().done_s.min(self.question.deadline_s),
        };
        let own = self.known.iter().filter(|(key, _)| key.0 == carts);
        own.map(|(key, tried)| (key.1, tried.as_ref().map(verdict).map_or(Verdict::NoRoom, Verdict::Took))).collect()
    }

    /// Tries what might be cheaper than the best so far. Returns how many numbers of carts were worth a search.
    fn search(&mut self, searches: &[(usize, Search)]) -> usize {
        for (searched, (carts, search)) in searches.iter().enumerate() {
            let fastest =
                || self.by_cost().into_iter().min_by(|a, b| a.1.usual_day().done_s.total_cmp(&b.1.usual_day().done_s));
            // Carts beyond one for each harvester, and one more on its way, have nothing to do.
            if self.best().or_else(fastest).is_some_and(|(_, best)| *carts > best.robots() + 1) {
                return searched;
            }
            let mut ahead = BTreeMap::new();
            loop {
                let (verdicts, budget) = (self.verdicts(*carts), self.best().map_or(f64::INFINITY, |best| best.1.cost));
                let Some(fleet) = search.next(&verdicts, budget) else { break };
                if !ahead.contains_key(&(*carts, fleet)) {
                    // Spare cores work ahead, but a result counts only once the search asks for it.
                    let at_once = self.jobs.div_ceil(self.calendar.choosing.days.len());
                    let likely =
                        search.likely_next(&verdicts, budget, at_once).into_iter().map(|fleet| (*carts, fleet));
                    let keys: Vec<Key> = likely.filter(|key| !ahead.contains_key(key)).collect();
                    ahead.extend(self.try_all(&keys));
                }
                self.known.extend(ahead.remove_entry(&(*carts, fleet)));
            }
        }
        searches.len()
    }

    fn try_all(&self, keys: &[Key]) -> Vec<(Key, Option<Tried>)> {
        let Self { fleets, question, calendar, .. } = self;
        let jobs_each = self.jobs.div_ceil(keys.len().max(1));
        let all = parallel::map(keys, self.jobs, |&key| try_fleet(fleets, question, calendar, key, jobs_each));
        if let Some(tried) = all.iter().flatten().next() {
            (self.on_progress)(format!("Fleet {}: tried {tried}", self.known.len() + 1));
        }
        keys.iter().copied().zip(all).collect()
    }

    /// Puts a candidate to what it has not met yet: the lessons, then days with machines down, then fresh days.
    fn confirm(&mut self, key: Key) {
        let Some(mut tried) = self.known.remove(&key).flatten() else { return };
        let (deadline_s, scene, job_s) = (self.question.deadline_s, tried.scene.clone(), tried.usual_day().done_s);
        tried.standing = learn(&tried, &self.calendar.lessons, deadline_s, self.jobs);
        for stage in [Stage::Failures, Stage::NearTheSlowest, Stage::Fresh] {
            if matches!(tried.standing, Standing::Late(_)) {
                break;
            }
            let (test, what) = match stage {
                Stage::Fresh => (self.calendar.fresh_days(), "fresh days"),
                Stage::Failures => (self.calendar.failure_days(&scene, job_s), "days with machines down"),
                Stage::NearTheSlowest => (Calendar::near_the_slowest(&tried.failures, &scene, job_s), "worst moments"),
            };
            let progress =
                |done| (self.on_progress)(format!("Confirming {tried}: {done} of {} {what}", test.days.len()));
            let runs = test.sit(&scene, deadline_s, self.jobs, &progress);
            tried.standing = standing(&test, &runs, deadline_s).unwrap_or(Standing::Confirmed);
            if matches!(tried.standing, Standing::Late(_)) {
                self.calendar.learn_from(&runs);
            }
            if matches!(stage, Stage::Fresh) { &mut tried.fresh } else { &mut tried.failures }.extend(runs);
        }
        self.known.insert(key, Some(tried));
    }

    /// The same fleet without what it had no use for. What the scene's events name stays, and so does one charger.
    fn trimmed(&self, (carts, fleet): Key, tried: &Tried) -> Key {
        let (used, least) = (tried.used(), self.least);
        let holds_it = |&size: &usize| used.battery_wh <= USABLE_SHARE * self.fleets.batteries_wh[size];
        let trimmed = Fleet {
            robots: used.robots.max(least.robots).max(self.question.survive + 1).min(fleet.robots),
            chargers: used.chargers.max(least.chargers).clamp(1, fleet.chargers),
            battery: (0..fleet.battery).find(holds_it).unwrap_or(fleet.battery),
        };
        (used.carts.max(least.carts).min(carts), trimmed)
    }

    /// The best, and each of the fleets that `counts` which is usually faster than all cheaper ones.
    fn front(&self, counts: impl Fn(Key, &Tried) -> bool) -> Vec<Key> {
        let (best, mut fastest_s) = (self.best().map(|best| best.0), f64::INFINITY);
        let is_on_it = |&(key, tried): &(Key, &Tried)| {
            let time_s = tried.usual_day().done_s;
            let is_on_it = Some(key) == best || (time_s < fastest_s && counts(key, tried));
            fastest_s = if is_on_it { fastest_s.min(time_s) } else { fastest_s };
            is_on_it
        };
        self.by_cost().into_iter().filter(is_on_it).map(|(key, _)| key).collect()
    }

    /// What the trade-off table lists.
    fn shown(&self) -> Vec<Key> {
        self.front(|key, tried| self.trimmed(key, tried) == key)
    }

    /// Tries what the trade-off table needs: fleets with fewer and more robots than the best, and fast ones without what
    /// they left unused. Those to be shown get all of the days that choose. Returns whether there was anything to do.
    fn add_alternatives(&mut self, searches: &[(usize, Search)]) -> bool {
        let around = self.best().into_iter().flat_map(|((carts, best), _)| {
            let search = searches.iter().filter(move |search| search.0 == carts);
            search.flat_map(move |search| search.1.around(best)).map(move |fleet| (carts, fleet))
        });
        let fast =
            self.front(|_, _| true).into_iter().filter_map(|key| Some(self.trimmed(key, self.known[&key].as_ref()?)));
        let mut keys: Vec<Key> = around.chain(fast).filter(|key| !self.known.contains_key(key)).collect();
        keys.sort();
        keys.dedup();
        self.known.extend(self.try_all(&keys));
        let (days, mut has_added) = (&self.calendar.choosing.days, !keys.is_empty());
        for key in if has_added { Vec::new() } else { self.shown() } {
            let Some(Some(Tried { scene, choosing, .. })) = self.known.get_mut(&key) else { continue };
            has_added |= choosing.len() < days.len();
            choosing.extend(parallel::map(&days[choosing.len()..], self.jobs, |day| day.run(scene)));
        }
        has_added
    }
}

enum Stage {
    Fresh,
    Failures,
    NearTheSlowest,
}

/// The fleet in its best layout, or None if there is no room for it. Chargers move only for a fleet that is late.
fn try_fleet(
    fleets: &Fleets,
    question: &Question,
    calendar: &Calendar,
    (carts, fleet): Key,
    jobs: usize,
) -> Option<Tried> {
    let (test, deadline_s) = (&calendar.choosing, question.deadline_s);
    let in_layout = |layout: Layout| {
        let scene = fleets.scene(carts, fleet, layout)?;
        let runs = test.sit(&scene, deadline_s, jobs, &|_| {});
        let standing = standing(test, &runs, deadline_s).unwrap_or(Standing::Candidate { lessons: 0 });
        Some(Tried { fleet, chargers_moved: layout != Layout::AsGiven, standing, ..Tried::given(scene, runs) })
    };
    // How late it is on the day that decides.
    let late = |tried: &Tried| {
        by_time(&tried.choosing).into_iter().nth_back(test.most_late).map_or(0.0, |run| run.done_s) / deadline_s - 1.0
    };
    let mut best = in_layout(Layout::AsGiven)?;
    for (layouts, most_late) in [(&[Layout::NearRowEnds][..], f64::INFINITY), (&Layout::AROUND, NEAR_MISS)] {
        let may_gain = best.used().chargers > 0 || late(&best).is_infinite();
        if question.moves_chargers && may_gain && 0.0 < late(&best) && late(&best) <= most_late {
            for other in layouts.iter().filter_map(|&layout| in_layout(layout)) {
                best = if late(&other) < late(&best) { other } else { best };
            }
        }
    }
    Some(Tried { standing: learn(&best, &calendar.lessons, deadline_s, jobs), ..best })
}

/// Its standing once it has sat the lessons that it has not yet.
fn learn(tried: &Tried, all: &[Test], deadline_s: f64, jobs: usize) -> Standing {
    let Standing::Candidate { lessons } = tried.standing else { return tried.standing.clone() };
    let failed = |test: &Test| standing(test, &test.sit(&tried.scene, deadline_s, jobs, &|_| {}), deadline_s);
    all[lessons..].iter().rev().find_map(failed).unwrap_or(Standing::Candidate { lessons: all.len() })
}

/// That of a fleet whose `runs` fail the test.
fn standing(test: &Test, runs: &[Run], deadline_s: f64) -> Option<Standing> {
    runs.last().filter(|_| !test.is_passed_by(runs, deadline_s)).cloned().map(Standing::Late)
}
