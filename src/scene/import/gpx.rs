//! GPX, as a handheld receiver or a phone records a walk around a field.

use super::feature::{Feature, Ring};
use super::xml::Element;
use super::{Reading, Result};
use crate::geometry::Point;

/// Each track and route is a boundary. A file with neither has a waypoint at each corner.
pub fn read(root: &Element, reading: &mut Reading) -> Result<()> {
    let walks = root.find_all(&["trk", "rte"]);
    if walks.is_empty() {
        return reading.add(Feature { lines: vec![points(root, &["wpt"])?], ..Feature::default() });
    }
    walks.into_iter().try_for_each(|walk| {
        let name = walk.child("name").map(Element::text).unwrap_or_default().to_owned();
        reading.add(Feature { name, lines: vec![points(walk, &["trkpt", "rtept"])?], ..Feature::default() })
    })
}

fn points(parent: &Element, names: &[&str]) -> Result<Ring> {
    let point = |element: &Element| {
        let degrees = |key| element.number(&element.attribute(key).unwrap_or_default());
        Ok(Point::new(degrees("lon")?, degrees("lat")?))
    };
    parent.find_all(names).into_iter().map(point).collect()
}
