//! The layouts that are tried for a field, and the choice among them.
//!
//! Each way of lapping the field is planned once. The patterns of rows inside it are priced by their rows alone, which is
//! quick, and only the cheapest are planned to the last corner. A budget in work, not in seconds, ends the search.

use std::ops::Range;

use super::blocks::{Lines, Pattern, patterns};
use super::contours::{Contours, Lapping, MOST_LAPS, Rounded, turning_room_m, usual_laps};
use super::corners::{SAFELY_LEFT_SHARE, Thoroughness, add_corners};
use super::edging::{Worth, add_edge_cuts};
use super::laps::MOST_FAILED_SEARCHES;
use super::poles::lapped_obstacles;
use super::price::Tariff;
use super::tracing::{Trace, trace};
use super::worksite::{Ground, Worksite};
use super::{Slopes, laps, progress, rows};
use crate::field::{Bitmap, Block, Candidate, Choice, Pass, PassKind, Trips};

/// No further layout is begun once those so far have this much work in them. A square of a row's width counts as one, and
/// a lap or a cut into a corner as this many.
const MOST_WORK: f64 = 250_000.0;
const SEARCHED_PASS_WORK: f64 = 500.0;
/// The second best pattern is planned too if its rows are no more than this share dearer, and tighter laps if they could save as much.
const RIVAL_SHARE: f64 = 0.02;
/// Crop that is lost counts as this many times what it would have taken to cut, and as this many beyond what a good job loses.
const LOSS_FACTOR: f64 = 3.0;
const EXCESS_LOSS_FACTOR: f64 = 150.0;
const SAFELY_TRAMPLED_SHARE: f64 = 0.008;
/// Following the fence is tried where straight cuts into what is left make up this share of the price.
const SCRAPPY_SHARE: f64 = 0.15;
/// Fewer laps are tried from this share on. A turn then takes longer by this many times the share of its room that it lacks.
const FEWER_LAPS_SHARE: f64 = 0.04;
const CRAMPED_TURN_FACTOR: f64 = 2.0;
/// A headland of this many times the room for a turn is meant to be lapped, and gets all its laps.
const MEANT_HEADLAND_ROOMS: f64 = 2.0;
const EDGING: Worth = Worth { fill: 0.2, squares: 2.0 };
const GLEANING: Worth = Worth { fill: 0.03, squares: 0.15 };
/// Rows are tried beyond the innermost lap too, if this share of the crop stands there.
const OUTSIDE_SHARE: f64 = 0.04;

type Rows = Vec<(Block, Vec<Pass>)>;

/// Plans the field in the best layout found.
pub fn choose<'a>(site: &Worksite<'a>, field: usize) -> (Worksite<'a>, Choice) {
    let (job, plot) = (site.job, &site.job.fields[field].plot);
    let trips = Trips::new(plot.boundary, &job.homes);
    let corners = plot.boundary.iter().copied();
    let gate = job.start.map(|start| start.at).or(corners.min_by(|a, b| site.home_m(*a).total_cmp(&site.home_m(*b))));
    let tariff = Tariff {
        costs: job.costs,
        model: &job.model,
        trips: &trips,
        slopes: Slopes::new(job.map, &job.model, job.costs),
        harvesters: job.harvesters,
        gate: gate.unwrap_or_default(),
        cramped_m: 0.0,
    };
    let mut search = Search { site, field, tariff, work: 0.0, tried: Vec::new(), lappings: Vec::new(), best: None };

    let usual = Lapping {
        laps: job.wide.iter().chain([&job.model]).map(|model| usual_laps(&job.fields[field], model)).max().unwrap_or(0),
        is_tight: false,
        rounds: Rounded::AllButPoles,
    };
    search.try_lapping(usual);
    if plot.any_heading && usual.laps > 0 && plot.guide.is_empty() && job.fields[field].row_angle_rad.is_none() {
        let in_rounds = usual.laps.next_multiple_of(job.harvesters.max(1));
        [in_rounds, usual.laps + 1].into_iter().for_each(|laps| search.try_lapping(Lapping { laps, ..usual }));
        // While more laps pay, twice as many are tried, up to a field of laps alone.
        let mut laps = usual.laps + 1;
        while search.lapping().laps >= laps && laps < MOST_LAPS {
            laps = (2 * laps).min(MOST_LAPS);
            search.try_lapping(Lapping { laps, ..usual });
        }
    }
    if usual.laps > 0 {
        let may_lap_less = (job.model.reverses || job.model.spins)
            && plot.headland_m < MEANT_HEADLAND_ROOMS * turning_room_m(&job.model);
        search.try_rows_between_islands(if may_lap_less { (usual.laps - 1).max(1) } else { usual.laps });
        if lapped_obstacles(&job.fields[field], &job.model).len() < plot.obstacles.len() {
            search.try_lapping(Lapping { rounds: Rounded::All, ..search.lapping() });
        }
        if search.scraps_share() > RIVAL_SHARE {
            search.try_lapping(Lapping { is_tight: true, ..search.lapping() });
        }
        if may_lap_less {
            search.try_fewer_laps(usual.laps);
        }
    }
    let Search { best, mut tried, .. } = search;
    tried.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut candidates: Vec<Candidate> = Vec::new();
    for (_, candidate) in tried {
        if candidates.iter().all(|known| known.layout != candidate.layout) {
            candidates.push(candidate);
        }
    }
    (best.map_or_else(|| site.clone(), |best| best.site), Choice { field, candidates })
}

