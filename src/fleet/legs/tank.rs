//! What a tank does to a harvester's legs: how much of a pass it has room for, and where its spout is clear.

use super::lap::lane_change;
use super::{Entry, Proposal};
use crate::field::PassKind;
use crate::fleet::Carts;
use crate::fleet::tuning::*;
use crate::fleet::{Duty, Ego, Home, LegKind, Refusal, Tank, Wayfinder};
use crate::geometry::{Path, Piece, Pose};
use crate::planning::Way;
use crate::vehicle::Spout;

/// Bounds the work on a long pass or way along which the spout is clear nowhere.
const MOST_PLACES_TRIED: f64 = 200.0;
const GENTLE_RAD: f64 = 0.25;

/// How much of the pass to cut from this entry: infinite for all of it, and None if the tank has to be emptied first.
pub fn room_m(ego: &Ego, entry: &Entry, carts: Carts) -> Option<f64> {
    let (Some(tank), pass) = (ego.tank(), &ego.land.crop.passes()[entry.row]) else { return Some(f64::INFINITY) };
    let (left_m, room_m) = (pass.left.length_m(), tank.reach_m(pass, tank.room_kg()));
    if left_m <= room_m {
        return Some(f64::INFINITY);
    }
    let (least_m, step_m) = (LEAST_CUT_TURNS * ego.turn_m(), ego.turn_m().max(room_m / MOST_PLACES_TRIED));
    let cuts_m =
        (0..).map(|step| room_m - f64::from(step) * step_m).take_while(|&cut_m| cut_m >= least_m.max(room_m / 2.0));
    if carts == Carts::OnLapsToo && pass.kind == PassKind::Lap && pass.opens && ego.spec.model.reverses {
        // Near its end, a lap crosses the ways into the others.
        let suits = |&cut_m: &f64| {
            cut_m < left_m - CLEAR_OF_LAP_END_TURNS * ego.turn_m()
                && (ego.has_room_for_cart(&pose_after(ego, entry, cut_m)) || is_gentle(ego, entry, cut_m))
        };
        let is_worth_it = room_m >= BACKS_OFF_TURNS * ego.turn_m() && tank.fill() < (1.0 + DRIVES_ON_SHARE) / 2.0;
        return (is_worth_it || (ego.load.kg == 0.0 && room_m >= least_m))
            .then(|| cuts_m.clone().find(suits).unwrap_or(room_m));
    }
    // A cart needs room to line up behind the place where the harvester would stop.
    let run_up = Piece::straight(-JOINS_LANE_TURNS * ego.turn_m());
    if let Some(cut_m) = cuts_m
        .take_while(|_| carts != Carts::None)
        .find(|&cut_m| tank.is_spout_clear(&pose_after(ego, entry, cut_m), run_up))
    {
        return Some(cut_m);
    }
    // It has to come out the way that it went in, so the shorter part is cut first.
    let tankful_m = tank.reach_m(pass, tank.hopper.capacity_kg);
    let remainder_m = (left_m % tankful_m + ego.turn_m()).max(WORTH_CUTTING_TURNS * ego.turn_m());
    if left_m > tankful_m && remainder_m <= room_m {
        return Some(remainder_m);
    }
    (tank.fill() < NEARLY_EMPTY_SHARE && (left_m > tankful_m || ego.load.kg == 0.0) && room_m >= least_m)
        .then_some(room_m)
}

/// Whether the lap is straight enough for a cart beside it, or for a pocket, up to where so much of it is cut.
fn is_gentle(ego: &Ego, entry: &Entry, cut_m: f64) -> bool {
    let (end, turns) = (pose_after(ego, entry, cut_m), 0..=BACKS_OFF_TURNS as u32);
    turns.into_iter().all(|turns| {
        pose_after(ego, entry, cut_m - f64::from(turns) * ego.turn_m()).turn_to_rad(&end).abs() < GENTLE_RAD
    })
}

/// What it counts against an entry that the spout would face standing crop while the tank gets full.
pub fn spout_penalty_m(ego: &Ego, entry: &Entry) -> f64 {
    let pass = &ego.land.crop.passes()[entry.row];
    let is_wanted = |tank: &Tank| {
        let fill = tank.fill() + pass.left.length_m() * tank.kg_per_m(pass.field) / tank.hopper.capacity_kg;
        let middle = pose_after(ego, entry, pass.left.length_m() / 2.0);
        fill > SEEKS_STUBBLE_SHARE && !tank.is_spout_clear(&middle, Piece::straight(ego.turn_m()))
    };
    ego.tank().filter(is_wanted).map_or(0.0, |_| SPOUT_OVER_CROP_TURNS * ego.turn_m())
}

