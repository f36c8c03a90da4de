//! AgOpenGPS's `Boundary.txt`: rings in metres east and north of the start fix in the `Field.txt` beside it.

use super::feature::{Declared, Feature, Ring};
use super::{Reading, Result};
use crate::geometry::Point;
use crate::scene::numbers::number;
use crate::scene::{Origin, Problem, SceneError, printable};

pub fn recognises(text: &str) -> bool {
    text.get(..9).is_some_and(|start| start.eq_ignore_ascii_case("$Boundary"))
}

pub fn read(text: &str, reading: &mut Reading) -> Result<()> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty()).skip(1);
    let fault = |line, message: String| SceneError::from(Problem::new("", message).on_line(line));
    let mut rings: Vec<Ring> = Vec::new();
    while let Some((line, words)) = lines.next() {
        if words.eq_ignore_ascii_case("true") && !rings.is_empty() {
            reading.warn("a drive-through area inside the boundary has become an obstacle");
        }
        if words.eq_ignore_ascii_case("true") || words.eq_ignore_ascii_case("false") {
            continue;
        }
        let count: usize =
            words.parse().map_err(|_| fault(line, format!("`{}` is not a count of points", printable(words))))?;
        let point = |(line, words)| match numbers(words, 3).as_deref() {
            Some([east, north] | [east, north, _]) => Ok(Point::new(*east, *north)),
            _ => Err(fault(line, format!("`{}` is not an easting, a northing and a heading", printable(words)))),
        };
        let ring: Ring = lines.by_ref().take(count).map(point).collect::<Result<_>>()?;
        if ring.len() < count {
            return Err(fault(
                line,
                format!("{count} points are announced and {} follow, so the file is cut short", ring.len()),
            ));
        }
        rings.extend((count > 0).then_some(ring));
    }
    let (name, origin) = description(reading)?;
    reading.add(Feature { name, polygons: vec![rings], crs: Declared::Metres(origin), ..Feature::default() })
}

/// The field's name and place, from `Field.txt`.
fn description(reading: &mut Reading) -> Result<(String, Option<Origin>)> {
    let file = reading.folder.beside(&reading.name, "Field.txt");
    let bytes = file.map(|name| reading.folder.read(&name)).transpose()?.unwrap_or_default();
    let text = reading.decode(&bytes)?;
    let after = |heading: &str| {
        let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
        lines.skip_while(|line| !line.trim_start_matches('$').eq_ignore_ascii_case(heading)).nth(1)
    };
    let origin = match after("StartFix").and_then(|fix| numbers(fix, 2)).as_deref() {
        Some(&[lat_deg, lon_deg]) if lat_deg.abs() <= 90.0 && lon_deg.abs() <= 180.0 => {
            Some(Origin { lon_deg, lat_deg })
        }
        _ => None,
    };
    if origin.is_none() {
        reading.warn("there is no Field.txt with a StartFix beside the boundary, so the scene has no place on Earth");
    }
    Ok((after("FieldDir").unwrap_or_default().to_owned(), origin))
}

/// Numbers between commas. Twice the `expected` count means that they have decimal commas too.
fn numbers(line: &str, expected: usize) -> Option<Vec<f64>> {
    let parts: Vec<&str> = line.split(if line.contains(';') { ';' } else { ',' }).take(10).collect();
    if parts.len() == 2 * expected && !line.contains('.') {
        return parts.chunks(2).map(|halves| number(&halves.join("."))).collect();
    }
    parts.into_iter().map(number).collect()
}
