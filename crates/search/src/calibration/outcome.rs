//! What one calibration query would have missed.

use super::{
    stored::{THRESHOLD_RATIO, THRESHOLDS, threshold},
    usual::{Contrast, Usual},
};

/// What a search misses if it stops at some point.
#[derive(Clone, Copy, Default)]
pub(crate) struct Miss {
    /// Of the k best sets.
    pub share: f32,
    pub includes_nearest: bool,
}

#[derive(Clone)]
pub(crate) struct Outcome {
    /// The vectors in the query.
    pub query_len: usize,
    /// For an engine whose threshold depends on it.
    pub contrast: Option<Contrast>,
    /// At each stop threshold.
    pub(super) misses: Vec<Miss>,
}

impl Outcome {
    /// `stops` has the convergence and the miss at each point where the search could have stopped, in order.
    pub fn new(query_len: usize, stops: impl Iterator<Item = (f64, Miss)>) -> Self {
        // A search takes the first stop whose convergence reaches its threshold. Past the last, it finds all.
        let mut misses = Vec::with_capacity(THRESHOLDS);
        for (convergence, miss) in stops {
            while misses.len() < THRESHOLDS && threshold(misses.len()) <= convergence {
                misses.push(miss);
            }
        }
        misses.resize(THRESHOLDS, Miss::default());
        Self { query_len, contrast: None, misses }
    }

    /// What it misses at each threshold, once the search has raised that for an unusual query.
    pub(super) fn under(&self, usual: Option<Usual>) -> Self {
        let factor = usual.zip(self.contrast).map_or(1.0, |(usual, contrast)| usual.threshold_factor(contrast));
        let steps = factor.log(THRESHOLD_RATIO) as usize;
        let mut misses = self.misses[steps.min(THRESHOLDS)..].to_vec();
        misses.resize(THRESHOLDS, Miss::default());
        Self { misses, ..*self }
    }
}
