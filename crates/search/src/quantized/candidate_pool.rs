//! The visited sets that may be among the best, and the stopping rule that watches them.
//!
//! Stored calibrations hold for this rule alone: a change here needs a new `REVISION` in `calibration/calibrator.rs`.

use super::{candidate_stream::Batch, pruner::Survivor, selectivity::RANK_EXPONENT};

/// A pool is crowded past this many sets, and [`CROWD_PER_WATCHED`] for each that it watches. Real embeddings stay far
/// below that, while thousands of near-duplicates do not.
const CROWD: usize = 2048;
const CROWD_PER_WATCHED: usize = 16;

/// The most sets that are bounded at a time. The pages of so many stay in the CPU's address cache from test to test.
const PORTION: usize = 512;

pub(super) struct CandidatePool {
    watched: usize,
    /// By upper bound. None has a lower bound past the k-th best.
    members: Vec<Member>,
}

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub set: Survivor,
    /// The sets that had been visited when it was, counted to the middle of its batch.
    pub rank: f64,
}

impl CandidatePool {
    /// Keeps the `watched` best sets, and all that their codes cannot tell from them.
    pub fn new(watched: usize) -> Self {
        Self { watched, members: Vec::new() }
    }

    /// There are `watched` sets no farther than this.
    pub fn kth_best(&self) -> f64 {
        self.upper_bound_of(self.watched)
    }

    /// The same for a `count` that is no greater.
    pub fn upper_bound_of(&self, count: usize) -> f64 {
        self.members.get(count - 1).map_or(f64::INFINITY, |member| member.set.upper)
    }

    /// Cuts a batch into parts to [`add`](Self::add) in turn. That gives the same pool as the whole, for less work, as
    /// later parts meet a lower k-th best. The first part of an empty pool is just enough to give it one.
    pub fn portions<'r>(&self, rows: &'r [u32]) -> impl Iterator<Item = &'r [u32]> + use<'r> {
        let vacancies = self.watched.saturating_sub(self.members.len());
        let (first, rest) = rows.split_at(vacancies.min(rows.len()));
        // Several threads need larger parts to share.
        let len = if rayon::current_num_threads() == 1 { PORTION } else { usize::MAX };
        first.chunks(len).chain(rest.chunks(len))
    }

    pub fn add(&mut self, survivors: impl IntoIterator<Item = Survivor>, batch: &Batch) {
        let old_kth_best = self.kth_best();
        let old_len = self.members.len();
        let rank = batch.visited as f64 - batch.rows.len() as f64 / 2.0;
        self.members
            .extend(survivors.into_iter().filter(|set| set.lower <= old_kth_best).map(|set| Member { set, rank }));
        if self.members.len() == old_len {
            return;
        }
        self.members.sort_by(|a, b| a.set.upper.total_cmp(&b.set.upper).then(a.set.row.cmp(&b.set.row)));
        let kth_best = self.kth_best();
        self.members.retain(|member| member.set.lower <= kth_best);
    }

    /// How far the search has gone past its best sets: the share of all sets that it has visited, over a power of the
    /// share at which it met the members on average.
    pub fn convergence(&self, batch: &Batch) -> f64 {
        if self.members.len() < self.watched {
            return 0.0;
        }
        let mean_rank = self.members.iter().map(|member| member.rank).sum::<f64>() / self.members.len() as f64;
        let visited_share = batch.visited as f64 / batch.total as f64;
        let meeting_share = mean_rank / batch.total as f64;
        visited_share / meeting_share.powf(RANK_EXPONENT)
    }

    /// Whether the codes are too coarse for these sets, so that their ranks say little about the true best.
    pub fn is_crowded(&self) -> bool {
        self.members.len() > CROWD + CROWD_PER_WATCHED * self.watched
    }

    /// The likeliest best first.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    pub fn into_survivors(self) -> Vec<Survivor> {
        self.members.into_iter().map(|member| member.set).collect()
    }
}
