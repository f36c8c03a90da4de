//! The screen on which a plan is made: the choices at the side, the budget and Go below.

use bevy_egui::egui::{self, Align, Align2, Key, Layout, Rect, RichText, Sense, Ui, vec2};
use clap::ValueEnum;

use super::visit::Visit;
use super::{Request, art, haulage, outfit, placing, premises, shop, weather};
use crate::fleet::{PolicyKind, clock_time};
use crate::game::shop::{money, planner_price, policy_price};
use crate::game::{Choice, Level, MOST_MARGIN, Plan, Settings};
use crate::planning::PlannerKind;
use crate::ui::camera::Camera;
use crate::ui::marks::Marks;
use crate::ui::{theme, unforeseen, widgets, words};

const SLIDER_PX: f32 = 228.0;

pub fn show(ui: &mut Ui, visit: &mut Visit, camera: &mut Camera, settings: Settings) -> Option<Request> {
    visit.is_adjusting = ui.input(|input| input.pointer.any_down());
    let bar = egui::Panel::bottom("budget").resizable(false).frame(theme::bar());
    let request = bar.show(ui, |ui| ui.horizontal(|ui| budget_bar(ui, visit)).inner).inner;
    widgets::side_panel(ui, |ui| choices(ui, visit));
    let field = widgets::field(ui);
    let marks = Marks::new(ui.painter(), camera.lens());
    if settings.weather {
        weather::paint(&marks, &visit.level.farm, 0.0, ui.input(|input| input.time));
    }
    outfit::paint_panels(&marks, &visit.level, &visit.plan);
    unforeseen::paint_at_the_start(&marks, &visit.level.farm);
    premises::show(ui, &field, &marks, visit);
    placing::show(ui, &field, &marks, visit);
    camera.steer(ui, &field, visit.held.is_none());
    request
}

fn budget_bar(ui: &mut Ui, visit: &mut Visit) -> Option<Request> {
    ui.set_min_height(36.0);
    let wants_levels = ui.button("Levels").clicked();
    if ui.add_enabled(visit.plan != visit.level.start, egui::Button::new("Reset the plan")).clicked() {
        (visit.plan, visit.held) = (visit.level.start.clone(), None);
    }
    ui.add_space(12.0);
    budget(ui, visit);
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let go = ui.add_enabled_ui(visit.refusal.is_none(), |ui| art::big_button(ui, "Go", 292.0, true)).inner;
        let wants_go = go.on_hover_text("Space").clicked() || (visit.refusal.is_none() && widgets::key(ui, Key::Space));
        ui.add_space(14.0);
        let text = match &visit.refusal {
            Some(refusal) => RichText::new(refusal).color(theme::BAD),
            None => RichText::new(format!("Rain in {}", words::clock(visit.level.rain_s))).color(theme::SKY),
        };
        ui.add(egui::Label::new(text).truncate());
        wants_go.then_some(Request::Go).or(wants_levels.then_some(Request::Levels))
    })
    .inner
}

/// What the plan costs, on a bar as long as the budget, with the star where its target lies.
fn budget(ui: &mut Ui, visit: &Visit) {
    let (level, bill) = (&visit.level, visit.level.bill(&visit.plan));
    let (rect, response) = ui.allocate_exact_size(vec2(240.0, 36.0), Sense::hover());
    let text = format!("{} of a budget of {}", money(bill.total()), money(level.budget));
    widgets::write(ui.painter(), rect.min, Align2::LEFT_TOP, &text, 14.0, theme::TEXT);
    let bar = Rect::from_min_size(rect.min + vec2(0.0, 23.0), vec2(rect.width(), 8.0));
    let share = |cost: u32| f64::from(cost) / f64::from(level.budget.max(1));
    let colour = match bill.total() {
        cost if cost > level.budget => theme::BAD,
        cost if cost > level.stars.cost => theme::MUTED,
        _ => theme::GOOD,
    };
    widgets::meter(ui.painter(), bar, share(bill.total()), colour);
    let target = bar.left_center() + vec2(bar.width() * share(level.stars.cost) as f32, 0.0);
    art::unearned_star(ui.painter(), target, 8.0, bill.total() <= level.stars.cost);
    widgets::name(&response, &text);
    let parts = bill.parts().into_iter().filter(|part| part.1 > 0);
    response.on_hover_text(parts.map(|(name, cost)| format!("{name}: {}", money(cost))).collect::<Vec<_>>().join("\n"));
}

