//! Which harvester a cart goes to, and when: the trait, what it is shown, and a file for each built-in dispatcher.

mod ahead;
mod convoy;
mod dispatcher;
mod harvester;
mod lane;
mod on_call;

pub use self::convoy::Convoy;
pub use self::dispatcher::{Call, Cart, CartOrder, Dispatcher, Haulage};
pub use self::harvester::Harvester;
pub use self::lane::Lane;
use super::{DispatchKind, Replaceable};
use crate::geometry::Point;

/// A cart's dispatcher, and what follows from its last order.
#[derive(Clone)]
pub struct CartState {
    pub dispatcher: Replaceable<dyn Dispatcher>,
    pub order: CartOrder,
    /// The harvester of that order.
    pub call: Option<Call>,
    /// Set while it is under the spout of a harvester that stands.
    pub is_in_station: bool,
    pub convoy: Option<Convoy>,
    /// The last place that it has followed a harvester to.
    pub followed_to: Option<Point>,
}

impl CartState {
    pub fn new(kind: DispatchKind) -> Self {
        let (order, call, is_in_station, convoy, followed_to) = Default::default();
        Self { dispatcher: Replaceable::built_in(built_in(kind)), order, call, is_in_station, convoy, followed_to }
    }

    pub fn ask(&mut self, kind: DispatchKind, haulage: &Haulage) {
        self.order = self.dispatcher.call(|| built_in(kind), |dispatcher| dispatcher.dispatch(haulage));
        self.call = None;
        if let CartOrder::Follow(robot) | CartOrder::Serve(robot) = self.order {
            self.call = haulage.harvesters.iter().copied().find(|call| call.robot == robot);
            if self.call.is_none() {
                self.dispatcher.note_fault(format!("named robot {robot}, which is not among the harvesters"));
                self.order = CartOrder::Stay;
            }
        }
    }
}

pub fn built_in(kind: DispatchKind) -> Box<dyn Dispatcher> {
    match kind {
        DispatchKind::Ahead => Box::new(ahead::Ahead),
        DispatchKind::OnCall => Box::new(on_call::OnCall),
    }
}
