//! What a robot spends a tick on, in one word.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Activity {
    Cutting,
    /// From one row into the next.
    Turning,
    Travelling,
    /// Standing to let another robot pass.
    Yielding,
    Queueing,
    Charging,
    #[default]
    Idle,
    Parked,
    Broken,
    Stranded,
    Manual,
}

impl Activity {
    pub const ALL: [Self; 11] = {
        use Activity::*;
        [Cutting, Turning, Travelling, Yielding, Queueing, Charging, Idle, Parked, Broken, Stranded, Manual]
    };

    pub fn word(self) -> &'static str {
        match self {
            Self::Cutting => "cutting",
            Self::Turning => "turning",
            Self::Travelling => "travelling",
            Self::Yielding => "yielding",
            Self::Queueing => "queueing",
            Self::Charging => "charging",
            Self::Idle => "idle",
            Self::Parked => "parked",
            Self::Broken => "broken",
            Self::Stranded => "stranded",
            Self::Manual => "manual",
        }
    }
}
