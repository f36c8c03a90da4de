//! Each format gives the same field, however it was saved.

use std::f64::consts::PI;

use super::samples::{self, AREA_M2, BOUNDARY, HOLE, NAME, listed, numbers, wkb};
use super::{Files, area_m2, assert_near, choosing, file, open, open_text, open_with};
use crate::geometry::Obstacle;
use crate::scene::Loaded;
use crate::scene::tests::assert_mentions;

#[track_caller]
fn assert_is_the_sample(files: &Files) -> Loaded {
    let loaded = open(files).unwrap_or_else(|error| panic!("{error}"));
    let (scene, origin) = (&loaded.scene, loaded.scene.origin.unwrap());
    assert_eq!((scene.name.as_str(), scene.obstacles.len()), (NAME, 1), "{}", files[0].0);
    assert_near(area_m2(&loaded), AREA_M2, 0.5);
    assert_near(origin.lon_deg, 9.001, 1e-6);
    assert_near(origin.lat_deg, 52.0005, 1e-6);
    loaded
}

#[test]
fn every_format_gives_the_same_field_with_no_warning() {
    for files in samples::every_format() {
        assert_eq!(assert_is_the_sample(&files).warnings, [""; 0], "{}", files[0].0);
    }
}

#[test]
fn every_text_format_may_be_saved_as_windows_saves_it() {
    let mut tried = 0;
    for mut files in samples::every_format() {
        let Some(text) =
            String::from_utf8(files[0].1.clone()).ok().filter(|text| text.contains('9') && !text.contains('\0'))
        else {
            continue;
        };
        let text = text.replace('\n', "\r\n");
        let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in
            [format!("\u{feff}\r\n{text}").into_bytes(), utf16, encoding_rs::WINDOWS_1252.encode(&text).0.to_vec()]
        {
            files[0].1 = bytes;
            assert_is_the_sample(&files);
            tried += 1;
        }
    }
    assert!(tried >= 27);
}

#[test]
fn a_kml_ring_is_the_same_however_it_is_split_wound_repeated_or_ordered() {
    let reversed: Vec<_> = BOUNDARY.into_iter().rev().collect();
    let stuttering: Vec<_> = BOUNDARY.into_iter().flat_map(|point| [point; 2]).collect();
    for ring in [&BOUNDARY[..], &BOUNDARY[..4], &reversed, &stuttering] {
        for (template, separator) in [("X,Y", " "), ("X,Y,0", "\t"), ("X, Y, 0", "\n"), ("X,Y,0", "\r\n  ")] {
            let (outer, inner) = (listed(ring, template, separator), listed(&HOLE, template, separator));
            for kml in [samples::kml_of(&outer, &inner), samples::kml_of(&inner, &outer)] {
                assert_eq!(assert_is_the_sample(&file("kml", kml)).scene.field.unwrap().boundary.len(), 4);
            }
        }
    }
}

