//! The cuts that join a lap to bare ground: a straight run and one bend into it, and the same out of it.

use super::tracing::{SPARE_TURNS, Trace};
use super::worksite::{Ground, Worksite};
use crate::geometry::path::length_m;
use crate::geometry::{Path, Piece, Pose};
use crate::planning::Space;

/// The angles at which a lead may meet its lap, each with its bend's widest radius in planned radii.
const SLANTS: [(f64, f64); 4] = [(0.0, 1.0), (0.6, 5.0), (1.05, 2.5), (1.57, 1.15)];
/// A lead is at most this many turning radii longer than twice the laps' depth.
const LONGEST_LEAD_TURNS: f64 = 10.0;
/// It crosses rows askew, and so loses them, for no more than this many.
const MOST_ASKEW_TURNS: f64 = 2.5;
/// It ends where the machine can turn off through this angle.
pub const TURN_OFF_RAD: f64 = 1.4;
/// How many of the leads nearest a home are compared, and for how many of the best a lead out is looked for.
const LEADS_COMPARED: usize = 36;
const LEADS_PAIRED: usize = 5;
/// Where places a turning radius apart give none, this many are tried step by step.
const MOST_STEPS_TRIED: usize = 400;
/// A lap may be left this many turning radii before it is whole, as it has to be at a narrow gate.
const MOST_SHORTFALL_TURNS: f64 = 5.0;

// What counts against a lead besides its length, in turning radii or as a factor on a distance.
const TRAMPLING_TURNS_A_RAD: f64 = 4.0;
const NO_ROOM_TURNS: f64 = 15.0;
const OVER_A_BAY_TURNS: f64 = 40.0;
const NO_LEAD_OUT_TURNS: f64 = 100.0;
const ASKEW_FACTOR: f64 = 6.0;
const SHORTFALL_FACTOR: f64 = 4.0;
const FROM_HOME_FACTOR: f64 = 0.4;
/// A lead keeps this many turning radii from a bay.
const BAY_ROOM_TURNS: f64 = 2.0;

/// A way from a step of the lap to bare ground: forward for a lead out, and in reverse for a lead in.
#[derive(Clone, Copy)]
struct Lead {
    step: usize,
    pieces: [Piece; 2],
    end: Pose,
    cost_m: f64,
}

/// A lap with its lead in.
pub struct Round {
    /// Up to where the lap is whole, which is at this step of its trace.
    pub open: Path,
    pub closure: usize,
    /// With its lead out too, if it has one.
    pub led_out: Path,
}

impl Round {
    pub fn new(mut lead_in: Path, trace: &Trace, first: usize) -> Self {
        let closure = trace.closure(first);
        lead_in.extend(trace.path(first, closure).pieces());
        Self { led_out: lead_in.clone(), open: lead_in, closure }
    }
}

/// The lap, if it can be entered from the `ground`.
pub fn round(site: &Worksite, field: usize, trace: &Trace, depth_m: f64, ground: Ground) -> Option<Round> {
    match site.job.fields[field].plot.trampling {
        true => led_lap(&Search::new(site, field, trace, depth_m, ground), ground),
        false => lawn_lap(site, trace),
    }
}

/// A mower drives over the grass to its lap, and begins on a straight near home.
fn lawn_lap(site: &Worksite, trace: &Trace) -> Option<Round> {
    let (space, turn_m) = (site.space(Ground::AsSown), site.job.model.turn_m());
    let cost_m = |step: &usize| {
        let pose = trace.steps[*step].pose;
        let has_room = space.body_fits(&pose.ahead(-turn_m)) && space.can_turn(&pose, -1.0, TURN_OFF_RAD);
        let place_m = if trace.round.is_some() { site.home_m(pose.at) } else { *step as f64 * trace.step_m };
        place_m + if has_room { 0.0 } else { NO_ROOM_TURNS * turn_m }
    };
    let (first, _) = stations(trace, trace.beginnings(), turn_m)
        .map(|step| (step, cost_m(&step)))
        .min_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(Round::new(Path::new(trace.steps[first].pose), trace, first))
}

