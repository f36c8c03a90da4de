//! Query files as people and spreadsheets save them.

use proptest::prelude::*;

use super::{assert_mentions, seeded};
use crate::geometry::{Point, Pose};
use crate::scene::queries::parse;

#[test]
fn every_way_of_saving_gives_the_same_poses() {
    let expected = [Pose::new(Point::new(1.5, -2.0), 90_f64.to_radians()), Pose::new(Point::new(30.0, 4.25), 0.0)];
    for text in [
        "x_m,y_m,heading_deg\n1.5,-2,90\n30,4.25,0\n",
        "Poses, second try\n\nX_M, Y_M, Heading_Deg,\n\n1.5, -2, 90,\n,,\n30, 4.25, 0",
        "sep=;\nx_m;y_m;heading_deg\n1,5;-2;90\n30;4,25;0\n",
        "\"x_m\",\"y_m\",\"heading_deg\"\n\"1,5\",\"−2\",\"90\"\n# later\n30,4.25,0\n",
        "note\theading (deg)\tx (m)\ty (m)\ngate\t90\t1.5\t-2\n\t0\t30\t4.25\n",
        "name,x_m,y_m,heading_deg\n#1,1.5,-2,90\n#2,30,4.25,0\nTotal,31.5,2.25,90\n",
        "x_m,y_m,heading_deg\n\"1,500\",-2,90\n30,\"4,25\",0\n",
        "1.5  -2 90\n30 4.25 0\n",
        "1,5;-2;90\n30;4,25;0\n",
    ] {
        assert_eq!(parse(text).as_deref(), Ok(&expected[..]), "{text}");
    }
}

#[test]
fn thousands_may_be_set_apart() {
    for cell in ["5,700,100.25", "5.700.100,25", "5 700 100,25", "5\u{a0}700\u{a0}100.25", "5'700'100.25"] {
        let poses = parse(&format!("x_m;y_m;heading_deg\n{cell};-{cell};0")).unwrap();
        assert_eq!(poses[0].at, Point::new(5_700_100.25, -5_700_100.25));
    }
}

#[test]
fn a_lone_mark_sets_apart_thousands_where_the_other_is_the_decimal_mark() {
    for row in ["1.200;900,5;0", "1,200;900.5;0", "1.200;900;22,5"] {
        assert_eq!(parse(&format!("x_m;y_m;heading_deg\r{row}\r")).unwrap()[0].at.x, 1200.0, "{row}");
    }
}

#[test]
fn what_cannot_be_read_for_certain_is_refused_with_its_line() {
    for (text, cause) in [
        ("x_m,y_m,heading_deg\n1,2,3\n\n\n1,5,2,90\n", "line 5: this row has 4 values"),
        ("title\nx_m,y_m,heading_deg\n1,NaN,3\n", "line 3: y_m: `NaN` is not a number"),
        ("x_m,y_m,heading_deg\n1,2\n", "line 2: heading_deg: the value is missing"),
        ("x_m,y_m,heading_deg\n1,2,3\n#REF!,2,3\n", "line 3: x_m: `#REF!` is not a number"),
        ("x_m,y_m,heading_deg\n950,2,3\n\"1,200\",2,3\n", "line 3: x_m: `1,200` may be thousands or decimals"),
        ("x_m;y_m;heading_deg\n1.200;400;3\n", "line 2: x_m: `1.200` may be thousands or decimals"),
        ("x_m,y_m,heading_rad\n1,2,3\n", "no header names"),
        ("x_m,y_m,heading_deg\n", "no queries"),
    ] {
        assert_mentions(parse(text).unwrap_err(), &[cause]);
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_cut_or_altered_file_gives_finite_poses_or_a_message(
        at in 0..70_usize, cut in 0..24_usize, typed in "[-0-9e.,;#'\" \t\né]{0,4}|inf|e999",
    ) {
        let mut text = "Poses\nx_m,y_m,heading_deg\n1.5,-2,90\n\"1,200.5\",4.25,0\n# later\n3,4,5e1\n\n\n".to_owned();
        let end = if cut == 0 { text.len() } else { (at + cut / 4).min(text.len()) };
        text.replace_range(at..end, &typed);
        match parse(&text) {
            Ok(poses) => prop_assert!(poses.iter().all(|pose| (pose.at.length() + pose.heading_rad()).is_finite())),
            Err(error) => prop_assert!(!error.problems()[0].message.is_empty()),
        }
    }
}
