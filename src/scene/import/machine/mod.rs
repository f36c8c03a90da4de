//! The machine that land is laid out for: one of the presets, or a user's file of the same form.

mod datasheet;
mod file;

use std::path::Path;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use super::Result;
use crate::files;
use crate::scene::builtin::ron_files;
use crate::scene::limits::MOST_SCENE_BYTES;
use crate::scene::{printable, suggestion};
pub use file::MachineFile;

const PRESETS: &[(&str, &str)] = ron_files!["scenes/machines": "harvester", "combine", "mower"];

/// What `--machine` names. [`ValueEnum::from_str`] takes a preset's name or a file's path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Machine {
    Harvester,
    Combine,
    Mower,
    /// Its path, as it was typed.
    File(String),
}

impl ValueEnum for Machine {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Harvester, Self::Combine, Self::Mower]
    }

    fn from_str(text: &str, _ignore_case: bool) -> std::result::Result<Self, String> {
        let preset = Self::value_variants().iter().find(|preset| preset.name().eq_ignore_ascii_case(text)).cloned();
        preset.or_else(|| Path::new(text).exists().then(|| Self::File(text.to_owned()))).ok_or_else(|| {
            let names: Vec<&str> = PRESETS.iter().map(|preset| preset.0).collect();
            format!("there is no machine or file `{}`; {}", printable(text), suggestion(text, &names))
        })
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        self.built_in().map(|(name, _)| PossibleValue::new(name))
    }
}

impl Machine {
    /// As it is typed.
    pub fn name(&self) -> &str {
        match self {
            Self::Harvester => "harvester",
            Self::Combine => "combine",
            Self::Mower => "mower",
            Self::File(path) => path,
        }
    }

    /// A preset's name and text.
    fn built_in(&self) -> Option<(&'static str, &'static str)> {
        PRESETS.iter().copied().find(|preset| preset.0 == self.name())
    }

    pub fn text(&self) -> Result<String> {
        match self.built_in() {
            Some(preset) => Ok(preset.1.to_owned()),
            None => Ok(files::decode(&files::read(Path::new(self.name()), MOST_SCENE_BYTES as u64)?, None)),
        }
    }

    pub fn load(&self) -> Result<MachineFile> {
        MachineFile::parse(&self.text()?).map_err(|error| error.in_file(self.name()))
    }

    pub fn preset(&self) -> MachineFile {
        self.load().expect("the presets are valid")
    }
}
