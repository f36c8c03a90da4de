//! A run in the window is the run that `windrow run` makes.

use std::time::Duration;

use bevy::prelude::{Assets, Image, Mesh, Transform};
use bevy_egui::egui::{Event, Key, vec2};

use super::{Offscreen, figures, headless, open};
use crate::scene::{Action, Scene};
use crate::ui::farm::Viewpoint;
use crate::ui::measures::MEASURES;
use crate::ui::session::{Later, Session, Skip};
use crate::ui::words;

#[test]
fn a_run_stepped_by_the_window_equals_the_headless_run_at_any_pace() {
    let mut window = open("patch");
    for control in ["1×", "16×", "One tick", "256×", "Pause", "64×"] {
        window.click(control);
    }
    assert_eq!(window.finish(), headless(window.scene()));
    assert!(window.says("The harvest is in"));
}

#[test]
fn a_scene_opened_after_another_runs_and_is_drawn_as_in_a_fresh_window() {
    let census = |window: &mut Offscreen| {
        (0..10).for_each(|_| window.frame());
        let world = window.app.world_mut();
        let drawn = world.query::<&Transform>().iter(world).count();
        (drawn, world.resource::<Assets<Mesh>>().len(), world.resource::<Assets<Image>>().len())
    };
    let mut fresh = open("patch");
    let mut used = open("bad-day");
    used.skip_to_coverage(0.5);
    used.click("Select Millet");
    used.press(Key::C);
    used.press(Key::P);
    used.press(Key::G);
    used.click("Open patch");
    used.wait_until(|window| window.scene().robots.len() == 2);
    assert_eq!(used.studio().selected, None);
    assert_eq!(used.finish(), fresh.finish());
    assert_eq!(census(&mut used), census(&mut fresh));
    assert!(!used.says("Before"), "the other scene's run is nothing to compare with");
}

#[test]
fn a_replay_repeats_a_run_with_live_edits_and_a_rewind() {
    let mut window = open("patch");
    window.skip_to_coverage(0.2);
    window.click("Select Barley");
    window.enter("robots.0.battery.capacity_wh", "90");
    window.skip_to_coverage(0.4);
    let before_s = window.simulation().time_s();
    window.skip_to_coverage(0.5);
    window.click("Break down");
    window.rewind_to(before_s);
    window.click("Spread mud");
    window.click_farm(34.0, 20.0);
    let watched = window.finish();
    let replay = Scene::parse(&window.simulation().replay().to_ron(), "replay").unwrap();
    assert_eq!(replay.events.len(), 2, "the breakdown was undone by going back");
    assert_eq!(headless(&replay), watched);
    assert_ne!(watched, headless(open("patch").scene()));
}

#[test]
fn going_back_finds_the_run_as_it_was_and_playing_on_repeats_its_commands() {
    let mut window = open("patch");
    window.skip_to_coverage(0.3);
    let (then_s, then) = (window.simulation().time_s(), figures(window.simulation()));
    window.skip_to_coverage(0.4);
    window.click("Select Clover");
    window.click("Break down");
    let end = window.finish();
    window.press(Key::Space);
    window.rewind_to(then_s);
    assert_eq!(figures(window.simulation()), then);
    window.rewind_to(10.0);
    window.rewind_to(then_s);
    assert_eq!(figures(window.simulation()), then, "going forward finds it too");
    assert_eq!(window.finish(), end);
}

#[test]
fn dragging_the_timeline_goes_back() {
    let mut window = open("patch");
    window.skip_to_coverage(0.5);
    window.settle();
    let (now, now_s) = (window.find("Now").center(), window.simulation().time_s());
    let (then, cut_m) = (now - vec2(100.0, 0.0), window.studio().farm().crop.cut_m());
    window.hold_at(now, then);
    let glimpsed_m = window.studio().farm().crop.cut_m();
    assert!(glimpsed_m < 0.9 * cut_m, "the crop stands again before the knob is let go");
    window.let_go(then);
    window.wait_until(|window| window.simulation().time_s() < now_s);
    assert!(window.find("Now").center().distance(then) < 1.0);
    assert!((window.simulation().crop().cut_m() - glimpsed_m).abs() < 3.0);
}

#[test]
fn the_states_page_tells_when_the_plan_expects_to_finish_until_the_run_is_over() {
    let mut window = open("patch");
    window.skip_to_coverage(0.3);
    window.press(Key::P);
    window.click("States");
    let done_s = window.simulation().plan().done_s.unwrap();
    assert!(window.says(&format!("expects to finish at {}", words::clock(done_s))));
    window.finish();
    assert!(!window.says("expects to finish"));
}

