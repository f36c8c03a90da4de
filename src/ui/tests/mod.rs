//! The window with no display, worked by clicks and keys on controls that are found by their text.

mod agreement;
mod editing;
mod files;
mod game;
mod links;
mod planners;
mod questions;
mod runs;
mod seeds;
mod typing;
mod watching;
mod world;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use bevy_egui::egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect};
use tempfile::TempDir;

use super::document::{Document, Source};
use super::offscreen::Offscreen;
use super::outline::Outline;
use super::request::Screen;
use super::studio::Studio;
use crate::geometry::Point;
use crate::scene::{Scene, builtin};
use crate::sim::Simulation;

/// Only a fault makes a test wait this long.
const PATIENCE: Duration = Duration::from_secs(300);

/// A paused window on a file or a built-in scene.
pub(super) fn open(path: impl AsRef<Path>) -> Offscreen {
    let source = Source::at(path.as_ref());
    let loaded = source.open().unwrap();
    let mut studio = Studio::new(Document::new(loaded.scene, Some(source)).with_text(loaded.text));
    studio.sandbox.session.iter_mut().for_each(|session| session.is_paused = true);
    let mut window = Offscreen::new(studio);
    window.ctx.add_plugin(Outline::default());
    window.ctx.global_style_mut(|style| style.animation_time = 0.0);
    window.settle();
    window
}

fn file(name: &str, text: &str) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    (folder, path)
}

fn patch() -> &'static str {
    builtin::text("patch").unwrap()
}

fn headless(scene: &Scene) -> String {
    let mut simulation = Simulation::new(scene, scene.seed.unwrap_or(1)).unwrap();
    simulation.run();
    figures(&simulation)
}

/// What `windrow run --json` prints, and where every robot stands.
fn figures(simulation: &Simulation) -> String {
    let poses: Vec<_> = simulation.robots().map(|robot| robot.pose).collect();
    format!("{}\n{poses:?}", serde_json::to_string_pretty(&simulation.summary()).unwrap())
}

impl Offscreen {
    /// Egui takes a frame to measure what is new, and another to place it. A preview that came later could move a
    /// control between finding it and clicking it.
    pub(super) fn settle(&mut self) {
        self.frame();
        while self.studio().screen() == Screen::Edit && self.studio().editor.is_previewing() {
            std::thread::sleep(Duration::from_millis(2));
            self.frame();
        }
        (0..3).for_each(|_| self.frame());
    }

    pub(super) fn texts(&self) -> Vec<(String, Rect)> {
        self.ctx.with_plugin(|outline: &mut Outline| outline.entries.clone()).unwrap()
    }

    pub(super) fn says(&self, part: &str) -> bool {
        self.texts().iter().any(|(text, _)| text.contains(part))
    }

    /// The control with that text, or else the first whose text starts so.
    pub(super) fn find(&self, wanted: &str) -> Rect {
        let texts = self.texts();
        let found = texts.iter().find(|(text, _)| text == wanted);
        let found = found.or_else(|| texts.iter().find(|(text, _)| text.starts_with(wanted)));
        found.unwrap_or_else(|| panic!("no “{wanted}” in {:#?}", texts.iter().map(|it| &it.0).collect::<Vec<_>>())).1
    }

    pub(super) fn wait_until(&mut self, is_so: impl Fn(&mut Self) -> bool) {
        let began = Instant::now();
        while !is_so(self) {
            assert!(began.elapsed() < PATIENCE, "still waiting, with {:#?}", self.texts());
            std::thread::sleep(Duration::from_millis(2));
            self.frame();
        }
        self.settle();
    }

    pub(super) fn wait_for(&mut self, part: &str) {
        self.wait_until(|window| window.says(part));
    }

    fn send(&mut self, event: Event) {
        self.input.events.push(event);
        self.frame();
    }

    fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        self.send(Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE });
    }

    fn click_with(&mut self, button: PointerButton, place: Pos2) {
        self.send(Event::PointerMoved(place));
        [true, false].into_iter().for_each(|pressed| self.button(place, button, pressed));
        self.settle();
    }

    pub(super) fn click_at(&mut self, place: Pos2) {
        self.click_with(PointerButton::Primary, place);
    }

    pub(super) fn click(&mut self, text: &str) {
        self.click_at(self.find(text).center());
    }

    pub(super) fn drag(&mut self, from: Pos2, to: Pos2) {
        self.hold_at(from, to);
        self.let_go(to);
    }

    /// The first half of a drag.
    fn hold_at(&mut self, from: Pos2, to: Pos2) {
        self.send(Event::PointerMoved(from));
        self.button(from, PointerButton::Primary, true);
        [0.5, 1.0].into_iter().for_each(|share| self.send(Event::PointerMoved(from.lerp(to, share))));
    }

    fn let_go(&mut self, place: Pos2) {
        self.button(place, PointerButton::Primary, false);
        self.settle();
    }

    fn press_with(&mut self, modifiers: Modifiers, key: Key) {
        for pressed in [true, false] {
            self.send(Event::Key { key, physical_key: None, pressed, repeat: false, modifiers });
        }
        self.settle();
    }

    pub(super) fn press(&mut self, key: Key) {
        self.press_with(Modifiers::NONE, key);
    }

    /// Types over what a box holds, and confirms it.
    fn enter(&mut self, control: &str, text: &str) {
        self.type_over(control, text);
        self.press(Key::Enter);
    }

    fn type_over(&mut self, control: &str, text: &str) {
        self.click(control);
        self.press_with(Modifiers::COMMAND, Key::A);
        self.send(Event::Text(text.to_owned()));
    }

    /// Where a place on the farm is on the screen.
    pub(super) fn at(&mut self, x_m: f64, y_m: f64) -> Pos2 {
        self.studio().camera.lens().to_screen(Point::new(x_m, y_m))
    }

    fn click_farm(&mut self, x_m: f64, y_m: f64) {
        let place = self.at(x_m, y_m);
        self.click_at(place);
    }

    fn scene(&mut self) -> &Scene {
        self.studio().sandbox.document.scene()
    }

    fn simulation(&mut self) -> &Simulation {
        self.studio().sandbox.session.as_ref().unwrap().simulation()
    }

    fn rewind_to(&mut self, time_s: f64) {
        self.jump_to(time_s);
        self.settle();
    }

    /// Takes the name that the open file dialog offers.
    fn confirm_saving(&mut self) {
        self.settle();
        self.press(Key::Enter);
        self.wait_for("Saved ");
    }

    /// The value in the inspector's control for that parameter.
    fn shown(&self, path: &str) -> String {
        let value = |(text, _): &(String, Rect)| Some(text.strip_prefix(path)?.strip_prefix(" = ")?.to_owned());
        self.texts().iter().find_map(value).unwrap_or_else(|| panic!("no control for {path}"))
    }

    fn finish(&mut self) -> String {
        self.click("Max");
        self.wait_until(|window| window.simulation().outcome().is_some());
        figures(self.simulation())
    }
}
