//! Between longitude and latitude on WGS 84, and a scene's metres.
//!
//! A scene is the plane that touches the ellipsoid at its origin. Lengths in it are short by one part in a million
//! at 10 km from there, and it has no trouble with the poles or the 180th meridian.

use super::Origin;
use crate::geometry::Point;

const EQUATOR_RADIUS_M: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const ECCENTRICITY_SQUARED: f64 = FLATTENING * (2.0 - FLATTENING);

type Vector = [f64; 3];

impl Origin {
    /// Metres east and north of here, for a point whose `x` is a longitude and `y` a latitude.
    pub fn to_metres(self, lon_lat: Point) -> Point {
        let (there, here) = (in_space(lon_lat), in_space(Point::new(self.lon_deg, self.lat_deg)));
        let [east, north, _] = self.axes().map(|axis| (0..3).map(|i| axis[i] * (there[i] - here[i])).sum());
        Point::new(east, north)
    }

    /// The inverse of [`Self::to_metres`].
    pub fn to_lon_lat(self, metres: Point) -> Point {
        let here = in_space(Point::new(self.lon_deg, self.lat_deg));
        let [east, north, up] = self.axes();
        let drop_m = metres.length_squared() / (2.0 * EQUATOR_RADIUS_M);
        let [x, y, z] = [0, 1, 2].map(|i| here[i] + east[i] * metres.x + north[i] * metres.y - up[i] * drop_m);
        Point::new(y.atan2(x).to_degrees(), z.atan2((1.0 - ECCENTRICITY_SQUARED) * x.hypot(y)).to_degrees())
    }

    /// East, north and up.
    fn axes(self) -> [Vector; 3] {
        let (sin_lon, cos_lon) = self.lon_deg.to_radians().sin_cos();
        let (sin_lat, cos_lat) = self.lat_deg.to_radians().sin_cos();
        [
            [-sin_lon, cos_lon, 0.0],
            [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
            [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat],
        ]
    }
}

/// The straight distance through the Earth between two places.
pub fn chord_m(a: Point, b: Point) -> f64 {
    in_space(a).iter().zip(in_space(b)).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// Metres from the Earth's centre.
fn in_space(lon_lat: Point) -> Vector {
    let (sin_lon, cos_lon) = lon_lat.x.to_radians().sin_cos();
    let (sin_lat, cos_lat) = lon_lat.y.to_radians().sin_cos();
    let radius_m = EQUATOR_RADIUS_M / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
    [radius_m * cos_lat * cos_lon, radius_m * cos_lat * sin_lon, radius_m * (1.0 - ECCENTRICITY_SQUARED) * sin_lat]
}
