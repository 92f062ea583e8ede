//! `auto` and `exact` in one segment: select candidates by their sketches, bound them by their codes, and rerank.

use super::{
    candidate_pool::CandidatePool,
    candidate_stream::CandidateStream,
    engine::QuantizedEngine,
    plan::{Plan, ProbePlan},
    pruner::Pruner,
    selectivity::factor_for_vectors,
};
use crate::{
    Error,
    calibration::{Contrast, ordinary_rows, scale_of, typical_of},
    query::{Safety, SegmentQuery, TopK, full_pass},
};

/// Offers to `top_k` the sets of one segment that belong there.
pub(crate) fn search<'a>(
    engine: &'a QuantizedEngine,
    task: &SegmentQuery<'a>,
    top_k: &mut TopK<'a>,
) -> Result<(), Error> {
    let plan = Plan::new(engine, task, top_k.kth_best(), Safety::needed_by(task.query.params))?;
    task.trace.add_to_plan(|| plan.to_string());
    let (measured, ending) = probe_and_rerank(engine, task, &plan, top_k)?;
    if ending == Ending::Settled && matches!(plan, Plan::Probe { .. }) {
        return Ok(());
    }
    pass_over_rest(task, plan.into_pruner(), measured, top_k)
}

/// Gives the rows that it offered to `top_k`, which are none if the plan has no probe.
pub(super) fn probe_and_rerank<'a>(
    engine: &QuantizedEngine,
    task: &SegmentQuery<'a>,
    plan: &Plan<'_>,
    top_k: &mut TopK<'a>,
) -> Result<(Vec<u32>, Ending), Error> {
    let Some(plan) = plan.probe() else { return Ok((Vec::new(), Ending::GaveUp)) };
    let (pool, ending) = probe(engine, task, plan)?;
    let mut survivors = pool.into_survivors();
    let count = task.rerank(&mut survivors, top_k)?;
    Ok((survivors[..count].iter().map(|survivor| survivor.row).collect(), ending))
}

/// Goes through every set that is not yet `measured`.
pub(super) fn pass_over_rest<'a>(
    task: &SegmentQuery<'a>,
    pruner: Option<Pruner<'_>>,
    measured: Vec<u32>,
    top_k: &mut TopK<'a>,
) -> Result<(), Error> {
    let prune = pruner.as_ref().map(|pruner| |rows: &[u32], kth_best| pruner.rerank_list(task, rows, kth_best));
    full_pass(task, prune, measured, top_k)
}

#[derive(PartialEq, Eq)]
pub(super) enum Ending {
    /// New sets stopped turning up among the best.
    Settled,
    /// The order cannot be trusted for this query, or no longer saves work.
    GaveUp,
}

/// Visits sets, the most promising first, until its convergence reaches the stop threshold.
fn probe(
    engine: &QuantizedEngine,
    task: &SegmentQuery<'_>,
    plan: &ProbePlan<'_>,
) -> Result<(CandidatePool, Ending), Error> {
    let SegmentQuery { query, content, admitted, trace, .. } = task;
    let mut stream =
        CandidateStream::new(&content.sets, &engine.store, plan.coarse, query.backend, query.set, plan.route)?
            .obeying(query.cancellation());
    let mut pool = CandidatePool::new(plan.depth.watched);
    let for_vectors = query.mask.map_or(1.0, |mask| factor_for_vectors(mask.share()));
    let mut typical = None;
    while let Some(batch) = stream.next_batch(admitted, trace)? {
        for rows in pool.portions(&batch.rows) {
            let survivors = plan.pruner.survivors(rows, pool.kth_best(), trace)?;
            pool.add(survivors, &batch);
        }
        if pool.is_crowded() || batch.is_last {
            break;
        }
        let selectivity = stream.selectivity(admitted);
        let threshold = plan.rule.threshold * selectivity.threshold_factor() * for_vectors;
        let convergence = pool.convergence(&batch);
        if convergence < threshold {
            continue;
        }
        if selectivity.has_left_too_little() {
            break;
        }
        let Some(usual) = plan.rule.usual else { return Ok((pool, Ending::Settled)) };
        let typical = match typical {
            Some(known) => known,
            None => *typical.insert(typical_distance(task, plan)?),
        };
        let contrast = Contrast { kth_best: pool.upper_bound_of(plan.depth.k), typical };
        let contrast = contrast.divided_by(scale_of(plan.pruner.metric(), query.set.len()));
        let growth = threshold * usual.threshold_factor(contrast) / convergence;
        if growth <= 1.0 {
            return Ok((pool, Ending::Settled));
        }
        // The convergence grows with the sets that are visited, and past all of them a full pass is the quicker way.
        if growth * batch.visited as f64 > batch.total as f64 {
            break;
        }
    }
    Ok((pool, Ending::GaveUp))
}

/// That of an ordinary set, whether or not the search may return it.
fn typical_distance(task: &SegmentQuery<'_>, plan: &ProbePlan<'_>) -> Result<f64, Error> {
    let bounded = plan.pruner.clone().under(None).survivors(
        &ordinary_rows(task.content.sets.len()),
        f64::INFINITY,
        task.trace,
    )?;
    Ok(typical_of(bounded.iter().map(|set| set.upper).collect()))
}
