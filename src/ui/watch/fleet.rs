//! The list of robots, chargers and depots, each with what it is doing.

use std::sync::Arc;

use bevy_egui::egui::{self, Align, Align2, FontId, Layout, Rect, RichText, Sense, Ui, vec2};

use super::figures::activity_colour;
use crate::sim::Simulation;
use crate::ui::inspector::Thing;
use crate::ui::session::home_wh;
use crate::ui::{theme, widgets, words};

/// A larger fleet gets a line for each robot, with no sentence.
const MOST_WITH_REASONS: usize = 6;
const LINE_PX: f32 = 30.0;
const REASON_PX: f32 = 32.0;

/// Tells what was clicked.
pub fn show(ui: &mut Ui, simulation: &Simulation) -> Option<Thing> {
    let mut clicked = None;
    ui.spacing_mut().item_spacing.y = 5.0;
    ui.horizontal(|ui| {
        ui.heading("Fleet");
        if ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.button("Field and scene")).inner.clicked() {
            clicked = Some(Thing::Field);
        }
    });
    let listed = list(ui, simulation);
    latest(ui, simulation);
    listed.or(clicked)
}

/// The cards alone. Tells which was clicked.
pub fn list(ui: &mut Ui, simulation: &Simulation) -> Option<Thing> {
    let (scene, mut clicked) = (simulation.scene(), None);
    let has_reasons = scene.robots.len() <= MOST_WITH_REASONS;
    for robot in 0..scene.robots.len() {
        let height = LINE_PX + if has_reasons { REASON_PX } else { 0.0 };
        let is_clicked =
            entry(ui, simulation, Thing::Robot(robot), height, |ui, rect| robot_entry(ui, rect, simulation, robot));
        clicked = clicked.or(is_clicked.then_some(Thing::Robot(robot)));
    }
    for (bay, _) in Thing::bays(scene) {
        match bay {
            Thing::Charger(0) => widgets::caption(ui, "Chargers"),
            Thing::Depot(0) => widgets::caption(ui, "Depots"),
            _ => {}
        }
        let is_clicked = entry(ui, simulation, bay, LINE_PX, |ui, rect| {
            let (text, colour) = bay_state(simulation, bay);
            bay.icon().paint(ui.painter(), rect.left_center() + vec2(15.0, 0.0), 13.0, colour);
            let right = rect.right_center() - vec2(10.0, 0.0);
            widgets::write(ui.painter(), right, Align2::RIGHT_CENTER, text, 12.5, theme::MUTED).left()
        });
        clicked = clicked.or(is_clicked.then_some(bay));
    }
    clicked
}

/// As much of the log as fills the panel, the newest first.
fn latest(ui: &mut Ui, simulation: &Simulation) {
    let has_room = |ui: &Ui, height: f32| ui.cursor().top() + height < ui.clip_rect().bottom();
    if simulation.log().len() == 0 || !has_room(ui, 3.0 * LINE_PX) {
        return;
    }
    widgets::caption(ui, "Latest");
    for entry in simulation.log() {
        let text = wrapped(ui, &entry.kind.to_string(), ui.available_width() - 66.0, 4);
        if !has_room(ui, text.size().y + 8.0) {
            break;
        }
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), text.size().y), Sense::hover());
        let (clock, colour) = (words::clock(entry.time_s), entry.robot.map_or(theme::LINE, theme::robot_colour));
        widgets::write(ui.painter(), rect.min + vec2(43.0, 0.0), Align2::RIGHT_TOP, clock, 12.5, theme::MUTED);
        ui.painter().circle_filled(rect.min + vec2(54.0, 7.5), 4.0, colour);
        ui.painter().galley(rect.min + vec2(64.0, 0.0), text, theme::MUTED);
    }
}

fn wrapped(ui: &Ui, text: &str, width: f32, most_lines: usize) -> Arc<egui::Galley> {
    let mut job = egui::text::LayoutJob::simple(text.to_owned(), FontId::proportional(12.5), theme::MUTED, width);
    job.wrap.max_rows = most_lines;
    ui.painter().layout_job(job)
}

