//! `auto` and `exact` in one segment: select candidates by their centroids, bound them by their residuals, and rerank.

use super::{
    centroid_query::CentroidQuery,
    code_scan::CodeScan,
    engine::CentroidsEngine,
    many_hits,
    probe::{Goal, Probe},
    rule::Rule,
};
use crate::{
    Error, Monotone,
    query::{Flow, Safety, SegmentQuery, Step, TopK, full_pass},
};

/// The table costs as much as bounding one vector for each centroid, and bounds save about half of measuring. So they
/// pay from about this many admitted vectors a centroid.
const VECTORS_PER_CENTROID: usize = 2;
/// Below this dimension a bound costs about as much as measuring does.
const LEAST_DIM_FOR_FULL_PASS: usize = 96;
/// That is so from this many vectors in a query, with which the float kernel works as a matrix product does.
const SHORTEST_QUICK_QUERY: usize = 10;
/// There, a probe goes past one set in this many only if it is likely to end early.
const SETS_PER_TRIAL_VISIT: usize = 16;
/// An approximate score that needs every vector of a set costs about as much as measuring this many products.
const PRODUCTS_PER_SCORE: usize = 8192;
/// A probe bounds some dozens of sets before it can stop, and then some are measured again.
const FEWEST_SETS_TO_PROBE: usize = 160;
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
    let likely =
        CodeScan { query: &query, risk: params.risk(), trace: task.trace, cancellation: task.query.cancellation() };
    // The bounds of whole sets still hold for parts of them, but no longer show which are the best.
    let can_stop_early = task.query.mask.is_none();
    let wants_many = can_stop_early
        && params.k >= many_hits::FEWEST_HITS
        && top_k.kth_best() == f64::INFINITY
        && top_k.entrants() == 0;
    if wants_many && safety == Safety::Likely && query.metric.properties().sums_forward && !query.hangs_on_one_pair() {
        task.trace.add_to_plan(|| "skim by centroids, and measure the best skims, as k is large".into());
        return many_hits::search(likely, task, top_k);
    }
    let rule = Rule::new(engine, task, &query, safety, share);
    task.trace.add_to_plan(|| rule.describe());

    let goal = Goal { watched: rule.watched, kth_best: top_k.kth_best(), is_range: params.within.is_some() };
    let admitted = task.admitted.len();
    let most_visits = if query.prunes_by_outliers() { admitted / SETS_PER_VISIT } else { admitted };
    let mut probe = Probe::new(likely, &task.admitted, goal)?;
    let has_quick_floats = has_quick_floats(task, query.metric);
    let trial = if has_quick_floats { most_visits.min(admitted / SETS_PER_TRIAL_VISIT) } else { most_visits };
    let mut is_settled = probe.advance_until(rule.allowance, trial)?;
    if !is_settled && trial < most_visits && !probe.looks_hopeless(rule.allowance) {
        is_settled = probe.advance_until(rule.allowance, most_visits)?;
    }
    let mut visited = probe.visited;
    let count = task.rerank(&mut visited, top_k)?;
    if can_stop_early && is_settled && rule.is_final() {
        return Ok(());
    }

    let scan = CodeScan { risk: safety.risk(params), ..likely };
    let prune = |rows: &[u32], kth_best| scan.survivors(rows, kth_best);
    let measured = visited[..count].iter().map(|survivor| survivor.row).collect();
    full_pass(task, (!has_quick_floats).then_some(prune), measured, top_k)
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
    if let Some(reason) = why_floats_win(engine, task, metric) {
        return Ok(Err(reason));
    }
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

/// Why bounding the codes would take longer than measuring the floats, if it would.
fn why_floats_win(engine: &CentroidsEngine, task: &SegmentQuery<'_>, metric: &dyn Monotone) -> Option<&'static str> {
    let sets = &task.content.sets;
    // Compact vectors must be decoded to be measured, which takes far longer than either.
    if sets.codes().is_some() {
        return None;
    }
    if task.admitted.len() < FEWEST_SETS_TO_PROBE {
        return Some("there are few sets to rule out");
    }
    let properties = metric.properties();
    let is_calibrated = || metric.calibration_key().is_some_and(|key| engine.calibrated_metrics().contains(&key));
    let needs_full_pass = task.query.params.must_be_exact() || (properties.decided_by.is_some() && !is_calibrated());
    let products_per_set = task.query.set.values().len() * sets.vector_count().div_ceil(sets.len());
    let has_costly_scores = !properties.sums_forward && products_per_set < PRODUCTS_PER_SCORE;
    (has_quick_floats(task, metric) && (needs_full_pass || has_costly_scores))
        .then_some("floats of this dimension are as quick as their codes")
}

fn has_quick_floats(task: &SegmentQuery<'_>, metric: &dyn Monotone) -> bool {
    let sets = &task.content.sets;
    let is_like_a_product = task.query.set.len() >= SHORTEST_QUICK_QUERY && !metric.properties().reads_mean;
    is_like_a_product && sets.codes().is_none() && sets.dim() < LEAST_DIM_FOR_FULL_PASS
}