#[test]
fn a_command_given_while_going_back_acts_at_the_moment_sought() {
    let mut window = open("patch");
    window.skip_to_coverage(0.3);
    let session = window.studio().sandbox.session.as_mut().unwrap();
    session.seek(40.0);
    [0, 1]
        .into_iter()
        .for_each(|robot| session.command(Action::Recall { robot, charger: None }, Later::Dropped).unwrap());
    window.finish();
    let times_s: Vec<f64> = window.simulation().replay().events.iter().map(|event| event.at_s).collect();
    assert_eq!(times_s, [40.0, 40.0]);
}

#[test]
fn a_refused_command_is_reported_and_not_recorded() {
    let mut window = open("patch");
    let session = window.studio().sandbox.session.as_mut().unwrap();
    assert!(session.command(Action::BreakDown { robot: 99 }, Later::Dropped).is_err());
    window.finish();
    let session = window.studio().sandbox.session.as_mut().unwrap();
    assert!(session.command(Action::BreakDown { robot: 0 }, Later::Dropped).is_err());
    session.seek(session.furthest_s());
    session.command(Action::BreakDown { robot: 0 }, Later::Dropped).unwrap();
    window.settle();
    assert!(window.says("the run has ended"));
    assert_eq!(window.studio().sandbox.session.as_ref().unwrap().command_times_s().count(), 0);
}

#[test]
fn the_summary_stands_beside_that_of_the_run_before() {
    let mut window = open("patch");
    window.finish();
    assert!(!window.says("Before"));
    window.click("With a new seed");
    window.finish();
    assert_eq!(window.simulation().seed(), 2);
    assert!(window.says("Before (seed 1)"));
}

#[test]
fn a_jump_starts_from_a_snapshot_and_the_snapshots_keep_to_their_limit() {
    let mut window = open("patch");
    let first_bytes = window.snapshot_bytes();
    window.studio().sandbox.session.as_mut().unwrap().limit_snapshots(12 * first_bytes);
    window.skip_to_coverage(0.8);
    let (then_s, then) = (window.simulation().time_s(), figures(window.simulation()));
    let end = window.finish();
    assert!(first_bytes > 10_000 && (2 * first_bytes..=12 * first_bytes).contains(&window.snapshot_bytes()));
    for from_s in [f64::MAX, 0.0] {
        window.jump_to(from_s);
        let session = window.studio().sandbox.session.as_mut().unwrap();
        session.seek(then_s);
        assert!(session.seeking_s().unwrap().0 > 0.0, "it does not begin again");
        window.jump_to(then_s);
        assert_eq!(figures(window.simulation()), then);
    }
    assert_eq!(window.finish(), end);
}

#[test]
fn a_panic_in_a_run_leaves_the_window_the_edits_and_the_run_up_to_there() {
    let mut window = open("patch");
    window.click("Select Barley");
    window.enter("robots.0.battery.capacity_wh", "90");
    window.studio().sandbox.session.as_mut().unwrap().panics_at_tick = Some(3000);
    window.click("Max");
    window.wait_for("a fault in Windrow");
    window.wait_until(|window| window.studio().sandbox.session.as_ref().unwrap().can_step());
    assert_eq!((window.simulation().tick(), window.scene().robots[0].battery.capacity_wh), (3000, 90.0));
    window.studio().sandbox.session.as_mut().unwrap().panics_at_tick = None;
    assert_eq!(window.finish(), headless(window.simulation().replay()));
}

#[test]
fn a_fork_shows_both_futures_and_either_can_be_kept() {
    let mut window = open("patch");
    window.skip_to_coverage(0.4);
    window.click("Fork");
    let robot = window.simulation().robot(0);
    let charge = (robot.battery_wh / robot.capacity_wh * 100.0).round() / 100.0;
    assert!(window.says(&format!("robots.0.battery.charge = {charge}")));
    window.enter("robots.0.battery.capacity_wh", "40");
    window.click("Max");
    window.wait_until(|window| window.studio().fork.as_ref().unwrap().is_over());
    let [as_it_was, changed] =
        window.studio().fork.as_ref().unwrap().futures.each_ref().map(|run| figures(run.simulation()));
    window.wait_for("Barley, battery capacity: 40 Wh");
    assert!(as_it_was == headless(window.scene()) && changed != as_it_was);
    window.click("Keep the changes");
    assert_eq!(window.finish(), changed);
    window.click("Fork");
    assert!(window.says("has no future"));
}

