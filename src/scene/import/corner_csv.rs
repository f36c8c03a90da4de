//! A CSV file with a row for each corner.

use super::feature::{Declared, Feature, Ring, name_rank, too_many};
use super::{Reading, Result, degrees};
use crate::geometry::Point;
use crate::scene::limits::MOST_POINTS;
use crate::scene::table::{Table, column};
use crate::scene::{Problem, SceneError};

const LONGITUDES: &str = "lon long lng longitude länge laenge längengrad longitud longitudine lengtegraad lengdegrad \
    długość долгота довгота 经度 経度 경도 boylam";
const LATITUDES: &str = "lat latitude breite breitengrad latitud latitudine breedtegraad breddegrad szerokość широта \
    纬度 緯度 위도 enlem";
const EASTINGS: &str = "x easting eastingm east e pointx xcoord utmx utme rechtswert ostwert este";
const NORTHINGS: &str = "y northing northingm north n pointy ycoord utmy utmn hochwert nordwert norte";
/// What may stand around the name of an axis, as in `GPS latitude (decimal degrees)`.
const QUALIFIERS: [&str; 8] = ["gps", "wgs84", "decimal", "degrees", "deg", "dms", "dd", "geograficzna"];
/// Columns whose value changes where a new ring begins.
const RING_NUMBERS: [&str; 5] = ["ring", "hole", "vertexpartring", "part", "vertexpart"];

struct Corner {
    at: Point,
    field: String,
    ring: String,
}

pub fn recognises(text: &str) -> bool {
    table(text).is_some()
}

fn table(text: &str) -> Option<Table<'_>> {
    Table::with_header(text, |header| axes(header).is_some()).or_else(|| Table::without_header(text, 2..=3))
}

/// The columns of x and y, and what their names say of them.
fn axes(header: &[String]) -> Option<(usize, usize, Declared)> {
    let bare = |name: &str| QUALIFIERS.iter().fold(name.to_owned(), |name, word| name.replace(word, ""));
    let header: Vec<String> = header.iter().map(|name| bare(name)).collect();
    let find = |names: &str| column(&header, &names.split(' ').map(bare).collect::<Vec<_>>());
    let pair = |xs, ys, crs| Some((find(xs)?, find(ys)?, crs));
    pair(LONGITUDES, LATITUDES, Declared::Nothing)
        .or_else(|| pair("xm", "ym", Declared::Metres(None)))
        .or_else(|| pair(EASTINGS, NORTHINGS, Declared::Nothing))
}

pub fn read(text: &str, reading: &mut Reading) -> Result<()> {
    let Some(table) = table(text) else { return Ok(()) };
    let header = &table.header;
    if header.is_empty() && reading.options.crs.is_none() {
        return Err(SceneError::new(
            "with no header, there is no telling which column is which; add `lon,lat`, `lat,lon` or `x_m,y_m` as the \
             first line, or give --crs (and --swap-axes if the latitude or northing comes first)",
        ));
    }
    let (x, y, crs) = axes(header).unwrap_or((0, 1, Declared::Nothing));
    let name_column = (0..header.len()).filter_map(|index| Some((name_rank(&header[index])?, index))).min();
    let ring_column = column(header, &RING_NUMBERS);
    let mut corners = Vec::new();
    for row in table.rows().take(2 * MOST_POINTS + 1) {
        let row = row?;
        if header.is_empty() && !row.text(3).is_empty() {
            return Err(Problem::new("", "this row has more than three values").on_line(row.line).into());
        }
        let number = |index: usize, letters| {
            let plain = row.number(index, &format!("column {}", index + 1));
            plain.or_else(|error| degrees::read(row.text(index), letters).ok_or(error))
        };
        let text = |index: Option<usize>| index.map_or("", |index| row.text(index)).to_owned();
        corners.push(Corner {
            at: Point::new(number(x, ['E', 'W'])?, number(y, ['N', 'S'])?),
            field: text(name_column.map(|best| best.1)),
            ring: text(ring_column),
        });
    }
    if corners.len() > 2 * MOST_POINTS {
        return Err(too_many(2 * MOST_POINTS, "rows"));
    }
    // A name that changes from row to row is the corner's own, and not a field's.
    if corners.chunk_by(|a, b| a.field == b.field).any(|run| run.len() < 3) {
        corners.iter_mut().for_each(|corner| corner.field.clear());
    }
    corners.chunk_by(|a, b| a.field == b.field).try_for_each(|field| {
        let polygons = vec![field.chunk_by(|a, b| a.ring == b.ring).flat_map(closed_rings).collect()];
        reading.add(Feature { name: field[0].field.clone(), polygons, crs: crs.clone(), ..Feature::default() })
    })
}

/// A ring ends where it comes back to its first corner, and the next one begins.
fn closed_rings(corners: &[Corner]) -> Vec<Ring> {
    let mut points: Vec<Point> = corners.iter().map(|corner| corner.at).collect();
    points.dedup();
    let mut rings = vec![Ring::new()];
    for point in points {
        match rings.last_mut() {
            Some(ring) if ring.len() < 3 || ring[0] != point => ring.push(point),
            _ => rings.push(Ring::new()),
        }
    }
    rings
}
