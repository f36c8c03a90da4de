//! Lays a survey out for a machine: `rows` sows the fields, `ground` adds a yard and tracks, and `fleet` stands in it.

mod fleet;
mod ground;
mod maps;
mod rows;
mod tracks;
mod yard;

use serde::{Deserialize, Serialize};

use super::machine::{Machine, MachineFile};
use super::{Options, Result, Survey};
use crate::scene::{Robot, Scene, SceneError, validate};
use fleet::Fleet;

/// All that an imported scene is made from. It is kept, so that the scene can be made anew for a machine that changes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recipe {
    survey: Survey,
    /// None for a map that is only planned in.
    machine: Option<MachineFile>,
    robots: Option<usize>,
    chargers: Option<usize>,
    carts: Option<usize>,
}

/// What a layout depends on, where the user has made it other than the machine's file says.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Changes {
    /// The robots as they are to be, if any has another size or drive.
    robots: Vec<Robot>,
    row_width_m: Option<f64>,
}

impl Changes {
    /// These, and what one more override has made of a scene. A value that is out of range changes nothing: the scene is
    /// refused for it later.
    pub fn after(&self, before: &Scene, changed: &Scene) -> Self {
        let build = |robot: &Robot| Robot {
            drive: robot.drive,
            body: robot.body,
            cutter: robot.cutter,
            task: robot.task.clone(),
            ..Robot::new(Default::default(), 0.0)
        };
        let builds = |scene: &Scene| {
            let mut builds: Vec<Robot> = scene.robots.iter().map(build).collect();
            builds.dedup();
            builds
        };
        let (earlier, robots) = (builds(before), builds(changed));
        let has_new_build =
            robots.iter().any(|robot| !earlier.contains(robot) && (!robot.is_cart() || before.carts().count() > 0));
        let is_sound = || validate::values(&Scene { robots: robots.clone(), ..Scene::empty("") }).is_empty();
        let row_width_m = |scene: &Scene| scene.fields().iter().map(|field| field.row_width_m).reduce(f64::min);
        let is_new = |width_m: &f64| Some(*width_m) != row_width_m(before) && (0.01..=100.0).contains(width_m);
        Self {
            robots: if has_new_build && is_sound() { robots.clone() } else { self.robots.clone() },
            row_width_m: row_width_m(changed).filter(is_new).or(self.row_width_m),
        }
    }
}

impl Recipe {
    pub(super) fn new(survey: Survey, machine: Option<MachineFile>, options: &Options) -> Result<Self> {
        let Options { robots, chargers, carts, .. } = *options;
        if carts.is_some()
            && machine.as_ref().is_none_or(|machine| machine.is_mower() && machine.robot.hopper.is_none())
        {
            return Err(SceneError::new("a mower leaves its clippings lying; leave --carts out"));
        }
        Ok(Self { survey, machine, robots, chargers, carts })
    }

    /// The scene with the machine as its file has it, but with the rows, the room and the places that `changes` need.
    pub fn scene(&self, changes: &Changes, warnings: &mut Vec<String>) -> Result<Scene> {
        let Some(machine) = &self.machine else { return maps::with_small_robot(self, changes) };
        let (fleet, mut land) = (Fleet::new(self, machine, changes), self.survey.land.clone());
        let lawn;
        let parcels = if self.survey.fields.is_empty() {
            lawn = [maps::lawn(&land, &fleet.largest, warnings)?];
            &lawn[..]
        } else {
            &self.survey.fields
        };
        land.fields = parcels.iter().map(|parcel| rows::field(parcel, machine, &fleet, changes)).collect();
        (land.prices, land.spread) = (machine.prices.clone(), machine.spread);
        match land.ground {
            Some(_) => maps::with_mowers(land, &self.survey, &fleet, warnings),
            None => ground::with_yard(land, &self.survey, &fleet, warnings),
        }
    }

    /// What a cart is like, where the scene has none to copy.
    pub fn cart(&self) -> Option<&Robot> {
        self.machine.as_ref()?.cart.as_ref()
    }
}

impl Machine {
    /// The scene's fields and obstacles, cropped to the edge, with a new yard and a fleet of this machine.
    pub fn whole_field(&self, scene: &Scene) -> Result<Scene> {
        let recipe = Recipe::new(Survey::of_scene(scene), Some(self.load()?), &Options::default())?;
        if recipe.survey.fields.is_empty() {
            return Err(SceneError::new("this needs a scene with a field"));
        }
        recipe.scene(&Changes::default(), &mut Vec::new())
    }
}