/// A card with the thing's name. If it is in view, `paint` adds the rest and gives the x at which the name must end.
/// Tells whether it was clicked.
fn entry(
    ui: &mut Ui,
    simulation: &Simulation,
    thing: Thing,
    height: f32,
    paint: impl FnOnce(&mut Ui, Rect) -> f32,
) -> bool {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::CLICK);
    if ui.is_rect_visible(rect) {
        let name = thing.name(simulation.scene());
        ui.painter().rect_filled(rect, 8.0, if response.hovered() { theme::RAISED } else { theme::CARD });
        widgets::name(&response, &format!("Select {name}"));
        let start = rect.min + vec2(28.0, LINE_PX / 2.0);
        let width = paint(ui, rect) - start.x - 6.0;
        widgets::write_within(ui.painter(), start, width, &name, 14.5);
    }
    response.clicked()
}

fn robot_entry(ui: &mut Ui, rect: Rect, simulation: &Simulation, robot: usize) -> f32 {
    let (view, painter) = (simulation.robot(robot), ui.painter());
    let (charge, right) = (view.charge(), rect.right_top() + vec2(-10.0, LINE_PX / 2.0));
    painter.circle_filled(rect.min + vec2(15.0, LINE_PX / 2.0), 6.0, theme::robot_colour(robot));
    widgets::write(painter, right, Align2::RIGHT_CENTER, words::percent(charge), 12.5, theme::TEXT);
    let gauge = Rect::from_center_size(right - vec2(58.0, 0.0), vec2(44.0, 6.0));
    widgets::meter(painter, gauge, charge, theme::charge_colour(charge));
    if view.spec.hopper.is_some() {
        widgets::meter(painter, gauge.translate(vec2(0.0, 7.0)).shrink2(vec2(0.0, 1.0)), view.fill(), theme::WHEAT);
    }
    let (word, colour) = (view.activity.word(), activity_colour(view.activity));
    let word = widgets::write(painter, right - vec2(88.0, 0.0), Align2::RIGHT_CENTER, word, 12.5, colour);
    if rect.height() > LINE_PX {
        painter.galley(
            rect.min + vec2(10.0, LINE_PX - 3.0),
            wrapped(ui, view.why(), rect.width() - 20.0, 2),
            theme::MUTED,
        );
    }
    word.left()
}

pub fn bay_state(simulation: &Simulation, bay: Thing) -> (String, egui::Color32) {
    let Some(view) = bay.bay(simulation).filter(|view| view.is_working) else {
        return (if matches!(bay, Thing::Depot(_)) { "closed" } else { "out of order" }.to_owned(), theme::BAD);
    };
    let user = view.holder.map_or("free".to_owned(), |robot| Thing::Robot(robot).name(simulation.scene()));
    match view.queue.iter().filter(|waiter| Some(waiter.robot) != view.holder).count() {
        0 => (user, theme::GOOD),
        waiting => (format!("{user}, {waiting} waiting"), theme::GOOD),
    }
}

/// The head of a selected robot's panel.
pub fn robot_status(ui: &mut Ui, simulation: &Simulation, robot: usize) {
    let view = simulation.robot(robot);
    ui.label(RichText::new(words::title(view.activity.word())).size(16.0).color(activity_colour(view.activity)));
    ui.allocate_ui(vec2(ui.available_width(), 50.0), |ui| {
        ui.set_min_height(50.0);
        ui.label(RichText::new(view.why()).size(13.5));
    });
    let (gauge, _) = ui.allocate_exact_size(vec2(ui.available_width(), 10.0), Sense::hover());
    let charge = view.charge();
    widgets::meter(ui.painter(), gauge, charge, theme::charge_colour(charge));
    let home_x = gauge.left() + gauge.width() * (home_wh(&view) / view.capacity_wh).min(1.0) as f32;
    ui.painter().vline(home_x, gauge.y_range().expand(2.0), (2.0, theme::TEXT));
    ui.columns(3, |columns| {
        widgets::figure(&mut columns[0], &words::energy(view.battery_wh), "in the battery");
        widgets::figure(&mut columns[1], &words::way_home(simulation, &view), "to get home");
        widgets::figure(&mut columns[2], &format!("{:.1} m/s", view.twist.speed_mps.abs()), "speed");
    });
    if let Some(hopper) = view.spec.hopper {
        let (gauge, _) = ui.allocate_exact_size(vec2(ui.available_width(), 10.0), Sense::hover());
        widgets::meter(ui.painter(), gauge, view.load_kg / hopper.capacity_kg, theme::WHEAT);
        ui.columns(3, |columns| {
            widgets::figure(&mut columns[0], &words::mass(view.load_kg), "on board");
            widgets::figure(&mut columns[1], &words::mass(hopper.capacity_kg), "when full");
            widgets::figure(&mut columns[2], &words::mass(view.totals.delivered_kg), "delivered");
        });
    }
}
