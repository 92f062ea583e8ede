//! What one calibration query would have missed.

use super::stored::{THRESHOLDS, threshold};

/// What a search misses if it stops at some point.
#[derive(Clone, Copy, Default)]
pub(crate) struct Miss {
    /// Of the k best sets.
    pub share: f32,
    pub includes_nearest: bool,
}

pub(crate) struct Outcome {
    /// The vectors in the query.
    pub query_len: usize,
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
        Self { query_len, misses }
    }
}
