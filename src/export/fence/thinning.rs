//! Takes corners out of a fence until it fits, only ever by giving up ground that the routes do not need.
//!
//! This is Visvalingam and Whyatt's simplification, kept to one side: the cut that costs the least ground for each byte
//! comes first. A corner that points away from the open ground is cut off, two corners merge where the sides before and
//! after them meet, and an obstacle becomes the circle round it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use geo::{Distance, Euclidean, Intersects, Line, Triangle};
use rstar::{AABB, RTree};

use super::{CIRCLE_BYTES, CORNER_BYTES, Fence, MOST_BYTES, polygon_bytes};
use crate::export::mission::Mission;
use crate::geometry::{Bounds, Point, ring_area_m2, ring_contains, ring_sides};

/// The corners that are left, by their first numbers, in the direction that has the open ground on the left.
struct Ring {
    corners: BTreeMap<usize, Point>,
    sides: RTree<Line>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cut {
    Corner(usize),
    /// The side that begins at this corner.
    Side(usize),
    Circle,
}

/// What a cut of a corner or a side does to its ring.
struct Change {
    /// The corners that go, between the two that stay on either side.
    old: Vec<(usize, Point)>,
    /// The corner that takes their place, if any.
    new: Option<Point>,
    /// The ground that is given up.
    lost: [Point; 3],
}

struct Thinning {
    /// The ground's comes first. That of an obstacle which has become a circle is empty.
    rings: Vec<Ring>,
    circles: Vec<(Point, f64)>,
    bytes: usize,
    legs: RTree<Line>,
    room_m: f64,
    /// Each with its ring, after the square millimetres that it lost for each byte when it was offered.
    offers: BinaryHeap<Reverse<(u64, usize, Cut)>>,
}

/// Stops when the fence fits, or when every cut would come within `room_m` of a route.
pub fn thinned(fence: Fence, parts: &[Mission], room_m: f64) -> Fence {
    let bytes = fence.bytes();
    let Fence { mut ground, polygons, circles } = fence;
    ground.reverse();
    let rings = [ground].iter().chain(&polygons).map(|corners| Ring::new(corners)).collect();
    let legs = parts.iter().flat_map(|part| part.line.windows(2)).map(|pair| line((pair[0], pair[1])));
    let legs = RTree::bulk_load(legs.collect());
    let mut thinning = Thinning { rings, circles, bytes, legs, room_m, offers: BinaryHeap::new() };
    // A cut that the ring's own sides were in the way of may be possible after others.
    while thinning.bytes > MOST_BYTES && thinning.make_cuts() {}
    let mut polygons = thinning.rings.iter().map(Ring::points).filter(|corners| !corners.is_empty());
    let ground = polygons.next().into_iter().flatten().rev().collect();
    Fence { ground, polygons: polygons.collect(), circles: thinning.circles }
}

impl Thinning {
    /// Whether any could be made.
    fn make_cuts(&mut self) -> bool {
        let bytes_before = self.bytes;
        for ring in 0..self.rings.len() {
            self.offer_at(ring, self.rings[ring].corners.keys().copied().collect());
            self.offer(ring, Cut::Circle);
        }
        while self.bytes > MOST_BYTES
            && let Some(Reverse((price, ring, cut))) = self.offers.pop()
        {
            if self.price(ring, cut) != Some(price) {
                self.offer(ring, cut);
            } else if let Some(change) = self.rings[ring].change(cut) {
                self.make_if_safe(ring, &change);
            } else {
                self.make_circle_if_safe(ring);
            }
        }
        self.bytes < bytes_before
    }

    fn offer_at(&mut self, ring: usize, corners: Vec<usize>) {
        for corner in corners {
            self.offer(ring, Cut::Corner(corner));
            self.offer(ring, Cut::Side(corner));
        }
    }

    fn offer(&mut self, ring: usize, cut: Cut) {
        self.offers.extend(self.price(ring, cut).map(|price| Reverse((price, ring, cut))));
    }

    fn price(&self, ring: usize, cut: Cut) -> Option<u64> {
        let (lost_m2, saved_bytes) = if cut == Cut::Circle {
            let corners = Some(self.rings[ring].points()).filter(|corners| ring > 0 && !corners.is_empty())?;
            let circle_m2 = std::f64::consts::PI * circle_round(&corners).1.powi(2);
            (circle_m2 - ring_area_m2(&corners).abs(), polygon_bytes(corners.len()) - CIRCLE_BYTES)
        } else {
            (ring_area_m2(&self.rings[ring].change(cut)?.lost).abs(), CORNER_BYTES)
        };
        Some((1e6 * lost_m2 / saved_bytes as f64) as u64)
    }

    fn make_if_safe(&mut self, ring: usize, change: &Change) {
        let [a, b, c] = change.lost.map(|corner| (corner.x, corner.y).into());
        let lost = Triangle::new(a, b, c).to_polygon();
        let is_in_the_way = |leg: &Line| Euclidean.distance(leg, &lost) < self.room_m;
        let bounds = Bounds::of(change.lost).grown(self.room_m);
        if lines_in(&self.legs, bounds).any(is_in_the_way) || !self.rings[ring].stays_simple(change) {
            return;
        }
        self.rings[ring].make(change);
        self.bytes -= CORNER_BYTES;
        let (own, first) = (&self.rings[ring], change.old[0].0);
        let after = std::iter::successors(Some(own.before(first).0), |&corner| Some(own.after(corner).0));
        self.offer_at(ring, after.take(4).collect());
    }

