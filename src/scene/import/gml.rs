//! GML 2 and 3, within whatever schema wraps them.

use std::cell::Cell;
use std::rc::Rc;

use super::feature::{Declared, Feature, Ring, name_among, too_many};
use super::xml::Element;
use super::{Reading, Result, arcs, kml};
use crate::geometry::Point;
use crate::scene::limits::MOST_FILE_ITEMS;

const SHAPES: [&str; 6] = ["Polygon", "Surface", "MultiPolygon", "MultiSurface", "CompositeSurface", "MultiGeometry"];
const POLYGONS: [&str; 2] = ["Polygon", "PolygonPatch"];
const RINGS: [&str; 4] = ["exterior", "interior", "outerBoundaryIs", "innerBoundaryIs"];
const ARCS: [&str; 3] = ["Arc", "ArcString", "Circle"];
/// These outline a whole data set.
const EXTENTS: [&str; 2] = ["boundedBy", "extent"];

/// What an element inherits from those around it.
#[derive(Clone, Default)]
struct Context {
    /// How many points the document's arcs have become, which can be far more than it holds.
    arc_points: Rc<Cell<usize>>,
    name: String,
    crs: Declared,
    dimensions: Option<usize>,
}

impl Context {
    fn within(&self, element: &Element) -> Self {
        let envelope = element.child("boundedBy").and_then(|bounds| bounds.children.first());
        let srs_name = element.attribute("srsName").or_else(|| envelope?.attribute("srsName"));
        let dimensions = element.attribute("srsDimension").or_else(|| element.attribute("dimension"));
        Self {
            arc_points: self.arc_points.clone(),
            name: self.name.clone(),
            crs: srs_name.filter(|name| !name.is_empty()).map_or_else(|| self.crs.clone(), declared),
            dimensions: dimensions.and_then(|count| count.parse().ok()).or(self.dimensions),
        }
    }
}

/// A URN or an OGC address asks for EPSG's own order of axes. The older spellings put the easting first.
fn declared(srs_name: String) -> Declared {
    let lower = srs_name.to_lowercase();
    if lower.starts_with("urn:") || lower.contains("/def/crs/") {
        Declared::InEpsgOrder(srs_name.into())
    } else {
        Declared::Named(srs_name.into())
    }
}

pub fn read(root: &Element, reading: &mut Reading) -> Result<()> {
    walk(root, &Context::default(), reading)
}

fn walk(element: &Element, outer: &Context, reading: &mut Reading) -> Result<()> {
    if element.children.is_empty() || element.is_any(&EXTENTS) {
        return Ok(());
    }
    let mut context = outer.within(element);
    if element.is_any(&SHAPES) && !element.find_all(&RINGS).is_empty() {
        let mut feature = Feature { name: context.name.clone(), crs: context.crs.clone(), ..Feature::default() };
        polygons(element, &context, &mut feature)?;
        if matches!(feature.crs, Declared::Named(_)) && !element.find_all(&["posList", "pos"]).is_empty() {
            reading.warn_of_axes();
        }
        return reading.add(feature);
    }
    let own = ["name", "id", "fid"].into_iter().filter_map(|key| Some((key, element.attribute(key)?)));
    let children = element.children.iter().filter(|child| !child.text().is_empty());
    let name = name_among(children.map(|child| (child.name(), child.text().to_owned())).chain(own));
    if !name.is_empty() {
        context.name = name;
    }
    element.children.iter().try_for_each(|child| walk(child, &context, reading))
}

impl Reading<'_> {
    fn warn_of_axes(&mut self) {
        if !self.options.swap_axes {
            self.warn("GML 3 with a short `srsName` leaves the order of axes open; eastings were read first, and --swap-axes reads northings first");
        }
    }
}

fn polygons(element: &Element, context: &Context, feature: &mut Feature) -> Result<()> {
    let context = context.within(element);
    if !element.is_any(&POLYGONS) {
        return element.children.iter().try_for_each(|child| polygons(child, &context, feature));
    }
    let rings = element.find_all(&RINGS).into_iter().map(|ring| match points(ring, &context)? {
        points if points.is_empty() => {
            Err(ring.fault("the ring has no coordinates of its own, and links are not followed"))
        }
        points => Ok(points),
    });
    feature.polygons.push(rings.collect::<Result<_>>()?);
    feature.crs = context.crs;
    Ok(())
}

/// All the points under a ring, or under one of its curves.
fn points(element: &Element, context: &Context) -> Result<Ring> {
    let inner = || -> Result<Ring> {
        let context = context.within(element);
        Ok(element.children.iter().map(|child| points(child, &context)).collect::<Result<Vec<_>>>()?.concat())
    };
    let part = |name| element.number(element.child(name).map_or("", Element::text));
    match element.name() {
        "posList" => position_list(element, context.within(element).dimensions),
        "pos" => position_list(element, Some(element.text().split_whitespace().count())),
        "coordinates" => kml::tuples(element, &with_usual_separators(element)),
        "coord" => Ok(vec![Point::new(part("X")?, part("Y")?)]),
        _ if element.is_any(&ARCS) => {
            let curve = if element.is("Circle") { arcs::circle(&inner()?) } else { arcs::string(&inner()?) };
            context.arc_points.update(|count| count + curve.len());
            if context.arc_points.get() > MOST_FILE_ITEMS {
                Err(too_many(MOST_FILE_ITEMS, "points"))
            } else {
                Ok(curve)
            }
        }
        "ArcByCenterPoint"
        | "CircleByCenterPoint"
        | "ArcByBulge"
        | "ArcStringByBulge"
        | "Bezier"
        | "BSpline"
        | "CubicSpline" => Err(element.fault("this kind of curve is not read; export the field with straight sides")),
        _ => inner(),
    }
}

fn position_list(element: &Element, dimensions: Option<usize>) -> Result<Ring> {
    let numbers: Vec<f64> =
        element.text().split_whitespace().map(|word| element.number(word)).collect::<Result<_>>()?;
    // Some writers give heights and do not say so. A ring ends as it began, which tells.
    let closes_in =
        |size: usize| numbers.len() > size && numbers.len().is_multiple_of(size) && numbers.ends_with(&numbers[..size]);
    let size = dimensions.unwrap_or(if closes_in(3) && !closes_in(2) { 3 } else { 2 });
    if size < 2 || !numbers.len().is_multiple_of(size) {
        return Err(
            element.fault(format!("{} numbers do not make points of {size}; check `srsDimension`", numbers.len()))
        );
    }
    Ok(numbers.chunks(size).map(|point| Point::new(point[0], point[1])).collect())
}

/// GML 2 lets a file choose its decimal mark and its separators.
fn with_usual_separators(element: &Element) -> String {
    let chosen = [("decimal", '.'), ("cs", ','), ("ts", ' ')]
        .map(|(name, usual)| (element.attribute(name).map_or(usual, |mark| mark.chars().next().unwrap_or(' ')), usual));
    element.text().chars().map(|c| chosen.iter().find(|mark| mark.0 == c).map_or(c, |mark| mark.1)).collect()
}
