//! KML, as Google Earth, GIS programs and AgOpenGPS write it.

use super::feature::{Feature, Ring, name_among};
use super::xml::Element;
use super::{Reading, Result};
use crate::geometry::Point;
use crate::scene::{SceneError, printable};

pub fn read(root: &Element, reading: &mut Reading) -> Result<()> {
    let folders = root.find_all(&["Folder"]);
    let folder =
        |name: &str| folders.iter().find(|folder| folder.child("name").is_some_and(|each| each.text() == name));
    // AgOpenGPS saves the boundary and each hole as a placemark, and the ground it has worked as thousands more.
    if let (Some(boundaries), Some(_)) = (folder("Boundaries"), folder("Sections")) {
        let name = boundaries.child("Placemark").map(name).unwrap_or_default();
        return reading.add(Feature { name, polygons: vec![rings(boundaries)?], ..Feature::default() });
    }
    let placemarks = if root.is("Placemark") { vec![root] } else { root.find_all(&["Placemark"]) };
    if placemarks.is_empty() && !root.find_all(&["NetworkLink"]).is_empty() {
        return Err(SceneError::new(
            "it only links to a map elsewhere, which is not fetched; export the map's own data",
        ));
    }
    for placemark in placemarks {
        let mut feature = Feature { name: name(placemark), ..Feature::default() };
        for shape in placemark.find_all(&["Polygon", "LinearRing", "LineString"]) {
            if shape.is("LineString") {
                feature.lines.extend(rings(shape)?)
            } else {
                feature.polygons.push(rings(shape)?)
            }
        }
        reading.add(feature)?;
    }
    Ok(())
}

fn name(placemark: &Element) -> String {
    let own = placemark.child("name").map(|name| ("fieldname".to_owned(), name.text()));
    let data = placemark.find_all(&["Data", "SimpleData"]).into_iter();
    let data = data.filter_map(|item| Some((item.attribute("name")?, item.child("value").unwrap_or(item).text())));
    name_among(own.into_iter().chain(data))
}

fn rings(shape: &Element) -> Result<Vec<Ring>> {
    shape.find_all(&["coordinates"]).into_iter().map(|list| tuples(list, list.text())).collect()
}

/// Reads `x,y x,y` or `x,y,z x,y,z`. Blanks beside a comma do not end a point.
pub fn tuples(element: &Element, text: &str) -> Result<Ring> {
    let mut words = text.split_whitespace().peekable();
    let mut ring = Vec::new();
    while let Some(word) = words.next() {
        let mut tuple = word.to_owned();
        while let Some(more) = words.next_if(|next| tuple.ends_with(',') || next.starts_with(',')) {
            tuple += more;
        }
        let ([x, y] | [x, y, _]) = tuple.splitn(4, ',').collect::<Vec<_>>()[..] else {
            let message = format!("`{}` is not a point such as 5.12,52.3 with a blank after it", printable(&tuple));
            return Err(element.fault(message));
        };
        ring.push(Point::new(element.number(x)?, element.number(y)?));
    }
    Ok(ring)
}
