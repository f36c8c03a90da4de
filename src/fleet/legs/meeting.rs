//! A cart's leg to a harvester: to where it stands, or into the lane beside its leg and along that.

use super::{Brief, Proposal};
use crate::fleet::haulage::{Convoy, Harvester, Lane};
use crate::fleet::tuning::*;
use crate::fleet::{Crew, Duty, Ego, LegKind, Refusal, Wayfinder};
use crate::geometry::{Path, Piece, Point, Pose};
use crate::planning::Router;

/// A cart this near a pose is there.
const THERE_M: f64 = 1e-3;

pub fn leg(finder: &mut Wayfinder, harvester: Harvester, brief: Brief) -> Result<Proposal, Refusal> {
    if matches!(harvester.duty, Duty::AwaitingCart { .. }) {
        return trip(finder, harvester, harvester.spout.station(&harvester.follower.rest()), brief);
    }
    if cart_ahead(&finder.ego, &harvester, brief.crew).is_some() {
        return trail(finder, harvester, brief);
    }
    match on_the_go(finder, harvester, brief).and_then(|leg| unless_round_about(leg, &finder.ego, &harvester)) {
        Err(Refusal::NoWay) => trail(finder, harvester, brief),
        leg => leg,
    }
}

pub fn trail(finder: &mut Wayfinder, harvester: Harvester, brief: Brief) -> Result<Proposal, Refusal> {
    let station = place_to_trail(&finder.ego, &harvester, brief.crew).ok_or(Refusal::NoWay)?;
    unless_round_about(trip(finder, harvester, station, brief)?, &finder.ego, &harvester)
}

/// A cart behind a harvester on a lap does not go back all round the field to meet it: the lap will be open sooner.
fn unless_round_about(proposal: Proposal, ego: &Ego, harvester: &Harvester) -> Result<Proposal, Refusal> {
    let ahead_m = harvester.follower.odometer_at_rest_m() - harvester.follower.odometer_m;
    let is_round_about = harvester.is_on_lap(&ego.land.crop)
        && is_near(ego.pose().at, ego, harvester)
        && proposal.leg.length_m() > ahead_m + 2.0 * FOLLOWS_WITHIN_TURNS * ego.turn_m();
    if is_round_about { Err(Refusal::NoWay) } else { Ok(proposal) }
}

fn is_near(at: Point, ego: &Ego, harvester: &Harvester) -> bool {
    at.distance_m(harvester.follower.desired.at) < FOLLOWS_WITHIN_TURNS * ego.turn_m()
}

fn trip(finder: &mut Wayfinder, harvester: Harvester, station: Pose, brief: Brief) -> Result<Proposal, Refusal> {
    let ego = finder.ego;
    Ok(proposal(&ego, &harvester, &finder.far_trip(&ego.others(), &[station], brief.status.setbacks)?))
}

fn proposal(ego: &Ego, harvester: &Harvester, path: &Path) -> Proposal {
    let longest_delay_s =
        if matches!(harvester.duty, Duty::AwaitingCart { .. }) { f64::INFINITY } else { LONGEST_WAIT_UNDER_WAY_S };
    let duty = Duty::Serving { harvester: harvester.robot };
    Proposal { longest_delay_s, ..Proposal::new(ego.leg(path, &[], &[]), LegKind::Work, duty) }
}

/// Where another cart is on the harvester's lap, if this one is far off. It must not set out to pass that one: traffic
/// would keep the near cart waiting for the far one's whole trip.
fn cart_ahead(ego: &Ego, harvester: &Harvester, crew: &Crew) -> Option<Point> {
    let is_far_off = harvester.is_on_lap(&ego.land.crop) && !is_near(ego.pose().at, ego, harvester);
    let others = crew.carts().filter(|cart| is_far_off && cart.robot != ego.robot);
    others.map(|cart| cart.at).find(|&at| is_near(at, ego, harvester))
}

/// A lap has no room to wait beside it, so a cart that is far off moves up along the stubble, as far as that goes.
fn place_to_trail(ego: &Ego, harvester: &Harvester, crew: &Crew) -> Option<Pose> {
    let (others, now_m) = (ego.others(), harvester.follower.odometer_m);
    let (space, last_m) = (ego.space().among(&others), harvester.due_m().max(now_m));
    let is_clear_of = |pose: &Pose, at: Point| at.distance_m(pose.at) > CLEAR_OF_LAP_END_TURNS * ego.turn_m();
    let (is_on_lap, ahead) = (harvester.is_on_lap(&ego.land.crop), cart_ahead(ego, harvester, crew));
    let stages = harvester.stages().filter(|each| each.1.cutting && each.0 <= last_m && is_on_lap);
    let stations = stages.map(|each| harvester.spout.station(&each.1.start));
    let stations: Vec<Pose> = stations.take_while(|pose| ahead.is_none_or(|at| is_clear_of(pose, at))).collect();
    let has_room =
        |pose: &Pose| space.fits(pose) && space.lets_pass(pose, &[Piece::straight(-JOINS_LANE_TURNS * ego.turn_m())]);
    // A harvester that fills up at the head of the first lap needs the ground behind it to back into.
    let heads = || crew.members.iter().filter(|member| member.needs_pocket);
    let is_well_back = |pose: &Pose| heads().all(|head| is_clear_of(pose, head.at));
    stations
        .into_iter()
        .rev()
        .find(|pose| is_well_back(pose) && has_room(pose))
        .filter(|place| place.at.distance_m(ego.pose().at) > TRAILS_WITHIN_TURNS * ego.turn_m())
}

