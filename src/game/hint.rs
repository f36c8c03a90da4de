//! One piece of advice, drawn from what went worst in a run. It names only what the level lets the player change.

use super::attempt::Attempt;
use super::level::{Choice, Mode};
use super::losses::{Climb, Loss};
use super::plan::{MOST_MARGIN, Plan};
use super::score::Earned;
use super::shop::{CART_PRICE, ChargerKind, Model, REPAIR_PRICE, Side, Sight, TOW_PRICE, Tank, held_to_mps, money};
use crate::fleet::{Duty, PolicyKind, Task};
use crate::geometry::Point;
use crate::report::duration;
use crate::scene::{Action, printable};
use crate::sim::{Activity, RobotView};

/// A change that a hint can advise.
#[derive(Clone, Copy)]
enum Change {
    /// Any use of the choice.
    Of(Choice),
    LeftSpout,
    MoreCarts,
    MoreDepots,
    LargerTanks,
    LargerBatteries,
    FewerHarvesters,
    RapidCharger,
    AnotherCharger,
    MorePanels,
    LongerLidars,
    SmallerMargin,
    LargerMargin,
}

/// Sentences to choose from: the first whose change is open to the player.
type Remedies = &'static [(Change, &'static str)];

const OTHER_SIDE: (Change, &str) =
    (Change::LeftSpout, "On a lap, a cart can drive only on the side that has been cut: try the spout there.");
const LARGER_TANKS: (Change, &str) = (Change::LargerTanks, "A larger tank goes further before it is full.");
const MORE_PANELS: (Change, &str) =
    (Change::MorePanels, "The chargers get less than they could give: more panels would feed them.");
/// Driving counts as hilly where this much of it is climb.
const HILLY: f64 = 0.025;

/// Each way to lose time: the share that even a good plan spends on it, and what helps.
#[rustfmt::skip]
const LOSSES: [(Loss, f64, Remedies); 8] = [
    (Loss::Queueing, 0.01, &[
        MORE_PANELS,
        (Change::AnotherCharger, "Another charger, or a rapid one, would do more than another harvester."),
        (Change::MoreDepots, "Another depot would take a second load at the same time."),
        (Change::LargerBatteries, "Larger batteries would ease it."),
        (Change::FewerHarvesters, "Fewer harvesters would ease it."),
    ]),
    (Loss::ChargerTrips, 0.1, &[
        (Change::Of(Choice::Chargers), "A charger near the ends of the rows makes every trip shorter."),
        (Change::Of(Choice::Yard), "The way home leads over stubble only: a yard at the ends of the rows makes it shorter."),
        (Change::LargerBatteries, "Larger batteries need fewer trips."),
        (Change::SmallerMargin, "A smaller margin means fewer trips."),
        (Change::Of(Choice::Rows), "Rows that end towards the charger make every trip shorter: try another row direction."),
    ]),
    (Loss::DepotTrips, 0.02, &[
        OTHER_SIDE,
        (Change::MoreCarts, "A cart would make those trips while the harvesters cut."),
        LARGER_TANKS,
        (Change::MoreDepots, "A depot nearer to where the tanks fill makes every trip shorter."),
    ]),
    (Loss::Unloading, 0.01, &[
        OTHER_SIDE,
        (Change::MoreCarts, "A cart that drives alongside takes the load without a stop."),
    ]),
    (Loss::WaitingForCart, 0.01, &[
        OTHER_SIDE,
        (Change::MoreDepots, "A nearer depot brings the carts back sooner."),
        (Change::MoreCarts, "Another cart could load while the first delivers."),
        LARGER_TANKS,
    ]),
    (Loss::Turning, 0.06, &[
        (Change::Of(Choice::Rows), "Longer rows need fewer turns: try another row direction."),
    ]),
    (Loss::GivingWay, 0.03, &[
        (Change::FewerHarvesters, "Fewer harvesters, or fewer trips, would leave more room."),
    ]),
    (Loss::Charging, 0.16, &[
        MORE_PANELS,
        (Change::RapidCharger, "A rapid charger gives two and a half times the power."),
        (Change::LargerBatteries, "A larger battery starts the day with more in it."),
    ]),
];

