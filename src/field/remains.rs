//! A copy of what really stands in one field, on threads along its rows, from which further cuts are planned.

use std::ops::Range;

use super::frame::{RowFrame, lines_within};
use super::span::remove;
use super::{Region, Span, merged};
use crate::geometry::{Point, Pose};

/// `along` and `across` are distances in the frame of the rows.
#[derive(Clone, Debug)]
pub struct Remains {
    pub(super) frame: RowFrame,
    pub(super) spacing_m: f64,
    pub(super) threads: Vec<Vec<Span>>,
}

impl Remains {
    /// The part of it that lies in `region`.
    pub fn within(self, region: &Region) -> Self {
        let inside = self.frame.scan(&region.rings(), self.spacing_m, self.threads.len());
        Self { threads: self.threads.iter().zip(&inside).map(|(own, inside)| shared(own, inside)).collect(), ..self }
    }

    /// The part that has crop `margin_m` to its left and to its right, which no sliver has.
    pub fn cores(&self, margin_m: f64) -> Self {
        let apart = ((margin_m / self.spacing_m).round() as usize).max(1);
        let core = |thread: usize| {
            let [right, left] = [thread.wrapping_sub(apart), thread + apart].map(|side| self.threads.get(side));
            right.zip(left).map_or(Vec::new(), |(right, left)| shared(&shared(&self.threads[thread], right), left))
        };
        Self { threads: (0..self.threads.len()).map(core).collect(), ..*self }
    }

    pub fn width_m(&self) -> f64 {
        self.threads.len() as f64 * self.spacing_m
    }

    /// The origin of the line along the rows at that distance across them.
    pub fn line(&self, across_m: f64) -> Pose {
        Pose::new(self.frame.to_world(Point::new(0.0, across_m)), self.frame.axis.angle_rad())
    }

    /// The stretches of a band in which something stands, joined over gaps of up to `gap_m`.
    pub fn stretches(&self, across: Span, gap_m: f64) -> Vec<Span> {
        merged(self.threads[self.band(across)].concat(), gap_m)
    }

    pub fn area_m2(&self, along: Span, across: Span) -> f64 {
        let spans = self.threads[self.band(across)].iter().flat_map(|spans| {
            let first = spans.partition_point(|span| span.high_m < along.low_m);
            spans[first..].iter().take_while(|span| span.low_m < along.high_m)
        });
        self.spacing_m * spans.map(|span| span.shared_with(&along).length_m()).sum::<f64>()
    }

    /// Returns the area that stood there.
    pub fn take(&mut self, along: Span, across: Span) -> f64 {
        let band = self.band(across);
        self.spacing_m * self.threads[band].iter_mut().map(|spans| remove(spans, along)).sum::<f64>()
    }

    fn band(&self, across: Span) -> Range<usize> {
        let band = lines_within(across, self.spacing_m, self.threads.len());
        band.start.min(band.end)..band.end
    }
}

/// What two lists of sorted, separate spans have in common.
fn shared(spans: &[Span], others: &[Span]) -> Vec<Span> {
    let parts = spans.iter().flat_map(|span| {
        let from = &others[others.partition_point(|other| other.high_m < span.low_m)..];
        from.iter().take_while(|other| other.low_m < span.high_m).map(|other| span.shared_with(other))
    });
    parts.filter(|part| !part.is_empty()).collect()
}
