//! Opening, saving and reloading. Whatever would drop unsaved work asks first.

mod gallery;
mod prompts;

use std::path::{Path, PathBuf};

use bevy_egui::egui::{self, Align2, Key, Modifiers, Ui};
use egui_file_dialog::{DialogState, FileDialog};

use super::document::{Document, Source};
use super::job::Job;
use super::studio::{Screen, Studio};
use super::{editor, widgets};
use crate::files::write_atomically;
use crate::scene::{Loaded, SceneError};
use gallery::Gallery;
use prompts::Prompt;

const DISK_CHECK_EVERY_S: f64 = 0.5;
/// A file that opens sooner than this does so with no dialog.
const QUICK_OPENING_S: f64 = 0.25;

/// Something that takes the place of the open scene.
pub enum Intent {
    Open { document: Box<Document>, screen: Screen, warnings: Vec<String> },
    Quit,
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Open,
    SaveScene,
    SaveReplay,
}

#[derive(Default)]
pub struct Files {
    chooser: Option<(Purpose, FileDialog)>,
    prompt: Option<Prompt>,
    /// The file that is being read, and for how long it has been.
    opening: Option<Job<(Result<Loaded, SceneError>, Source)>>,
    opening_s: f64,
    /// What to go on with once the work is saved.
    after_saving: Option<Intent>,
    /// The folder last opened from or saved to.
    folder: Option<PathBuf>,
    checked_s: f64,
}

pub fn menu(ui: &mut Ui, studio: &mut Studio) {
    let item = |ui: &mut Ui, text: &str, keys: &str| ui.add(egui::Button::new(text).shortcut_text(keys)).clicked();
    ui.set_min_width(230.0);
    if item(ui, "New scene", "") {
        let document = Box::new(Document::new(editor::new_scene(), None));
        request(studio, Intent::Open { document, screen: Screen::Edit, warnings: Vec::new() });
    }
    if item(ui, "Open…", "Ctrl O") {
        choose(studio, Purpose::Open);
    }
    ui.separator();
    if item(ui, "Save scene", "Ctrl S") {
        save(studio);
    }
    if item(ui, "Save scene as…", "Ctrl Shift S") {
        choose(studio, Purpose::SaveScene);
    }
    if ui.add_enabled_ui(studio.session.is_some(), |ui| item(ui, "Save this run as a replay…", "")).inner {
        save_replay(studio);
    }
    studio.wants_screenshot |= item(ui, "Save a screenshot", "F12");
    ui.separator();
    if item(ui, "Quit", "Ctrl Q") {
        request(studio, Intent::Quit);
    }
}

pub fn show_gallery(studio: &mut Studio) {
    studio.files.prompt = Some(Prompt::Gallery(Gallery::new()));
}

pub fn save_replay(studio: &mut Studio) {
    choose(studio, Purpose::SaveReplay);
}

pub fn show(ui: &mut Ui, studio: &mut Studio) {
    keys(ui, studio);
    let dropped = ui.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
    if let Some(path) = dropped.filter(|_| studio.files.chooser.is_none()) {
        open(studio, Source::at(path));
    }
    let now_s = ui.input(|input| input.time);
    if now_s - studio.files.checked_s >= DISK_CHECK_EVERY_S && studio.files.prompt.is_none() {
        studio.files.checked_s = now_s;
        check_disk(studio);
    }
    show_chooser(ui, studio);
    widgets::reserve_keys(ui, studio.files.chooser.is_some());
    finish_opening(ui, studio);
    if let Some(prompt) = studio.files.prompt.take() {
        let kept = prompt.show(ui, studio);
        studio.files.prompt = studio.files.prompt.take().or(kept);
    }
}

fn keys(ui: &Ui, studio: &mut Studio) {
    if widgets::shortcut(ui, Modifiers::COMMAND | Modifiers::SHIFT, Key::S) {
        choose(studio, Purpose::SaveScene);
    } else if widgets::shortcut(ui, Modifiers::COMMAND, Key::S) {
        save(studio);
    } else if widgets::shortcut(ui, Modifiers::COMMAND, Key::O) {
        choose(studio, Purpose::Open);
    } else if widgets::shortcut(ui, Modifiers::COMMAND, Key::Q) {
        request(studio, Intent::Quit);
    } else if widgets::key(ui, Key::G) {
        show_gallery(studio);
    }
}

/// Reads on another thread: a country's fields can take seconds.
pub fn open(studio: &mut Studio, source: Source) {
    (studio.files.opening, studio.files.opening_s) = (Some(Job::start(move |_| (source.load(), source))), 0.0);
}

