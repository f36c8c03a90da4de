//! The strip above the farm: the level's task, and how each star stands.

use bevy_egui::egui::{Align, Align2, FontId, Label, Layout, RichText, Sense, Ui, vec2};

use super::art;
use super::visit::Visit;
use crate::game::shop::money;
use crate::ui::{theme, widgets, words};

pub fn show(ui: &mut Ui, visit: &Visit) {
    let (level, attempt) = (&visit.level, visit.run.as_ref().map(|run| &run.attempt));
    let targets = attempt.map_or(level.stars, |attempt| attempt.targets());
    let (crop, time_s) =
        attempt.map_or((0.0, 0.0), |attempt| (attempt.simulation().coverage(), attempt.simulation().time_s()));
    let time_s = visit.ending.as_ref().map_or(time_s, |ending| ending.score.time_s);
    let cost = attempt.map_or(level.bill(&visit.plan).total(), |attempt| attempt.cost());
    let is_saved = visit.ending.as_ref().is_none_or(|ending| ending.score.earned.crop);
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 40.0), Layout::right_to_left(Align::Center), |ui| {
        let spending = if targets.cost == 0 {
            "no repairs or tows".to_owned()
        } else {
            format!("spend {} or less", money(targets.cost))
        };
        goal(ui, &money(cost), &spending, is_saved && cost <= targets.cost);
        let deadline = if targets.time_s > 0.0 {
            format!("finish by {}", words::clock(targets.time_s))
        } else {
            "beat the autopilot".to_owned()
        };
        goal(ui, &words::clock(time_s), &deadline, is_saved && time_s <= targets.time_s);
        goal(ui, &share(crop), &format!("harvest {}", words::percent(targets.crop)), is_saved);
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

fn goal(ui: &mut Ui, now: &str, target: &str, is_in_reach: bool) {
    let galley = ui.painter().layout_no_wrap(target.to_owned(), FontId::proportional(12.5), theme::MUTED);
    let (rect, response) = ui.allocate_exact_size(vec2(galley.size().x.max(64.0) + 46.0, 40.0), Sense::hover());
    art::star(ui.painter(), rect.left_center() + vec2(14.0, 1.0), 12.0, art::star_colour(is_in_reach));
    let colour = if is_in_reach { theme::TEXT } else { theme::BAD };
    widgets::write(ui.painter(), rect.min + vec2(34.0, 1.0), Align2::LEFT_TOP, now, 18.0, colour);
    ui.painter().galley(rect.min + vec2(34.0, 23.0), galley, theme::MUTED);
    widgets::name(&response, &format!("{now}, {target}"));
}
