//! The parts of a scene that can be selected.

use crate::fleet::Bay;
use crate::geometry::Point;
use crate::scene::Scene;
use crate::sim::Simulation;
use crate::ui::icons::Icon;
use crate::ui::words;

/// A part of the scene that can be selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Thing {
    Field,
    Robot(usize),
    Charger(usize),
    Depot(usize),
    Obstacle(usize),
    Unmapped(usize),
    Walker(usize),
}

impl Thing {
    /// Every charger and depot, with its place.
    pub fn bays(scene: &Scene) -> impl DoubleEndedIterator<Item = (Self, Point)> + '_ {
        let chargers = scene.chargers.iter().enumerate().map(|(number, charger)| (Self::Charger(number), charger.at));
        chargers.chain(scene.depots.iter().enumerate().map(|(number, depot)| (Self::Depot(number), depot.at)))
    }

    /// The bay of a charger or a depot.
    pub fn bay(self, simulation: &Simulation) -> Option<&Bay> {
        match self {
            Self::Charger(charger) => simulation.bays().nth(charger).map(|view| view.bay),
            Self::Depot(depot) => simulation.depots().get(depot),
            _ => None,
        }
    }

    /// That of a charger, or of a depot.
    pub fn icon(self) -> Icon {
        if matches!(self, Self::Depot(_)) { Icon::Depot } else { Icon::Bolt }
    }

    /// Whether a run has anything to say about it.
    pub fn has_a_status(self) -> bool {
        !matches!(self, Self::Obstacle(_) | Self::Unmapped(_) | Self::Walker(_))
    }

    pub fn is_in(self, scene: &Scene) -> bool {
        match self {
            Self::Field => true,
            Self::Robot(robot) => robot < scene.robots.len(),
            Self::Charger(charger) => charger < scene.chargers.len(),
            Self::Depot(depot) => depot < scene.depots.len(),
            Self::Obstacle(obstacle) => obstacle < scene.obstacles.len(),
            Self::Unmapped(obstacle) => obstacle < scene.unmapped.len(),
            Self::Walker(walker) => walker < scene.walkers.len(),
        }
    }

    /// The thing that a parameter belongs to.
    pub fn of(path: &str) -> Self {
        let mut names = path.split('.');
        match (names.next(), names.next().and_then(|number| number.parse().ok())) {
            (Some("robots"), Some(robot)) => Self::Robot(robot),
            (Some("chargers"), Some(charger)) => Self::Charger(charger),
            (Some("depots"), Some(depot)) => Self::Depot(depot),
            (Some("obstacles"), Some(obstacle)) => Self::Obstacle(obstacle),
            (Some("unmapped"), Some(obstacle)) => Self::Unmapped(obstacle),
            (Some("walkers"), Some(walker)) => Self::Walker(walker),
            _ => Self::Field,
        }
    }

    pub fn name(self, scene: &Scene) -> String {
        match self {
            Self::Field => "Field and scene".to_owned(),
            Self::Robot(robot) => words::short(&scene.robot_name(robot)),
            Self::Charger(charger) => words::short(&scene.charger_name(charger)),
            Self::Depot(depot) => words::short(&scene.depot_name(depot)),
            Self::Obstacle(obstacle) => format!("obstacle {obstacle}"),
            Self::Unmapped(obstacle) => format!("unmapped obstacle {obstacle}"),
            Self::Walker(walker) => format!("walker {walker}"),
        }
    }
}
