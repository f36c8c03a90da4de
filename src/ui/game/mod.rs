//! The game's screens: the list of levels, planning, the run and its result. The rules are in [`crate::game`].

mod art;
mod dialogs;
mod driving;
mod goals;
mod menu;
mod orders;
mod placing;
mod planning;
mod playing;
mod result;
mod run;
mod shop;
mod visit;
mod weather;

use bevy_egui::egui::{self, Key, Ui};

use super::camera::Camera;
use super::document::Document;
use super::farm::Farm;
use super::files::{self, Intent};
use super::job::Job;
use super::studio::{Screen, Studio};
use super::{theme, widgets};
use crate::game::campaign::{self, Found};
use crate::game::{Level, SavedGame, challenge, endless};
use crate::geometry::Bounds;
use crate::scene::{SceneError, printable};
use dialogs::Dialog;
use menu::Menu;
use visit::{Origin, Visit};

/// By default it has no file, and saves nothing.
#[derive(Default)]
pub struct Game {
    saved: SavedGame,
    menu: Option<Menu>,
    /// The level that is open.
    visit: Option<Visit>,
    /// The level whose targets are being worked out.
    making: Option<Job<Result<(Origin, Level), SceneError>>>,
    dialog: Option<Dialog>,
}

/// What a click or a key on any of the screens asks for.
enum Request {
    Open(Found),
    /// Make a level of the sandbox's scene.
    Challenge,
    Levels,
    Go,
    Retry,
    /// Open the run in the sandbox.
    Study,
    Show(Option<Dialog>),
    StopMaking,
}

impl Game {
    pub fn new(saved: SavedGame) -> Self {
        Self { saved, ..Self::default() }
    }

    /// The open level's farm.
    pub fn farm(&self) -> Option<Farm<'_>> {
        self.visit.as_ref().map(Visit::farm)
    }

    pub fn bounds(&self) -> Option<Bounds> {
        self.visit.as_ref().map(Visit::bounds)
    }

    pub fn title(&self) -> String {
        match self.visit.as_ref().map(|visit| (visit.origin, printable(&visit.level.name))) {
            Some((Origin::Campaign(number), name)) => format!("{}. {name}", number + 1),
            Some((_, name)) => name,
            None => "Campaign".to_owned(),
        }
    }

    pub fn advance(&mut self, frame_s: f64) {
        let played_s = if self.dialog.is_some() { 0.0 } else { frame_s };
        self.visit.iter_mut().for_each(|visit| visit.advance(played_s, &mut self.saved));
    }

    #[cfg(test)]
    pub fn attempt(&self) -> Option<&crate::game::Attempt> {
        Some(&self.visit.as_ref()?.run.as_ref()?.attempt)
    }
}

/// Opens a level, at once or when its targets have been worked out.
pub fn open(studio: &mut Studio, level: Found) {
    match level {
        Found::Campaign(number) => enter(studio, Origin::Campaign(number), campaign::level(number)),
        Found::File(level) => enter(studio, Origin::Elsewhere, *level),
        Found::Endless(seed) => {
            studio.game.saved.change(|progress| progress.endless_seed = Some(seed));
            studio.game.making = Some(Job::start(move |signals| {
                Ok((Origin::Endless(seed), endless(seed, &|done| signals.goes_on(done as u64))?.0))
            }));
        }
    }
}

fn enter(studio: &mut Studio, origin: Origin, level: Level) {
    let visit = Visit::new(origin, level, studio.game.saved.progress());
    studio.camera = Camera::on(visit.bounds());
    studio.game.visit = Some(visit);
}

/// What the Campaign tab does when the game is already showing.
pub fn go_back(studio: &mut Studio) {
    let is_under_way = studio.game.visit.as_ref().is_some_and(Visit::is_under_way);
    carry_out(studio, if is_under_way { Request::Show(Some(Dialog::Pause)) } else { Request::Levels });
}

pub fn show(ui: &mut Ui, studio: &mut Studio) {
    studio.game.saved.take_messages().into_iter().for_each(|message| studio.notices.complain(message));
    match Job::collect(&mut studio.game.making) {
        Some(Ok((origin, level))) => enter(studio, origin, level),
        Some(Err(error)) => studio.notices.complain(format!("This farm makes no level: {error}")),
        None => {}
    }
    let Studio { game: Game { saved, menu, visit, making, dialog }, camera, document, .. } = studio;
    let settings = saved.progress().settings;
    let request = match visit {
        None => menu.get_or_insert_with(|| Menu::new(saved.progress())).show(ui, saved.progress(), document),
        Some(visit) => {
            let strip = egui::Panel::top("goals").resizable(false).frame(theme::bar().fill(theme::CARD));
            strip.show(ui, |ui| goals::show(ui, visit));
            let request = match &mut visit.run {
                Some(run) => playing::show(ui, run, camera, settings),
                None => planning::show(ui, visit, camera, settings),
            };
            let request = request.or(dialog.is_none().then(|| result::show(ui, visit)).flatten());
            request.or(widgets::key(ui, Key::Escape).then_some(Request::Show(Some(Dialog::Pause))))
        }
    };
    let answer = match (making, dialog) {
        (Some(job), _) => dialogs::making(ui, job.done()),
        (None, Some(Dialog::Pause)) => dialogs::pause(ui, visit.as_ref().is_some_and(|visit| visit.run.is_some())),
        (None, Some(Dialog::Settings)) => dialogs::settings(ui, saved),
        (None, None) => None,
    };
    answer.or(request).into_iter().for_each(|request| carry_out(studio, request));
}

fn carry_out(studio: &mut Studio, request: Request) {
    let game = &mut studio.game;
    game.dialog = None;
    match request {
        Request::Open(level) => open(studio, level),
        Request::Challenge => {
            let scene = studio.document.scene().clone();
            game.making = Some(Job::start(move |signals| {
                Ok((Origin::Elsewhere, challenge(&scene, &|done| signals.goes_on(done as u64))?.0))
            }));
        }
        Request::Levels => game.visit = None,
        Request::Go => game.visit.iter_mut().for_each(Visit::go),
        Request::Retry => game.visit.iter_mut().for_each(Visit::retry),
        Request::Study => {
            let Some(run) = game.visit.as_ref().and_then(|visit| visit.run.as_ref()) else { return };
            let document = Box::new(Document::new(run.attempt.simulation().replay().clone(), None));
            files::request(studio, Intent::Open { document, screen: Screen::Watch, warnings: Vec::new() });
        }
        Request::Show(dialog) => game.dialog = dialog,
        Request::StopMaking => game.making = None,
    }
}
