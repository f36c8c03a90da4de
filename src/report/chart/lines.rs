//! One figure against another, with an interval at each point.

use super::axis::Axis;
use super::{Canvas, GRID, INK, MARGIN_PX, WIDTH_PX};
use crate::report::stats::Estimate;
use crate::report::svg::colour;

const PLOT_HEIGHT_PX: f64 = 260.0;
const LEFT_PX: f64 = 76.0;
/// A series with more points than this is drawn as a bare line.
const MOST_DOTS: usize = 40;

#[derive(Clone, Debug)]
pub struct Series {
    name: String,
    points: Vec<(f64, Estimate)>,
}

impl Series {
    /// The points are joined in the order given. A series with no name is left out of the key.
    pub fn new(name: &str, mut points: Vec<(f64, Estimate)>) -> Self {
        points.retain(|(x, y)| x.is_finite() && y.value.is_finite());
        Self { name: name.to_owned(), points }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Lines {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub series: Vec<Series>,
    pub log_x: bool,
    pub log_y: bool,
    /// A dashed line at this height, and its name.
    pub rule: Option<(f64, String)>,
}

impl Lines {
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        Self { title: title.to_owned(), x_label: x_label.to_owned(), y_label: y_label.to_owned(), ..Self::default() }
    }

    pub fn svg(&self) -> String {
        let key = self.series.iter().enumerate().map(|(number, series)| (colour(number), series.name.as_str()));
        let mut canvas = Canvas::new(&self.title, key.filter(|(_, name)| !name.is_empty()));
        let (top_px, bottom_px) = (canvas.top_px, canvas.top_px + PLOT_HEIGHT_PX);
        let points = || self.series.iter().flat_map(|series| &series.points);
        let heights = points().flat_map(|(_, y)| [y.value, y.span().low, y.span().high]);
        let x = Axis::over(points().map(|point| point.0), self.log_x, LEFT_PX + 8.0, WIDTH_PX - 2.0 * MARGIN_PX);
        let y = Axis::over(heights.chain(self.rule.as_ref().map(|rule| rule.0)), self.log_y, bottom_px, top_px);
        canvas.x_axis(&x, &self.x_label, bottom_px);
        for (y_px, tick) in y.ticks() {
            canvas.line(&[(x.from_px, y_px), (x.to_px, y_px)], GRID, "");
            canvas.text((LEFT_PX - 2.0, y_px + 4.0), r##"text-anchor="end" fill="#555""##, &tick);
        }
        let upright = r#"text-anchor="middle" transform="rotate(-90)""#;
        canvas.text((-(top_px + bottom_px) / 2.0, MARGIN_PX + 8.0), upright, &self.y_label);
        if let Some((height, name)) = &self.rule {
            canvas.line(&[(x.from_px, y.px(*height)), (x.to_px, y.px(*height))], INK, r#"stroke-dasharray="5 4""#);
            canvas.text((x.to_px - 4.0, y.px(*height) - 5.0), r#"text-anchor="end""#, name);
        }
        for (number, series) in self.series.iter().enumerate() {
            let places: Vec<_> = series.points.iter().map(|(at, height)| (x.px(*at), y.px(height.value))).collect();
            canvas.line(&places, colour(number), r#"stroke-width="1.8" stroke-linejoin="round""#);
            for (&place, (_, height)) in places.iter().zip(&series.points) {
                canvas.whisker((place.0, y.px(height.span().low)), (place.0, y.px(height.span().high)), colour(number));
                if places.len() <= MOST_DOTS {
                    canvas.dot(place, colour(number));
                }
            }
        }
        canvas.finish(bottom_px)
    }
}
