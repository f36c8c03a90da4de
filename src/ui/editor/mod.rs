//! The screen on which a scene is drawn and changed.

mod handles;
mod overlay;
mod panel;
mod preview;
mod problems;
mod tools;

use bevy_egui::egui::{Align2, CursorIcon, Key, PointerButton, Response, Ui};

pub use handles::tidy;
pub use tools::new_scene;

use super::camera::{Camera, Lens};
use super::document::{Document, Retrace};
use super::icons::Icon;
use super::inspector::Thing;
use super::job::Job;
use super::notices::Notices;
use super::request::Request;
use super::{farm, widgets};
use crate::geometry::Point;
use crate::scene::Scene;
use handles::Handle;
pub use preview::Preview;
use problems::Findings;
use tools::Tool;

const CLOSING_REACH_PX: f32 = 10.0;

#[derive(Default)]
pub struct Editor {
    pub preview: Preview,
    pub findings: Findings,
    /// The document's revision that the preview shows, or will when `previewing` ends.
    previewed: u64,
    previewing: Option<Job<(Preview, Findings)>>,
    tool: Tool,
    /// The tool's clicks so far.
    clicks: Vec<Point>,
    /// What is being dragged, and where the pointer last was.
    held: Option<(Handle, Point)>,
}

impl Editor {
    pub fn on(document: &Document) -> Self {
        let (preview, findings) = examine(document.scene().clone());
        Self { preview, findings, previewed: document.revision(), ..Self::default() }
    }

    /// Keeps the preview up with the document. A large field takes too long to lay out within a frame.
    pub fn refresh(&mut self, document: &Document) {
        if let Some(examined) = Job::collect(&mut self.previewing) {
            (self.preview, self.findings) = examined;
        }
        if self.previewing.is_none() && self.previewed != document.revision() {
            let scene = document.scene().clone();
            self.previewed = document.revision();
            self.previewing = Some(Job::start(move |_| examine(scene)));
        }
    }

    #[cfg(test)]
    pub fn is_previewing(&self) -> bool {
        self.previewing.is_some()
    }

    fn take_up(&mut self, tool: Tool) {
        self.tool = tool;
        self.clicks.clear();
    }
}

fn examine(scene: Scene) -> (Preview, Findings) {
    let preview = Preview::of(scene);
    let findings = problems::of(&preview);
    (preview, findings)
}

pub fn show(
    ui: &mut Ui,
    editor: &mut Editor,
    document: &mut Document,
    selected: &mut Option<Thing>,
    camera: &mut Camera,
    notices: &mut Notices,
) -> Option<Request> {
    let request = widgets::side_panel(ui, |ui| panel::show(ui, editor, document, selected, camera, notices));
    keys(ui, editor, document, selected);
    *selected = selected.filter(|thing| thing.is_in(document.scene()));
    let (field, lens) = (widgets::field(ui), camera.lens());
    let handles = handles::all(document.scene(), *selected, &editor.preview.crop, lens);
    let may_pan = if editor.tool == Tool::Select {
        select(ui, &field, lens, &handles, editor, document, selected)
    } else {
        draw(ui, &field, lens, editor, document, selected)
    };
    camera.steer(ui, &field, may_pan);
    overlay::paint(ui, &field, camera.lens(), &handles, editor, document.scene(), *selected);
    widgets::float(ui, "tools", field.rect, Align2::LEFT_TOP, |ui| toolbar(ui, editor, document, camera));
    lens.paint_scale_bar(ui.painter());
    request
}

fn keys(ui: &Ui, editor: &mut Editor, document: &mut Document, selected: &mut Option<Thing>) {
    if editor.held.is_some() {
        return;
    }
    match widgets::retracing_keys(ui) {
        Some(Retrace::Undo) if editor.clicks.pop().is_some() => {}
        way => way.into_iter().for_each(|way| document.retrace(way)),
    }
    if widgets::key(ui, Key::Escape) {
        *selected = selected.filter(|_| editor.tool != Tool::Select);
        editor.take_up(Tool::Select);
    }
    if widgets::key(ui, Key::Delete) || widgets::key(ui, Key::Backspace) {
        remove_selected(document, selected);
    }
}

