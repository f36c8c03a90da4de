//! Each reader names the geometry that it does not use.

use super::samples::{self, BOUNDARY, listed, numbers, wkb};
use super::{file, open, zipped};
use crate::scene::tests::assert_mentions;

#[test]
fn what_is_no_part_of_the_field_is_named() {
    let polygon = format!("POLYGON(({}))", listed(&BOUNDARY, "X Y", ","));
    let ring = listed(&BOUNDARY, "[X, Y]", ",");
    let point = [&[0, 0, 0, 0, 1][..], &numbers([9.0, 52.0])].concat();
    let collection = wkb(7, 2, &[point, samples::polygon_wkb()].concat());
    let gml = format!(
        "<a><Polygon><exterior><coordinates>{}</coordinates></exterior></Polygon><Gate><name>deep</name><at><Point>\
         <pos>9 52</pos></Point></at></Gate><LineString><posList>9 52 9 53</posList></LineString></a>",
        listed(&BOUNDARY, "X,Y", " ")
    );
    let kml = samples::kml().replace("<Document>", "<Document><GroundOverlay/><NetworkLink/>");
    for (files, named) in [
        (file("geojson", samples::geojson()), &["1 point (`gate`)"][..]),
        (file("esri", format!(r#"[{{"rings": [[{ring}]]}}, {{"geometry": {{"x": 9, "y": 52}}}}]"#)), &["1 point"]),
        (file("kml", kml), &["1 line (`track`)", "1 picture overlay", "1 network link"]),
        (samples::gpx(), &["1 point"]),
        (file("gml", gml), &["1 point (`deep`)", "1 line"]),
        (file("wkt", format!("{polygon}\nMULTIPOINT(9 52, 9 53)\nLINESTRING(9 52, 9 53)")), &["2 points", "1 line"]),
        (file("gpkg", samples::geopackage_of(&collection, 4326, "")), &["of this field: 1 point"]),
        (file("zip", zipped(&[file("a.kml", samples::kml()), file("b.wkt", &polygon)].concat())), &["`b.wkt`"]),
    ] {
        assert_mentions(open(&files).unwrap().warnings.join("\n"), named);
    }
}
