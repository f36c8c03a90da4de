//! A robot's life: one enum for what it is doing. The executive decides every change of it.

use super::tuning::{FIRST_RETRY_S, LONGEST_RETRY_S, SETBACKS_TO_POSTPONE, STUCK_S};
use crate::field::{Span, beyond};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Duty {
    /// Between two duties.
    Free,
    /// Driving to a pass and cutting it, up or down (`direction` ±1), as far as `until_m`.
    Harvesting {
        row: usize,
        direction: f64,
        until_m: f64,
        /// Where along the pass the cutter would have been with the odometer at zero.
        origin_m: f64,
        is_turn: bool,
    },
    /// Driving to its route and along it. It joins the route when the odometer reads `joins_at_m`.
    Touring {
        joins_at_m: f64,
    },
    /// On its way into a bay that it holds.
    Docking {
        bay: usize,
    },
    /// Waiting for a bay, or on its way to where it will wait.
    Queueing {
        bay: usize,
    },
    /// In a bay. With no target, the policy has yet to say how far to charge.
    Charging {
        charger: usize,
        target_wh: Option<f64>,
    },
    /// In a depot's bay.
    Unloading {
        bay: usize,
    },
    /// Standing with its spout clear, or on its way to where it is. It gives up at `until_s` if no cart is coming.
    AwaitingCart {
        until_s: f64,
        /// Whether it poured when it last looked.
        is_pouring: bool,
    },
    /// A cart that is under a harvester's spout, or on its way there.
    Serving {
        harvester: usize,
    },
    /// Out of work for now, at a spot or on its way to one.
    StandingBy,
    /// Switched off. Only an event wakes it.
    Parked,
    BrokenDown,
    Stranded,
    /// A person drives it.
    Manual {
        throttle: f64,
        steer: f64,
        cutter: bool,
    },
}

impl Duty {
    /// Whether the autopilot is in charge and switched on.
    pub fn is_automatic(self) -> bool {
        !matches!(self, Self::Parked | Self::Manual { .. }) && !self.is_wreck()
    }

    pub fn is_wreck(self) -> bool {
        matches!(self, Self::BrokenDown | Self::Stranded)
    }

    /// The pass that it cuts, as that is when the odometer reads `odometer_m`.
    pub fn cut_at(self, odometer_m: f64) -> Option<(usize, Span)> {
        let Self::Harvesting { row, direction, until_m, origin_m, .. } = self else { return None };
        Some((row, beyond(direction * (direction * origin_m + odometer_m).min(direction * until_m), direction)))
    }

    pub fn is_work(self) -> bool {
        matches!(self, Self::Harvesting { .. } | Self::Touring { .. })
    }

    /// The bay that it is bound for, waits for or stands in.
    pub fn bay(self) -> Option<usize> {
        match self {
            Self::Docking { bay } | Self::Queueing { bay } | Self::Unloading { bay } => Some(bay),
            Self::Charging { charger, .. } => Some(charger),
            _ => None,
        }
    }
}

/// What a robot is doing and why, and how its waiting has gone.
#[derive(Clone, Debug)]
pub struct Status {
    duty: Duty,
    /// The reason for its duty, as a sentence.
    pub why: String,
    /// A reason that is worth telling and has not yet gone out.
    pub news: Option<String>,
    /// When it next decides, if it is at rest by then.
    pub wake_s: f64,
    /// How many tries in a row others were in its way.
    pub setbacks: u32,
    /// Since when resting robots have kept it from its work or its charger.
    pub hindered_since_s: Option<f64>,
    /// Whether it rests, or will rest, in nobody's way.
    pub is_at_spot: bool,
}

impl Default for Status {
    fn default() -> Self {
        Self {
            duty: Duty::Free,
            why: "Getting ready".to_owned(),
            news: None,
            wake_s: 0.0,
            setbacks: 0,
            hindered_since_s: None,
            is_at_spot: true,
        }
    }
}

impl Status {
    pub fn duty(&self) -> Duty {
        self.duty
    }

    pub(super) fn take_up(&mut self, duty: Duty) {
        self.duty = duty;
    }

    /// Gives a reason that also goes into the log.
    pub fn explain(&mut self, why: impl Into<String>) {
        let why = why.into();
        if self.why != why {
            (self.news, self.why) = (Some(why.clone()), why);
        }
    }

    /// Counts a failed try, and sets the next for a little later each time.
    pub fn retry_later(&mut self, now_s: f64) {
        self.setbacks += 1;
        self.wake_s = now_s + (FIRST_RETRY_S * f64::from(self.setbacks).powi(2)).min(LONGEST_RETRY_S);
    }

    pub fn has_waited_in_vain(&self, now_s: f64) -> bool {
        self.setbacks >= SETBACKS_TO_POSTPONE && self.hindered_since_s.is_some_and(|since_s| now_s > since_s + STUCK_S)
    }
}
