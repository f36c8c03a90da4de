//! Sentences that name the robot, the place and the cause, from what the fleet recorded as it went.

use crate::fleet::{Hindrance, Work};
use crate::geometry::Point;
use crate::sim::{EventKind, RobotView, RunView};

/// A sentence tells of no more robots than this.
const MOST_NAMED: usize = 4;

fn place(at: Point) -> String {
    format!("({:.0}, {:.0})", at.x, at.y)
}

fn named(robot: &RobotView) -> String {
    format!("{} at {}", robot.spec.name, place(robot.pose.at))
}

/// What each robot that has not given up is waiting for.
pub fn jam(run: &RunView) -> String {
    let waits =
        run.robots().filter(|robot| robot.duty.is_automatic()).take(MOST_NAMED).map(|robot| match robot.waits_for() {
            Some(other) => format!(" {} waits for {} to pass.", named(&robot), run.robot(other).spec.name),
            None => format!(" {}: {}.", named(&robot), robot.why()),
        });
    waits.fold("The robots got no further for a long time.".to_owned(), |text, wait| text + &wait)
}

/// Why the robots gave up passes that are still uncut.
pub fn given_up(run: &RunView) -> Option<String> {
    let sentence = |robot: RobotView| {
        let dropped = robot.dropped()?;
        let Work::Pass(number) = dropped.work else { return None };
        let pass = Some(&run.crop().passes()[number]).filter(|pass| !pass.is_cut())?;
        let (name, from) = (&robot.spec.name, place(dropped.at));
        let work = format!("the {} at {}", pass.kind.word(), place(pass.course.point_at(pass.left.low_m)));
        Some(match dropped.hindrance {
            Hindrance::NoWay => format!("{name} found no way from {from} to {work} and from there to a charger."),
            Hindrance::Energy => format!("{name} cannot cut {work} and get home on a full charge."),
            Hindrance::Tank => format!("{name} cannot begin {work}: its empty tank has too little room."),
            Hindrance::Robot(other) => format!("{name} was kept from {work} by {}.", named(&run.robot(other))),
        })
    };
    let sentences: Vec<String> = run.robots().filter_map(sentence).take(MOST_NAMED).collect();
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

/// The wreck, or the obstacle that has appeared, which an unfinished pass begins or ends at.
pub fn wreck_beside_the_rest(run: &RunView) -> Option<String> {
    let blockages = run.blockages();
    let mut ends = run.crop().unfinished().flat_map(|pass| pass.ends_of(pass.left));
    let obstacle = ends.find_map(|end| blockages.near(&[end]))?;
    let wreck = run.robots().find(|robot| robot.duty.is_wreck() && obstacle.contains(robot.pose.at));
    let what = wreck.map_or_else(
        || format!("The obstacle that appeared at {}", place(obstacle.place())),
        |wreck| format!("The wreck of {}", named(&wreck)),
    );
    Some(format!("{what} leaves no way to it, or no room to line up."))
}

/// The last event or command that could not be carried out, since the fleet may have depended on it.
pub fn ignored_event(run: &RunView) -> String {
    let ignored = run.log().find_map(|event| match &event.kind {
        EventKind::CommandIgnored(cause) => Some(format!("The event at {:.0} s was ignored: {cause}.", event.time_s)),
        _ => None,
    });
    ignored.unwrap_or_default()
}