fn remove_selected(document: &mut Document, selected: &mut Option<Thing>) {
    if let Some(thing) = selected.take().filter(|&thing| thing != Thing::Field && thing.is_in(document.scene())) {
        document.remove(|scene| tools::remove(scene, thing));
    }
}

fn toolbar(ui: &mut Ui, editor: &mut Editor, document: &mut Document, camera: &mut Camera) {
    ui.set_width(30.0);
    ui.spacing_mut().item_spacing.y = 1.0;
    for tool in Tool::ALL {
        let (icon, name, _) = tool.describe();
        if widgets::icon_button(ui, icon, name, editor.tool == tool).clicked() {
            editor.take_up(tool);
        }
    }
    ui.separator();
    widgets::retracing_buttons(ui, document).into_iter().for_each(|way| document.retrace(way));
    if widgets::icon_button(ui, Icon::Fit, "Fit the farm (F)", false).clicked() {
        camera.fit(farm::bounds(document.scene()));
    }
}

/// Selects and drags. Tells whether a drag is free to pan the view.
fn select(
    ui: &Ui,
    field: &Response,
    lens: Lens,
    handles: &[(Handle, Point)],
    editor: &mut Editor,
    document: &mut Document,
    selected: &mut Option<Thing>,
) -> bool {
    let Some(pointer) = ui.ctx().pointer_latest_pos().map(|place| lens.to_world(place)) else { return true };
    let pressed = ui.input(|input| input.pointer.press_origin()).map_or(pointer, |place| lens.to_world(place));
    let under = handles::at(document.scene(), handles, pressed, lens).filter(|_| field.contains_pointer());
    let thing = if let Some(Handle::Whole(thing)) = under { Some(thing) } else { None };
    if under.is_some() {
        ui.ctx().set_cursor_icon(CursorIcon::Grab);
    }
    match under {
        Some(handle) if field.drag_started_by(PointerButton::Primary) => {
            document.begin_step();
            document.amend(|scene| editor.held = Some((handle.grab(scene, pressed), pressed)));
            *selected = thing.or(*selected);
        }
        Some(handle) if field.secondary_clicked() => document.edit(|scene| handle.remove_corner(scene)),
        None | Some(Handle::Whole(_)) if field.clicked() => *selected = thing,
        _ => {}
    }
    if let Some((handle, last)) = editor.held.filter(|&(_, last)| last != pointer) {
        document.amend(|scene| handle.drag(scene, last, pointer).unwrap_or_default());
        editor.held = Some((handle, pointer));
    }
    editor.held.take_if(|_| !field.dragged());
    editor.held.is_none()
}

fn draw(
    ui: &Ui,
    field: &Response,
    lens: Lens,
    editor: &mut Editor,
    document: &mut Document,
    selected: &mut Option<Thing>,
) -> bool {
    if field.hovered() {
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
    }
    let mut is_done = widgets::key(ui, Key::Enter) && editor.clicks.len() >= editor.tool.least_clicks();
    if let Some(place) = field.interact_pointer_pos().filter(|_| field.clicked()).map(|place| lens.to_world(place)) {
        if repeats_an_end(&editor.clicks, place, lens) {
            is_done = editor.clicks.len() >= editor.tool.least_clicks();
        } else {
            editor.clicks.push(place);
        }
    }
    if is_done || editor.tool.clicks() == Some(editor.clicks.len()) {
        document.edit(|scene| *selected = editor.tool.apply(scene, &editor.clicks));
        editor.take_up(Tool::Select);
    }
    true
}

/// A click on an outline's first or last corner closes it.
fn repeats_an_end(clicks: &[Point], place: Point, lens: Lens) -> bool {
    [clicks.first(), clicks.last()].into_iter().flatten().any(|end| lens.px(end.distance_m(place)) <= CLOSING_REACH_PX)
}
