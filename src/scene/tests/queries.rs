//! Query files as people and spreadsheets save them.

use super::assert_mentions;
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
        "1.5  -2 90\n30 4.25 0\n",
        "1,5;-2;90\n30;4,25;0\n",
    ] {
        assert_eq!(parse(text).as_deref(), Ok(&expected[..]), "{text}");
    }
}

#[test]
fn what_cannot_be_read_for_certain_is_refused_with_its_line() {
    for (text, cause) in [
        ("x_m,y_m,heading_deg\n1,2,3\n\n\n1,5,2,90\n", "line 5: this row has 4 values"),
        ("title\nx_m,y_m,heading_deg\n1,NaN,3\n", "line 3: y_m: `NaN` is not a number"),
        ("x_m,y_m,heading_deg\n1,2\n", "line 2: heading_deg: the value is missing"),
        ("x_m,y_m,heading_rad\n1,2,3\n", "no header names"),
        ("x_m,y_m,heading_deg\n", "no queries"),
    ] {
        assert_mentions(parse(text).unwrap_err(), &[cause]);
    }
}
