//! The CSV file of poses that `windrow plan` plans from.

use std::path::Path;

use super::SceneError;
use super::limits::{MOST_COORDINATE_M, MOST_QUERIES};
use super::table::{Row, Table, column, with_plain_line_ends};
use crate::files;
use crate::geometry::{Point, Pose};

const NAMES: [&str; 3] = ["x_m", "y_m", "heading_deg"];

/// Reads the columns `x_m`, `y_m` and `heading_deg`, in any order and among any others.
pub fn read_queries(path: &Path) -> Result<Vec<Pose>, SceneError> {
    let text = files::decode(&files::read(path, files::MOST_FILE_BYTES / 4)?, None);
    parse(&text).map_err(|error| error.in_file(path.display()))
}

pub(super) fn parse(text: &str) -> Result<Vec<Pose>, SceneError> {
    let text = &with_plain_line_ends(text);
    let table = Table::with_header(text, |header| columns(header).is_some())
        .or_else(|| Table::without_header(text, 3..=3))
        .ok_or_else(|| SceneError::new(format!("no header names the columns {}; add one", NAMES.join(","))))?;
    let columns = columns(&table.header);
    let [x, y, heading] = columns.unwrap_or([0, 1, 2]);
    let pose = |row: Row| {
        if columns.is_none() && !row.text(3).is_empty() {
            return Err(super::Problem::new("", "this row has more than three values").on_line(row.line).into());
        }
        let at = Point::new(row.number(x, NAMES[0])?, row.number(y, NAMES[1])?);
        if at.x.abs().max(at.y.abs()) > MOST_COORDINATE_M {
            let message = format!("the place is out of range; give metres, within ±{MOST_COORDINATE_M}");
            return Err(super::Problem::new("", message).on_line(row.line).into());
        }
        Ok(Pose::new(at, row.angle(heading, NAMES[2])?.to_radians()))
    };
    let poses: Vec<Pose> =
        table.rows(&[x, y]).take(MOST_QUERIES + 1).map(|row| pose(row?)).collect::<Result<_, SceneError>>()?;
    match poses.len() {
        0 => Err(SceneError::new("there are no queries under the header; add a row for each pose")),
        count if count > MOST_QUERIES => Err(SceneError::new(format!("the limit is {MOST_QUERIES} queries"))),
        _ => Ok(poses),
    }
}

fn columns(header: &[String]) -> Option<[usize; 3]> {
    Some([column(header, &["xm", "x"])?, column(header, &["ym", "y"])?, column(header, &["headingdeg", "yawdeg"])?])
}
