//! From a path or a text to a valid scene, with overrides applied on the way.

use std::path::Path;

use super::error::suggestion;
use super::import::{self, Content, Options};
use super::limits::{MOST_SCENE_BYTES, MOST_SCENE_ITEMS};
use super::outline::Outline;
use super::parameters::is_within;
use super::{Scene, SceneError, builtin, comments, text};

/// A valid scene, and what its reader had to repair or assume.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The scene.
    pub scene: Scene,
    /// Sentences for the user.
    pub warnings: Vec<String>,
    /// The RON text, if that is what the scene came from.
    pub(crate) text: Option<String>,
}

impl Scene {
    /// Reads and validates a scene in RON. `label` names the text in errors, as a file's name would.
    pub fn parse(text: &str, label: &str) -> Result<Self, SceneError> {
        Ok(Draft::parse(text.trim_start_matches('\u{feff}').to_owned(), label)?.finish()?.scene)
    }

    /// Opens and validates a RON scene, a field file, a ROS map, or the built-in scene of that name.
    pub fn load(path: &Path) -> Result<Loaded, SceneError> {
        Draft::open(path, &Options::default())?.finish()
    }

    /// The scene as the text of a RON file.
    pub fn to_ron(&self) -> String {
        text::to_page("Scene", self)
    }

    /// The same, with the comments of the text that it replaces.
    pub(crate) fn to_ron_over(&self, old: &str) -> String {
        match text::read_scene(old) {
            Ok(scene) if scene == *self => old.to_owned(),
            _ => comments::carried_over(old, &self.to_ron()),
        }
    }
}

/// A scene that has been read but not yet validated, so that an override can still mend it.
#[derive(Clone, Debug)]
pub struct Draft {
    pub scene: Scene,
    warnings: Vec<String>,
    label: String,
    /// The RON text, if that is what the scene came from.
    pub text: Option<String>,
    overridden: Vec<String>,
    /// Whether an import chose where the fleet stands.
    is_placed: bool,
}

impl Draft {
    fn parse(text: String, label: &str) -> Result<Self, SceneError> {
        if text.len() > MOST_SCENE_BYTES {
            let message = format!("the scene is larger than the limit of {} MB", MOST_SCENE_BYTES >> 20);
            return Err(SceneError::new(message).in_file(label));
        }
        if text.matches('(').count() > MOST_SCENE_ITEMS {
            let message = format!("the scene has more than the limit of {MOST_SCENE_ITEMS} points and records");
            return Err(SceneError::new(message).in_file(label));
        }
        let scene = text::read_scene(&text).map_err(|error| error.in_file(label))?;
        Ok(Self { text: Some(text), ..Self::new(scene, label) })
    }

    pub fn open(path: &Path, options: &Options) -> Result<Self, SceneError> {
        let label = path.display().to_string();
        let mut warnings = Vec::new();
        let mut draft = || match content(path, options, &mut warnings)? {
            Content::Scene(text) => {
                let mut draft = Self::parse(text, &label)?;
                options.warn_if_unused(&draft.scene, &mut warnings);
                if options.robots.is_some() || options.chargers.is_some() || options.carts.is_some() {
                    draft.clone().finish()?;
                    options.resize(&mut draft.scene)?;
                }
                Ok(draft)
            }
            Content::Map(scene) => {
                options.warn_if_unused(&scene, &mut warnings);
                // A mower's map says where its dock is.
                Ok(Self { is_placed: scene.fields.is_empty(), ..Self::new(*scene, &label) })
            }
            Content::Fields(fields) => {
                Ok(Self { is_placed: true, ..Self::new(fields.scene(options, &mut warnings)?, &label) })
            }
        };
        let draft = draft().map_err(|error: SceneError| error.in_file(&label))?;
        Ok(Self { warnings, ..draft })
    }

    fn new(scene: Scene, label: &str) -> Self {
        Self {
            scene,
            warnings: Vec::new(),
            label: label.to_owned(),
            text: None,
            overridden: Vec::new(),
            is_placed: false,
        }
    }

    pub fn set(&mut self, path: &str, value: &str) -> Result<(), SceneError> {
        self.overridden.extend(self.scene.set_all(path, value)?);
        Ok(())
    }

    /// The paths that were set since an import chose where the fleet stands. None if none did.
    pub fn changes_since_placing(&self) -> Option<Vec<String>> {
        self.is_placed.then(|| self.overridden.clone())
    }

    /// A draft that was stored, and goes on as it would have.
    pub fn resumed(scene: Scene, label: &str, changes_since_placing: Option<Vec<String>>) -> Self {
        let is_placed = changes_since_placing.is_some();
        Self { is_placed, overridden: changes_since_placing.unwrap_or_default(), ..Self::new(scene, label) }
    }

    /// Whether the places that an import chose were for other robots or other land than the overrides have left.
    fn has_stale_places(&self) -> bool {
        let changes = |patterns: &[&str]| {
            self.overridden.iter().any(|path| patterns.iter().any(|pattern| is_within(path, pattern)))
        };
        let is_by_hand = changes(&["*.*.at", "*.*.heading_deg"])
            || self.overridden.iter().any(|path| {
                path.split('.').count() <= 2 && ["robots", "chargers"].iter().any(|list| is_within(path, list))
            });
        self.is_placed
            && !is_by_hand
            && (changes(&["robots.*.body", "robots.*.cutter", "robots.*.drive"])
                || changes(&["field", "ground", "obstacles"]) && self.scene.validate().is_err())
    }

    pub fn finish(mut self) -> Result<Loaded, SceneError> {
        if self.has_stale_places() {
            self.scene.place_again();
        }
        let Err(error) = self.scene.validate() else {
            return Ok(Loaded { scene: self.scene, warnings: self.warnings, text: self.text });
        };
        let source = self.text.as_deref().map(|text| (Outline::of(text), text::Lines::of(text)));
        let line_of = |path: &str| {
            let is_from_file = !path.is_empty() && !self.overridden.iter().any(|changed| is_within(path, changed));
            source.as_ref().filter(|_| is_from_file).map(|(outline, lines)| lines.at(outline.offset_of(path)))
        };
        Err(error.with_lines(line_of).in_file(&self.label))
    }
}

/// A file of that name comes before a built-in scene, but a folder does not: results are often kept in one.
fn content(path: &Path, options: &Options, warnings: &mut Vec<String>) -> Result<Content, SceneError> {
    let name = path.to_string_lossy();
    if let Some(text) = builtin::text(&name).filter(|_| !path.is_file()) {
        return Ok(Content::Scene(text.to_owned()));
    }
    if !path.exists() && path.extension().is_none() && path.components().count() == 1 {
        let names: Vec<&str> = builtin::SCENES.iter().map(|scene| scene.0).collect();
        return Err(SceneError::new(format!("there is no such file or built-in scene; {}", suggestion(&name, &names))));
    }
    import::read(path, options, warnings)
}
