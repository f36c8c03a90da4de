//! Plots of a run against time: of the selected robot, or else of the first few.

use bevy_egui::egui::{Color32, Ui, vec2};
use egui_plot::{GridInput, GridMark, Line, LineStyle, Plot, PlotUi, Span, VLine};

use super::day;
use crate::fleet::clock_time;
use crate::report::round_below;
use crate::ui::inspector::Thing;
use crate::ui::session::{History, Moment, Reading, Session};
use crate::ui::{theme, widgets, words};
use crate::vehicle::TICK_S;

const MOST_ROBOTS: usize = 6;
/// Steps between the marks of a clock.
const CLOCK_STEPS_S: [f64; 13] = [1., 5., 15., 30., 60., 120., 300., 600., 1800., 3600., 7200., 21_600., 86_400.];

/// A plot's title, and what it shows of a reading.
type Measure = (&'static str, fn(&Reading) -> f32);

pub fn charge(ui: &mut Ui, session: &Session, chosen: Option<usize>) {
    plot(ui, "Charge, and the cost of the way home (dashed), Wh", session, |plot| {
        for robot in robots(session, chosen) {
            plot.line(robot_line(session, session.history(), robot, |reading| reading.battery_wh).width(2.0));
            plot.line(
                robot_line(session, session.history(), robot, |reading| reading.home_wh)
                    .style(LineStyle::dashed_dense()),
            );
        }
    });
}

pub fn supply(ui: &mut Ui, session: &Session) {
    let (moments, power) = (session.history().moments(), session.simulation().power());
    let solar_w = |time_s: f64| power.supply().map_or(0.0, |supply| supply.solar_at_w(power.hours().clock_h(time_s)));
    // A step for each interval between two moments, so that the area under the draw is the energy.
    let steps = |name: &str, colour: Color32, power_w: &dyn Fn(&Moment, &Moment) -> f64| {
        let step = |(from, to): (&Moment, &Moment)| [from, to].map(|end| [end.time_s(), power_w(from, to) / 1000.0]);
        Line::new(name, moments.iter().zip(moments.iter().skip(1)).flat_map(step).collect::<Vec<_>>()).color(colour)
    };
    let mean_w = |from: &Moment, to: &Moment| {
        3600.0 * (to.supply.drawn_wh - from.supply.drawn_wh) / (to.time_s() - from.time_s())
    };
    let mut lines = vec![steps("draw", theme::GOOD, &mean_w).fill(0.0).fill_alpha(0.35)];
    let mut title = "The chargers' draw, kW. Nothing limits their supply";
    if let Some(supply) = power.supply() {
        lines.push(steps("supply", theme::SKY, &|from, to| to.supply.grid_w + solar_w(from.time_s())).width(2.0));
        title = "The chargers' draw (green) and their supply (blue), kW";
        if !supply.solar_w.is_empty() {
            lines.push(steps("sun", theme::WHEAT, &|from, _| solar_w(from.time_s())).width(2.0));
            title = "The chargers' draw (green), their supply (blue) and the sun's part of it (yellow), kW";
        }
    }
    plot(ui, title, session, |plot| lines.into_iter().for_each(|line| plot.line(line)));
}

pub fn tracking(ui: &mut Ui, session: &Session, chosen: Option<usize>) {
    let measures: [Measure; 3] = [
        ("Tracking error, cm", |reading| reading.pose.at.distance_m(reading.desired) as f32 * 100.0),
        ("Speed, m/s", |reading| reading.speed_mps),
        ("Turn rate, °/s", |reading| reading.turn_deg_per_s),
    ];
    side_by_side(ui, session, session.recent(), chosen, &measures);
}

pub fn planner(ui: &mut Ui, session: &Session, chosen: Option<usize>) {
    let measures: [Measure; 2] = [
        ("Nodes of the last search", |reading| reading.search_nodes),
        ("Searches that failed", |reading| reading.failed_searches),
    ];
    side_by_side(ui, session, session.history(), chosen, &measures);
}

pub fn coverage(ui: &mut Ui, session: &Session) {
    plot(ui, "Crop harvested, %", session, |plot| {
        plot.line(
            line("harvested", session.history(), theme::WHEAT, |moment| moment.coverage * 100.0).width(2.0).fill(0.0),
        );
    });
}

fn robots(session: &Session, chosen: Option<usize>) -> std::ops::Range<usize> {
    chosen.map_or(0..session.start().robots.len().min(MOST_ROBOTS), |robot| robot..robot + 1)
}

fn side_by_side(ui: &mut Ui, session: &Session, history: &History, chosen: Option<usize>, measures: &[Measure]) {
    ui.columns(measures.len(), |columns| {
        for (ui, &(title, measure)) in columns.iter_mut().zip(measures) {
            plot(ui, title, session, |plot| {
                robots(session, chosen).for_each(|robot| plot.line(robot_line(session, history, robot, measure)));
            });
        }
    });
}

fn robot_line(session: &Session, history: &History, robot: usize, measure: fn(&Reading) -> f32) -> Line<'static> {
    let name = Thing::Robot(robot).name(session.simulation().scene());
    line(&name, history, theme::robot_tint(robot), |moment| f64::from(measure(&moment.robots[robot])))
}