struct Best<'a> {
    site: Worksite<'a>,
    lapping: Lapping,
    score_m: f64,
    /// The part of that which is for cuts into corners and for lost crop. Tighter laps can save no more.
    scraps_m: f64,
}

struct Search<'a, 's> {
    /// With the fields before this one.
    site: &'s Worksite<'a>,
    field: usize,
    tariff: Tariff<'s>,
    work: f64,
    lappings: Vec<Lapping>,
    tried: Vec<(f64, Candidate)>,
    best: Option<Best<'a>>,
}

/// A field with its outer laps.
struct Lapped<'a> {
    site: Worksite<'a>,
    lapping: Lapping,
    contours: Contours,
    /// Those that no bare ground leads to.
    waiting: Vec<Trace>,
}

impl<'a> Search<'a, '_> {
    /// That of the best layout so far.
    fn lapping(&self) -> Lapping {
        self.best.as_ref().map_or(self.lappings[0], |best| best.lapping)
    }

    /// What cuts into corners and lost crop make up of the best layout's score.
    fn scraps_share(&self) -> f64 {
        self.best.as_ref().map_or(1.0, |best| best.scraps_m / best.score_m)
    }

    /// Every lap leaves scraps in its bends, and in a narrow field the inner ones fall apart. A machine that can shunt needs fewer.
    fn try_fewer_laps(&mut self, usual: usize) {
        for laps in (1..usual).rev() {
            let is_worth_it = self.scraps_share() > FEWER_LAPS_SHARE && self.lapping().laps <= laps + 2;
            if is_worth_it || self.scraps_share() > SCRAPPY_SHARE {
                self.try_lapping(Lapping { laps, ..self.lapping() });
                self.try_rows_between_islands(laps);
            }
        }
        if self.scraps_share() > SCRAPPY_SHARE {
            self.try_lapping(Lapping { is_tight: !self.lapping().is_tight, ..self.lapping() });
        }
    }

    /// Laps round hedges that stand close together leave no room for rows.
    fn try_rows_between_islands(&mut self, laps: usize) {
        let job = self.site.job;
        if self.scraps_share() > SCRAPPY_SHARE && !lapped_obstacles(&job.fields[self.field], &job.model).is_empty() {
            self.try_lapping(Lapping { laps, rounds: Rounded::Once, ..self.lapping() });
        }
    }

    fn try_lapping(&mut self, lapping: Lapping) {
        if self.work > MOST_WORK || self.lappings.contains(&lapping) {
            return;
        }
        self.lappings.push(lapping);
        let (job, field, mut site) = (self.site.job, self.field, self.site.clone());
        let contours = Contours::new(&job.fields[field], &job.model, lapping);
        let room_m = turning_room_m(&job.model) + job.cart_width_m;
        let lacking_share = (1.0 - contours.depth_m.max(job.fields[field].plot.margin_m) / room_m).max(0.0);
        self.tariff.cramped_m = CRAMPED_TURN_FACTOR * lacking_share * job.costs.turn_m;
        let mut patterns = patterns(job, field, &contours.for_rows, self.tariff.trips);
        let (plot, angle_rad) = (&job.fields[field].plot, patterns[0][0].angle_rad());
        site.follow_rows_at(field, angle_rad);
        // Beyond the headland a lap harvests only where it runs along the rows, so such laps hold for one angle alone.
        if !plot.any_heading && contours.depth_m > plot.headland_m + site.fields[field].uncut.cell_m() {
            patterns.retain(|pattern| pattern[0].angle_rad() == angle_rad);
        }
        let traces = contours.rings.iter().flat_map(|ring| trace(job, field, ring, 1.0)).collect();
        let waiting = laps::add_outer_laps(&mut site, field, traces, contours.depth_m);

        let lapped = Lapped { site, lapping, contours, waiting };
        let wanted = rows::wanted(&lapped.site, field, &lapped.contours);
        let lay_out = |block: &Pattern| rows::lay_out(&lapped.site, field, &lapped.contours, &wanted, block);
        // Rows that end at an island can be lined up for only when its laps are there, which come later.
        let is_narrow = lapping.laps < self.lappings[0].laps && lapped.waiting.is_empty();
        let mut priced = match is_narrow || lapping.rounds == Rounded::Once {
            true => self.priced_in_part(&lapped, &patterns, &wanted, lay_out),
            false => self.priced(&lapped, &patterns, lay_out),
        };
        priced.truncate(2);
        let least_m = priced[0].0;
        for (place, (price_m, pattern, rows)) in priced.into_iter().enumerate() {
            if place == 0 || (self.work < MOST_WORK / 2.0 && price_m < (1.0 + RIVAL_SHARE) * least_m) {
                self.try_rows(&lapped, pattern, rows);
            }
        }

        // Alleys and arms that the laps do not enter may still take rows from stubble to stubble.
        let (all, job) = (lapped.site.fields[field].uncut.opened(), &job.fields[field]);
        let is_worth_it = all.area_m2() - wanted.area_m2() > OUTSIDE_SHARE * job.area.area_m2;
        if is_worth_it && lapped.waiting.is_empty() && lapped.contours.innermost.is_some() && self.work < MOST_WORK {
            let open = Contours::without_laps(job, &self.site.job.model);
            let mut patterns = super::blocks::patterns(self.site.job, field, &open.for_rows, self.tariff.trips);
            let angle_rad = lapped.site.fields[field].row_axis.angle_rad();
            patterns.retain(|pattern| {
                pattern.len() == 1 && (job.plot.any_heading || (pattern[0].angle_rad() - angle_rad).abs() < 0.1)
            });
            let lay_out = |block: &Pattern| rows::lay_out(&lapped.site, field, &open, &all, block);
            if let Some((_, pattern, rows)) = self.priced_in_part(&lapped, &patterns, &all, lay_out).into_iter().next()
            {
                self.try_rows(&lapped, pattern, rows);
            }
        }
    }

    /// Each pattern with its rows and their price with the laps, the cheapest first.
    fn priced<'p>(
        &self,
        lapped: &Lapped,
        patterns: &'p [Vec<Pattern>],
        lay_out: impl Fn(&Pattern) -> (Block, Vec<Pass>),
    ) -> Vec<(f64, &'p [Pattern], Rows)> {
        let price = |pattern: &'p Vec<Pattern>| {
            let rows: Rows = pattern.iter().map(&lay_out).collect();
            let (mut passes, mut blocks) = (lapped.site.passes[self.site.passes.len()..].to_vec(), Vec::new());
            for (block, rows) in &rows {
                blocks.push(block.with_rows(passes.len()..passes.len() + rows.len()));
                passes.extend_from_slice(rows);
            }
            (self.tariff.price_m(&passes, &blocks), pattern.as_slice(), rows)
        };
        let mut priced: Vec<_> = patterns.iter().map(price).collect();
        priced.sort_by(|a, b| a.0.total_cmp(&b.0));
        priced
    }

    /// The same with only those rows that lead from stubble to stubble. What they leave of `crop` counts as lost.
    fn priced_in_part<'p>(
        &self,
        lapped: &Lapped,
        patterns: &'p [Vec<Pattern>],
        crop: &Bitmap,
        lay_out: impl Fn(&Pattern) -> (Block, Vec<Pass>),
    ) -> Vec<(f64, &'p [Pattern], Rows)> {
        let mut priced = self.priced(lapped, patterns, |block| {
            let (block, mut rows) = lay_out(block);
            rows.retain(|row| rows::leads_through(&lapped.site, crop, row));
            (block, rows)
        });
        let all_m = crop.area_m2() / self.site.job.fields[self.field].plot.row_width_m;
        for (price_m, _, rows) in &mut priced {
            let cut_m: f64 = rows.iter().flat_map(|block| &block.1).map(|row| rows::in_crop_m(crop, row)).sum();
            *price_m += LOSS_FACTOR * (all_m - cut_m);
        }
        priced.sort_by(|a, b| a.0.total_cmp(&b.0));
        priced
    }

    fn try_rows(&mut self, lapped: &Lapped<'a>, pattern: &[Pattern], mut rows: Rows) {
        let (mut site, mut numbers) = self.opened(lapped, pattern, &rows);
        let shut: Vec<usize> = numbers.clone().filter(|&row| self.is_shut_in(&site, lapped, row)).collect();
        if !shut.is_empty() {
            rows.iter_mut().for_each(|block| block.1.retain(|_| numbers.next().is_none_or(|row| !shut.contains(&row))));
            (site, numbers) = self.opened(lapped, pattern, &rows);
        }
        let is_scrappy = self.finish(site.clone(), numbers.clone(), lapped.lapping, pattern, false);
        if is_scrappy && self.work < MOST_WORK {
            self.finish(site, numbers, lapped.lapping, pattern, true);
        }
    }

    /// With the rows, and with the laps that have to be cut through to.
    fn opened(&self, lapped: &Lapped<'a>, pattern: &[Pattern], rows: &Rows) -> (Worksite<'a>, Range<usize>) {
        let (mut site, field, depth_m) = (lapped.site.clone(), self.field, lapped.contours.depth_m);
        site.follow_rows_at(field, pattern[0].angle_rad());
        let rows = rows::add_rows(&mut site, rows);
        let (mut waiting, mut failures): (Vec<&Trace>, _) = (lapped.waiting.iter().collect(), 0);
        for allows_dead_ends in [false, true] {
            let mut before = usize::MAX;
            while waiting.len() < before {
                before = waiting.len();
                site.count_all_as_ways();
                waiting.retain(|lap| {
                    let add = |site: &mut Worksite| laps::add_lap(site, field, lap, depth_m, Ground::BesideWays);
                    !(add(&mut site)
                        || (rows::cut_through_to(&mut site, rows.clone(), lap, depth_m, allows_dead_ends)
                            && add(&mut site)))
                });
                while allows_dead_ends
                    && waiting.len() == before
                    && failures < MOST_FAILED_SEARCHES
                    && !waiting.is_empty()
                {
                    if !laps::add_by_search(&mut site, field, waiting.remove(0)) {
                        (failures, before) = (failures + 1, before - 1);
                    }
                }
            }
        }
        (site, rows)
    }

    /// Whether the row lies within laps that no way was found to, so that nothing will clear the ground at its ends.
    fn is_shut_in(&self, site: &Worksite, lapped: &Lapped, row: usize) -> bool {
        let (space, wanted) = (site.space(Ground::SoFar), &site.fields[self.field].uncut);
        let is_shut =
            |place: &_| space.crop.stands_near(*place, site.job.model.turn_m() / 2.0, None) && wanted.at(*place);
        !lapped.waiting.is_empty() && !site.is_scheduled(row) && site.turning_places(row).iter().all(is_shut)
    }

    /// Cuts into what is left, and keeps the layout if it is the best so far. Returns whether it leaves many scraps.
    fn finish(
        &mut self,
        mut site: Worksite<'a>,
        rows: Range<usize>,
        lapping: Lapping,
        pattern: &[Pattern],
        edges: bool,
    ) -> bool {
        let (field, job) = (self.field, &self.site.job.fields[self.field]);
        let (safely_left_m2, width_m) = (SAFELY_LEFT_SHARE * job.area.area_m2, job.plot.row_width_m);
        // A corner that can be cut from the laps alone does not have to wait for the rows beside it.
        for (rows, thoroughness) in [(0..0, Thoroughness::Usual), (rows, Thoroughness::Careful)] {
            rows.for_each(|row| site.schedule_row(row));
            if edges {
                add_edge_cuts(&mut site, field, EDGING, 0.0);
            }
            add_corners(&mut site, field, thoroughness);
        }
        let is_short = site.fields[field].uncut.area_m2() > safely_left_m2;
        if is_short {
            add_edge_cuts(&mut site, field, GLEANING, safely_left_m2);
            add_corners(&mut site, field, Thoroughness::Gleaning);
        }

        let (first, state) = (self.site.passes.len(), &site.fields[field]);
        let (passes, left_m2, trampled_m2) = (&site.passes[first..], state.uncut.area_m2(), state.trampled_m2);
        let own = |block: &Block| block.with_rows(block.rows.start - first..block.rows.end - first);
        let blocks: Vec<Block> = site.blocks[self.site.blocks.len()..].iter().map(own).collect();
        let price_m = self.tariff.price_m(passes, &blocks);
        let excess_m2 = (left_m2 - safely_left_m2).max(0.0)
            + (trampled_m2 - SAFELY_TRAMPLED_SHARE * job.area.area_m2).max(0.0) / 4.0;
        let score_m = price_m + (LOSS_FACTOR * (left_m2 + trampled_m2) + EXCESS_LOSS_FACTOR * excess_m2) / width_m;
        let searched = passes.iter().filter(|pass| pass.kind != PassKind::Row).count();
        self.work += job.area.area_m2 / width_m.powi(2) + SEARCHED_PASS_WORK * searched as f64;
        let fields = self.site.job.fields.len() as f64;
        let done = self.site.blocks.chunk_by(|a, b| a.field == b.field).count() as f64;
        progress::tell((done + (self.work / MOST_WORK).min(1.0)) / fields);
        let corners = passes.iter().filter(|pass| pass.kind == PassKind::Corner);
        let scraps_m: f64 = corners.map(|pass| self.tariff.pass_m(pass) + self.tariff.costs.turn_m).sum();

        let layout = in_words(passes, pattern, job.plot.guide.is_empty());
        let time_s = price_m / self.tariff.costs.fleet_mps;
        self.tried.push((score_m, Candidate { layout, time_s, left_m2, trampled_m2 }));
        if self.best.as_ref().is_none_or(|best| score_m < best.score_m) {
            self.best = Some(Best { site, lapping, score_m, scraps_m: scraps_m + score_m - price_m });
        }
        is_short || scraps_m > SCRAPPY_SHARE * price_m
    }
}

fn in_words(passes: &[Pass], pattern: &[Pattern], is_free: bool) -> String {
    let counted = |kind: PassKind, one: &str| match passes.iter().filter(|pass| pass.kind == kind).count() {
        0 => None,
        1 => Some(format!("1 {one}")),
        count => Some(format!("{count} {one}s")),
    };
    let angles: Vec<String> = pattern.iter().map(|block| format!("{:.0}°", block.angle_rad().to_degrees())).collect();
    let direction = match pattern[0].lines {
        _ if !is_free => "along the guide".to_owned(),
        Lines::Curved(_) => format!("along a bent edge at about {}", angles[0]),
        _ if pattern.iter().any(|block| block.wide.is_some()) => format!("of two widths at {}", angles[0]),
        Lines::Straight { .. } => format!("at {}", angles.join(" and ")),
    };
    let rows = counted(PassKind::Row, "row").map(|rows| format!("{rows} {direction}"));
    let parts: Vec<String> =
        [counted(PassKind::Lap, "lap"), rows, counted(PassKind::Corner, "corner cut")].into_iter().flatten().collect();
    if parts.is_empty() { "no passes".to_owned() } else { parts.join(", ") }
}
