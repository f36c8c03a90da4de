//! Statistics of repeated runs. Every interval is two-sided, at 95%.

use statrs::distribution::{Binomial, ContinuousCDF, DiscreteCDF, StudentsT};

/// The normal distribution's 97.5% point.
const Z: f64 = 1.959_963_984_540_054;
/// From here on, a series in 1/freedom gives Student's t more exactly than inverting its distribution does.
const MANY_DEGREES: f64 = 1000.0;
/// Values that differ by less than this share count as equal. Equal differences of unequal times do differ by a little.
const ROUNDING: f64 = 1e-8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

/// A figure and how well it is known. One run gives no interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub ci95: Option<Interval>,
}

impl Estimate {
    pub fn exact(value: f64) -> Self {
        Self { value, ci95: None }
    }

    /// The same in another unit. `factor` must be positive.
    pub fn scaled(self, factor: f64) -> Self {
        let ci95 = self.ci95.map(|Interval { low, high }| Interval { low: low * factor, high: high * factor });
        Self { value: self.value * factor, ci95 }
    }

    /// The same seen from the side on which the value is positive.
    pub fn magnitude(self) -> Self {
        let ci95 = self.ci95.map(|Interval { low, high }| Interval { low: -high, high: -low });
        if self.value < 0.0 { Self { value: -self.value, ci95 } } else { self }
    }

    /// With no part of the interval outside what the figure can be. It holds the true value as often as before.
    pub fn within(self, least: f64, most: f64) -> Self {
        let ci95 = self.ci95.map(|Interval { low, high }| Interval { low: low.max(least), high: high.min(most) });
        Self { ci95, ..self }
    }

    /// The interval, or the value alone as one of no width.
    pub fn span(self) -> Interval {
        self.ci95.unwrap_or(Interval { low: self.value, high: self.value })
    }
}

/// What a list of values looks like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub n: usize,
    /// With Student's interval.
    pub mean: Estimate,
    /// With n − 1 in the divisor.
    pub sd: Option<f64>,
    pub min: f64,
    pub p5: f64,
    pub p25: f64,
    pub median: f64,
    pub p75: f64,
    pub p95: f64,
    pub max: f64,
}

impl Sample {
    /// None if there are no values. Their order does not change a bit of the result.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut sorted: Vec<f64> = values.into_iter().collect();
        sorted.sort_unstable_by(f64::total_cmp);
        let (min, max, n) = (*sorted.first()?, *sorted.last()?, sorted.len());
        let [p5, p25, median, p75, p95] = [0.05, 0.25, 0.5, 0.75, 0.95].map(|share| percentile(&sorted, share));
        // Summing about the median keeps the digits, and gives equal values a spread of exactly zero.
        let mean = median + sorted.iter().map(|value| value - median).sum::<f64>() / n as f64;
        let squares: f64 = sorted.iter().map(|value| (value - mean).powi(2)).sum();
        let sd = (n > 1).then(|| (squares / (n - 1) as f64).sqrt());
        let ci95 = sd.map(|sd| {
            let half = t_critical(n - 1) * sd / (n as f64).sqrt();
            Interval { low: mean - half, high: mean + half }
        });
        Some(Self { n, mean: Estimate { value: mean, ci95 }, sd, min, p5, p25, median, p75, p95, max })
    }

    /// The same in another unit. `factor` must be positive.
    pub fn scaled(self, factor: f64) -> Self {
        let [min, p5, p25, median, p75, p95, max] =
            [self.min, self.p5, self.p25, self.median, self.p75, self.p95, self.max].map(|value| value * factor);
        let (mean, sd) = (self.mean.scaled(factor), self.sd.map(|sd| sd * factor));
        Self { n: self.n, mean, sd, min, p5, p25, median, p75, p95, max }
    }

    /// Whether its values differ by more than rounding.
    pub fn varies(&self) -> bool {
        self.max - self.min > ROUNDING * self.max.abs().max(self.min.abs())
    }

    /// The two-sided p of Student's test that the mean is zero. On differences of pairs, that is the paired t-test.
    /// Values that are all alike have none: the test measures the mean against their spread.
    pub fn p_of_zero_mean(&self) -> Option<f64> {
        let error = self.sd.filter(|_| self.varies())? / (self.n as f64).sqrt();
        let t = (self.mean.value / error).abs();
        let student = StudentsT::new(0.0, 1.0, (self.n - 1) as f64).ok().filter(|_| t.is_finite())?;
        Some(2.0 * student.sf(t))
    }
}

/// The share of `trials` that were `hits`, with Wilson's interval. None if there were no trials.
pub fn rate(hits: usize, trials: usize) -> Option<Estimate> {
    let n = trials as f64;
    let share = (trials > 0).then(|| hits as f64 / n)?;
    let centre = (share + Z * Z / (2.0 * n)) / (1.0 + Z * Z / n);
    let half = Z * (share * (1.0 - share) / n + Z * Z / (4.0 * n * n)).sqrt() / (1.0 + Z * Z / n);
    let low = if hits == 0 { 0.0 } else { centre - half };
    let high = if hits == trials { 1.0 } else { centre + half };
    Some(Estimate { value: share, ci95: Some(Interval { low, high }) })
}

/// The p of McNemar's exact test, from the pairs in which only the one or only the other was a hit.
pub fn mcnemar_p(only_one: usize, only_other: usize) -> f64 {
    let tosses = Binomial::new(0.5, (only_one + only_other) as u64);
    tosses.map_or(1.0, |tosses| (2.0 * tosses.cdf(only_one.min(only_other) as u64)).min(1.0))
}

