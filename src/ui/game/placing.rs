//! The farm while a plan is made: its names, and putting chargers down.

use bevy_egui::egui::{Align2, Color32, CursorIcon, Key, Pos2, Response, Ui, vec2};

use super::art;
use super::visit::Visit;
use crate::game::shop::{ChargerKind, money};
use crate::game::{Choice, PlacedCharger};
use crate::geometry::Point;
use crate::ui::icons::Icon;
use crate::ui::inspector::Thing;
use crate::ui::marks::Marks;
use crate::ui::{theme, widgets};

/// A charger jumps to the nearest good place within this distance of the pointer.
const SNAP_PX: f64 = 46.0;
const GRIP_PX: f32 = 14.0;

/// The charger that follows the pointer.
#[derive(Clone, Copy, PartialEq)]
pub enum Held {
    New(ChargerKind),
    /// One of the plan's, being dragged.
    Moved(usize),
}

pub fn show(ui: &Ui, field: &Response, marks: &Marks, visit: &mut Visit) {
    art::power_line(marks, &visit.level, &visit.plan);
    name_things(ui, marks, visit);
    if !visit.level.offers(Choice::Chargers) {
        return;
    }
    if visit.held.is_some() && (widgets::key(ui, Key::Escape) || field.secondary_clicked()) {
        visit.held = None;
        return;
    }
    let under = |pointer: Option<Pos2>| {
        let is_near = |charger: &PlacedCharger| {
            pointer.is_some_and(|pointer| pointer.distance(marks.lens.to_screen(charger.at)) <= grip_px(marks) + 6.0)
        };
        visit.plan.chargers.iter().position(is_near)
    };
    match (visit.held, under(field.hover_pos())) {
        (Some(held), _) => carry(ui, field, marks, visit, held),
        _ if field.drag_started() => {
            visit.held = under(ui.input(|input| input.pointer.press_origin())).map(Held::Moved)
        }
        (None, Some(number)) if field.secondary_clicked() => _ = visit.plan.chargers.remove(number),
        (None, Some(_)) => ui.ctx().set_cursor_icon(CursorIcon::Grab),
        (None, None) => {}
    }
}

fn grip_px(marks: &Marks) -> f32 {
    marks.lens.px(1.6).max(GRIP_PX)
}

fn name_things(ui: &Ui, marks: &Marks, visit: &Visit) {
    let scene = visit.scene();
    for (number, robot) in scene.robots.iter().enumerate() {
        marks.robot(&robot.body, &robot.start(), theme::robot_colour(number));
    }
    let (bays, gap_px) = (Thing::bays(scene).map(|(_, at)| at).collect::<Vec<_>>(), grip_px(marks) + 6.0);
    for (number, depot) in visit.level.farm.depots.iter().enumerate() {
        let (centre, name) = (marks.lens.to_screen(depot.at), Thing::Depot(number).name(scene));
        let plate = marks.tag_beside(centre, gap_px, 13.0, &name, &bays);
        Icon::Depot.paint(&marks.painter, plate.left_center() + vec2(11.0, 0.0), 12.0, theme::GOOD);
    }
    // A yard's charger has the yard's tag.
    let in_yard = visit.level.farm.chargers.len()..visit.level.given_chargers();
    for (number, charger) in scene.chargers.iter().enumerate().filter(|(number, _)| !in_yard.contains(number)) {
        let (centre, name) = (marks.lens.to_screen(charger.at), Thing::Charger(number).name(scene));
        if number >= visit.level.given_chargers() && visit.level.offers(Choice::Chargers) {
            marks.halo(centre, grip_px(marks) - 2.0);
        }
        let plate = marks.tag_beside(centre, gap_px, 13.0, &name, &bays);
        Icon::Bolt.paint(&marks.painter, plate.left_center() + vec2(11.0, 0.0), 12.0, theme::GOOD);
        widgets::name_place(ui, centre, &format!("{name} on the farm"));
    }
    if let [first, second, ..] = visit.level.power_line[..] {
        marks.tag(marks.lens.to_screen(first.lerp(second, 0.12)), Align2::CENTER_CENTER, 0.0, "power line");
    }
}

fn carry(ui: &Ui, field: &Response, marks: &Marks, visit: &mut Visit, held: Held) {
    let mut others = visit.plan.chargers.clone();
    let (kind, is_let_go) = match held {
        Held::New(kind) => (kind, field.clicked()),
        Held::Moved(number) if number < others.len() => (others.remove(number).kind, !field.dragged()),
        Held::Moved(_) => return visit.held = None,
    };
    if held == Held::New(kind) {
        let text = "Click bare ground to put the charger there. Esc cancels.";
        marks.tag(field.rect.center_top() + vec2(0.0, 10.0), Align2::CENTER_TOP, 0.0, text);
    }
    let pointer = field.interact_pointer_pos().or(field.hover_pos()).filter(|&pointer| field.rect.contains(pointer));
    let place = pointer.and_then(|pointer| offer_a_place(marks, visit, marks.lens.to_world(pointer), &others));
    ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
    match (held, place) {
        _ if !is_let_go => return,
        (Held::New(_), None) => return,
        (Held::New(_), Some(at)) => visit.plan.chargers.push(PlacedCharger { at, kind }),
        (Held::Moved(number), Some(at)) => visit.plan.chargers[number].at = at,
        (Held::Moved(_), None) => {}
    }
    visit.held = None;
}

/// Shows where the charger would go and what its cable would cost, or why it cannot go there.
fn offer_a_place(marks: &Marks, visit: &Visit, wanted: Point, others: &[PlacedCharger]) -> Option<Point> {
    let place = visit.sites.nearest(wanted, SNAP_PX * marks.lens.m_per_px, others);
    let centre = marks.lens.to_screen(place.unwrap_or(wanted));
    let (text, colour) = match place {
        Some(place) => {
            marks.bold_line(marks.lens.line(&[visit.level.tap_for(place), place]), 2.0, Color32::WHITE);
            (format!("cable {}", money(visit.level.cable_price(place))), theme::GOOD)
        }
        None => (format!("Not here: {}", visit.sites.fault(wanted, others).unwrap_or("there is no room")), theme::BAD),
    };
    marks.painter.circle(centre, grip_px(marks), colour, (2.0, theme::NIGHT));
    Icon::Bolt.paint(&marks.painter, centre, 16.0, theme::NIGHT);
    marks.tag(centre - vec2(0.0, grip_px(marks) + 6.0), Align2::CENTER_BOTTOM, 0.0, &text);
    place
}
