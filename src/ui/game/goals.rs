//! The strip above the farm: the level's task, and how each star stands.

use bevy_egui::egui::{Align, Align2, FontId, Label, Layout, RichText, Sense, Ui, vec2};

use super::art;
use super::visit::Visit;
use crate::game::shop::money;
use crate::ui::{theme, widgets, words};

/// Only a run that has ended earns one.
#[derive(Clone, Copy, PartialEq)]
enum Star {
    Open,
    Missed,
    /// Its own target was met, but the crop was lost.
    Void,
    Earned,
}

pub fn show(ui: &mut Ui, visit: &Visit) {
    let (level, attempt) = (&visit.level, visit.run.as_ref().map(|run| &run.attempt));
    let targets = attempt.map_or(level.stars, |attempt| attempt.targets());
    let (crop, time_s) = attempt.map_or((0.0, 0.0), |attempt| (attempt.saved_share(), attempt.simulation().time_s()));
    let time_s = visit.ending.as_ref().map_or(time_s, |ending| ending.score.time_s);
    let cost = attempt.map_or(level.bill(&visit.plan).total(), |attempt| attempt.cost());
    let earned = visit.ending.as_ref().map(|ending| ending.score.earned);
    let star = |is_met: bool, is_earned: Option<bool>| match (is_earned, is_met) {
        (Some(true), _) => Star::Earned,
        (_, false) => Star::Missed,
        (Some(false), true) => Star::Void,
        (None, true) => Star::Open,
    };
    let for_crop = star(earned.is_none(), earned.map(|earned| earned.crop));
    let for_time = star(time_s <= targets.time_s, earned.map(|earned| earned.time));
    let for_money = star(cost <= targets.cost, earned.map(|earned| earned.cost));
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 40.0), Layout::right_to_left(Align::Center), |ui| {
        let spending = if targets.cost == 0 {
            "no repairs or tows".to_owned()
        } else {
            format!("spend {} or less", money(targets.cost))
        };
        goal(ui, &money(cost), &spending, for_money);
        let deadline = if targets.time_s > 0.0 {
            format!("finish by {}", words::clock(targets.time_s))
        } else {
            "beat the autopilot".to_owned()
        };
        goal(ui, &words::clock(time_s), &deadline, for_time);
        let verb = if level.standard.hopper.is_some() { "deliver" } else { "harvest" };
        goal(ui, &share(crop), &format!("{verb} {}", words::percent(targets.crop)), for_crop);
        ui.add_space(16.0);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let text = match &visit.advice {
                Some(advice) => RichText::new(format!("Last time: {advice}")).color(theme::WHEAT),
                None => RichText::new(&level.brief),
            };
            ui.add(Label::new(text.size(15.0)).wrap());
        });
    });
}

/// Rounded down, so that a share just short of its target does not look like it.
pub fn share(share: f64) -> String {
    format!("{:.0}%", (100.0 * share + 1e-3).floor())
}

fn goal(ui: &mut Ui, now: &str, target: &str, star: Star) {
    let galley = ui.painter().layout_no_wrap(target.to_owned(), FontId::proportional(12.5), theme::MUTED);
    let (rect, response) = ui.allocate_exact_size(vec2(galley.size().x.max(64.0) + 46.0, 40.0), Sense::hover());
    let centre = rect.left_center() + vec2(14.0, 1.0);
    match star {
        Star::Earned => art::star(ui.painter(), centre, 12.0, theme::WHEAT),
        _ => art::unearned_star(ui.painter(), centre, 12.0, star == Star::Open),
    }
    let (colour, state) = match star {
        Star::Open => (theme::TEXT, "open"),
        Star::Missed => (theme::BAD, "missed"),
        Star::Void => (theme::MUTED, "missed"),
        Star::Earned => (theme::TEXT, "earned"),
    };
    widgets::write(ui.painter(), rect.min + vec2(34.0, 1.0), Align2::LEFT_TOP, now, 18.0, colour);
    ui.painter().galley(rect.min + vec2(34.0, 23.0), galley, theme::MUTED);
    widgets::name(&response, &format!("{now}, {target}: star {state}"));
}
