//! Small controls that every screen uses.

use bevy_egui::egui::{
    self, Align2, Button, Color32, FontId, Key, Modifiers, Pos2, Rect, Response, RichText, Sense, Ui, Vec2, WidgetInfo,
    WidgetType, vec2,
};

use super::document::{Document, Retrace};
use super::icons::Icon;
use super::theme;

const KEYS_RESERVED: &str = "keys reserved";

/// Gives something painted by hand a name, by which it appears in the window's outline.
pub fn name(response: &Response, name: &str) {
    response.widget_info(|| WidgetInfo { enabled: response.enabled(), ..named(name) });
}

/// Puts a place on the screen into the window's outline.
pub fn name_place(ui: &Ui, place: Pos2, text: &str) {
    name(&ui.interact(Rect::from_center_size(place, Vec2::ZERO), ui.id().with(text), Sense::hover()), text);
}

/// Names a standard control that has no text of its own.
pub fn label(response: &Response, name: impl Into<Box<str>>) {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
}

pub fn named(name: &str) -> WidgetInfo {
    WidgetInfo::labeled(WidgetType::Button, true, name)
}

/// A square button. `hint` is its name, then perhaps its key in brackets.
pub fn icon_button(ui: &mut Ui, icon: Icon, hint: &str, is_on: bool) -> Response {
    sized_icon_button(ui, icon, hint, is_on, 30.0)
}

pub fn sized_icon_button(ui: &mut Ui, icon: Icon, hint: &str, is_on: bool, size: f32) -> Response {
    let (rect, response) = ui.allocate_exact_size(Vec2::splat(size), Sense::CLICK);
    let (fill, ink) = match (is_on, response.hovered()) {
        (true, _) => (theme::WHEAT, theme::NIGHT),
        (false, true) => (theme::LINE, theme::TEXT),
        (false, false) => (Color32::TRANSPARENT, theme::TEXT),
    };
    ui.painter().rect_filled(rect, 7.0, fill);
    icon.paint(ui.painter(), rect.center(), size * 0.53, ink);
    name(&response, hint.split(" (").next().unwrap_or(hint));
    response.on_hover_text(hint)
}

/// The button for what the user most likely wants next.
pub fn primary(ui: &mut Ui, text: &str) -> Response {
    ui.add(Button::new(RichText::new(text).color(Color32::BLACK)).fill(theme::WHEAT))
}

/// One of a row of choices.
pub fn tab(ui: &mut Ui, text: &str, is_on: bool) -> Response {
    ui.add(Button::selectable(is_on, text))
}

pub fn caption(ui: &mut Ui, text: &str) {
    ui.add_space(4.0);
    ui.label(RichText::new(text.to_uppercase()).size(11.0).extra_letter_spacing(1.0).color(theme::MUTED));
}

pub fn note(ui: &mut Ui, text: impl Into<String>) -> Response {
    ui.add(egui::Label::new(RichText::new(text).size(12.5).color(theme::MUTED)).wrap())
}

/// A large value over its name.
pub fn figure(ui: &mut Ui, value: &str, label: &str) {
    ui.vertical(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.add(egui::Label::new(RichText::new(value).size(18.0)).extend());
        ui.add(egui::Label::new(RichText::new(label).small().color(theme::MUTED)).extend());
    });
}

/// Gives the room that the text took.
pub fn write(
    painter: &egui::Painter,
    place: Pos2,
    anchor: Align2,
    text: impl ToString,
    size: f32,
    colour: Color32,
) -> Rect {
    painter.text(place, anchor, text, FontId::proportional(size), colour)
}

/// Ends in an ellipsis if it is wider than `width`. `left` is the middle of its left end.
pub fn write_within(painter: &egui::Painter, left: Pos2, width: f32, text: &str, size: f32) {
    let mut line = egui::text::LayoutJob::simple_singleline(text.to_owned(), FontId::proportional(size), theme::TEXT);
    line.wrap = egui::text::TextWrapping::truncate_at_width(width);
    let line = painter.layout_job(line);
    painter.galley(left - egui::vec2(0.0, line.size().y / 2.0), line, theme::TEXT);
}

pub fn meter(painter: &egui::Painter, rect: Rect, share: f64, colour: Color32) {
    let radius = rect.height() / 2.0;
    painter.rect_filled(rect, radius, theme::NIGHT);
    painter.rect_filled(rect.with_max_x(rect.left() + rect.width() * share.clamp(0.0, 1.0) as f32), radius, colour);
}

/// A meter as wide as the room, for work that keeps the user waiting.
pub fn progress(ui: &mut Ui, share: f64) {
    let (bar, _) = ui.allocate_exact_size(vec2(ui.available_width(), 8.0), Sense::hover());
    meter(ui.painter(), bar, share, theme::WHEAT);
}

