//! Tables of corners, as spreadsheets save them.

use encoding_rs::{WINDOWS_1251, WINDOWS_1252};

use super::samples::AREA_M2;
use super::{area_m2, assert_near, choosing, file, open, open_text, open_with};
use crate::scene::tests::assert_mentions;

const CORNERS: [&str; 8] = ["0,0", "80,0", "80,50", "0,50", "100,0", "160,0", "160,50", "100,50"];

/// Two fields, with these cells before their corners.
fn table(header: &str, cells: &str) -> String {
    let rows = cells.split('|').zip(CORNERS).map(|(cells, corner)| format!("{cells},{corner}\n"));
    format!("{header},x_m,y_m\n{}", rows.collect::<String>())
}

#[test]
fn the_other_numbers_tell_whether_a_mark_sets_apart_thousands() {
    for (rows, expected_m2) in [
        ("0;0\n1.100;0\n1.100;50,5\n0;50,5", 55_550.0),
        ("0;0\n1,100;0\n1,100;50.5\n0;50.5", 55_550.0),
        ("0;0\n100.125;0\n100.125;50.5\n0;50.5", 5056.3),
        ("0;0\n100,125;0\n100,125;50,5\n0;50,5", 5056.3),
        ("100.000;100.000\n200.000;100.000\n200.000;150.000\n100.000;150.000", 5000.0),
        ("1.000;1.000.000\n1.100;1.000.000\n1.100;1.000.050\n1.000;1.000.050", 5000.0),
    ] {
        assert_near(area_m2(&open_text(&format!("x_m;y_m\n{rows}")).unwrap()), expected_m2, 0.1);
    }
    for rows in ["0;0\n1.100;0\n1.100;50\n0;50", "0;0\n1,100;0\n1,100;50\n0;50", "0;0,5\n1.100;0\n900.5;50"] {
        assert_mentions(open_text(&format!("x_m;y_m\n{rows}")).unwrap_err(), &["data:3", "thousands or decimals"]);
    }
    let degrees = open_text("lon;lat\n9;52\n9.002;52\n9.002;52.001\n9;52.001").unwrap();
    assert_near(area_m2(&degrees), AREA_M2 / 0.96, 0.5);
}

#[test]
fn fields_are_told_apart_by_merged_cells_and_beside_names_of_corners() {
    for text in [
        table("name", "Top||||Low|||"),
        table("name", "Top|top|Top|Top|Low|Low|Low|Low"),
        table("field,name", "Top,a|Top,b|Top,c|Top,d|Low,a|Low,b|Low,c|Low,d"),
        table("name,plot", "Home,Top|,|,|,|,Low|,|,|,"),
    ] {
        let areas_m2 = ["Top", "Low"].map(|name| area_m2(&open_with(&file("a", &text), &choosing(name)).unwrap()));
        assert_eq!(areas_m2, [4000.0, 3000.0], "{text}");
    }
    for names in ["a|b|c|d", "gate||oak|"] {
        assert_eq!(area_m2(&open_text(&table("name", names)).unwrap()), 4000.0);
    }
}

#[test]
fn a_misspelt_name_is_refused_with_its_line() {
    for (names, line) in [("Top|Top|Top|Tpo|Low|Low|Low|Low", "data:5"), ("Top|Top|Tpo|Top|Low|Lwo|Low|Low", "data:4")]
    {
        assert_mentions(open_text(&table("name", names)).unwrap_err(), &[line, "`Tpo`"]);
    }
}

#[test]
fn a_hole_may_have_its_ring_number_or_its_type_on_its_first_row_alone() {
    for (key, [outer, inner]) in [("ring", ["0", "1"]), ("type", ["field", "obstacle"])] {
        let text = format!("{key},x_m,y_m\n{outer},0,0\n,80,0\n,80,50\n,0,50\n{inner},30,20\n,40,20\n,40,30\n,30,30");
        assert_eq!(area_m2(&open_text(&text).unwrap()), 3900.0);
    }
}

#[test]
fn a_legacy_code_page_costs_letters_of_a_name_and_no_geometry() {
    let text = "Name;Länge;Breite\rSüd;9°;52°\rSüd;9°00'07,2\"E;52°\rSüd;9,002°;52°0,06'N\rSüd;9°;52,001°\r";
    let loaded = open(&file("a", WINDOWS_1252.encode(text).0)).unwrap();
    assert_near(area_m2(&loaded), AREA_M2 / 0.96, 0.5);
    assert_mentions(&loaded.warnings[0], &["UTF-8"]);
    let same_length = table("name", "Поле|Поле|Поле|Поле|Луга|Луга|Луга|Луга");
    assert_mentions(open(&file("a", WINDOWS_1251.encode(&same_length).0)).unwrap_err(), &["UTF-8"]);
}
