//! `auto` and `exact` in one segment: select candidates by their centroids, bound them by their residuals, and rerank.

use super::{
    centroid_query::CentroidQuery,
    code_scan::CodeScan,
    engine::CentroidsEngine,
    probe::{Goal, Probe},
    rule::Rule,
};
use crate::{
    Error,
    query::{Flow, Safety, SegmentQuery, Step, TopK, full_pass},
};

/// The table costs as much as bounding one vector for each centroid, and bounds save about half of measuring. So they
/// pay from about this many admitted vectors a centroid.
const VECTORS_PER_CENTROID: usize = 2;
/// Where one vector can rule a set out, a full pass is so quick that a probe gives up after one set in this many.
const SETS_PER_VISIT: usize = 64;

/// Offers to `top_k` the sets of one segment that belong there. It has this `share` of all admitted sets.
pub(crate) fn search<'a>(
    engine: &'a CentroidsEngine,
    task: &SegmentQuery<'a>,
    share: f64,
    top_k: &mut TopK<'a>,
) -> Result<(), Error> {
    let query = match prepare(engine, task)? {
        Ok(query) => query,
        Err(reason) => return task.scan(reason, top_k),
    };
    let params = task.query.params;
    let safety = if query.structures.lists.cover_all() { Safety::needed_by(params) } else { Safety::Safe };
    let rule = Rule::new(engine, task, &query, safety, share);
    task.trace.add_to_plan(|| rule.describe());

    let likely =
        CodeScan { query: &query, risk: params.risk(), trace: task.trace, cancellation: task.query.cancellation() };
    let goal = Goal { watched: rule.watched, kth_best: top_k.kth_best(), is_range: params.within.is_some() };
    let admitted = task.admitted.len();
    let most_visits = if query.prunes_by_outliers() { admitted / SETS_PER_VISIT } else { admitted };
    let mut probe = Probe::new(likely, &task.admitted, goal)?;
    let is_settled = probe.advance_until(rule.missing_share, most_visits)?;
    let mut visited = probe.visited;
    let count = task.rerank(&mut visited, top_k)?;
    if is_settled && rule.is_final() {
        return Ok(());
    }

    let scan = CodeScan { risk: safety.risk(params), ..likely };
    let prune = |rows: &[u32], kth_best| scan.survivors(rows, kth_best);
    let measured = visited[..count].iter().map(|survivor| survivor.row).collect();
    full_pass(task, Some(prune), measured, top_k)
}

/// The query, or why every set is measured.
type Prepared<'a> = Result<CentroidQuery<'a>, &'static str>;

fn prepare<'a>(engine: &'a CentroidsEngine, task: &SegmentQuery<'a>) -> Result<Prepared<'a>, Error> {
    let sets = &task.content.sets;
    let structures = engine.structures(sets)?;
    let metric = match task.prunable_metric() {
        Ok(metric) => metric,
        Err(reason) => return Ok(Err(reason)),
    };
    let admitted_vectors = task.admitted.len() * sets.vector_count().div_ceil(sets.len());
    if admitted_vectors < VECTORS_PER_CENTROID * structures.codes.codebook().len() {
        return Ok(Err("there are few vectors for each centroid"));
    }
    task.query.params.check_stop()?;
    let started = task.trace.start();
    let Some(query) = CentroidQuery::new(structures, task.query.backend, task.query.set, metric)? else {
        return Ok(Err("the query is too long for a table, or too far from the data"));
    };
    task.trace.record(Step::CENTROIDS, started, Flow { sets: 0, survivors: 0 }, || query.table.bytes());
    Ok(Ok(query))
}