fn finish_opening(ui: &Ui, studio: &mut Studio) {
    let files = &mut studio.files;
    match Job::collect(&mut files.opening) {
        Some((Ok(loaded), source)) => {
            let document = Box::new(Document::new(loaded.scene, Some(source)));
            request(studio, Intent::Open { document, screen: Screen::Watch, warnings: loaded.warnings });
        }
        Some((Err(error), source)) => ask_about(studio, error, source),
        None if files.opening.is_none() => {}
        None if files.opening_s < QUICK_OPENING_S => files.opening_s += f64::from(ui.input(|input| input.unstable_dt)),
        None => {
            let (is_cancelled, is_dismissed) =
                widgets::dialog(ui, "Opening…", 200.0, |ui| ui.button("Cancel").clicked());
            files.opening.take_if(|_| is_cancelled || is_dismissed);
        }
    }
}

/// Shows why a file did not open, and asks for whatever would settle it.
pub fn ask_about(studio: &mut Studio, error: SceneError, source: Source) {
    studio.files.prompt = Some(Prompt::after(error, source));
}

pub fn request(studio: &mut Studio, intent: Intent) {
    if studio.has_unsaved_work() {
        studio.files.prompt = Some(Prompt::Unsaved(intent));
    } else {
        carry_out(studio, intent);
    }
}

fn carry_out(studio: &mut Studio, intent: Intent) {
    match intent {
        Intent::Open { document, screen, warnings } => studio.open(*document, screen, &warnings),
        Intent::Quit => studio.is_closing = true,
    }
}

fn save(studio: &mut Studio) {
    match studio.document.file().map(Path::to_owned) {
        Some(path) => write(studio, Purpose::SaveScene, &path),
        None => choose(studio, Purpose::SaveScene),
    }
}

fn write(studio: &mut Studio, purpose: Purpose, path: &Path) {
    let written = match &mut studio.session {
        Some(session) if purpose == Purpose::SaveReplay => {
            write_atomically(path, session.simulation().replay().to_ron()).inspect(|()| session.mark_saved())
        }
        _ => studio.document.save_to(path),
    };
    let next = studio.files.after_saving.take();
    match written {
        Ok(()) => {
            studio.notices.tell(format!("Saved {}", path.display()));
            next.into_iter().for_each(|intent| request(studio, intent));
        }
        Err(error) => studio.notices.complain(error),
    }
}

fn choose(studio: &mut Studio, purpose: Purpose) {
    let source = studio.document.source().map(|source| source.path.as_path());
    let beside = source
        .filter(|path| path.is_file())
        .and_then(|path| Some(std::path::absolute(path).ok()?.parent()?.to_owned()));
    let folder = studio.files.folder.clone().or(beside).or_else(|| std::env::current_dir().ok()).unwrap_or_default();
    let stem = source.and_then(Path::file_stem).map_or("farm".into(), |stem| stem.to_string_lossy());
    let (title, name) = match purpose {
        Purpose::Open => ("Open a scene, a field file or a map", String::new()),
        Purpose::SaveScene => ("Save the scene", format!("{stem}.ron")),
        Purpose::SaveReplay => ("Save this run as a replay", format!("{stem}-replay.ron")),
    };
    let mut chooser = FileDialog::new()
        .title(title)
        .initial_directory(folder)
        .default_file_name(&name)
        .default_size([760.0, 430.0])
        .anchor(Align2::CENTER_CENTER, [0.0, 0.0]);
    if purpose == Purpose::Open {
        chooser.pick_file();
    } else {
        chooser.save_file();
    }
    studio.files.chooser = Some((purpose, chooser));
}

fn show_chooser(ui: &Ui, studio: &mut Studio) {
    let Some((purpose, mut chooser)) = studio.files.chooser.take() else { return };
    chooser.update(ui.ctx());
    if let Some(path) = chooser.take_picked() {
        studio.files.folder = path.parent().map(Path::to_owned);
        match purpose {
            Purpose::Open => open(studio, Source::at(path)),
            _ => write(studio, purpose, &with_extension(path)),
        }
    } else if *chooser.state() == DialogState::Open {
        studio.files.chooser = Some((purpose, chooser));
    } else {
        studio.files.after_saving = None;
    }
}

/// Adds `.ron` to a bare name, unless that names a file which the user was not asked about replacing.
fn with_extension(path: PathBuf) -> PathBuf {
    Some(path.with_extension("ron")).filter(|full| path.extension().is_none() && !full.exists()).unwrap_or(path)
}

fn check_disk(studio: &mut Studio) {
    let Some(source) = studio.document.changed_on_disk() else { return };
    studio.notices.forget_errors();
    match source.load() {
        Ok(loaded) if loaded.scene == *studio.document.scene() => {}
        Ok(loaded) if studio.has_unsaved_work() => studio.files.prompt = Some(Prompt::Changed(Box::new(loaded.scene))),
        Ok(loaded) => studio.reload(loaded.scene),
        Err(error) => studio.notices.complain(format!("The file has changed, but cannot be read.\n{error}")),
    }
}
