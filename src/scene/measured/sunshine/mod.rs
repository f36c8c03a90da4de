//! The power of a farm's solar panels, hour by hour in its local time, from a weather file.

mod date;
mod epw;
mod pvgis;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::Path;

use super::Result;
use crate::files;
use crate::geometry::Point;
use crate::scene::earth::chord_m;
use crate::scene::table::with_plain_line_ends;
use crate::scene::{Origin, SceneError};
pub use date::Date;

/// How many days of sunshine a scene gets.
const DAYS: i64 = 14;
const YEAR_H: i64 = 365 * 24;
/// The irradiance at which panels give their peak power.
const PEAK_W_PER_M2: f64 = 1000.0;
/// What is left after PVWatts's default losses: dirt, shade, wiring and the like.
const AFTER_LOSSES: f64 = 0.86;
/// No hour is brighter, so a higher value is a mark for a missing one.
const MOST_OF_PEAK: f64 = 1.6;
const FAR_M: f64 = 200_000.0;
/// How far down a file may state its place.
const MOST_HEADER_LINES: usize = 50;

#[derive(Clone, Copy, Debug)]
pub struct Panels {
    /// The run's first day.
    pub date: Date,
    pub peak_w: f64,
    /// How far the farm's clocks are ahead of UTC. Without it, standard time at the weather file's place.
    pub utc_offset_h: Option<f64>,
}

#[derive(Debug, PartialEq)]
pub struct Sunshine {
    /// From the first day's midnight.
    pub solar_w: Vec<f64>,
    pub utc_offset_h: f64,
}

/// What the reader of each format gives.
struct Weather {
    lon_lat: Point,
    /// Of standard time there.
    utc_offset_h: f64,
    /// Whether it stands for any year.
    is_typical: bool,
    /// The share of their peak power that panels give, by the file's hour since 1970 or in a typical year.
    shares: BTreeMap<i64, f64>,
    /// Each of those stands for the hour about this much later, in UTC.
    to_middle_h: f64,
}

/// From a CSV file of PVGIS, which is a typical year or an hourly series, or from an EPW file.
pub fn sunshine(path: &Path, panels: &Panels, farm: Option<Origin>, warnings: &mut Vec<String>) -> Result<Sunshine> {
    let text = files::decode(&files::read(path, files::MOST_FILE_BYTES)?, None);
    let text = with_plain_line_ends(&text);
    let weather = epw::read(&text).or_else(|| pvgis::read(&text)).unwrap_or_else(|| {
        Err(SceneError::new("this is neither an EPW file nor a CSV file of PVGIS with a row for each hour"))
    });
    let sunshine = weather.and_then(|weather| {
        let apart_m = farm.map_or(0.0, |farm| chord_m(Point::new(farm.lon_deg, farm.lat_deg), weather.lon_lat));
        let Point { x, y } = weather.lon_lat;
        warnings.extend((apart_m > FAR_M).then(|| {
            format!("the weather is that of longitude {x:.2}° and latitude {y:.2}°, which is far from the field")
        }));
        weather.on(panels)
    });
    sunshine.map_err(|error| error.in_file(path.display()))
}

impl Weather {
    fn on(&self, panels: &Panels) -> Result<Sunshine> {
        let (Some((&first_h, _)), Some((&last_h, _))) = (self.shares.first_key_value(), self.shares.last_key_value())
        else {
            return Err(SceneError::new("it has no rows of sunshine"));
        };
        let held = first_h / 24..=last_h / 24;
        let first_day = if self.is_typical { Some(panels.date.typical_day()) } else { panels.date.day_within(&held) };
        let first_day = first_day.filter(|day| held.contains(day)).ok_or_else(|| {
            let (from, to) = (self.date(*held.start()), self.date(*held.end()));
            SceneError::new(format!("it has no sunshine for {}; give a --date from {from} to {to}", panels.date))
        })?;
        let repeats = self.is_typical && held == (0..=364);
        let days = if repeats { DAYS } else { DAYS.min(held.end() + 1 - first_day) };
        let share = |hour: i64| {
            // A local day reaches some hours past the ends of a file in UTC. The nearest day stands in for those.
            let hour = match hour {
                _ if repeats => hour.rem_euclid(YEAR_H),
                _ if hour < first_h => hour + 24,
                _ if hour > last_h => hour - 24,
                _ => hour,
            };
            self.shares.get(&hour).filter(|share| (-0.1..=MOST_OF_PEAK).contains(*share)).ok_or_else(|| {
                let date = self.date(hour.div_euclid(24));
                SceneError::new(format!(
                    "the sunshine of an hour on {date} is missing; mend it, or give another --date"
                ))
            })
        };
        let utc_offset_h = panels.utc_offset_h.unwrap_or(self.utc_offset_h);
        let power_w = |local_h: i64| {
            // A local hour overlaps two of the file's.
            let middle_h = local_h as f64 + 0.5 - utc_offset_h - self.to_middle_h;
            let (earlier, later) = (share(middle_h.floor() as i64)?, share(middle_h.ceil() as i64)?);
            let blend = earlier + (middle_h - middle_h.floor()) * (later - earlier);
            Ok((panels.peak_w * blend).round().max(0.0).abs())
        };
        let solar_w = (24 * first_day..24 * (first_day + days)).map(power_w).collect::<Result<_>>()?;
        Ok(Sunshine { solar_w, utc_offset_h })
    }

    fn date(&self, day: i64) -> Date {
        let date = Date::of_day(day);
        if self.is_typical { date.in_any_year() } else { date }
    }
}

fn share_of_peak(irradiance_w_per_m2: f64) -> f64 {
    AFTER_LOSSES * irradiance_w_per_m2 / PEAK_W_PER_M2
}
