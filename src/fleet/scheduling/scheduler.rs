//! List scheduling: the machine whose clock is earliest gets its next step, until no machine has one.
//!
//! So a bay, a cart or a lap that one machine needs is timed against all that the others do, by one cost model.

use super::machine::{Machine, Stations, Stint};
use super::passes::Passes;
use crate::field::Crop;
use crate::fleet::cost::{Cost, Place};
use crate::fleet::tuning::{
    CART_GRACE_S, LOOK_FOR_WORK_S, NEARLY_EMPTY_SHARE, POURS_FROM_SHARE, WELL_CHARGED_SHARE, WORTH_TAKING_SHARE,
};
use crate::fleet::{Bays, Duty, Plan, PolicyKind, StepKind, Task};
use crate::vehicle::TICK_S;

/// A battery or a tank that is tiny beside the field could take for ever to plan for.
const MOST_TURNS: usize = 200_000;

#[derive(Clone)]
struct Scheduler<'a> {
    crop: &'a Crop,
    machines: Vec<Machine<'a>>,
    stations: Stations<'a>,
    passes: Passes<'a>,
    /// What harvesters have waited, and would not have with one more cart.
    needless_wait_s: f64,
}

/// `shares` are the allocator's: the passes that each machine is to cut, in order.
pub fn plan(now_s: f64, crop: &Crop, bays: &Bays, machines: Vec<Machine>, shares: Vec<Vec<usize>>) -> Plan {
    let stations = Stations { bays, free_s: vec![now_s; bays.len()], supply_free_s: 0.0 };
    let blank = Scheduler { crop, machines, stations, passes: Passes::new(crop), needless_wait_s: 0.0 };
    // A draft shows who really gets to each pass and what that takes, so that each machine can charge for just that.
    let (mut draft, mut revised) = (blank.clone(), blank);
    draft.work_off(shares);
    revised.passes.learn_from(&draft.passes);
    revised.work_off(draft.machines.iter().map(|machine| machine.taken.clone()).collect());
    let [draft, revised] = [draft, revised].map(|scheduler| scheduler.finish(now_s));
    if draft.done_s.is_some_and(|draft_s| revised.done_s.is_none_or(|revised_s| draft_s < revised_s)) {
        draft
    } else {
        revised
    }
}

