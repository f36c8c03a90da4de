//! The curved path of a lap or a row, indexed by distance and by place.

use super::Span;
use crate::geometry::{Path, Piece, Point, Pose};

/// The path of the axle. Before its start and beyond its end it goes straight on.
#[derive(Debug)]
pub struct Track {
    /// Each piece with its start, and the distance to that.
    pieces: Vec<(f64, Pose, Piece)>,
    ends: [Pose; 2],
    /// The distances of its two ends.
    span: Span,
    /// Poses at even steps, each with its distance, sorted by the bucket that holds it.
    marks: Vec<((i32, i32), f64, Pose)>,
    bucket_m: f64,
}

impl Track {
    /// `path` only goes forward, from the distance `first_m`. [`Self::marks_near`] finds marks `step_m` apart, and at least
    /// as far as `reach_m`.
    pub fn new(path: &Path, first_m: f64, step_m: f64, reach_m: f64) -> Self {
        let mut last_m = first_m;
        let begun = |(start, piece): (Pose, Piece)| {
            let begins_m = last_m;
            last_m += piece.travel_m;
            (begins_m, start, piece)
        };
        let pieces = path.placed().map(begun).collect();
        let span = Span::between(first_m, last_m);
        let mut track = Self { pieces, ends: [path.start(), path.end()], span, marks: Vec::new(), bucket_m: reach_m };
        let mark = |step: usize| {
            let along_m = (first_m + step as f64 * step_m).min(last_m);
            let pose = track.pose_at(along_m);
            (track.bucket(pose.at), along_m, pose)
        };
        track.marks = (0..=(span.length_m() / step_m).ceil() as usize).map(mark).collect();
        track.marks.sort_by_key(|mark| mark.0);
        track
    }

    pub fn pose_at(&self, along_m: f64) -> Pose {
        if along_m <= self.span.low_m {
            return self.ends[0].ahead(along_m - self.span.low_m);
        }
        if along_m >= self.span.high_m {
            return self.ends[1].ahead(along_m - self.span.high_m);
        }
        let (begins_m, start, piece) = self.pieces[self.piece_at(along_m)];
        piece.part((along_m - begins_m) / piece.travel_m).end_from(&start)
    }

    /// How far it goes straight on from `along_m` in `direction`, within one piece.
    pub fn straight_on_m(&self, along_m: f64, direction: f64) -> f64 {
        let straight = self.pieces.get(self.piece_at(along_m)).filter(|each| each.2.turn_rad == 0.0);
        let span =
            straight.map_or(Span::EMPTY, |&(begins_m, _, piece)| Span::between(begins_m, begins_m + piece.travel_m));
        match span.holds(along_m) {
            true if direction > 0.0 => span.high_m - along_m,
            true => along_m - span.low_m,
            false => 0.0,
        }
    }

    /// The pieces within a span of distance, in order.
    pub fn pieces_within(&self, span: Span) -> Vec<Piece> {
        let straight = |low_m: f64, high_m: f64| Piece::straight(span.shared_with(&Span { low_m, high_m }).length_m());
        let within = self.pieces.iter().skip(self.piece_at(span.low_m)).take_while(|each| each.0 < span.high_m);
        let parts = within.map(|&(begins_m, _, piece)| {
            piece.part(straight(begins_m, begins_m + piece.travel_m).travel_m / piece.travel_m)
        });
        let all = [straight(f64::NEG_INFINITY, self.span.low_m)].into_iter().chain(parts);
        all.chain([straight(self.span.high_m, f64::INFINITY)]).collect()
    }

    /// The marks within reach of `point`, and some more: each with its distance along the track.
    pub fn marks_near(&self, point: Point) -> impl Iterator<Item = (f64, &Pose)> {
        let (column, row) = self.bucket(point);
        (column - 1..=column + 1).flat_map(move |column| {
            let first = self.marks.partition_point(|mark| mark.0 < (column, row - 1));
            self.marks[first..].iter().take_while(move |mark| mark.0 <= (column, row + 1)).map(|mark| (mark.1, &mark.2))
        })
    }

    /// The distances at which the track passes closest to `point`, of those near it.
    pub fn nearest_m(&self, point: Point) -> impl Iterator<Item = f64> {
        let project = move |along_m: f64, _| along_m + self.pose_at(along_m).to_local(point).x;
        let close = self.marks_near(point).filter(move |(_, pose)| pose.at.distance_m(point) < self.bucket_m / 2.0);
        close.map(move |(along_m, _)| (0..4).fold(along_m, project))
    }

    fn piece_at(&self, along_m: f64) -> usize {
        self.pieces.partition_point(|each| each.0 <= along_m).saturating_sub(1)
    }

    fn bucket(&self, point: Point) -> (i32, i32) {
        let index = |coordinate_m: f64| (coordinate_m / self.bucket_m).floor().clamp(-2e9, 2e9) as i32;
        (index(point.x), index(point.y))
    }
}
