//! The game's screens: the list of levels, planning, the run and its result. The rules are in [`crate::game`].

mod art;
mod dialogs;
mod driving;
mod goals;
mod haulage;
mod menu;
mod orders;
mod outfit;
mod placing;
mod planning;
mod playing;
mod premises;
mod result;
mod run;
mod shop;
mod standing;
mod visit;
mod weather;

use bevy_egui::egui::{self, Key, Ui};

use super::camera::Camera;
use super::document::Document;
use super::farm::Farm;
use super::job::Job;
use super::notices::Notices;
use super::request::{Intent, Screen};
use super::sandbox::Sandbox;
use super::{theme, widgets};
use crate::game::campaign::{self, Found};
use crate::game::{Attempt, Level, Plan, SavedGame, challenge, endless};
use crate::geometry::Bounds;
use crate::scene::{Scene, SceneError, printable};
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
    /// The plan that a link has brought for the level that is being opened.
    linked: Option<Plan>,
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

    /// The open level and the plan for it. A level of which a record is kept comes with its key.
    #[cfg(any(test, target_family = "wasm"))]
    pub fn plan(&self) -> Option<(Option<String>, &Level, &Plan)> {
        let visit = self.visit.as_ref()?;
        Some((visit.origin.key(), &visit.level, &visit.plan))
    }

    pub fn attempt(&self) -> Option<&Attempt> {
        Some(&self.visit.as_ref()?.run.as_ref()?.attempt)
    }

    /// What the names of the open level's files begin with.
    pub fn file_stem(&self) -> String {
        self.visit.as_ref().and_then(|visit| visit.origin.key()).unwrap_or_else(|| "level".to_owned())
    }
}

/// Opens a level, at once or when its targets have been worked out. A plan from a link is shown in place of the player's.
pub fn open(game: &mut Game, camera: &mut Camera, level: Found, linked: Option<Plan>) {
    game.linked = linked;
    match level {
        Found::Campaign(number) => enter(game, camera, Origin::Campaign(number), campaign::level(number)),
        Found::File(level) => enter(game, camera, Origin::Elsewhere, *level),
        Found::Endless(seed) => {
            if game.linked.is_none() {
                game.saved.change(|progress| progress.endless_seed = Some(seed));
            }
            game.making = Some(Job::start(move |signals| {
                Ok((Origin::Endless(seed), endless(seed, &|done| signals.goes_on(done as u64))?.0))
            }));
        }
    }
}

fn enter(game: &mut Game, camera: &mut Camera, origin: Origin, level: Level) {
    let visit = Visit::new(origin, level, game.saved.progress());
    *camera = Camera::on(visit.bounds());
    game.visit = Some(visit);
}

/// Goes back to the plan, from a run that cannot go on.
pub fn give_up_run(game: &mut Game) {
    game.visit.iter_mut().for_each(Visit::retry);
}

/// What the Campaign tab does when the game is already showing.
pub fn go_back(game: &mut Game) {
    if game.visit.as_ref().is_some_and(Visit::is_under_way) {
        game.dialog = Some(Dialog::Pause);
    } else {
        (game.dialog, game.visit) = (None, None);
    }
}

/// `document` is the sandbox's. Gives the run to open there, if the user wants to study it.
pub fn show(
    ui: &mut Ui,
    game: &mut Game,
    camera: &mut Camera,
    document: &Document,
    notices: &mut Notices,
) -> Option<Intent> {
    game.saved.take_messages().into_iter().for_each(|message| notices.complain(message));
    match Job::collect(&mut game.making) {
        Some(Ok((origin, level))) => enter(game, camera, origin, level),
        Some(Err(error)) => notices.complain(format!("This farm makes no level: {error}")),
        None => {}
    }
    if let Some(plan) = game.linked.take_if(|_| game.making.is_none()) {
        let shown = game.visit.as_mut().map_or(Ok(()), |visit| visit.borrow_plan(plan));
        notices.report(shown.map_err(|error| format!("The link's plan does not fit this level: {error}")));
    }
    let Game { saved, menu, visit, making, dialog, .. } = game;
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
    carry_out(game, camera, document.scene(), answer.or(request)?)
}

fn carry_out(game: &mut Game, camera: &mut Camera, sandbox_scene: &Scene, request: Request) -> Option<Intent> {
    game.dialog = None;
    match request {
        Request::Open(level) => open(game, camera, level, None),
        Request::Challenge => {
            let scene = sandbox_scene.clone();
            game.making = Some(Job::start(move |signals| {
                Ok((Origin::Elsewhere, challenge(&scene, &|done| signals.goes_on(done as u64))?.0))
            }));
        }
        Request::Levels => game.visit = None,
        Request::Go => game.visit.iter_mut().for_each(Visit::go),
        Request::Retry => game.visit.iter_mut().for_each(Visit::retry),
        Request::Study => {
            let run = game.visit.as_ref()?.run.as_ref()?;
            let sandbox = Box::new(Sandbox::new(Document::new(run.attempt.simulation().replay().clone(), None)));
            return Some(Intent::Open { sandbox, screen: Screen::Watch, warnings: Vec::new() });
        }
        Request::Show(dialog) => game.dialog = dialog,
        Request::StopMaking => game.making = None,
    }
    None
}
