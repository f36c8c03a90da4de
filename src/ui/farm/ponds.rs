//! Ponds: a grassy bank to the obstacle's very outline, and water within it.

use super::drawing::Drawing;
use super::foliage::Foliage;
use crate::geometry::{Bounds, Point, ring_area_m2, ring_contains, ring_sides};
use crate::ui::theme::hex;

const SMALLEST_POND_M2: f64 = 25.0;
/// The most that rounding takes off a corner of the water.
const CORNER_M: f64 = 2.2;
const MOST_REEDS: f64 = 60.0;

pub fn is_pond(ring: &[Point]) -> bool {
    let area_m2 = ring_area_m2(ring).abs();
    area_m2 >= SMALLEST_POND_M2 && area_m2 >= around_m(ring) / 2.0
}

fn around_m(ring: &[Point]) -> f64 {
    ring_sides(ring).map(|(from, to)| from.distance_m(to)).sum()
}

pub fn draw(drawing: &mut Drawing, foliage: &mut Foliage, ponds: &[Vec<Point>]) {
    let (grass, waters) = (hex(0x5f_8a45), ponds.iter().map(|pond| rounded(&rounded(&rounded(pond)))));
    let waters: Vec<_> = waters.collect();
    drawing.fill(ponds, grass).fill(&waters, hex(0x32_7599));
    for (paint, width_m) in [(0x38_80a3, 3.0), (0x42_8fae, 1.9), (0x5c_a8bc, 1.0)] {
        let wide = waters.iter().filter(|water| ring_area_m2(water).abs() > around_m(water) * width_m);
        drawing.lines(&wide.map(|water| shallows(water, width_m)).collect::<Vec<_>>(), hex(paint), width_m);
    }
    drawing.outline(&waters, hex(0xb5_a878), 0.75).outline(ponds, grass, 0.5);
    let ripples: Vec<_> = ponds.iter().flat_map(|pond| ripples(pond)).collect();
    drawing.lines(&ripples, hex(0x7f_bbd1), 0.12);
    for water in &waters {
        let every_m = (around_m(water) / MOST_REEDS).max(0.9);
        let (mut along_m, mut next_m) = (0.0, 0.0);
        for (from, to) in ring_sides(water) {
            along_m += from.distance_m(to);
            if along_m >= next_m && (along_m / every_m * 0.42).sin() > 0.35 {
                foliage.bush(to, 0.55 + 0.2 * (along_m * 2.7).sin());
                next_m = along_m + every_m;
            }
        }
    }
}

/// Cuts every corner, as Chaikin's scheme does.
fn rounded(ring: &[Point]) -> Vec<Point> {
    let cut = |(from, to): (Point, Point)| {
        let share = (CORNER_M / from.distance_m(to)).min(0.25);
        [from.lerp(to, share), to.lerp(from, share)]
    };
    ring_sides(ring).filter(|(from, to)| from != to).flat_map(cut).collect()
}

/// The middle line of a band along the inside of the shore.
fn shallows(water: &[Point], width_m: f64) -> Vec<Point> {
    let inward_m = ring_area_m2(water).signum() * width_m / 2.0;
    let inside =
        |(from, to): (Point, Point)| from.lerp(to, 0.5) + (to - from).left() * (inward_m / from.distance_m(to));
    let mut line: Vec<_> = ring_sides(water).filter(|(from, to)| from != to).map(inside).collect();
    line.extend(line.first().copied());
    line
}

fn ripples(pond: &[Point]) -> Vec<[Point; 2]> {
    let bounds = Bounds::of(pond.iter().copied());
    let (size, half) = (bounds.size(), Point::new(bounds.size().x.min(40.0) * 0.04, 0.0));
    let spread = |step: u8, stride: f64| (f64::from(step) * stride).fract();
    let places = (1..16).map(|step| bounds.low + Point::new(size.x * spread(step, 0.755), size.y * spread(step, 0.57)));
    let is_afloat = |place: &Point| {
        let is_far = |(from, to)| place.distance_to_segment_m(from, to) > half.x + 1.8;
        ring_contains(pond, *place) && ring_sides(pond).all(is_far)
    };
    places.filter(is_afloat).map(|place| [place - half, place + half]).collect()
}