fn led_lap(search: &Search, ground: Ground) -> Option<Round> {
    let (Search { site, trace, .. }, turn_m) = (search, search.space.model.turn_m());
    let mut leads_in = leads_in(search);
    for lead in &mut leads_in {
        let home_m =
            if ground == Ground::AsSown { site.survey.bare_way_m(lead.end.at) } else { Some(site.home_m(lead.end.at)) };
        lead.cost_m += FROM_HOME_FACTOR * home_m.unwrap_or(f64::INFINITY);
    }
    leads_in.retain(|lead| lead.cost_m.is_finite());
    leads_in.sort_by(|a, b| a.cost_m.total_cmp(&b.cost_m));

    let cost_m = |(lead_in, lead_out): &(Lead, Option<Lead>)| {
        lead_in.cost_m + lead_out.map_or(NO_LEAD_OUT_TURNS * turn_m, |lead| lead.cost_m)
    };
    let pairs = leads_in.into_iter().take(LEADS_PAIRED).map(|lead| (lead, lead_out(search, lead.step)));
    let (lead_in, lead_out) = pairs.min_by(|a, b| cost_m(a).total_cmp(&cost_m(b)))?;
    let mut path = Path::of(lead_in.end, lead_in.pieces.iter().rev().map(|piece| piece.part(-1.0)));
    let round = Round::new(path.clone(), trace, lead_in.step);
    let Some(lead_out) = lead_out else { return Some(round) };
    path.extend(trace.path(lead_in.step, lead_out.step).pieces());
    path.extend(&lead_out.pieces);
    Some(Round { led_out: path, ..round })
}

pub fn stations(trace: &Trace, steps: std::ops::Range<usize>, turn_m: f64) -> impl Iterator<Item = usize> + use<> {
    steps.step_by((turn_m / trace.step_m).ceil() as usize)
}

fn leads_in(search: &Search) -> Vec<Lead> {
    let trace = search.trace;
    let home_m = |step: &usize| search.site.home_m(trace.steps[*step].pose.at);
    let leads_at = |mut steps: Vec<usize>, most_tried: usize| -> Vec<Lead> {
        if trace.round.is_some() {
            steps.sort_by(|a, b| home_m(a).total_cmp(&home_m(b)));
        }
        let tried = steps.into_iter().take(most_tried);
        tried.filter_map(|step| search.best_lead(step, -1.0)).take(LEADS_COMPARED).collect()
    };
    let mut leads = leads_at(stations(trace, trace.beginnings(), search.space.model.turn_m()).collect(), usize::MAX);
    if leads.is_empty() {
        // A narrow gate lines up with few places.
        leads = leads_at(trace.beginnings().collect(), MOST_STEPS_TRIED);
    }
    if trace.round.is_none() {
        leads.iter_mut().for_each(|lead| lead.cost_m += SHORTFALL_FACTOR * lead.step as f64 * trace.step_m);
    }
    leads
}

fn lead_out(search: &Search, first: usize) -> Option<Lead> {
    let (trace, turn_m, closure) = (search.trace, search.space.model.turn_m(), search.trace.closure(first));
    let steps = |turns: f64| (turns * turn_m / trace.step_m) as usize;
    let near_closure = closure.saturating_sub(steps(MOST_SHORTFALL_TURNS)).max(first + 1)
        ..(closure + steps(SPARE_TURNS)).min(trace.steps.len());
    let leads =
        stations(trace, near_closure, turn_m / 2.0).filter_map(|step| search.best_lead(step, 1.0)).map(|lead| {
            let beyond_m = (lead.step as f64 - closure as f64) * trace.step_m;
            Lead { cost_m: lead.cost_m + beyond_m.max(-SHORTFALL_FACTOR * beyond_m), ..lead }
        });
    leads.min_by(|a, b| a.cost_m.total_cmp(&b.cost_m))
}

struct Search<'a> {
    site: &'a Worksite<'a>,
    field: usize,
    trace: &'a Trace,
    space: Space<'a>,
    longest_m: f64,
}

