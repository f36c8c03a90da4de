//! Opening, saving and reloading. Whatever would drop unsaved work asks first.

mod gallery;
mod prompts;

use std::path::{Path, PathBuf};

use bevy_egui::egui::{self, Align2, Key, Modifiers, Ui};
use egui_file_dialog::{DialogState, FileDialog};

use super::document::{Document, Source};
use super::job::Job;
use super::notices::Notices;
use super::request::{Intent, Record, Request, Screen};
use super::sandbox::Sandbox;
use super::{editor, widgets};
use crate::files::write_atomically;
use crate::scene::SceneError;
use crate::sim::Simulation;
use gallery::Gallery;
use prompts::{Answer, Prompt};

const IS_IN_PAGE: bool = cfg!(target_family = "wasm");
const DISK_CHECK_EVERY_S: f64 = 0.5;
/// A file that opens sooner than this does so with no dialog.
const QUICK_OPENING_S: f64 = if IS_IN_PAGE { 0.0 } else { 0.25 };

enum Purpose {
    Open,
    SaveScene,
    SaveRun(RunFile),
}

/// A run's replay or results, as they were when the user asked for them.
pub struct RunFile {
    record: Record,
    name: String,
    text: String,
    /// Whether it keeps what was done to the sandbox's run.
    keeps_events: bool,
}

impl RunFile {
    pub fn of(run: &Simulation, record: Record, stem: &str, is_sandboxs: bool) -> Self {
        let (name, text) = match record {
            Record::Replay => (format!("{stem}-replay.ron"), run.replay().to_ron()),
            Record::Results => {
                let summary = serde_json::to_string_pretty(&run.summary()).expect("a summary is plain data");
                (format!("{stem}-results.json"), summary + "\n")
            }
        };
        Self { record, name, text, keeps_events: is_sandboxs && record == Record::Replay }
    }
}

/// What the screen has that can be saved.
#[derive(Clone, Copy)]
pub struct Offer {
    pub has_scene: bool,
    pub has_run: bool,
}

#[derive(Default)]
pub struct Files {
    chooser: Option<(Purpose, FileDialog)>,
    /// A page has no chooser: what is saved is downloaded, under this name.
    download: Option<(Purpose, PathBuf)>,
    prompt: Option<Prompt>,
    /// The file that is being read, and for how long it has been.
    opening: Option<Job<Result<Intent, Box<Prompt>>>>,
    opening_s: f64,
    /// What to go on with once the work is saved.
    after_saving: Option<Intent>,
    /// The folder last opened from or saved to.
    folder: Option<PathBuf>,
    checked_s: f64,
}

impl Files {
    pub fn menu(&mut self, ui: &mut Ui, document: &Document, Offer { has_scene, has_run }: Offer) -> Option<Request> {
        let item = |ui: &mut Ui, text: &str, keys: &str| ui.add(egui::Button::new(text).shortcut_text(keys)).clicked();
        let mut picked = None;
        ui.set_min_width(230.0);
        if item(ui, "New scene", "") {
            let sandbox = Box::new(Sandbox::new(Document::new(editor::new_scene(), None)));
            picked = Some(Request::Leave(Intent::Open { sandbox, screen: Screen::Edit, warnings: Vec::new() }));
        }
        if item(ui, "Open…", "Ctrl O") {
            self.choose(Purpose::Open, document);
        }
        ui.separator();
        for (is_offered, text, keys, request) in [
            (has_scene, "Save scene", "Ctrl S", Request::SaveScene { asks_where: false }),
            (has_scene, "Save scene as…", "Ctrl Shift S", Request::SaveScene { asks_where: true }),
            (has_run, "Save this run as a replay…", "", Request::SaveRun(Record::Replay)),
            (has_run, "Save this run's results…", "", Request::SaveRun(Record::Results)),
            (true, "Save a screenshot", "F12", Request::Screenshot),
        ] {
            if ui.add_enabled_ui(is_offered, |ui| item(ui, text, keys)).inner {
                picked = Some(request);
            }
        }
        ui.separator();
        if !IS_IN_PAGE && item(ui, "Quit", "Ctrl Q") {
            picked = Some(Request::Leave(Intent::Quit));
        }
        picked
    }

    pub fn show_gallery(&mut self) {
        self.prompt = Some(Prompt::Gallery(Gallery::new()));
    }

    pub fn save_run(&mut self, file: RunFile, document: &Document) {
        self.choose(Purpose::SaveRun(file), document);
    }

    /// Shows why a file did not open, and asks for whatever would settle it.
    pub fn ask_about(&mut self, error: SceneError, source: Source) {
        self.prompt = Some(Prompt::after(error, source, None));
    }

    /// Gives the request to go ahead, if that would drop nothing.
    pub fn ask_to_save_before(&mut self, intent: Intent, sandbox: &Sandbox) -> Option<Request> {
        let is_restart = matches!(intent, Intent::Restart { .. });
        // A scene with problems does not start, so its run is not at stake.
        let keeps_run = || is_restart && sandbox.document.scene().validate().is_err();
        self.prompt = Some(if !is_restart && sandbox.document.is_edited() {
            Prompt::UnsavedScene { intent, has_events: sandbox.has_unsaved_events() }
        } else if sandbox.has_unsaved_events() && !keeps_run() {
            Prompt::UnsavedRun(intent)
        } else {
            return Some(Request::LeaveNow(intent));
        });
        None
    }

