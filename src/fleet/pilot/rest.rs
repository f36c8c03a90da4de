//! Standing by, making way for others, and parking.

use super::{Cockpit, Duty, Recall};
use crate::fleet::Task;
use crate::fleet::spots::Spot;
use crate::geometry::{Path, Piece, Point, Pose};
use crate::planning::{Patience, Space};

/// How often a robot with nothing to do looks for work.
const LOOK_AROUND_S: f64 = 10.0;
/// The distances from its anchor, in turning radii, within which a spot is looked for in turn.
const SEARCH_TURNS: [f64; 4] = [14.0, 30.0, 80.0, 300.0];
const SPOTS_TRIED: usize = 4;
/// After this many setbacks a robot gets out of the way, in case it is part of the jam.
const SETBACKS_TO_RETREAT: u32 = 4;

impl Cockpit<'_, '_> {
    /// A robot with nothing to do charges only to stay alive.
    pub(super) fn idle_recall(&self) -> Option<Recall> {
        (self.is_too_low(self.level_wh, self.home_wh()?) && !self.pilot.is_spent && !self.is_winding_up())
            .then(|| Recall { charger: None, reason: "it is running low while it stands by".to_owned() })
    }

    /// Whether no robot has anything left that it can do.
    fn is_winding_up(&self) -> bool {
        let crop = &self.land.crop;
        let is_all_cut = crop.rows().iter().all(|row| row.left.is_empty());
        self.shares.crew.iter().all(|member| {
            member.is_out || member.idle_at_cut_m.is_some_and(|cut_m| is_all_cut || cut_m == crop.cut_m())
        })
    }

    pub(super) fn stand_by(&mut self) {
        self.cancel_bookings();
        (self.pilot.hindered_since_s, self.shares.crew[self.robot].wanted) = (None, None);
        let is_in_bay = self.bays.iter().any(|bay| bay.holder == Some(self.robot));
        let stays_put = self.spec.task != Task::Harvest && !is_in_bay;
        let must_move = self.is_in_the_way() || (!self.pilot.is_at_spot && !stays_put);
        let anchor = self.charger_to_wait_by().map_or(self.here().at, |charger| self.bays[charger].at);
        self.pilot.why = "Standing by: there is no work that it could speed up".to_owned();
        if must_move && (self.go_to_spot(anchor, Duty::StandingBy) || self.go_to_spot(self.here().at, Duty::StandingBy))
        {
            return self.leave_bays();
        }
        let is_low = self.level_wh < self.floor_wh(self.home_wh().unwrap_or(0.0));
        let has_no_charger = self.pilot.is_spent
            || (is_low
                && (self.usable_chargers().is_empty()
                    || self.home_wh().is_none_or(|home_wh| home_wh >= self.level_wh)));
        if (self.is_winding_up() || has_no_charger)
            && (!must_move || self.pilot.setbacks >= if is_in_bay { 8 } else { 2 })
        {
            self.pilot.duty = Duty::Parked;
            self.pilot.lacked_energy |= has_no_charger && self.spec.task == Task::Harvest;
            self.explain(
                if has_no_charger { "Parked: there is no charger to be had" } else { "Parked: its work is done" }
                    .to_owned(),
            );
            return self.publish(self.now_s, self.level_wh);
        }
        if must_move {
            self.shares.crew[self.robot].wanted = self.way_to_a_spot_but_for_others();
            self.retry_later();
        } else {
            self.pilot.wake_s = self.now_s + LOOK_AROUND_S;
        }
        if !is_in_bay {
            self.pilot.duty = Duty::StandingBy;
        }
    }

    /// One that is in reach. A failed one will do, since it may come back.
    fn charger_to_wait_by(&self) -> Option<usize> {
        let known = self.navigator.from_rest.as_ref().and_then(|home| home.way.as_ref());
        let mut ways = known.into_iter().chain(&self.navigator.fallbacks);
        ways.find(|way| self.spec.path_wh(self.land, &way.path) < self.level_wh).map(|way| way.charger)
    }

    /// A robot that a person has left in standing crop takes the shortest way out, whatever that tramples.
    pub(super) fn get_out_of_the_crop(&mut self) -> bool {
        let (others, here, build) = (self.others(), self.here(), self.spec.build);
        let space = self.space().among(&others).eased_for(&here);
        if space.axle_passes(&here, &Piece::straight(0.0)) || self.entry_underfoot().is_some() {
            return false;
        }
        let gears: &[f64] = if build.reverses { &[-1.0, 1.0] } else { &[1.0] };
        let runs_m =
            (1..2000).flat_map(|step| gears.iter().map(move |gear| gear * f64::from(step) * build.turn_m() / 2.0));
        let way_out = |run_m: f64, side: f64| {
            let turn_m = run_m.clamp(-1.5 * build.radius_m, 1.5 * build.radius_m);
            Path::of(here, [Piece::arc(turn_m, side / build.radius_m), Piece::straight(run_m - turn_m)])
        };
        let mut paths = runs_m.flat_map(|run_m| [0.0, 1.0, -1.0].map(|side| way_out(run_m, side)));
        let found = paths.find(|path| {
            space.fits(&path.end()) && path.placed().all(|(from, piece)| space.body_passes(&from, &piece))
        });
        let Some(path) = found else { return false };
        self.explain("Driving out of the standing crop".to_owned());
        self.set_off(self.fit_in(self.spec.leg(&path, &[])), Duty::Free);
        true
    }

