//! All that the window holds, and the bar at its top. Nothing here needs a display.

use bevy::prelude::Resource;
use bevy_egui::egui::{self, Align, Key, Layout, Rect, RichText, Sense, Ui, vec2};

use super::camera::Camera;
use super::document::Document;
use super::editor::{self, Editor};
use super::farm::{self, Farm};
use super::files::{self, Files};
use super::game::{self, Game};
use super::icons::{self, Icon};
use super::inspector::{Edit, Thing};
use super::notices::Notices;
use super::planners::{self, Race};
use super::seeds::{self, Seeds};
use super::session::Session;
use super::watch::{self, Watch};
use super::{help, theme, widgets};
use crate::geometry::Bounds;
use crate::scene::Scene;

/// Which screen is showing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Screen {
    Watch,
    Edit,
    Planners,
    Seeds,
    Game,
}

#[derive(Resource)]
pub struct Studio {
    screen: Screen,
    /// The screen that the Sandbox tab leads back to.
    sandbox_screen: Screen,
    pub document: Document,
    /// The run. There is none while the scene cannot be run.
    pub session: Option<Session>,
    /// The document's revision that the run stands for.
    pub running_revision: u64,
    pub camera: Camera,
    pub selected: Option<Thing>,
    pub notices: Notices,
    pub files: Files,
    pub watch: Watch,
    pub editor: Editor,
    pub race: Option<Race>,
    pub seeds: Seeds,
    pub game: Game,
    /// The whole window, in points.
    pub window: Rect,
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
            session: None,
            running_revision: 0,
            camera: Camera::on(farm::bounds(document.scene())),
            selected: None,
            notices: Notices::default(),
            files: Files::default(),
            watch: Watch::default(),
            editor: Editor::default(),
            race: None,
            seeds: Seeds::default(),
            window: Rect::from_min_size(egui::Pos2::ZERO, vec2(1280.0, 720.0)),
            wants_screenshot: false,
            is_closing: false,
            is_help_open: false,
            document,
        };
        studio.begin_on(Screen::Watch);
        studio
    }

    pub fn open(&mut self, document: Document, screen: Screen, warnings: &[String]) {
        self.camera = Camera::on(farm::bounds(document.scene()));
        (self.document, self.session, self.selected, self.race) = (document, None, None, None);
        self.seeds = Seeds::default();
        self.watch.forget_runs();
        self.notices.forget_errors();
        warnings.iter().for_each(|warning| self.notices.tell(warning));
        self.begin_on(screen);
    }

    /// A scene with no field to run opens on the planners, and one that cannot do that either, in the editor.
    fn begin_on(&mut self, screen: Screen) {
        let scene = self.document.scene();
        let has_work = scene.field.is_some() || scene.robots.iter().any(|robot| robot.task != Default::default());
        if !self.go_to(if screen == Screen::Watch && !has_work { Screen::Planners } else { screen }) {
            self.go_to(Screen::Edit);
        }
    }

    pub fn reload(&mut self, scene: Scene) {
        self.document.reload(scene);
        self.selected = self.selected.filter(|thing| thing.is_in(self.document.scene()));
        self.notices.tell("Reloaded the file");
        self.go_to(self.screen);
    }

    /// Tells whether the screen could be shown. If not, a notice says why.
    pub fn go_to(&mut self, screen: Screen) -> bool {
        let is_ready = match screen {
            Screen::Watch => self.is_run_current() || self.restart(None),
            Screen::Edit => {
                self.editor = Editor::on(&self.document);
                true
            }
            Screen::Planners => {
                let run = self.session.as_ref().filter(|_| self.is_run_current());
                let race = Race::new(self.document.scene(), run, self.race.take());
                self.race = race.inspect_err(|error| self.notices.complain(error)).ok();
                self.fit();
                self.race.is_some()
            }
            Screen::Seeds => self.document.scene().validate().inspect_err(|error| self.notices.complain(error)).is_ok(),
            Screen::Game => true,
        };
        if is_ready {
            if screen != Screen::Game {
                self.sandbox_screen = screen;
            }
            let last = std::mem::replace(&mut self.screen, screen);
            if (last == Screen::Game) != (screen == Screen::Game) {
                self.camera = Camera::on(self.bounds());
            }
            self.camera.stop_following();
        }
        is_ready
    }

    /// Whether the run is of the scene as it now stands.
    pub fn is_run_current(&self) -> bool {
        self.session.is_some() && self.running_revision == self.document.revision()
    }

    /// Starts the scene afresh, with the same seed unless another is given. Tells whether it could.
    pub fn restart(&mut self, seed: Option<u64>) -> bool {
        let scene = self.document.scene();
        let last = self.session.as_ref().filter(|last| last.start().seed == scene.seed);
        let seed = seed.or(last.map(Session::seed)).or(scene.seed).unwrap_or(1);
        let Ok(mut session) = Session::new(scene, seed).inspect_err(|error| self.notices.complain(error)) else {
            return false;
        };
        if let Some(last) = &self.session {
            session.pace = last.pace;
        }
        self.session = Some(session);
        self.watch.next_run();
        self.running_revision = self.document.revision();
        self.notices.forget_errors();
        true
    }

    /// Changes the scene but not the run, as one step that can be undone.
    pub fn edit(&mut self, Edit { path, value }: &Edit) {
        let mut scene = self.document.scene().clone();
        match scene.set(path, value) {
            Ok(()) => self.document.replace(scene),
            Err(error) => self.notices.complain(error),
        }
    }

    pub fn has_unsaved_work(&self) -> bool {
        self.document.is_edited() || self.session.as_ref().is_some_and(Session::has_unsaved_events)
    }

    /// What the picture behind the panels shows.
    pub fn farm(&self) -> Farm<'_> {
        if let Some(farm) = (self.screen == Screen::Game).then(|| self.game.farm()).flatten() {
            return farm;
        }
        match (&self.session, self.sandbox_screen) {
            (Some(session), Screen::Watch | Screen::Planners | Screen::Seeds) => session.farm(),
            _ => self.editor.preview.farm(self.document.scene()),
        }
    }

    pub fn fit(&mut self) {
        self.camera.fit(self.bounds());
    }

    fn bounds(&self) -> Bounds {
        let level = self.game.bounds().filter(|_| self.screen == Screen::Game);
        level.unwrap_or_else(|| farm::bounds(self.document.scene()))
    }

    pub fn title(&self) -> String {
        format!("{}{} - Windrow", self.document.title(), if self.document.is_edited() { " *" } else { "" })
    }

    /// Moves everything on by one frame. Egui may lay a frame out twice, so this is apart from [`Self::show`].
    pub fn advance(&mut self, frame_s: f64) {
        self.seeds.poll();
        match (self.screen, &mut self.session, &mut self.race) {
            (Screen::Watch, Some(session), _) => session.advance(frame_s),
            (Screen::Planners, _, Some(race)) => race.advance(frame_s),
            (Screen::Game, ..) if !self.is_help_open => self.game.advance(frame_s),
            (Screen::Edit, ..) => self.editor.refresh(&self.document),
            _ => {}
        }
        let followed = match (self.selected, &self.session) {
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
        egui::Panel::top("top")
            .resizable(false)
            .frame(theme::bar())
            .show(ui, |ui| ui.horizontal(|ui| self.top_bar(ui)));
        self.wants_screenshot |= ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::F12));
        if widgets::key(ui, Key::F) {
            self.fit();
        }
        match self.screen {
            Screen::Watch => watch::show(ui, self),
            Screen::Edit => editor::show(ui, self),
            Screen::Game => game::show(ui, self),
            Screen::Planners => planners::show(ui, self),
            Screen::Seeds => seeds::show(ui, self),
        }
        let room = ui.available_rect_before_wrap();
        self.notices.show(ui, if room.area() > 0.0 { room } else { self.window });
        files::show(ui, self);
    }

    fn top_bar(&mut self, ui: &mut Ui) {
        let (logo, _) = ui.allocate_exact_size(vec2(30.0, 30.0), Sense::hover());
        icons::logo(ui.painter(), logo.shrink(1.0));
        ui.label(RichText::new("Windrow").size(20.0));
        ui.add_space(16.0);
        let is_playing = self.screen == Screen::Game;
        if widgets::tab(ui, "Campaign", is_playing).on_hover_text("Play the game").clicked() {
            if is_playing { game::go_back(self) } else { _ = self.go_to(Screen::Game) }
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
        ];
        for (screen, name, key) in screens.into_iter().filter(|_| !is_playing) {
            if (widgets::tab(ui, name, self.screen == screen).clicked() || widgets::key(ui, key))
                && self.screen != screen
            {
                self.go_to(screen);
            }
        }
        let title = format!("{}{}", self.document.title(), if self.document.is_edited() { "  (edited)" } else { "" });
        let title = if is_playing { self.game.title() } else { title };
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            self.is_help_open |= widgets::icon_button(ui, Icon::Help, "Keys (F1)", false).clicked();
            ui.menu_button("File", |ui| files::menu(ui, self));
            if ui.button("Gallery").on_hover_text("The built-in scenes (G)").clicked() {
                files::show_gallery(self);
            }
            let title = egui::Label::new(RichText::new(title).size(15.0).color(theme::MUTED)).truncate();
            ui.add_sized(ui.available_size(), title);
        });
    }
}
