//! The open scene: its edits, their undoing, and the file that it came from.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use crate::files::{self, FileError};
use crate::scene::import::Options;
use crate::scene::{Draft, Loaded, Scene, SceneError};

const MOST_UNDO_STEPS: usize = 200;

type Adjustment = dyn Fn(&mut Draft) -> Result<(), SceneError> + Send + Sync;

/// Where a scene comes from, and how to read it again.
#[derive(Clone)]
pub struct Source {
    /// A file, or the name of a built-in scene.
    pub path: PathBuf,
    pub options: Options,
    /// The command line's overrides.
    pub adjust: Arc<Adjustment>,
}

impl Source {
    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), options: Options::default(), adjust: Arc::new(|_| Ok(())) }
    }

    fn draft(&self) -> Result<Draft, SceneError> {
        let mut draft = Draft::open(&self.path, &self.options)?;
        (self.adjust)(&mut draft)?;
        Ok(draft)
    }

    pub fn load(&self) -> Result<Loaded, SceneError> {
        self.draft()?.finish()
    }

    /// As [`Self::load`], but also gives a scene whose problems the editor can show.
    pub fn open(&self) -> Result<Loaded, SceneError> {
        let draft = self.draft()?;
        draft.clone().finish().or_else(|error| match draft.scene.is_editable() {
            true => Ok(Loaded { scene: draft.scene, warnings: Vec::new(), text: draft.text }),
            false => Err(error),
        })
    }

    fn stamp(&self) -> Option<(SystemTime, u64)> {
        let metadata = std::fs::metadata(&self.path).ok()?;
        Some((metadata.modified().ok()?, metadata.len()))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Retrace {
    Undo,
    Redo,
}

/// What undoing or redoing brings back.
struct Step {
    scene: Scene,
    /// For a removal, the text with the comments where they were.
    text: Option<String>,
}

pub struct Document {
    scene: Scene,
    /// The scene as it was opened or last saved, if a file holds it.
    saved: Option<Scene>,
    is_edited: bool,
    /// Counts changes to the scene.
    revision: u64,
    undo: Vec<Step>,
    redo: Vec<Step>,
    source: Option<Source>,
    stamp: Option<(SystemTime, u64)>,
    /// The text that it was read from or last saved as, whose comments a save keeps.
    text: Option<String>,
}

impl Document {
    pub fn new(scene: Scene, source: Option<Source>) -> Self {
        let stamp = source.as_ref().and_then(Source::stamp);
        let (undo, redo) = (Vec::new(), Vec::new());
        Self { saved: Some(scene.clone()), scene, is_edited: false, revision: 0, undo, redo, source, stamp, text: None }
    }

    pub fn with_text(self, text: Option<String>) -> Self {
        Self { text, ..self }
    }

    /// For edits that were rescued, and are in no file.
    #[cfg(any(test, target_family = "wasm"))]
    pub fn mark_unsaved(&mut self) {
        (self.saved, self.is_edited) = (None, true);
    }

    /// What a save would write.
    pub fn to_ron(&self) -> String {
        self.with_comments(&self.scene)
    }

    /// The text of a scene that was made of this one.
    pub fn with_comments(&self, scene: &Scene) -> String {
        self.text.as_ref().map_or_else(|| scene.to_ron(), |text| scene.to_ron_over(text))
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn is_edited(&self) -> bool {
        self.is_edited
    }

    pub fn source(&self) -> Option<&Source> {
        self.source.as_ref()
    }

    pub fn title(&self) -> String {
        let stem = self.source.as_ref().and_then(|source| source.path.file_stem());
        match (self.scene.name.as_str(), stem) {
            ("", Some(stem)) => crate::scene::printable(&stem.to_string_lossy()),
            ("", None) => "Untitled".to_owned(),
            (name, _) => crate::scene::printable(name),
        }
    }

    /// What the names of its files begin with.
    pub fn file_stem(&self) -> String {
        let stem = self.source.as_ref().and_then(|source| source.path.file_stem());
        stem.map_or("farm".to_owned(), |stem| stem.to_string_lossy().into_owned())
    }

    /// Makes one step that can be undone, unless nothing changes.
    pub fn replace(&mut self, scene: Scene) {
        if scene != self.scene {
            self.begin_step();
            self.amend(|old| *old = scene);
        }
    }

    pub fn edit(&mut self, change: impl FnOnce(&mut Scene)) {
        let mut scene = self.scene.clone();
        change(&mut scene);
        self.replace(scene);
    }

    /// As [`Self::edit`], for a change that takes things away. Their comments come off at once, because a later save
    /// could not tell a new thing from an old one that has moved.
    pub fn remove(&mut self, change: impl FnOnce(&mut Scene)) {
        let (text, up_to_date) = (self.text.clone(), self.text.is_some().then(|| self.to_ron()));
        self.begin_step();
        self.amend(change);
        self.text = up_to_date.map(|text| self.scene.to_ron_over(&text));
        self.undo.last_mut().into_iter().for_each(|step| step.text.clone_from(&text));
    }

    /// Sets a parameter, as one step that can be undone.
    pub fn set(&mut self, path: &str, value: &str) -> Result<(), SceneError> {
        let mut scene = self.scene.clone();
        scene.set(path, value)?;
        self.replace(scene);
        Ok(())
    }

    /// Starts a step, such as a drag, that [`Self::amend`] then adds to.
    pub fn begin_step(&mut self) {
        if self.undo.len() == MOST_UNDO_STEPS {
            self.undo.remove(0);
        }
        self.undo.push(Step { scene: self.scene.clone(), text: None });
        self.redo.clear();
    }

    pub fn amend(&mut self, change: impl FnOnce(&mut Scene)) {
        change(&mut self.scene);
        self.revision += 1;
        self.is_edited = Some(&self.scene) != self.saved.as_ref();
    }

    pub fn can_retrace(&self, way: Retrace) -> bool {
        let steps = if way == Retrace::Undo { &self.undo } else { &self.redo };
        !steps.is_empty()
    }

    pub fn retrace(&mut self, way: Retrace) {
        let steps = if way == Retrace::Undo { &mut self.undo } else { &mut self.redo };
        // Going back in a run may have undone a step already.
        let Some(step) = std::iter::from_fn(|| steps.pop()).find(|step| step.scene != self.scene) else { return };
        let back = self.restore(step);
        let steps = if way == Retrace::Undo { &mut self.redo } else { &mut self.undo };
        steps.push(back);
    }

    /// Gives the step that leads back.
    fn restore(&mut self, Step { mut scene, text }: Step) -> Step {
        self.amend(|own| std::mem::swap(own, &mut scene));
        Step { scene, text: text.and_then(|text| self.text.replace(text)) }
    }

    /// The scene file to save to. A field file or a built-in scene is never written over.
    pub fn file(&self) -> Option<&Path> {
        let path = self.source.as_ref()?.path.as_path();
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron")).then_some(path)
    }

    pub fn save_to(&mut self, path: &Path) -> Result<(), FileError> {
        let text = self.to_ron();
        files::write_atomically(path, &text)?;
        self.text = Some(text);
        let source = Source::at(path);
        self.stamp = source.stamp();
        self.source = Some(source);
        self.mark_saved();
        Ok(())
    }

    /// Takes the file's new contents, as a step that can be undone.
    pub fn reload(&mut self, loaded: Loaded) {
        self.take_comments(loaded.text);
        self.replace(loaded.scene);
        self.mark_saved();
    }

    /// For a file in which only the comments have changed.
    pub fn take_comments(&mut self, text: Option<String>) {
        self.text = text;
        self.undo.iter_mut().chain(&mut self.redo).for_each(|step| step.text = None);
    }

    fn mark_saved(&mut self) {
        (self.saved, self.is_edited) = (Some(self.scene.clone()), false);
    }

    /// The source, once for each time that something else has written to it.
    pub fn changed_on_disk(&mut self) -> Option<Source> {
        let source = self.source.as_ref()?;
        let stamp = source.stamp()?;
        (self.stamp.replace(stamp) != Some(stamp)).then(|| source.clone())
    }
}