    /// Where a tow puts the robot down: a waiting place near a charger.
    pub fn place_to_tow_to(&mut self) -> Option<Pose> {
        let (others, build) = (self.others(), self.spec.build);
        let space = self.space().among(&others);
        let anchor = self.bays[*self.usable_chargers().first()?].at;
        let mut spots =
            SEARCH_TURNS.iter().flat_map(|turns| self.kit.spots.near(&space, anchor, turns * build.turn_m()));
        let is_unclaimed = |pose: &Pose| self.traffic.robots_crossing(&space.outline().at(pose), self.robot).is_empty();
        spots.find(|spot| self.is_good_spot(&space, spot) && is_unclaimed(&spot.pose)).map(|spot| spot.pose)
    }

    fn is_good_spot(&self, space: &Space, spot: &Spot) -> bool {
        self.bays.iter().all(|bay| self.kit.spots.is_clear_of_bay(spot, bay.at))
            && self.kit.spots.is_out_of_the_way(space, spot)
            && self.is_off_wanted_paths(&spot.pose)
    }

    /// Asks the robots on `wanted` to move, and waits. In the end it moves aside itself.
    pub(super) fn wait_for_room(&mut self, wanted: Option<Path>) {
        self.retry_later();
        self.pilot.hindered_since_s.get_or_insert(self.now_s);
        let should_move = self.pilot.setbacks >= SETBACKS_TO_RETREAT && !self.pilot.is_at_spot
            || self.pilot.setbacks >= 2 && self.is_in_the_way();
        self.pilot.why = "Waiting: another robot stands in its way".to_owned();
        self.shares.crew[self.robot].wanted = wanted;
        if should_move && self.go_to_spot(self.here().at, Duty::Free) {
            self.leave_bays();
        }
    }

    /// Whether another robot has asked for the ground that this one stands on.
    pub(super) fn is_in_the_way(&self) -> bool {
        !self.is_off_wanted_paths(&self.here())
    }

    fn is_off_wanted_paths(&self, pose: &Pose) -> bool {
        let body = [self.space().outline().at(pose).grown(0.3 * self.spec.build.body.width_m)];
        let space = self.space().among(&body);
        let others =
            self.shares.crew.iter().enumerate().filter(|&(robot, member)| robot != self.robot && !member.is_out);
        let mut wanted = others.filter_map(|(_, member)| member.wanted.as_ref());
        wanted.all(|path| path.placed().all(|(from, piece)| space.misses_blockers(&from, &piece)))
    }

    /// The path to ask for when resting robots shut this one in.
    pub(super) fn way_to_a_spot_but_for_others(&mut self) -> Option<Path> {
        let (others, here) = (self.others(), self.here());
        let space = self.space().among(&others);
        let spots = self.kit.spots.near(&space, here.at, SEARCH_TURNS[1] * space.build.turn_m());
        let spot = spots.into_iter().find(|spot| self.is_good_spot(&space, spot))?.pose;
        let (path, _) = self.kit.router.route(&self.space(), &here, &[spot, spot.flipped()], Patience::Quick)?;
        Some(path)
    }

    /// Drives to a waiting place near `anchor`. False if there is none that it can get to.
    pub(super) fn go_to_spot(&mut self, anchor: Point, duty: Duty) -> bool {
        let (others, here, build) = (self.others(), self.here(), self.spec.build);
        let space = self.space().among(&others);
        let mut tried: Vec<Point> = Vec::new();
        for radius_m in SEARCH_TURNS.map(|turns| turns * build.turn_m()) {
            for spot in self.kit.spots.near(&space, anchor, radius_m) {
                if tried.iter().any(|at| at.distance_m(spot.pose.at) < 2.0 * build.body.length_m())
                    || !self.is_good_spot(&space, &spot)
                {
                    continue;
                }
                let trip = self.kit.router.route(&space, &here, &[spot.pose, spot.pose.flipped()], Patience::Quick);
                if let Some(cleared) = trip.and_then(|(path, _)| self.clear_move(self.spec.leg(&path, &[]))) {
                    self.set_off(cleared, duty);
                    self.pilot.is_at_spot = true;
                    return true;
                }
                tried.push(spot.pose.at);
                if tried.len() >= SPOTS_TRIED {
                    return false;
                }
            }
        }
        false
    }
}
