//! What a search found, as figures and in words.

use std::fmt::{self, Display};

use serde::Serialize;

use super::Question;
use crate::batch::{Table, counted, seeds};
use crate::report::duration;
use crate::scene::{FleetSize, Scene};

/// A fleet that was simulated, in the best layout that was tried.
#[derive(Clone, Debug, Serialize)]
pub struct Tried {
    /// Carts aside.
    pub robots: usize,
    pub carts: usize,
    pub chargers: usize,
    pub battery_wh: f64,
    pub cost: f64,
    /// When all was cut and delivered, on its slowest seed. None if it did not finish the job cleanly.
    pub time_s: Option<f64>,
    /// Why it did not.
    pub reason: String,
    pub chargers_moved: bool,
    #[serde(skip)]
    pub scene: Scene,
    #[serde(skip)]
    pub(super) has_charged: bool,
}

impl Tried {
    pub(super) fn time_or_never_s(&self) -> f64 {
        self.time_s.unwrap_or(f64::INFINITY)
    }
}

impl Display for Tried {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (robots, chargers) = (counted(self.robots, "robot"), counted(self.chargers, "charger"));
        let carts = if self.scene.has_spouts() { format!(", {}", counted(self.carts, "cart")) } else { String::new() };
        write!(out, "{robots} of {} Wh{carts} and {chargers}", self.battery_wh)
    }
}

pub struct Answer<'a> {
    pub question: &'a Question,
    /// What the scene's events name, and so every fleet has.
    pub(super) least: FleetSize,
    /// The cheapest first.
    pub tried: Vec<Tried>,
    /// How many fleets there were to choose from.
    pub(super) fleets: usize,
    /// What even an ideal fleet of the largest size allowed would need.
    pub(super) bound_s: f64,
    /// Whether the number of carts was chosen too.
    pub(super) has_carts: bool,
}

impl Answer<'_> {
    pub fn winner(&self) -> Option<&Tried> {
        self.tried.iter().find(|tried| tried.time_or_never_s() <= self.question.deadline_s)
    }

    /// The fleets that are faster than every cheaper one.
    pub fn trade_off(&self) -> Vec<&Tried> {
        let mut fastest_s = f64::INFINITY;
        let is_faster = |tried: &&Tried| {
            let before_s = fastest_s;
            fastest_s = fastest_s.min(tried.time_or_never_s());
            fastest_s < before_s
        };
        self.tried.iter().filter(is_faster).collect()
    }

    pub fn verdict(&self) -> String {
        let (deadline, most) = (duration(self.question.deadline_s), counted(self.question.most_robots, "robot"));
        if let Some(winner) = self.winner() {
            let (cost, time) = (grouped(winner.cost), duration(winner.time_or_never_s()));
            let moved = if winner.chargers_moved { " in new places" } else { "" };
            return format!(
                "The cheapest fleet found for {deadline} is {winner}{moved}. It costs {cost} and takes {time}.{}",
                self.floor()
            );
        }
        let why = match (self.trade_off().last(), self.tried.first()) {
            (Some(fastest), _) => {
                format!("The fastest tried, {fastest}, takes {}.", duration(fastest.time_or_never_s()))
            }
            (None, Some(first)) => format!("None that was tried finishes the job. With {first}: {}", first.reason),
            _ if self.bound_s.is_infinite() => "Not even an ideal one could finish the job.".to_owned(),
            _ if self.bound_s > self.question.deadline_s => {
                format!("Even an ideal one of {most}, which only cuts and charges, takes {}.", duration(self.bound_s))
            }
            _ => "The ground has no room for one that is large enough.".to_owned(),
        };
        format!("No fleet meets the deadline of {deadline}. {}", why.replace(char::is_control, " "))
    }

    /// Why no smaller fleet was tried, if the events are why.
    fn floor(&self) -> String {
        let FleetSize { robots, carts, chargers } = self.least;
        let above_the_usual = [(robots, 1, "robot"), (carts, 0, "cart"), (chargers, 1, "charger")];
        let needed = above_the_usual.into_iter().filter(|(least, usual, _)| least > usual);
        let needed: Vec<String> = needed.map(|(least, _, thing)| counted(least, thing)).collect();
        if needed.is_empty() {
            return String::new();
        }
        format!(" The scene's events need {}, so no fleet with fewer was tried.", needed.join(" and "))
    }

    fn columns(&self, [mark, cost, robots, battery, carts, rest @ ..]: [String; 8]) -> Vec<String> {
        [mark, cost, robots, battery].into_iter().chain(self.has_carts.then_some(carts)).chain(rest).collect()
    }

    fn table(&self) -> Table {
        let row = |tried: &Tried| {
            let remark = match tried.time_or_never_s() - self.question.deadline_s {
                late_s if late_s > 0.0 => format!("{} late", duration(late_s.ceil())),
                early_s => format!("{} early", duration(-early_s)),
            };
            let mark = if self.winner().is_some_and(|winner| std::ptr::eq(winner, tried)) { "→" } else { "" };
            let [robots, chargers] = [tried.robots, tried.chargers].map(|count| count.to_string());
            let (cost, time) = (grouped(tried.cost), duration(tried.time_or_never_s()));
            self.columns([
                mark.to_owned(),
                cost,
                robots,
                tried.battery_wh.to_string(),
                tried.carts.to_string(),
                chargers,
                time,
                remark,
            ])
        };
        let header = self
            .columns(["", "cost", "robots", "battery (Wh)", "carts", "chargers", "time", "deadline"].map(String::from));
        Table { header, rows: self.trade_off().into_iter().map(row).collect(), text_columns: 1 }
    }
}

impl Display for Answer<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.verdict())?;
        if self.trade_off().is_empty() {
            return Ok(());
        }
        let Question { prices, seeds, .. } = self.question;
        let [robot, kwh, charger] = [prices.robot, prices.battery_kwh, prices.charger].map(grouped);
        let which = if seeds.len() == 1 { "those of seed" } else { "the worst of seeds" };
        writeln!(out, "\n\n{}", self.table())?;
        let cart = if self.has_carts { format!(", {} a cart", grouped(prices.cart)) } else { String::new() };
        writeln!(out, "Prices: {robot} a robot, {kwh} a kWh of battery, {charger} a charger{cart}.")?;
        write!(out, "Times are {which} {}. ", seeds::ranges(seeds))?;
        write!(out, "Simulated {} of {} possible fleets.", self.tried.len(), grouped(self.fleets as f64))
    }
}

/// Such as `64,900`, or `1.25` for prices that are given in thousands.
fn grouped(amount: f64) -> String {
    if amount < 1000.0 {
        return ((amount * 100.0).round() / 100.0).to_string();
    }
    let mut digits = format!("{amount:.0}");
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    digits
}

#[cfg(test)]
mod tests {
    #[test]
    fn thousands_are_set_apart() {
        assert_eq!(
            [1.256, 999.0, 1000.0, 649_000.4, 1e6].map(super::grouped),
            ["1.26", "999", "1,000", "649,000", "1,000,000"]
        );
    }
}