/// A colour and what it stands for.
pub fn swatch(ui: &mut Ui, colour: Color32, text: &str) {
    let galley = ui.painter().layout_no_wrap(text.to_owned(), FontId::proportional(12.0), theme::MUTED);
    let (rect, _) = ui.allocate_exact_size(galley.size() + vec2(17.0, 0.0), Sense::hover());
    ui.painter().circle_filled(rect.left_center() + vec2(5.0, 0.0), 4.5, colour);
    ui.painter().galley(rect.min + vec2(14.0, 0.0), galley, theme::MUTED);
}

/// A small panel over the field, at a corner or side of `field`.
pub fn float<R>(ui: &Ui, id: &str, field: Rect, place: Align2, contents: impl FnOnce(&mut Ui) -> R) -> R {
    egui::Area::new(egui::Id::new(id))
        .pivot(place)
        .fixed_pos(place.pos_in_rect(&field.shrink(12.0)))
        .show(ui.ctx(), |ui| theme::floating().show(ui, contents).inner)
        .inner
}

/// Shows a dialog in the middle of the window. Gives what `contents` gave, and whether the user dismissed it.
pub fn dialog<R>(ui: &Ui, title: &str, width: f32, contents: impl FnOnce(&mut Ui) -> R) -> (R, bool) {
    let shown = egui::Modal::new(egui::Id::new(title)).frame(theme::dialog()).show(ui.ctx(), |ui| {
        ui.set_width(width);
        ui.heading(title);
        ui.add_space(6.0);
        contents(ui)
    });
    let is_dismissed = shown.should_close();
    (shown.inner, is_dismissed)
}

/// The panel on the right of every screen.
pub fn side_panel<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let panel = egui::Panel::right("side").exact_size(316.0).resizable(false).frame(theme::bar());
    panel.show(ui, |ui| egui::ScrollArea::vertical().auto_shrink(false).show(ui, contents).inner).inner
}

/// The file dialog is no modal to egui, so it has to say when the keys are its own.
pub fn reserve_keys(ui: &Ui, are_reserved: bool) {
    ui.data_mut(|data| _ = data.insert_temp(egui::Id::new(KEYS_RESERVED), are_reserved));
}

pub fn is_under_a_dialog(ui: &Ui) -> bool {
    ui.data(|data| data.get_temp(egui::Id::new(KEYS_RESERVED))).unwrap_or(false)
        || ui.memory(|memory| memory.top_modal_layer().is_some())
}

/// Whether the key was pressed as a shortcut: not while typing, and not under a dialog.
pub fn shortcut(ui: &Ui, modifiers: Modifiers, key: Key) -> bool {
    let is_busy = ui.ctx().text_edit_focused() || is_under_a_dialog(ui);
    !is_busy && ui.input_mut(|input| input.consume_key(modifiers, key))
}

/// The step through a scene's edits that the keys ask for.
pub fn retracing_keys(ui: &Ui) -> Option<Retrace> {
    if shortcut(ui, Modifiers::COMMAND | Modifiers::SHIFT, Key::Z) || shortcut(ui, Modifiers::COMMAND, Key::Y) {
        return Some(Retrace::Redo);
    }
    shortcut(ui, Modifiers::COMMAND, Key::Z).then_some(Retrace::Undo)
}

/// The same for two buttons.
pub fn retracing_buttons(ui: &mut Ui, document: &Document) -> Option<Retrace> {
    let buttons = [(Retrace::Undo, Icon::Undo, "Undo (Ctrl Z)"), (Retrace::Redo, Icon::Redo, "Redo (Ctrl Shift Z)")];
    buttons.into_iter().fold(None, |clicked, (way, icon, hint)| {
        let button = ui.add_enabled(document.can_retrace(way), |ui: &mut Ui| icon_button(ui, icon, hint, false));
        button.clicked().then_some(way).or(clicked)
    })
}

/// Takes the cursor out of its box, which then hands in what was typed, at a press elsewhere or at Ctrl with one of
/// `keys`. It comes before the boxes in a frame, and whatever acts on their values after them.
pub fn finish_typing(ui: &Ui, keys: &[Key]) {
    let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.ctx().read_response(id));
    let Some(typing) = focused.filter(|_| ui.ctx().text_edit_focused() && !is_under_a_dialog(ui)) else { return };
    let is_shortcut = |event: &egui::Event| matches!(event, egui::Event::Key { key, pressed: true, modifiers, .. } if modifiers.command && keys.contains(key));
    let is_finished = ui.input(|input| {
        let is_elsewhere = input.pointer.interact_pos().is_some_and(|place| !typing.rect.expand(4.0).contains(place));
        input.events.iter().any(is_shortcut) || (input.pointer.any_pressed() && is_elsewhere)
    });
    if is_finished {
        typing.surrender_focus();
    }
}

pub fn key(ui: &Ui, key: Key) -> bool {
    shortcut(ui, Modifiers::NONE, key)
}

/// Takes what the panels have left of the window. Only this response gets the pointer that is meant for the farm.
pub fn field(ui: &mut Ui) -> Response {
    let field = ui.interact(ui.available_rect_before_wrap(), ui.id().with("field"), Sense::CLICK | Sense::DRAG);
    name(&field, "The farm");
    field
}
