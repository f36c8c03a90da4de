//! The rain, which comes in from the west: first its shadow, then the clouds, and at last the downpour.

use std::f32::consts::TAU;

use bevy_egui::egui::{Color32, Mesh, Painter, Pos2, Rect, Vec2, pos2, vec2};

use crate::scene::Scene;
use crate::ui::farm;
use crate::ui::marks::Marks;
use crate::ui::theme::hex;

const GLOOM: Color32 = hex(0x16_2233);
const CLOUD: Color32 = hex(0x56_6273);
const RAIN: Color32 = hex(0xcf_e3f5);
const DROPS: u16 = 700;
const PUFFS: u8 = 22;

/// `nearness` runs from 0 at the start to 1 when the rain reaches the farm.
pub fn paint(marks: &Marks, scene: &Scene, nearness: f64, now_s: f64) {
    let (view, nearness, now_s) = (marks.lens.rect, nearness.clamp(0.0, 1.0) as f32, (now_s % 3600.0) as f32);
    let farm_x = marks.lens.to_screen(farm::bounds(scene).low).x.clamp(view.left() + 40.0, view.center().x);
    let front_x = view.left() + (farm_x - view.left()) * nearness;
    shadow(&marks.painter, view, nearness);
    rain(&marks.painter, view, if nearness < 1.0 { front_x } else { view.right() }, now_s);
    for puff in (0..PUFFS).map(f32::from) {
        let radius = 46.0 + 34.0 * scatter(puff, 1.0) + 5.0 * (0.4 * now_s + puff).sin();
        let y = view.top() + view.height() * puff / f32::from(PUFFS - 1) + 6.0 * (0.3 * now_s + 2.0 * puff).cos();
        let shade = CLOUD.lerp_to_gamma(Color32::WHITE, 0.45 * scatter(puff, 2.0) * (1.2 - nearness));
        soft_disc(
            &marks.painter,
            pos2(front_x - 22.0 - 36.0 * scatter(puff, 3.0), y),
            radius,
            shade.gamma_multiply(0.8),
        );
    }
}

/// Numbers from 0 to 1 with no pattern to the eye. Each `salt` gives others.
fn scatter(number: f32, salt: f32) -> f32 {
    ((12.9898 * number + 78.233 * salt).sin() * 4375.85).rem_euclid(1.0)
}

/// Darkest in the west, and reaching ever further east.
fn shadow(painter: &Painter, view: Rect, nearness: f32) {
    let mut mesh = Mesh::default();
    let edge_x = view.left() + view.width() * (0.1 + 1.6 * nearness * nearness);
    for (x, colour) in [(view.left(), GLOOM.gamma_multiply(0.2 + 0.42 * nearness)), (edge_x, Color32::TRANSPARENT)] {
        [view.top(), view.bottom()].into_iter().for_each(|y| mesh.colored_vertex(pos2(x, y), colour));
    }
    mesh.indices = vec![0, 1, 2, 1, 2, 3];
    painter.add(mesh);
}

fn rain(painter: &Painter, view: Rect, front_x: f32, now_s: f32) {
    for drop in (0..DROPS).map(f32::from) {
        let fallen = scatter(drop, 1.0) + now_s * (0.9 + 0.5 * scatter(drop, 2.0));
        let top = view.min + view.size() * vec2(scatter(drop, fallen.floor()), fallen.fract());
        if top.x < front_x {
            painter.line_segment([top, top + vec2(4.0, 15.0)], (1.2, RAIN.gamma_multiply(0.55)));
        }
    }
}

fn soft_disc(painter: &Painter, centre: Pos2, radius: f32, colour: Color32) {
    const SPOKES: u32 = 20;
    let mut mesh = Mesh::default();
    for spoke in 0..SPOKES {
        let out = Vec2::angled(TAU * spoke as f32 / SPOKES as f32) * radius;
        mesh.colored_vertex(centre + out * 0.62, colour);
        mesh.colored_vertex(centre + out, Color32::TRANSPARENT);
        let (this, next) = (2 * spoke, 2 * ((spoke + 1) % SPOKES));
        mesh.indices.extend([2 * SPOKES, this, next, this, this + 1, next, next, this + 1, next + 1]);
    }
    mesh.colored_vertex(centre, colour);
    painter.add(mesh);
}
