//! Files that people keep fields in and that are not read: what each is, and what to do with it.

use crate::scene::SceneError;

const CONVERT: &str = "save it as GeoJSON or GeoPackage from QGIS, or with `ogr2ogr field.geojson FILE`";
const SAVE_AS_CSV: &str = "save the sheet as CSV";
const UNPACK: &str = "unpack it first";
const DRAW: &str = "draw the field's outline in Google Earth or QGIS, and save that";

/// How a file begins, what that makes it, and the advice.
const BEGINNINGS: [(&[u8], &str, &str); 12] = [
    (b"\xd0\xcf\x11\xe0", "an Office document", SAVE_AS_CSV),
    (b"\x1f\x8b", "a gzip archive", UNPACK),
    (b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (b"Rar!", "a RAR archive", UNPACK),
    (b"PAR1", "Parquet", CONVERT),
    (b"fgb\x03", "FlatGeobuf", CONVERT),
    (b"!table", "a MapInfo table", CONVERT),
    (b"  0\r\nSECTION", "a DXF drawing", CONVERT),
    (b"  0\nSECTION", "a DXF drawing", CONVERT),
    (b"%PDF", "a PDF document", DRAW),
    (b"II*\0", "a TIFF picture", DRAW),
    (b"\xff\xd8\xff", "a JPEG picture", DRAW),
];

/// The same, by how the name of a file in an archive or a folder ends.
const MEMBERS: [(&str, &str, &str); 3] = [
    ("xl/workbook.xml", "an Excel workbook", SAVE_AS_CSV),
    ("meta-inf/manifest.xml", "an OpenDocument file", SAVE_AS_CSV),
    (".gdbtable", "an Esri file geodatabase", CONVERT),
];

pub fn by_beginning(bytes: &[u8]) -> Option<SceneError> {
    BEGINNINGS.iter().find(|known| bytes.starts_with(known.0)).map(|(_, what, advice)| refusal(what, advice))
}

pub fn by_members(names: &[String]) -> Option<SceneError> {
    let has = |end: &str| names.iter().any(|name| name.to_lowercase().ends_with(end));
    MEMBERS.iter().find(|known| has(known.0)).map(|(_, what, advice)| refusal(what, advice))
}

pub fn to_convert(what: &str) -> SceneError {
    refusal(what, CONVERT)
}

fn refusal(what: &str, advice: &str) -> SceneError {
    SceneError::new(format!("this is {what}, which Windrow does not read; {advice}"))
}