fn on_the_go(finder: &mut Wayfinder, harvester: Harvester, brief: Brief) -> Result<Proposal, Refusal> {
    let (ego, others, setbacks) = (finder.ego, finder.ego.others(), brief.status.setbacks);
    let only = |path: &Path| proposal(&ego, &harvester, path);
    let (space, costs, turn_m) = (ego.space().among(&others), ego.spec.costs(), ego.turn_m());
    // In echelon the lane is the swath of the harvester ahead, which traffic keeps the cart behind.
    let ahead = brief.crew.others(harvester.robot).filter_map(|member| member.foreseen);
    let foreseen = ahead.filter(|lap| harvester.cuts_beside(&ego.land.crop, lap.row)).min_by_key(|lap| lap.row);
    let lane = Lane::best(&harvester, &space.foreseeing(foreseen)).ok_or(Refusal::NoWay)?;
    let (last_m, room_kg) = (lane.span.high_m, ego.spec.hopper.map_or(0.0, |hopper| hopper.capacity_kg) - ego.load.kg);
    let due_m = lane.pouring_from_m(&harvester);
    let is_cut = space.fits(&lane.pose_at(due_m));
    let wanted_m = if is_cut { due_m } else { harvester.follower.odometer_m.clamp(lane.span.low_m, due_m) };
    let trip_s = |at_m: f64| costs.trip(ego.pose().at.distance_m(lane.pose_at(at_m).at)).time_s;
    if !is_cut && (harvester.time_to_s(due_m) > ESCORTS_FROM_S || !space.fits(&lane.pose_at(wanted_m))) {
        return Err(Refusal::NoWay);
    }
    let beside_m = lane.beside(&ego.pose(), turn_m);
    let (first_m, transit) = match beside_m.filter(|&beside_m| beside_m > wanted_m - SHORTEST_LANE_TURNS * turn_m) {
        Some(beside_m) if lane.pose_at(beside_m).is_near(&ego.pose(), THERE_M) => {
            (beside_m, Some(Path::new(ego.pose())))
        }
        Some(beside_m) => {
            let first_m = (beside_m + JOINS_LANE_TURNS * turn_m).min(last_m);
            (first_m, Router::direct(&space, &ego.pose(), &lane.pose_at(first_m), 2.0 * JOINS_LANE_TURNS * turn_m))
        }
        None => {
            let first_m = wanted_m.max(harvester.odometer_after_m(trip_s(wanted_m))).min(last_m);
            (if space.fits(&lane.pose_at(first_m)) { first_m } else { wanted_m }, None)
        }
    };
    let mut path = transit.map_or_else(|| finder.far_trip(&others, &[lane.pose_at(first_m)], setbacks), Ok)?;
    let (transit_m, trip_s) = (path.length_m(), ego.leg(&path, &[], &[]).times_s().sum::<f64>());
    if harvester.time_to_s(first_m) > trip_s + CART_EARLY_S {
        return if transit_m > 0.0 { Ok(only(&path)) } else { Err(Refusal::TooEarly) };
    }
    // A cart that is late catches up in the lane.
    let gain = (costs.travel_mps / harvester.mps() - 1.0).max(0.1);
    let behind_m = (harvester.odometer_after_m(trip_s) - first_m).max(0.0);
    let meets_m = first_m + behind_m + behind_m / gain;
    if meets_m > last_m - SHORTEST_LANE_TURNS / 2.0 * turn_m && !harvester.stops_full_at(last_m) {
        return Err(Refusal::NoWay);
    }
    let emptied_m = (meets_m + harvester.pouring_m(meets_m, room_kg)).max(if is_cut { 0.0 } else { due_m });
    let last_m = last_m.min(emptied_m + JOINS_LANE_TURNS * turn_m);
    let (pieces, marks_m): (Vec<_>, Vec<f64>) = lane.between(first_m, last_m).unzip();
    let convoy = Convoy::new(harvester.robot, ego.follower.odometer_m + transit_m, first_m, pieces.iter().zip(marks_m));
    path.extend(&pieces);
    if path.pieces().is_empty() {
        return Err(Refusal::TooEarly);
    }
    // No planner knows of ground that is yet to be cut.
    let proposal = only(&path);
    let way_back = finder.retraced(&proposal.leg).filter(|_| !space.fits(&path.end()));
    // In echelon it is held up all along the lane, and rightly so for as long as its harvester is there too.
    let spare_s = harvester.time_to_s(last_m) - proposal.leg.times_s().sum::<f64>();
    let longest_delay_s = proposal.longest_delay_s + spare_s.max(0.0);
    Ok(Proposal { convoy: Some(convoy), foreseen, known_home: way_back, longest_delay_s, ..proposal })
}