#[test]
fn a_fork_made_after_going_back_has_the_later_commands_in_both_futures() {
    let mut window = open("patch");
    window.skip_to_coverage(0.2);
    let then_s = window.simulation().time_s();
    window.skip_to_coverage(0.3);
    window.click("Select Barley");
    window.enter("robots.0.battery.capacity_wh", "90");
    window.skip_to_coverage(0.5);
    window.click("Break down");
    let (end, events) = (window.finish(), window.simulation().replay().events.clone());
    assert_eq!(events.len(), 2);
    window.press(Key::Space);
    window.jump_to(then_s);
    window.click("Fork");
    window.enter("robots.0.battery.capacity_wh", "40");
    window.click("Max");
    window.wait_until(|window| window.studio().fork.as_ref().unwrap().is_over());
    let [as_it_was, changed] = window.studio().fork.as_ref().unwrap().futures.each_ref().map(|run| run.simulation());
    assert_eq!(figures(as_it_was), end);
    assert_eq!(changed.replay().events[1..], events[1..], "the breakdown stays, and the other capacity goes");
    let changed = figures(changed);
    window.click("Keep the changes");
    assert_eq!(window.finish(), changed);
    assert!(window.studio().sandbox.session.as_ref().unwrap().has_unsaved_events());
}

#[test]
fn a_skip_that_runs_out_of_time_goes_on_in_later_frames_until_the_user_takes_over() {
    let scene = open("patch").scene().clone();
    let tick_after = |budget, user: fn(&mut Session)| {
        let mut session = Session::new(&scene, 1).unwrap();
        session.skip_to(Skip::Coverage(0.1), budget);
        user(&mut session);
        // Frames of no length play nothing by themselves.
        (0..100_000).for_each(|_| session.advance(0.0));
        session.simulation().tick()
    };
    let at_once = tick_after(Duration::MAX, |_| {});
    assert!(at_once > 100);
    assert_eq!(tick_after(Duration::ZERO, |_| {}), at_once);
    assert_eq!(tick_after(Duration::ZERO, |session| session.is_paused = true), 0);
    assert_eq!(tick_after(Duration::ZERO, |session| session.pace = 0), 0);
    let break_down = |session: &mut Session| session.command(Action::BreakDown { robot: 0 }, Later::Dropped).unwrap();
    assert_eq!(tick_after(Duration::ZERO, break_down), 1);
}

#[test]
fn holding_the_timeline_shows_the_cards_of_that_moment() {
    let mut window = open("patch");
    window.finish();
    window.click("Select Barley");
    assert!(window.says("Parked"));
    let now = window.find("Now").center();
    let early = now.lerp(window.find("Timeline").left_center(), 0.9);
    window.hold_at(now, early);
    window.settle();
    let then = window.studio().sandbox.session.as_ref().unwrap().glimpsed().unwrap().robots[0];
    assert!(!window.says("Parked") && window.says(&words::energy(then.battery_wh.into())));
}

#[test]
fn a_run_that_stopped_early_is_no_better_for_its_time_or_energy() {
    let mut window = open("patch");
    window.finish();
    let whole = window.simulation().summary();
    window.click("Field and scene");
    window.enter("time_limit_h", "2 min");
    window.click("Restart now");
    window.finish();
    let short = window.simulation().summary();
    assert!(short.energy_wh < whole.energy_wh);
    assert!(MEASURES[..5].iter().all(|measure| measure.is_better(&short, &whole) != Some(true)));
    assert!(window.says("h was reached."));
}

#[test]
fn the_states_page_tells_a_charger_that_was_switched_off_from_a_free_one() {
    let mut window = open("patch");
    for control in ["Select the shed", "Switch off", "Plots and log", "States"] {
        window.click(control);
    }
    window.finish();
    window.click("Close");
    window.send(Event::PointerMoved(window.find("States of the shed").center()));
    (0..60).for_each(|_| window.frame());
    assert!(window.says("  out of order"), "{:#?}", window.texts());
}

#[test]
fn the_latest_news_names_its_robot() {
    let mut window = open("patch");
    window.skip_to_coverage(0.5);
    window.settle();
    let newest = window.simulation().log().next().unwrap().clone();
    let name = window.scene().robots[newest.robot.unwrap()].name.clone();
    assert!(window.says(&format!("{name}: {}", newest.kind)));
}
