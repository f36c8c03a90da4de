//! A map as SVG: the ground, and on it whatever a run or a planner wants to show.

use std::fmt::Write;

use maud::{Markup, PreEscaped, Render, html};

use super::contours::contours;
use super::palette::OBSTACLE;
use super::round_below;
use crate::geometry::{Bounds, Map, Obstacle, Path, Point, Rect};
use crate::scene::{Scene, printable};

/// Okabe and Ito's colours, which colour-blind eyes tell apart, less the yellow that the crop would hide, and three more.
const COLOURS: [&str; 10] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#222222", "#e69f00", "#882255", "#999933", "#999999"];
const CONTOUR: &str = "#7a5230";
const MAP_PX: f64 = 900.0;
const MARGIN_PX: f64 = 24.0;
const OVERHANG_PX: f64 = 9.0;
const HEADER_PX: f64 = 58.0;
const FOOTER_PX: f64 = 34.0;
const LEAST_WIDTH_PX: f64 = 640.0;

/// That of a robot or a series, as `#rrggbb`.
pub fn colour(number: usize) -> &'static str {
    COLOURS[number % COLOURS.len()]
}

/// A user's text in markup: escaped, and without the control characters that XML forbids.
pub struct Text<'a>(pub &'a str);

impl Render for Text<'_> {
    fn render_to(&self, markup: &mut String) {
        let is_forbidden =
            |letter: char| letter.is_control() && letter != '\n' || matches!(letter, '\u{fffe}' | '\u{ffff}');
        self.0.replace(is_forbidden, " ").render_to(markup);
    }
}

/// A coordinate, to a tenth of a pixel.
pub struct Px(pub f64);

impl Render for Px {
    fn render_to(&self, markup: &mut String) {
        let _ = write!(markup, "{:.1}", self.0);
    }
}

/// Takes places in metres. Widths of lines and sizes of text are in pixels.
pub struct Picture {
    bounds: Bounds,
    pub px_per_m: f64,
    least_width_px: f64,
    body: String,
    legend: Vec<(String, String)>,
}

impl Picture {
    /// The bare ground.
    pub fn new(map: &Map) -> Self {
        Self::sized(map, MAP_PX)
    }

