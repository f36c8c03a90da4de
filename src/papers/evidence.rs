//! From a figure for each seed to a verdict. A claim holds only if its whole 95% interval bears it out.

use crate::report::chart::rounded;
use crate::report::stats::{Estimate, Interval, Sample};

/// Two figures are "similar" if neither is this many times the other.
const SIMILAR: f64 = 1.1;

/// Not a number if there are no values, and no claim holds on that.
pub fn mean(values: impl IntoIterator<Item = f64>) -> Estimate {
    Sample::of(values).map_or(Estimate::exact(f64::NAN), |sample| sample.mean)
}

/// For figures that span orders of magnitude, such as times. Leaves out what has no logarithm.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Estimate {
    let Estimate { value, ci95 } = mean(values.into_iter().map(f64::ln).filter(|log| log.is_finite()));
    let ci95 = ci95.map(|Interval { low, high }| Interval { low: low.exp(), high: high.exp() });
    Estimate { value: value.exp(), ci95 }
}

/// How many times one figure is another: the geometric mean over the seeds that have both.
#[derive(Clone, Copy)]
pub struct Ratio(Estimate);

impl Ratio {
    pub fn of(ones: &[f64], others: &[f64]) -> Self {
        Self(geometric_mean(ones.iter().zip(others).map(|(one, other)| one / other)))
    }

    pub fn is_above(self, factor: f64) -> bool {
        self.0.ci95.is_some_and(|interval| interval.low > factor)
    }

    pub fn is_near_one(self) -> bool {
        self.0.ci95.is_some_and(|interval| interval.low > 1.0 / SIMILAR && interval.high < SIMILAR)
    }
}

impl std::fmt::Display for Ratio {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (value, Interval { low, high }) = (self.0.value, self.0.span());
        if (value - 1.0).abs() < 0.1 {
            write!(out, "{value:.3} times ({low:.3} to {high:.3})")
        } else {
            out.write_str(&with_interval(self.0, "times", 3))
        }
    }
}

/// Such as "0.152 m (0.140 to 0.164)".
pub fn with_interval(estimate: Estimate, unit: &str, digits: i32) -> String {
    let [value, low, high] = [estimate.value, estimate.span().low, estimate.span().high].map(|x| rounded(x, digits));
    format!("{value} {unit} ({low} to {high})")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_claim_needs_its_whole_interval() {
        let ones = [1.0; 4];
        let clear = Ratio::of(&[2.0, 2.2, 1.9, 2.1], &ones);
        assert!(clear.is_above(1.0) && !clear.is_above(2.0) && !clear.is_near_one());
        let scattered = Ratio::of(&[4.0, 0.5, 3.0, 0.6], &ones);
        assert!(scattered.0.value > 1.3 && !scattered.is_above(1.0) && !scattered.is_near_one());
        assert!(Ratio::of(&[1.01, 0.99, 1.02, 1.0], &ones).is_near_one());
    }

    #[test]
    fn nothing_holds_without_two_seeds_that_have_both_figures() {
        for ratio in [Ratio::of(&[], &[]), Ratio::of(&[9.0, f64::NAN], &[1.0, 1.0]), Ratio::of(&[1.0], &[1.0])] {
            assert!(!ratio.is_above(1.0) && !ratio.is_near_one());
        }
    }

    #[test]
    fn a_ratio_is_the_geometric_mean() {
        assert!(Ratio::of(&[2.0, 80.0], &[1.0, 10.0]).to_string().starts_with("4.00 times ("));
    }
}
