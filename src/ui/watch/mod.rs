//! The screen on which a run is watched, inspected and disturbed.

pub mod day;
mod drawer;
mod figures;
mod fleet;
mod hazard;
mod heat;
mod layers;
mod plots;
mod side;
mod summary;
mod timeline;
mod transport;

use std::mem::discriminant;

use bevy_egui::egui::{self, Align2, CursorIcon, Key, Modifiers, Response, RichText, Ui};

use super::camera::Camera;
use super::icons::Icon;
use super::inspector::{Edit, Thing};
use super::marks::Marks;
use super::notices::Notices;
use super::request::{Intent, Record, Request, Screen};
use super::sandbox::Sandbox;
use super::session::{Later, Session, Shown};
use super::{farm, theme, unforeseen, widgets, words};
use crate::geometry::Point;
use crate::report::contour_step_m;
use drawer::Drawer;
use hazard::Hazard;
use layers::Layers;
use summary::{Choice, SummaryCard};
pub use summary::{compare, time_bar, time_spent};
pub use transport::{pace_tabs, pause_button};
pub use {figures::paint as paint_figures, fleet::list as list_fleet};

/// A followed robot is shown at least this long.
const FOLLOWED_LENGTH_PX: f64 = 64.0;

#[derive(Default)]
pub struct Watch {
    layers: Layers,
    drawer: Drawer,
    hazard: Option<Hazard>,
    summary: SummaryCard,
}

impl Watch {
    pub fn forget_runs(&mut self) {
        self.summary.forget_runs();
        self.layers.forget_sketch();
        self.hazard = None;
    }

    /// Starts the scene afresh, with the same seed unless another is given. Tells whether it could.
    pub fn restart(&mut self, sandbox: &mut Sandbox, seed: Option<u64>, notices: &mut Notices) -> bool {
        if let Err(error) = sandbox.restart(seed) {
            notices.complain(error);
            return false;
        }
        self.summary.next_run();
        self.layers.forget_sketch();
        notices.forget_errors();
        true
    }
}

pub fn show(
    ui: &mut Ui,
    watch: &mut Watch,
    sandbox: &mut Sandbox,
    selected: &mut Option<Thing>,
    camera: &mut Camera,
    notices: &mut Notices,
) -> Option<Request> {
    let bar = egui::Panel::bottom("transport").resizable(false).frame(theme::bar());
    let mut request = bar.show(ui, |ui| ui.horizontal(|ui| transport_bar(ui, watch, sandbox, notices)).inner).inner;
    widgets::side_panel(ui, |ui| {
        if !sandbox.is_run_current() && side::offer_restart(ui) {
            request = restart(watch, sandbox, None, notices);
        }
        notices.report(side::show(ui, sandbox, selected));
    });
    widgets::retracing_keys(ui).into_iter().for_each(|way| notices.report(sandbox.retrace(way)));
    drawer::show(ui, &mut watch.drawer, sandbox.session.as_mut(), selected, camera);
    keys(ui, &mut watch.hazard, selected, sandbox.document.scene().robots.len());
    let field = widgets::field(ui);
    camera.steer(ui, &field, true);
    if let Some(session) = &mut sandbox.session {
        paint_and_pick(ui, &field, watch, session, selected, camera, notices);
    }
    widgets::float(ui, "progress", field.rect, Align2::LEFT_TOP, |ui| {
        if let Some(session) = &sandbox.session {
            progress(ui, session);
            day::show(ui, session);
            height(ui, session, field.hover_pos().map(|pointer| camera.lens().to_world(pointer)));
        }
    });
    widgets::float(ui, "view tools", field.rect, Align2::RIGHT_TOP, |ui| toolbar(ui, watch, sandbox, selected, camera));
    if let Some(planner) = watch.layers.show_switches(ui, field.rect) {
        let edit = Edit { path: "robots.*.planner.kind".to_owned(), value: planner.to_owned() };
        notices.report(sandbox.apply(edit, Later::Dropped));
    }
    watch.layers.show_key(ui, field.rect, sandbox.session.as_ref().is_some_and(|session| session.start().has_lidars()));
    camera.lens().paint_scale_bar(ui.painter());
    match sandbox.session.as_ref().and_then(|session| watch.summary.show(ui, field.rect, session)) {
        Some(Choice::RunAgain) => restart(watch, sandbox, None, notices),
        Some(Choice::NewSeed) => restart(watch, sandbox, sandbox.next_seed(), notices),
        Some(Choice::SaveReplay) => Some(Request::SaveRun(Record::Replay)),
        None => request,
    }
}

/// With nothing to ask about, it acts at once, so that the rest of the frame's input reaches the new run.
fn restart(watch: &mut Watch, sandbox: &mut Sandbox, seed: Option<u64>, notices: &mut Notices) -> Option<Request> {
    if sandbox.has_unsaved_events() {
        return Some(Request::Leave(Intent::Restart { seed, screen: Screen::Watch }));
    }
    watch.restart(sandbox, seed, notices);
    None
}