/// The harvester's pose when it has cut so much of the pass.
fn pose_after(ego: &Ego, entry: &Entry, cut_m: f64) -> Pose {
    let (pass, direction) = (&ego.land.crop.passes()[entry.row], entry.direction);
    pass.course.pose_at(pass.front_m(direction) + direction * (cut_m - ego.spec.model.cuts_ahead_m()), direction)
}

/// To where a cart can draw up: back into the lap beside its own, or else along the way home.
pub fn to_clear_spout(finder: &Wayfinder, underfoot: Option<Entry>, until_s: f64) -> Result<Proposal, Refusal> {
    let (ego, home) = (finder.ego, finder.navigator.way_from_rest().ok_or(Refusal::NoWay)?);
    let (path, onward) = match underfoot.and_then(|entry| out_of_pocket(&ego, &entry)) {
        Some(mut out) => {
            let path = Path::of(ego.pose(), out.reversed().pieces().iter().copied());
            out.extend(home.path.pieces());
            (path, out)
        }
        None => {
            let mark_m = first_room_m(&ego, &home.path).ok_or(Refusal::NoWay)?;
            (home.path.between(0.0, mark_m), home.path.between(mark_m, f64::INFINITY))
        }
    };
    if !ego.is_clear_of(&ego.others(), &path) {
        return Err(Refusal::InTheWay(path));
    }
    let duty =
        Duty::AwaitingCart { until_s: until_s + ego.spec.costs().trip(path.length_m()).time_s, is_pouring: false };
    // Those who have come up behind it chose their places later, so they can leave first.
    let known_home = Some(Home::new(&ego, Way { path: onward, charger: home.charger }, false));
    Ok(Proposal { known_home, ..Proposal::new(ego.leg(&path, &[], &[]), LegKind::Move, duty) })
}

/// The way forward to where the robot stands, from a place on the stubble of the next lap with room for a cart.
fn out_of_pocket(ego: &Ego, entry: &Entry) -> Option<Path> {
    let (pass, space, spout) = (&ego.land.crop.passes()[entry.row], ego.space(), ego.spec.hopper?.spout?);
    let width_m =
        ego.land.crop.main_block(pass.field).filter(|_| entry.direction > 0.0 && ego.spec.model.reverses)?.row_width_m;
    let aside = Spout { ahead_m: 0.0, left_m: -width_m.copysign(spout.left_m) };
    POCKET_TURNS.into_iter().find_map(|turns| {
        let pocket = aside.station(&pass.course.pose_at(entry.along_m - turns * ego.turn_m(), 1.0));
        let is_free = space.fits(&pocket) && ego.has_room_for_cart(&pocket);
        let (mut path, join_m) = is_free.then(|| lane_change(&space, &pocket, &pass.course, entry.along_m))??;
        path.extend(pass.course.path(path.end(), join_m, 1.0, entry.along_m - join_m).pieces());
        Some(path)
    })
}

fn first_room_m(ego: &Ego, way: &Path) -> Option<f64> {
    let (step_m, others) = (ego.turn_m().max(way.length_m() / MOST_PLACES_TRIED) / 2.0, ego.others());
    let marks_m = (1..).map(|mark| f64::from(mark) * step_m);
    let is_free = |pose: &Pose| {
        let station = ego.spec.hopper.and_then(|hopper| hopper.spout).map(|spout| spout.station(pose));
        station
            .zip(ego.spec.cart)
            .is_some_and(|(station, cart)| ego.land.space(cart).among(&others).body_fits(&station))
    };
    // Near home it would stand in everyone's way, and a depot is as near.
    let mut marks_m = marks_m.take_while(|&mark_m| mark_m < way.length_m() - ON_THE_WAY_TURNS / 2.0 * ego.turn_m());
    marks_m.find(|&mark_m| ego.has_room_for_cart(&way.pose_at(mark_m)) && is_free(&way.pose_at(mark_m)))
}
