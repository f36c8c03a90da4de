//! What is on no map: stones and walkers as they really are, what the lidars return, and what the fleet makes of that.

use bevy_egui::egui::{Color32, Mesh, Shape, Stroke, vec2};

use super::marks::Marks;
use super::session::Shown;
use super::theme::{self, hex};
use crate::geometry::{Fan, Obstacle, Point};
use crate::scene::{Scene, Walker};
use crate::sim::{Activity, RobotView, Simulation};

pub const STONE: Color32 = hex(0x9a_9c98);
pub const WALKER: Color32 = hex(0xe8_2f5a);
/// Of all that the fleet believes.
pub const BELIEF: Color32 = hex(0x2b_f0ff);
const DANGER: Color32 = hex(0xff_3b1f);
/// Stones and walkers are drawn at least this large.
const LEAST_PX: f32 = 5.0;
/// Of the beams that meet nothing, about this many are drawn.
const DRAWN_BEAMS: usize = 48;
const MOST_DRAWN: usize = 4000;
const MOST_ROUTES: usize = 40;

/// Before a run: every stone, and each walker where it will set out.
pub fn paint_at_the_start(marks: &Marks, scene: &Scene) {
    paint_stones(marks, &scene.unmapped);
    paint_routes(marks, scene.walkers.iter());
    for each in scene.walkers.iter().take(MOST_DRAWN) {
        each.route.first().into_iter().for_each(|&at| walker(marks, at, each.radius_m));
    }
}

/// Stones and walkers at the moment that the picture shows.
pub fn paint_truth(marks: &Marks, run: &dyn Shown) {
    let simulation = run.simulation();
    match run.glimpsed() {
        Some(moment) => {
            paint_stones(marks, &moment.unmapped);
            moment.walkers.iter().for_each(|&(at, radius_m)| walker(marks, at, radius_m));
        }
        None => {
            let under_way = |each: &&Walker| each.place_at(simulation.time_s()).is_some();
            paint_routes(marks, simulation.scene().walkers.iter().filter(under_way));
            paint_stones(marks, &simulation.scene().unmapped);
            simulation.walkers().for_each(|(at, radius_m)| walker(marks, at, radius_m));
        }
    }
}

/// A dot for each point that the fleet has put on its map, and a ring round each thing that it takes for a walker.
pub fn paint_belief(marks: &Marks, simulation: &Simulation) {
    for at in simulation.discovered().filter(|&at| marks.sees(at)).take(MOST_DRAWN) {
        marks.painter.circle(marks.lens.to_screen(at), 2.2, BELIEF, (0.6, theme::NIGHT));
    }
    for sighting in simulation.belief().sightings() {
        let (centre, radius) =
            (marks.lens.to_screen(sighting.at), marks.lens.px(sighting.radius_m).max(LEAST_PX) + 5.0);
        marks.painter.circle_stroke(centre, radius, (3.5, Color32::from_black_alpha(120)));
        marks.painter.circle_stroke(centre, radius, (1.8, BELIEF));
    }
}

/// Red while the robot stands for something in it.
pub fn paint_protective_field(marks: &Marks, robot: &RobotView) {
    let is_at_work = robot.twist.speed_mps != 0.0 || robot.activity == Activity::Halted;
    let Some(radius_m) = robot.protective_radius_m().filter(|_| is_at_work && marks.sees(robot.pose.at)) else {
        return;
    };
    let (colour, fill) = if robot.activity == Activity::Halted { (DANGER, 0.3) } else { (Color32::WHITE, 0.1) };
    marks.painter.circle(
        marks.lens.to_screen(robot.pose.at),
        marks.lens.px(radius_m),
        colour.gamma_multiply(fill),
        (1.5, colour),
    );
}

/// The ground that the last scan saw to be free, some of its beams, and every return.
pub fn paint_beams(marks: &Marks, fan: &Fan, colour: Color32) {
    let end = |beam: usize| marks.lens.to_screen(fan.point_on(beam, fan.ranges_m[beam].min(fan.range_m)));
    let (origin, beams, mut seen) = (marks.lens.to_screen(fan.origin.at), fan.ranges_m.len(), Mesh::default());
    std::iter::once(origin)
        .chain((0..beams).map(end))
        .for_each(|corner| seen.colored_vertex(corner, colour.gamma_multiply(0.2)));
    seen.indices = (1..beams as u32).flat_map(|beam| [0, beam, beam + 1]).collect();
    marks.painter.add(seen);
    for beam in (0..beams).step_by(beams.div_ceil(DRAWN_BEAMS).max(1)) {
        marks.painter.line_segment([origin, end(beam)], (0.8, colour.gamma_multiply(0.5)));
    }
    for beam in (0..beams).filter(|&beam| fan.ranges_m[beam].is_finite()) {
        marks.painter.circle_filled(end(beam), 1.3, Color32::WHITE);
    }
}

fn paint_routes<'a>(marks: &Marks, walkers: impl Iterator<Item = &'a Walker>) {
    for each in walkers.take(MOST_ROUTES) {
        let line = marks.lens.line(&each.route);
        let length_px: f32 = line.windows(2).map(|leg| leg[0].distance(leg[1])).sum();
        marks.painter.extend(Shape::dotted_line(&line, WALKER, (length_px / 400.0).max(9.0), 1.7));
    }
}

fn paint_stones(marks: &Marks, obstacles: &[Obstacle]) {
    let edge = Stroke::new(1.5, hex(0x3d_403d));
    for obstacle in obstacles.iter().take(MOST_DRAWN) {
        match obstacle {
            Obstacle::Circle { center, radius_m } => {
                let (centre, radius) = (marks.lens.to_screen(*center), marks.lens.px(*radius_m).max(LEAST_PX));
                marks.painter.circle(centre, radius, STONE, edge);
                marks.painter.circle_filled(centre - vec2(0.25, 0.3) * radius, 0.45 * radius, hex(0xbd_bfba));
            }
            Obstacle::Polygon { points } => {
                marks.area(points, STONE);
                marks.ring(points, edge);
            }
            Obstacle::Wall { from, to } => marks.bold_line(marks.lens.line(&[*from, *to]), 3.0, STONE),
        }
    }
}

/// From above: a coat, and a head.
fn walker(marks: &Marks, at: Point, radius_m: f64) {
    let (centre, radius) = (marks.lens.to_screen(at), marks.lens.px(radius_m).max(LEAST_PX));
    marks.painter.circle(centre, radius, WALKER, (1.5, Color32::WHITE));
    marks.painter.circle_filled(centre, 0.42 * radius, hex(0x4a_2c1a));
}
