//! The CSV files of PVGIS: a typical year, or an hourly series. Their times are in UTC.

use std::collections::BTreeMap;

use super::{Date, MOST_HEADER_LINES, Result, Weather, share_of_peak};
use crate::geometry::Point;
use crate::scene::numbers::number;
use crate::scene::table::{Row, Table, column};
use crate::scene::{SceneError, printable};

const TIME: [&str; 2] = ["timeutc", "time"];

/// None if the text is no such file.
pub fn read(text: &str) -> Option<Result<Weather>> {
    // A line above the table, split at its blanks, can have the word `time` too.
    let has_sunshine = |header: &[String]| column(header, &["gh", "gi", "gbi", "p"]).is_some();
    let table =
        Table::with_header(text, |header| column(header, &TIME).is_some_and(|time| time == 0 || has_sunshine(header)))?;
    Some(weather(text, &table, column(&table.header, &TIME)?))
}

/// How long after its time a row's irradiance was taken, which PVGIS states in its EPW files too.
pub fn time_offset_h(text: &str) -> Option<f64> {
    stated(text, "irradiance time offset")
}

fn weather(text: &str, table: &Table, time: usize) -> Result<Weather> {
    let place = stated(text, "longitude").zip(stated(text, "latitude"));
    let (lon_deg, lat_deg) = place.ok_or_else(|| {
        SceneError::new("the lines with its latitude and longitude are missing; give the file as PVGIS wrote it")
    })?;
    let named = |name: &str| column(&table.header, &[name]);
    let is_typical = named("timeutc").is_some();
    // The power that PVGIS has worked out allows for the panels' slope and warmth.
    let power = named("p").zip(stated(text, "nominal power").filter(|peak_kw| *peak_kw > 0.0));
    let whole = named("gh").or(named("gi")).map(|column| vec![column]);
    let irradiance = whole.or_else(|| ["gbi", "gdi", "gri"].into_iter().map(named).collect());
    let (columns, share_a_unit) = match (power, irradiance) {
        (Some((column, peak_kw)), _) => (vec![column], 0.001 / peak_kw),
        (None, Some(columns)) => (columns, share_of_peak(1.0)),
        (None, None) => return Err(SceneError::new("it has no column of sunshine: `G(h)`, `G(i)` or `P`")),
    };
    let (mut shares, mut past_the_hour_h) = (BTreeMap::new(), 0.0);
    for row in table.rows(&columns) {
        let row = row?;
        // The legend follows the rows.
        if !row.text(time).starts_with(|c: char| c.is_ascii_digit()) {
            continue;
        }
        let (date, hour, minute) = stamp(&row, time)?;
        let sum = columns.iter().map(|&column| row.number(column, "sunshine")).sum::<Result<f64>>()?;
        if !(is_typical && date.is_leap_day()) {
            let day = date.day().filter(|_| !is_typical).unwrap_or(date.typical_day());
            shares.insert(24 * day + i64::from(hour), share_a_unit * sum);
            past_the_hour_h = f64::from(minute) / 60.0;
        }
    }
    Ok(Weather {
        lon_lat: Point::new(lon_deg, lat_deg),
        utc_offset_h: zone_h(lon_deg),
        is_typical,
        shares,
        to_middle_h: past_the_hour_h + time_offset_h(text).unwrap_or(0.0),
    })
}

/// PVGIS knows no time zones, so this is the one that the longitude suggests.
pub fn zone_h(lon_deg: f64) -> f64 {
    (lon_deg / 15.0).round() + 0.0
}

/// Such as `20110715:1310`.
fn stamp(row: &Row, time: usize) -> Result<(Date, u32, u32)> {
    let text = row.text(time);
    let part = |from: usize, to: usize| text.get(from..to)?.parse::<u32>().ok();
    let parts = || Some((Date::new(Some(part(0, 4)?), part(4, 6)?, part(6, 8)?)?, part(9, 11)?, part(11, 13)?));
    let parts = parts().filter(|&(_, hour, minute)| hour < 24 && minute < 60);
    parts.ok_or_else(|| row.fault("time", format!("`{}` is not a time such as 20200715:1310", printable(text))))
}

/// The number after the colon, in the line above the table that has `name`.
fn stated(text: &str, name: &str) -> Option<f64> {
    let line = text.lines().take(MOST_HEADER_LINES).find(|line| line.to_lowercase().contains(name))?;
    number(line.rsplit_once(':')?.1.trim_matches([' ', '\t', ',', ';', '|', '"']))
}
