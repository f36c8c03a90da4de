//! GeoJSON (RFC 7946), with the `crs` member of its older edition, in any wrapper or one object after another.
//! Esri's JSON, which ArcGIS servers give, differs only in its names.

use std::cell::Cell;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::feature::{Declared, Feature, Ring, name_among, too_many};
use super::{Reading, Result, foreign};
use crate::geometry::Point;
use crate::scene::limits::MOST_FILE_ITEMS;
use crate::scene::numbers::number;
use crate::scene::{Problem, SceneError};

/// JSON with its positions folded into points, which takes a fifth of the memory of `serde_json::Value`.
enum Json {
    Other,
    Number(f64),
    Text(String),
    Position(Point),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

pub fn read(text: &str, reading: &mut Reading) -> Result<()> {
    // RFC 8142 puts a record separator before each object of a sequence.
    let text = if text.contains('\x1e') { &text.replace('\x1e', " ") } else { text };
    let allowance = Cell::new(MOST_FILE_ITEMS);
    let mut parser = serde_json::Deserializer::from_str(text);
    while parser.end().is_err() {
        let json = Folding(&allowance).deserialize(&mut parser).map_err(|error| {
            if allowance.get() == 0 {
                return too_many(MOST_FILE_ITEMS, "points and values");
            }
            let cause = error.to_string();
            let cause = cause.split(" at line ").next().unwrap_or_default();
            Problem::new("", format!("the JSON is broken at column {}: {cause}", error.column()))
                .on_line(error.line())
                .into()
        })?;
        features(&json, &Declared::Nothing, reading)?;
    }
    Ok(())
}

fn features(json: &Json, crs: &Declared, reading: &mut Reading) -> Result<()> {
    let crs = &declared(json).unwrap_or_else(|| crs.clone());
    let is_shape = || ["geometry", "coordinates", "geometries", "rings"].iter().any(|key| json.get(key).is_some());
    match json {
        _ if json.get("arcs").is_some() => Err(foreign::to_convert("TopoJSON")),
        Json::List(items) => items.iter().try_for_each(|item| features(item, crs, reading)),
        Json::Object(_) if is_shape() => {
            let geometry = json.get("geometry").unwrap_or(json);
            let crs = declared(geometry).unwrap_or_else(|| crs.clone());
            let properties = json.get("properties").or(json.get("attributes"));
            let attributes = properties.map_or(&[][..], Json::members).iter().chain(json.members());
            let name = name_among(attributes.filter_map(|(key, value)| Some((key, value.text()?))));
            let mut feature = Feature { name, crs, ..Feature::default() };
            shapes(geometry, &mut feature)?;
            reading.add(feature)
        }
        _ => json.members().iter().try_for_each(|(_, member)| features(member, crs, reading)),
    }
}

/// The coordinate system that an object names for itself and all within it.
fn declared(object: &Json) -> Option<Declared> {
    let first = |object: &Json, keys: [&str; 3]| keys.iter().find_map(|key| object.get(key)?.text());
    let name = match object.get("crs") {
        Some(crs) => crs.text().or_else(|| first(crs.get("properties")?, ["name", "code", "href"])),
        None => first(object.get("spatialReference")?, ["latestWkid", "wkid", "wkt"]),
    };
    Some(Declared::Named(name?.into()))
}

fn shapes(geometry: &Json, feature: &mut Feature) -> Result<()> {
    let kind = geometry.get("type").and_then(Json::text).unwrap_or_default().to_lowercase();
    let coordinates = geometry.get("coordinates").unwrap_or(&Json::Other);
    let rings = |polygon: &Json| list(polygon)?.iter().map(ring).collect::<Result<Vec<Ring>>>();
    match kind.as_str() {
        "polygon" => feature.polygons.push(rings(coordinates)?),
        "multipolygon" => feature.polygons.extend(list(coordinates)?.iter().map(rings).collect::<Result<Vec<_>>>()?),
        "linestring" => feature.lines.push(ring(coordinates)?),
        "multilinestring" => feature.lines.extend(rings(coordinates)?),
        "geometrycollection" => {
            list(geometry.get("geometries").unwrap_or(&Json::Other))?
                .iter()
                .try_for_each(|each| shapes(each, feature))?;
        }
        _ if geometry.get("curveRings").is_some() => return Err(foreign::to_convert("Esri JSON with curves")),
        _ => feature.polygons.extend(geometry.get("rings").map(rings).transpose()?),
    }
    Ok(())
}

fn misshapen() -> SceneError {
    SceneError::new("`coordinates` does not fit its `type`: a Polygon's is [[[x, y], [x, y], …]], with plain numbers")
}

fn list(json: &Json) -> Result<&[Json]> {
    if let Json::List(items) = json { Ok(items) } else { Err(misshapen()) }
}

fn ring(json: &Json) -> Result<Ring> {
    let point = |item: &Json| match item {
        Json::Position(point) => Some(*point),
        // Scripts that build GeoJSON from a table often leave its numbers in quotes.
        Json::List(numbers) => Some(Point::new(number(&numbers.first()?.text()?)?, number(&numbers.get(1)?.text()?)?)),
        _ => None,
    };
    list(json)?.iter().map(|item| point(item).ok_or_else(misshapen)).collect()
}

impl Json {
    fn members(&self) -> &[(String, Self)] {
        if let Self::Object(members) = self { members } else { &[] }
    }

    fn get(&self, key: &str) -> Option<&Self> {
        self.members().iter().find(|member| member.0.eq_ignore_ascii_case(key)).map(|member| &member.1)
    }

    fn text(&self) -> Option<String> {
        match self {
            Self::Text(text) => Some(text.clone()),
            Self::Number(number) => Some(number.to_string()),
            _ => None,
        }
    }
}

/// Reads [`Json`], and counts down how many more values may be kept.
#[derive(Clone, Copy)]
struct Folding<'a>(&'a Cell<usize>);

impl<'de> DeserializeSeed<'de> for Folding<'_> {
    type Value = Json;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> std::result::Result<Json, D::Error> {
        self.0.set(self.0.get().checked_sub(1).ok_or_else(|| D::Error::custom("too many values"))?);
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Folding<'_> {
    type Value = Json;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("JSON")
    }

    fn visit_unit<E>(self) -> std::result::Result<Json, E> {
        Ok(Json::Other)
    }

    fn visit_bool<E>(self, _: bool) -> std::result::Result<Json, E> {
        Ok(Json::Other)
    }

    fn visit_i64<E>(self, number: i64) -> std::result::Result<Json, E> {
        Ok(Json::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> std::result::Result<Json, E> {
        Ok(Json::Number(number as f64))
    }

    fn visit_f64<E>(self, number: f64) -> std::result::Result<Json, E> {
        Ok(Json::Number(number))
    }

    fn visit_str<E>(self, text: &str) -> std::result::Result<Json, E> {
        Ok(Json::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut source: A) -> std::result::Result<Json, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = source.next_element_seed(self)? {
            items.push(item);
        }
        if let [Json::Number(x), Json::Number(y), ..] = items[..] {
            self.0.set(self.0.get() + items.len());
            return Ok(Json::Position(Point::new(x, y)));
        }
        items.shrink_to_fit();
        Ok(Json::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut source: A) -> std::result::Result<Json, A::Error> {
        let mut members = Vec::new();
        while let Some(key) = source.next_key()? {
            members.push((key, source.next_value_seed(self)?));
        }
        members.shrink_to_fit();
        Ok(Json::Object(members))
    }
}
