//! Numbers and names as the window shows them.

use crate::field::{Crop, PassKind};
use crate::scene::printable;
use crate::sim::{RobotView, Simulation};

/// `1:02:03`, or `2:03` under an hour.
pub fn clock(time_s: f64) -> String {
    let whole_s = (time_s + 1e-6).max(0.0) as u64;
    match (whole_s / 3600, whole_s / 60 % 60, whole_s % 60) {
        (0, minutes, seconds) => format!("{minutes}:{seconds:02}"),
        (hours, minutes, seconds) => format!("{hours}:{minutes:02}:{seconds:02}"),
    }
}

pub fn percent(share: f64) -> String {
    format!("{:.0}%", share * 100.0)
}

pub fn energy(wh: f64) -> String {
    if wh.abs() < 9999.5 { format!("{wh:.0} Wh") } else { format!("{:.1} kWh", wh / 1000.0) }
}

pub fn power(w: f64) -> String {
    match w {
        ..999.5 => format!("{w:.0} W"),
        ..99_950.0 => format!("{:.1} kW", w / 1000.0),
        _ => format!("{:.0} kW", w / 1000.0),
    }
}

pub fn mass(kg: f64) -> String {
    if kg < 999.5 { format!("{kg:.0} kg") } else { format!("{:.1} t", kg / 1000.0) }
}

pub fn area(m2: f64) -> String {
    if m2 < 1000.0 { format!("{m2:.0} m²") } else { format!("{:.2} ha", m2 / 10_000.0) }
}

/// What to call all of a crop's passes.
pub fn passes(crop: &Crop) -> &'static str {
    if crop.count(PassKind::Row) == crop.passes().len() { "rows" } else { "passes" }
}

pub fn count(count: usize, noun: &str) -> String {
    format!("{count} {}", plural(count, noun))
}

pub fn plural(count: usize, noun: &str) -> String {
    format!("{noun}{}", if count == 1 { "" } else { "s" })
}

/// `row_width` as `Row width`.
pub fn title(name: &str) -> String {
    let mut letters = name.chars().map(|letter| if matches!(letter, '_' | '-') { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A user's name for something, cut to fit a tag or a list.
pub fn short(name: &str) -> String {
    const MOST_CHARS: usize = 16;
    let name = printable(name);
    if name.chars().count() <= MOST_CHARS { name } else { name.chars().take(MOST_CHARS - 1).chain(['…']).collect() }
}

/// What the robot's way home costs. It first looks for one in the first tick.
pub fn way_home(simulation: &Simulation, robot: &RobotView) -> String {
    let none = if simulation.tick() == 0 { "–" } else { "no way" };
    robot.home().map_or(none.to_owned(), |home| energy(home.cost_wh))
}
