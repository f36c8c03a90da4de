//! The window's shell: it owns the state, lends it to the screens, carries out their requests, and shows the bar at
//! the top. Nothing here needs a display.

use bevy::prelude::Resource;
use bevy_egui::egui::{self, Align, Key, Layout, Rect, RichText, Sense, Ui, vec2};

use super::camera::{Camera, Lens};
use super::document::Document;
use super::editor::{self, Editor};
use super::farm::{self, Farm, Viewpoint};
use super::files::{Files, Offer, RunFile};
use super::fork::{self, Fork};
use super::game::{self, Game};
use super::icons::{self, Icon};
use super::inspector::Thing;
use super::notices::Notices;
use super::planners::{self, Race};
use super::request::{Intent, Record, Request, Screen};
use super::sandbox::Sandbox;
use super::seeds::{self, Seeds};
use super::session::{Later, Session};
use super::watch::{self, Watch};
use super::{help, theme, widgets};
use crate::batch::catch_panic;
use crate::geometry::Bounds;
use crate::scene::Loaded;
use crate::sim::Simulation;

#[derive(Resource)]
pub struct Studio {
    screen: Screen,
    /// The screen that the Sandbox tab leads back to.
    sandbox_screen: Screen,
    pub sandbox: Sandbox,
    /// The document's revision when its run was last on the screen.
    watched_revision: u64,
    pub camera: Camera,
    pub selected: Option<Thing>,
    pub notices: Notices,
    pub files: Files,
    watch: Watch,
    pub editor: Editor,
    pub race: Option<Race>,
    pub fork: Option<Fork>,
    pub seeds: Seeds,
    pub game: Game,
    /// The whole window, in points.
    window: Rect,
    pub wants_screenshot: bool,
    pub is_closing: bool,
    is_help_open: bool,
}

impl Studio {
    pub fn new(document: Document) -> Self {
        let mut studio = Self {
            screen: Screen::Edit,
            sandbox_screen: Screen::Edit,
            game: Game::default(),
            camera: Camera::on(farm::bounds(document.scene())),
            selected: None,
            notices: Notices::default(),
            files: Files::default(),
            watch: Watch::default(),
            editor: Editor::default(),
            race: None,
            fork: None,
            seeds: Seeds::default(),
            window: Rect::from_min_size(egui::Pos2::ZERO, vec2(1280.0, 720.0)),
            wants_screenshot: false,
            is_closing: false,
            is_help_open: false,
            sandbox: Sandbox::new(document),
            watched_revision: 0,
        };
        studio.begin_on(Screen::Watch);
        studio
    }

    pub fn open(&mut self, sandbox: Sandbox, screen: Screen, warnings: &[String]) {
        self.camera = Camera::on(farm::bounds(sandbox.document.scene()));
        (self.sandbox, self.selected, self.race) = (sandbox, None, None);
        self.seeds = Seeds::default();
        self.watch.forget_runs();
        self.notices.forget_errors();
        warnings.iter().for_each(|warning| self.notices.tell(warning));
        self.begin_on(screen);
    }

    /// A scene with no field to run opens on the planners, and one with problems in the editor.
    fn begin_on(&mut self, screen: Screen) {
        let scene = self.sandbox.document.scene();
        let has_work = !scene.fields().is_empty() || scene.robots.iter().any(|robot| robot.task != Default::default());
        let screen = if screen == Screen::Watch && !has_work { Screen::Planners } else { screen };
        if scene.validate().is_err() || !self.go_to(screen) {
            self.go_to(Screen::Edit);
        }
    }

    fn reload(&mut self, loaded: Loaded) {
        self.sandbox.document.reload(loaded);
        self.selected = self.selected.filter(|thing| thing.is_in(self.sandbox.document.scene()));
        self.notices.tell("Reloaded the file");
        if self.shows_the_run() {
            self.restart(None);
        }
        self.go_to(if self.screen == Screen::Fork { Screen::Watch } else { self.screen });
    }

    fn shows_the_run(&self) -> bool {
        matches!(self.screen, Screen::Watch | Screen::Fork)
    }

    /// Changes made beside the run wait for a restart. Those made on another screen call for one.
    fn can_run_go_on(&self) -> bool {
        let is_as_watched = self.shows_the_run() || self.watched_revision == self.sandbox.document.revision();
        self.sandbox.is_run_current() || (is_as_watched && self.sandbox.running().is_some())
    }

