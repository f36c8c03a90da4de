//! The side panel of a run: the fleet, or whatever is selected with its parameters.

use bevy_egui::egui::{RichText, Ui};

use super::fleet;
use crate::scene::{Action, SceneError};
use crate::sim::{Activity, Simulation};
use crate::ui::icons::Icon;
use crate::ui::inspector::{Inspector, Thing};
use crate::ui::sandbox::Sandbox;
use crate::ui::session::Later;
use crate::ui::{theme, widgets, words};

/// For a run that is behind the scene. Tells whether the user wants it restarted.
pub fn offer_restart(ui: &mut Ui) -> bool {
    let mut is_wanted = false;
    theme::card().show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.horizontal(|ui| {
            is_wanted = widgets::primary(ui, "Restart now").clicked();
            ui.label(RichText::new("to apply your changes").color(theme::WHEAT));
        });
    });
    is_wanted
}

/// The error is that of a command or an edit that was refused.
pub fn show(ui: &mut Ui, sandbox: &mut Sandbox, selected: &mut Option<Thing>) -> Result<(), SceneError> {
    let Some(session) = &mut sandbox.session else { return Ok(()) };
    let Some(thing) = selected.filter(|thing| !matches!(thing, Thing::Obstacle(_)) && thing.is_in(session.start()))
    else {
        *selected = fleet::show(ui, session.simulation());
        return Ok(());
    };
    ui.horizontal(|ui| {
        if widgets::sized_icon_button(ui, Icon::Back, "Back to the fleet (Esc)", false, 26.0).clicked() {
            *selected = None;
        }
        if let Thing::Robot(robot) = thing {
            ui.label(RichText::new("⏺").size(18.0).color(theme::robot_colour(robot)));
        }
        ui.heading(thing.name(session.simulation().scene()));
    });
    let status = theme::card().show(ui, |ui| {
        ui.set_width(ui.available_width());
        status(ui, session.simulation(), thing)
    });
    let commanded = status.inner.map_or(Ok(()), |action| session.command(action, Later::Dropped));
    let scene = sandbox.document.scene();
    let running = Some(session.simulation().scene()).filter(|_| !session.is_over());
    let mut inspector = Inspector::new(scene, running);
    if let (Thing::Robot(robot), Some(_)) = (thing, running) {
        inspector.charge_now = Some(session.simulation().robot(robot).charge());
    }
    let edit = thing.is_in(scene).then(|| inspector.show(ui, thing)).flatten();
    edit.map_or(Ok(()), |edit| sandbox.apply(edit, Later::Dropped)).and(commanded)
}

/// What the thing is doing, and buttons for what can be done to it.
fn status(ui: &mut Ui, simulation: &Simulation, thing: Thing) -> Option<Action> {
    let mut actions = Vec::new();
    match thing {
        Thing::Robot(robot) => {
            fleet::robot_status(ui, simulation, robot);
            if matches!(simulation.robot(robot).activity, Activity::Broken | Activity::Stranded) {
                actions.push(("Tow to a charger", Action::Tow { robot }));
            } else {
                actions.push(("Send to charge", Action::Recall { robot, charger: None }));
                actions.push(("Break down", Action::BreakDown { robot }));
            }
        }
        Thing::Charger(charger) => {
            let view = simulation.bays().nth(charger)?;
            ui.label(RichText::new(words::title(&fleet::bay_state(simulation, thing).0)).size(16.0));
            ui.columns(3, |columns| {
                widgets::figure(&mut columns[0], &words::energy(view.given_wh), "given");
                widgets::figure(&mut columns[1], &words::clock(view.busy_s), "in use");
                widgets::figure(&mut columns[2], &words::clock(view.queued_s), "waited for");
            });
            actions.push(match view.bay.is_working {
                true => ("Switch off", Action::ChargerFails { charger }),
                false => ("Switch on", Action::ChargerReturns { charger }),
            });
        }
        Thing::Depot(depot) => {
            ui.label(RichText::new(words::title(&fleet::bay_state(simulation, thing).0)).size(16.0));
            actions.push(match thing.bay(simulation)?.is_working {
                true => ("Close it", Action::DepotCloses { depot }),
                false => ("Open it", Action::DepotOpens { depot }),
            });
        }
        Thing::Field | Thing::Obstacle(_) => ui.columns(3, |columns| {
            let crop = simulation.crop();
            let left = crop.passes().iter().filter(|row| !row.left.is_empty()).count();
            widgets::figure(&mut columns[0], &crop.passes().len().to_string(), words::passes(crop));
            widgets::figure(&mut columns[1], &left.to_string(), "still to cut");
            widgets::figure(&mut columns[2], &format!("{:.0}°", crop.row_angle_deg()), "direction");
        }),
    }
    actions.retain(|_| simulation.outcome().is_none());
    let buttons = |ui: &mut Ui| {
        actions.iter().filter(|(name, _)| ui.button(*name).clicked()).fold(None, |_, (_, action)| Some(action.clone()))
    };
    (!actions.is_empty()).then(|| ui.horizontal(buttons).inner).flatten()
}
