//! `auto` and `exact` in one segment: select candidates by their centroids, bound them by their residuals, and rerank.

use super::{
    centroid_query::CentroidQuery,
    code_scan::CodeScan,
    engine::CentroidsEngine,
    exploration::{Exploration, Goal},
    rule::Rule,
};
use crate::{
    Error,
    query::{Flow, SegmentQuery, Step, TopK, sweep},
};

/// The table costs as much as bounding one vector for each centroid, and bounds save about half of measuring. So they
/// pay from about this many admitted vectors a centroid.
const VECTORS_PER_CENTROID: usize = 2;
/// Where one vector can rule a set out, a sweep is so quick that an exploration gives up after one set in this many.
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
    let likely = CodeScan { query: &query, risk: params.risk(), trace: task.trace };
    let is_safe = params.must_be_exact() || !query.structures.lists.cover_all();
    let rule = if is_safe {
        Rule::warm_up(task, "safe", "the answer must be exact")
    } else {
        Rule::new(engine, task, &query, share)
    };
    let most_visits = task.admitted.len() / if query.has_witnesses() { SETS_PER_VISIT } else { 1 };

    let goal = Goal { watched: rule.watched, limit: top_k.limit(), is_range: params.within.is_some() };
    let mut exploration = Exploration::new(likely, &task.admitted, goal)?;
    let is_settled = exploration.advance_until(rule.patience, most_visits);
    let mut visited = exploration.visited;
    let count = task.rerank(&mut visited, top_k)?;
    if is_settled && rule.is_final {
        return Ok(());
    }
    let scan = if is_safe { CodeScan { risk: 0.0, ..likely } } else { likely };
    let measured = visited[..count].iter().map(|survivor| survivor.row).collect();
    sweep(task, Some(|rows: &[u32], limit| Ok(scan.survivors(rows, limit))), measured, top_k)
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
    let started = task.trace.start();
    let Some(query) = CentroidQuery::new(structures, task.query.backend, task.query.set, metric)? else {
        return Ok(Err("the query is too long for a table, or too far from the data"));
    };
    task.trace.record(Step::CENTROIDS, started, Flow { sets: 0, survivors: 0 }, || query.table.bytes());
    Ok(Ok(query))
}
