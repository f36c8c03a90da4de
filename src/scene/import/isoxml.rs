//! ISO 11783-10 task data, versions 3 and 4: each partfield (`PFD`) with its boundary and obstacles.

use std::collections::BTreeSet;

use super::feature::{Feature, Ring};
use super::xml::{self, Element};
use super::{Reading, Result};
use crate::geometry::{Obstacle, Point};
use crate::scene::printable;

// The standard's type codes, in attribute `A`.
const BOUNDARY_POLYGONS: [&str; 1] = ["1"];
/// Water, a building, an obstacle and a windbreak.
const OBSTACLE_POLYGONS: [&str; 4] = ["3", "4", "6", "12"];
const EXTERIOR_LINES: [&str; 1] = ["1"];
const RING_LINES: [&str; 2] = ["1", "2"];
const OBSTACLE_LINES: [&str; 1] = ["9"];
const OBSTACLE_POINTS: [&str; 1] = ["5"];

/// The format gives a point obstacle no size. This is about a pole's or a young tree's.
const POINT_RADIUS_M: f64 = 0.5;

pub fn read(root: &Element, reading: &mut Reading) -> Result<()> {
    let mut followed = BTreeSet::new();
    for element in &root.children {
        if element.is("PFD") {
            reading.add(partfield(element)?)?;
        } else if let Some(stem) = element.attribute("A").filter(|_| element.is("XFR"))
            && stem.to_uppercase().starts_with("PFD")
            && followed.insert(stem.clone())
        {
            external_file(element, &stem, reading)?;
        }
    }
    Ok(())
}

/// Terminals often keep their partfields in files of their own, such as `PFD00001.XML`.
fn external_file(reference: &Element, stem: &str, reading: &mut Reading) -> Result<()> {
    let is_plain = stem.chars().all(|c| c.is_ascii_alphanumeric());
    let Some(name) = reading.folder.beside(&reading.name, &format!("{stem}.XML")).filter(|_| is_plain) else {
        return Err(reference
            .fault(format!("{}.XML is not beside this file; bring the whole TASKDATA folder", printable(stem))));
    };
    let bytes = reading.folder.read(&name)?;
    let text = reading.decode(&bytes)?;
    let mut add_all =
        || xml::parse(&text)?.find_all(&["PFD"]).into_iter().try_for_each(|field| reading.add(partfield(field)?));
    add_all().map_err(|error| error.in_file(reading.folder.label(&name)))
}

fn partfield(field: &Element) -> Result<Feature> {
    let name = ["C", "B", "A"].into_iter().filter_map(|key| field.attribute(key)).find(|name| !name.is_empty());
    let rings = |polygons: &[&str], lines: &[&str]| -> Result<Vec<Ring>> {
        of_type(field, "PLN", polygons)
            .into_iter()
            .flat_map(|polygon| of_type(polygon, "LSG", lines))
            .map(points)
            .collect()
    };
    let solids = rings(&OBSTACLE_POLYGONS, &EXTERIOR_LINES)?;
    let mut obstacles: Vec<Obstacle> = solids.into_iter().map(|points| Obstacle::Polygon { points }).collect();
    for line in of_type(field, "LSG", &OBSTACLE_LINES) {
        obstacles.extend(points(line)?.windows(2).map(|ends| Obstacle::Wall { from: ends[0], to: ends[1] }));
    }
    for mark in of_type(field, "PNT", &OBSTACLE_POINTS) {
        obstacles.push(Obstacle::Circle { center: point(mark)?, radius_m: POINT_RADIUS_M });
    }
    let mut outlines = rings(&BOUNDARY_POLYGONS, &RING_LINES)?;
    if outlines.is_empty() {
        // Some terminals put the boundary's lines straight into the partfield.
        outlines = of_type(field, "LSG", &RING_LINES).into_iter().map(points).collect::<Result<_>>()?;
    }
    let polygons = vec![outlines];
    Ok(Feature { name: name.unwrap_or_default(), polygons, obstacles, ..Feature::default() })
}

fn of_type<'a>(parent: &'a Element, name: &str, types: &[&str]) -> Vec<&'a Element<'a>> {
    let has_type = |child: &Element| child.attribute("A").is_some_and(|code| types.contains(&code.as_str()));
    parent.children.iter().filter(|child| child.is(name) && has_type(child)).collect()
}

fn points(line: &Element) -> Result<Ring> {
    line.children.iter().filter(|child| child.is("PNT")).map(point).collect()
}

fn point(element: &Element) -> Result<Point> {
    if element.attribute("J").is_some() {
        return Err(element.fault("its points are in a binary file, which is not read; export them within the XML"));
    }
    let degrees = |key| element.number(&element.attribute(key).unwrap_or_default());
    Ok(Point::new(degrees("D")?, degrees("C")?))
}
