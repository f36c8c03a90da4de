//! The sections for what surrounds the fleet: the working day, the supply, the hills, and what is on no map.

use bevy_egui::egui::{self, Ui};

use super::Inspector;
use crate::fleet::{Supply, clock_time};
use crate::geometry::Obstacle;
use crate::geometry::Terrain;
use crate::scene::to_line;
use crate::ui::{widgets, words};

const FIRST_SHIFT_H: (f64, f64) = (10.0, 20.0);
/// A clear day's sun rises and sets this long before and after noon.
const HALF_DAY_H: f64 = 7.0;
const FIRST_PRICE_PER_KWH: f64 = 0.25;
const MOST_LISTED: usize = 40;

impl Inspector<'_> {
    pub(super) fn world(&mut self, ui: &mut Ui) {
        egui::CollapsingHeader::new("Working day").show(ui, |ui| self.day(ui));
        egui::CollapsingHeader::new("Supply").show(ui, |ui| self.supply(ui));
        if self.scene.terrain.is_some() {
            egui::CollapsingHeader::new("Hills").show(ui, |ui| self.hills(ui));
        }
        let kind = |obstacle: &Obstacle| if matches!(obstacle, Obstacle::Circle { .. }) { "Stone" } else { "Obstacle" };
        self.members(ui, "On no map", "unmapped", &self.scene.unmapped, kind);
        self.members(ui, "Walkers", "walkers", &self.scene.walkers, |_| "Walker");
    }

    fn day(&mut self, ui: &mut Ui) {
        self.rows(ui, "day");
        let shifts = &self.scene.day.cutting_h;
        for shift in 0..shifts.len() {
            self.named_row(ui, "Cut from", format!("day.cutting_h.{shift}.0"));
            self.named_row(ui, "until", format!("day.cutting_h.{shift}.1"));
        }
        if shifts.is_empty() {
            widgets::note(ui, "The crop may be cut at any hour.");
        }
        ui.horizontal(|ui| {
            if ui.button("Add hours").clicked() {
                let after = |&(_, end_h): &(f64, f64)| ((end_h + 1.0) % 24.0, (end_h + 2.0) % 24.0);
                let next = shifts.last().map_or(FIRST_SHIFT_H, after);
                self.ask("day.cutting_h".to_owned(), to_line(&[&shifts[..], &[next]].concat()));
            }
            if let Some((_, others)) = shifts.split_last().filter(|_| ui.button("Remove the last").clicked()) {
                self.ask("day.cutting_h".to_owned(), to_line(&others));
            }
        });
    }

    fn supply(&mut self, ui: &mut Ui) {
        let strongest_w = self.scene.chargers.iter().map(|charger| charger.power_w).fold(1.0, f64::max);
        let shared = Supply { grid_w: strongest_w, solar_w: Vec::new(), price_per_kwh: Vec::new() };
        self.presence(ui, "supply", ["Unlimited", "One connection"], self.scene.supply.is_some(), to_line(&shared));
        let Some(Supply { solar_w, price_per_kwh, .. }) = &self.scene.supply else { return };
        self.rows(ui, "supply");

        widgets::caption(ui, "Sun");
        let clear_day = (0..24).map(|hour| {
            let from_noon = (f64::from(hour) + 0.5 - 12.0) / HALF_DAY_H;
            (strongest_w * (from_noon * std::f64::consts::FRAC_PI_2).cos().max(0.0)).round()
        });
        let choices =
            [("No panels", solar_w.is_empty(), Vec::new()), ("Panels", !solar_w.is_empty(), clear_day.collect())];
        self.tabs(ui, "supply.solar_w", choices.map(|(name, is_on, hours)| (name, is_on, to_line(&hours))));
        self.brightest_hour(ui, solar_w);
        self.hours(ui, "supply.solar_w", solar_w.len(), "Sun by the hour");

        widgets::caption(ui, "Price of a kWh");
        let (count, price) = (price_per_kwh.len(), price_per_kwh.first().copied().unwrap_or(FIRST_PRICE_PER_KWH));
        let choices = [("Free", count == 0, 0), ("Flat", count == 1, 1), ("Hourly", count > 1, 24)];
        self.tabs(
            ui,
            "supply.price_per_kwh",
            choices.map(|(name, is_on, count)| (name, is_on, to_line(&vec![price; count]))),
        );
        self.hours(ui, "supply.price_per_kwh", count, "Price by the hour");
    }

    /// An edit of this value scales every hour, as more panels would.
    fn brightest_hour(&mut self, ui: &mut Ui, solar_w: &[f64]) {
        let Some((hour, &most_w)) =
            solar_w.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1)).filter(|most| *most.1 > 0.0)
        else {
            return;
        };
        let answer =
            ui.push_id("brightest", |ui| self.answer(ui, "At its brightest", &format!("supply.solar_w.{hour}")));
        if let Some(wanted_w) = answer.inner.and_then(|value| value.parse::<f64>().ok()) {
            let scaled: Vec<f64> =
                solar_w.iter().map(|each_w| (each_w * wanted_w / most_w * 10.0).round() / 10.0).collect();
            self.ask("supply.solar_w".to_owned(), to_line(&scaled));
        }
    }

    /// A list with a value for each hour, a day at a time.
    fn hours(&mut self, ui: &mut Ui, list: &str, count: usize, title: &str) {
        match count {
            0 => return,
            1 => return self.named_row(ui, "All day", format!("{list}.0")),
            _ => {}
        }
        egui::CollapsingHeader::new(title).show(ui, |ui| {
            let (id, days) = (ui.id().with("day"), count.div_ceil(24));
            let mut day = ui.data(|data| data.get_temp(id)).unwrap_or(1).min(days);
            if days > 1 {
                ui.add(egui::Slider::new(&mut day, 1..=days).text("day"));
                ui.data_mut(|data| data.insert_temp(id, day));
            }
            for hour in 24 * (day - 1)..count.min(24 * day) {
                self.named_row(ui, &clock_time((hour % 24) as f64), format!("{list}.{hour}"));
            }
        });
    }

    fn hills(&mut self, ui: &mut Ui) {
        let Some((low_m, high_m)) = self.scene.terrain.as_ref().map(Terrain::span_m) else { return };
        widgets::note(
            ui,
            format!("The ground runs from {low_m:.1} to {high_m:.1} m. Only a robot with a mass pays for the climb."),
        );
        self.rows(ui, "terrain");
        if ui.button("Level the ground").clicked() {
            self.ask("terrain".to_owned(), "None".to_owned());
        }
    }

    /// The parameters of each member of a list, and a button that removes it.
    fn members<T>(&mut self, ui: &mut Ui, title: &str, list: &str, members: &[T], kind: impl Fn(&T) -> &'static str)
    where
        T: Clone + serde::Serialize,
    {
        if members.is_empty() {
            return;
        }
        egui::CollapsingHeader::new(title).show(ui, |ui| {
            for (number, member) in members.iter().enumerate().take(MOST_LISTED) {
                let name = format!("{} {number}", kind(member));
                egui::CollapsingHeader::new(&name).show(ui, |ui| {
                    self.rows(ui, &format!("{list}.{number}"));
                    if ui.button(format!("Remove {}", name.to_lowercase())).clicked() {
                        self.ask(list.to_owned(), to_line(&[&members[..number], &members[number + 1..]].concat()));
                    }
                });
            }
            if members.len() > MOST_LISTED {
                widgets::note(ui, format!("and {}", words::count(members.len() - MOST_LISTED, "other")));
            }
        });
    }
}