impl Change {
    /// Whether the level offers it, and the plan has not gone as far that way as it can.
    fn is_open(self, attempt: &Attempt) -> bool {
        let (level, plan) = (attempt.level(), attempt.plan());
        let is_outdone = |own: &Model| level.models.iter().any(|model| model.entry().battery > own.entry().battery);
        let has_room = plan.machines() < level.parking_for(plan).len();
        let chargers_w: f64 = attempt.simulation().scene().chargers.iter().map(|charger| charger.power_w).sum();
        let is_starved = attempt.simulation().power().available_w(attempt.finished_s() / 2.0) < chargers_w;
        let (choice, can_help) = match self {
            Self::Of(choice) => (choice, true),
            // Laps run clockwise, so the stubble is on the left.
            Self::LeftSpout => (Choice::Spout, plan.carts > 0 && plan.spout == Side::Right),
            Self::MoreCarts => (Choice::Carts, plan.carts < plan.harvesters.len() && has_room),
            Self::MoreDepots => (Choice::Depots, plan.depots.len() < level.depots.len()),
            Self::LargerTanks => (Choice::Tank, plan.tank != Tank::Large),
            Self::LargerBatteries => (Choice::Harvesters, plan.harvesters.iter().any(is_outdone)),
            Self::FewerHarvesters => (Choice::Harvesters, plan.harvesters.len() > 1),
            Self::RapidCharger => {
                (Choice::Chargers, !is_starved && plan.chargers.iter().any(|it| it.kind != ChargerKind::Rapid))
            }
            Self::AnotherCharger => (Choice::Chargers, !is_starved),
            Self::MorePanels => {
                (Choice::Panels, is_starved && level.panels.as_ref().is_some_and(|offer| plan.panels < offer.most))
            }
            Self::LongerLidars => (Choice::Lidar, plan.lidar != Sight::Long),
            Self::SmallerMargin => (Choice::Margin, plan.margin > Plan::default().margin),
            Self::LargerMargin => (Choice::Margin, plan.margin < MOST_MARGIN),
        };
        level.offers(choice) && can_help
    }
}

pub fn hint(attempt: &Attempt, earned: Earned) -> String {
    let stranded = attempt.simulation().robots().find(|robot| robot.totals.strandings > 0);
    match stranded.map(|robot| printable(&robot.spec.name)) {
        _ if attempt.level().is_by_hand() => for_a_driver(attempt, earned),
        _ if earned.time && earned.cost => to_do_better(attempt),
        _ if attempt.simulation().bays().len() == 0 && !earned.crop && attempt.is_stuck() => {
            "The batteries ran down, and there was nowhere to charge. Place a charger.".to_owned()
        }
        Some(name) => format!("{name} ran flat before it reached a charger. {}", against_stranding(attempt)),
        None if let Some(advice) = for_a_jam(attempt).or_else(|| for_waste(attempt, earned)) => advice,
        None if !earned.crop && attempt.simulation().coverage() >= attempt.targets().crop => format!(
            "{:.0} kg never reached a depot, and only what is delivered counts. {}",
            attempt.aboard_kg(),
            if attempt.is_stuck() {
                "A tow frees a machine that has stopped.".to_owned()
            } else {
                for_lost_time(attempt)
            }
        ),
        None if !earned.crop && (attempt.is_in() || attempt.is_stuck()) => for_lost_crop(attempt),
        None if !earned.time => for_lost_time(attempt),
        None => for_money(attempt),
    }
}

fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

fn remedy(attempt: &Attempt, remedies: Remedies) -> Option<&'static str> {
    remedies.iter().find(|remedy| remedy.0.is_open(attempt)).map(|remedy| remedy.1)
}

fn against_stranding(attempt: &Attempt) -> &'static str {
    let is_threshold = attempt.plan().policy == PolicyKind::Threshold;
    let remedies: Remedies = &[
        (
            Change::Of(Choice::Policy),
            "A fixed threshold knows nothing of the way home: raise the margin, or try another policy.",
        ),
        (Change::LargerMargin, "Raise the safety margin, so that it turns back sooner."),
        (Change::Of(Choice::Chargers), "Put a charger nearer to its rows."),
    ];
    remedy(attempt, &remedies[usize::from(!is_threshold)..]).unwrap_or("Recall it sooner.")
}

