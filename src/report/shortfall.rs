//! Why a run that drove all its passes did not bring in enough of the crop, in words.

use super::area;
use crate::field::Patch;
use crate::sim::{Activity, LEAST_GATHERED, MOST_STANDING, RunView, Tally};

/// A cause is named from when it accounts for this share of the crop.
const NOTABLE_SHARE: f64 = 0.005;

pub fn shortfall(run: &RunView) -> String {
    let tally = run.tally();
    let gathered = (tally.gathered < LEAST_GATHERED).then(|| {
        let (percent, least) = (100.0 * tally.gathered, 100.0 * LEAST_GATHERED);
        format!("Only {percent:.1}% of the crop was gathered, which is under the {least}% of a complete job.")
    });
    let sentences = gathered.into_iter().chain([standing_crop(run)]).chain(causes(run, &tally));
    sentences.filter(|sentence| !sentence.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Empty unless more stands than a complete job may leave.
pub fn standing_crop(run: &RunView) -> String {
    let (grid, standing) = (run.coverage_grid(), run.tally().standing);
    let largest = (standing > MOST_STANDING).then(|| grid.largest_patch()).flatten();
    let Some(Patch { at, area_m2 }) = largest else { return String::new() };
    format!(
        "{} of crop are left ({:.1}%, over the {}% that may be), of which the largest patch has {} at ({:.0}, {:.0}).",
        area(grid.standing_m2()),
        100.0 * standing,
        100.0 * MOST_STANDING,
        area(area_m2),
        at.x,
        at.y
    )
}

fn causes(run: &RunView, tally: &Tally) -> Vec<String> {
    let (error_m, row_width_m) = (run.tracking_error_m(), run.crop().row_width_m());
    let mut causes = Vec::new();
    if run.robots().any(|robot| robot.time_s(Activity::Manual) > 0.0) {
        causes.push("Some of the run was driven by hand.".to_owned());
    }
    if error_m > NOTABLE_SHARE * row_width_m {
        causes.push(format!(
            "The tracking error was {:.1} cm while cutting (root mean square), on rows {row_width_m} m apart, and a \
             robot off its line leaves slivers and tramples crop. Less slip, a better fix or narrower rows would help.",
            100.0 * error_m
        ));
    } else if causes.is_empty() {
        if tally.trampled > NOTABLE_SHARE {
            let percent = 100.0 * tally.trampled;
            causes.push(format!("The wheels trampled {percent:.1}% where they swing wide of the cutter in bends."));
        }
        if tally.standing > MOST_STANDING {
            causes.push("The passes miss what stands in corners and between bends.".to_owned());
        }
        if !causes.is_empty() {
            causes.push("A smaller machine would lose less on this field.".to_owned());
        }
    }
    if tally.spilled > NOTABLE_SHARE {
        causes.push(format!("{:.0} kg were cut into tanks that were full.", run.spilled_kg()));
    }
    causes
}
