//! What a batch found, in a few sentences that claim no more than its runs show.

use super::compare::{Comparison, Contrast, Difference};
use super::wording::{TimeUnit, counted, interval, p_value, percent};
use super::{Metric, Rate, Record, Results, Sweep, failures};
use crate::report::chart::rounded;

const SIGNIFICANT: f64 = 0.05;

impl Results<'_> {
    pub fn finding(&self) -> String {
        if !self.records().iter().any(Record::is_complete) {
            return match self.records().first() {
                Some(run) => {
                    format!("No run completed: {}. In the first: {}", failures(self.records()), run.summary.reason)
                }
                None => "No run has finished yet.".to_owned(),
            };
        }
        let ranking = self.ranking();
        let best = ranking[0];
        // A variant that only repeats the best, as when a policy ignores what is swept, is no rival to it.
        let repeats_best = |variant: usize| {
            self.settings_of(variant).zip(self.settings_of(best)).all(|(own, best)| self.of(own).repeats(self.of(best)))
        };
        if let Some(&next) = ranking[1..].iter().find(|&&variant| !repeats_best(variant)) {
            return self.tally(&ranking).unwrap_or_else(|| self.contest(best, next));
        }
        let alike = if ranking.len() > 1 { "All settings gave the same runs. " } else { "" };
        let figures = if self.experiment.has_several_scenes() { self.range_of_scenes() } else { self.one_setting() };
        format!("{alike}{figures}")
    }

    /// The variants, the best first: by the share of runs that complete, and then by time.
    pub(super) fn ranking(&self) -> Vec<usize> {
        let variants = self.experiment.variants();
        let mean_s = |setting| self.of(setting).sample(Metric::TIME).map(|sample| sample.mean.value.max(1e-9));
        // Each time is taken against its scene's best, so that a large field counts no more than a small one.
        let mut slowness = vec![Vec::new(); variants];
        for first in (0..self.experiment.settings()).step_by(variants) {
            let means_s: Vec<Option<f64>> = (first..first + variants).map(mean_s).collect();
            let best_s = means_s.iter().flatten().copied().fold(f64::INFINITY, f64::min);
            slowness.iter_mut().zip(means_s).for_each(|(ratios, mean_s)| ratios.extend(mean_s.map(|s| s / best_s)));
        }
        let score = |variant: usize| {
            let (complete, runs) = self.completed(variant);
            let slowness =
                slowness[variant].iter().map(|ratio| ratio.ln()).sum::<f64>() / slowness[variant].len().max(1) as f64;
            (variant, complete as f64 / runs.max(1) as f64, slowness)
        };
        let mut scores: Vec<_> = (0..variants).map(score).collect();
        scores.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.2.total_cmp(&b.2)));
        scores.into_iter().map(|score| score.0).collect()
    }

    /// A variant's setting in each scene.
    fn settings_of(&self, variant: usize) -> impl Iterator<Item = usize> + use<> {
        (variant..self.experiment.settings()).step_by(self.experiment.variants())
    }

    /// How many of a variant's runs are complete, and how many there are.
    fn completed(&self, variant: usize) -> (usize, usize) {
        let each = self.settings_of(variant).map(|setting| self.of(setting));
        each.fold((0, 0), |(complete, all), runs| (complete + runs.runs() - runs.failed(), all + runs.runs()))
    }

    fn one_setting(&self) -> String {
        let (complete, runs) = self.completed(0);
        let risk = self.of(0).rate(Rate::COMPLETE).map(|share| interval(share.scaled(100.0), "%")).unwrap_or_default();
        let unit = TimeUnit::for_runs(self.records());
        let tail = self.of(0).sample(Metric::TIME).filter(|sample| sample.n >= 20 && sample.varies());
        let tail =
            tail.map(|sample| format!(" One in twenty takes over {}.", unit.show(sample.p95))).unwrap_or_default();
        format!("The job takes {}.{tail} {complete} of {runs} runs completed{risk}.", self.mean_time(0))
    }

    fn range_of_scenes(&self) -> String {
        let mean_s = |setting| Some((self.of(setting).sample(Metric::TIME)?.mean.value, setting));
        let mut means_s: Vec<(f64, usize)> = self.settings_of(0).filter_map(mean_s).collect();
        means_s.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (unit, (complete, runs)) = (TimeUnit::for_runs(self.records()), self.completed(0));
        let ends = [means_s.first(), means_s.last()].into_iter().flatten();
        let ends: Vec<String> =
            ends.map(|&(s, at)| format!("{} on {}", unit.show(s), self.experiment.label(at))).collect();
        let scenes = self.experiment.sources.len();
        format!("{complete} of {runs} runs completed on {scenes} scenes. The job takes from {}.", ends.join(" to "))
    }

    fn mean_time(&self, setting: usize) -> String {
        let unit = TimeUnit::for_runs(self.records());
        let text = self.of(setting).sample(Metric::TIME).map(|sample| {
            let average = if sample.varies() { " on average" } else { "" };
            format!("{}{average}{}", unit.show(sample.mean.value), unit.interval(sample.mean))
        });
        text.unwrap_or_default()
    }

    /// A fleet can be faster just by ending with less in its batteries, which the next day pays for.
    fn charges_left(&self, own: usize, other: usize, rival: &str) -> Option<String> {
        let (own, other) = (self.charge_left(own)?, self.charge_left(other)?);
        (own != other).then(|| format!("It ends with {own} of its charge, against {other} for {rival}."))
    }

    /// Where a choice such as the policy is crossed with other sweeps: in how many of their settings the best one wins.
    fn tally(&self, ranking: &[usize]) -> Option<String> {
        let (experiment, best) = (self.experiment, ranking[0]);
        let is_a_choice =
            |sweep: &Sweep| (2..experiment.variants()).contains(&sweep.values.len()) && sweep.numbers().is_none();
        let axis = experiment.sweeps.iter().position(is_a_choice).filter(|_| !experiment.has_several_scenes())?;
        let choice = |setting| experiment.choice(setting, axis);
        let rival = *ranking.iter().find(|&&variant| choice(variant) != choice(best))?;
        let mut gains_s = self.compare_times();
        gains_s.retain_mut(|Comparison { contrast, difference, .. }| {
            let pair = [contrast.setting, contrast.baseline].map(choice);
            difference.mean.value *= if pair[0] == choice(best) { -1.0 } else { 1.0 };
            contrast.axis == axis && pair.contains(&choice(best)) && pair.contains(&choice(rival))
        });
        let is_clear = |each: &&Comparison| each.holm_p.is_none_or(|p| p < SIGNIFICANT);
        let clear_s = || gains_s.iter().filter(is_clear).map(|each| each.difference.mean.value);
        let (wins, losses) = (clear_s().filter(|&s| s > 0.0).count(), clear_s().filter(|&s| s < 0.0).count());
        let (draw, evidence) = match gains_s.iter().filter(|each| each.holm_p.is_some()).count() {
            _ if gains_s.iter().any(|each| each.difference.pairs == 1) => {
                ("as fast", ", but one seed cannot tell how sure that is".to_owned())
            }
            0 => ("as fast", ", by the same amount on every seed".to_owned()),
            tested if tested == gains_s.len() => ("too close to tell", format!(" (Holm's p < {SIGNIFICANT})")),
            _ => ("too close to tell", format!(" (Holm's p < {SIGNIFICANT}, or the same difference on every seed)")),
        };
        let [name, rival_name] =
            [best, rival].map(|variant| format!("“{}”", experiment.assignment_label(variant, axis)));
        let best_rival = format!("“{}”", experiment.label(rival));
        let charges = self.charges_left(best, rival, &best_rival).map(|text| format!(" {text}"));
        // Times alone would hide that one of the two fails more often.
        (!gains_s.is_empty() && self.records().iter().all(Record::is_complete)).then(|| {
            format!(
                "{name} is faster than {rival_name} in {wins} of {}, slower in {losses}, and {draw} in {}{evidence}. \
                 With the best setting, “{}”, the job takes {}. The best with {rival_name} takes {}.{}",
                counted(gains_s.len(), "comparison"),
                gains_s.len() - wins - losses,
                experiment.label(best),
                self.mean_time(best),
                self.mean_time(rival),
                charges.unwrap_or_default()
            )
        })
    }

    /// The best variant against the one that comes next.
    fn contest(&self, best: usize, next: usize) -> String {
        let [name, rival] = [best, next].map(|variant| format!("“{}”", self.experiment.variant_label(variant, None)));
        let ((complete, runs), (rival_complete, rival_runs)) = (self.completed(best), self.completed(next));
        let mut sentences = Vec::new();
        if complete * rival_runs != rival_complete * runs {
            let evidence = match self.gap_in_completion(best, next).and_then(|gap| gap.p) {
                Some(p) => {
                    let p = self.allowing_for_choice(p);
                    format!("{} ({})", if p < SIGNIFICANT { "" } else { ", a gap that may be chance" }, p_value(p))
                }
                None => ", a gap with no spread to test it against".to_owned(),
            };
            sentences.push(format!(
                "{name} completes most often: {complete} of {runs} runs, against {rival_complete} of {rival_runs} for \
                 {rival}{evidence}."
            ));
        }
        sentences.extend(self.race(best, next, &name, &rival));
        if !self.experiment.has_several_scenes() {
            sentences.push(format!("With {name} the job takes {}.", self.mean_time(best)));
            sentences.extend(self.charges_left(best, next, &rival));
        }
        if self.experiment.variants() > 2 {
            sentences.push(format!(
                "These are the best two that differ among {} settings, by completion and then time, and any p allows for that choice.",
                self.experiment.variants()
            ));
        }
        sentences.join(" ")
    }

    /// As for times, each of several scenes is one observation.
    fn gap_in_completion(&self, best: usize, next: usize) -> Option<Difference> {
        let gap = |(own, other)| Difference::in_rate(self.of(own), self.of(other), Rate::COMPLETE);
        let mut gaps = self.settings_of(best).zip(self.settings_of(next)).filter_map(gap);
        if self.experiment.has_several_scenes() { Difference::of(gaps.map(|gap| gap.mean.value)) } else { gaps.next() }
    }

    /// Bonferroni's correction. The results chose which two variants to compare, so it could have been any two.
    fn allowing_for_choice(&self, p: f64) -> f64 {
        (p * self.pairs_of_variants() as f64).min(1.0)
    }

    fn pairs_of_variants(&self) -> usize {
        self.experiment.variants() * (self.experiment.variants() - 1) / 2
    }

    /// Which of two variants is faster, and how sure that is.
    fn race(&self, best: usize, next: usize, name: &str, rival: &str) -> Option<String> {
        let (difference, amount, among) = if self.experiment.has_several_scenes() {
            let change = self.change_over_scenes(best, next)?;
            let size = change.mean.magnitude();
            (change, format!("{}%{}", rounded(size.value, 2), interval(size, "%")), "scene")
        } else {
            let (unit, difference) = (
                TimeUnit::for_runs(self.records()),
                Difference::in_metric(self.of(best), self.of(next), Metric::TIME)?,
            );
            let (size, share) =
                (difference.mean.magnitude(), self.change_percent(best, next).unwrap_or(0.0).abs() / 100.0);
            (difference, format!("{}, or {}{}", percent(share), unit.show(size.value), unit.interval(size)), "seed")
        };
        let (way, count) = (if difference.mean.value < 0.0 { "faster" } else { "slower" }, difference.pairs);
        let is_of_both =
            |each: &Comparison| [[best, next], [next, best]].contains(&[each.contrast.setting, each.contrast.baseline]);
        // The table's p allows for the choice only if the table has every pair.
        let has_all_pairs =
            !self.experiment.has_several_scenes() && Contrast::all(self.experiment).len() == self.pairs_of_variants();
        let in_table = self.compare_times().into_iter().find(is_of_both).filter(|_| has_all_pairs);
        Some(match in_table.map_or(difference.p.map(|p| self.allowing_for_choice(p)), |comparison| comparison.holm_p) {
            None if difference.mean.value == 0.0 => {
                format!("{name} and {rival} take the same time wherever both complete.")
            }
            None if count == 1 => {
                format!("{name} is {way} than {rival} by {amount}, but one {among} cannot tell how sure that is.")
            }
            None => format!("{name} is {way} than {rival} by {amount} on every {among}."),
            Some(p) if p < SIGNIFICANT => {
                format!("{name} is {way} than {rival} by {amount}, on the same {count} {among}s ({}).", p_value(p))
            }
            Some(p) => format!(
                "These {count} {among}s cannot tell the times of {name} and {rival} apart: the first is {way} by \
                 {amount}, which may be chance ({}).",
                p_value(p)
            ),
        })
    }
}
