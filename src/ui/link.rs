//! What a link carries of the screen, as a few text files, and opening those files.

use std::path::{Path, PathBuf};

use super::document::{Document, Source};
use super::game;
use super::request::Screen;
use super::sandbox::Sandbox;
use super::session::Skip;
use super::studio::Studio;
use crate::game::{Plan, campaign};
use crate::scene::{Action, Event, Scene, SceneError};

const SCENE: &str = "linked-scene.ron";
/// The time of a run's last edit. Its link opens there, and so shows the values that the sender saw.
const MOMENT: &str = "linked-moment.txt";
const LEVEL: &str = "linked-level.ron";
const LEVEL_KEY: &str = "linked-level.txt";
const PLAN: &str = "linked-plan.ron";
/// No link carries this. It holds the unsaved edits that the page had when it was reloaded.
const RESCUED: &str = "rescued.ron";
const MOST_NOTE_BYTES: u64 = 100;

/// What a link would be to.
pub fn subject(studio: &Studio) -> &'static str {
    if studio.screen() == Screen::Game && studio.game.plan().is_some() {
        "plan"
    } else if disturbed_run(studio).is_some() {
        "run"
    } else {
        "scene"
    }
}

/// The replay of the run on the screen and what was done to it, if anything was.
fn disturbed_run(studio: &Studio) -> Option<(&Scene, &[Event])> {
    let is_shown = match studio.screen() {
        Screen::Watch => studio.sandbox.is_run_current(),
        screen => screen == Screen::Fork,
    };
    let replay = studio.shown_run().filter(|_| is_shown)?.replay();
    let done = &replay.events[studio.sandbox.session.as_ref()?.start().events.len()..];
    (!done.is_empty()).then_some((replay, done))
}

/// Each file's name and text.
pub fn files(studio: &Studio) -> Vec<(&'static str, String)> {
    let document = &studio.sandbox.document;
    match (studio.game.plan().filter(|_| studio.screen() == Screen::Game), disturbed_run(studio)) {
        (Some((Some(key), _, plan)), _) => vec![(LEVEL_KEY, key), (PLAN, plan.to_ron())],
        (Some((None, level, plan)), _) => vec![(LEVEL, level.to_ron()), (PLAN, plan.to_ron())],
        (None, Some((replay, done))) => {
            let last_edit = done.iter().rfind(|event| matches!(event.action, Action::Set { .. }));
            let moment = last_edit.map(|event| (MOMENT, event.at_s.to_string()));
            [(SCENE, document.with_comments(replay))].into_iter().chain(moment).collect()
        }
        (None, None) => vec![(SCENE, document.to_ron())],
    }
}

/// Shows whichever of those files are in `folder`.
pub fn open(studio: &mut Studio, folder: &Path) -> Result<(), SceneError> {
    let read = |name: &str, most_bytes| crate::files::read(&folder.join(name), most_bytes).ok();
    let note = |name| read(name, MOST_NOTE_BYTES).and_then(|bytes| String::from_utf8(bytes).ok());
    let has = |name| read(name, crate::scene::limits::MOST_SCENE_BYTES as u64).is_some();
    if let Some(name) = [SCENE, RESCUED].into_iter().find(|&name| has(name)) {
        let source = Source::at(folder.join(name));
        let loaded = source.open()?;
        let mut document = Document::new(loaded.scene, Some(source)).with_text(loaded.text);
        if name == RESCUED {
            document.mark_unsaved();
        }
        studio.notices.forget_news();
        studio.open(Sandbox::new(document), Screen::Watch, &loaded.warnings);
        if let (Some(time_s), Some(session)) =
            (note(MOMENT).and_then(|it| it.parse().ok()), &mut studio.sandbox.session)
        {
            session.skip_to(Skip::Time(time_s), std::time::Duration::ZERO);
        }
    }
    if has(PLAN) {
        let level = campaign::find(&note(LEVEL_KEY).map_or(folder.join(LEVEL), PathBuf::from))?;
        let plan = Plan::read(&folder.join(PLAN))?;
        studio.go_to(Screen::Game);
        game::open(&mut studio.game, &mut studio.camera, level, Some(plan));
    }
    Ok(())
}