/// Holm's correction: raises each p so that a whole family of tests errs no more often than one would.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut corrected, mut highest) = (vec![1.0; p_values.len()], 0.0_f64);
    for (rank, &test) in order.iter().enumerate() {
        highest = highest.max(p_values[test] * (order.len() - rank) as f64);
        corrected[test] = highest.min(1.0);
    }
    corrected
}

/// Interpolates between the two nearest ranks, as NumPy and R do by default.
fn percentile(sorted: &[f64], share: f64) -> f64 {
    let rank = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    below + (above - below) * rank.fract()
}

/// The 97.5% point of Student's t.
fn t_critical(freedom: usize) -> f64 {
    let freedom = freedom as f64;
    if freedom < MANY_DEGREES {
        return StudentsT::new(0.0, 1.0, freedom).map_or(f64::NAN, |student| student.inverse_cdf(0.975));
    }
    // Fisher's expansion about the normal distribution.
    let terms = [
        (Z.powi(3) + Z) / 4.0,
        (5.0 * Z.powi(5) + 16.0 * Z.powi(3) + 3.0 * Z) / 96.0,
        (3.0 * Z.powi(7) + 19.0 * Z.powi(5) + 17.0 * Z.powi(3) - 15.0 * Z) / 384.0,
    ];
    Z + terms.iter().rev().fold(0.0, |sum, term| (sum + term) / freedom)
}

/// The expected values are those of SciPy 1.17.1.
#[cfg(test)]
mod tests {
    use super::*;

    const BEFORE: [f64; 7] = [912.4, 887.15, 1003.9, 951.0, 899.65, 1120.3, 934.75];
    const AFTER: [f64; 7] = [905.1, 861.0, 990.45, 957.2, 871.3, 1049.85, 920.0];

    #[track_caller]
    fn assert_close<const N: usize>(found: [f64; N], expected: [f64; N]) {
        let is_close = |(found, expected): (&f64, f64)| (found - expected).abs() <= 1e-9 * expected.abs();
        assert!(found.iter().zip(expected).all(is_close), "{found:?} is not {expected:?}");
    }

    fn ends(estimate: Estimate) -> [f64; 2] {
        [estimate.span().low, estimate.span().high]
    }

    #[test]
    fn a_sample_is_described_as_scipy_describes_it() {
        let sample = Sample::of(BEFORE).unwrap();
        assert_close([sample.mean.value, sample.sd.unwrap()], [958.45, 81.17886629741346]);
        assert_close(ends(sample.mean), [883.3720706515581, 1033.5279293484418]);
        let Sample { min, p5, p25, median, p75, p95, max, .. } = sample;
        assert_close([min, p5, p25, median, p75, p95, max], [887.15, 890.9, 906.025, 934.75, 977.45, 1085.38, 1120.3]);
    }

    #[test]
    fn students_t_is_right_from_two_runs_to_ten_million() {
        assert_close([1, 2, 9].map(t_critical), [12.706204736174694, 4.302652729749462, 2.262157162798205]);
        assert_close(
            [99, 9999, 9_999_999].map(t_critical),
            [1.9842169515864174, 1.960201263621357, 1.9599642217672286],
        );
        assert!((0.0..1e-5).contains(&(t_critical(999) - t_critical(1000))));
    }

    #[test]
    fn the_paired_test_agrees_with_ttest_rel() {
        let difference = Sample::of(AFTER.iter().zip(BEFORE).map(|(after, before)| after - before)).unwrap();
        assert_close(ends(difference.mean), [-44.50627372945808, 0.43484515802953894]);
        assert_close([difference.p_of_zero_mean().unwrap()], [0.05332685496564087]);
    }

    #[test]
    fn wilson_intervals_agree_with_binomtest() {
        assert_close(ends(rate(0, 20).unwrap()), [0.0, 0.16112515805281935]);
        assert_close(ends(rate(3, 40).unwrap()), [0.025836025774588198, 0.19864233524310543]);
        assert_close(ends(rate(20, 20).unwrap()), [0.8388748419471808, 1.0]);
        assert_eq!(rate(0, 0), None);
    }

    #[test]
    fn mcnemars_test_agrees_with_binomtest() {
        assert_close([mcnemar_p(2, 11), mcnemar_p(60, 40)], [0.0224609375, 0.05688793364098089]);
        assert_eq!([mcnemar_p(0, 0), mcnemar_p(3, 3)], [1.0, 1.0]);
    }

    #[test]
    fn holms_correction_keeps_the_order_of_the_tests() {
        assert_close(holm(&[0.04, 0.01, 0.03, 0.6]).try_into().unwrap(), [0.09, 0.04, 0.09, 0.6]);
    }

    #[test]
    fn one_value_has_no_spread_and_equal_values_have_exactly_none() {
        assert_eq!(Sample::of([]), None);
        let one = Sample::of([3.0]).unwrap();
        assert_eq!((one.mean, one.sd, one.p_of_zero_mean()), (Estimate::exact(3.0), None, None));
        let equal = Sample::of([0.1; 30]).unwrap();
        assert_eq!((equal.mean.value, equal.sd, ends(equal.mean)), (0.1, Some(0.0), [0.1, 0.1]));
    }

    #[test]
    fn differences_that_are_all_alike_have_no_p() {
        let rounded = [100.05 - 90.0, 2100.05 - 2090.0, 30_100.05 - 30_090.0];
        assert_ne!(rounded[0], rounded[2]);
        for values in [[0.0; 3], [-7.5; 3], rounded] {
            assert_eq!(Sample::of(values).unwrap().p_of_zero_mean(), None, "{values:?}");
        }
    }
}
