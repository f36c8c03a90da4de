//! The list of robots, chargers and depots, each with what it is doing.

use std::sync::Arc;

use bevy_egui::egui::{self, Align, Align2, FontId, Layout, Rect, RichText, Sense, Ui, vec2};

use super::figures::activity_colour;
use crate::ui::inspector::Thing;
use crate::ui::session::Shown;
use crate::ui::{theme, widgets, words};

/// A larger fleet gets a line for each robot, with no sentence.
const MOST_WITH_REASONS: usize = 6;
const LINE_PX: f32 = 30.0;
const REASON_PX: f32 = 32.0;

/// Tells what was clicked.
pub fn show(ui: &mut Ui, run: &dyn Shown) -> Option<Thing> {
    let mut clicked = None;
    ui.spacing_mut().item_spacing.y = 5.0;
    ui.horizontal(|ui| {
        ui.heading("Fleet");
        if ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.button("Field and scene")).inner.clicked() {
            clicked = Some(Thing::Field);
        }
    });
    let listed = list(ui, run);
    latest(ui, run);
    listed.or(clicked)
}

/// The cards alone. Tells which was clicked.
pub fn list(ui: &mut Ui, run: &dyn Shown) -> Option<Thing> {
    let (scene, mut clicked) = (run.simulation().scene(), None);
    for robot in 0..scene.robots.len() {
        let reason = (scene.robots.len() <= MOST_WITH_REASONS)
            .then(|| wrapped(ui, why(run, robot), ui.available_width() - 20.0));
        let height = LINE_PX + reason.as_ref().map_or(0.0, |reason| room_for(ui, robot, reason.size().y));
        let is_clicked = entry(ui, run, Thing::Robot(robot), height, |ui, rect| {
            if let Some(reason) = reason {
                ui.painter().galley(rect.min + vec2(10.0, LINE_PX - 3.0), reason, theme::MUTED);
            }
            robot_entry(ui, rect, run, robot)
        });
        clicked = clicked.or(is_clicked.then_some(Thing::Robot(robot)));
    }
    for (bay, _) in Thing::bays(scene) {
        match bay {
            Thing::Charger(0) => widgets::caption(ui, "Chargers"),
            Thing::Depot(0) => widgets::caption(ui, "Depots"),
            _ => {}
        }
        let is_clicked = entry(ui, run, bay, LINE_PX, |ui, rect| {
            let (text, colour) = bay_state(run, bay);
            bay.icon().paint(ui.painter(), rect.left_center() + vec2(15.0, 0.0), 13.0, colour);
            let right = rect.right_center() - vec2(10.0, 0.0);
            widgets::write(ui.painter(), right, Align2::RIGHT_CENTER, text, 12.5, theme::MUTED).left()
        });
        clicked = clicked.or(is_clicked.then_some(bay));
    }
    clicked
}

/// A card grows to hold its sentence and does not shrink again, so that those under it seldom move.
fn room_for(ui: &Ui, robot: usize, text_px: f32) -> f32 {
    ui.data_mut(|data| {
        let room_px = data.get_temp_mut_or(egui::Id::new(("reason", robot)), REASON_PX);
        *room_px = room_px.max(text_px + 2.0);
        *room_px
    })
}

/// The history keeps no sentences.
fn why(run: &dyn Shown, robot: usize) -> &str {
    if run.glimpsed().is_some() { "" } else { run.simulation().robot(robot).why() }
}

/// A figure that the history does not keep.
pub fn unless_glimpsed(run: &dyn Shown, figure: String) -> String {
    if run.glimpsed().is_some() { "–".to_owned() } else { figure }
}

/// As much of the log as fills the panel, the newest first.
fn latest(ui: &mut Ui, run: &dyn Shown) {
    let (simulation, shown_s) = (run.simulation(), run.glimpsed().map_or(f64::INFINITY, |moment| moment.time_s()));
    let has_room = |ui: &Ui, height: f32| ui.cursor().top() + height < ui.clip_rect().bottom();
    if simulation.log().len() == 0 || !has_room(ui, 3.0 * LINE_PX) {
        return;
    }
    widgets::caption(ui, "Latest");
    for entry in simulation.log().skip_while(|entry| entry.time_s > shown_s) {
        let who = entry.robot.map(|robot| Thing::Robot(robot).name(simulation.scene()) + ": ").unwrap_or_default();
        let text = wrapped(ui, &format!("{who}{}", entry.kind), ui.available_width() - 66.0);
        if !has_room(ui, text.size().y + 8.0) {
            break;
        }
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), text.size().y), Sense::hover());
        widgets::name(&response, text.text());
        let (clock, colour) = (words::clock(entry.time_s), entry.robot.map_or(theme::LINE, theme::robot_colour));
        widgets::write(ui.painter(), rect.min + vec2(43.0, 0.0), Align2::RIGHT_TOP, clock, 12.5, theme::MUTED);
        ui.painter().circle_filled(rect.min + vec2(54.0, 7.5), 4.0, colour);
        ui.painter().galley(rect.min + vec2(64.0, 0.0), text, theme::MUTED);
    }
}

