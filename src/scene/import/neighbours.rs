//! What a file's other features put in the chosen field: obstacles, and ground that bears no crop.

use std::cell::OnceCell;

use geo::Intersects;

use super::feature::{Ring, moved};
use super::fields::Plot;
use super::left_out::LeftOut;
use super::marks::{self, Marks, POINT_RADIUS_M};
use super::repair::{mend, without_holes};
use super::roles::Role;
use crate::field::Region;
use crate::geometry::{Bounds, Obstacle, Point, ring_area_m2};
use crate::scene::earth::chord_m;
use crate::scene::limits::MOST_SPAN_M;
use crate::scene::{Origin, SceneError, rings};

/// A fence or a neighbour that reaches no further than this into the field only borders on it.
const BORDER_M: f64 = 0.1;
/// A line whose ends are apart by less than this share of its length was walked round something.
const MOST_LOOP_GAP: f64 = 0.1;

/// The chosen field, as a test of what reaches into it.
struct Field<'a> {
    plot: &'a Plot,
    bounds: Bounds,
    /// Made only if something comes near, as most files hold nothing but fields apart.
    inside: OnceCell<Region>,
}

/// Adds to `plot` what lies in it.
pub fn add(plot: &mut Plot, others: &[Plot], marks: &[Marks], warnings: &mut Vec<String>) {
    let field = Field { plot, bounds: Bounds::of(plot.boundary.iter().copied()), inside: OnceCell::new() };
    let (mut obstacles, mut bare) = (plot.obstacles.to_vec(), plot.bare.to_vec());
    let (mut cropped, mut sizeless, mut outside): (LeftOut, LeftOut, LeftOut) = Default::default();
    for other in others.iter().filter(|other| other.parts.is_empty()) {
        let rings = field.rings_of(other);
        let shared_m2 = rings.as_ref().map_or(0.0, |rings| field.shared_m2(rings));
        match (other.role, rings.filter(|_| shared_m2 > 0.0)) {
            (Role::Obstacle, Some(rings)) if field.is_mostly_within(&rings[0]) => {
                obstacles.extend(without_holes(&rings).into_iter().map(|points| Obstacle::Polygon { points }));
            }
            (Role::Obstacle, Some(mut rings)) => obstacles.push(Obstacle::Polygon { points: rings.swap_remove(0) }),
            // One that has no area is a line or a point.
            (Role::Obstacle, None) => {
                let thin = field.rings_of(other).filter(|_| other.area_m2() < BORDER_M * BORDER_M);
                let thin = thin.map(|rings| field.reached_by(marks::obstacles(&rings[0], false))).unwrap_or_default();
                outside.add_named("obstacle", usize::from(thin.is_empty()), &other.name);
                obstacles.extend(thin);
            }
            (Role::Passable, Some(rings)) => bare.push(rings),
            (_, Some(_)) if shared_m2 > other.area_m2() / 2.0 => cropped.add_named("other polygon", 1, &other.name),
            _ => {}
        }
    }
    for marks in marks {
        let found = field.reached_by(field.obstacles_of(marks));
        let posts = found.iter().filter(|found| matches!(found, Obstacle::Circle { .. })).count();
        sizeless.add_named("point", if marks.radius_m.is_none() { posts } else { 0 }, &marks.name);
        outside.add_named("obstacle", usize::from(found.is_empty()), &marks.name);
        obstacles.extend(found);
    }
    warnings.extend(cropped.list().map(|list| {
        format!("the field holds {list}, cropped with it; the attribute `type` = `obstacle` would make one an obstacle")
    }));
    warnings.extend(sizeless.list().map(|list| {
        format!("{list} became obstacles {POINT_RADIUS_M} m in radius; the attribute `radius` gives another size")
    }));
    warnings.extend(outside.list().map(|list| format!("outside this field, and left out: {list}")));
    (plot.obstacles, plot.bare) = (obstacles.into(), bare.into());
}