    fn has_forked_changes(&self) -> bool {
        self.fork.as_ref().is_some_and(|fork| !fork.changes.is_empty())
    }

    #[cfg(any(test, target_family = "wasm"))]
    pub fn screen(&self) -> Screen {
        self.screen
    }

    /// The run that the File menu acts on. Of a fork, it is the changed future.
    pub fn shown_run(&self) -> Option<&Simulation> {
        match (self.screen, &self.fork) {
            (Screen::Game, _) => self.game.attempt().map(|attempt| attempt.simulation()),
            (_, Some(fork)) => Some(fork.futures[1].simulation()),
            (_, None) => self.sandbox.session.as_ref().map(Session::simulation),
        }
    }

    /// Tells whether the screen could be shown. If not, a notice says why.
    pub fn go_to(&mut self, screen: Screen) -> bool {
        if self.shows_the_run() {
            self.watched_revision = self.sandbox.document.revision();
        }
        let is_ready = match screen {
            Screen::Watch | Screen::Fork if !(self.can_run_go_on() || self.restart(None)) => false,
            Screen::Watch => true,
            Screen::Edit => {
                self.editor = Editor::on(&self.sandbox.document);
                true
            }
            Screen::Fork => {
                let fork = self.sandbox.session.as_ref().map_or(Err("There is no run to fork."), Fork::new);
                self.fork = fork.inspect_err(|cause| self.notices.complain(cause)).ok();
                self.fork.is_some()
            }
            Screen::Planners => {
                let run = self.sandbox.session.as_ref().filter(|_| self.sandbox.is_run_current());
                let race = Race::new(self.sandbox.document.scene(), run, self.race.take());
                self.race = race.inspect_err(|error| self.notices.complain(error)).ok();
                self.fit();
                self.race.is_some()
            }
            Screen::Seeds => {
                self.sandbox.document.scene().validate().inspect_err(|error| self.notices.complain(error)).is_ok()
            }
            Screen::Game => true,
        };
        if is_ready {
            self.fork.take_if(|_| screen != Screen::Fork);
            if screen != Screen::Game {
                self.sandbox_screen = if screen == Screen::Fork { Screen::Watch } else { screen };
            }
            let last = std::mem::replace(&mut self.screen, screen);
            if screen == Screen::Game && last != screen {
                self.notices.forget_news();
            }
            if [Screen::Game, Screen::Fork].iter().any(|&own| (last == own) != (screen == own)) {
                self.camera = Camera::on(self.bounds());
            }
            self.camera.stop_following();
        }
        is_ready
    }

    fn restart(&mut self, seed: Option<u64>) -> bool {
        self.watch.restart(&mut self.sandbox, seed, &mut self.notices)
    }

    pub fn carry_out(&mut self, requests: impl IntoIterator<Item = Request>) {
        requests.into_iter().for_each(|request| self.act_on(request));
    }

    /// Whatever would drop a fork's changes, a run's events or a scene's edits asks about each, in that order.
    fn act_on(&mut self, request: Request) {
        match request {
            Request::GoTo(_) | Request::SaveScene { .. } | Request::Leave(_) if self.has_forked_changes() => {
                self.files.ask_about_fork(request);
            }
            Request::GoTo(screen @ (Screen::Watch | Screen::Fork)) if !self.can_run_go_on() => {
                self.act_on(Request::Leave(Intent::Restart { seed: None, screen }));
            }
            Request::GoTo(screen) => _ = self.go_to(screen),
            Request::SaveScene { asks_where } => {
                let request = self.files.save_scene(asks_where, &mut self.sandbox, &mut self.notices);
                self.carry_out(request);
            }
            Request::SaveRun(record) => self.save_run(record),
            Request::Screenshot => self.wants_screenshot = true,
            Request::Reload(loaded) => self.reload(*loaded),
            Request::EndFork { keeps_changes } => {
                let changes = self.fork.take().filter(|_| keeps_changes).map(|fork| fork.changes).unwrap_or_default();
                changes.into_iter().for_each(|edit| self.notices.report(self.sandbox.apply(edit, Later::Kept)));
                self.go_to(Screen::Watch);
            }
            Request::Leave(intent) => {
                let request = self.files.ask_to_save_before(intent, &self.sandbox);
                self.carry_out(request);
            }
            Request::LeaveNow(Intent::Open { sandbox, screen, warnings }) => self.open(*sandbox, screen, &warnings),
            Request::LeaveNow(Intent::Restart { seed, screen }) => _ = self.restart(seed) && self.go_to(screen),
            Request::LeaveNow(Intent::Quit) => self.is_closing = true,
        }
    }

