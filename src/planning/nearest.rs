//! Finding nodes by place: a k-d tree that grows by insertion, which random samples keep about balanced.

use crate::geometry::Point;

const NONE: u32 = u32::MAX;
const SAME_M: f64 = 1e-9;

#[derive(Clone, Debug, Default)]
pub struct Nearest {
    /// Each point with its lower and upper child. The first is the root; levels split by x and y in turn.
    entries: Vec<(Point, [u32; 2])>,
    /// Subtrees still to visit, each with its level's axis and its least squared distance.
    pending: Vec<(u32, bool, f64)>,
}

impl Nearest {
    pub fn clear(&mut self) {
        self.entries.clear();
    }

    /// Points are numbered in the order in which they are added.
    pub fn add(&mut self, point: Point) {
        let new = self.entries.len() as u32;
        self.entries.push((point, [NONE; 2]));
        let (mut index, mut by_x) = (0, true);
        while index != new {
            let (here, children) = &mut self.entries[index as usize];
            let child = &mut children[usize::from(offset(point, *here, by_x) > 0.0)];
            if *child == NONE {
                *child = new;
            }
            (index, by_x) = (*child, !by_x);
        }
    }

    /// The nearest point's number, or 0 if there is none.
    pub fn nearest(&mut self, target: Point) -> usize {
        let mut best = (0, f64::INFINITY);
        self.visit(target, best.1, |index, squared_m2| {
            best = (index, squared_m2);
            squared_m2
        });
        best.0
    }

    /// The same, where the way from each point is longer than the straight line by `detour_m` of its number.
    pub fn nearest_by_way(&mut self, target: Point, detour_m: impl Fn(usize) -> f64) -> usize {
        let mut best = (0, f64::INFINITY);
        self.visit(target, best.1, |index, squared_m2| {
            let way_m = squared_m2.sqrt() + detour_m(index);
            if way_m < best.1 {
                best = (index, way_m);
            }
            best.1 * best.1
        });
        best.0
    }

    /// Whether `point` has been added already.
    pub fn holds(&self, point: Point) -> bool {
        let (mut index, mut by_x) = (0, true);
        while let Some(&(here, children)) = self.entries.get(index as usize) {
            if (here - point).length_squared() < SAME_M * SAME_M {
                return true;
            }
            (index, by_x) = (children[usize::from(offset(point, here, by_x) > 0.0)], !by_x);
        }
        false
    }

    /// Fills `found` with the number and distance of every point within `radius_m`.
    pub fn within(&mut self, target: Point, radius_m: f64, found: &mut Vec<(usize, f64)>) {
        found.clear();
        self.visit(target, radius_m * radius_m, |index, squared_m2| {
            found.push((index, squared_m2.sqrt()));
            radius_m * radius_m
        });
    }

    /// Calls `meet` with points inside a squared distance, which `meet` may tighten.
    fn visit(&mut self, target: Point, mut limit_m2: f64, mut meet: impl FnMut(usize, f64) -> f64) {
        if !self.entries.is_empty() {
            self.pending.push((0, true, 0.0));
        }
        while let Some((mut index, mut by_x, least_m2)) = self.pending.pop() {
            while index != NONE && least_m2 < limit_m2 {
                let (here, children) = self.entries[index as usize];
                let squared_m2 = (here - target).length_squared();
                if squared_m2 < limit_m2 {
                    limit_m2 = meet(index as usize, squared_m2);
                }
                let beyond_m = offset(target, here, by_x);
                let side = usize::from(beyond_m > 0.0);
                by_x = !by_x;
                if children[1 - side] != NONE && beyond_m * beyond_m < limit_m2 {
                    self.pending.push((children[1 - side], by_x, beyond_m * beyond_m));
                }
                index = children[side];
            }
        }
    }
}

fn offset(point: Point, from: Point, by_x: bool) -> f64 {
    if by_x { point.x - from.x } else { point.y - from.y }
}
