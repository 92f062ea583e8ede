//! Sets in the order of their approximate scores. Only as many are sorted as a probe comes near to.

use std::cmp::Ordering;

/// The fewest that are sorted, and how many times as many as were asked for.
const LEAST_SORTED: usize = 512;
const SORTED_PER_ASKED: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct ApproximateScore {
    pub row: u32,
    pub value: f32,
}

impl ApproximateScore {
    /// A set whose approximate score says nothing comes first.
    #[inline]
    pub fn new(row: u32, value: f64) -> Self {
        let value = value as f32;
        Self { row, value: if value.is_finite() { value } else { f32::NEG_INFINITY } }
    }

    #[inline]
    pub fn order(&self, other: &Self) -> Ordering {
        self.value.total_cmp(&other.value).then(self.row.cmp(&other.row))
    }
}

pub(super) struct Ranking {
    scores: Vec<ApproximateScore>,
    sorted: usize,
}

impl Ranking {
    pub fn new(scores: Vec<ApproximateScore>) -> Self {
        Self { scores, sorted: 0 }
    }

    pub fn len(&self) -> usize {
        self.scores.len()
    }

    /// All of them, in order as far as they have been sorted.
    pub fn scores(&self) -> &[ApproximateScore] {
        &self.scores
    }

    /// All of them. The first `count` are in order, and so are some more. The rest come later, in any order.
    pub fn sorted_up_to(&mut self, count: usize) -> &[ApproximateScore] {
        if count > self.sorted {
            let end = self.len().min(LEAST_SORTED.max(count.saturating_mul(SORTED_PER_ASKED)));
            let rest = &mut self.scores[self.sorted..];
            let more = end - self.sorted;
            if more < rest.len() {
                rest.select_nth_unstable_by(more, ApproximateScore::order);
            }
            rest[..more].sort_unstable_by(ApproximateScore::order);
            self.sorted = end;
        }
        &self.scores
    }
}
