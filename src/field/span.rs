//! An interval along a row.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span {
    pub low_m: f64,
    pub high_m: f64,
}

impl Span {
    /// Holds nothing, and gives way to whatever it is joined with.
    pub const EMPTY: Self = Self { low_m: f64::INFINITY, high_m: f64::NEG_INFINITY };

    /// The span between two places, given in either order.
    pub fn between(a_m: f64, b_m: f64) -> Self {
        Self { low_m: lower(a_m, b_m), high_m: higher(a_m, b_m) }
    }

    pub fn is_empty(&self) -> bool {
        self.high_m <= self.low_m
    }

    pub fn length_m(&self) -> f64 {
        (self.high_m - self.low_m).max(0.0)
    }

    pub fn holds(&self, along_m: f64) -> bool {
        self.low_m <= along_m && along_m <= self.high_m
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.low_m <= other.high_m && other.low_m <= self.high_m
    }

    pub fn shared_with(&self, other: &Self) -> Self {
        Self { low_m: higher(self.low_m, other.low_m), high_m: lower(self.high_m, other.high_m) }
    }

    /// Where this lies once `old` is stretched to `new`, and what is beyond each end has moved with that end.
    pub fn carried(&self, old: &Self, new: &Self) -> Self {
        let carry = |along_m: f64| {
            let share = ((along_m - old.low_m) / old.length_m()).clamp(0.0, 1.0);
            along_m + (1.0 - share) * (new.low_m - old.low_m) + share * (new.high_m - old.high_m)
        };
        Self { low_m: carry(self.low_m), high_m: carry(self.high_m) }
    }

    /// Longer by `margin_m` at each end.
    pub fn grown(&self, margin_m: f64) -> Self {
        Self { low_m: self.low_m - margin_m, high_m: self.high_m + margin_m }
    }

    pub fn middle_m(&self) -> f64 {
        (self.low_m + self.high_m) / 2.0
    }

    pub fn joined_with(&self, other: &Self) -> Self {
        Self { low_m: lower(self.low_m, other.low_m), high_m: higher(self.high_m, other.high_m) }
    }
}

// `f64::min` and `max` also handle NaN, which takes several instructions in the simulation's innermost loops.
#[inline]
pub fn lower(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

fn higher(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// Sorts the spans and joins those less than `gap_m` apart.
pub fn merged(mut spans: Vec<Span>, gap_m: f64) -> Vec<Span> {
    spans.sort_by(|a, b| a.low_m.total_cmp(&b.low_m));
    spans.dedup_by(|next, kept| {
        let joins = next.low_m <= kept.high_m + gap_m;
        if joins {
            *kept = kept.joined_with(next);
        }
        joins
    });
    spans
}

/// Whether any of the sorted, separate spans overlaps `other`.
pub fn any_overlaps(spans: &[Span], other: &Span) -> bool {
    spans.get(spans.partition_point(|span| span.high_m < other.low_m)).is_some_and(|span| span.low_m <= other.high_m)
}

/// Takes `taken` out of sorted, separate spans, and returns how much of it was there.
#[inline]
pub fn remove(spans: &mut Vec<Span>, taken: Span) -> f64 {
    // Nearly always a cutter takes one end off a thread's only span.
    if let [span] = spans.as_mut_slice() {
        let (takes_low, takes_high) = (taken.low_m <= span.low_m, taken.high_m >= span.high_m);
        if takes_low != takes_high && taken.high_m > span.low_m && taken.low_m < span.high_m {
            let before_m = span.high_m - span.low_m;
            *span =
                if takes_low { Span { low_m: taken.high_m, ..*span } } else { Span { high_m: taken.low_m, ..*span } };
            return before_m - (span.high_m - span.low_m);
        }
    }
    let mut removed_m = 0.0;
    let mut index = spans.partition_point(|span| span.high_m < taken.low_m);
    while let Some(&span) = spans.get(index).filter(|span| span.low_m <= taken.high_m) {
        let lost_m = span.shared_with(&taken).length_m();
        if lost_m == 0.0 {
            index += 1;
            continue;
        }
        removed_m += lost_m;
        let before = Span { high_m: taken.low_m, ..span };
        let after = Span { low_m: taken.high_m, ..span };
        match (before.is_empty(), after.is_empty()) {
            (true, true) => drop(spans.remove(index)),
            (false, true) => spans[index] = before,
            (true, false) => spans[index] = after,
            (false, false) => {
                spans[index] = before;
                spans.insert(index + 1, after);
            }
        }
    }
    removed_m
}