impl Field<'_> {
    /// Another plot's boundary and holes in this field's metres, if it comes near.
    fn rings_of(&self, other: &Plot) -> Option<Vec<Ring>> {
        let rings = [&other.boundary].into_iter().chain(&other.holes);
        let rings = rings.map(|ring| ring.iter().map(|&point| self.in_own_metres(point, other.origin)).collect());
        rings.collect::<Option<Vec<Ring>>>().filter(|rings| self.is_near(Bounds::of(rings[0].iter().copied())))
    }

    /// None if the point is on another part of the Earth, or only one of the two has a place on it.
    fn in_own_metres(&self, point: Point, origin: Option<Origin>) -> Option<Point> {
        match origin {
            _ if origin == self.plot.origin => Some(point),
            origin => self.at_lon_lat(origin?.to_lon_lat(point)),
        }
    }

    fn at_lon_lat(&self, place: Point) -> Option<Point> {
        let origin = self.plot.origin?;
        (chord_m(Point::new(origin.lon_deg, origin.lat_deg), place) < MOST_SPAN_M).then(|| origin.to_metres(place))
    }

    fn is_near(&self, Bounds { low, high }: Bounds) -> bool {
        let own = self.bounds;
        low.x <= own.high.x && own.low.x <= high.x && low.y <= own.high.y && own.low.y <= high.y
    }

    fn inside(&self) -> &Region {
        self.inside.get_or_init(|| {
            // A boundary that cannot be mended is refused later.
            let boundary = mend(&self.plot.boundary).ok().and_then(|mended| mended.pieces.into_iter().next());
            let holes = Region::enclosed_by(&self.plot.holes, 0.0);
            boundary.map_or(Region::union_of([]), |piece| Region::inset(&piece.0, &[], BORDER_M).without(&holes))
        })
    }

    fn shared_m2(&self, rings: &[Ring]) -> f64 {
        Region::enclosed_by(rings, 0.0).shared_with(self.inside()).area_m2()
    }

    /// Whether a ring goes round the field, and not round something in it.
    fn is_mostly_within(&self, ring: &Ring) -> bool {
        self.shared_m2(std::slice::from_ref(ring)) > ring_area_m2(&self.plot.boundary).abs() / 2.0
    }

    fn obstacles_of(&self, marks: &Marks) -> Vec<Obstacle> {
        let placed = |point: Point| match marks.crs.as_metres() {
            Some(origin) => self.in_own_metres(point, origin),
            None => self.at_lon_lat(point),
        };
        let radius_m = marks.radius_m.unwrap_or(POINT_RADIUS_M);
        let posts = marks.points.iter().filter_map(|&at| Some(Obstacle::Circle { center: placed(at)?, radius_m }));
        let mut obstacles: Vec<Obstacle> = posts.collect();
        for line in marks.lines.iter().filter_map(|line| line.iter().copied().map(placed).collect::<Option<Ring>>()) {
            let length_m: f64 = line.windows(2).map(|ends| ends[0].distance_m(ends[1])).sum();
            let is_loop = line[0].distance_m(line[line.len() - 1]) <= MOST_LOOP_GAP * length_m;
            obstacles.extend(marks::obstacles(&line, is_loop && !self.is_mostly_within(&line)));
        }
        let far = || SceneError::new("it lies far from the field");
        obstacles
            .extend(marks.obstacles.iter().flat_map(|obstacle| moved(obstacle, |point| placed(point).ok_or_else(far))));
        obstacles
    }

    fn reached_by(&self, mut obstacles: Vec<Obstacle>) -> Vec<Obstacle> {
        obstacles.retain(|obstacle| match obstacle {
            Obstacle::Circle { center, radius_m } => {
                let square = Bounds::around(*center, *radius_m);
                self.is_near(square) && self.inside().polygons().intersects(&rings::polygon(&square.corners()))
            }
            Obstacle::Polygon { points } => {
                self.is_near(Bounds::of(points.iter().copied()))
                    && self.inside().polygons().intersects(&rings::polygon(points))
            }
            Obstacle::Wall { from, to } => {
                self.is_near(Bounds::of([*from, *to]))
                    && self.inside().polygons().intersects(&rings::line_string(&[*from, *to]))
            }
        });
        obstacles
    }
}
