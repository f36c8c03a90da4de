//! From a field file or a map to a scene, in three steps:
//!
//! 1. `formats` has a reader for each format, which gives what the file holds in its own coordinates.
//! 2. `survey` makes of that the land that the user chose, in metres: a [`Survey`], which knows of no machine.
//! 3. `equip` lays out rows, headlands, a yard, tracks and a fleet on it for a `machine`.

mod equip;
mod formats;
mod machine;
mod repair;
mod shapes;
mod survey;
#[cfg(test)]
mod tests;

use std::path::Path;

use super::{Scene, SceneError};
use crate::geometry::Point;
pub(super) use equip::{Changes, Recipe};
use formats::Content;
pub(super) use formats::{crs::Crs, feature::Declared};
pub use machine::Machine;
use survey::Survey;
pub use survey::{Bay, Premises};

type Result<T> = std::result::Result<T, SceneError>;

/// What a file may leave open.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Names or numbers counted from 0, with commas between them, or `all`.
    pub field: Option<String>,
    /// Takes the place of what the file declares.
    pub crs: Option<String>,
    pub swap_axes: bool,
    /// Without one, a field gets harvesters and a mower's map a mower.
    pub machine: Option<Machine>,
    /// Where the yard is to be, in the file's own coordinates.
    pub gate: Option<Point>,
    pub robots: Option<usize>,
    pub chargers: Option<usize>,
    /// With any number, zero included, harvesters get tanks and a depot, as combines always do.
    pub carts: Option<usize>,
}

pub(super) enum Opened {
    /// RON text.
    Scene(String),
    Land(Box<Recipe>),
}

/// Reads a file, an archive or a folder, whose format is told by what it holds.
pub(super) fn open(path: &Path, options: &Options, premises: &Premises, warnings: &mut Vec<String>) -> Result<Opened> {
    let mut machine = options.machine.as_ref().map(Machine::load).transpose()?;
    let survey = match formats::read(path, options, warnings)? {
        Content::Scene(text) => return Ok(Opened::Scene(text)),
        Content::Features(features) => {
            let mut survey = Survey::of_features(features, options, premises, warnings)?;
            if !machine.get_or_insert_with(|| Machine::Harvester.preset()).is_mower() {
                for place in survey.remove_chargers_in_crop() {
                    let fault = format!("the charger at {place} is in the crop");
                    if !premises.chargers.is_empty() {
                        return Err(SceneError::new(format!("{fault}; move it, or give the --yard round it")));
                    }
                    warnings.push(format!("{fault}, and was left out"));
                }
            }
            survey
        }
        Content::Garden(garden) => {
            if !machine.get_or_insert_with(|| Machine::Mower.preset()).is_mower() {
                return Err(SceneError::new("this map is for a mower; leave --machine out, or give a mower's file"));
            }
            options.warn_if_unused(premises, false, warnings);
            Survey::of_garden(&garden, warnings)?
        }
        Content::Map(land) => {
            options.warn_if_unused(premises, machine.take_if(|machine| !machine.is_mower()).is_some(), warnings);
            Survey::of_map(*land)
        }
    };
    Ok(Opened::Land(Box::new(Recipe::new(survey, machine, options)?)))
}

impl Options {
    /// For a scene or a map, which says where everything is.
    pub(super) fn warn_if_unused(&self, premises: &Premises, is_machine_unused: bool, warnings: &mut Vec<String>) {
        if self.gate.is_some() || is_machine_unused {
            warnings.push("--machine and --gate are for field files, and change nothing here".to_owned());
        }
        if self.field.is_some() || self.crs.is_some() || self.swap_axes {
            warnings.push("--field, --crs and --swap-axes are for field files, and change nothing here".to_owned());
        }
        if *premises != Premises::default() {
            warnings
                .push("--yard, --gate-width-m and --charger-at are for field files, and change nothing here".into());
        }
    }

    /// Whether they name a machine that the scene's robots are not.
    pub(super) fn names_another_machine(&self, scene: &Scene) -> Result<bool> {
        let Some(machine) = self.machine.as_ref().map(Machine::load).transpose()? else { return Ok(false) };
        Ok(scene.robots.iter().any(|robot| !robot.is_cart() && robot.cutter != machine.robot.cutter))
    }

    pub(super) fn resize(&self, scene: &mut Scene) -> Result<()> {
        scene
            .resize_fleet(self.robots.unwrap_or(scene.robot_count()), self.chargers.unwrap_or(scene.chargers.len()))?;
        self.carts.map_or(Ok(()), |carts| scene.resize_carts(carts))
    }
}
