//! Features that are no fields: obstacles, and ground that is driven over.

use super::samples::{self, AREA_M2, BOUNDARY, HOLE, Ring, listed, numbers, wkb};
use super::{Files, area_m2, assert_near, choosing, file, open, open_local, open_text, open_with, zipped};
use crate::geometry::Obstacle;
use crate::scene::Loaded;
use crate::scene::tests::assert_mentions;

const HOLE_M2: f64 = AREA_M2 / 24.0;

fn feature(properties: &str, ring: Ring) -> String {
    let ring = listed(&ring, "[X, Y]", ",");
    format!(r#"{{"properties": {{{properties}}}, "geometry": {{"type": "Polygon", "coordinates": [[{ring}]]}}}}"#)
}

fn wkt(ring: Ring) -> String {
    format!("POLYGON(({}))", listed(&ring, "X Y", ","))
}

/// The sample's hole as a feature of the given `type`, before the field.
fn in_every_format(kind: &str) -> Vec<Files> {
    let both = |template: &str, point: &str, between: &str| {
        let one = |kind, ring: Ring| template.replace('#', kind).replace('@', &listed(&ring, point, between));
        one(kind, HOLE) + &one("wheat", BOUNDARY)
    };
    let esri = both(r##"{"attributes": {"TYPE": "#"}, "geometry": {"rings": [[@]]}}"##, "[X, Y]", ",");
    let polygon = "<Polygon><outerBoundaryIs><coordinates>@</coordinates></outerBoundaryIs></Polygon>";
    let data = "<ExtendedData><Data name='type'><value>#</value></Data></ExtendedData>";
    let ring = |ring: Ring| {
        wkb(3, 1, &[&5_u32.to_be_bytes()[..], &numbers(ring.into_iter().flat_map(<[f64; 2]>::from))].concat())
    };
    let hex: String = ring(HOLE).iter().map(|byte| format!("{byte:02x}")).collect();
    let layer = format!(
        "CREATE TABLE more (fid, geom, kind); INSERT INTO more VALUES (1, x'4750000000000001{hex}', '{kind}');
         INSERT INTO gpkg_geometry_columns VALUES ('more', 'geom', 1);"
    );
    let mut shapes = samples::shapefile([HOLE; 2], "", kind.as_bytes(), "");
    shapes[1].1[32..36].copy_from_slice(b"TYPE");
    let shapes =
        [file("b.shp", &shapes[0].1), file("b.dbf", &shapes[1].1), samples::shapefile([BOUNDARY; 2], "", b"a", "")];
    vec![
        file("geojson", feature(&format!(r#""type_name": "{kind}""#), HOLE) + &feature("", BOUNDARY)),
        file("esri", esri),
        file("kml", format!("<kml>{}</kml>", both(&format!("<Placemark>{data}{polygon}</Placemark>"), "X,Y", " "))),
        file("gml", format!("<a>{}</a>", both(&format!("<b><class>#</class><c>{polygon}</c></b>"), "X,Y", " "))),
        file("wkt", format!("role;wkt\n{}", both("#;POLYGON((@))\n", "X Y", ","))),
        file(
            "csv",
            format!(
                "name,type,lon,lat\n{}\n{}",
                listed(&HOLE, &format!("a,{kind},X,Y"), "\n"),
                listed(&BOUNDARY, "b,,X,Y", "\n")
            ),
        ),
        file("gpkg", samples::geopackage_of(&ring(BOUNDARY), 4326, &layer)),
        file("shp", zipped(&shapes.concat())),
    ]
}

#[track_caller]
fn assert_is_solid(loaded: &Loaded) {
    assert_near(area_m2(loaded), AREA_M2, 0.5);
    assert_eq!(loaded.scene.obstacles.len(), 1);
}

#[track_caller]
fn assert_is_bare(loaded: &Loaded) {
    let whole = open_text(&wkt(BOUNDARY)).unwrap();
    assert_near(whole.scene.crop_area().area_m2 - loaded.scene.crop_area().area_m2, HOLE_M2, 1.0);
    assert_eq!(loaded.scene.obstacles, []);
}

#[test]
fn a_polygon_whose_attributes_call_it_an_obstacle_is_one_in_every_format() {
    for files in ["obstacle", "No-go zone", "Pond"].into_iter().flat_map(in_every_format) {
        assert_is_solid(&open(&files).unwrap_or_else(|error| panic!("{error}")));
    }
}

#[test]
fn a_waterway_is_bare_ground_in_every_format() {
    in_every_format("grassed waterway").iter().for_each(|files| assert_is_bare(&open(files).unwrap()));
    let with =
        |properties| open_text(&(feature(r#""passable": false"#, BOUNDARY) + &feature(properties, HOLE))).unwrap();
    assert_is_bare(&with(r#""type": "interior", "passable": true"#));
    assert_is_solid(&with(r#""type": "interior", "passable": false"#));
}

#[test]
fn a_name_a_flag_a_folder_a_file_or_a_column_may_say_so_too() {
    let placemark = |ring| {
        format!("<Placemark><Polygon><coordinates>{}</coordinates></Polygon></Placemark>", listed(ring, "X,Y", " "))
    };
    let track =
        |name, ring| format!("<trk><name>{name}</name>{}</trk>", listed(ring, r#"<trkpt lon="X" lat="Y"/>"#, ""));
    for files in [
        file("name", feature("", BOUNDARY) + &feature(r#""name": "Exclusion 2""#, HOLE)),
        file("flag", feature(r#""is_obstacle": false"#, BOUNDARY) + &feature(r#""is_obstacle": true"#, HOLE)),
        file("key", format!(r#"{{"field": {}, "obstacles": [{}]}}"#, feature("", BOUNDARY), feature("", HOLE))),
        file(
            "kml",
            format!("<kml>{}<Folder><name>Obstacles</name>{}</Folder></kml>", placemark(&BOUNDARY), placemark(&HOLE)),
        ),
        file("zip", zipped(&[file("a.wkt", wkt(BOUNDARY)), file("obstacles.geojson", feature("", HOLE))].concat())),
        file("column", format!("wkt;obstacles\n{};{}", wkt(BOUNDARY), wkt(HOLE))),
        file("gpx", format!("<gpx>{}{}</gpx>", track("Home", &BOUNDARY), track("obstacle", &HOLE))),
    ] {
        assert_is_solid(&open(&files).unwrap_or_else(|error| panic!("{error}")));
    }
}

#[test]
fn any_other_polygon_in_the_field_is_named_and_polygons_keep_their_numbers() {
    let loaded =
        open_with(&file("a", feature(r#""name": "Pond""#, HOLE) + &feature("", BOUNDARY)), &choosing("1")).unwrap();
    assert_mentions(loaded.warnings.join("\n"), &["1 other polygon (`Pond`)"]);
    assert_is_solid(&open_with(&in_every_format("obstacle")[0], &choosing("1")).unwrap());
    assert_mentions(open_text(&feature(r#""type": "obstacle""#, HOLE)).unwrap_err(), &["none of its polygons"]);
}

#[test]
fn points_and_lines_in_the_field_are_obstacles_and_those_beside_it_are_not() {
    let loaded = open_local(
        "name;type;radius;wkt\n;;;POLYGON((0 0, 90 0, 90 60, 0 60))\n;tree;2;POINT(20 20)\nPole 7;;;POINT(40 20)
        gate;;;POINT(60 20)\n;fence;;LINESTRING(50 40, 70 40)\n;fence;;LINESTRING(0 0, 90 0, 90 60, 0 60, 0 0)
        ;obstacle;;POLYGON((90 0, 99 0, 99 9, 90 9))",
    );
    let Loaded { scene, warnings, .. } = loaded.unwrap();
    let circle = |x, radius_m| Obstacle::Circle { center: (x, 20.0).into(), radius_m };
    let wall = Obstacle::Wall { from: (50.0, 40.0).into(), to: (70.0, 40.0).into() };
    assert_eq!(scene.obstacles, [circle(20.0, 2.0), circle(40.0, 0.5), wall]);
    assert_mentions(warnings.join("\n"), &["`Pole 7`", "`gate`", "outside this field"]);
}

#[test]
fn an_obstacle_or_a_road_that_goes_round_the_field_takes_only_its_own_ground() {
    let with = |kind: &str| {
        let ring = "POLYGON((-9 -9, 99 -9, 99 69, -9 69), (5 -5, 95 -5, 95 65, 5 65))";
        open_local(&format!("type;wkt\n;POLYGON((0 0, 90 0, 90 60, 0 60))\n{kind};{ring}")).unwrap()
    };
    assert_near(area_m2(&with("exclusion")), 85.0 * 60.0, 0.1);
    assert_near(with("road").scene.crop_area().area_m2, 84.5 * 59.0, 0.1);
}

#[test]
fn a_hole_with_no_area_is_a_wall() {
    let loaded = open_local("POLYGON((0 0, 90 0, 90 60, 0 60), (40 20, 40 30, 40 20))").unwrap();
    assert_eq!(loaded.scene.obstacles, [Obstacle::Wall { from: (40.0, 20.0).into(), to: (40.0, 30.0).into() }]);
}

#[test]
fn agopengps_reads_the_first_flag_of_an_inner_ring_as_drive_through() {
    let metres = |ring: Ring| listed(&ring.map(|(x, y)| ((x - 9.0) * 68_677.0, (y - 52.0) * 111_267.0)), "X,Y,0", "\n");
    let with = |flags: &str| {
        open_text(&format!("$Boundary\nTrue\n5\n{}\n{flags}\n5\n{}", metres(BOUNDARY), metres(HOLE))).unwrap()
    };
    ["True", "True\nFalse"].into_iter().for_each(|flags| assert_is_bare(&with(flags)));
    ["False", "False\nTrue"].into_iter().for_each(|flags| assert_is_solid(&with(flags)));
}

#[test]
fn task_data_has_roads_and_passable_rings() {
    let [outer, inner] = [BOUNDARY, HOLE].map(|ring| listed(&ring, r#"<PNT A="2" C="Y" D="X"/>"#, ""));
    let with = |more: &str| {
        let field = format!(
            "<PFD><PLN A='1'><LSG A='1' P094_Impassable='0'>{outer}</LSG>{}</PLN></PFD>",
            more.replace('@', &inner)
        );
        open_text(&samples::task_data(&field)).unwrap()
    };
    assert_is_bare(&with("<LSG A='2' P094_Impassable='0'>@</LSG>"));
    assert_is_bare(&with("</PLN><PLN A='1'><LSG A='1' P094_Impassable='0'>@</LSG>"));
    assert_is_bare(&with("</PLN><PLN A='5'><LSG A='1'>@</LSG>"));
    assert_is_solid(&with("<LSG A='2' P094_Impassable='1'>@</LSG>"));
}
