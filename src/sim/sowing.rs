//! The crop of a scene, in passes that suit its fleet.

use super::specs::spec_of;
use crate::coverage::{self, FieldJob, Job, Slopes};
use crate::field::{Crop, CropArea, DrivingCosts, Plot, Trips, likely_angles_rad};
use crate::fleet::{Spec, Task};
use crate::geometry::{Map, Point, Pose};
use crate::planning::VehicleModel;
use crate::scene::{Field, Robot, Scene};
use crate::vehicle::{Cutter, TAPER_FROM};

/// A robot's energy for the whole job, over that for its cutting.
const WITH_TURNS_AND_TRIPS: f64 = 1.1;
/// Laps are not planned for a machine that would leave a strip by the fence of more than this share of a row.
const WIDEST_STRIP_SHARE: f64 = 0.05;

pub fn sow(scene: &Scene) -> (CropArea, Crop) {
    let (areas, crop) = sow_on(scene, &scene.map());
    (CropArea::joined(&areas), crop)
}

/// Each field's crop, and the passes that cut them all.
pub fn sow_on(scene: &Scene, map: &Map) -> (Vec<CropArea>, Crop) {
    let (fields, plots): (&[Field], Vec<Plot>) = (scene.fields(), scene.plots().collect());
    let areas: Vec<CropArea> = plots.iter().map(Plot::crop).collect();
    let costs =
        driving_costs(scene, plots.iter().zip(&areas).map(|(plot, area)| area.area_m2 / plot.row_width_m).sum());
    let chargers: Vec<Point> = scene.chargers.iter().map(|charger| charger.at).collect();
    let angle_rad = |field: usize| fields[field].row_angle_deg.map(f64::to_radians);
    let crop = match (plots.as_slice(), areas.as_slice()) {
        ([], _) => Crop::none(),
        ([plot], [area]) if plot.is_plain() && !scene.has_lidars() => {
            let best_rad = || {
                let (model, trips) = (scene.first_robot().model(), Trips::new(plot.boundary, &chargers));
                let slopes_m = Slopes::new(map, &model, costs).rows_m(&area.rings, plot.row_width_m);
                likely_angles_rad(&area.rings, plot.row_width_m, costs, (&trips, slopes_m), 1)[0]
            };
            Crop::new(area, plot.row_width_m, plot.margin_m, angle_rad(0).unwrap_or_else(best_rad))
        }
        _ => {
            let harvesters = || scene.robots.iter().filter(|robot| robot.task == Task::Harvest);
            let room_m = |model: &VehicleModel| model.turn_m() + model.footprint.hull.width_m + model.margin_m;
            let narrowest_m =
                harvesters().map(|robot| robot.model().footprint.hull.width_m).fold(f64::INFINITY, f64::min);
            let is_too_wide = |model: &VehicleModel| {
                let strip_m = |plot: &Plot| {
                    (model.footprint.hull.width_m - narrowest_m.max(plot.row_width_m)) / 2.0 - plot.margin_m
                };
                plots.iter().any(|plot| strip_m(plot) > WIDEST_STRIP_SHARE * plot.row_width_m)
            };
            let (wide, others): (Vec<_>, Vec<_>) = harvesters().map(Robot::model).partition(is_too_wide);
            let largest = others.into_iter().max_by(|a, b| room_m(a).total_cmp(&room_m(b)));
            let mut model = largest.unwrap_or_else(|| Robot::new(Point::default(), 0.0).model());
            // The largest need not be the one that steers worst, and any of them may get a lap.
            for other in harvesters().map(Robot::model).filter(|other| !other.spins) {
                (model.radius_m, model.spins) = (model.radius_m.max(other.radius_m), false);
            }
            let field = |number: usize| {
                let plot = plots[number];
                let widths_m = harvesters().map(|robot| Cutter::or_on_axle(robot.cutter, plot.row_width_m).width_m);
                let cutter = Cutter {
                    ahead_m: model.cuts_ahead_m(),
                    width_m: widths_m.reduce(f64::min).unwrap_or(plot.row_width_m),
                };
                FieldJob { plot, area: &areas[number], cutter, row_angle_rad: angle_rad(number) }
            };
            let homes =
                if chargers.is_empty() { scene.robots.iter().map(|robot| robot.at).collect() } else { chargers };
            let carts = scene.robots.iter().filter(|robot| robot.task == Task::Haul);
            coverage::plan(&Job {
                map,
                fields: (0..plots.len()).map(field).collect(),
                model,
                wide,
                homes,
                start: harvesters().next().map(|robot| Pose::new(robot.at, robot.heading_deg.to_radians())),
                costs,
                harvesters: harvesters().count(),
                cart_width_m: carts.map(|cart| cart.model().footprint.hull.width_m).fold(0.0, f64::max),
            })
        }
    };
    (areas, crop)
}