fn choices(ui: &mut Ui, visit: &mut Visit) {
    ui.spacing_mut().slider_width = SLIDER_PX;
    ui.spacing_mut().item_spacing.y = 4.0;
    if visit.is_borrowed {
        theme::card().show(ui, |ui| borrowed(ui, visit));
    }
    hours(ui, &visit.level);
    shop::harvesters(ui, &visit.level, &mut visit.plan);
    haulage::choices(ui, &visit.level, &mut visit.plan);
    premises::choices(ui, &visit.level, &mut visit.plan);
    outfit::choices(ui, &visit.level, &mut visit.plan);
    if visit.level.offers(Choice::Chargers) {
        shop::chargers(ui, visit);
    }
    if visit.level.offers(Choice::Rows) {
        let crop = &visit.preview.crop;
        widgets::caption(ui, &format!("Row direction: {}", words::count(crop.passes().len(), "row")));
        let angle_deg = visit.plan.row_angle_deg.unwrap_or(crop.row_angle_deg());
        let turned_deg = slider(ui, "Row direction", angle_deg, (175.0, 5.0), "°");
        visit.plan.row_angle_deg = turned_deg.or(visit.plan.row_angle_deg);
    }
    let (level, plan) = (&visit.level, &mut visit.plan);
    if level.offers(Choice::Policy) || level.offers(Choice::Planner) {
        widgets::caption(ui, "Autopilot");
    }
    if level.offers(Choice::Policy) {
        pick(ui, "Policy", &mut plan.policy, policy_price, describe_policy);
    }
    if level.offers(Choice::Planner) {
        pick(ui, "Planner", &mut plan.planner, planner_price, describe_planner);
    }
    if level.offers(Choice::Margin) {
        widgets::caption(ui, "Safety margin");
        let percent = slider(ui, "Safety margin", 100.0 * plan.margin, (100.0 * MOST_MARGIN, 1.0), "%");
        plan.margin = percent.map_or(plan.margin, |percent| percent / 100.0);
        widgets::note(ui, describe_margin(plan));
    }
}

fn hours(ui: &mut Ui, level: &Level) {
    let (day, at) = (&level.farm.day, |hour_h: f64| clock_time(hour_h % 24.0));
    if !day.cutting_h.is_empty() {
        let shifts: Vec<_> =
            day.cutting_h.iter().map(|&(from_h, to_h)| format!("{}–{}", at(from_h), at(to_h))).collect();
        widgets::note(ui, format!("It is {}. The crop is dry at these hours: {}.", at(day.start_h), shifts.join(", ")));
    }
}

fn borrowed(ui: &mut Ui, visit: &mut Visit) {
    ui.set_width(ui.available_width());
    widgets::note(ui, "This plan came by a link. It is saved only if you keep it, and then in the place of your own.");
    ui.horizontal(|ui| {
        visit.is_borrowed &= !ui.button("Keep this plan").clicked();
        if ui.button("Back to mine").clicked() {
            visit.return_to_own_plan();
        }
    });
}

/// A slider from 0 to `most`. Gives the new value if the player moved it.
fn slider(ui: &mut Ui, name: &str, value: f64, (most, step): (f64, f64), unit: &str) -> Option<f64> {
    ui.horizontal(|ui| {
        let mut moved = value;
        let slider = egui::Slider::new(&mut moved, 0.0..=most).clamping(egui::SliderClamping::Edits);
        let response = ui.add(slider.step_by(step).smart_aim(false).show_value(false));
        let text = format!("{moved:.0}{unit}");
        widgets::label(&response, format!("{name}: {text}"));
        ui.label(RichText::new(text).size(17.0));
        response.changed().then_some(moved)
    })
    .inner
}

/// `describe` gives an option's name and what it does.
fn pick<T: ValueEnum + Copy + PartialEq>(
    ui: &mut Ui,
    name: &str,
    picked: &mut T,
    price: fn(T) -> u32,
    describe: fn(T) -> (&'static str, &'static str),
) {
    let text = |kind: T| match price(kind) {
        0 => format!("{}, free", describe(kind).0),
        price => format!("{}, {}", describe(kind).0, money(price)),
    };
    ui.horizontal(|ui| {
        let list = egui::ComboBox::from_id_salt(name).width(SLIDER_PX).height(400.0).selected_text(text(*picked));
        let list = list.show_ui(ui, |ui| {
            for &kind in T::value_variants() {
                ui.selectable_value(picked, kind, text(kind)).on_hover_text(describe(kind).1);
            }
        });
        widgets::label(&list.response, format!("{name}: {}", describe(*picked).0));
        list.response.on_hover_text(describe(*picked).1);
        widgets::note(ui, name);
    });
}

fn describe_policy(policy: PolicyKind) -> (&'static str, &'static str) {
    match policy {
        PolicyKind::Threshold => ("Threshold", "Turns back at a fixed charge, wherever it is."),
        PolicyKind::SafetyFactor => ("Safety factor", "Turns back when the way home costs too much of what is left."),
        PolicyKind::LookAhead => ("Look-ahead", "Plans its stops, books a bay, and takes only the charge it needs."),
    }
}

fn describe_planner(planner: PlannerKind) -> (&'static str, &'static str) {
    match planner {
        PlannerKind::Rrt => ("RRT", "Takes the first way home that it finds, however crooked."),
        PlannerKind::Errt => ("ERRT", "RRT that remembers where its last ways led."),
        PlannerKind::DynamicPath => ("Dynamic Path RRT", "Joins one of its earlier ways home."),
        PlannerKind::Prm => ("PRM", "Follows a roadmap of random places."),
        PlannerKind::RrtStar => ("RRT*", "Keeps shortening the way that it has found."),
        PlannerKind::InformedRrtStar => ("Informed RRT*", "RRT* that looks only where a shorter way can lie."),
        PlannerKind::HomeTree => ("Home tree", "Knows a short way home from everywhere."),
    }
}

fn describe_margin(plan: &Plan) -> String {
    let margin = words::percent(plan.margin);
    match plan.policy {
        PolicyKind::Threshold => format!("A harvester turns back when its battery falls to {margin}."),
        PolicyKind::SafetyFactor => {
            format!(
                "A harvester turns back when the way home costs {} of its charge.",
                words::percent(plan.safety_factor())
            )
        }
        PolicyKind::LookAhead => format!("A harvester plans to get home with {margin} to spare."),
    }
}