    fn make_circle_if_safe(&mut self, ring: usize) {
        let corners = self.rings[ring].points();
        let (centre, radius_m) = circle_round(&corners);
        let (middle, reach_m) = (geo::Point::new(centre.x, centre.y), radius_m + self.room_m);
        if lines_in(&self.legs, Bounds::around(centre, reach_m)).all(|leg| Euclidean.distance(&middle, leg) >= reach_m)
        {
            self.rings[ring] = Ring::new(&[]);
            self.circles.push((centre, radius_m));
            self.bytes -= polygon_bytes(corners.len()) - CIRCLE_BYTES;
        }
    }
}

impl Ring {
    fn new(corners: &[Point]) -> Self {
        let sides = RTree::bulk_load(ring_sides(corners).map(line).collect());
        Self { corners: corners.iter().copied().enumerate().collect(), sides }
    }

    fn points(&self) -> Vec<Point> {
        self.corners.values().copied().collect()
    }

    fn after(&self, corner: usize) -> (usize, Point) {
        let (&number, &at) = self.corners.range(corner + 1..).chain(&self.corners).next().expect("it has corners");
        (number, at)
    }

    fn before(&self, corner: usize) -> (usize, Point) {
        let (&number, &at) =
            self.corners.iter().chain(self.corners.range(..corner)).next_back().expect("it has corners");
        (number, at)
    }

    /// None if the cut would open ground that is closed, or leave no polygon.
    fn change(&self, cut: Cut) -> Option<Change> {
        let (Cut::Corner(number) | Cut::Side(number)) = cut else { return None };
        let own = (number, *self.corners.get(&number).filter(|_| self.corners.len() > 3)?);
        let (previous, next) = (self.before(number), self.after(number));
        let (a, b, c) = (previous.1, own.1, next.1);
        if cut == Cut::Corner(number) {
            let change = Change { old: vec![previous, own, next], new: None, lost: [a, b, c] };
            return ((b - a).cross(c - b) >= 0.0).then_some(change);
        }
        let beyond = self.after(next.0);
        let d = beyond.1;
        let meeting = a.lerp(b, (d - a).cross(c - d) / (b - a).cross(c - d));
        let is_ahead = (meeting - a).dot(b - a) > 0.0 && (meeting - d).dot(c - d) > 0.0;
        let is_on_open_side = (c - b).cross(meeting - b) >= 0.0;
        (meeting.length().is_finite() && is_ahead && is_on_open_side).then(|| Change {
            old: vec![previous, own, next, beyond],
            new: Some(meeting),
            lost: [b, meeting, c],
        })
    }

    /// Whether no new side meets one that stays, other than where they join.
    fn stays_simple(&self, change: &Change) -> bool {
        let (old, (first, last)) = (change.old_sides(), (change.old[0], change.old[change.old.len() - 1]));
        let (into, out_of) = (line((self.before(first.0).1, first.1)), line((last.1, self.after(last.0).1)));
        change.new_sides().into_iter().all(|(from, to)| {
            let joins = |side: &Line| from == first.1 && *side == into || to == last.1 && *side == out_of;
            lines_in(&self.sides, Bounds::of([from, to]))
                .all(|side| old.contains(side) || joins(side) || !side.intersects(&line((from, to))))
        }) && !self.has_corner_within(change)
    }

    /// The rest of the ring may lie wholly in the ground that is given up, and so cross no new side.
    fn has_corner_within(&self, change: &Change) -> bool {
        let (_, other) = self.after(change.old[change.old.len() - 1].0);
        other != change.old[0].1 && ring_contains(&change.lost, other)
    }

    fn make(&mut self, change: &Change) {
        for side in change.old_sides() {
            self.sides.remove(&side);
        }
        change.new_sides().into_iter().for_each(|side| self.sides.insert(line(side)));
        for (number, _) in &change.old[1..change.old.len() - 1] {
            self.corners.remove(number);
        }
        self.corners.extend(change.new.map(|corner| (change.old[1].0, corner)));
    }
}

impl Change {
    fn old_sides(&self) -> Vec<Line> {
        self.old.windows(2).map(|pair| line((pair[0].1, pair[1].1))).collect()
    }

    fn new_sides(&self) -> Vec<(Point, Point)> {
        let (first, last) = (self.old[0].1, self.old[self.old.len() - 1].1);
        self.new.map_or(vec![(first, last)], |corner| vec![(first, corner), (corner, last)])
    }
}

fn circle_round(corners: &[Point]) -> (Point, f64) {
    let bounds = Bounds::of(corners.iter().copied());
    let centre = bounds.low + bounds.size() * 0.5;
    (centre, corners.iter().map(|corner| corner.distance_m(centre)).fold(0.0, f64::max))
}

fn line((from, to): (Point, Point)) -> Line {
    Line::new((from.x, from.y), (to.x, to.y))
}

fn lines_in(lines: &RTree<Line>, bounds: Bounds) -> impl Iterator<Item = &Line> {
    let [low, high] = [bounds.low, bounds.low + bounds.size()].map(|corner| geo::Point::new(corner.x, corner.y));
    lines.locate_in_envelope_intersecting(AABB::from_corners(low, high))
}
