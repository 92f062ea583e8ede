//! `auto` and `exact` in one segment: select candidates by their sketches, bound them by their codes, and rerank.

use super::{
    candidate_pool::CandidatePool,
    candidate_stream::CandidateStream,
    engine::QuantizedEngine,
    plan::{Exploration, Plan},
    pruner::Destination,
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
    let mut measured = Vec::new();
    if let Some(exploration) = &plan.exploration {
        let (pool, ending) = explore(engine, task, exploration)?;
        let mut survivors = pool.into_survivors();
        let count = task.rerank(&mut survivors, top_k)?;
        measured.extend(survivors[..count].iter().map(|survivor| survivor.row));
        if ending == Ending::Settled && exploration.is_calibrated {
            return Ok(());
        }
    }
    let pruner = plan.sweep.as_ref();
    let prune =
        pruner.map(|pruner| |rows: &[u32], limit| pruner.survivors(rows, limit, Destination::Rerank, task.trace));
    sweep(task, prune, measured, top_k)
}

#[derive(PartialEq, Eq)]
enum Ending {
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
        let survivors = plan.pruner.survivors(&batch.rows, pool.limit(), Destination::Pool, trace);
        pool.add(survivors, &batch);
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
