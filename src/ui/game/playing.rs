//! The screen on which a run is played: the farm, the fleet beside it, and the rain's clock below.

use bevy_egui::egui::{
    self, Align, Align2, Color32, CursorIcon, Key, Layout, Rect, Response, RichText, Sense, Stroke, Ui, pos2, vec2,
};

use super::dialogs::Dialog;
use super::run::{Run, SPEEDS};
use super::{Request, art, driving, goals, orders, outfit, weather};
use crate::game::{Order, Settings};
use crate::ui::camera::Camera;
use crate::ui::icons::Icon;
use crate::ui::inspector::Thing;
use crate::ui::marks::Marks;
use crate::ui::watch::{day, paint_figures};
use crate::ui::{theme, unforeseen, widgets, words};

pub fn show(ui: &mut Ui, run: &mut Run, camera: &mut Camera, settings: Settings) -> Option<Request> {
    let bar = egui::Panel::bottom("clock").resizable(false).frame(theme::bar());
    let request = bar.show(ui, |ui| ui.horizontal(|ui| clock_bar(ui, run)).inner).inner;
    let panel = if run.wheel.is_some() { driving::panel } else { orders::panel };
    widgets::side_panel(ui, |ui| ui.add_enabled_ui(!run.attempt.is_over(), |ui| panel(ui, run)));
    let field = widgets::field(ui);
    let marks = Marks::new(ui.painter(), camera.lens());
    let (level, simulation) = (run.attempt.level(), run.attempt.simulation());
    if settings.weather {
        weather::paint(&marks, &level.farm, simulation.time_s() / level.rain_s, ui.input(|input| input.time));
    }
    art::power_line(&marks, level, run.attempt.plan());
    outfit::paint_panels(&marks, level, run.attempt.plan());
    day::paint_night(&marks, &level.farm, simulation.time_s());
    if !run.attempt.is_over() && (day::has_a_clock(simulation.scene()) || level.farm.supply.is_some()) {
        widgets::float(ui, "day", field.rect, Align2::LEFT_TOP, |ui| {
            ui.set_width(150.0);
            ui.spacing_mut().item_spacing.y = 4.0;
            day::show(ui, &*run);
        });
    }
    paint_and_pick(ui, &field, &marks, run);
    camera.steer_with(ui, &field, true, run.wheel.is_none());
    if run.attempt.is_over() {
        return request;
    }
    if run.wheel.is_some() {
        driving::steer(ui, run);
        driving::prompt(ui, &marks, run, settings);
    }
    request.or(orders::alert(ui, field.rect, run))
}

fn paint_and_pick(ui: &Ui, field: &Response, marks: &Marks, run: &mut Run) {
    let simulation = run.attempt.simulation();
    if let Some((pose, coverage)) = run.attempt.rival().filter(|_| !run.awaits_the_driver()) {
        let ghost = simulation.robot(0).spec.model.body.at(&pose);
        marks.rect(&ghost, Color32::from_white_alpha(110), Stroke::new(1.5, Color32::WHITE));
        let below = marks.lens.to_screen(ghost.centre) + vec2(0.0, marks.lens.px(ghost.radius_m()) + 4.0);
        marks.tag(below, Align2::CENTER_TOP, 0.0, &format!("Autopilot, {}", goals::share(coverage)));
    }
    for robot in simulation.robots() {
        let (colour, is_chosen) = (theme::robot_tint(robot.number), robot.number == run.chosen);
        robot.beams().filter(|_| is_chosen).iter().for_each(|fan| unforeseen::paint_beams(marks, fan, colour));
        unforeseen::paint_protective_field(marks, &robot);
        if let Some(way) = robot.home().and_then(|home| home.way.as_ref()) {
            marks.dashed(&way.path, if is_chosen { 2.5 } else { 1.5 }, colour);
        }
    }
    let chosen = (simulation.robots().len() > 1).then_some(Thing::Robot(run.chosen));
    let hovered = paint_figures(ui, field, marks, &*run, chosen, true);
    unforeseen::paint_belief(marks, run.attempt.simulation());
    let Some(thing) = hovered.filter(|_| !run.attempt.level().is_by_hand()) else { return };
    ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
    if let Thing::Charger(_) = thing {
        field.clone().on_hover_text_at_pointer(format!("Send {} here", run.name(Thing::Robot(run.chosen))));
    }
    if field.clicked() {
        pick(run, thing);
    }
}