fn for_a_jam(attempt: &Attempt) -> Option<String> {
    let jam = attempt.jam()?;
    let [blocker, held] = [jam.blocker, jam.held].map(|robot| printable(attempt.simulation().robot(robot).name()));
    Some(format!("From {} on, {blocker} stood in the way of {held}. A tow clears a jam.", duration(jam.since_s)))
}

/// For money that went on what the harvest did not need, and that cost the star.
fn for_waste(attempt: &Attempt, earned: Earned) -> Option<String> {
    let over = Some(attempt.cost().saturating_sub(attempt.targets().cost)).filter(|&over| earned.crop && over > 0)?;
    let (simulation, carts) = (attempt.simulation(), attempt.plan().carts);
    let breakdowns =
        attempt.level().farm.events.iter().filter(|event| matches!(event.action, Action::BreakDown { .. }));
    let needless = attempt.tows().saturating_sub(breakdowns.count() as u32) * TOW_PRICE;
    let standing = [Activity::Idle, Activity::Parked, Activity::Queueing, Activity::Yielding];
    let standing_s = |cart: RobotView| standing.map(|activity| cart.time_s(activity)).iter().sum::<f64>();
    let spare_carts = simulation.robots().filter(|robot| robot.spec.task == Task::Haul).map(standing_s).sum::<f64>()
        / simulation.time_s();
    // Carts also stand because the spout faces away from them, and then that is the thing to mend.
    let is_one_too_many = carts > 1 && spare_carts >= 1.0 && (earned.time || !Change::LeftSpout.is_open(attempt));
    if needless >= over {
        Some(format!("Tows took {}, and the star with it. Tow only a machine that has stopped.", money(needless)))
    } else if is_one_too_many && CART_PRICE >= over {
        let share = percent(spare_carts / carts as f64);
        Some(format!("The carts stood still for {share} of their time. One cart fewer saves {}.", money(CART_PRICE)))
    } else {
        None
    }
}

/// The work ended before the rain, and still too little was harvested.
fn for_lost_crop(attempt: &Attempt) -> String {
    let (simulation, tally) = (attempt.simulation(), attempt.simulation().coverage_grid());
    let missed = format!("{:.1}%", 100.0 * (1.0 - tally.coverage()));
    if attempt.is_in() && attempt.was_driven_by_hand() {
        format!("{missed} of the crop was trampled or missed. By hand, enter a row straight and from its end.")
    } else if attempt.is_in() {
        format!("Slipping wheels missed or trampled {missed} of the crop. Slower harvesters hold their line better.")
    } else if simulation.bays().all(|charger| !charger.bay.is_working) {
        format!("With no charger working, {missed} of the crop was left standing. Place a spare.")
    } else if simulation.robots().any(|robot| robot.duty == Duty::BrokenDown) {
        format!("A harvester broke down, and {missed} of the crop was left standing. A tow mends it.")
    } else {
        let remedies: Remedies = &[
            (Change::Of(Choice::Chargers), "Try a nearer charger."),
            (Change::LargerBatteries, "Try larger batteries."),
            (Change::SmallerMargin, "Try a smaller margin."),
        ];
        let cause = format!("The fleet left {missed} of the crop, from which it could not have got back to a charger.");
        remedy(attempt, remedies).map_or(cause.clone(), |remedy| format!("{cause} {remedy}"))
    }
}

/// The loss that is furthest above the usual and that the player can do something about.
fn worst_loss(attempt: &Attempt) -> Option<String> {
    let curable = LOSSES.iter().filter_map(|&(loss, usual, remedies)| {
        let share = attempt.share_lost_to(loss);
        let remedy = remedy(attempt, remedies)?;
        Some((share - usual, format!("The fleet spent {} of its time {}. {remedy}", percent(share), loss.words())))
    });
    curable.filter(|loss| loss.0 > 0.03).max_by(|a, b| a.0.total_cmp(&b.0)).map(|loss| loss.1)
}

fn for_the_hours(attempt: &Attempt) -> Option<String> {
    let share =
        [Loss::ChargerTrips, Loss::Queueing, Loss::Charging].map(|loss| attempt.share_lost_to(loss)).iter().sum();
    (attempt.share_lost_to(Loss::OutOfHours) > 0.1 && share > 0.15 && Change::LargerBatteries.is_open(attempt)).then(|| {
        format!("Charging, with its trips and queues, took {} of the fleet's time while the crop was dry. Larger batteries would last until a break.", percent(share))
    })
}

