//! A picture made of lyon shapes, each over those before it.

use std::f64::consts::{FRAC_PI_2, TAU};

use bevy::prelude::*;
use bevy_egui::egui::Color32;
use bevy_prototype_lyon::prelude::*;

use crate::geometry::Point;

const TOLERANCE_M: f32 = 0.002;
const LAYER_HEIGHT: f32 = 0.001;
/// Where a thing a metre high casts its shadow.
pub const SHADOW: Point = Point::new(0.28, -0.36);
pub const SHADE: Color32 = Color32::from_black_alpha(105);

pub fn vec(point: Point) -> Vec2 {
    Vec2::new(point.x as f32, point.y as f32)
}

pub fn colour(colour: Color32) -> Color {
    let [red, green, blue, alpha] = colour.to_srgba_unmultiplied();
    Color::srgba_u8(red, green, blue, alpha)
}

pub fn circle(centre: Point, radius_m: f64) -> Vec<Point> {
    (0..40).map(|step| centre + Point::from_angle(TAU * f64::from(step) / 40.0) * radius_m).collect()
}

/// A box with round corners, from `back` to `front` along x and `half_m` either side of `y_m`.
pub fn slab(back_m: f64, front_m: f64, y_m: f64, half_m: f64, corner_m: f64) -> Vec<Point> {
    let corner_m = corner_m.min(half_m).min((front_m - back_m) / 2.0);
    let (back_m, front_m, half_m) = (back_m + corner_m, front_m - corner_m, half_m - corner_m);
    let centres = [(front_m, half_m), (back_m, half_m), (back_m, -half_m), (front_m, -half_m)];
    let arc = |(quarter, (x_m, side_m)): (u8, (f64, f64))| {
        let angle = move |step: u8| FRAC_PI_2 * (f64::from(quarter) + f64::from(step) / 4.0);
        (0..=4).map(move |step| Point::new(x_m, y_m + side_m) + Point::from_angle(angle(step)) * corner_m)
    };
    (0..).zip(centres).flat_map(arc).collect()
}

pub fn moved(ring: &[Point], by: Point) -> Vec<Point> {
    ring.iter().map(|&point| point + by).collect()
}

#[derive(Default)]
pub struct Drawing {
    origin: Point,
    layers: Vec<Shape>,
}

impl Drawing {
    pub fn about(origin: Point) -> Self {
        Self { origin, layers: Vec::new() }
    }

    /// The area that an odd number of the rings hold.
    pub fn area(&self, rings: &[impl AsRef<[Point]>], paint: Color32) -> Option<Shape> {
        let fill = Fill { options: FillOptions::tolerance(TOLERANCE_M), color: colour(paint) };
        Some(ShapeBuilder::with(&self.path(rings, 3, true)?).fill(fill).build())
    }

    pub fn fill(&mut self, rings: &[impl AsRef<[Point]>], paint: Color32) -> &mut Self {
        self.layers.extend(self.area(rings, paint));
        self
    }

    pub fn outline(&mut self, rings: &[impl AsRef<[Point]>], paint: Color32, width_m: f64) -> &mut Self {
        self.stroke(self.path(rings, 3, true), paint, width_m)
    }

    pub fn lines(&mut self, lines: &[impl AsRef<[Point]>], paint: Color32, width_m: f64) -> &mut Self {
        self.stroke(self.path(lines, 2, false), paint, width_m)
    }

    fn stroke(&mut self, path: Option<ShapePath>, paint: Color32, width_m: f64) -> &mut Self {
        let options = StrokeOptions::tolerance(width_m as f32 / 40.0)
            .with_line_width(width_m as f32)
            .with_line_cap(LineCap::Round)
            .with_line_join(LineJoin::Round);
        let stroke = Stroke { options, color: colour(paint) };
        self.layers.extend(path.map(|path| ShapeBuilder::with(&path).stroke(stroke).build()));
        self
    }

    fn path(&self, lines: &[impl AsRef<[Point]>], least_points: usize, closes: bool) -> Option<ShapePath> {
        let mut lines = lines.iter().map(AsRef::as_ref).filter(|line| line.len() >= least_points).peekable();
        lines.peek()?;
        Some(lines.fold(ShapePath::new(), |path, line| {
            let path = path.move_to(vec(line[0] - self.origin));
            let path = line[1..].iter().fold(path, |path, &point| path.line_to(vec(point - self.origin)));
            if closes { path.close() } else { path }
        }))
    }

    /// An entity with a child for each layer.
    pub fn bundle(self, place: Vec2, height: f32) -> impl Bundle {
        let layers = self.layers.into_iter().enumerate();
        let layers = layers.map(|(layer, shape)| (shape, Transform::from_xyz(0.0, 0.0, layer as f32 * LAYER_HEIGHT)));
        (Transform::from_translation(place.extend(height)), Visibility::default(), Children::spawn(SpawnIter(layers)))
    }
}