    /// The same, with its longer side `map_px` long.
    pub fn sized(map: &Map, map_px: f64) -> Self {
        let bounds = map.bounds();
        let (px_per_m, least_width_px) = (map_px / bounds.size().x.max(bounds.size().y), map_px.min(LEAST_WIDTH_PX));
        let mut picture = Self { bounds, px_per_m, least_width_px, body: String::new(), legend: Vec::new() };
        picture.area(&[map.ground().to_vec()], r##"fill="#efe8d8" stroke="#5c5347" stroke-width="1.5""##);
        picture
    }

    /// Fills rings, by the even-odd rule.
    pub fn area(&mut self, rings: &[Vec<Point>], style: &str) {
        let outline: String = rings.iter().map(|ring| self.polyline(ring) + "Z").collect();
        let _ = writeln!(self.body, r#"<path d="{outline}" fill-rule="evenodd" {style}/>"#);
    }

    pub fn lines(
        &mut self,
        lines: impl IntoIterator<Item = impl AsRef<[Point]>>,
        colour: &str,
        width_px: f64,
        opacity: f64,
    ) {
        let outline: String = lines.into_iter().map(|line| self.polyline(line.as_ref())).collect();
        if !outline.is_empty() {
            self.add(html! {
                path d=(outline) fill="none" stroke-linejoin="round" stroke=(colour)
                    stroke-width=(format!("{width_px:.2}")) stroke-opacity=(opacity) {}
            });
        }
    }

    pub fn paths<'a>(&mut self, paths: impl IntoIterator<Item = &'a Path>, colour: &str, width_px: f64, opacity: f64) {
        self.lines(paths.into_iter().map(Path::outline), colour, width_px, opacity);
    }

    pub fn dot(&mut self, at: Point, radius_px: f64, style: &str) {
        let Point { x, y } = self.to_px(at);
        let _ = writeln!(self.body, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius_px:.1}" {style}/>"#);
    }

    /// Draw it over the ground and the crop, and under all that drives.
    pub fn relief(&mut self, map: &Map) {
        if let Some((step_m, segments)) = contours(map) {
            self.lines(segments, CONTOUR, 0.9, 0.8);
            self.key(CONTOUR, &format!("contours, {step_m} m apart"));
        }
    }

    pub fn robot(&mut self, body: &Rect, colour: &str) {
        let shown = body.grown((2.5 / self.px_per_m - body.half.y).max(0.0));
        self.area(&[shown.corners().to_vec()], &format!(r##"fill="{colour}" stroke="#fff""##));
    }

    pub fn obstacles(&mut self, obstacles: &[Obstacle]) {
        let style = &format!(r##"fill="{OBSTACLE}" stroke="#46504a""##);
        for obstacle in obstacles {
            match obstacle {
                Obstacle::Circle { center, radius_m } => self.dot(*center, radius_m * self.px_per_m, style),
                Obstacle::Polygon { points } => self.area(std::slice::from_ref(points), style),
                Obstacle::Wall { from, to } => self.lines([[*from, *to]], "#46504a", 2.5, 1.0),
            }
        }
    }

    /// Chargers, and depots with an arrow down.
    pub fn chargers(&mut self, scene: &Scene) {
        for depot in &scene.depots {
            let from = self.polyline(&[depot.at]);
            self.add(html! {
                path d={ (from) "m-7-7h14v14h-14z" } fill="#fff" stroke="#222" stroke-width="1.2" {}
                path d={ (from) "m-4-3h8l-4 7z" } fill="#222" {}
            });
        }
        for charger in &scene.chargers {
            self.dot(charger.at, 7.0, r##"fill="#fff" stroke="#222" stroke-width="1.2""##);
            let from = self.polyline(&[charger.at]);
            self.add(html! { path d={ (from) "m1.5-5-4.5 6h3l-1.5 4 4.5-6h-3z" } fill="#222" {} });
        }
    }

    pub fn key(&mut self, colour: &str, label: &str) {
        self.legend.push((colour.to_owned(), printable(label)));
    }

    /// The whole file, with a heading, a scale bar and the key.
    pub fn finish(self, title: &str, subtitle: &str) -> String {
        let map_px = self.bounds.size() * self.px_per_m;
        let (width_px, foot_px) =
            ((map_px.x + 2.0 * MARGIN_PX).max(self.least_width_px), HEADER_PX + map_px.y + FOOTER_PX);
        let (mut x_px, mut y_px, mut key) = (MARGIN_PX + 180.0, foot_px, Vec::new());
        for (colour, label) in &self.legend {
            let entry_px = 34.0 + 7.0 * label.chars().count() as f64;
            if x_px + entry_px > width_px {
                (x_px, y_px) = (MARGIN_PX + 180.0, y_px + 18.0);
            }
            key.push((x_px, y_px, colour, label));
            x_px += entry_px;
        }
        // The inner picture clips what overhangs the ground, which would hide the heading or the key.
        let (left, top) = (Px(MARGIN_PX - OVERHANG_PX), Px(HEADER_PX - OVERHANG_PX));
        let (wide, high) = (Px(map_px.x + 2.0 * OVERHANG_PX), Px(map_px.y + 2.0 * OVERHANG_PX));
        let contents = html! {
            title { (Text(title)) }
            rect width="100%" height="100%" fill="#fff" {}
            text x=(MARGIN_PX) y="24" font-size="16" font-weight="bold" { (Text(title)) }
            text x=(MARGIN_PX) y="43" fill="#555" { (Text(subtitle)) }
            svg x=(left) y=(top) width=(wide) height=(high) viewBox={ (left) " " (top) " " (wide) " " (high) } {
                (PreEscaped(&self.body))
            }
            (self.scale_bar(foot_px))
            @for (x, y, colour, label) in key {
                rect x=(Px(x)) y=(Px(y - 10.0)) width="12" height="12" rx="2" fill=(colour) {}
                text x=(Px(x + 17.0)) y=(Px(y)) { (Text(label)) }
            }
        };
        // An earlier map is known by this opening, line break and all.
        let (height_px, contents) = (y_px + 16.0, contents.0);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" font-family="sans-serif" font-size="12"
 viewBox="0 0 {width_px:.0} {height_px:.0}" width="{width_px:.0}" height="{height_px:.0}">{contents}</svg>
"#
        )
    }

    fn add(&mut self, markup: Markup) {
        self.body.extend([&markup.0, "\n"]);
    }

    fn scale_bar(&self, foot_px: f64) -> Markup {
        let bar_m = round_below(110.0 / self.px_per_m);
        let bar_px = bar_m * self.px_per_m;
        html! {
            path d={ "M" (MARGIN_PX) " " (Px(foot_px - 7.0)) "v5h" (Px(bar_px)) "v-5" } fill="none" stroke="#222" {}
            text x=(Px(MARGIN_PX + bar_px + 6.0)) y=(Px(foot_px)) { (bar_m as f32) " m" }
        }
    }

    fn to_px(&self, point: Point) -> Point {
        Point::new(MARGIN_PX, HEADER_PX)
            + Point::new(point.x - self.bounds.low.x, self.bounds.high.y - point.y) * self.px_per_m
    }

    fn polyline(&self, points: &[Point]) -> String {
        let mut outline = String::new();
        for (index, &point) in points.iter().enumerate() {
            let Point { x, y } = self.to_px(point);
            let _ = write!(outline, "{}{x:.1} {y:.1}", if index == 0 { 'M' } else { 'L' });
        }
        outline
    }
}