impl<'a> Search<'a> {
    fn new(site: &'a Worksite<'a>, field: usize, trace: &'a Trace, depth_m: f64, ground: Ground) -> Self {
        let longest_m = 2.0 * depth_m + LONGEST_LEAD_TURNS * site.job.model.turn_m();
        Self { site, field, trace, space: site.space(ground), longest_m }
    }

    fn best_lead(&self, step: usize, gear: f64) -> Option<Lead> {
        let model = &self.space.model;
        let clean_m = self.site.job.fields[self.field].cutter.clean_radius_m(model.body.width_m);
        let slants = SLANTS.iter().flat_map(|&slant| [(slant, 1.0), (slant, -1.0)]).skip(1);
        slants.fold(None, |best: Option<Lead>, ((angle_rad, radii), side)| {
            let radius_m = clean_m.clamp(SLANTS[3].1 * model.radius_m, radii.max(SLANTS[3].1) * model.radius_m);
            let trampling_m = TRAMPLING_TURNS_A_RAD * angle_rad * (1.0 - radius_m / clean_m).max(0.0) * model.turn_m();
            let limit_m = best.map_or(f64::INFINITY, |best| best.cost_m - trampling_m);
            let lead = self.lead(step, Piece::arc(gear * angle_rad * radius_m, side / radius_m), gear, limit_m);
            lead.filter(|lead| lead.cost_m < limit_m)
                .map(|lead| Lead { cost_m: lead.cost_m + trampling_m, ..lead })
                .or(best)
        })
    }

    /// The bend, and then straight on until the machine stands on bare ground with room to turn, or the cost is over `limit_m`.
    fn lead(&self, step: usize, bend: Piece, gear: f64, limit_m: f64) -> Option<Lead> {
        let (space, state, start) = (&self.space, &self.site.fields[self.field], self.trace.steps[step].pose);
        let (turn_m, bent) = (space.model.turn_m(), bend.end_from(&start));
        let stride = Piece::straight(gear * turn_m / 2.0);
        // Going in, the cutter has to begin before the crop does.
        let ahead = Piece::straight(if gear < 0.0 { state.swath.ahead_m } else { 0.0 });
        let is_bare = |pose: &Pose| !space.crop.stands_near(pose.at, 0.0, None) && space.axle_passes(pose, &ahead);
        let (mut best, mut askew_m) = (None::<Lead>, 0.0);
        for strides in 0..(self.longest_m / stride.travel_m.abs()) as u32 {
            let run = stride.part(f64::from(strides));
            let end = run.end_from(&bent);
            if length_m(&[bend, run]) + ASKEW_FACTOR * askew_m > limit_m || space.map.least_clearance_m(end.at) < 0.0 {
                break;
            }
            let cutter = end.ahead(state.swath.ahead_m).at;
            if !state.harvests(cutter, end.facing()) && space.crop.stands_near(cutter, 0.0, None) {
                askew_m += stride.travel_m.abs();
            }
            if askew_m > MOST_ASKEW_TURNS * turn_m {
                break;
            }
            if is_bare(&end) {
                if !space.body_passes(&start, &bend) || !space.body_passes(&bent, &run) {
                    break;
                }
                let has_room = space.can_turn(&end, gear, TURN_OFF_RAD);
                let over_a_bay = self.site.home_m(end.at) < BAY_ROOM_TURNS * turn_m;
                let turns = f64::from(!has_room) * NO_ROOM_TURNS + f64::from(over_a_bay) * OVER_A_BAY_TURNS;
                let lead = Lead {
                    step,
                    pieces: [bend, run],
                    end,
                    cost_m: length_m(&[bend, run]) + ASKEW_FACTOR * askew_m + turns * turn_m,
                };
                // A bare spot that the machine can neither turn in nor drive on from is no way in.
                let leads_on = has_room || space.lets_pass(&end, &[stride.part(2.0 * LONGEST_LEAD_TURNS)]);
                best = best.filter(|best| !leads_on || best.cost_m <= lead.cost_m).or(leads_on.then_some(lead));
                if has_room {
                    break;
                }
            }
        }
        best
    }
}