/// The mean slope, up or down, along rows in the direction that has the least. Rows climb half of that.
fn least_row_grade(attempt: &Attempt) -> f64 {
    let Some(terrain) = &attempt.level().farm.terrain else { return 0.0 };
    let places = attempt.simulation().crop().passes().iter().flat_map(|pass| {
        [0.1, 0.3, 0.5, 0.7, 0.9]
            .map(|share| pass.course.pose_at(pass.whole.low_m + share * pass.whole.length_m(), 1.0).at)
    });
    let gradients: Vec<Point> = places.map(|at| terrain.gradient(at, terrain.cell_m)).collect();
    let mean =
        |along: Point| gradients.iter().map(|gradient| gradient.dot(along).abs()).sum::<f64>() / gradients.len() as f64;
    (0..12).map(|step| mean(Point::from_angle(f64::from(15 * step).to_radians()))).fold(f64::INFINITY, f64::min)
}

/// Hills and short sight cost time in every activity alike, so no one loss shows them.
fn for_hills_or_sight(attempt: &Attempt) -> Option<String> {
    let held_to_mps = attempt
        .simulation()
        .scene()
        .robots
        .iter()
        .find_map(|robot| held_to_mps(robot).filter(|&mps| mps < robot.speed.harvest_mps));
    let for_sight = held_to_mps.filter(|_| Change::LongerLidars.is_open(attempt)).map(|mps| {
        format!(
            "A harvester must be able to stop within what it sees, which held it to {mps:.1} m/s. Try longer lidars."
        )
    });
    let has_leveller_rows =
        least_row_grade(attempt) * attempt.ledger().on_rows.driven_m < attempt.ledger().on_rows.risen_m;
    let climbs: [(Climb, Choice, &str); 2] = [
        (attempt.ledger().on_rows, Choice::Rows, "along its rows. Rows that follow the contour lines take less energy"),
        (
            attempt.ledger().on_charger_trips,
            Choice::Yard,
            "on trips to charge. A level way costs less, even if it is longer",
        ),
    ];
    let weighs = attempt.level().standard.mass.is_some();
    let climb = climbs
        .into_iter()
        .skip(usize::from(!has_leveller_rows))
        .find(|(climb, choice, _)| weighs && climb.risen_m > HILLY * climb.driven_m && attempt.level().offers(*choice));
    for_sight.or(climb.map(|(climb, _, advice)| format!("The fleet climbed {:.0} m {advice}.", climb.risen_m)))
}

fn for_lost_time(attempt: &Attempt) -> String {
    let (level, plan) = (attempt.level(), attempt.plan());
    let lowest =
        attempt.simulation().robots().map(|robot| robot.totals.lowest_wh / robot.capacity_wh).fold(1.0, f64::min);
    if level.offers(Choice::Margin) && plan.margin > 0.15 && lowest > 0.15 {
        return format!("No battery ever fell below {}. A smaller margin would save trips.", percent(lowest));
    }
    // A wrong spout's loss is spread over turns, waits and stops, and none of them need stand out.
    let on_the_go = attempt.simulation().summary().on_the_go;
    if let Some(remedy) = remedy(attempt, &[OTHER_SIDE]).filter(|_| on_the_go < 0.6) {
        return format!("The carts took only {} of their loads on the go. {remedy}", percent(on_the_go));
    }
    let cutting = percent(attempt.share_of(Activity::Cutting));
    let can_add_one = attempt.cost() + Model::Mule.entry().price <= level.stars.cost
        && level.offers(Choice::Harvesters)
        && attempt.share_lost_to(Loss::DepotTrips) < 0.15;
    if let Some(advice) = for_hills_or_sight(attempt).or_else(|| for_the_hours(attempt)).filter(|_| !can_add_one) {
        return advice;
    }
    let is_queueing = attempt.share_of(Activity::Queueing) > 0.05;
    match worst_loss(attempt) {
        Some(loss) if !can_add_one || is_queueing => loss,
        _ if attempt.tows() > 0 && !can_add_one => {
            format!("The fleet cut for {cutting} of its time. Each tow takes a harvester away from its row.")
        }
        _ if level.offers(Choice::Harvesters) => {
            format!("The fleet cut for {cutting} of its time, and that was not enough. Try more or faster harvesters.")
        }
        _ => format!("The fleet cut for {cutting} of its time. Every trip that you save it adds to that."),
    }
}

