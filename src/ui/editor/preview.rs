//! What a scene would look like at its start, and what is wrong with it.

use crate::field::{Crop, CropArea};
use crate::scene::{Field, Problem, Scene};
use crate::ui::farm::{Edition, Farm, Machine};

pub struct Preview {
    edition: Edition,
    scene: Scene,
    pub area: CropArea,
    pub crop: Crop,
    pub problems: Vec<Problem>,
}

impl Default for Preview {
    fn default() -> Self {
        Self::of(Scene::empty(""))
    }
}

impl Preview {
    pub fn of(scene: Scene) -> Self {
        let problems = scene.validate().err().map(|error| error.problems().to_vec()).unwrap_or_default();
        // Rows can be laid out only on sound land.
        let is_off_the_land =
            |problem: &Problem| ["robots", "chargers", "events"].iter().any(|list| problem.path.starts_with(list));
        let (area, crop) = match scene.field.as_ref().filter(|_| problems.iter().all(is_off_the_land)) {
            Some(field) => sow(field, &scene),
            None => (CropArea::default(), Crop::none()),
        };
        Self { edition: Edition::fresh(), scene, area, crop, problems }
    }

    /// The robots come from `newest`, which may be some edits ahead of the land.
    pub fn farm<'a>(&'a self, newest: &'a Scene) -> Farm<'a> {
        let parked = |pose| Machine { pose, twist: Default::default(), is_cutting: false };
        Farm {
            edition: self.edition,
            land: &self.scene,
            obstacles: &self.scene.obstacles,
            crop_rings: &self.area.rings,
            crop: &self.crop,
            mud: Vec::new(),
            trampled: &[],
            fleet: newest,
            machines: newest.robots.iter().map(|robot| parked(robot.start())).collect(),
        }
    }
}

pub fn sow(field: &Field, scene: &Scene) -> (CropArea, Crop) {
    let area = CropArea::new(&field.boundary, &scene.obstacles, field.headland_m);
    let crop = Crop::new(&area, field.row_width_m, field.headland_m, field.row_angle_deg);
    (area, crop)
}
