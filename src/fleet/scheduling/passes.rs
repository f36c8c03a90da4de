//! The passes as the scheduler works them off: how far each is cut, and which a machine takes next.

use std::collections::BTreeSet;

use super::machine::{Machine, Stint};
use crate::field::{Crop, PassKind};
use crate::fleet::StepKind;

#[derive(Clone)]
pub struct Passes<'a> {
    crop: &'a Crop,
    /// What is left of each once the steps so far are done, and when the last of those ends.
    left: Vec<(f64, f64)>,
    /// Those that open the way for others, and that no machine has begun.
    unclaimed: BTreeSet<usize>,
    /// What each took with the way to it: in the draft, and in this schedule.
    drafted_wh: Vec<Option<f64>>,
    taken_wh: Vec<Option<f64>>,
}

impl<'a> Passes<'a> {
    pub fn new(crop: &'a Crop) -> Self {
        let passes = || crop.passes().iter();
        let unclaimed = (0..).zip(passes()).filter(|(_, pass)| pass.opens && !pass.is_cut()).map(|(number, _)| number);
        let (left, unknown) = (passes().map(|pass| (pass.left.length_m(), 0.0)).collect(), vec![None; passes().len()]);
        Self { crop, left, unclaimed: unclaimed.collect(), drafted_wh: unknown.clone(), taken_wh: unknown }
    }

    pub fn learn_from(&mut self, draft: &Self) {
        self.drafted_wh.clone_from(&draft.taken_wh);
    }

    pub fn note_energy(&mut self, pass: usize, energy_wh: f64) {
        self.taken_wh[pass] = Some(energy_wh);
    }

    pub fn are_cut(&self) -> bool {
        self.left.iter().zip(self.crop.passes()).all(|(left, pass)| left.0 <= 0.0 || pass.kind == PassKind::Corner)
    }

    pub fn cut(&mut self, pass: usize, left_m: f64, by_s: f64) {
        self.left[pass] = (left_m, by_s);
    }

    /// When the ground at its ends is cut, by a machine that cuts a metre in `metre_s`. None if no step does that yet.
    pub fn opens_s(&self, pass: usize, metre_s: f64) -> Option<f64> {
        self.crop.passes()[pass].after.iter().try_fold(0.0, |opens_s: f64, &(other, span)| {
            let ((left_m, by_s), whole) = (self.left[other], self.crop.passes()[other].left);
            let beyond_m = whole.high_m - left_m - span.high_m.min(whole.high_m);
            (left_m <= 0.0 || beyond_m >= 0.0).then(|| opens_s.max(by_s - beyond_m.max(0.0) * metre_s))
        })
    }

    /// The next pass of the machine's share, or one that opens the way to it.
    pub fn next_for(&self, machine: &Machine) -> Option<usize> {
        let is_open = |pass: &usize| self.opens_s(*pass, 0.0).is_some();
        let opening = || self.unclaimed.iter().copied().find(is_open);
        let is_row = |pass: &&usize| self.crop.passes()[**pass].kind == PassKind::Row;
        let waits = machine.share.iter().find(is_row).is_none_or(|row| !is_open(row));
        waits.then(opening).flatten().or_else(|| machine.share.iter().copied().find(is_open))
    }

    /// What the machine would spend on a pass, with the turn into it.
    pub fn energy_wh(&self, pass: usize, machine: &Machine) -> f64 {
        self.drafted_wh[pass].unwrap_or_else(|| machine.costs.pass(&self.crop.passes()[pass], 0.0).energy_wh)
    }

    /// Takes the pass for the machine, from the end that it is nearer to. A lap is cut only one way.
    pub fn claim(&mut self, row: usize, machine: &Machine) -> Stint {
        self.unclaimed.remove(&row);
        let (pass, [low, high], [low_m, high_m]) =
            (&self.crop.passes()[row], self.crop.ends_of(row), machine.context.row_ends_home_m[row]);
        let mut ends = [(low, low_m), (high, high_m)];
        if pass.kind != PassKind::Lap && machine.distance_m(ends[1]) < machine.distance_m(ends[0]) {
            ends.reverse();
        }
        let kg_per_m = machine.ego.tank().map_or(0.0, |tank| tank.kg_per_m(pass.field));
        Stint { kind: StepKind::Cut { row }, left_m: self.left[row].0, ends, cost: machine.costs.cut(1.0), kg_per_m }
    }
}