    pub fn ask_about_fork(&mut self, next: Request) {
        self.prompt = Some(Prompt::Fork(next));
    }

    /// Takes the shortcuts, and a file that is dropped on the window.
    pub fn take_input(&mut self, ui: &Ui, document: &Document, offer: Offer) -> Option<Request> {
        let mut request = None;
        if offer.has_scene && widgets::shortcut(ui, Modifiers::COMMAND | Modifiers::SHIFT, Key::S) {
            request = Some(Request::SaveScene { asks_where: true });
        } else if offer.has_scene && widgets::shortcut(ui, Modifiers::COMMAND, Key::S) {
            request = Some(Request::SaveScene { asks_where: false });
        } else if widgets::shortcut(ui, Modifiers::COMMAND, Key::O) {
            self.choose(Purpose::Open, document);
        } else if !IS_IN_PAGE && widgets::shortcut(ui, Modifiers::COMMAND, Key::Q) {
            request = Some(Request::Leave(Intent::Quit));
        } else if widgets::key(ui, Key::G) {
            self.show_gallery();
        }
        let dropped = ui.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
        if let Some(path) = dropped.filter(|_| self.chooser.is_none()) {
            self.open(Source::at(path));
        }
        request
    }

    /// Looks now and then at whether something else has written to the scene's file.
    pub fn check_disk(&mut self, now_s: f64, sandbox: &mut Sandbox, notices: &mut Notices) -> Option<Request> {
        if now_s - self.checked_s < DISK_CHECK_EVERY_S || self.prompt.is_some() {
            return None;
        }
        self.checked_s = now_s;
        let source = sandbox.document.changed_on_disk()?;
        notices.forget_errors();
        match source.load() {
            Ok(loaded) if loaded.scene == *sandbox.document.scene() => sandbox.document.take_comments(loaded.text),
            Ok(loaded) if sandbox.has_unsaved_work() => self.prompt = Some(Prompt::Changed(Box::new(loaded))),
            Ok(loaded) => return Some(Request::Reload(Box::new(loaded))),
            Err(error) => notices.complain(format!("The file has changed, but cannot be read.\n{error}")),
        }
        None
    }

    pub fn show_chooser(&mut self, ui: &Ui, sandbox: &mut Sandbox, notices: &mut Notices) -> Option<Request> {
        let mut request =
            self.download.take().and_then(|(purpose, name)| self.write(&purpose, &name, sandbox, notices));
        if let Some((purpose, mut chooser)) = self.chooser.take() {
            chooser.update(ui.ctx());
            if let Some(path) = chooser.take_picked() {
                self.folder = path.parent().map(Path::to_owned);
                match purpose {
                    Purpose::Open => self.open(Source::at(path)),
                    _ => request = self.write(&purpose, &with_extension(path, &purpose), sandbox, notices),
                }
            } else if *chooser.state() == DialogState::Open {
                self.chooser = Some((purpose, chooser));
            } else {
                self.after_saving = None;
            }
        }
        widgets::reserve_keys(ui, self.chooser.is_some());
        request
    }

    pub fn finish_opening(&mut self, ui: &Ui) -> Option<Request> {
        match (Job::collect(&mut self.opening), &self.opening) {
            (Some(Ok(intent)), _) => return Some(Request::Leave(intent)),
            (Some(Err(prompt)), _) => self.prompt = Some(*prompt),
            (None, None) => {}
            (None, Some(_)) if self.opening_s < QUICK_OPENING_S => {
                self.opening_s += f64::from(ui.input(|input| input.unstable_dt))
            }
            (None, Some(job)) => {
                let (is_cancelled, is_dismissed) = widgets::dialog(ui, "Opening…", 320.0, |ui| {
                    widgets::note(ui, "Windrow reads the file, and then plans the routes.");
                    widgets::progress(ui, job.planned());
                    ui.add_space(6.0);
                    ui.button("Cancel").clicked()
                });
                self.opening.take_if(|_| is_cancelled || is_dismissed);
            }
        }
        None
    }

    pub fn show_prompt(&mut self, ui: &Ui, sandbox: &Sandbox) -> Vec<Request> {
        let Some(mut prompt) = self.prompt.take() else { return Vec::new() };
        match prompt.show(ui, &sandbox.document) {
            Answer::Undecided => self.prompt = Some(prompt),
            Answer::Cancelled => {}
            Answer::Chose(choice) => return self.act_on(prompt, choice, sandbox),
        }
        Vec::new()
    }

