//! The screen on which a run is watched, inspected and disturbed.

mod drawer;
mod figures;
mod fleet;
mod heat;
mod layers;
mod plots;
mod side;
mod summary;
mod timeline;
mod transport;

use bevy_egui::egui::{self, Align2, Color32, CursorIcon, Key, Response, RichText, Ui};

use super::icons::Icon;
use super::inspector::{Edit, Thing};
use super::marks::Marks;
use super::session::Session;
use super::studio::Studio;
use super::{theme, widgets, words};
use crate::geometry::{Obstacle, Point};
use crate::report::Summary;
use crate::scene::Action;
use drawer::Drawer;
use layers::Layers;
pub use {figures::paint as paint_figures, fleet::list as list_fleet, summary::time_bar};

/// A followed robot is shown at least this long.
const FOLLOWED_LENGTH_PX: f64 = 64.0;

/// Something that a click drops on the running farm.
#[derive(Clone, Copy, PartialEq)]
enum Hazard {
    Tree,
    Mud,
}

#[derive(Default)]
pub struct Watch {
    layers: Layers,
    drawer: Drawer,
    hazard: Option<Hazard>,
    /// The figures of the run, once it has ended, and of the last that did so before it.
    ended: Option<Summary>,
    previous: Option<Summary>,
    is_summary_closed: bool,
}

impl Watch {
    pub fn forget_runs(&mut self) {
        (self.ended, self.previous, self.hazard) = (None, None, None);
    }

    pub fn next_run(&mut self) {
        self.previous = self.ended.take().or(self.previous.take());
        self.layers.forget_sketch();
    }
}

impl Hazard {
    fn radius_m(self, session: &Session) -> f64 {
        let length_m = session.start().robots.first().map_or(2.3, |robot| robot.body.length_m());
        (length_m * if self == Self::Tree { 5.0 } else { 26.0 }).round().max(1.0) / 10.0
    }

    fn action(self, center: Point, radius_m: f64) -> Action {
        match self {
            Self::Tree => Action::AddObstacle { obstacle: Obstacle::Circle { center, radius_m } },
            Self::Mud => Action::Mud { center, radius_m, factor: 3.0 },
        }
    }
}

pub fn show(ui: &mut Ui, studio: &mut Studio) {
    egui::Panel::bottom("transport").resizable(false).frame(theme::bar()).show(ui, |ui| transport::show(ui, studio));
    widgets::side_panel(ui, |ui| side::show(ui, studio));
    drawer::show(ui, studio);
    keys(ui, studio);
    let field = widgets::field(ui);
    studio.camera.steer(ui, &field, true);
    paint_and_pick(ui, &field, studio);
    widgets::float(ui, "progress", field.rect, Align2::LEFT_TOP, |ui| {
        studio.session.as_ref().map(|session| progress(ui, session))
    });
    widgets::float(ui, "view tools", field.rect, Align2::RIGHT_TOP, |ui| toolbar(ui, studio));
    if let Some(planner) = studio.watch.layers.show_switches(ui, field.rect) {
        side::apply(studio, Edit { path: "robots.*.planner.kind".to_owned(), value: planner.to_owned() });
    }
    studio.camera.lens().paint_scale_bar(ui.painter());
    summary::show(ui, field.rect, studio);
}

fn keys(ui: &Ui, studio: &mut Studio) {
    if widgets::key(ui, Key::Escape) && studio.watch.hazard.take().is_none() {
        studio.selected = None;
    }
    let robots = studio.document.scene().robots.len();
    if widgets::key(ui, Key::N) && robots > 0 {
        let next = if let Some(Thing::Robot(robot)) = studio.selected { (robot + 1) % robots } else { 0 };
        studio.selected = Some(Thing::Robot(next));
    }
}

fn paint_and_pick(ui: &Ui, field: &Response, studio: &mut Studio) {
    let Studio { session: Some(session), watch, selected, camera, .. } = studio else { return };
    let marks = Marks::new(ui.painter(), camera.lens());
    if session.glimpsed().is_none() {
        watch.layers.paint(ui, &marks, session, *selected);
    }
    let hovered = figures::paint(ui, field, &marks, session, *selected, watch.layers.has_tags);
    match (watch.hazard, field.hover_pos()) {
        (Some(hazard), Some(pointer)) => {
            let radius_m = hazard.radius_m(session);
            let radius = marks.lens.px(radius_m).max(3.0);
            marks.painter.circle(pointer, radius, Color32::from_white_alpha(40), (1.5, Color32::WHITE));
            ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
            if field.clicked() {
                session.command(hazard.action(super::editor::tidy(marks.lens.to_world(pointer)), radius_m));
                watch.hazard = None;
            }
        }
        (None, Some(pointer)) if field.clicked() => {
            let is_on_the_land = session.simulation().map().contains(marks.lens.to_world(pointer));
            *selected = hovered.or((is_on_the_land && selected.is_none()).then_some(Thing::Field));
        }
        _ if hovered.is_some() => ui.ctx().set_cursor_icon(CursorIcon::PointingHand),
        _ => {}
    }
}

fn progress(ui: &mut Ui, session: &Session) {
    let simulation = session.simulation();
    ui.set_width(150.0);
    ui.spacing_mut().item_spacing.y = 4.0;
    if simulation.crop().rows().is_empty() {
        return widgets::figure(ui, &words::clock(simulation.time_s()), "elapsed");
    }
    let coverage = session.glimpsed().map_or(simulation.coverage(), |moment| moment.coverage);
    ui.horizontal(|ui| {
        let whole_percent = (coverage * 100.0 + 0.05).floor();
        ui.label(RichText::new(format!("{whole_percent}%")).size(24.0).color(theme::WHEAT));
        ui.label(RichText::new("harvested").color(theme::MUTED));
    });
    let (rect, _) = ui.allocate_exact_size(egui::vec2(150.0, 6.0), egui::Sense::hover());
    widgets::meter(ui.painter(), rect, coverage, theme::WHEAT);
}

fn toolbar(ui: &mut Ui, studio: &mut Studio) {
    ui.set_width(30.0);
    if widgets::icon_button(ui, Icon::Fit, "Fit the farm (F)", false).clicked() {
        studio.fit();
    }
    let is_following = studio.camera.is_following();
    if widgets::icon_button(ui, Icon::Follow, "Follow a robot (C)", is_following).clicked() || widgets::key(ui, Key::C)
    {
        if is_following { studio.camera.stop_following() } else { follow(studio) }
    }
    let Watch { layers, hazard, .. } = &mut studio.watch;
    layers.is_open ^=
        widgets::icon_button(ui, Icon::Layers, "Layers (L)", layers.is_open).clicked() || widgets::key(ui, Key::L);
    ui.separator();
    for (each, icon, hint) in [(Hazard::Tree, Icon::Tree, "Drop an obstacle"), (Hazard::Mud, Icon::Mud, "Spread mud")] {
        if widgets::icon_button(ui, icon, hint, *hazard == Some(each)).clicked() {
            *hazard = Some(each).filter(|_| *hazard != Some(each));
        }
    }
}

/// Follows the selected robot, or else the first.
fn follow(studio: &mut Studio) {
    let robot = if let Some(Thing::Robot(robot)) = studio.selected { robot } else { 0 };
    let Some((session, place)) = studio.session.as_ref().and_then(|session| Some((session, session.middle_of(robot)?)))
    else {
        return;
    };
    studio.selected = Some(Thing::Robot(robot));
    studio.camera.start_following(place, session.start().robots[robot].body.length_m() / FOLLOWED_LENGTH_PX);
}
