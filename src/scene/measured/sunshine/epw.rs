//! EnergyPlus's weather files. A row holds the hour that ends at its time, in the place's standard time.

use std::collections::BTreeMap;

use super::{Date, MOST_HEADER_LINES, Result, Weather, pvgis, share_of_peak};
use crate::geometry::Point;
use crate::scene::numbers::{grouped_number, number};
use crate::scene::{Problem, SceneError};

const MONTH: usize = 1;
const DAY: usize = 2;
const HOUR: usize = 3;
const GLOBAL_HORIZONTAL: usize = 13;
/// What PVGIS names as its source. Its rows are in UTC, whatever zone the file states.
const PVGIS_SOURCE: &str = "ECMWF/ERA";

/// None if the text is no such file.
pub fn read(text: &str) -> Option<Result<Weather>> {
    let separator_in = |line: &str| {
        let line = line.to_uppercase();
        let after = line.trim_start_matches(['"', ' ', '\t']).strip_prefix("LOCATION")?.trim_start_matches(['"', ' ']);
        after.bytes().next().filter(|byte| b",;\t|".contains(byte))
    };
    let mut lines = text.lines().take(MOST_HEADER_LINES).enumerate();
    let (lines_above, separator) = lines.find_map(|(above, line)| Some((above, separator_in(line)?)))?;
    Some(weather(text.splitn(lines_above + 1, '\n').last()?, separator, lines_above))
}

fn weather(text: &str, separator: u8, lines_above: usize) -> Result<Weather> {
    let reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let mut records = reader.into_records().map_while(std::result::Result::ok);
    let location = records.next().unwrap_or_default();
    // From the end, since a place's name may hold a comma.
    let last = location.iter().rev().skip_while(|cell| cell.trim().is_empty()).map(number).take(4).collect();
    let Some(&[_elevation, zone_h, lon_deg, lat_deg]) = Option::<Vec<f64>>::as_deref(&last) else {
        return Err(SceneError::new(
            "its LOCATION line must end with the latitude, longitude, time zone and elevation",
        ));
    };
    let cell_number = |cell: &str| number(cell).or_else(|| grouped_number(cell));
    // Some files have several rows an hour.
    let mut sums: BTreeMap<i64, (f64, f64)> = BTreeMap::new();
    for record in records.filter(|record| record.get(0).and_then(cell_number).is_some()) {
        let value = |column: usize| record.get(column).and_then(cell_number);
        let read = || {
            let date = Date::new(None, value(MONTH)? as u32, value(DAY)? as u32)?;
            Some((date, value(HOUR).filter(|hour| (1.0..=24.0).contains(hour))? as i64, value(GLOBAL_HORIZONTAL)?))
        };
        let (date, hour, irradiance) = read().ok_or_else(|| {
            let message = "this row lacks a month, a day, an hour from 1 to 24, or the global radiation in column 14";
            Problem::new("", message)
                .on_line(lines_above + record.position().map_or(0, |position| position.line() as usize))
        })?;
        if !date.is_leap_day() {
            let (sum, count) = sums.entry(24 * date.typical_day() + hour - 1).or_default();
            (*sum, *count) = (*sum + share_of_peak(irradiance), *count + 1.0);
        }
    }
    let offset_h = pvgis::time_offset_h(text);
    let is_from_pvgis =
        offset_h.is_some() || location.iter().any(|cell| cell.trim().eq_ignore_ascii_case(PVGIS_SOURCE));
    Ok(Weather {
        lon_lat: Point::new(lon_deg, lat_deg),
        utc_offset_h: if is_from_pvgis { pvgis::zone_h(lon_deg) } else { zone_h },
        is_typical: true,
        shares: sums.into_iter().map(|(hour, (sum, count))| (hour, sum / count)).collect(),
        to_middle_h: if is_from_pvgis { offset_h.map_or(0.0, |offset_h| 1.0 + offset_h) } else { 0.5 - zone_h },
    })
}
