//! The wheel: reading the keys, prompting for them, and showing what the way home costs.

use bevy_egui::egui::{Align2, Key, Label, RichText, Sense, Ui, pos2, vec2};

use super::run::Run;
use super::{art, orders};
use crate::game::shop::{REPAIR_PRICE, money};
use crate::game::{Cue, Order, Settings, cue, needed_wh};
use crate::ui::inspector::Thing;
use crate::ui::marks::Marks;
use crate::ui::session::Shown;
use crate::ui::{theme, widgets, words};

/// Each arrow, and the letter that does the same.
const KEYS: [(Key, Key); 4] =
    [(Key::ArrowUp, Key::W), (Key::ArrowDown, Key::S), (Key::ArrowLeft, Key::A), (Key::ArrowRight, Key::D)];

/// A tap that begins and ends within a frame counts for that frame.
fn is_held(ui: &Ui, arrow: Key) -> bool {
    let keys = KEYS.into_iter().filter(|pair| pair.0 == arrow).flat_map(|(arrow, letter)| [arrow, letter]);
    let is_free = ui.memory(|memory| memory.top_modal_layer().is_none());
    ui.input(|input| {
        is_free && !input.modifiers.command && { keys }.any(|key| input.key_down(key) || input.key_pressed(key))
    })
}

pub fn steer(ui: &Ui, run: &mut Run) {
    let axis = |more, less| f64::from(i8::from(is_held(ui, more)) - i8::from(is_held(ui, less)));
    let (throttle, steer) = (axis(Key::ArrowUp, Key::ArrowDown), axis(Key::ArrowLeft, Key::ArrowRight));
    let unguided = throttle != 0.0 && ui.input(|input| input.modifiers.shift);
    let keys = Order::Drive { robot: run.chosen, throttle, steer, unguided };
    if run.wheel != Some(keys) && !run.is_paused && !run.is_wreck(run.chosen) {
        run.give(keys);
    }
}

fn advice(cue: Cue) -> (&'static str, &'static [Key]) {
    match cue {
        Cue::Forward => ("Hold Up to drive", &[Key::ArrowUp]),
        Cue::Left => ("Hold Up and Left for the next row", &[Key::ArrowUp, Key::ArrowLeft]),
        Cue::Right => ("Hold Up and Right for the next row", &[Key::ArrowUp, Key::ArrowRight]),
        Cue::BackUp => ("Hold Down to back away", &[Key::ArrowDown]),
        Cue::GoCharge => ("Follow the dashes to the charger", &[Key::ArrowUp]),
        Cue::Charging => ("Let go, and wait while it charges", &[]),
    }
}

/// The keys to press, over the farm where the driver is looking.
pub fn prompt(ui: &Ui, marks: &Marks, run: &Run, settings: Settings) {
    if run.alert.is_some() || run.is_wreck(run.chosen) || !(settings.prompts || run.awaits_the_driver()) {
        return;
    }
    let (text, wanted) = if run.is_paused {
        ("Paused: press Space", &[][..])
    } else {
        advice(cue(run.attempt.simulation(), run.chosen))
    };
    widgets::float(ui, "prompt", marks.lens.rect, Align2::CENTER_TOP, |ui| {
        ui.horizontal_centered(|ui| {
            ui.set_height(62.0);
            let held = KEYS.map(|(arrow, _)| is_held(ui, arrow).then_some(arrow));
            art::arrow_keys(ui, wanted, |key| held.contains(&Some(key)));
            ui.add_sized([300.0, 62.0], Label::new(RichText::new(text).size(18.0)));
        });
    });
}

pub fn panel(ui: &mut Ui, run: &mut Run) {
    let robot = run.chosen;
    let name = format!("You drive {}", run.name(Thing::Robot(robot)));
    ui.label(RichText::new(name).size(20.0).color(theme::robot_tint(robot)));
    if !run.attempt.level().is_by_hand() {
        ui.horizontal(|ui| {
            if orders::order(ui, "Hand it back", Key::Enter, true, "The autopilot carries on from here.") {
                run.give(Order::Release { robot });
            }
            orders::tow(ui, run, robot);
        });
    } else if run.is_wreck(robot) {
        orders::tow(ui, run, robot);
    }
    widgets::caption(ui, "Battery");
    battery(ui, run);
    ui.add_space(8.0);
    widgets::caption(ui, "Good to know");
    widgets::note(ui, "Steer early: in a row the harvester holds its line, and turns when the row ends.");
    widgets::note(
        ui,
        format!("A bump costs {}. W, A, S and D drive too, and Shift steers freely.", money(REPAIR_PRICE)),
    );
}

fn battery(ui: &mut Ui, run: &Run) {
    let simulation = run.attempt.simulation();
    let view = simulation.robot(run.chosen);
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 36.0), Sense::hover());
    let (gauge, charge) = (rect.with_max_y(rect.top() + 14.0), view.charge());
    widgets::meter(ui.painter(), gauge, charge, theme::charge_colour(charge));
    let home_x = gauge.left() + gauge.width() * (run.reading(run.chosen).home_wh / view.capacity_wh as f32).min(1.0);
    ui.painter().vline(home_x, gauge.y_range().expand(3.0), (2.0, theme::TEXT));
    let label = pos2(home_x.clamp(rect.left() + 16.0, rect.right() - 16.0), rect.bottom());
    widgets::write(ui.painter(), label, Align2::CENTER_BOTTOM, "home", 12.0, theme::MUTED);
    let home = words::way_home(simulation, &view);
    ui.columns_const(|[held, to_get_home, to_finish]| {
        widgets::figure(held, &words::energy(view.battery_wh), "in the battery");
        widgets::figure(to_get_home, &home, "to get home");
        widgets::figure(to_finish, &words::energy(needed_wh(simulation, &view)), "to cut the rest");
    });
}