/// A click on a harvester chooses it, and one on a charger sends the chosen harvester there.
pub fn pick(run: &mut Run, thing: Thing) {
    match thing {
        Thing::Robot(robot) => run.choose(robot),
        Thing::Charger(charger) => run.give(Order::Recall { robot: run.chosen, charger: Some(charger) }),
        _ => {}
    }
}

fn clock_bar(ui: &mut Ui, run: &mut Run) -> Option<Request> {
    ui.set_min_height(36.0);
    let menu = ui.button("Menu").on_hover_text("Esc").clicked().then_some(Request::Show(Some(Dialog::Pause)));
    let retry = widgets::icon_button(ui, Icon::Restart, "Start again (R)", false).clicked() || widgets::key(ui, Key::R);
    let (icon, hint) = if run.is_paused { (Icon::Play, "Play (Space)") } else { (Icon::Pause, "Pause (Space)") };
    if widgets::icon_button(ui, icon, hint, run.is_paused).clicked() || widgets::key(ui, Key::Space) {
        if run.is_paused { run.carry_on() } else { run.is_paused = true }
    }
    if run.wheel.is_none() {
        speeds(ui, run);
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let left_s = run.attempt.level().rain_s - run.attempt.simulation().time_s();
        let text = if left_s > 0.0 { format!("Rain in {}", words::clock(left_s.ceil())) } else { "Raining".to_owned() };
        let colour = if left_s < 0.15 * run.attempt.level().rain_s { theme::BAD } else { theme::SKY };
        ui.add_sized([128.0, 30.0], egui::Label::new(RichText::new(text).size(17.0).color(colour)));
        timeline(ui, run);
    });
    menu.or(retry.then_some(Request::Retry))
}

fn speeds(ui: &mut Ui, run: &mut Run) {
    if widgets::key(ui, Key::OpenBracket) {
        run.speed = run.speed.saturating_sub(1);
    }
    if widgets::key(ui, Key::CloseBracket) {
        run.speed = (run.speed + 1).min(SPEEDS.len() - 1);
    }
    for (number, speed) in SPEEDS.into_iter().enumerate() {
        let name = if speed.is_finite() { format!("{}×", speed * run.attempt.level().pace) } else { "Max".to_owned() };
        if widgets::tab(ui, &name, run.speed == number).on_hover_text("Times real time ([ and ])").clicked() {
            run.carry_on();
            run.speed = number;
        }
    }
}

/// From the start to the rain, with the star for time on the way.
fn timeline(ui: &mut Ui, run: &Run) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 36.0), Sense::hover());
    let track =
        Rect::from_x_y_ranges(rect.left() + 18.0..=rect.right() - 40.0, rect.center().y - 3.0..=rect.center().y + 3.0);
    let (now_s, star_s, rain_s) =
        (run.attempt.simulation().time_s(), run.attempt.targets().time_s, run.attempt.level().rain_s);
    let place = |time_s: f64| pos2(track.left() + track.width() * (time_s / rain_s).min(1.0) as f32, track.center().y);
    day::paint_breaks(ui, track, run.attempt.simulation().power().hours(), rain_s);
    widgets::meter(ui.painter(), track, now_s / rain_s, theme::SKY);
    art::unearned_star(ui.painter(), place(star_s), 10.0, now_s <= star_s);
    art::cloud(ui.painter(), place(rain_s) + vec2(20.0, -3.0), 30.0, theme::MUTED);
    ui.painter().circle(place(now_s), 6.5, Color32::WHITE, (2.0, theme::PANEL));
}