    fn save_run(&mut self, record: Record) {
        self.sandbox.session.iter_mut().for_each(|session| session.go_on_seeking(|| true));
        let Some(run) = self.shown_run() else { return };
        let level = (self.screen == Screen::Game).then(|| self.game.file_stem());
        let is_sandboxs = level.is_none() && self.fork.is_none();
        let file = RunFile::of(run, record, &level.unwrap_or_else(|| self.sandbox.document.file_stem()), is_sandboxs);
        self.files.save_run(file, &self.sandbox.document);
    }

    fn fit(&mut self) {
        self.camera.fit(self.bounds());
    }

    fn bounds(&self) -> Bounds {
        let level = self.game.bounds().filter(|_| self.screen == Screen::Game);
        level.unwrap_or_else(|| farm::bounds(self.sandbox.document.scene()))
    }

    pub fn title(&self) -> String {
        format!(
            "{}{} - Windrow",
            self.sandbox.document.title(),
            if self.sandbox.document.is_edited() { " *" } else { "" }
        )
    }

    /// Moves everything on by one frame. Egui may lay a frame out twice, so this is apart from [`Self::show`].
    pub fn advance(&mut self, frame_s: f64) {
        let advanced = catch_panic(|| {
            self.advance_screen(frame_s);
            Ok(())
        });
        // The sandbox's run mends itself. Any other is given up.
        if let Err(cause) = advanced {
            self.notices
                .complain(format!("{cause}\nThis is a fault in Windrow. Your scene and your progress are kept."));
            game::give_up_run(&mut self.game);
            self.go_to(if self.screen == Screen::Game { Screen::Game } else { Screen::Edit });
        }
    }

    fn advance_screen(&mut self, frame_s: f64) {
        self.seeds.poll(frame_s);
        if let Some(fork) = &mut self.fork {
            fork.advance(frame_s);
            fork.futures.iter_mut().flat_map(Session::take_refusals).for_each(|error| self.notices.complain(error));
        }
        match (self.screen, &mut self.sandbox.session, &mut self.race) {
            (Screen::Watch, Some(session), _) => {
                session.advance(frame_s);
                session.take_refusals().into_iter().for_each(|error| self.notices.complain(error));
            }
            (Screen::Planners, _, Some(race)) => race.advance(frame_s),
            (Screen::Game, ..) if !self.is_help_open => self.game.advance(frame_s),
            (Screen::Edit, ..) => self.editor.refresh(&self.sandbox.document),
            _ => {}
        }
        self.sandbox.follow_run();
        let followed = match (self.selected, &self.sandbox.session) {
            (Some(Thing::Robot(robot)), Some(session)) if self.camera.is_following() => session.middle_of(robot),
            _ => None,
        };
        self.camera.glide(frame_s, followed);
    }

