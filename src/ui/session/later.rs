//! What a command given after going back does to the commands that came later.

use super::Given;
use crate::scene::{Action, Scene};
use crate::vehicle::TICK_S;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Later {
    Dropped,
    /// They stay, but neither they nor the scene's events set again what the command has set.
    Kept,
}

impl Later {
    /// What is left of `to_come` once `action` is given at `tick`, in a run of `start`.
    pub(super) fn after(self, action: &Action, tick: u64, to_come: Vec<Given>, start: &Scene) -> Vec<Given> {
        if self == Self::Dropped {
            return Vec::new();
        }
        let own = one_by_one(action, start);
        let is_own = |part: &Action| own.iter().any(|own| overlap(own, part));
        let mut kept = Vec::new();
        for (tick, other) in to_come {
            let parts = one_by_one(&other, start);
            if parts.iter().any(is_own) {
                kept.extend(parts.into_iter().filter(|part| !is_own(part)).map(|part| (tick, part)));
            } else {
                kept.push((tick, other));
            }
        }
        // A scene's event cannot be taken out of a run, but a command of the same tick acts after it.
        let events = start.events.iter().map(|event| ((event.at_s / TICK_S).round() as u64, &event.action));
        for (event_tick, event) in events.filter(|event| event.0 > tick) {
            let parts = one_by_one(event, start);
            let undone = own.iter().filter(|own| super::is_edit(own) && parts.iter().any(|part| overlap(own, part)));
            kept.extend(undone.map(|own| (event_tick, own.clone())));
        }
        kept.sort_by_key(|given| given.0);
        kept
    }
}

/// During a run, a battery's `charge` is its level now, which says nothing of the next start.
pub fn is_level_now(path: &str) -> bool {
    path.ends_with(".battery.charge")
}

/// An edit of all robots or chargers as one edit for each. Any other action gives none.
fn one_by_one(action: &Action, scene: &Scene) -> Vec<Action> {
    let Action::Set { path, value } = action else { return Vec::new() };
    let paths = scene.clone().set_all(path, value).unwrap_or_default();
    paths.into_iter().map(|path| Action::Set { path, value: value.clone() }).collect()
}

/// Whether two edits are of one value, or one is of a part of the other's.
fn overlap(one: &Action, other: &Action) -> bool {
    let (Action::Set { path, .. }, Action::Set { path: other, .. }) = (one, other) else { return false };
    path.split('.').zip(other.split('.')).all(|(name, other)| name == other)
}
