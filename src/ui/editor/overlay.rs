//! What the editor paints over the farm: outlines, handles, the shape being drawn, and problems.

use bevy_egui::egui::{Align2, Color32, Response, Stroke, Ui, vec2};

use super::Editor;
use super::handles::{self, Handle};
use super::tools::Tool;
use crate::geometry::Point;
use crate::scene::Scene;
use crate::ui::camera::Lens;
use crate::ui::icons::Icon;
use crate::ui::inspector::Thing;
use crate::ui::marks::Marks;
use crate::ui::{theme, unforeseen, widgets};

const MOST_NAMED: usize = 24;

pub fn paint(
    ui: &Ui,
    field: &Response,
    lens: Lens,
    handles: &[(Handle, Point)],
    editor: &Editor,
    scene: &Scene,
    selected: Option<Thing>,
) {
    let marks = Marks::new(ui.painter(), lens);
    let outlines =
        scene.fields().iter().flat_map(|field| field.bare.iter().chain([&field.boundary])).chain(&scene.ground);
    outlines.for_each(|ring| marks.ring(ring, Stroke::new(1.5, Color32::WHITE)));
    unforeseen::paint_at_the_start(&marks, scene);
    let lines = editor.preview.lines.iter().map(|line| marks.lens.line(line));
    lines.for_each(|line| _ = marks.painter.line(line, (1.0, Color32::from_black_alpha(70))));
    for field in scene.fields().iter().filter(|field| !field.guide.is_empty()) {
        marks.bold_line(marks.lens.line(&field.guide), 2.0, theme::SKY);
    }
    things(&marks, scene, selected);
    if editor.tool == Tool::Select {
        for &(handle, place) in handles {
            knob(ui, &marks, scene, handle, place);
        }
    } else if !editor.clicks.is_empty() {
        let corners = marks.lens.line(&editor.clicks);
        marks.bold_line(corners.iter().copied().chain(field.hover_pos()).collect(), 2.0, Color32::WHITE);
        for corner in corners {
            marks.painter.circle(corner, 5.0, theme::WHEAT, (1.5, theme::NIGHT));
        }
    }
    for (finding, place) in
        editor.findings.problems.iter().filter_map(|finding| Some((finding, finding.place?))).take(200)
    {
        let centre = marks.lens.to_screen(place);
        marks.painter.circle(centre, 20.0, theme::BAD.gamma_multiply(0.25), (2.0, theme::BAD));
        marks.badge(centre + vec2(15.0, 15.0), Icon::Warning, theme::BAD);
        if field.hover_pos().is_some_and(|pointer| pointer.distance(centre) < 30.0) && editor.held.is_none() {
            field.clone().on_hover_text_at_pointer(&finding.text);
        }
    }
    marks.tag(field.rect.center_top() + vec2(0.0, 12.0), Align2::CENTER_TOP, 0.0, editor.tool.describe().2);
}

fn things(marks: &Marks, scene: &Scene, selected: Option<Thing>) {
    let is_named = |thing: Thing, count: usize| count <= MOST_NAMED || selected == Some(thing);
    for (thing, at) in Thing::bays(scene).filter(|bay| marks.sees(bay.1)) {
        let centre = marks.lens.to_screen(at);
        let radius = marks.lens.px(scene.robots.first().map_or(1.5, |robot| 1.25 * robot.body.width_m)).max(9.0);
        if radius <= 9.0 {
            marks.badge(centre, thing.icon(), theme::GOOD);
        }
        if selected == Some(thing) {
            marks.halo(centre, radius);
        }
        if is_named(thing, scene.chargers.len() + scene.depots.len()) {
            marks.tag(centre + vec2(0.0, radius + 6.0), Align2::CENTER_TOP, 0.0, &thing.name(scene));
        }
    }
    for (number, robot) in scene.robots.iter().enumerate().filter(|(_, robot)| marks.sees(robot.at)) {
        let thing = Thing::Robot(number);
        let (centre, radius) = marks.robot(&robot.body, &robot.start(), theme::robot_colour(number));
        if selected == Some(thing) {
            marks.halo(centre, radius);
        }
        if is_named(thing, scene.robots.len()) && marks.lens.px(robot.body.length_m()) > 12.0 {
            marks.tag(centre - vec2(0.0, radius + 6.0), Align2::CENTER_BOTTOM, 0.0, &thing.name(scene));
        }
    }
    let bold = Stroke::new(2.0, Color32::WHITE);
    match selected {
        Some(Thing::Obstacle(obstacle)) => marks.obstacle(&scene.obstacles[obstacle], bold),
        Some(Thing::Unmapped(obstacle)) => marks.obstacle(&scene.unmapped[obstacle], bold),
        Some(Thing::Walker(walker)) => {
            marks.bold_line(marks.lens.line(&scene.walkers[walker].route), 2.0, Color32::WHITE)
        }
        _ => {}
    }
}

fn knob(ui: &Ui, marks: &Marks, scene: &Scene, handle: Handle, place: Point) {
    let (centre, edge) = (marks.lens.to_screen(place), Stroke::new(1.5, theme::NIGHT));
    match handle {
        Handle::Side(..) => {
            marks.painter.circle(centre, 4.0, Color32::from_black_alpha(90), (1.5, Color32::WHITE));
        }
        Handle::Rows(field) => {
            let pivot = handles::rows_pivot(scene, field).map_or(centre, |pivot| marks.lens.to_screen(pivot));
            marks.painter.circle_stroke(pivot, handles::ROWS_ARM_PX as f32, (1.0, Color32::from_black_alpha(110)));
            marks.arrow(centre, pivot + (pivot - centre), Color32::WHITE);
            marks.painter.circle(centre, 7.0, theme::SKY, edge);
            marks.tag(pivot + vec2(0.0, handles::ROWS_ARM_PX as f32 + 10.0), Align2::CENTER_TOP, 0.0, "Row direction");
            widgets::name_place(ui, centre, "Turn the rows");
        }
        Handle::Heading(thing) => {
            let from = handles::pose_of(scene, thing).map_or(centre, |pose| marks.lens.to_screen(pose.at));
            marks.bold_line(vec![from.lerp(centre, 0.5), centre], 1.5, Color32::WHITE);
            marks.painter.circle(centre, 6.0, theme::SKY, edge);
        }
        _ => _ = marks.painter.circle(centre, 5.5, Color32::WHITE, edge),
    }
}