fn transport_bar(ui: &mut Ui, watch: &mut Watch, sandbox: &mut Sandbox, notices: &mut Notices) -> Option<Request> {
    ui.spacing_mut().item_spacing.x = 3.0;
    let (mut request, wants_new_seed) = (None, widgets::shortcut(ui, Modifiers::SHIFT, Key::R));
    if widgets::icon_button(ui, Icon::Restart, "Restart (R)", false).clicked() || widgets::key(ui, Key::R) {
        request = restart(watch, sandbox, None, notices);
    }
    if widgets::icon_button(ui, Icon::Rng, "Restart with a new seed (Shift R)", false).clicked() || wants_new_seed {
        request = restart(watch, sandbox, sandbox.next_seed(), notices);
    }
    if let Some(session) = &mut sandbox.session {
        transport::show(ui, session, &mut watch.drawer.is_open);
    }
    request
}

fn keys(ui: &Ui, hazard: &mut Option<Hazard>, selected: &mut Option<Thing>, robots: usize) {
    if widgets::key(ui, Key::Escape) && hazard.take().is_none() {
        *selected = None;
    }
    if widgets::key(ui, Key::N) && robots > 0 {
        let next = if let Some(Thing::Robot(robot)) = *selected { (robot + 1) % robots } else { 0 };
        *selected = Some(Thing::Robot(next));
    }
}

fn paint_and_pick(
    ui: &Ui,
    field: &Response,
    watch: &mut Watch,
    session: &mut Session,
    selected: &mut Option<Thing>,
    camera: &Camera,
    notices: &mut Notices,
) {
    let marks = Marks::new(ui.painter(), camera.lens());
    day::paint_night(&marks, session.start(), session.shown_s());
    if session.glimpsed().is_none() {
        watch.layers.paint(ui, &marks, session, *selected);
    }
    let hovered = figures::paint(ui, field, &marks, session, *selected, watch.layers.has_tags);
    if watch.layers.has_belief && session.glimpsed().is_none() {
        unforeseen::paint_belief(&marks, session.simulation());
    }
    match (watch.hazard, field.hover_pos()) {
        (Some(hazard), Some(pointer)) => {
            ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
            let place = super::editor::tidy(marks.lens.to_world(pointer));
            hazard.paint(&marks, session, place);
            if field.clicked() {
                let (action, next) = hazard.click(session, place);
                action.into_iter().for_each(|action| notices.report(session.command(action, Later::Dropped)));
                watch.hazard = next;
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
    if simulation.crop().passes().is_empty() {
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

/// The height and the slope under the pointer, or else what the contour lines mean.
fn height(ui: &mut Ui, session: &Session, pointed: Option<Point>) {
    let Some(terrain) = session.simulation().map().surface.terrain() else { return };
    let there = |at| {
        let slope = terrain.gradient(at, terrain.cell_m).length();
        format!("height {:.1} m, slope {}", terrain.height_m(at), words::percent(slope))
    };
    widgets::note(ui, pointed.map_or_else(|| format!("contours every {} m", contour_step_m(terrain.span_m())), there));
}

fn toolbar(ui: &mut Ui, watch: &mut Watch, sandbox: &Sandbox, selected: &mut Option<Thing>, camera: &mut Camera) {
    ui.set_width(30.0);
    if widgets::icon_button(ui, Icon::Fit, "Fit the farm (F)", false).clicked() {
        camera.fit(farm::bounds(sandbox.document.scene()));
    }
    let is_following = camera.is_following();
    if widgets::icon_button(ui, Icon::Follow, "Follow a robot (C)", is_following).clicked() || widgets::key(ui, Key::C)
    {
        if is_following {
            camera.stop_following();
        } else if let Some(session) = &sandbox.session {
            follow(session, selected, camera);
        }
    }
    let Watch { layers, hazard, .. } = watch;
    layers.is_open ^=
        widgets::icon_button(ui, Icon::Layers, "Layers (L)", layers.is_open).clicked() || widgets::key(ui, Key::L);
    ui.separator();
    for (each, icon, hint) in Hazard::TOOLS {
        let is_held = hazard.is_some_and(|held| discriminant(&held) == discriminant(&each));
        if widgets::icon_button(ui, icon, hint, is_held).clicked() {
            *hazard = (!is_held).then_some(each);
        }
    }
}

/// Follows the selected robot, or else the first.
fn follow(session: &Session, selected: &mut Option<Thing>, camera: &mut Camera) {
    let robot = if let Some(Thing::Robot(robot)) = *selected { robot } else { 0 };
    let Some(place) = session.middle_of(robot) else { return };
    *selected = Some(Thing::Robot(robot));
    camera.start_following(place, session.start().robots[robot].body.length_m() / FOLLOWED_LENGTH_PX);
}