    fn act_on(&mut self, prompt: Prompt, choice: usize, sandbox: &Sandbox) -> Vec<Request> {
        match prompt {
            Prompt::Gallery(gallery) => self.open(Source::at(gallery.name(choice))),
            Prompt::UnsavedScene { intent, .. } if choice == 0 => {
                self.after_saving = Some(intent);
                return vec![Request::SaveScene { asks_where: false }];
            }
            Prompt::UnsavedRun(intent) if choice == 0 => {
                self.after_saving = Some(intent);
                if let Some(session) = &sandbox.session {
                    let file = RunFile::of(session.simulation(), Record::Replay, &sandbox.document.file_stem(), true);
                    self.save_run(file, &sandbox.document);
                }
            }
            Prompt::UnsavedScene { intent, .. } | Prompt::UnsavedRun(intent) => return vec![Request::LeaveNow(intent)],
            Prompt::Fork(next) => return vec![Request::EndFork { keeps_changes: choice == 0 }, next],
            Prompt::Changed(loaded) => return vec![Request::Reload(loaded)],
            Prompt::Fields { mut source, error, .. } => {
                source.options.field =
                    Some(if choice < error.fields().len() { choice.to_string() } else { "all".into() });
                self.open_from(source, Some(error));
            }
            Prompt::Coordinates { source, .. } => self.open(source),
            Prompt::Failed(_) => {}
        }
        Vec::new()
    }

    pub fn open(&mut self, source: Source) {
        self.open_from(source, None);
    }

    /// Reads and plans on another thread: a country's fields, or the routes of a large farm, can take seconds.
    /// `list` holds the fields that the source's was picked from.
    fn open_from(&mut self, source: Source, list: Option<SceneError>) {
        let work = move |_: &_| match source.open() {
            Ok(loaded) => {
                let mut sandbox = Sandbox::new(Document::new(loaded.scene, Some(source)).with_text(loaded.text));
                if !sandbox.document.scene().fields().is_empty() {
                    // A scene that cannot start opens in the editor, which says why.
                    _ = sandbox.restart(None);
                }
                Ok(Intent::Open { sandbox: Box::new(sandbox), screen: Screen::Watch, warnings: loaded.warnings })
            }
            Err(error) => Err(Box::new(Prompt::after(error, source, list))),
        };
        (self.opening, self.opening_s) = (Some(Job::start(work)), 0.0);
    }

    pub fn save_scene(&mut self, asks_where: bool, sandbox: &mut Sandbox, notices: &mut Notices) -> Option<Request> {
        let Some(path) = sandbox.document.file().filter(|_| !asks_where).map(Path::to_owned) else {
            self.choose(Purpose::SaveScene, &sandbox.document);
            return None;
        };
        self.write(&Purpose::SaveScene, &path, sandbox, notices)
    }

    /// Gives whatever was waiting for the work to be saved.
    fn write(
        &mut self,
        purpose: &Purpose,
        path: &Path,
        sandbox: &mut Sandbox,
        notices: &mut Notices,
    ) -> Option<Request> {
        let written = match purpose {
            Purpose::SaveRun(file) => write_atomically(path, &file.text).inspect(|()| {
                sandbox.session.iter_mut().filter(|_| file.keeps_events).for_each(|session| session.mark_saved());
            }),
            _ => sandbox.document.save_to(path),
        };
        let next = self.after_saving.take();
        written.map_err(|error| notices.complain(error)).ok()?;
        notices.tell(format!("Saved {}", path.display()));
        next.map(Request::Leave)
    }

    fn choose(&mut self, purpose: Purpose, document: &Document) {
        let source = document.source().map(|source| source.path.as_path());
        let beside = source
            .filter(|path| path.is_file())
            .and_then(|path| Some(std::path::absolute(path).ok()?.parent()?.to_owned()));
        let folder = self.folder.clone().or(beside).or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        let (title, name) = match &purpose {
            Purpose::Open => ("Open a scene, a field file or a map", String::new()),
            Purpose::SaveScene => ("Save the scene", format!("{}.ron", document.file_stem())),
            Purpose::SaveRun(RunFile { record: Record::Replay, name, .. }) => {
                ("Save this run as a replay", name.clone())
            }
            Purpose::SaveRun(RunFile { name, .. }) => ("Save this run's results", name.clone()),
        };
        let is_opening = matches!(purpose, Purpose::Open);
        if IS_IN_PAGE {
            self.download = (!is_opening).then(|| (purpose, name.into()));
            #[cfg(target_family = "wasm")]
            self.download.is_none().then(crate::browser::pick);
            return;
        }
        let mut chooser = FileDialog::new()
            .title(title)
            .initial_directory(folder)
            .default_file_name(&name)
            .default_size([760.0, 430.0])
            .anchor(Align2::CENTER_CENTER, [0.0, 0.0]);
        if is_opening {
            chooser.pick_file();
        } else {
            chooser.save_file();
        }
        self.chooser = Some((purpose, chooser));
    }
}

/// Adds the usual extension to a bare name, unless that names a file which the user was not asked about replacing.
fn with_extension(path: PathBuf, purpose: &Purpose) -> PathBuf {
    let is_results = matches!(purpose, Purpose::SaveRun(RunFile { record: Record::Results, .. }));
    Some(path.with_extension(if is_results { "json" } else { "ron" }))
        .filter(|full| path.extension().is_none() && !full.exists())
        .unwrap_or(path)
}