#[test]
fn geojson_is_found_in_any_wrapper() {
    let polygon = format!(r#"{{"type": "Polygon", "coordinates": [[{}]]}}"#, listed(&BOUNDARY, "[X, Y]", ","));
    for wrapper in [
        "@",
        r#"{"type": "Feature", "geometry": @}"#,
        r#"[{"type": "GeometryCollection", "geometries": [@]}]"#,
        r#"{"status": 200, "result": {"fields": [{"boundary": @}]}}"#,
        "\x1e{\"type\": \"Point\", \"coordinates\": [1, 2]}\n\x1e@\n",
    ] {
        assert_near(area_m2(&open_text(&wrapper.replace('@', &polygon)).unwrap()), AREA_M2 / 0.96, 0.5);
    }
}

#[test]
fn geojson_may_have_its_numbers_in_quotes() {
    let [boundary, hole] = [BOUNDARY, HOLE].map(|ring| listed(&ring, r#"["X", "Y"]"#, ","));
    let loaded = open_text(&format!(r#"{{"type": "Polygon", "coordinates": [[{boundary}], [{hole}]]}}"#)).unwrap();
    assert_near(area_m2(&loaded), samples::AREA_M2, 2.0);
}

#[test]
fn a_line_is_a_boundary_only_where_there_is_no_polygon() {
    let loaded = open_text(&format!("LINESTRING ({})", listed(&BOUNDARY[..4], "X Y", ","))).unwrap();
    assert_near(area_m2(&loaded), AREA_M2 / 0.96, 0.5);
    assert_mentions(&loaded.warnings[0], &["a line was closed"]);
}

#[test]
fn a_walk_around_a_field_is_its_boundary() {
    let loaded = open(&samples::gpx()).unwrap();
    assert_near(area_m2(&loaded), AREA_M2 / 0.96, 0.5);
    assert_eq!(loaded.scene.name, NAME);
}

#[test]
fn corners_may_be_typed_in_minutes_and_seconds() {
    let rows = "52°N,9°W\n52°N,9°00'07.2\"W\n52°0.06'N,9°00'07.2\"W\n52°0.06'N,9°W";
    let loaded = open_text(&format!("GPS Latitude (DMS),GPS Longitude (DMS)\n{rows}")).unwrap();
    assert_near(area_m2(&loaded), AREA_M2 / 0.96, 0.5);
    assert_near(loaded.scene.origin.unwrap().lon_deg, -9.001, 1e-6);
    assert_mentions(open_text(&format!("lon,lat\n{rows}")).unwrap_err(), &["data:2: column 1: `52°N`"]);
}

#[test]
fn a_shapefile_names_its_fields_in_the_code_page_of_its_cpg() {
    let name = encoding_rs::WINDOWS_1251.encode("Поле у реки").0;
    let loaded = open_with(&samples::shapefile([BOUNDARY, HOLE], "", &name, "ANSI 1251"), &choosing("поле у реки"));
    assert_eq!(loaded.unwrap().scene.name, "Поле у реки");
    let guessed = open(&samples::shapefile([BOUNDARY, HOLE], "", &name, "")).unwrap();
    assert_eq!(guessed.scene.name, "Поле у реки");
    assert_mentions(&guessed.warnings[0], &["windows-1251", ".cpg"]);
}

#[test]
fn a_centre_pivot_drawn_with_arcs_is_round() {
    let circle =
        wkb(8, 5, &numbers([500_100.0, 5e6, 5e5, 4_999_900.0, 499_900.0, 5e6, 5e5, 5_000_100.0, 500_100.0, 5e6]));
    let geopackage = samples::geopackage_of(&wkb(10, 1, &wkb(9, 1, &circle)), 32632, "");
    let gml = r#"<Polygon srsName="urn:ogc:def:crs:EPSG::32632"><exterior><Circle>
        <posList>500100 5000000 500060 5000080 499900 5000000</posList></Circle></exterior></Polygon>"#;
    for files in [file("pivot", geopackage), file("pivot", gml)] {
        // On its meridian, UTM shrinks lengths by 0.9996.
        assert_near(area_m2(&open(&files).unwrap()), PI * (100.0_f64 / 0.9996).powi(2), 10.0);
    }
}

#[test]
fn isoxml_obstacles_come_along_and_guidance_lines_do_not() {
    let line = |kind| format!(r#"<LSG A="{kind}"><PNT C="52.0002" D="9.0003"/><PNT C="52.0003" D="9.0003"/></LSG>"#);
    let more = format!(r#"{}{}<PNT A="5" C="52.0008" D="9.0017"/>"#, line(5), line(9));
    let obstacles = open_text(&samples::task_data(&samples::partfield(&more))).unwrap().scene.obstacles;
    let [Obstacle::Polygon { .. }, Obstacle::Wall { from, to }, Obstacle::Circle { center, .. }] = &obstacles[..]
    else {
        panic!("{obstacles:?}");
    };
    assert_near(from.distance_m(*to), 11.127, 0.01);
    assert_near(center.x, 0.0007 * 68_677.0, 0.01);
}

#[test]
fn several_fields_are_listed_and_further_parts_follow_the_features() {
    let square = |x: f64, side: f64| format!("(({x} 0, {0} 0, {0} {side}, {x} {side}))", x + side);
    let (a, b, c, sliver) = (square(0.0, 1e-3), square(0.01, 2e-3), square(0.02, 3e-3), square(0.03, 1e-5));
    let files = file("two", format!("name;wkt\nEast;MULTIPOLYGON({sliver},{a},{c})\n0;POLYGON{b}\n"));
    let error = open(&files).unwrap_err();
    let list = [
        "3 fields",
        "--field",
        "0       1.23 ha  East (part 1 of 2)",
        "1       4.92 ha  0",
        "2      11.08 ha  East (part 2",
    ];
    assert_mentions(&error, &list);
    assert_eq!(error.fields().len(), 3);
    assert_near(area_m2(&open_with(&files, &choosing("east (part 2 of 2)")).unwrap()), 110_782.0, 5.0);
    let warnings = open_with(&files, &choosing("0")).unwrap().warnings.join("\n");
    assert_mentions(warnings, &["named 0 is number 1", "slivers", "2 separate parts"]);
    assert_mentions(open_with(&files, &choosing("3")).unwrap_err(), &["no field `3`", "East"]);
}
