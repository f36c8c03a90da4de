//! What GML allows beyond a plain polygon.

use super::{Result, area_m2, assert_near, open_local};
use crate::scene::Loaded;
use crate::scene::tests::assert_mentions;

fn line(id: &str, points: &str) -> String {
    format!(r#"<gml:LineString gml:id="{id}"><gml:posList>{points}</gml:posList></gml:LineString>"#)
}

fn patch(name: &str, points: &str) -> String {
    format!(
        "<gml:{name}><gml:exterior><gml:LinearRing><gml:posList>{points}</gml:posList></gml:LinearRing></gml:exterior></gml:{name}>"
    )
}

/// Half of the plot's ring is its own, and `member` is the rest.
fn plot_with(member: &str) -> Result<Loaded> {
    let (own, ditch) = (line("own", "0 0 80 0 80 50"), line("ditch", "0 0 0 50 80 50"));
    open_local(&format!(
        r#"<Farm><Plot><area><gml:Polygon><gml:exterior><gml:Ring gml:id="ring"><gml:curveMember>{own}</gml:curveMember>
        {member}</gml:Ring></gml:exterior></gml:Polygon></area></Plot><Verge><course>{ditch}</course></Verge></Farm>"#
    ))
}

#[test]
fn a_linked_edge_is_part_of_the_ring_whichever_way_it_runs() {
    let turned = r##"<gml:OrientableCurve orientation="-"><gml:baseCurve xlink:href="#ditch"/></gml:OrientableCurve>"##;
    for member in
        [r##"<gml:curveMember xlink:href="#ditch"/>"##, &format!("<gml:curveMember>{turned}</gml:curveMember>")]
    {
        let loaded = plot_with(member).unwrap();
        assert_near(area_m2(&loaded), 4000.0, 0.01);
        assert!(loaded.warnings.iter().all(|warning| warning.contains("--gate")), "{:?}", loaded.warnings);
    }
}

#[test]
fn a_link_that_leads_nowhere_or_in_a_circle_is_refused() {
    for (link, cause) in [("#hedge", "`#hedge`"), ("other.gml#ditch", "not in this file"), ("#ring", "circle")] {
        assert_mentions(plot_with(&format!(r#"<gml:curveMember xlink:href="{link}"/>"#)).unwrap_err(), &[cause]);
    }
    let half = patch("Polygon", "0 0 80 0 80 50");
    let gml =
        format!(r##"<MultiSurface><surfaceMember>{half}</surfaceMember><surfaceMember href="#b"/></MultiSurface>"##);
    assert_mentions(open_local(&gml).unwrap_err(), &["`#b`"]);
}

#[test]
fn links_that_double_at_each_step_stop_at_the_limit() {
    let step = |n: u32| {
        format!(
            r##"<MultiSurface id="s{n}">{}</MultiSurface>"##,
            format!(r##"<surfaceMember href="#s{}"/>"##, n + 1).repeat(2)
        )
    };
    let gml = format!(r#"<Farm>{}<MultiSurface id="s40"/></Farm>"#, (0..40).map(step).collect::<String>());
    assert_mentions(open_local(&gml).unwrap_err(), &["limit"]);
}

#[test]
fn patches_an_extent_and_a_line_are_each_a_field() {
    let patches = patch("PolygonPatch", "0 0 80 0 80 50 0 0") + &patch("Triangle", "0 0 80 50 0 50 0 0");
    for property in [
        format!("<land><gml:Surface><gml:patches>{patches}</gml:patches></gml:Surface></land>"),
        format!("<extent>{}</extent>", patch("Polygon", "0 0 80 0 80 50 0 50 0 0")),
        format!("<walk>{}</walk>", line("a", "0 0 80 0 80 50 0 50 0 0")),
    ] {
        let loaded = open_local(&format!("<Plot><name>Moor</name>{property}</Plot>")).unwrap();
        assert_near(area_m2(&loaded), 4000.0, 0.1);
        assert_eq!(loaded.scene.name, "Moor");
    }
}
