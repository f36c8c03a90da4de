//! Which part of the farm is in view: panning, zooming, fitting and following.

use bevy_egui::egui::{
    Align2, Color32, FontId, Key, Painter, PointerButton, Pos2, Rect, Response, Stroke, Ui, Vec2, vec2,
};

use super::theme;
use crate::geometry::{Bounds, Path, Point};
use crate::report::round_below;

const CLOSEST_M_PER_PX: f64 = 0.002;
const FURTHEST_M_PER_PX: f64 = 200.0;
/// The view covers this share of what is left of a move in a second, as a rate.
const EASE_PER_S: f64 = 14.0;
/// Added to the margin at each side of a fitted farm, to keep it from under the toolbars.
const TOOLBAR_PX: f32 = 20.0;
const KEY_PAN_PX_PER_S: f32 = 700.0;

/// Turns places on the farm into places on the screen, and back. A pixel here is one of egui's points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    pub rect: Rect,
    pub centre: Point,
    pub m_per_px: f64,
}

impl Lens {
    pub fn fitting(bounds: Bounds, rect: Rect, margin_px: f32) -> Self {
        let room = (rect.size() - vec2(margin_px, margin_px) * 2.0).max(vec2(20.0, 20.0));
        let m_per_px = (bounds.size().x / f64::from(room.x)).max(bounds.size().y / f64::from(room.y));
        let m_per_px = m_per_px.clamp(CLOSEST_M_PER_PX, FURTHEST_M_PER_PX);
        Self { rect, centre: bounds.low.lerp(bounds.high, 0.5), m_per_px }
    }

    pub fn to_screen(self, point: Point) -> Pos2 {
        let offset = (point - self.centre) * (1.0 / self.m_per_px);
        self.rect.center() + vec2(offset.x as f32, -offset.y as f32)
    }

    pub fn to_world(self, place: Pos2) -> Point {
        let offset = place - self.rect.center();
        self.centre + Point::new(f64::from(offset.x), -f64::from(offset.y)) * self.m_per_px
    }

    pub fn px(self, length_m: f64) -> f32 {
        (length_m / self.m_per_px) as f32
    }

    pub fn line(self, points: &[Point]) -> Vec<Pos2> {
        points.iter().map(|&point| self.to_screen(point)).collect()
    }

    /// The path with no more corners than its size on the screen needs.
    pub fn trace(self, path: &Path) -> Vec<Pos2> {
        let mut points = vec![self.to_screen(path.start().at)];
        for (start, piece) in path.placed().filter(|(_, piece)| piece.travel_m != 0.0) {
            let bend_px = f64::from(self.px((piece.turn_rad * piece.travel_m).abs()));
            let parts = (bend_px / 2.0).sqrt().ceil().clamp(1.0, 48.0);
            let place = |part: u32| piece.part(f64::from(part) / parts).end_from(&start).at;
            points.extend((1..=parts as u32).map(|part| self.to_screen(place(part))));
        }
        points
    }

    pub fn paint_scale_bar(self, painter: &Painter) {
        let length_m = round_below(130.0 * self.m_per_px);
        let text = match length_m {
            1000.0.. => format!("{:.0} km", length_m / 1000.0),
            1.0.. => format!("{length_m:.0} m"),
            _ => format!("{:.0} cm", length_m * 100.0),
        };
        let left = self.rect.left_bottom() + vec2(22.0, -21.0);
        let right = left + vec2(self.px(length_m), 0.0);
        let plate = Rect::from_min_max(left - vec2(10.0, 13.0), right + vec2(54.0, 9.0));
        painter.rect_filled(plate, 7.0, Color32::from_black_alpha(215));
        let tick = vec2(0.0, -6.0);
        painter.line(vec![left + tick, left, right, right + tick], Stroke::new(1.5, theme::TEXT));
        painter.text(right + vec2(8.0, -2.0), Align2::LEFT_CENTER, text, FontId::proportional(12.5), theme::TEXT);
    }
}

/// Input moves `wanted`, and `shown` catches up between frames, so the farm and what is painted over it agree.
#[derive(Clone, Debug)]
pub struct Camera {
    shown: Lens,
    wanted: Lens,
    /// What to keep in view as the window changes, until the user moves the view.
    fitted: Option<Bounds>,
    /// The next move is a cut, not a glide.
    cuts: bool,
    /// How far the view still trails what it follows.
    trail: Option<Point>,
}

impl Camera {
    pub fn on(bounds: Bounds) -> Self {
        let lens = Lens::fitting(bounds, Rect::from_min_size(Pos2::ZERO, vec2(960.0, 620.0)), 0.0);
        Self { shown: lens, wanted: lens, fitted: Some(bounds), cuts: true, trail: None }
    }

