//! Giving orders to a running fleet, and answering its troubles.

use bevy_egui::egui::{Align2, Button, Key, Label, Rect, RichText, Ui};

use super::run::{Run, Trouble};
use super::{Request, playing};
use crate::game::Order;
use crate::game::shop::{TOW_PRICE, money};
use crate::ui::inspector::Thing;
use crate::ui::watch::list_fleet;
use crate::ui::{theme, widgets};

pub fn panel(ui: &mut Ui, run: &mut Run) {
    let (robot, robots) = (run.chosen, run.attempt.simulation().robots().len());
    ui.label(RichText::new(run.name(Thing::Robot(robot))).size(20.0).color(theme::robot_tint(robot)));
    ui.horizontal(|ui| {
        let is_sound = !run.is_wreck(robot);
        if order(ui, "Recall", Key::H, is_sound, "Send it to the best charger. Or click a charger.") {
            run.give(Order::Recall { robot, charger: None });
        }
        tow(ui, run, robot);
        let help = "Drive it yourself. The others keep clear.";
        if run.attempt.level().has_a_wheel() && order(ui, "Take the wheel", Key::Enter, is_sound, help) {
            run.take_the_wheel();
        }
    });
    if widgets::key(ui, Key::N) {
        run.choose((robot + 1) % robots);
    }
    widgets::caption(ui, if robots > 1 { "Click a machine to choose it" } else { "Fleet" });
    list_fleet(ui, run).into_iter().for_each(|thing| playing::pick(run, thing));
}

/// A button with a key. Tells whether it was used.
pub fn order(ui: &mut Ui, text: &str, key: Key, is_enabled: bool, help: &str) -> bool {
    let button = ui.add_enabled(is_enabled, Button::new(text)).on_hover_text(format!("{help} ({})", key.name()));
    button.clicked() || (button.enabled() && widgets::key(ui, key))
}

pub fn tow(ui: &mut Ui, run: &mut Run, robot: usize) {
    let has_a_bay = run.attempt.simulation().bays().any(|charger| charger.bay.is_working);
    let text = format!("Tow, {}", money(TOW_PRICE));
    if order(ui, &text, Key::T, has_a_bay && run.attempt.can_afford_a_tow(), "Put it at a charger at once.") {
        run.give(Order::Tow { robot });
    }
}

pub fn alert(ui: &Ui, field: Rect, run: &mut Run) -> Option<Request> {
    let trouble = run.alert?;
    let wreck = (0..run.attempt.simulation().robots().len()).find(|&robot| run.is_wreck(robot));
    let (text, to_tow) = match (trouble, wreck) {
        (Trouble::Stranded(robot), _) => (format!("{} has run flat", run.name(Thing::Robot(robot))), Some(robot)),
        (Trouble::BrokenDown(robot), _) => (format!("{} has broken down", run.name(Thing::Robot(robot))), Some(robot)),
        (Trouble::ChargerFailed(charger), _) => {
            (format!("A charger has failed: {}", run.name(Thing::Charger(charger))), None)
        }
        (Trouble::Jam(jam), _) => {
            let [blocker, held] = [jam.blocker, jam.held].map(|robot| run.name(Thing::Robot(robot)));
            (format!("A jam: {blocker} is in the way of {held}"), Some(jam.blocker))
        }
        (Trouble::Stuck, Some(robot)) => {
            (format!("{} is stranded, and nothing is being cut", run.name(Thing::Robot(robot))), wreck)
        }
        (Trouble::Stuck, None) => ("The fleet can cut no more".to_owned(), None),
    };
    widgets::float(ui, "trouble", field, Align2::CENTER_TOP, |ui| {
        ui.horizontal(|ui| {
            ui.add(Label::new(RichText::new(text).size(16.0).color(theme::BAD)).extend());
            ui.add_space(6.0);
            to_tow.into_iter().for_each(|robot| tow(ui, run, robot));
            if widgets::primary(ui, if trouble == Trouble::Stuck { "Let the rain come" } else { "Carry on" }).clicked()
            {
                run.carry_on();
            }
            ui.button("Retry").clicked().then_some(Request::Retry)
        })
        .inner
    })
}
