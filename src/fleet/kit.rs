//! What robots of one build share: the router, the home tree, their docks and their waiting spots.

use super::spots::{Leeway, Spots};
use super::{Bay, Land};
use crate::geometry::Point;
use crate::planning::{Build, Goal, Patience, Problem, Router, SharedTree, Space, SteeringKind};

pub struct Kit {
    pub build: Build,
    pub steering: SteeringKind,
    pub router: Router,
    pub tree: SharedTree,
    pub spots: Spots,
    /// The docks of the working chargers, or of all if none works: a failed charger may come back.
    pub goals: Vec<Goal>,
    /// Set while every bay is blocked. The goals are then places beside the bays, where a robot cannot charge.
    pub is_shut_out: bool,
    /// Roughly how far the nearest goal is from each row's low and high end, over the headland.
    pub row_ends_home_m: Vec<[f64; 2]>,
    /// The poses in which a robot of this build can stand in a bay.
    docks: Vec<Goal>,
}

impl Kit {
    pub fn new(land: &Land, bays: &[&mut Bay], build: Build, steering: SteeringKind, leeway: Leeway) -> Self {
        let space = land.space(build);
        let (router, spots) = (Router::new(&space), Spots::new(&space, leeway));
        let (tree, goals, is_shut_out, row_ends_home_m, docks) = Default::default();
        let mut kit = Self { build, steering, router, tree, spots, goals, is_shut_out, row_ends_home_m, docks };
        kit.find_docks(&space, bays);
        kit.choose_goals(land, bays);
        kit
    }

    pub fn problem<'a>(&'a self, land: &'a Land) -> Problem<'a> {
        Problem::new(land.space(self.build), self.steering, &self.goals)
    }

    /// Call when the map has changed.
    pub fn forget_map(&mut self, land: &Land, bays: &[&mut Bay]) {
        let space = land.space(self.build);
        self.router.forget_map();
        self.spots = Spots::new(&space, self.spots.leeway);
        self.find_docks(&space, bays);
    }

    /// Call when a charger has failed or returned.
    pub fn choose_goals(&mut self, land: &Land, bays: &[&mut Bay]) {
        let is_working = |dock: &Goal| bays[dock.charger].is_working;
        let any_works = self.docks.iter().any(is_working);
        self.goals = self.docks.iter().copied().filter(|dock| is_working(dock) || !any_works).collect();
        self.measure_row_ends(&land.space(self.build));
    }

    fn find_docks(&mut self, space: &Space, bays: &[&mut Bay]) {
        self.docks.clear();
        for (charger, bay) in bays.iter().enumerate() {
            let docks = self.those_it_can_leave(space, Goal::all_at(space, charger, bay.at, bay.heading_deg));
            self.docks.extend(docks);
        }
        self.is_shut_out = self.docks.is_empty() && !bays.is_empty();
        if self.is_shut_out {
            self.find_places_beside(space, bays);
        }
    }

    /// A ring round each bay, inside the room where nobody waits. From there a robot can dock once the bay is cleared.
    fn find_places_beside(&mut self, space: &Space, bays: &[&mut Bay]) {
        for (charger, bay) in bays.iter().enumerate() {
            let places = (0..8).map(|step| 45.0 * f64::from(step)).flat_map(|bearing_deg| {
                let at = bay.at + Point::from_angle(bearing_deg.to_radians()) * (2.0 * self.build.turn_m());
                [90.0, -90.0].map(|side_deg| Goal::all_at(space, charger, at, Some(bearing_deg + side_deg)))
            });
            let places = places.flatten().collect();
            let places = self.those_it_can_leave(space, places);
            self.docks.extend(places);
        }
    }

    /// A robot with no reverse gear must not dock where it cannot drive out and come round again.
    fn those_it_can_leave(&mut self, space: &Space, docks: Vec<Goal>) -> Vec<Goal> {
        if self.build.reverses {
            return docks;
        }
        let behind_m = -0.1 * self.build.turn_m();
        let mut found_with = |patience: Patience| {
            let comes_round =
                |dock: &Goal| self.router.route(space, &dock.pose, &[dock.pose.ahead(behind_m)], patience).is_some();
            Some(docks.iter().copied().filter(comes_round).collect::<Vec<_>>()).filter(|docks| !docks.is_empty())
        };
        found_with(Patience::Quick).or_else(|| found_with(Patience::Thorough)).unwrap_or_default()
    }

    fn measure_row_ends(&mut self, space: &Space) {
        let (crop, clear_m) = (space.crop, self.build.turn_m());
        let rows = crop.rows().iter().enumerate();
        let ends: Vec<Point> = rows
            .flat_map(|(index, row)| {
                [row.whole.low_m - clear_m, row.whole.high_m + clear_m].map(|along_m| crop.point_on(index, along_m))
            })
            .collect();
        let mut docks: Vec<Point> = self.goals.iter().map(|goal| goal.pose.at).collect();
        docks.dedup();
        let crow_m = |end: &Point| docks.iter().map(|dock| dock.distance_m(*end)).reduce(f64::min).unwrap_or(0.0);
        let distances_m = self.router.distances_m(space, &docks, &ends);
        let home_m: Vec<f64> = ends
            .iter()
            .zip(distances_m)
            .map(|(end, distance_m)| distance_m.unwrap_or_else(|| 1.4 * crow_m(end)))
            .collect();
        self.row_ends_home_m = home_m.chunks_exact(2).map(|pair| [pair[0], pair[1]]).collect();
    }
}
