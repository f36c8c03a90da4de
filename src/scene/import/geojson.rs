//! GeoJSON (RFC 7946), with the `crs` member of its older edition, in any wrapper or one object after another.

use std::cell::Cell;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::feature::{Declared, Feature, Ring, name_among, too_many};
use super::{Reading, Result};
use crate::geometry::Point;
use crate::scene::limits::MOST_FILE_ITEMS;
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
    let crs = &json.get("crs").and_then(declared).unwrap_or_else(|| crs.clone());
    match json {
        Json::List(items) => items.iter().try_for_each(|item| features(item, crs, reading)),
        Json::Object(_) if ["geometry", "coordinates", "geometries"].iter().any(|key| json.get(key).is_some()) => {
            let geometry = json.get("geometry").unwrap_or(json);
            let crs = geometry.get("crs").and_then(declared).unwrap_or_else(|| crs.clone());
            let attributes = json.get("properties").map_or(&[][..], Json::members).iter().chain(json.members());
            let name = name_among(attributes.filter_map(|(key, value)| Some((key, value.text()?))));
            let mut feature = Feature { name, crs, ..Feature::default() };
            shapes(geometry, &mut feature)?;
            reading.add(feature)
        }
        _ => json.members().iter().try_for_each(|(_, member)| features(member, crs, reading)),
    }
}

fn declared(crs: &Json) -> Option<Declared> {
    let named = |properties: &Json| ["name", "code", "href"].iter().find_map(|key| properties.get(key)?.text());
    Some(Declared::Named(crs.text().or_else(|| named(crs.get("properties")?))?.into()))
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
        _ => {}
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
    list(json)?
        .iter()
        .map(|item| if let Json::Position(point) = item { Ok(*point) } else { Err(misshapen()) })
        .collect()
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