fn for_money(attempt: &Attempt) -> String {
    let (level, bill) = (attempt.level(), attempt.level().bill(attempt.plan()));
    let over = attempt.cost().saturating_sub(level.stars.cost);
    let mishaps = attempt.tows() * TOW_PRICE + attempt.repairs() * REPAIR_PRICE;
    let bought = attempt.simulation().bays().skip(level.given_chargers());
    let idlest = bought.map(|charger| (charger.busy_s / attempt.simulation().time_s(), &charger.bay.name));
    let crop_kg: f64 = attempt.simulation().robots().map(|robot| robot.totals.gathered_kg).sum();
    let carts = attempt.simulation().robots().filter(|robot| robot.spec.task == Task::Haul);
    let idlest_cart = carts.map(|cart| cart.totals.delivered_kg / crop_kg).reduce(f64::min);
    let advice = match idlest.min_by(|a, b| a.0.total_cmp(&b.0)) {
        _ if mishaps >= over => format!("Tows and repairs took {}.", money(mishaps)),
        Some((busy, name)) if busy < 0.1 => format!("{name} was in use for only {} of the time.", percent(busy)),
        _ if idlest_cart.is_some_and(|share| share < 0.1) => {
            format!("One cart carried only {} of the crop.", percent(idlest_cart.unwrap_or_default()))
        }
        _ if bill.tanks >= over => format!("The larger tanks took {}.", money(bill.tanks)),
        _ if bill.lidars >= over => format!("The longer lidars took {}.", money(bill.lidars)),
        _ if bill.panels >= over => format!("The panels took {}.", money(bill.panels)),
        _ if bill.rent >= over => format!("Rent took {}.", money(bill.rent)),
        _ if bill.cable >= over => {
            format!("Cable took {}: chargers are cheaper near the power line.", money(bill.cable))
        }
        _ if bill.software >= over => format!("The planner and the policy took {}.", money(bill.software)),
        _ => format!(
            "You had {} to spare, so a cheaper fleet might do.",
            duration(level.stars.time_s - attempt.finished_s())
        ),
    };
    format!("You spent {} too much for the star. {advice}", money(over))
}

fn to_do_better(attempt: &Attempt) -> String {
    let cutting = percent(attempt.share_of(Activity::Cutting));
    let spare = duration(attempt.targets().time_s - attempt.finished_s());
    format!("The fleet cut for {cutting} of its time, and finished with {spare} to spare. Can you do it for less?")
}

fn for_a_driver(attempt: &Attempt, earned: Earned) -> String {
    let (simulation, robot) = (attempt.simulation(), attempt.simulation().robot(0));
    let (trampled, lead_s) = (simulation.coverage_grid().trampled(), attempt.targets().time_s - attempt.finished_s());
    let charging_s: f64 = simulation.bays().map(|charger| charger.busy_s).sum();
    let left = robot.charge();
    match () {
        () if robot.totals.driven_m == 0.0 => "The harvester never moved. In this level, you drive it.".to_owned(),
        () if robot.totals.strandings > 0 => {
            "The battery ran flat. Turn back while it still holds more than the way home costs.".to_owned()
        }
        () if !earned.crop && trampled > 0.03 => {
            format!(
                "Your wheels flattened {} of the crop. Turn on the bare ground at the rows' ends.",
                percent(trampled)
            )
        }
        () if earned.crop && attempt.repairs() > 0 => {
            format!(
                "Bumps cost {} in repairs. Start each turn as the row ends.",
                money(attempt.repairs() * REPAIR_PRICE)
            )
        }
        () if !earned.time && charging_s > 0.0 && left > 0.05 => {
            format!(
                "You charged for {} and ended with {} left. Take only what you need.",
                duration(charging_s),
                percent(left)
            )
        }
        () if !earned.time => format!(
            "You drove {:.0} m to cut {:.0} m of row. Steer before a row ends, and the turn starts at once.",
            robot.totals.driven_m,
            simulation.crop().cut_m()
        ),
        () if attempt.level().mode == Mode::Race => format!("You beat the autopilot by {}.", duration(lead_s)),
        () => format!("You finished with {} to spare.", duration(lead_s)),
    }
}
