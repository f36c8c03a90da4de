//! What a screen or a dialog asks the shell to do, because it reaches beyond the state that they were given.

use super::sandbox::Sandbox;
use crate::scene::Loaded;

/// Which screen is showing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Screen {
    Watch,
    Edit,
    Fork,
    Planners,
    Seeds,
    Game,
}

/// Something that takes the place of the open scene, or of its run.
pub enum Intent {
    Open {
        sandbox: Box<Sandbox>,
        screen: Screen,
        warnings: Vec<String>,
    },
    /// With the scene's seed unless another is given.
    Restart {
        seed: Option<u64>,
        screen: Screen,
    },
    Quit,
}

/// Carried out in the layout pass that made it, so none is left to act twice when egui repeats the pass.
pub enum Request {
    GoTo(Screen),
    /// To the scene's own file, if it has one and no other is asked for.
    SaveScene {
        asks_where: bool,
    },
    /// Of the run on the screen.
    SaveRun(Record),
    /// Go back to the run, with the fork's changes or without them.
    EndFork {
        keeps_changes: bool,
    },
    Screenshot,
    /// Take these new contents of the scene's file.
    Reload(Box<Loaded>),
    /// Asks first if that would drop unsaved work.
    Leave(Intent),
    /// Unsaved work, if there is any, has been given up.
    LeaveNow(Intent),
}

/// What can be saved of a run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Record {
    Replay,
    Results,
}
