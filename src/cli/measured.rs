//! The flags with which `import` gives a scene real hills and real sunshine.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::{Failure, note};
use crate::geometry::Terrain;
use crate::scene::Scene;
use crate::scene::measured::heights::{self, Unit};
use crate::scene::measured::sunshine::{self, Date, Panels, Sunshine};

#[derive(clap::Args)]
#[command(next_help_heading = "Hills and sun")]
pub struct Measured {
    /// The ground's heights: a GeoTIFF, or an Esri ASCII grid with its .prj
    #[arg(long, value_name = "FILE")]
    terrain: Option<PathBuf>,
    /// The raster's coordinate system [default: as it says]
    #[arg(long, value_name = "EPSG:N", requires = "terrain")]
    terrain_crs: Option<String>,
    /// The unit of the raster's heights [default: as it says, or else metres]
    #[arg(long, value_name = "UNIT", requires = "terrain", ignore_case = true)]
    terrain_unit: Option<Unit>,
    /// The most that all chargers together draw from the grid
    #[arg(long, value_name = "W", value_parser = power_w)]
    grid_w: Option<f64>,
    /// The sunshine: a CSV file of PVGIS, or an EPW file
    #[arg(long, value_name = "FILE", requires_all = ["date", "panels_w", "grid_w"])]
    sun: Option<PathBuf>,
    /// The run's first day
    #[arg(long, value_name = "[YYYY-]MM-DD", requires = "sun")]
    date: Option<Date>,
    /// The solar panels' peak power
    #[arg(long, value_name = "W", requires = "sun", value_parser = power_w)]
    panels_w: Option<f64>,
    /// How far the farm's clocks are ahead of UTC [default: the weather file's standard time]
    #[arg(long, value_name = "H", requires = "sun", value_parser = offset_h, allow_hyphen_values = true)]
    utc_offset_h: Option<f64>,
}

impl Measured {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.terrain.iter().chain(&self.sun)
    }

    /// Gives a sentence about each thing that it added.
    pub fn add_to(&self, scene: &mut Scene) -> Result<Vec<String>, Failure> {
        let (mut added, mut warnings) = (Vec::new(), Vec::new());
        if let Some(path) = &self.terrain {
            let options = heights::Options { crs: self.terrain_crs.clone(), unit: self.terrain_unit };
            let terrain = heights::terrain(scene, path, &options, &mut warnings)?;
            added.push(relief(scene.terrain.insert(terrain)));
        }
        if let Some(grid_w) = self.grid_w {
            let (origin, start_h) = (scene.origin, scene.day.start_h);
            let supply = scene.connect(grid_w);
            if let (Some(path), Some(date), Some(peak_w)) = (&self.sun, self.date, self.panels_w) {
                let panels = Panels { date, peak_w, utc_offset_h: self.utc_offset_h };
                let sunshine = sunshine::sunshine(path, &panels, origin, &mut warnings)?;
                added.push(first_day(&sunshine, start_h));
                supply.solar_w = sunshine.solar_w;
            }
        }
        warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
        scene.validate()?;
        Ok(added)
    }
}

fn relief(terrain: &Terrain) -> String {
    let (low_m, high_m) = terrain.span_m();
    format!("The heights are {} m apart, and run from {low_m:.1} to {high_m:.1} m.", terrain.cell_m)
}

fn first_day(sunshine: &Sunshine, start_h: f64) -> String {
    format!(
        "The panels give {:.1} kWh on the first of {} days. Clocks are at UTC{:+}, and the run begins at {} (`day.start_h`).",
        sunshine.solar_w.iter().take(24).sum::<f64>() / 1000.0,
        sunshine.solar_w.len() / 24,
        sunshine.utc_offset_h,
        crate::fleet::clock_time(start_h)
    )
}

fn within(text: &str, range: RangeInclusive<f64>) -> Option<f64> {
    text.trim().parse().ok().filter(|value| range.contains(value))
}

fn power_w(text: &str) -> Result<f64, &'static str> {
    within(text, 0.0..=5e8).ok_or("write watts from 0 to 500000000, such as 11000")
}

fn offset_h(text: &str) -> Result<f64, &'static str> {
    within(text, -12.0..=14.0).ok_or("write hours from -12 to 14, such as 2 for Central European Summer Time")
}
