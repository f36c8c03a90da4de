//! The pause menu, the settings, and the wait for a new level's targets.

use bevy_egui::egui::Ui;

use super::{Request, art};
use crate::game::{SavedGame, TRIALS};
use crate::ui::widgets;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialog {
    Pause,
    Settings,
}

pub fn pause(ui: &Ui, has_run: bool) -> Option<Request> {
    const WIDTH: f32 = 260.0;
    let (request, is_dismissed) = widgets::dialog(ui, "Paused", WIDTH, |ui| {
        let items = [
            ("Resume", true, Request::Show(None)),
            ("Retry", has_run, Request::Retry),
            ("Study in the Sandbox", has_run, Request::Study),
            ("Settings", true, Request::Show(Some(Dialog::Settings))),
            ("Levels", true, Request::Levels),
        ];
        let offered = items.into_iter().filter(|item| item.1);
        offered.fold(None, |picked, (text, _, request)| {
            art::big_button(ui, text, WIDTH, text == "Resume").clicked().then_some(request).or(picked)
        })
    });
    request.or(is_dismissed.then_some(Request::Show(None)))
}

pub fn settings(ui: &Ui, saved: &mut SavedGame) -> Option<Request> {
    let mut settings = saved.progress().settings;
    let (is_closed, is_dismissed) = widgets::dialog(ui, "Settings", 320.0, |ui| {
        ui.checkbox(&mut settings.pause_on_trouble, "Pause when something goes wrong");
        ui.checkbox(&mut settings.prompts, "Show which keys to press when driving");
        ui.checkbox(&mut settings.gentle_driving, "Drive at half speed");
        ui.checkbox(&mut settings.weather, "Moving clouds and rain");
        ui.add_space(8.0);
        widgets::primary(ui, "Close").clicked()
    });
    if settings != saved.progress().settings {
        saved.change(|progress| progress.settings = settings);
    }
    (is_closed || is_dismissed).then_some(Request::Show(None))
}

pub fn making(ui: &Ui, trials_done: u64) -> Option<Request> {
    let (is_cancelled, is_dismissed) = widgets::dialog(ui, "Working out the targets", 320.0, |ui| {
        widgets::note(ui, "Several fleets are harvesting this farm. The best of them sets the stars.");
        widgets::progress(ui, (trials_done as f64 + 0.5) / TRIALS as f64);
        ui.add_space(6.0);
        ui.button("Cancel").clicked()
    });
    (is_cancelled || is_dismissed).then_some(Request::StopMaking)
}
