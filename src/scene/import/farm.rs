//! From one field's outline to a scene that runs as it is.

use super::feature::moved;
use super::fields::Plot;
use super::repair::{is_flaw, mend, without_holes};
use super::{Options, Result, marks, whole_field};
use crate::geometry::{Bounds, Obstacle, Point, ring_area_m2};
use crate::scene::limits::{MOST_POINTS, MOST_SPAN_M};
use crate::scene::{Field, Scene, SceneError, rings, validate};

pub fn scene(plot: &Plot, options: &Options, warnings: &mut Vec<String>) -> Result<Scene> {
    let (land, machine) = (land(plot, warnings)?, options.machine.unwrap_or_default());
    whole_field::scene(&land, (machine, plot.gate), options, |point| plot.place(point), warnings)
}

fn no_area() -> SceneError {
    SceneError::new(
        "the field has next to no area; check that it has three corners or more, and check its units (--crs)",
    )
}

/// The field and its obstacles, with every outline sound.
fn land(plot: &Plot, warnings: &mut Vec<String>) -> Result<Scene> {
    let all_points = || plot.holes.iter().chain([&plot.boundary]).flatten().copied();
    let size = Bounds::of(all_points()).size();
    if all_points().count() > 2 * MOST_POINTS || size.x.max(size.y) > MOST_SPAN_M {
        let message = format!("the field is past the limits of {} points or {MOST_SPAN_M} m across", 2 * MOST_POINTS);
        return Err(SceneError::new(message));
    }
    let place = |point: Point| plot.place(point);
    let mended = mend(&plot.boundary)?;
    let mut pieces = mended.pieces.into_iter();
    let (boundary, enclosed) = pieces.next().ok_or_else(no_area)?;
    let lost_m2 = pieces.fold(0.0, |sum, piece| sum + ring_area_m2(&piece.0).abs());
    let near = place(mended.fault.unwrap_or(boundary[0]));
    if !is_flaw(lost_m2, ring_area_m2(&boundary).abs()) {
        return Err(SceneError::new(format!(
            "the boundary crosses or touches itself near {near}, which cuts {lost_m2:.1} m² off the rest; list its \
             corners in order, or save each piece as a polygon of its own"
        )));
    }
    if mended.fault.is_some() {
        warnings.push(format!(
            "the boundary crosses or touches itself near {near}; it was repaired, which left out {lost_m2:.1} m²"
        ));
    }
    if mended.thinned_m > 0.01 {
        let (from, to) = (plot.boundary.len(), boundary.len());
        warnings.push(format!(
            "the boundary was thinned from {from} to {to} corners, and moved by {} m at most",
            mended.thinned_m
        ));
    }
    let mut field = Field::new(boundary);
    for patch in plot.bare.iter().filter(|rings| !rings.is_empty()).flat_map(|rings| without_holes(rings)) {
        field.bare.extend(mend(&rings::corners(&patch))?.pieces.into_iter().map(|piece| piece.0));
    }
    let mut scene = Scene { origin: plot.origin, field: Some(field), ..Scene::empty(&plot.name) };
    let holes = plot.holes.iter().cloned().chain(enclosed).map(|points| Obstacle::Polygon { points });
    for obstacle in holes.chain(plot.obstacles.iter().cloned()) {
        match moved(&obstacle, |point| Ok(rings::snapped(point, 1000.0)))? {
            Obstacle::Polygon { points } => {
                let mended = mend(&rings::corners(&points))?;
                warnings.extend(
                    mended
                        .fault
                        .map(|at| format!("a hole crosses or touches itself near {}; it was repaired", place(at))),
                );
                // A hole with no area is still a fence or a post.
                if mended.pieces.is_empty() {
                    scene.obstacles.extend(marks::obstacles(&points, false));
                }
                scene.obstacles.extend(mended.pieces.into_iter().map(|(points, _)| Obstacle::Polygon { points }));
            }
            Obstacle::Wall { from, to } if from == to => {}
            other => scene.obstacles.push(other),
        }
    }
    validate::outlines(&scene)?;
    Ok(scene)
}
