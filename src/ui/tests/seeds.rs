//! Many seeds in the background.

use bevy_egui::egui::Key;

use super::open;
use crate::ui::words;

#[test]
fn seeds_run_behind_another_screen_and_a_dot_plays_its_own_run() {
    let mut window = open("patch");
    for control in ["Seeds", "Vary charge and energy use", "10", "Run 10 seeds", "Edit"] {
        window.click(control);
    }
    window.wait_until(|window| window.studio().seeds.progress().is_none());
    window.press(Key::Num4);
    let runs = window.studio().seeds.digest().0.to_vec();
    let mean_s = runs.iter().map(|run| run.summary.done_s).sum::<f64>() / 10.0;
    assert!(window.says(&format!("Time: {} on average over 10 runs", words::clock(mean_s))));
    let done_s = || runs.iter().map(|run| run.summary.done_s);
    let [least, most] = [f64::min, f64::max].map(|pick| words::clock(done_s().reduce(pick).unwrap()));
    assert!(window.says(&format!("They range from {least} to {most}.")));
    window.click("Watch seed 7");
    window.finish();
    assert_eq!(window.simulation().summary().energy_wh, runs[6].summary.energy_wh);
    assert_ne!(runs[6].summary.energy_wh, runs[0].summary.energy_wh);
}

#[test]
fn runs_that_do_not_finish_are_counted_and_kept_out_of_the_mean() {
    let mut window = open("patch");
    window.studio().sandbox.document.edit(|scene| scene.time_limit_h = 0.002);
    for control in ["Seeds", "10", "Run 10 seeds"] {
        window.click(control);
    }
    window.wait_for("0 of 10 runs finished");
    assert!(window.says("10 out-of-time") && window.says("None of the 10 runs finished"));
    window.enter("spread.charge", "5");
    assert!(window.says("The scene has changed since"));
}