fn line(name: &str, history: &History, colour: Color32, value: impl Fn(&Moment) -> f64) -> Line<'static> {
    let points: Vec<_> = history.moments().iter().map(|moment| [moment.time_s(), value(moment)]).collect();
    Line::new(name, points).color(colour).width(1.4)
}

fn plot<'a>(ui: &mut Ui, title: &str, session: &Session, contents: impl FnOnce(&mut PlotUi<'a>) + 'a) {
    widgets::note(ui, title);
    let now_s = session.simulation().time_s();
    let is_in_the_past = now_s + TICK_S / 2.0 < session.furthest_s();
    // Where the time of day matters, the axis shows that.
    let hours = session.simulation().power().hours();
    let midnight_s = day::has_a_clock(session.start()).then(|| hours.time_s(0.0));
    let breaks: Vec<_> = day::breaks(hours, session.furthest_s()).collect();
    Plot::new(title)
        .include_y(0.0)
        .include_y(1.0)
        .set_margin_fraction(vec2(0.05, 0.1))
        .allow_scroll(false)
        .show_background(false)
        .grid_color(theme::LINE)
        .y_axis_min_width(30.0)
        .x_grid_spacer(move |input| clock_marks(input, midnight_s))
        .y_grid_spacer(|input| marks(input.bounds, round_below(input.base_step_size * 8.0)))
        .y_axis_formatter(|mark, _| label(mark))
        .x_axis_formatter(move |mark, _| match midnight_s {
            _ if mark.value < 0.0 => String::new(),
            Some(midnight_s) => clock_time((mark.value - midnight_s) / 3600.0 % 24.0),
            None => words::clock(mark.value),
        })
        .show(ui, move |plot| {
            for (from_s, to_s) in breaks {
                plot.span(Span::new("", from_s..=to_s).fill(day::BREAK.gamma_multiply(0.25)).border_width(0.0));
            }
            contents(plot);
            if is_in_the_past {
                plot.vline(VLine::new("now", now_s).color(theme::TEXT));
            }
        });
}

/// With as many decimals as tell one mark from the next.
fn label(mark: GridMark) -> String {
    let decimals = (-mark.step_size.log10() - 1e-9).ceil().clamp(0.0, 9.0) as usize;
    format!("{:.decimals$}", mark.value)
}

/// At round times since the start, or at whole minutes of the day if the run knows when midnight was.
fn clock_marks(input: GridInput, midnight_s: Option<f64>) -> Vec<GridMark> {
    let (least_s, zero_s) =
        ((input.base_step_size * 10.0).max(midnight_s.map_or(0.0, |_| 60.0)), midnight_s.unwrap_or(0.0));
    let step_s = CLOCK_STEPS_S.into_iter().find(|&step_s| step_s >= least_s).unwrap_or(least_s);
    let marks = marks((input.bounds.0 - zero_s, input.bounds.1 - zero_s), step_s);
    marks.into_iter().map(|mark| GridMark { value: mark.value + zero_s, ..mark }).collect()
}

fn marks((from, to): (f64, f64), step_size: f64) -> Vec<GridMark> {
    let steps = (from / step_size).ceil() as i64..=(to / step_size).floor() as i64;
    steps.take(200).map(|step| GridMark { value: step as f64 * step_size, step_size }).collect()
}