    pub fn lens(&self) -> Lens {
        self.shown
    }

    pub fn fit(&mut self, bounds: Bounds) {
        (self.fitted, self.trail) = (Some(bounds), None);
    }

    /// Centres on the place, and comes at least as close as `m_per_px`.
    pub fn look_at(&mut self, place: Point, m_per_px: f64) {
        (self.fitted, self.trail) = (None, None);
        self.wanted.centre = place;
        self.wanted.m_per_px = self.wanted.m_per_px.min(m_per_px.max(CLOSEST_M_PER_PX));
    }

    pub fn is_following(&self) -> bool {
        self.trail.is_some()
    }

    pub fn start_following(&mut self, place: Point, m_per_px: f64) {
        self.look_at(place, m_per_px);
        self.trail = Some(self.shown.centre - place);
    }

    pub fn stop_following(&mut self) {
        self.trail = None;
    }

    /// Moves the view on by a frame. `followed` is where the thing to follow is now.
    pub fn glide(&mut self, frame_s: f64, followed: Option<Point>) {
        if let Some(bounds) = self.fitted {
            let (rect, room) = (self.wanted.rect, self.wanted.rect.shrink2(vec2(TOOLBAR_PX, 0.0)));
            self.wanted = Lens { rect, ..Lens::fitting(bounds, room, 0.085 * rect.size().min_elem()) };
        }
        let share = if self.cuts { 1.0 } else { 1.0 - (-EASE_PER_S * frame_s).exp() };
        self.shown.rect = self.wanted.rect;
        self.shown.m_per_px += (self.wanted.m_per_px - self.shown.m_per_px) * share;
        self.trail = self.trail.filter(|_| followed.is_some()).map(|trail| trail * (1.0 - share));
        if let (Some(trail), Some(place)) = (self.trail, followed) {
            (self.shown.centre, self.wanted.centre) = (place + trail, place);
        } else {
            self.shown.centre = self.shown.centre.lerp(self.wanted.centre, share);
        }
    }

    /// Takes the wheel, drags and keys that reach the field. `may_drag` is whether the left button is free to pan.
    pub fn steer(&mut self, ui: &Ui, field: &Response, may_drag: bool) {
        self.steer_with(ui, field, may_drag, true);
    }

    /// `has_arrows` is whether the arrow keys are free to pan.
    pub fn steer_with(&mut self, ui: &Ui, field: &Response, may_drag: bool, has_arrows: bool) {
        self.cuts = self.wanted.rect.size() != field.rect.size();
        self.wanted.rect = field.rect;
        let arrows = if has_arrows { held_arrows(ui) } else { Vec2::ZERO };
        let mut pan_px = -arrows * KEY_PAN_PX_PER_S * ui.input(|input| input.stable_dt.min(0.1));
        if field.dragged() && (may_drag || !field.dragged_by(PointerButton::Primary)) {
            pan_px += field.drag_delta();
        }
        if pan_px != vec2(0.0, 0.0) {
            let pan = Point::new(f64::from(-pan_px.x), f64::from(pan_px.y)) * self.shown.m_per_px;
            self.wanted.centre = self.wanted.centre + pan;
            self.shown.centre = self.shown.centre + pan;
            (self.fitted, self.trail) = (None, None);
        }
        if let Some(pointer) = ui.ctx().pointer_hover_pos().filter(|_| field.contains_pointer()) {
            let factor = ui.input(|input| (input.smooth_scroll_delta.y / 220.0).exp() * input.zoom_delta());
            self.zoom(f64::from(factor), pointer);
        }
        for (key, factor) in [(Key::Plus, 1.5), (Key::Equals, 1.5), (Key::Minus, 1.0 / 1.5)] {
            if super::widgets::key(ui, key) {
                self.zoom(factor, field.rect.center());
            }
        }
    }

    /// The place under `pivot` stays where it is.
    fn zoom(&mut self, factor: f64, pivot: Pos2) {
        if factor == 1.0 {
            return;
        }
        let held = self.wanted.to_world(pivot);
        self.wanted.m_per_px = (self.wanted.m_per_px / factor).clamp(CLOSEST_M_PER_PX, FURTHEST_M_PER_PX);
        self.wanted.centre = self.wanted.centre + (held - self.wanted.to_world(pivot));
        self.fitted = None;
    }
}

fn held_arrows(ui: &Ui) -> Vec2 {
    let is_free = ui.memory(|memory| memory.focused().is_none()) && !super::widgets::is_under_a_dialog(ui);
    let held = |key| f32::from(u8::from(is_free && ui.input(|input| input.key_down(key))));
    vec2(held(Key::ArrowRight) - held(Key::ArrowLeft), held(Key::ArrowDown) - held(Key::ArrowUp))
}
