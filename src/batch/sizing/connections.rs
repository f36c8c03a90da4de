//! Batteries against the grid connection: the cheapest fleet for each connection on offer, side by side.

use std::fmt::{self, Display};

use serde_json::{Value, json};

use super::Answer;
use super::answer::fleet_table;
use crate::report::offer::power;

/// Each connection in watts, with its answer. Costs include the connection's.
pub struct Connections<'a>(pub Vec<(f64, Answer<'a>)>);

impl<'a> Connections<'a> {
    /// The one with the cheapest winner, or without any that for the largest connection.
    pub fn best(&self) -> Option<&Answer<'a>> {
        let rank = |(grid_w, answer): &(f64, Answer)| {
            answer.winner().map_or((f64::INFINITY, -grid_w), |winner| (winner.cost, *grid_w))
        };
        let best = self.0.iter().min_by(|a, b| rank(a).0.total_cmp(&rank(b).0).then(rank(a).1.total_cmp(&rank(b).1)));
        best.map(|best| &best.1)
    }

    pub fn as_json(&self) -> Value {
        let row = |(grid_w, answer): &(f64, Answer)| json!({ "grid_w": grid_w, "fleet": answer.winner().map(|winner| answer.fleet_as_json(winner)) });
        self.0.iter().map(row).collect()
    }
}

impl Display for Connections<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (enough, weak): (Vec<_>, Vec<_>) = self.0.iter().partition(|each| each.1.winner().is_some());
        let winners: Vec<_> = enough.iter().filter_map(|each| each.1.winner()).collect();
        if !winners.is_empty() {
            let mut table = fleet_table(&winners, self.best().and_then(Answer::winner));
            table.header.insert(1, "connection".to_owned());
            table.rows.iter_mut().zip(enough).for_each(|(row, each)| row.insert(1, power(each.0)));
            write!(out, "The cheapest fleet for each connection, with the price of that:\n\n{table}")?;
        }
        weak.iter().try_for_each(|each| write!(out, "\nNo fleet is in time on {}.", power(each.0)))
    }
}