/// The costs if each harvester cuts a part of `rows_m` in proportion to its speed.
fn driving_costs(scene: &Scene, rows_m: f64) -> DrivingCosts {
    // At the rated consumption, so that a spread leaves the rows as they are.
    let specs = (0..scene.robots.len()).map(|robot| Spec { consumption: 1.0, ..spec_of(scene, robot) });
    let harvesters: Vec<Spec> = specs.filter(|spec| spec.task == Task::Harvest).collect();
    if harvesters.is_empty() {
        return DrivingCosts::default();
    }
    let fleet_mps: f64 = harvesters.iter().map(|spec| spec.costs().cut_mps).sum();
    let share = |spec: &Spec| spec.costs().cut_mps / fleet_mps;
    let trips_m_per_m = |spec: &Spec| {
        let batteries =
            WITH_TURNS_AND_TRIPS * share(spec) * rows_m * spec.costs().cut_wh_per_m / spec.battery.capacity_wh;
        let visits = ((batteries - spec.battery.charge) / TAPER_FROM).ceil();
        // There and back for each visit, and once more for the first trip out.
        let trips = if visits > 0.0 { 2.0 * visits + 1.0 } else { 0.0 };
        trips * spec.costs().cut_mps / spec.costs().travel_mps
    };
    let power_w = scene.chargers.iter().map(|charger| charger.power_w).fold(0.0, f64::max);
    let share_w = scene.supply.as_ref().map_or(f64::INFINITY, |supply| supply.most_w() / harvesters.len() as f64);
    let power_w = power_w.min(share_w);
    // What a battery does not hold at the start takes time at a charger.
    let charging_s_per_wh = |spec: &Spec| {
        let needed_wh = WITH_TURNS_AND_TRIPS * share(spec) * rows_m * spec.costs().cut_wh_per_m;
        let charged = 1.0 - spec.battery.charge * spec.battery.capacity_wh / needed_wh;
        if power_w > 0.0 && charged > 0.0 { charged * 3600.0 / power_w } else { 0.0 }
    };
    let cut_s_per_m = |spec: &Spec| 1.0 / spec.costs().cut_mps + spec.costs().cut_wh_per_m * charging_s_per_wh(spec);
    let empty_s_per_m =
        |spec: &Spec| 1.0 / spec.costs().travel_mps + spec.costs().travel_wh_per_m * charging_s_per_wh(spec);
    DrivingCosts {
        empty_m_per_m: harvesters.iter().map(|spec| share(spec) * empty_s_per_m(spec) / cut_s_per_m(spec)).sum(),
        toll_m_per_m: harvesters
            .iter()
            .map(|spec| share(spec) * (empty_s_per_m(spec) - 1.0 / spec.costs().travel_mps) / cut_s_per_m(spec))
            .sum(),
        fleet_mps: harvesters.iter().map(|spec| 1.0 / cut_s_per_m(spec)).sum(),
        turn_m: harvesters.iter().map(|spec| share(spec) * spec.costs().turn_s * spec.costs().cut_mps).sum(),
        trips_m_per_m: harvesters.iter().map(trips_m_per_m).sum(),
    }
}
