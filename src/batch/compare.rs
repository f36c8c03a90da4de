//! Paired differences between settings. Runs with one seed share their luck, so their difference is the setting's.

use super::{Digest, Experiment, Metric, Rate, Results};
use crate::report::stats::{Estimate, Interval, Sample, holm, mcnemar_p};

/// Up to this many values of a sweep are each compared with all the others. More are compared with the first.
const MOST_VALUES_CROSSED: usize = 4;
pub const COMPARED_METRICS: [Metric; 6] =
    [Metric::LAST_CUT, Metric::DONE, Metric::FINAL_CHARGE, Metric::ENERGY, Metric::CHARGES, Metric::LOWEST_CHARGE];
pub const COMPARED_RATES: [Rate; 2] = [Rate::COMPLETE, Rate::STRANDING];

/// Two settings that differ in one sweep alone.
#[derive(Clone, Copy, Debug)]
pub struct Contrast {
    pub setting: usize,
    pub baseline: usize,
    pub axis: usize,
}

impl Contrast {
    pub fn all(experiment: &Experiment) -> Vec<Self> {
        let mut contrasts = Vec::new();
        for (axis, sweep) in experiment.sweeps.iter().enumerate() {
            let baselines = if sweep.values.len() > MOST_VALUES_CROSSED { 1 } else { sweep.values.len() };
            for setting in 0..experiment.settings() {
                let earlier = 0..experiment.choice(setting, axis).min(baselines);
                let baselines = earlier.map(|choice| experiment.with_choice(setting, axis, choice));
                contrasts.extend(baselines.map(|baseline| Self { setting, baseline, axis }));
            }
        }
        contrasts
    }
}

/// A setting less its baseline.
#[derive(Clone, Copy, Debug)]
pub struct Difference {
    pub pairs: usize,
    pub mean: Estimate,
    pub sd: Option<f64>,
    /// None for one pair, and for pairs that all differ alike: neither leaves anything to test.
    pub p: Option<f64>,
}

impl Difference {
    pub fn of(differences: impl IntoIterator<Item = f64>) -> Option<Self> {
        let sample = Sample::of(differences)?;
        let ci95 =
            sample.mean.ci95.map(|ci95| if sample.varies() { ci95 } else { Estimate::exact(sample.mean.value).span() });
        Some(Self {
            pairs: sample.n,
            mean: Estimate { ci95, ..sample.mean },
            sd: sample.sd,
            p: sample.p_of_zero_mean(),
        })
    }

    /// With the paired t-test, over the seeds on which both runs count.
    pub fn in_metric(runs: Digest, baseline: Digest, metric: Metric) -> Option<Self> {
        let all = Self::of(runs.pairs(baseline).filter_map(|(run, base)| Some(metric.of(run)? - metric.of(base)?)))?;
        Some(Self { mean: all.mean.within(-metric.most, metric.most), ..all })
    }

    /// With McNemar's test and no interval.
    pub fn in_rate(runs: Digest, baseline: Digest, rate: Rate) -> Option<Self> {
        let pairs: Vec<(bool, bool)> =
            runs.pairs(baseline).filter_map(|(run, base)| (rate.of)(run).zip((rate.of)(base))).collect();
        let count = |kind| pairs.iter().filter(|&&pair| pair == kind).count();
        let (gained, lost) = (count((true, false)), count((false, true)));
        let mean = Estimate::exact((gained as f64 - lost as f64) / pairs.len() as f64);
        let is_one_pair = pairs.len() == 1 || (runs.is_one_run_repeated() && baseline.is_one_run_repeated());
        let p = (!is_one_pair).then(|| mcnemar_p(gained, lost));
        (!pairs.is_empty()).then_some(Self { pairs: pairs.len(), mean, sd: None, p })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    pub contrast: Contrast,
    pub difference: Difference,
    /// Corrected for all the comparisons of the same figure.
    pub holm_p: Option<f64>,
}

impl Results<'_> {
    /// Every contrast for which `between` finds a difference.
    pub(super) fn compare(&self, between: impl Fn(Digest, Digest) -> Option<Difference>) -> Vec<Comparison> {
        let compared = |contrast: Contrast| {
            let difference = between(self.of(contrast.setting), self.of(contrast.baseline))?;
            Some(Comparison { contrast, difference, holm_p: None })
        };
        let mut comparisons: Vec<Comparison> =
            Contrast::all(self.experiment).into_iter().filter_map(compared).collect();
        let p_values: Vec<f64> = comparisons.iter().filter_map(|comparison| comparison.difference.p).collect();
        let tested = comparisons.iter_mut().filter(|comparison| comparison.difference.p.is_some());
        tested.zip(holm(&p_values)).for_each(|(comparison, p)| comparison.holm_p = Some(p));
        comparisons
    }

    pub(super) fn compare_times(&self) -> Vec<Comparison> {
        self.compare(|runs, baseline| Difference::in_metric(runs, baseline, Metric::TIME))
    }

    /// The change in mean time from one variant to another, in percent, with each scene as one observation.
    /// Seeds would overstate the evidence: a hundred runs on one field say little about the next field.
    /// The mean is geometric, so that twice the time on one field and half on another make no change.
    pub(super) fn change_over_scenes(&self, variant: usize, baseline: usize) -> Option<Difference> {
        let firsts = (0..self.experiment.settings()).step_by(self.experiment.variants());
        let logs =
            Difference::of(firsts.filter_map(|first| Some(self.time_ratio(first + variant, first + baseline)?.ln())))?;
        let percent = |log: f64| 100.0 * log.exp_m1();
        let ci95 = logs.mean.ci95.map(|Interval { low, high }| Interval { low: percent(low), high: percent(high) });
        Some(Difference { mean: Estimate { value: percent(logs.mean.value), ci95 }, sd: None, ..logs })
    }

    /// The change in mean time, over the seeds that both settings completed.
    pub(super) fn change_percent(&self, setting: usize, baseline: usize) -> Option<f64> {
        self.time_ratio(setting, baseline).map(|ratio| 100.0 * (ratio - 1.0))
    }

    fn time_ratio(&self, setting: usize, baseline: usize) -> Option<f64> {
        let both = self.of(setting).pairs(self.of(baseline));
        let times_s = both.filter_map(|(run, base)| Metric::TIME.of(run).zip(Metric::TIME.of(base)));
        let (sum_s, base_s) = times_s.fold((0.0, 0.0), |sums, times| (sums.0 + times.0, sums.1 + times.1));
        (sum_s > 0.0 && base_s > 0.0).then(|| sum_s / base_s)
    }
}
