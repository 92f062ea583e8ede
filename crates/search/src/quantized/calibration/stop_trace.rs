//! One calibration query's search by one metric at one depth: where it could stop, and what it would then have missed.

use crate::{
    calibration::{Contrast, Depth, Miss, Outcome},
    quantized::{candidate_pool::CandidatePool, candidate_stream::Batch},
    query::Survivor,
};

pub(super) struct StopTrace {
    k: usize,
    pool: CandidatePool,
    stops: Vec<Stop>,
    /// Whether a search would have gone over to a full pass, which misses nothing.
    gave_up: bool,
}

/// The end of a batch.
struct Stop {
    convergence: f64,
    visited: usize,
}

impl StopTrace {
    pub fn new(depth: &Depth) -> Self {
        Self { k: depth.k, pool: CandidatePool::new(depth.watched), stops: Vec::new(), gave_up: false }
    }

    /// No set that is farther than this can affect it.
    pub fn kth_best(&self) -> f64 {
        self.pool.kth_best()
    }

    /// Does with a batch what a search would.
    pub fn add(&mut self, survivors: &[Survivor], batch: &Batch) {
        self.pool.add(survivors.iter().copied(), batch);
        self.gave_up = batch.is_last || self.pool.is_crowded();
        if !self.gave_up {
            self.stops.push(Stop { convergence: self.pool.convergence(batch), visited: batch.visited });
        }
    }

    /// Whether no later stop would miss anything. `truth` is the least upper bounds among all sets, ascending, once
    /// those are known.
    pub fn is_over(&self, truth: Option<&[f64]>) -> bool {
        self.gave_up || truth.is_some_and(|truth| self.ranks_of_best(truth, self.k).count() == self.k.min(truth.len()))
    }

    /// `typical` is the distance of an ordinary set.
    pub fn finish(self, truth: &[f64], typical: f64, query_len: usize) -> Outcome {
        let missed_at = |stop: &Stop, k: usize| {
            let found = self.ranks_of_best(truth, k).filter(|&rank| rank <= stop.visited as f64).count();
            k.min(truth.len()) - found
        };
        let miss_at = |stop: &Stop| Miss {
            share: missed_at(stop, self.k) as f32 / self.k as f32,
            includes_nearest: missed_at(stop, 1) > 0,
        };
        let mut outcome = Outcome::new(query_len, self.stops.iter().map(|stop| (stop.convergence, miss_at(stop))));
        outcome.contrast = truth.get(self.k - 1).map(|&kth_best| Contrast { kth_best, typical });
        outcome
    }

    /// When it met those of the `k` best sets that it has met. A set that ties with the last of them counts.
    fn ranks_of_best(&self, truth: &[f64], k: usize) -> impl Iterator<Item = f64> {
        let kth_best = truth.get(k - 1).copied().unwrap_or(f64::INFINITY);
        let best = self.pool.members().iter().take(k).take_while(move |member| member.set.upper <= kth_best);
        best.map(|member| member.rank)
    }
}