fn wrapped(ui: &Ui, text: &str, width: f32) -> Arc<egui::Galley> {
    ui.painter().layout(text.to_owned(), FontId::proportional(12.5), theme::MUTED, width)
}

/// A card with the thing's name. If it is in view, `paint` adds the rest and gives the x at which the name must end.
/// Tells whether it was clicked.
fn entry(ui: &mut Ui, run: &dyn Shown, thing: Thing, height: f32, paint: impl FnOnce(&mut Ui, Rect) -> f32) -> bool {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::CLICK);
    if ui.is_rect_visible(rect) {
        let name = thing.name(run.simulation().scene());
        ui.painter().rect_filled(rect, 8.0, if response.hovered() { theme::RAISED } else { theme::CARD });
        widgets::name(&response, &format!("Select {name}"));
        let start = rect.min + vec2(28.0, LINE_PX / 2.0);
        let width = paint(ui, rect) - start.x - 6.0;
        widgets::write_within(ui.painter(), start, width, &name, 14.5);
    }
    response.clicked()
}

fn robot_entry(ui: &mut Ui, rect: Rect, run: &dyn Shown, robot: usize) -> f32 {
    let (reading, painter) = (run.reading(robot), ui.painter());
    let (charge, right) = (f64::from(reading.charge), rect.right_top() + vec2(-10.0, LINE_PX / 2.0));
    painter.circle_filled(rect.min + vec2(15.0, LINE_PX / 2.0), 6.0, theme::robot_colour(robot));
    widgets::write(painter, right, Align2::RIGHT_CENTER, words::percent(charge), 12.5, theme::TEXT);
    let gauge = Rect::from_center_size(right - vec2(58.0, 0.0), vec2(44.0, 6.0));
    widgets::meter(painter, gauge, charge, theme::charge_colour(charge));
    if run.simulation().scene().robots[robot].hopper.is_some() {
        let gauge = gauge.translate(vec2(0.0, 7.0)).shrink2(vec2(0.0, 1.0));
        widgets::meter(painter, gauge, reading.fill.into(), theme::WHEAT);
    }
    let (word, colour) = (reading.activity.word(), activity_colour(reading.activity));
    widgets::write(painter, right - vec2(88.0, 0.0), Align2::RIGHT_CENTER, word, 12.5, colour).left()
}

pub fn bay_state(run: &dyn Shown, thing: Thing) -> (String, egui::Color32) {
    let Some(bay) = run.bay(thing).filter(|bay| bay.is_working) else {
        return (if matches!(thing, Thing::Depot(_)) { "closed" } else { "out of order" }.to_owned(), theme::BAD);
    };
    let user = bay.holder.map_or("free".to_owned(), |robot| Thing::Robot(robot).name(run.simulation().scene()));
    match bay.waiting.len() {
        0 => (user, theme::GOOD),
        waiting => (format!("{user}, {waiting} waiting"), theme::GOOD),
    }
}

/// The head of a selected robot's panel.
pub fn robot_status(ui: &mut Ui, run: &dyn Shown, robot: usize) {
    let (view, reading) = (run.simulation().robot(robot), run.reading(robot));
    let (charge, battery_wh, home_wh) = (f64::from(reading.charge), f64::from(reading.battery_wh), reading.home_wh);
    ui.label(RichText::new(words::title(reading.activity.word())).size(16.0).color(activity_colour(reading.activity)));
    ui.allocate_ui(vec2(ui.available_width(), 50.0), |ui| {
        ui.set_min_height(50.0);
        ui.label(RichText::new(why(run, robot)).size(13.5));
    });
    let (gauge, _) = ui.allocate_exact_size(vec2(ui.available_width(), 10.0), Sense::hover());
    widgets::meter(ui.painter(), gauge, charge, theme::charge_colour(charge));
    let home_x = gauge.left() + gauge.width() * (home_wh / view.capacity_wh as f32).min(1.0);
    ui.painter().vline(home_x, gauge.y_range().expand(2.0), (2.0, theme::TEXT));
    let way_home =
        run.glimpsed().map_or_else(|| words::way_home(run.simulation(), &view), |_| words::energy(home_wh.into()));
    ui.columns(3, |columns| {
        widgets::figure(&mut columns[0], &words::energy(battery_wh), "in the battery");
        widgets::figure(&mut columns[1], &way_home, "to get home");
        widgets::figure(&mut columns[2], &format!("{:.1} m/s", reading.speed_mps.abs()), "speed");
    });
    if let Some(hopper) = view.spec.hopper {
        let (gauge, _) = ui.allocate_exact_size(vec2(ui.available_width(), 10.0), Sense::hover());
        let fill = f64::from(reading.fill);
        widgets::meter(ui.painter(), gauge, fill, theme::WHEAT);
        ui.columns(3, |columns| {
            widgets::figure(&mut columns[0], &words::mass(fill * hopper.capacity_kg), "on board");
            widgets::figure(&mut columns[1], &words::mass(hopper.capacity_kg), "when full");
            widgets::figure(&mut columns[2], &unless_glimpsed(run, words::mass(view.totals.delivered_kg)), "delivered");
        });
    }
}
