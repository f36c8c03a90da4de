//! Well-known text: one shape or many, bare, with PostGIS's `SRID=`, or in a column of a CSV file.

use wkt::Wkt;
use wkt::types::{LineString, Polygon};

use super::feature::{Declared, Feature, Ring, name_among, too_many};
use super::{Reading, Result};
use crate::geometry::Point;
use crate::scene::limits::MOST_FILE_ITEMS;
use crate::scene::table::{Table, column};
use crate::scene::{Problem, SceneError};

const KINDS: [&str; 4] = ["MULTIPOLYGON", "POLYGON", "MULTILINESTRING", "LINESTRING"];
const COLUMNS: [&str; 7] = ["wkt", "geometry", "geom", "thegeom", "wktgeom", "shape", "boundary"];

pub fn recognises(text: &str) -> bool {
    let start = text[..text.floor_char_boundary(1 << 16)].to_ascii_uppercase();
    next_shape(&start, 0).is_some()
}

pub fn read(text: &str, reading: &mut Reading) -> Result<()> {
    if text.matches(',').count() > MOST_FILE_ITEMS {
        return Err(too_many(MOST_FILE_ITEMS, "points"));
    }
    if text.matches('(').count() > MOST_FILE_ITEMS / 4 {
        return Err(too_many(MOST_FILE_ITEMS / 4, "brackets"));
    }
    let table = Table::with_header(text, |header| header.len() > 1 && column(header, &COLUMNS).is_some());
    // A table whose shapes are not quoted falls apart at their commas, and is searched as plain text.
    let rows = table.as_ref().and_then(|table| table.rows().take(MOST_FILE_ITEMS / 4).collect::<Result<Vec<_>>>().ok());
    let (Some(table), Some(rows)) = (&table, rows) else { return shapes(text, "", 1, reading) };
    let shape_column = column(&table.header, &COLUMNS).unwrap_or_default();
    rows.iter().try_for_each(|row| {
        let others = table.header.iter().enumerate().filter(|&(index, _)| index != shape_column);
        shapes(
            row.text(shape_column),
            &name_among(others.map(|(index, key)| (key, row.text(index)))),
            row.line,
            reading,
        )
    })
}

fn shapes(text: &str, name: &str, first_line: usize, reading: &mut Reading) -> Result<()> {
    let text = text.to_ascii_uppercase();
    let (mut done, mut crs) = (0, Declared::Nothing);
    while let Some((kind, open)) = next_shape(&text, done) {
        let fault = |cause: &str| -> SceneError {
            let line = first_line + text[..open].matches('\n').count();
            Problem::new("", format!("the {kind} cannot be read: {cause}")).on_line(line).into()
        };
        if let Some((_, code)) = text[done..open].rsplit_once("SRID=") {
            crs = Declared::Named(format!("EPSG:{}", code.split(';').next().unwrap_or_default().trim()).into());
        }
        done = open + bracketed_length(&text[open..]).ok_or_else(|| fault("a bracket is never closed"))?;
        let mut feature = Feature { name: name.to_owned(), crs: crs.clone(), ..Feature::default() };
        match parse(kind, &text[open..done]).map_err(|cause| fault(&cause))? {
            Wkt::Polygon(polygon) => feature.polygons = vec![rings(&polygon)],
            Wkt::MultiPolygon(many) => feature.polygons = many.polygons().iter().map(rings).collect(),
            Wkt::LineString(line) => feature.lines = vec![ring(&line)],
            Wkt::MultiLineString(many) => feature.lines = many.line_strings().iter().map(ring).collect(),
            _ => {}
        }
        reading.add(feature)?;
    }
    Ok(())
}

/// The kind of the next shape after `from`, and where its bracket opens.
fn next_shape(text: &str, from: usize) -> Option<(&'static str, usize)> {
    text[from..].match_indices('(').find_map(|(offset, _)| {
        let before = text[from..from + offset].trim_end().trim_end_matches(['Z', 'M']).trim_end();
        let is_word = |rest: &str| !rest.ends_with(char::is_alphabetic);
        let kind = KINDS.into_iter().find(|kind| before.strip_suffix(kind).is_some_and(is_word))?;
        let inside = text[from + offset + 1..].trim_start();
        inside.starts_with(|c: char| c.is_ascii_digit() || "(-+.".contains(c)).then_some((kind, from + offset))
    })
}

fn bracketed_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let closes = |byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    };
    text.bytes().position(closes).map(|last| last + 1)
}

/// Many programs write heights and leave out the `Z`, so the first point tells how many numbers each has.
fn parse(kind: &str, body: &str) -> std::result::Result<Wkt<f64>, String> {
    let first = body.split([',', ')']).next().unwrap_or_default().replace('(', " ");
    let tag = match first.split_whitespace().count() {
        2 => "",
        3 => "Z",
        4 => "ZM",
        _ => return Err("a point is `x y`, with a full stop for decimals and a comma between points".to_owned()),
    };
    format!("{kind} {tag} {body}").replace(char::is_whitespace, " ").parse().map_err(|cause: &str| cause.to_lowercase())
}

fn rings(polygon: &Polygon) -> Vec<Ring> {
    polygon.rings().iter().map(ring).collect()
}

fn ring(line: &LineString) -> Ring {
    line.coords().iter().map(|corner| Point::new(corner.x, corner.y)).collect()
}
