//! Short messages over the field.

use bevy_egui::egui::{Align2, Rect, RichText, Ui};

use super::{messages, theme, widgets};

const SHOWN_S: f32 = 8.0;
/// A stall, as while the window opens, does not use up a notice's time.
const LONGEST_FRAME_S: f32 = 0.5;
const MOST_SHOWN: usize = 3;

struct Notice {
    text: String,
    is_error: bool,
    shown_s: f32,
}

#[derive(Default)]
pub struct Notices(Vec<Notice>);

impl Notices {
    pub fn tell(&mut self, text: impl ToString) {
        self.push(messages::plain(&text.to_string()), false);
    }

    /// Stays until it is dismissed.
    pub fn complain(&mut self, text: impl ToString) {
        self.push(messages::plain(&text.to_string()), true);
    }

    /// Complains if it is an error.
    pub fn report(&mut self, result: Result<(), impl ToString>) {
        if let Err(error) = result {
            self.complain(error);
        }
    }

    /// Errors stay.
    pub fn forget_news(&mut self) {
        self.0.retain(|notice| notice.is_error);
    }

    pub fn forget_errors(&mut self) {
        self.0.retain(|notice| !notice.is_error);
    }

    fn push(&mut self, text: String, is_error: bool) {
        self.0.retain(|notice| notice.text != text);
        self.0.push(Notice { text, is_error, shown_s: 0.0 });
        self.0.drain(..self.0.len().saturating_sub(MOST_SHOWN));
    }

    pub fn show(&mut self, ui: &Ui, field: Rect) {
        let frame_s = ui.input(|input| input.unstable_dt).min(LONGEST_FRAME_S);
        self.0.iter_mut().for_each(|notice| notice.shown_s += frame_s);
        self.0.retain(|notice| notice.is_error || notice.shown_s < SHOWN_S);
        if self.0.is_empty() {
            return;
        }
        widgets::float(ui, "notices", field, Align2::CENTER_BOTTOM, |ui| {
            ui.set_max_width(520.0);
            self.0.retain(|notice| {
                ui.label(RichText::new(&notice.text).color(if notice.is_error { theme::BAD } else { theme::TEXT }));
                !(notice.is_error && ui.button("Dismiss").clicked())
            });
        });
    }
}
