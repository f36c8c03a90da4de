//! When the passes are driven, the fleet looks over the fields once, and goes back for what it has missed.

use bevy::ecs::prelude::*;

use super::components::Robot;
use super::resources::{Job, Shared, Yield};
use super::script::Script;
use super::steps::{once, reconsider_all};
use super::tally::{Blockages, MOST_STANDING};
use crate::coverage::{LEAST_IN_THE_OPEN_M2, SAFELY_LEFT_SHARE, gleanings};
use crate::field::Pass;
use crate::fleet::allocation::Assignment;
use crate::fleet::{Bays, Duty, Land, PlanningContext, Status, Task};

pub fn look_over(world: &mut World) {
    if !world.resource::<Job>().has_looked_over && once(world, add_gleanings, ()) {
        reconsider_all(world);
    }
}

/// Returns whether there is more to cut.
fn add_gleanings(
    (script, truth, bays, mut job): (Res<Script>, Res<Yield>, Res<Shared<Bays>>, ResMut<Job>),
    (mut land, mut contexts): (ResMut<Shared<Land>>, ResMut<Shared<Vec<PlanningContext>>>),
    robots: Query<(&Robot, &Status, &Assignment)>,
) -> bool {
    let can_go = |(robot, status, _): &(&Robot, &Status, _)| {
        robot.spec.task == Task::Harvest && (status.duty().is_automatic() || status.duty() == Duty::Parked)
    };
    let has_work = |(_, status, assignment): (_, &Status, &Assignment)| {
        status.duty().is_work() || assignment.rows.iter().any(|&row| !land.crop.passes()[row].is_cut())
    };
    let narrowest = robots.iter().filter(can_go).min_by(|a, b| {
        let [a_m, b_m] = [a, b].map(|each| each.0.spec.model.footprint.hull.width_m);
        a_m.total_cmp(&b_m).then(a.0.number.cmp(&b.0.number))
    });
    let Some((robot, ..)) = narrowest.filter(|_| !robots.iter().filter(can_go).any(has_work)) else { return false };
    let blocked = Blockages::on(&land.map, &script.replay);
    if land.crop.unfinished().any(|pass| blocked.beside(pass).is_none()) {
        return false;
    }
    job.has_looked_over = true;
    let (standing_m2, crop_m2) = (truth.grid.standing_m2(), truth.grid.crop_m2());
    // With so much out of reach the job cannot be complete, and cuts into that crop would only be refused.
    let is_hopeful = land.crop.left_in_corners_m2() <= MOST_STANDING * crop_m2;
    let is_any_left = standing_m2 > LEAST_IN_THE_OPEN_M2;
    let Some(&last) = land.tour.rows().last().filter(|_| is_hopeful && is_any_left) else { return false };
    let mut wanted_m2 =
        if standing_m2 > MOST_STANDING * crop_m2 { standing_m2 - SAFELY_LEFT_SHARE * crop_m2 } else { 0.0 };
    let (space, first) = (land.space(robot.spec.model), land.crop.passes().len());
    let cuts = script
        .scene
        .plots()
        .enumerate()
        .flat_map(|(field, plot)| gleanings(&space, (field, &plot), truth.grid.remains(field), &mut wanted_m2));
    let passes: Vec<Pass> = cuts.zip(first..).map(|(pass, line)| Pass { line, ..pass }).collect();
    if passes.is_empty() {
        return false;
    }
    let added = land.crop.add(passes);
    land.tour.put_after(last, added);
    contexts.iter_mut().for_each(|context| context.choose_goals(&land, &bays));
    true
}
