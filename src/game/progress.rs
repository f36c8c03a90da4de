//! Stars, bests, plans and settings, kept in the user's data folder.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::format::{self, GameVersion};
use super::plan::Plan;
use super::score::Score;
use crate::files::{FileError, write_atomically};
use crate::scene::to_page;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Progress {
    pub version: GameVersion,
    /// By the level's key: its file's name in the campaign, or `endless-` and the seed.
    #[serde(default)]
    pub levels: BTreeMap<String, Record>,
    /// The endless farm that was opened last.
    #[serde(default)]
    pub endless_seed: Option<u64>,
    #[serde(default)]
    pub settings: Settings,
}

/// Each best stands alone, and counts only runs that saved the crop.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Record {
    pub stars: u8,
    pub best_time_s: Option<f64>,
    pub best_cost: Option<u32>,
    /// The plan as the player left it, without its commands.
    pub plan: Option<Plan>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// Whether clouds and rain move over the farm.
    pub weather: bool,
    /// Whether the keys to press are shown while driving.
    pub prompts: bool,
    pub pause_on_trouble: bool,
    /// Whether driving by hand runs at half speed.
    pub gentle_driving: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { weather: true, prompts: true, pause_on_trouble: true, gentle_driving: false }
    }
}

impl Progress {
    pub fn stars(&self, key: &str) -> u8 {
        self.levels.get(key).map_or(0, |record| record.stars.min(3))
    }

    pub fn keep_plan(&mut self, key: &str, plan: &Plan) {
        let plan = Plan { commands: Vec::new(), ..plan.clone() };
        self.levels.entry(key.to_owned()).or_default().plan = Some(plan);
    }

    pub fn keep_score(&mut self, key: &str, score: &Score) {
        let record = self.levels.entry(key.to_owned()).or_default();
        if score.stars > 0 {
            record.stars = record.stars.max(score.stars);
            record.best_time_s = Some(record.best_time_s.map_or(score.time_s, |best_s| best_s.min(score.time_s)));
            record.best_cost = Some(record.best_cost.map_or(score.cost, |best| best.min(score.cost)));
        }
    }
}

/// The progress and its file. Trouble with the file never stops play, and never costs what the file holds.
#[derive(Default)]
pub struct SavedGame {
    /// None if nothing may be written.
    path: Option<PathBuf>,
    progress: Progress,
    /// Whether the file lacks something that `progress` has.
    is_ahead: bool,
    messages: Vec<String>,
}

impl SavedGame {
    #[cfg(target_family = "wasm")]
    pub fn of_this_user() -> Self {
        Self::open(&Path::new(crate::browser::KEPT).join("progress.ron"))
    }

    #[cfg(not(target_family = "wasm"))]
    pub fn of_this_user() -> Self {
        match directories::ProjectDirs::from("", "", "windrow") {
            Some(folders) => Self::open(&folders.data_dir().join("progress.ron")),
            None => {
                Self { messages: vec!["There is no home folder, so progress is not saved.".into()], ..Self::default() }
            }
        }
    }

    pub fn open(path: &Path) -> Self {
        let mut saved = Self { path: Some(path.to_owned()), ..Self::default() };
        saved.read();
        saved
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    /// What the player has yet to be told about the file.
    pub fn take_messages(&mut self) -> Vec<String> {
        std::mem::take(&mut self.messages)
    }

    /// Makes a change and saves it. The file is read again first, as another window may have added to it.
    pub fn change(&mut self, change: impl FnOnce(&mut Progress)) {
        self.read();
        change(&mut self.progress);
        let Some(path) = &self.path else { return };
        let folder = path.parent().filter(|_| !cfg!(target_family = "wasm"));
        let made = folder.map_or(Ok(()), std::fs::create_dir_all).map_err(|cause| FileError::writing(path, cause));
        let failure = made.and_then(|()| write_atomically(path, to_page("Progress", &self.progress))).err();
        self.is_ahead = failure.is_some();
        self.messages.extend(failure.map(|error| format!("Your progress was not saved: {error}")));
    }

    fn read(&mut self) {
        let Some(path) = self.path.clone() else { return };
        let trouble = match format::read_text(&path) {
            Err(error) if error.cause.kind() == ErrorKind::NotFound => return,
            Err(error) => error.to_string(),
            Ok(text) if format::is_newer(&text) => format!("{} is from a newer Windrow", path.display()),
            Ok(text) => match format::parse(&text) {
                Ok(_) if self.is_ahead => return,
                Ok(progress) => return self.progress = progress,
                Err(damage) => match set_aside(&path) {
                    Ok(kept) => {
                        let message =
                            format!("Your saved game is damaged ({damage}). It is kept as {}.", kept.display());
                        return self.messages.push(message);
                    }
                    Err(cause) => format!("{} is damaged and cannot be set aside: {cause}", path.display()),
                },
            },
        };
        self.path = None;
        self.messages.push(format!("Progress is not being saved, and the old file is left as it is: {trouble}."));
    }
}

/// Renames the file to a name that no other has.
fn set_aside(path: &Path) -> std::io::Result<PathBuf> {
    let mut names = (1..u32::MAX).map(|number| path.with_extension(format!("damaged-{number}.ron")));
    #[cfg(target_family = "wasm")]
    use crate::browser::{read_file as look_up, rename};
    #[cfg(not(target_family = "wasm"))]
    use std::fs::{rename, symlink_metadata as look_up};
    let free = names.find(|name| look_up(name).is_err()).ok_or(ErrorKind::AlreadyExists)?;
    rename(path, &free).map(|()| free)
}
