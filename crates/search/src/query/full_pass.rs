//! Going through every set of a segment, with bounds if an engine has them.

use std::ops::Range;

use super::{segment_query::SegmentQuery, survivor::Survivor, top_k::TopK};
use crate::Error;

/// The rows in the first round of a full pass that has no k-th best yet, and so must measure them all.
const FIRST_ROUND: usize = 64;
/// The same if it has one. Rounds double, so that it is low by the time that most rows meet it.
const FIRST_ROUND_WITH_KTH_BEST: usize = 2048;
/// Enough rows to share between threads, and few enough that their survivors stay in the cache.
const LONGEST_ROUND: usize = 1 << 16;
/// After a round in which the codes ruled out less than half, they are skipped until the full pass is this many times
/// as far on. So data that they cannot tell apart costs little more than a scan.
const PRUNING_BACK_OFF: usize = 4;

/// One search's way through the rounds of a full pass.
pub(crate) struct FullPass<'s, 'a> {
    task: &'s SegmentQuery<'a>,
    top_k: &'s mut TopK<'a>,
    /// The rows that were offered to `top_k` before the full pass, ascending.
    measured: Vec<u32>,
    /// Before this row, sets are measured without a look at their bounds.
    prunes_from: usize,
}

impl<'s, 'a> FullPass<'s, 'a> {
    pub fn new(task: &'s SegmentQuery<'a>, mut measured: Vec<u32>, top_k: &'s mut TopK<'a>) -> Self {
        measured.sort_unstable();
        Self { task, top_k, measured, prunes_from: 0 }
    }

    pub fn task(&self) -> &'s SegmentQuery<'a> {
        self.task
    }

    pub fn kth_best(&self) -> f64 {
        self.top_k.kth_best()
    }

    /// The rows of `round` that are admitted, and not yet measured.
    pub fn due_in(&self, round: &Range<usize>) -> Vec<u32> {
        self.task.admitted.among(round.clone(), &self.measured)
    }

    /// The same of some ascending `rows`.
    pub fn due_among(&self, mut rows: Vec<u32>) -> Vec<u32> {
        self.task.admitted.retain(&mut rows);
        for row in &self.measured {
            if let Ok(at) = rows.binary_search(row) {
                rows.remove(at);
            }
        }
        rows
    }

    /// Offers those of `rows` that are near enough. They are all in `round`, and no other row there can be.
    pub fn offer(&mut self, round: &Range<usize>, rows: &[u32], prune: Option<impl Prune>) -> Result<(), Error> {
        let can_prune = round.start >= self.prunes_from && self.kth_best() < f64::INFINITY;
        let Some(prune) = prune.filter(|_| can_prune) else { return self.task.measure(rows, self.top_k) };
        let mut survivors = prune(rows, self.kth_best())?;
        let reranked = self.task.rerank(&mut survivors, self.top_k)?;
        let pruned_too_few = reranked > FIRST_ROUND + rows.len() / 2;
        if pruned_too_few {
            self.prunes_from = round.end * PRUNING_BACK_OFF;
        }
        Ok(())
    }
}

/// Gives those of some rows that may be within the k-th best.
pub(crate) trait Prune: Fn(&[u32], f64) -> Result<Vec<Survivor>, Error> {}

impl<F: Fn(&[u32], f64) -> Result<Vec<Survivor>, Error>> Prune for F {}

/// Goes through every set that is not yet `measured`, in the order of the files.
pub(crate) fn full_pass<'a>(
    task: &SegmentQuery<'a>,
    prune: Option<impl Prune>,
    measured: Vec<u32>,
    top_k: &mut TopK<'a>,
) -> Result<(), Error> {
    let total = task.content.sets.len();
    let mut round_len = if top_k.kth_best().is_finite() { FIRST_ROUND_WITH_KTH_BEST } else { FIRST_ROUND };
    let mut pass = FullPass::new(task, measured, top_k);
    let mut start = 0;
    while start < total {
        let round = start..total.min(start + round_len);
        pass.offer(&round, &pass.due_in(&round), prune.as_ref())?;
        start = round.end;
        round_len = LONGEST_ROUND.min(round_len * 2);
    }
    Ok(())
}
