//! What a link carries, and what it does to the window that opens it.

use std::fs;
use std::path::Path;

use bevy_egui::egui::Key;

use super::{Offscreen, file, open, patch};
use crate::game::SavedGame;
use crate::ui::game::Game;
use crate::ui::link;

/// Has `receiver` open a link to what `sender` shows.
pub(super) fn follow(sender: &mut Offscreen, receiver: &mut Offscreen) {
    let folder = tempfile::tempdir().unwrap();
    link::files(sender.studio())
        .into_iter()
        .for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    link::open(receiver.studio(), folder.path()).unwrap();
    receiver.settle();
}

fn player(progress: &Path, level: &str) -> Offscreen {
    let mut window = open("patch");
    window.studio().game = Game::new(SavedGame::open(progress));
    window.click("Campaign");
    window.click(level);
    window
}

#[test]
fn a_link_to_a_run_has_its_seed_its_events_and_the_values_on_the_screen() {
    let (mut sender, mut receiver) = (open("patch"), open("gate"));
    sender.click("Restart with a new seed");
    sender.press(Key::Space);
    assert_eq!(link::subject(sender.studio()), "scene");
    follow(&mut sender, &mut receiver);
    assert_eq!(receiver.simulation().seed(), 2);

    sender.skip_to_coverage(0.2);
    sender.click("Drop an obstacle");
    sender.click_farm(34.0, 20.0);
    sender.click("Select Barley");
    sender.enter("robots.0.battery.capacity_wh", "90");
    assert_eq!(link::subject(sender.studio()), "run");
    follow(&mut sender, &mut receiver);
    receiver.click("Select Barley");
    receiver.wait_for("robots.0.battery.capacity_wh = 90");
    assert!(receiver.simulation().time_s() < sender.simulation().time_s() + 10.0);
    assert_eq!(receiver.finish(), sender.finish());
}

#[test]
fn a_linked_plan_replaces_the_players_own_only_when_they_keep_it() {
    let folder = tempfile::tempdir().unwrap();
    let (mine, theirs) = (folder.path().join("mine.ron"), folder.path().join("theirs.ron"));
    let saved = || SavedGame::open(&mine).progress().levels["04-queue"].plan.clone().unwrap();
    let shown = |window: &mut Offscreen| window.studio().game.plan().unwrap().2.clone();
    let (mut sender, mut receiver) = (player(&theirs, "4. "), player(&mine, "4. "));
    sender.click("Buy Ox");
    receiver.click("Buy Wren");
    let (own, sent) = (saved(), shown(&mut sender));
    follow(&mut sender, &mut receiver);
    assert_eq!((shown(&mut receiver), saved()), (sent.clone(), own.clone()));
    receiver.click("Reset the plan");
    receiver.click("Back to mine");
    assert_eq!((shown(&mut receiver), saved()), (own.clone(), own));
    follow(&mut sender, &mut receiver);
    receiver.click("Keep this plan");
    assert_eq!(saved(), sent);
}

#[test]
fn a_linked_endless_farm_keeps_its_stars_and_leads_to_the_next() {
    let folder = tempfile::tempdir().unwrap();
    let (mut sender, mut receiver) = (open("patch"), open("patch"));
    sender.click("Campaign");
    sender.enter("The seed", "3");
    sender.wait_for("Reset the plan");
    receiver.studio().game = Game::new(SavedGame::open(&folder.path().join("progress.ron")));
    let files = link::files(sender.studio());
    let winner = crate::game::endless(3, &|_| true).unwrap().1.to_ron();
    for (name, text) in files {
        fs::write(folder.path().join(name), if name.contains("plan") { &winner } else { &text }).unwrap();
    }
    link::open(receiver.studio(), folder.path()).unwrap();
    receiver.wait_for("Keep this plan");
    receiver.click("Go");
    receiver.click("Max");
    receiver.wait_for("Next farm");
    assert_eq!(SavedGame::open(&folder.path().join("progress.ron")).progress().stars("endless-3"), 3);
}

#[test]
fn edits_that_a_reload_rescued_are_still_unsaved() {
    let (folder, _) = file("rescued.ron", patch());
    let mut window = open("gate");
    link::open(window.studio(), folder.path()).unwrap();
    assert!(window.scene().name == "Kitchen Patch" && window.studio().sandbox.has_unsaved_work());
}
