//! Buildings: rectangular obstacles, and the barns beyond the hedge that feed the chargers.

use bevy_egui::egui::Color32;

use super::drawing::{Drawing, SHADE, SHADOW, moved};
use crate::geometry::{Map, Point, ring_area_m2, ring_sides};
use crate::scene::Scene;
use crate::ui::theme::hex;

const LARGEST_SHED_M2: f64 = 900.0;
const MOST_BARNS: usize = 8;
/// Half a barn's length, its depth, and how far it stands from the ground, in the lengths of a robot.
const BARN: (f64, f64, f64) = (2.4, 2.6, 0.5);

/// The corners of a building, starting along a long side.
pub fn as_shed(ring: &[Point]) -> Option<[Point; 4]> {
    let open = if ring.first() == ring.last() { ring.get(1..)? } else { ring };
    let &[a, b, c, d] = open else { return None };
    let is_square = |from: Point, at: Point, to: Point| {
        (from - at).dot(to - at).abs() < 0.15 * from.distance_m(at) * to.distance_m(at)
    };
    let fits = is_square(a, b, c) && is_square(b, c, d) && is_square(c, d, a);
    let corners = if a.distance_m(b) >= b.distance_m(c) { [a, b, c, d] } else { [b, c, d, a] };
    (fits && corners[1].distance_m(corners[2]) >= 1.5 && ring_area_m2(open).abs() <= LARGEST_SHED_M2).then_some(corners)
}

pub fn roofs(drawing: &mut Drawing, sheds: &[[Point; 4]]) {
    let (mut shadows, mut sunny, mut seams, mut ridges) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for &[a, b, c, d] in sheds {
        let ridge = [a.lerp(d, 0.5), b.lerp(c, 0.5)];
        shadows.push(moved(&[a, b, c, d], SHADOW * (b.distance_m(c) * 0.3).min(3.0)));
        sunny.push(if (a - d).dot(SHADOW) < 0.0 { [a, b, ridge[1], ridge[0]] } else { [d, c, ridge[1], ridge[0]] });
        let sheets = (a.distance_m(b) / 0.9).ceil();
        seams.extend((1..sheets as u32).map(|seam| f64::from(seam) / sheets).map(|at| [a.lerp(b, at), d.lerp(c, at)]));
        ridges.push(ridge);
    }
    drawing.fill(&shadows, SHADE).fill(sheds, hex(0x8f_3b30)).fill(&sunny, hex(0xbd_5642));
    drawing.lines(&seams, Color32::from_black_alpha(70), 0.06).lines(&ridges, hex(0xe0_a08a), 0.22);
    drawing.outline(sheds, hex(0x5e_2821), 0.14);
}

/// The corners of a barn for each charger that stands by the edge of the ground, where there is room outside it.
pub fn barns(scene: &Scene) -> Vec<[Point; 4]> {
    let (ground, mut barns) = (scene.ground_ring(), Vec::<[Point; 4]>::new());
    let (map, unit_m) = (Map::new(ground, &[]), scene.robots.first().map_or(2.3, |robot| robot.body.length_m()));
    for charger in scene.chargers.iter().filter(|_| scene.chargers.len() <= MOST_BARNS) {
        let gap_m = |(from, to): &(Point, Point)| charger.at.distance_to_segment_m(*from, *to);
        let nearest = ring_sides(ground).filter(|(from, to)| from != to).min_by(|a, b| gap_m(a).total_cmp(&gap_m(b)));
        let Some(side @ (from, to)) = nearest.filter(|side| gap_m(side) < 2.0 * unit_m) else { continue };
        let along = (to - from) * (unit_m / from.distance_m(to));
        let out = along.left() * -ring_area_m2(ground).signum();
        // To one side, so that the charger's tag does not cover it.
        let door = charger.at + out * (gap_m(&side) / unit_m + BARN.2) - along * (2.3 * BARN.0);
        let (half, depth) = (along * BARN.0, out * BARN.1);
        let corners = [door - half, door + half, door + half + depth, door - half + depth];
        let is_apart = |other: &[Point; 4]| other[0].distance_m(corners[0]) > 3.0 * BARN.0 * unit_m;
        if !corners.iter().any(|&corner| map.contains(corner)) && barns.iter().all(is_apart) {
            barns.push(corners);
        }
    }
    barns
}

/// Solar panels on the half of each roof that is nearer the field.
pub fn panels(drawing: &mut Drawing, barns: &[[Point; 4]]) {
    let panel = |&[a, b, _, d]: &[Point; 4], number: u8| {
        let left = 0.08 + 0.17 * f64::from(number);
        [(left, 0.08), (left + 0.15, 0.08), (left + 0.15, 0.42), (left, 0.42)].map(|(x, y)| a.lerp(b, x) + (d - a) * y)
    };
    let panels: Vec<_> = barns.iter().flat_map(|barn| (0..5).map(move |number| panel(barn, number))).collect();
    let frame_m = barns.first().map_or(0.1, |[a, b, ..]| a.distance_m(*b) / 110.0);
    drawing.fill(&panels, hex(0x22_3f66)).outline(&panels, hex(0xb8_c8d8), frame_m);
}
