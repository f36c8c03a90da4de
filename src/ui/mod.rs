//! The window. [`studio::Studio`] holds all its state and lays out its panels with egui; [`farm`] draws the farm
//! behind them with Bevy; [`app`] joins the two to a display.

mod app;
mod camera;
mod chart;
mod document;
mod editor;
mod farm;
mod files;
mod fonts;
mod game;
mod help;
mod icons;
mod inspector;
mod job;
mod marks;
mod measures;
mod notices;
mod offscreen;
mod outline;
mod planners;
mod seeds;
mod session;
mod studio;
#[cfg(test)]
mod tests;
mod theme;
mod watch;
mod widgets;
mod words;

pub use app::{has_display, open, play};
pub use document::Source;
pub use offscreen::Offscreen;