impl Scheduler<'_> {
    fn work_off(&mut self, shares: Vec<Vec<usize>>) {
        self.start(shares);
        for _ in 0..MOST_TURNS {
            let at_work = self.machines.iter().enumerate().filter(|(_, machine)| machine.is_in && !machine.is_cart());
            let Some((robot, _)) = at_work.min_by(|a, b| a.1.time_s.total_cmp(&b.1.time_s)) else { break };
            self.machines[robot].is_in = self.work(robot).is_some();
        }
    }

    /// Each machine first ends what it is doing.
    fn start(&mut self, shares: Vec<Vec<usize>>) {
        let mut is_taken: Vec<bool> = self.crop.passes().iter().map(|pass| pass.is_cut()).collect();
        for machine in self.machines.iter_mut().filter(|machine| machine.is_in) {
            if let Duty::Harvesting { row, direction, .. } = machine.duty
                && !std::mem::replace(&mut is_taken[row], true)
            {
                let stint = self.passes.claim(row, machine);
                let [low, high] = self.crop.ends_of(row);
                let exit = stint.ends[usize::from(stint.ends[1].0 == if direction > 0.0 { high } else { low })];
                machine.stint = Some(Stint { ends: [machine.place, exit], ..stint });
            }
        }
        for (machine, share) in self.machines.iter_mut().zip(shares).filter(|(machine, _)| machine.is_in) {
            let is_free =
                |&pass: &usize| !self.crop.passes()[pass].opens && !std::mem::replace(&mut is_taken[pass], true);
            machine.share = share.into_iter().filter(is_free).collect();
            machine.share_wh = machine.share.iter().map(|&pass| self.passes.energy_wh(pass, machine)).sum();
        }
        let bays = self.stations.bays;
        let chargers = bays.chargers().iter().enumerate().filter(|(_, bay)| bay.is_working);
        let mut bookings: Vec<_> =
            chargers.flat_map(|(charger, bay)| bay.bookings.iter().map(move |&stop| (charger, stop))).collect();
        bookings.sort_by(|a, b| a.1.from_s.total_cmp(&b.1.from_s));
        bookings.into_iter().for_each(|booked| self.machines[booked.1.robot].booked.push_back(booked));
        for (number, bay) in bays.iter().enumerate().filter(|(_, bay)| bay.is_working) {
            for robot in bay.holder.into_iter().chain(bay.queue.iter().map(|waiter| waiter.robot)) {
                match &mut self.machines[robot] {
                    machine if !machine.is_in || machine.duty.bay() != Some(number) => {}
                    machine if bay.is_depot() => machine.unload(&mut self.stations, number),
                    machine => machine.charge(&mut self.stations, number),
                }
            }
        }
    }

    /// Moves a machine on to its next stop, or to the end of its pass. None if it can do no more.
    fn work(&mut self, robot: usize) -> Option<()> {
        let Some(mut stint) = self.machines[robot].stint else { return self.take_pass(robot) };
        let has_carts = self.counts_on_carts(robot);
        let machine = &mut self.machines[robot];
        let hours = &machine.ego.land.hours;
        let is_cut = matches!(stint.kind, StepKind::Cut { .. });
        if is_cut && machine.break_left_s() > 0.0 {
            if let Some((charger, _)) = machine.best_bay(&self.stations, false).filter(|_| machine.charges_in_break()) {
                machine.charge(&mut self.stations, charger);
                machine.spend(machine.trip_to(stint.ends[0]));
                machine.place = stint.ends[0];
            }
            machine.wait_until(hours.shift_at(machine.time_s).from_s + TICK_S);
            return Some(());
        }
        let shift_s =
            if is_cut { hours.shift_at(machine.time_s).to_s + TICK_S - machine.time_s } else { f64::INFINITY };
        let (shift_m, capacity_kg) =
            (shift_s / stint.cost.time_s, machine.spec().hopper.map_or(f64::INFINITY, |hopper| hopper.capacity_kg));
        let room_kg = if has_carts { POURS_FROM_SHARE * capacity_kg - machine.load_kg } else { machine.room_kg() };
        let lasts = machine.level_wh - machine.floor_wh(stint.ends[1].1) >= stint.energy_wh();
        let spare_wh = if lasts { f64::INFINITY } else { machine.level_wh - machine.floor_wh(stint.furthest_m()) };
        let [tank_m, battery_m] = [room_kg.max(1e-9) / stint.kg_per_m, spare_wh.max(1e-9) / stint.cost.energy_wh];
        let (part_m, from_s) = (stint.left_m.min(tank_m).min(battery_m).min(shift_m), machine.time_s);
        machine.spend(Cost { time_s: part_m * stint.cost.time_s, energy_wh: part_m * stint.cost.energy_wh });
        let ([from, to], share) = (stint.ends, part_m / stint.left_m);
        machine.place = (from.0.lerp(to.0, share), from.1 + share * (to.1 - from.1));
        (machine.load_kg, stint.left_m) = (machine.load_kg + part_m * stint.kg_per_m, stint.left_m - part_m);
        if let StepKind::Cut { row } = stint.kind {
            self.passes.cut(row, stint.left_m, machine.time_s);
        }
        stint.ends[0] = machine.place;
        machine.note(stint.kind, from_s);
        machine.stint = Some(stint).filter(|stint| stint.left_m > 0.0);
        if machine.stint.is_none()
            || part_m == shift_m
            || (tank_m < battery_m && has_carts && self.meet(robot).is_some())
        {
            return Some(());
        }
        let machine = &mut self.machines[robot];
        let (bay, _) = machine.best_bay(&self.stations, tank_m < battery_m)?;
        if tank_m < battery_m {
            machine.unload(&mut self.stations, bay)
        } else {
            machine.charge(&mut self.stations, bay)
        }
        machine.spend(machine.trip_to(stint.ends[0]));
        machine.place = stint.ends[0];
        (machine.level_wh > machine.floor_wh(stint.furthest_m()) || tank_m < battery_m).then_some(())
    }

    /// Brings a machine to the start of its next pass, by a depot or a charger if that is due.
    fn take_pass(&mut self, robot: usize) -> Option<()> {
        let machine = Some(&self.machines[robot]).filter(|machine| machine.spec().task == Task::Harvest)?;
        let Some(row) = self.passes.next_for(machine).or_else(|| self.pass_to_take_over(robot)) else {
            return self.await_opening(robot);
        };
        let owner = self.machines.iter().position(|other| other.share.back() == Some(&row)).unwrap_or(robot);
        let owner = &mut self.machines[owner];
        if let Some(place) = owner.share.iter().position(|&pass| pass == row) {
            owner.share.remove(place);
            owner.share_wh -= self.passes.energy_wh(row, owner);
        }
        let (has_carts, machine) = (self.counts_on_carts(robot), &mut self.machines[robot]);
        let stint = self.passes.claim(row, machine);
        machine.stint = Some(stint);
        machine.taken.push(row);
        let is_nearer = machine.place.1 < stint.ends[1].1;
        let rows_ahead = if is_nearer { 2.0 } else { 1.0 };
        if !has_carts
            && rows_ahead * stint.left_m * stint.kg_per_m > machine.room_kg()
            && machine.load_kg > NEARLY_EMPTY_SHARE * (machine.load_kg + machine.room_kg())
            && let Some((depot, _)) = machine.best_bay(&self.stations, true)
        {
            machine.unload(&mut self.stations, depot);
        }
        if let Some(charger) = self.charger_due(robot, &stint, is_nearer) {
            self.machines[robot].charge(&mut self.stations, charger);
        }
        let machine = &mut self.machines[robot];
        let stint = self.passes.claim(row, machine);
        let whole = machine.costs.pass(&self.crop.passes()[row], machine.distance_m(stint.ends[0]));
        self.passes.note_energy(row, whole.energy_wh);
        let cutting = machine.costs.cut(stint.left_m);
        machine.spend(Cost { time_s: whole.time_s - cutting.time_s, energy_wh: whole.energy_wh - cutting.energy_wh });
        machine.wait_until(self.passes.opens_s(row, stint.cost.time_s).unwrap_or(0.0));
        (machine.place, machine.stint) = (stint.ends[0], Some(stint));
        Some(())
    }

    /// `look-ahead` leaves from the nearer end before it has to, and sooner still if it would have to queue later.
    fn charger_due(&self, robot: usize, stint: &Stint, is_nearer: bool) -> Option<usize> {
        let machine = &self.machines[robot];
        let (spec, spare_wh) = (machine.spec(), machine.level_wh - machine.floor_wh(stint.ends[1].1));
        let row_wh = machine.costs.row(stint.left_m, machine.distance_m(stint.ends[0])).energy_wh;
        if machine.charges_in_break() {
            return Some(machine.best_bay(&self.stations, false)?.0);
        }
        if let Some((charger, booking)) = machine.booked.front() {
            let leaves_s = booking.from_s - machine.trip_to((self.stations.bays[*charger].at, 0.0)).time_s;
            let half_row_s = stint.left_m * stint.cost.time_s / 2.0;
            return (machine.time_s + half_row_s > leaves_s || row_wh > spare_wh).then_some(*charger);
        }
        let is_low = machine.level_wh < WELL_CHARGED_SHARE * spec.battery.capacity_wh;
        if spec.policy.kind != PolicyKind::LookAhead || machine.lacking_wh() <= 0.0 || !(is_low || row_wh > spare_wh) {
            return None;
        }
        let (charger, begins_s) = machine.best_bay(&self.stations, false)?;
        if row_wh * if is_nearer { 2.0 } else { 1.0 } > spare_wh {
            return Some(charger);
        }
        let (bay, chargers) = (&self.stations.bays[charger], self.stations.bays.chargers());
        let stay_s = machine.lacking_wh().min(spec.battery.capacity_wh - machine.level_wh) / bay.power_w() * 3600.0;
        let due_s = |other: &Machine| {
            other.time_s
                + (other.level_wh - other.floor_wh(other.place.1)) / other.costs.cut_wh_per_m / other.costs.cut_mps
        };
        let rivals = self.machines.iter().filter(|other| other.is_in && !other.is_cart() && other.lacking_wh() > 0.0);
        let rivals = rivals.filter(|other| due_s(other) < begins_s + 2.0 * stay_s).count();
        let is_free = self.stations.free_s[charger] < begins_s;
        (is_nearer && is_free && rivals > chargers.iter().filter(|bay| bay.is_working).count()).then_some(charger)
    }

    /// The last pass of the share that would end last, if this machine would be done with it sooner.
    fn pass_to_take_over(&self, robot: usize) -> Option<usize> {
        let own = &self.machines[robot];
        let power_w =
            self.stations.bays.iter().filter(|bay| bay.is_working).map(|bay| bay.power_w()).fold(1e-3, f64::max);
        let ends_s = |machine: &Machine, more_wh: f64| {
            let working_s = (machine.work_wh() + more_wh) / machine.costs.cut_wh_per_m / machine.costs.cut_mps;
            let charging_s = (machine.lacking_wh() + more_wh).max(0.0) / power_w * 3600.0;
            let visit_s = if machine.lacking_wh() + more_wh > 0.0 {
                2.0 * machine.costs.trip(machine.place.1).time_s
            } else {
                0.0
            };
            if machine.is_in { machine.time_s + working_s + charging_s + visit_s } else { f64::INFINITY }
        };
        let owners = self.machines.iter().filter_map(|other| Some((*other.share.back()?, ends_s(other, 0.0))));
        let open = owners.filter(|&(row, _)| self.passes.opens_s(row, 0.0).is_some());
        let (row, theirs_s) = open.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let trip = own.trip_to((self.crop.ends_of(row)[0], own.context.row_ends_home_m[row][0]));
        (ends_s(own, self.passes.energy_wh(row, own)) + trip.time_s < theirs_s).then_some(row)
    }

    /// A machine with nothing open to it waits for as long as another cuts a pass that may open more.
    fn await_opening(&mut self, robot: usize) -> Option<()> {
        let is_shut = |machine: &Machine| machine.share.iter().any(|&pass| self.passes.opens_s(pass, 0.0).is_none());
        let cutting = self.machines.iter().filter(|other| other.is_in && other.stint.is_some());
        let next_s = cutting.map(|other| other.time_s).reduce(f64::min).filter(|_| self.machines.iter().any(is_shut));
        let others = self.machines.iter().filter(|other| other.is_in && self.passes.next_for(other).is_some());
        let next_s = next_s.or_else(|| {
            others.map(|other| other.time_s).reduce(f64::min).filter(|_| !self.machines[robot].share.is_empty())
        })?;
        self.machines[robot].wait_until(next_s + LOOK_FOR_WORK_S);
        Some(())
    }

    fn counts_on_carts(&self, robot: usize) -> bool {
        self.machines[robot].spec().hopper.is_some_and(|hopper| hopper.spout.is_some())
            && self.machines.iter().any(|machine| machine.is_in && machine.is_cart())
    }

    /// The cart that can be there first takes the load. None if no cart can come.
    fn meet(&mut self, harvester: usize) -> Option<()> {
        let own = &self.machines[harvester];
        let (stint, hopper, due_s, place) = (own.stint?, own.spec().hopper?, own.time_s, own.place);
        let full_s = due_s + own.room_kg() / stint.kg_per_m * stint.cost.time_s;
        let (number, arrives_s) = self.cart_for(place, full_s)?;
        let [own, cart] = self.machines.get_disjoint_mut([harvester, number]).ok()?;
        let taken_kg = own.load_kg.min(cart.room_kg());
        own.wait_until(due_s + arrives_s - full_s);
        cart.spend(cart.trip_to(place));
        cart.wait_until(due_s);
        let (from_s, pouring_s) = (cart.time_s, taken_kg / hopper.unload_kg_per_s);
        cart.wait_until(from_s + pouring_s + cart.costs.turn_s);
        (own.load_kg, cart.load_kg) = (own.load_kg - taken_kg, cart.load_kg + taken_kg);
        (cart.place, cart.is_in_reserve) = (place, false);
        cart.note(StepKind::Meet { harvester }, from_s);
        if cart.room_kg() < POURS_FROM_SHARE * hopper.capacity_kg {
            let depot = cart.best_bay(&self.stations, true);
            depot.into_iter().for_each(|(depot, _)| cart.unload(&mut self.stations, depot));
            cart.is_in = depot.is_some();
        }
        let charger = cart.best_bay(&self.stations, false).filter(|_| cart.level_wh < cart.floor_wh(cart.place.1));
        charger.into_iter().for_each(|(charger, _)| cart.charge(&mut self.stations, charger));
        Some(())
    }

    /// A cart, and when it gets there. One more is in the others' way, so it comes out of reserve only once it would have
    /// saved the harvesters a good share of their time.
    fn cart_for(&mut self, place: Place, full_s: f64) -> Option<(usize, f64)> {
        let carts = |is_in_reserve: bool| {
            let carts = self.machines.iter().enumerate();
            let carts =
                carts.filter(move |(_, cart)| cart.is_in && cart.is_cart() && cart.is_in_reserve == is_in_reserve);
            carts.map(move |(number, cart)| (number, cart.time_s + cart.trip_to(place).time_s))
        };
        let (soonest, spare) = (carts(false).min_by(|a, b| a.1.total_cmp(&b.1)), carts(true).next());
        let (Some(soonest), Some(spare)) = (soonest, spare) else { return soonest.or(spare) };
        let harvesters = self.machines.iter().filter(|machine| machine.is_in && !machine.is_cart());
        let worked_s: f64 = harvesters.map(|machine| machine.time_s - machine.ego.now_s).sum();
        self.needless_wait_s += (soonest.1 - spare.1.max(full_s)).max(0.0);
        if self.needless_wait_s < CART_GRACE_S + WORTH_TAKING_SHARE * worked_s {
            return Some(soonest);
        }
        self.needless_wait_s = 0.0;
        Some(spare)
    }

    /// The last loads go to a depot, and everyone parks.
    fn finish(mut self, now_s: f64) -> Plan {
        let last_s = |machine: &Machine| machine.steps.last().map_or(now_s, |step| step.to_s);
        let mut order: Vec<usize> = (0..self.machines.len()).collect();
        order.sort_by(|&a, &b| last_s(&self.machines[a]).total_cmp(&last_s(&self.machines[b])));
        for robot in order {
            let machine = &mut self.machines[robot];
            let depot =
                machine.best_bay(&self.stations, true).filter(|_| machine.load_kg > 0.0 && !machine.duty.is_wreck());
            depot.into_iter().for_each(|(depot, _)| machine.unload(&mut self.stations, depot));
        }
        let steps = self.machines.iter().flat_map(|machine| &machine.steps);
        let done_s = steps
            .filter(|step| !matches!(step.kind, StepKind::Charge { .. }))
            .fold(now_s, |done_s, step| done_s.max(step.to_s));
        let can_finish = self.passes.are_cut() && self.machines.iter().all(|machine| machine.stint.is_none());
        let park = |mut machine: Machine| {
            machine.wait_until(done_s);
            if machine.duty.is_automatic() {
                machine.note(StepKind::Park, machine.time_s);
            }
            machine.steps
        };
        Plan {
            made_s: now_s,
            done_s: can_finish.then_some(done_s),
            steps: self.machines.into_iter().map(park).collect(),
        }
    }
}
