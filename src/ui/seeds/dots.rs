//! A dot for each run, stacked over its value.

use bevy_egui::egui::{Align2, Color32, CursorIcon, Painter, Pos2, Rect, Sense, Ui, Vec2, pos2, vec2};

use crate::batch::Digest;
use crate::report::stats::{Interval, Sample};
use crate::ui::measures::Measure;
use crate::ui::{theme, widgets};

/// The widths of a dot's place to try, until the tallest stack fits.
const PITCHES_PX: [f32; 7] = [26.0, 20.0, 15.0, 11.0, 8.0, 6.0, 4.0];
const AXIS_MARKS: u8 = 4;
/// How far the mean's label may need to keep from the ends of the axis.
const LABEL_REACH_PX: f32 = 80.0;

/// Places values between the least and the most of a sample.
struct Axis {
    plot: Rect,
    sample: Sample,
}

impl Axis {
    fn x_at(&self, value: f64) -> f32 {
        let Sample { min, max, .. } = self.sample;
        let share = if max > min { (value - min) / (max - min) } else { 0.5 };
        self.plot.left() + self.plot.width() * share.clamp(0.0, 1.0) as f32
    }

    /// The middle of each value's dot. A stack that is too tall even so is squeezed.
    fn stack(&self, values: &[f64], pitch_px: f32) -> (Vec<Pos2>, bool) {
        let column = |value: f64| ((self.x_at(value) - self.plot.left()) / pitch_px).round() as usize;
        let mut heights = vec![0.0; column(self.sample.max) + 1];
        let place = |&value: &f64| {
            heights[column(value)] += 1.0;
            (column(value) as f32, heights[column(value)])
        };
        let places: Vec<(f32, f32)> = values.iter().map(place).collect();
        let rise_px = pitch_px.min(self.plot.height() / heights.into_iter().fold(1.0, f32::max));
        let middle = |(column, level): (f32, f32)| {
            self.plot.left_bottom() + vec2(column * pitch_px, -(level - 1.0) * rise_px - pitch_px / 2.0 - 2.0)
        };
        (places.into_iter().map(middle).collect(), rise_px == pitch_px)
    }

    fn paint(&self, painter: &Painter, write: fn(f64) -> String) {
        let Self { plot, sample } = self;
        let Interval { low, high } = sample.mean.span();
        let band = Rect::from_x_y_ranges(self.x_at(low)..=self.x_at(high), plot.y_range());
        painter.rect_filled(band, 0.0, theme::SKY.gamma_multiply(0.14));
        let mean_x = self.x_at(sample.mean.value);
        painter.vline(mean_x, plot.y_range(), (1.5, theme::SKY));
        let shaded = if low < high { ", with its 95% interval shaded" } else { "" };
        let mean = format!("mean {}{shaded}", write(sample.mean.value));
        let label_x = mean_x.min(plot.right() - LABEL_REACH_PX).max(plot.left() + LABEL_REACH_PX);
        widgets::write(painter, pos2(label_x, plot.top() - 4.0), Align2::CENTER_BOTTOM, mean, 12.5, theme::SKY);
        painter.hline(plot.x_range().expand(20.0), plot.bottom(), (1.0, theme::LINE));
        let value = |mark: u8| sample.min + (sample.max - sample.min) * f64::from(mark) / f64::from(AXIS_MARKS);
        let mut marks: Vec<_> = (0..=AXIS_MARKS).map(|mark| (self.x_at(value(mark)), write(value(mark)))).collect();
        marks.dedup_by(|next, kept| next.1 == kept.1);
        for (x, text) in marks {
            painter.vline(x, plot.bottom()..=plot.bottom() + 4.0, (1.0, theme::LINE));
            widgets::write(painter, pos2(x, plot.bottom() + 7.0), Align2::CENTER_TOP, text, 12.5, theme::MUTED);
        }
    }
}

/// Gives the seed of the dot that was clicked.
pub fn show(ui: &mut Ui, height: f32, digest: Digest, measure: Measure) -> Option<u64> {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    ui.painter().rect_filled(rect, 10.0, theme::PANEL);
    let plot = Rect::from_min_max(rect.min + vec2(60.0, 32.0), rect.max - vec2(60.0, 32.0));
    let axis = Axis { plot, sample: measure.sample(digest)? };
    axis.paint(ui.painter(), measure.write);
    let metric = measure.metric()?;
    let (seeds, values): (Vec<_>, Vec<_>) =
        digest.0.iter().filter_map(|run| Some((run.summary.seed, metric.of(run)?))).unzip();
    let fits = |&pitch_px: &f32| axis.stack(&values, pitch_px).1;
    let pitch_px = PITCHES_PX.into_iter().find(fits).unwrap_or(PITCHES_PX[PITCHES_PX.len() - 1]);
    let mut clicked = None;
    for ((seed, &value), middle) in seeds.into_iter().zip(&values).zip(axis.stack(&values, pitch_px).0) {
        let dot = ui.interact(Rect::from_center_size(middle, Vec2::splat(pitch_px)), ui.id().with(seed), Sense::CLICK);
        ui.painter().circle_filled(middle, pitch_px * 0.43, if dot.hovered() { Color32::WHITE } else { theme::WHEAT });
        widgets::name(&dot, &format!("Watch seed {seed}"));
        let hint = format!("Seed {seed}: {}. Click to watch it.", (measure.write)(value));
        clicked =
            clicked.or(dot.on_hover_cursor(CursorIcon::PointingHand).on_hover_text(hint).clicked().then_some(seed));
    }
    clicked
}
