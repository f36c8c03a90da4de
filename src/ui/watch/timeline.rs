//! A strip for each robot's states and each charger's use: what has been, and then what the fleet plans.

use bevy_egui::egui::{self, Align2, Color32, Mesh, Rect, Sense, Ui, vec2};

use super::figures::activity_colour;
use crate::fleet::{PlannedStep, StepKind};
use crate::sim::Activity;
use crate::ui::inspector::Thing;
use crate::ui::session::{Moment, Session};
use crate::ui::{theme, widgets, words};

const STRIP_PX: f32 = 16.0;
const NAME_PX: f32 = 100.0;
/// Planned steps are this much thinner, above and below, than what has happened.
const PLANNED_INSET_PX: f32 = 4.0;

pub fn key(ui: &mut Ui) {
    use Activity::{Broken, Charging, Cutting, Idle, Loading, Queueing, Travelling, Turning, Unloading, Yielding};
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().interact_size.y = 14.0;
        for activity in [Cutting, Turning, Travelling, Yielding, Queueing, Charging, Loading, Unloading, Idle, Broken] {
            widgets::swatch(ui, activity_colour(activity), activity.word());
        }
    });
}

pub fn show(ui: &mut Ui, session: &mut Session) {
    key(ui);
    let mut span_s = session.furthest_s().max(1.0);
    if !session.is_over() {
        let plan = session.simulation().plan();
        span_s = plan.steps.iter().flatten().fold(span_s, |span_s, step| span_s.max(step.to_s));
        let finish = plan.done_s.map_or("The plan finds no way to finish.".to_owned(), |done_s| {
            format!("The thin bars are the plan, which expects to finish at {}.", words::clock(done_s))
        });
        widgets::note(ui, &finish);
    }
    let (robots, chargers) = (session.start().robots.len(), session.start().chargers.len());
    ui.spacing_mut().item_spacing.y = 4.0;
    egui::ScrollArea::vertical().auto_shrink(false).show_rows(ui, STRIP_PX, robots + chargers, |ui, rows| {
        for row in rows {
            let thing = if row < robots { Thing::Robot(row) } else { Thing::Charger(row - robots) };
            strip(ui, session, thing, span_s);
        }
    });
}

/// The steps that end after all that has been played, each with its robot.
fn planned(session: &Session, thing: Thing) -> impl Iterator<Item = (usize, &PlannedStep)> {
    let robots = session.simulation().plan().steps.iter().enumerate();
    robots.flat_map(|(robot, steps)| steps.iter().map(move |step| (robot, step))).filter(move |&(robot, step)| {
        let is_its_own = match thing {
            Thing::Charger(charger) => step.kind == StepKind::Charge { charger },
            _ => thing == Thing::Robot(robot),
        };
        is_its_own && step.to_s > session.furthest_s() && !session.is_over()
    })
}

fn activity(step: &PlannedStep) -> Activity {
    match step.kind {
        StepKind::Cut { .. } => Activity::Cutting,
        StepKind::Drive => Activity::Travelling,
        StepKind::Charge { .. } => Activity::Charging,
        StepKind::Unload { .. } => Activity::Unloading,
        StepKind::Meet { .. } => Activity::Loading,
        StepKind::Park => Activity::Parked,
    }
}

fn state(moment: &Moment, thing: Thing, session: &Session) -> String {
    match thing {
        Thing::Robot(robot) => moment.robots[robot].activity.word().to_owned(),
        _ => match moment.bay(thing).filter(|bay| bay.is_working).map(|bay| bay.holder) {
            Some(Some(robot)) => Thing::Robot(robot).name(session.simulation().scene()),
            Some(None) => "free".to_owned(),
            None => "out of order".to_owned(),
        },
    }
}

fn colour(moment: &Moment, thing: Thing) -> Color32 {
    match thing {
        Thing::Robot(robot) => activity_colour(moment.robots[robot].activity),
        _ => match moment.bay(thing).filter(|bay| bay.is_working) {
            Some(bay) => bay.holder.map_or(theme::NIGHT, theme::robot_colour),
            None => activity_colour(Activity::Broken),
        },
    }
}

/// A click goes to the time under the pointer, if that has been played.
fn strip(ui: &mut Ui, session: &mut Session, thing: Thing, span_s: f64) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), STRIP_PX), Sense::CLICK);
    let (strip, played_s) = (rect.with_min_x(rect.left() + NAME_PX), session.furthest_s());
    let x_at = |time_s: f64| strip.left() + strip.width() * (time_s / span_s) as f32;
    let name = thing.name(session.simulation().scene());
    widgets::name(&response, &format!("States of {name}"));
    widgets::write(ui.painter(), strip.left_center() - vec2(8.0, 0.0), Align2::RIGHT_CENTER, name, 12.5, theme::TEXT);
    let (mut mesh, mut moments) = (Mesh::default(), session.history().moments().iter().peekable());
    while let Some(first) = moments.next() {
        let paint = colour(first, thing);
        while moments.next_if(|moment| colour(moment, thing) == paint).is_some() {}
        let end_s = moments.peek().map_or(played_s, |next| next.time_s());
        mesh.add_colored_rect(Rect::from_x_y_ranges(x_at(first.time_s())..=x_at(end_s), strip.y_range()), paint);
    }
    let thin = strip.y_range().shrink(PLANNED_INSET_PX);
    // The plan does without a charger that is out of order, which is not to be taken for a free one.
    let is_off = thing.bay(session.simulation()).is_some_and(|bay| !bay.is_working);
    let unplanned = if is_off { activity_colour(Activity::Broken) } else { theme::NIGHT };
    mesh.add_colored_rect(Rect::from_x_y_ranges(x_at(played_s)..=strip.right(), thin), unplanned);
    for (robot, step) in planned(session, thing) {
        let paint =
            if thing == Thing::Robot(robot) { activity_colour(activity(step)) } else { theme::robot_colour(robot) };
        mesh.add_colored_rect(Rect::from_x_y_ranges(x_at(step.from_s.max(played_s))..=x_at(step.to_s), thin), paint);
    }
    ui.painter().add(mesh);
    let shown_s = session.glimpsed().map_or(session.simulation().time_s(), Moment::time_s);
    ui.painter().vline(x_at(shown_s), strip.y_range().expand(2.0), (2.0, Color32::WHITE));
    let Some(pointer) = response.hover_pos().filter(|&pointer| strip.contains(pointer)) else { return };
    let time_s = f64::from((pointer.x - strip.left()) / strip.width()) * span_s;
    if time_s > played_s {
        let step = planned(session, thing).find(|(_, step)| (step.from_s..step.to_s).contains(&time_s));
        let what = step.map(|(_, step)| format!("{}, as planned", activity(step).word())).unwrap_or_default();
        response.on_hover_text_at_pointer(format!("{}  {what}", words::clock(time_s)));
        return;
    }
    let what = session.history().at(time_s).map(|moment| state(moment, thing, session)).unwrap_or_default();
    if response.on_hover_text_at_pointer(format!("{}  {what}", words::clock(time_s))).clicked() {
        session.seek(time_s);
    }
}
