//! What a robot has been told to do besides its rows, and what it has had to leave undone.

use crate::geometry::Point;

/// An order to charge, from the policy, the guard or a user.
#[derive(Clone, Debug, PartialEq)]
pub struct Recall {
    /// With None, the robot picks one.
    pub charger: Option<usize>,
    /// The end of a sentence such as "Going to the shed: …".
    pub reason: String,
}

impl Recall {
    pub fn because(reason: impl Into<String>) -> Self {
        Self { charger: None, reason: reason.into() }
    }
}

/// What a robot could not get, so that it has handed on its rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortage {
    Charger,
    Depot,
}

/// Why a robot has given up a pass or its route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hindrance {
    /// There is no way there, or none from there to a charger.
    NoWay,
    /// All the charge that it can get does not cover it.
    Energy,
    /// Its empty tank has no room for the shortest cut.
    Tank,
    /// That robot rests in the way, and has not moved.
    Robot(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    Pass(usize),
    Route,
    /// Whatever was left when it parked.
    Rest,
}

/// Work that a robot has given up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dropped {
    pub hindrance: Hindrance,
    pub work: Work,
    /// Where the robot was.
    pub at: Point,
}

/// What has happened that bears on a robot's orders. Nothing else changes them.
#[derive(Clone, Debug, PartialEq)]
pub enum Note {
    Recalled(Recall),
    RecallLifted,
    Docked,
    /// Its charger has failed under it.
    ChargeCutShort,
    BeganWork,
    /// It has found no depot to go to, with so much of the crop cut.
    MissedDepot {
        cut_m: f64,
    },
    /// Enough has been cut since then to look for a depot again.
    TriesDepotAgain,
    Withdrew(Shortage),
    Dropped(Dropped),
    /// After an event or a command, what could not be had may be there again. A route that was given up stays so.
    WorldChanged,
}

#[derive(Clone, Debug, Default)]
pub struct Orders {
    recall: Option<Recall>,
    has_just_charged: bool,
    shortage: Option<Shortage>,
    missed_depot_at_cut_m: Option<f64>,
    dropped: Option<Dropped>,
}

impl Orders {
    pub fn note(&mut self, note: Note) {
        match note {
            Note::Recalled(recall) => self.recall = Some(recall),
            Note::RecallLifted => self.recall = None,
            Note::Docked => (self.recall, self.has_just_charged) = (None, true),
            Note::ChargeCutShort => self.has_just_charged = false,
            Note::BeganWork => (self.has_just_charged, self.missed_depot_at_cut_m) = (false, None),
            Note::MissedDepot { cut_m } => self.missed_depot_at_cut_m = Some(cut_m),
            Note::TriesDepotAgain => (self.shortage, self.missed_depot_at_cut_m) = (None, None),
            Note::Withdrew(shortage) => self.shortage = Some(shortage),
            // Want of energy decides the run's outcome, so a later cause does not hide it.
            Note::Dropped(_) if self.has_dropped_for_energy() => {}
            Note::Dropped(dropped) => self.dropped = Some(dropped),
            Note::WorldChanged => {
                (self.shortage, self.missed_depot_at_cut_m) = (None, None);
                self.dropped.take_if(|dropped| dropped.work != Work::Route);
            }
        }
    }

    /// Set from when it is to charge until it has docked.
    pub fn recall(&self) -> Option<&Recall> {
        self.recall.as_ref()
    }

    /// Whether it has done no work since it last docked. Its policy is not asked until it has, so none can make it shuttle.
    pub fn has_just_charged(&self) -> bool {
        self.has_just_charged
    }

    /// Set while it takes no more work.
    pub fn shortage(&self) -> Option<Shortage> {
        self.shortage
    }

    /// How much of the crop was cut when it found no depot to go to. None once it has worked again.
    pub fn missed_depot_at_cut_m(&self) -> Option<f64> {
        self.missed_depot_at_cut_m
    }

    pub fn lacks_depot(&self) -> bool {
        self.missed_depot_at_cut_m.is_some() || self.shortage == Some(Shortage::Depot)
    }

    /// Whether it has left work undone for want of energy.
    pub fn lacks_energy(&self) -> bool {
        self.shortage == Some(Shortage::Charger) || self.has_dropped_for_energy()
    }

    /// The last work that it gave up.
    pub fn dropped(&self) -> Option<Dropped> {
        self.dropped
    }

    fn has_dropped_for_energy(&self) -> bool {
        self.dropped.is_some_and(|dropped| dropped.hindrance == Hindrance::Energy)
    }
}
