//! Parameters that only some planners, policies or machines read, and changes to a scene that no run would notice.

use std::fmt::{self, Display};

use clap::ValueEnum;

use super::{Action, PARAMETERS, Parameter, Robot, Scene};
use crate::fleet::{PolicyKind, Task};
use crate::planning::PlannerKind;
use crate::vehicle::TrackerKind;

/// Something about a robot that makes it read a parameter.
#[derive(Clone, Copy, Debug)]
pub enum Reader {
    Planners(&'static [PlannerKind]),
    Policies(&'static [PolicyKind]),
    Tracker(TrackerKind),
    /// A `GoTo` task, with a planner that counts its nodes.
    SampledGoTo,
    /// It is a cart.
    Cart,
    /// There is one in its fleet.
    FleetWithCart,
    Hopper,
    Slip,
    Fixes,
}

impl Reader {
    fn is(self, robot: &Robot, scene: &Scene) -> bool {
        match self {
            Self::Planners(kinds) => kinds.contains(&robot.planner.kind),
            Self::Policies(kinds) => kinds.contains(&robot.policy.kind),
            Self::Tracker(kind) => kind == robot.tracker.kind,
            Self::SampledGoTo => matches!(robot.task, Task::GoTo { .. }) && robot.planner.kind != PlannerKind::HomeTree,
            Self::Cart => robot.is_cart(),
            Self::FleetWithCart => !robot.is_cart() && scene.carts().next().is_some(),
            Self::Hopper => robot.hopper.is_some(),
            Self::Slip => !robot.slip.is_off(),
            Self::Fixes => robot.slip.fix_every_s.is_some(),
        }
    }
}

impl Display for Reader {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&match *self {
            Self::Planners(kinds) => choices("planner", kinds),
            Self::Policies(kinds) => choices("policy", kinds),
            Self::Tracker(kind) => choices("tracker", &[kind]),
            Self::SampledGoTo => "a `GoTo` task with any planner but `home-tree`".to_owned(),
            Self::Cart => "a cart".to_owned(),
            Self::FleetWithCart => "a harvester in a fleet with a cart".to_owned(),
            Self::Hopper => "a robot with a `hopper`".to_owned(),
            Self::Slip => "a robot with slip or noise".to_owned(),
            Self::Fixes => "a robot with `slip.fix_every_s`".to_owned(),
        })
    }
}

/// Such as "the planner `rrt`, `prm` or `errt`".
fn choices<T: ValueEnum>(what: &str, kinds: &[T]) -> String {
    let mut names: Vec<String> =
        kinds.iter().filter_map(T::to_possible_value).map(|name| format!("`{}`", name.get_name())).collect();
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { format!("the {what} {last}") } else { format!("the {what} {} or {last}", names.join(", ")) }
}

impl Parameter {
    /// Who reads it, in words. None if every run does.
    pub fn readers_in_words(&self) -> Option<String> {
        let readers: Vec<String> = self.readers.iter().map(Reader::to_string).collect();
        (!readers.is_empty()).then(|| readers.join(", or with "))
    }

    /// Whether the value at `path` is read: by its own robot, or by any if it is no robot's.
    fn is_read(&self, path: &str, scene: &Scene) -> bool {
        let owner = path.strip_prefix("robots.").and_then(|rest| rest.split('.').next()?.parse::<usize>().ok());
        let mut robots = scene.robots.iter().enumerate().filter(|(number, _)| owner.is_none_or(|own| own == *number));
        robots.any(|(_, robot)| self.readers.iter().any(|reader| reader.is(robot, scene)))
    }
}

/// How one scene differs from another.
#[derive(Clone, Copy, Debug)]
pub enum Change {
    None,
    /// Only in values that nothing in the two scenes reads, such as this one.
    Unread(&'static Parameter),
    Read,
}

impl Scene {
    pub(crate) fn change_to(&self, other: &Self) -> Change {
        let (mut evened, mut change) = (self.clone(), Change::None);
        for parameter in PARAMETERS.iter().filter(|parameter| !parameter.readers.is_empty()) {
            for (path, own) in self.find(parameter.path).unwrap_or_default() {
                if let Some(value) = other.get(&path).ok().filter(|value| *value != own.to_line())
                    && ![self, other].iter().any(|scene| scene.ever_reads(parameter, &path))
                    && evened.set(&path, &value).is_ok()
                {
                    change = Change::Unread(parameter);
                }
            }
        }
        if evened == *other { change } else { Change::Read }
    }

    /// At the start, or once an event has switched to another policy or the like.
    fn ever_reads(&self, parameter: &Parameter, path: &str) -> bool {
        let is_read_after = |action: &Action| {
            let Action::Set { path: changed, value } = action else { return false };
            let mut later = self.clone();
            later.set(changed, value).is_ok() && parameter.is_read(path, &later)
        };
        parameter.is_read(path, self) || self.events.iter().any(|event| is_read_after(&event.action))
    }
}
