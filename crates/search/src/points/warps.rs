//! Bounding the sets that the tree leaves by dynamic time warping in float32, many at a time.

use flyset_hausdorff::{Coupling, WarpSieve};

use crate::{
    Error, Monotone,
    content::Sets,
    query::{Flow, SegmentQuery, Step, Survivor, TopK},
};

/// The sets that are sifted together: enough to keep the lanes busy, and few enough to stay in the cache.
const SETS_PER_BATCH: usize = 512;
/// Rounds double from the first, as each lowers the k-th best for the next.
const FIRST_ROUND: usize = 128;
const LONGEST_ROUND: usize = 1 << 14;
/// Sets between the one that is copied and the one that starts to load.
const SETS_AHEAD: usize = 4;

pub(super) fn can_bound(sets: &Sets, metric: &dyn Monotone) -> bool {
    metric.coupling() == Some(Coupling::Dtw) && sets.dim() <= WarpSieve::MAX_DIMENSION
}

/// Offers to `top_k` those of `candidates` that belong there.
pub(super) fn search<'a>(task: &SegmentQuery<'a>, candidates: &[Survivor], top_k: &mut TopK<'a>) -> Result<(), Error> {
    let mut rest = candidates.iter();
    let mut round_len = FIRST_ROUND;
    loop {
        let kth_best = top_k.kth_best();
        let round = rest.by_ref().filter(|candidate| candidate.lower <= kth_best).take(round_len);
        let mut rows: Vec<u32> = round.map(|candidate| candidate.row).collect();
        rows.sort_unstable();
        if rows.is_empty() {
            return Ok(());
        }
        if kth_best.is_finite() {
            task.rerank(&mut survivors(task, &rows, kth_best)?, top_k)?;
        } else {
            task.measure(&rows, top_k)?;
        }
        round_len = LONGEST_ROUND.min(2 * round_len);
    }
}

fn survivors(task: &SegmentQuery<'_>, rows: &[u32], kth_best: f64) -> Result<Vec<Survivor>, Error> {
    let started = task.trace.start();
    let sets = &task.content.sets;
    let backend = task.query.backend;
    let query = task.query.set.to_f64();
    let survivors = task.query.cancellation().in_tasks(rows, SETS_PER_BATCH, |rows| {
        let mut sieve = WarpSieve::new(backend, sets.space(), &query, sets.dim(), kth_best);
        let mut buffer = Vec::new();
        for (at, &row) in rows.iter().enumerate() {
            if let Some(&later) = rows.get(at + SETS_AHEAD) {
                sets.prefetch(later);
            }
            sieve.push(sets.coordinates(sets.span(row), &mut buffer));
        }
        let all = rows.iter().zip(sieve.bounds()).map(|(&row, bound)| Survivor::new(row, bound));
        Ok(all.filter(|survivor| survivor.lower <= kth_best).collect())
    })?;
    let flow = Flow { sets: rows.len(), survivors: survivors.len() };
    task.trace.record(Step::WARPS, started, flow, || sets.bytes_in(rows.iter().copied()));
    Ok(survivors)
}
