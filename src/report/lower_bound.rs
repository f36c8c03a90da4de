//! The time of an ideal fleet that only cuts and charges: no turn, trip, queue, taper or reserve.

use crate::fleet::Task;
use crate::scene::Scene;

/// No fleet of this scene cuts `rows_m` of row sooner. Infinite if it cannot at all.
pub fn lower_bound_s(scene: &Scene, rows_m: f64) -> f64 {
    let (mut short_s, mut enough_s) = (0.0, 1e12);
    if rows_m <= 0.0 {
        return 0.0;
    }
    if most_cut_m(scene, enough_s) < rows_m {
        return f64::INFINITY;
    }
    for _ in 0..80 {
        let time_s = (short_s + enough_s) / 2.0;
        *(if most_cut_m(scene, time_s) >= rows_m { &mut enough_s } else { &mut short_s }) = time_s;
    }
    enough_s
}

/// Each robot spends its own charge, and the chargers' energy goes first to those that cut the most with it.
fn most_cut_m(scene: &Scene, time_s: f64) -> f64 {
    let powers_wh_per_s = || scene.chargers.iter().map(|charger| charger.power_w / 3600.0);
    let (best_wh_per_s, mut shared_wh) =
        (powers_wh_per_s().fold(0.0, f64::max), powers_wh_per_s().sum::<f64>() * time_s);
    let mut robots: Vec<(f64, f64, f64)> = (scene.robots.iter().filter(|robot| robot.task == Task::Harvest))
        .map(|robot| {
            let (battery, speed_mps) = (&robot.battery, robot.speed.top_mps(true));
            let wh_per_m = battery.drive_wh_per_m + battery.harvest_wh_per_m + battery.idle_wh(1.0 / speed_mps);
            (wh_per_m, speed_mps, battery.charge * battery.capacity_wh)
        })
        .collect();
    robots.sort_by(|a, b| a.0.total_cmp(&b.0));
    let cut_m = |(wh_per_m, speed_mps, own_wh): (f64, f64, f64)| {
        if time_s * speed_mps * wh_per_m <= own_wh {
            return time_s * speed_mps;
        }
        let time_left_s = time_s - own_wh / wh_per_m / speed_mps;
        let charged_wh = (time_left_s / (1.0 / (wh_per_m * speed_mps) + 1.0 / best_wh_per_s)).min(shared_wh);
        shared_wh -= charged_wh;
        (own_wh + charged_wh) / wh_per_m
    };
    robots.into_iter().map(cut_m).sum()
}
