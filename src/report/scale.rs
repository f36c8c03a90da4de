//! Round steps for scale bars, axes and contour lines.

/// There are about this many contour lines from the lowest place to the highest, and up to two and a half times as many.
const CONTOURS: f64 = 8.0;
const LEAST_CONTOUR_M: f64 = 0.1;

/// The largest of 1, 2, 5, 10, 20 and so on, or of their tenths, that is at most `limit`.
pub fn round_below(limit: f64) -> f64 {
    let decade = 10f64.powf(limit.log10().floor());
    [5.0, 2.0].into_iter().map(|step| step * decade).find(|&value| value <= limit).unwrap_or(decade)
}

/// The height between two contour lines, on ground with that lowest and highest place.
pub fn contour_step_m((low_m, high_m): (f64, f64)) -> f64 {
    round_below(((high_m - low_m) / CONTOURS).max(LEAST_CONTOUR_M))
}