    pub fn show(&mut self, ui: &mut Ui) {
        self.window = ui.max_rect();
        self.is_help_open = if self.is_help_open {
            help::show(ui, self.screen == Screen::Game)
        } else {
            widgets::key(ui, Key::F1) || widgets::key(ui, Key::Questionmark)
        };
        widgets::finish_typing(ui, &[Key::S, Key::O, Key::Q]);
        let bar = egui::Panel::top("top").resizable(false).frame(theme::bar());
        let from_the_bar = bar.show(ui, |ui| ui.horizontal(|ui| self.top_bar(ui)).inner).inner;
        self.wants_screenshot |= ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::F12));
        if widgets::key(ui, Key::F) {
            self.fit();
        }
        // The screen comes first, so that what was being typed there is in the scene before the bar acts on it.
        let request = self.show_screen(ui);
        self.sandbox.follow_run();
        self.carry_out(request.into_iter().chain(from_the_bar));
        let room = ui.available_rect_before_wrap();
        self.notices.show(ui, if room.area() > 0.0 { room } else { self.window });
        self.show_files(ui);
    }

    fn show_screen(&mut self, ui: &mut Ui) -> Option<Request> {
        let Self { sandbox, selected, camera, notices, .. } = self;
        match self.screen {
            Screen::Watch => watch::show(ui, &mut self.watch, sandbox, selected, camera, notices),
            Screen::Edit => editor::show(ui, &mut self.editor, &mut sandbox.document, selected, camera, notices),
            Screen::Game => game::show(ui, &mut self.game, camera, &sandbox.document, notices).map(Request::Leave),
            Screen::Planners => {
                planners::show(ui, self.race.as_mut()?, camera);
                None
            }
            Screen::Fork => fork::show(ui, self.fork.as_mut()?, selected, camera, notices),
            Screen::Seeds => seeds::show(ui, &mut self.seeds, &mut sandbox.document, notices),
        }
    }

    /// Each step's request acts before the next step, which may save the scene or ask about it.
    fn show_files(&mut self, ui: &Ui) {
        let offer = self.offer();
        let request = self.files.take_input(ui, &self.sandbox.document, offer);
        self.carry_out(request);
        if !self.has_forked_changes() {
            let request = self.files.check_disk(ui.input(|input| input.time), &mut self.sandbox, &mut self.notices);
            self.carry_out(request);
        }
        let request = self.files.show_chooser(ui, &mut self.sandbox, &mut self.notices);
        self.carry_out(request);
        let request = self.files.finish_opening(ui);
        self.carry_out(request);
        let request = self.files.show_prompt(ui, &self.sandbox);
        self.carry_out(request);
    }

    fn offer(&self) -> Offer {
        Offer { has_scene: self.screen != Screen::Game, has_run: self.shown_run().is_some() }
    }

    fn top_bar(&mut self, ui: &mut Ui) -> Option<Request> {
        let mut request = None;
        let (logo, _) = ui.allocate_exact_size(vec2(30.0, 30.0), Sense::hover());
        icons::logo(ui.painter(), logo.shrink(1.0));
        ui.label(RichText::new("Windrow").size(20.0));
        ui.add_space(16.0);
        let is_playing = self.screen == Screen::Game;
        if widgets::tab(ui, "Campaign", is_playing).on_hover_text("Play the game").clicked() {
            if is_playing { game::go_back(&mut self.game) } else { request = Some(Request::GoTo(Screen::Game)) }
        }
        let sandbox = widgets::tab(ui, "Sandbox", !is_playing).on_hover_text("Watch, edit and study any scene");
        if sandbox.clicked() && is_playing {
            self.begin_on(self.sandbox_screen);
        }
        if !is_playing {
            ui.separator();
        }
        let seeds = self.seeds.progress().map_or("Seeds".to_owned(), |(done, all)| format!("Seeds {done}/{all}"));
        let screens = [
            (Screen::Watch, "Watch", Key::Num1),
            (Screen::Edit, "Edit", Key::Num2),
            (Screen::Planners, "Planners", Key::Num3),
            (Screen::Seeds, &seeds, Key::Num4),
            (Screen::Fork, "Fork", Key::Num5),
        ];
        for (screen, name, key) in screens.into_iter().filter(|_| !is_playing) {
            if (widgets::tab(ui, name, self.screen == screen).clicked() || widgets::key(ui, key))
                && self.screen != screen
            {
                request = Some(Request::GoTo(screen));
            }
        }
        let title = format!(
            "{}{}",
            self.sandbox.document.title(),
            if self.sandbox.document.is_edited() { "  (edited)" } else { "" }
        );
        let title = if is_playing { self.game.title() } else { title };
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            self.is_help_open |= widgets::icon_button(ui, Icon::Help, "Keys (F1)", false).clicked();
            ui.menu_button("File", |ui| {
                let offer = self.offer();
                request = self.files.menu(ui, &self.sandbox.document, offer).or(request.take());
                #[cfg(target_family = "wasm")]
                super::page::link_item(ui, self);
            });
            if ui.button("Gallery").on_hover_text("The built-in scenes (G)").clicked() {
                self.files.show_gallery();
            }
            let title = egui::Label::new(RichText::new(title).size(15.0).color(theme::MUTED)).truncate();
            ui.add_sized(ui.available_size(), title);
        });
        request
    }
}

impl Viewpoint for Studio {
    fn farm(&self) -> Farm<'_> {
        if let Some(farm) = (self.screen == Screen::Game).then(|| self.game.farm()).flatten() {
            return farm;
        }
        match (&self.sandbox.session, self.sandbox_screen) {
            (Some(session), Screen::Watch | Screen::Planners | Screen::Seeds) => session.farm(),
            _ => self.editor.preview.farm(self.sandbox.document.scene()),
        }
    }

    fn lens(&self) -> Lens {
        self.camera.lens()
    }

    fn window(&self) -> Rect {
        self.window
    }
}
