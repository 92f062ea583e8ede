//! `auto` and `exact` in one segment: select candidates by their sketches, bound them by their codes, and rerank.

use super::{
    candidate_pool::CandidatePool,
    candidate_stream::CandidateStream,
    engine::QuantizedEngine,
    plan::{Exploration, Plan},
};
use crate::{
    Error,
    query::{SegmentQuery, TopK, sweep},
};

/// Offers to `top_k` the sets of one segment that belong there.
pub(crate) fn search<'a>(
    engine: &'a QuantizedEngine,
    task: &SegmentQuery<'a>,
    top_k: &mut TopK<'a>,
) -> Result<(), Error> {
    let plan = Plan::new(engine, task, top_k.limit())?;
    task.trace.add_to_plan(|| plan.to_string());
    let (measured, ending) = explore_and_rerank(engine, task, &plan, top_k)?;
    if ending == Ending::Settled && plan.is_calibrated() {
        return Ok(());
    }
    sweep_rest(task, &plan, measured, top_k)
}

/// Gives the rows that it offered to `top_k`, which are none if the plan has no exploration.
pub(super) fn explore_and_rerank<'a>(
    engine: &QuantizedEngine,
    task: &SegmentQuery<'a>,
    plan: &Plan<'_>,
    top_k: &mut TopK<'a>,
) -> Result<(Vec<u32>, Ending), Error> {
    let Some(exploration) = &plan.exploration else { return Ok((Vec::new(), Ending::GaveUp)) };
    let (pool, ending) = explore(engine, task, exploration)?;
    let mut survivors = pool.into_survivors();
    let count = task.rerank(&mut survivors, top_k)?;
    Ok((survivors[..count].iter().map(|survivor| survivor.row).collect(), ending))
}

/// Goes through every set that is not yet `measured`.
pub(super) fn sweep_rest<'a>(
    task: &SegmentQuery<'a>,
    plan: &Plan<'_>,
    measured: Vec<u32>,
    top_k: &mut TopK<'a>,
) -> Result<(), Error> {
    let prune = plan.sweep.as_ref().map(|pruner| |rows: &[u32], limit| pruner.suspects(task, rows, limit));
    sweep(task, prune, measured, top_k)
}

#[derive(PartialEq, Eq)]
pub(super) enum Ending {
    /// New sets stopped turning up among the best.
    Settled,
    /// The order cannot be trusted for this query, or no longer saves work.
    GaveUp,
}

/// Visits sets, the most promising first, until it runs out of patience.
fn explore(
    engine: &QuantizedEngine,
    task: &SegmentQuery<'_>,
    plan: &Exploration<'_>,
) -> Result<(CandidatePool, Ending), Error> {
    let SegmentQuery { query, content, admitted, trace, .. } = task;
    let quantizer = &engine.store.quantizer;
    let mut stream =
        CandidateStream::new(&content.sets, quantizer, plan.coarse, query.backend, query.set, plan.favours)?;
    let mut pool = CandidatePool::new(plan.watched);
    while let Some(batch) = stream.next_batch(admitted, trace) {
        for rows in pool.portions(&batch.rows) {
            pool.add(plan.pruner.survivors(rows, pool.limit(), trace), &batch);
        }
        if pool.is_crowded() || batch.is_last {
            break;
        }
        let thinning = stream.thinning(admitted);
        if pool.patience(&batch) >= plan.patience * thinning.patience_factor() {
            let ending = if thinning.has_left_too_little() { Ending::GaveUp } else { Ending::Settled };
            return Ok((pool, ending));
        }
    }
    Ok((pool, Ending::GaveUp))
}
