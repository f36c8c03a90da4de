//! Choosing the yard and the depots, in the panel or on the farm, and the laps that the fleet will drive from there.

use bevy_egui::egui::{Color32, CursorIcon, Response, Ui, vec2};

use super::visit::Visit;
use crate::field::{Crop, PassKind};
use crate::game::shop::money;
use crate::game::{Choice, Level, Plan};
use crate::geometry::Point;
use crate::ui::icons::Icon;
use crate::ui::marks::Marks;
use crate::ui::{theme, widgets, words};

const ARROW_PX: f64 = 30.0;
const ARROWS_A_LAP: u8 = 7;
const RING_PX: f32 = 11.0;

pub fn choices(ui: &mut Ui, level: &Level, plan: &mut Plan) {
    if level.offers(Choice::Yard) {
        widgets::caption(ui, "Start and charge at");
        for (number, yard) in level.yards.iter().enumerate() {
            ui.radio_value(&mut plan.yard, number, priced(&yard.name, yard.price));
        }
    }
    if level.offers(Choice::Depots) {
        widgets::caption(ui, "Depots to hire");
        for (number, depot) in level.depots.iter().enumerate() {
            if ui.checkbox(&mut plan.depots.contains(&number), priced(&depot.name, depot.price)).clicked() {
                hire_or_drop(plan, number);
            }
        }
    }
}

/// Tags every yard and depot on offer. A click on one takes it.
pub fn show(ui: &Ui, field: &Response, marks: &Marks, visit: &mut Visit) {
    first_laps(marks, &visit.preview.crop);
    let (level, plan, is_free) = (&visit.level, &mut visit.plan, visit.held.is_none());
    let parked: Vec<Point> = level.yards.iter().flat_map(|yard| &yard.parking).map(|place| place.at).collect();
    let is_clicked = |choice, icon, at: Point, (name, price): (&str, u32), is_taken: bool| {
        let is_open = level.offers(choice);
        if !is_open && !is_taken {
            return false;
        }
        let (centre, colour) = (marks.lens.to_screen(at), if is_taken { theme::GOOD } else { theme::MUTED });
        if !is_taken {
            marks.painter.circle_stroke(centre, RING_PX, (2.0, Color32::from_white_alpha(170)));
        }
        let text = if is_open { priced(name, price) } else { words::short(name) };
        let plate = marks.tag_beside(centre, RING_PX + 9.0, 13.0, &text, &parked);
        Icon::paint(icon, &marks.painter, plate.left_center() + vec2(11.0, 0.0), 12.0, colour);
        widgets::name_place(ui, centre, &format!("{} on the farm", words::short(name)));
        let is_under = |pointer| plate.contains(pointer) || centre.distance(pointer) <= 2.0 * RING_PX;
        let is_hovered = is_open && is_free && field.hover_pos().is_some_and(is_under);
        if is_hovered {
            ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
        }
        is_hovered && field.clicked()
    };
    for (number, yard) in level.yards.iter().enumerate() {
        if is_clicked(Choice::Yard, Icon::Bolt, yard.charger, (&yard.name, yard.price), plan.yard == number) {
            plan.yard = number;
        }
    }
    for (number, depot) in level.depots.iter().enumerate() {
        let is_hired = plan.depots.contains(&number);
        if is_clicked(Choice::Depots, Icon::Depot, depot.at, (&depot.name, depot.price), is_hired) {
            hire_or_drop(plan, number);
        }
    }
}

fn hire_or_drop(plan: &mut Plan, depot: usize) {
    if !plan.depots.remove(&depot) {
        plan.depots.insert(depot);
    }
}

fn priced(name: &str, price: u32) -> String {
    format!("{}, {}", words::short(name), if price > 0 { money(price) } else { "free".to_owned() })
}

/// Arrows along each field's first lap, the way that it is driven.
fn first_laps(marks: &Marks, crop: &Crop) {
    let mut laps: Vec<_> = crop.passes().iter().filter(|pass| pass.kind == PassKind::Lap).collect();
    laps.dedup_by_key(|lap| lap.field);
    for lap in laps {
        for arrow in 0..ARROWS_A_LAP {
            let share = (f64::from(arrow) + 0.5) / f64::from(ARROWS_A_LAP);
            let from = lap.course.pose_at(lap.whole.low_m + share * lap.whole.length_m(), 1.0);
            let to = from.ahead(ARROW_PX * marks.lens.m_per_px);
            marks.arrow(marks.lens.to_screen(from.at), marks.lens.to_screen(to.at), Color32::WHITE);
        }
    }
}
