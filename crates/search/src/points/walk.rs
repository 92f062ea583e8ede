//! `auto` and `exact` in one segment: walk the tree, bound the sets of each leaf, and rerank.

use flyset_hausdorff::Coupling;
use flyset_points::{Bound, Node};

use super::{
    averages::{Averages, POINTS_PER_FIELD},
    engine::PointsEngine,
    pruner::Pruner,
    tables,
};
use crate::{
    Error, Monotone, Summary,
    content::RowSet,
    query::{Flow, SegmentQuery, Step, Survivor, TopK, WorkMeter},
};

/// A set whose bound is under this share of the k-th best is likely to lower it, and is measured at once. The others
/// wait for the end of the walk, by when a lower k-th best has ruled most of them out.
const PROMISING_SHARE: f64 = 0.7;
/// Promising sets gather until they are one in this many of those measured before, so that a search which must measure
/// many does so in batches that threads can share.
const BATCH_DIVISOR: usize = 8;
/// If one set in this many is promising, or is still waiting at the end, the bounds say little. Those that are left are
/// then measured in the order of the files, which takes half the time of any other.
const SETS_PER_WEAK_BOUND: usize = 8;
/// So few sets are put in order of their bounds in no time, and that may spare some.
const FEWEST_WEAK_BOUNDS: usize = 1024;
/// Once one set in this many has been measured, a sample of the leaves shows whether the tree pays.
const SETS_PER_TRIAL_SET: usize = 64;
/// It does not if it leaves more than this share of the sets. Those that it drops are also the quickest to measure.
const GREATEST_USEFUL_PASS_RATE: f64 = 0.6;
/// Tables are slow enough that even weak bounds pay, by putting the sets in order.
const GREATEST_PASS_RATE_FOR_TABLES: f64 = 0.98;
/// Sets that wait for their tables are sifted from so many on, so that the rest of the walk has a lower k-th best.
const FEWEST_SIFTED: usize = 256;
/// The seeds for each hit, and those that are taken from each leaf on average.
const SEEDS_PER_HIT: usize = 2;
const SEEDS_PER_LEAF: usize = 5;
/// Bounding the sets of a leaf takes about as long as this many products of a kernel.
const PRODUCTS_PER_LEAF: usize = 4096;

/// Offers to `top_k` the sets of one segment that belong there.
pub(crate) fn search<'a>(engine: &'a PointsEngine, task: &SegmentQuery<'a>, top_k: &mut TopK<'a>) -> Result<(), Error> {
    let metric = match task.prunable_metric() {
        Ok(metric) => metric,
        Err(reason) => return task.scan(reason, top_k),
    };
    let Some(pruner) = Pruner::new(engine, task, metric)? else {
        return task.scan("the metric declares nothing that the tree can bound", top_k);
    };
    task.trace.add_to_plan(|| "walk the tree, with safe bounds".into());

    let many = weak_bounds_from(task, metric);
    let seeds = measure_seeds(engine, task, metric, top_k)?;
    let coupling = tables::coupling(task, metric);
    let rows = match walk(engine, task, &pruner, (&seeds, many), top_k)? {
        Rest::Survivors(mut survivors) if survivors.len() < many => {
            return task.rerank(&mut survivors, top_k).map(drop);
        }
        Rest::Survivors(survivors) => match coupling {
            Some(coupling) => return tables::search(task, coupling, &survivors, top_k),
            None => rows_in_file_order(&survivors, task.content.sets.len()),
        },
        Rest::AllBut(mut measured) => {
            task.trace.add_to_plan(|| "go through all sets, as the tree rules out too few".into());
            measured.sort_unstable();
            task.admitted.among(0..task.content.sets.len(), &measured)
        }
    };
    if let Some(coupling) = coupling {
        return tables::search_rows(task, coupling, &rows, top_k);
    }
    match Averages::new(task, metric, top_k.kth_best()) {
        Some(field) => field.search(task, &rows, top_k),
        None => task.measure(&rows, top_k),
    }
}

/// The sets that a walk leaves to be measured.
enum Rest {
    Survivors(Vec<Survivor>),
    /// It gave up, after it had measured these rows.
    AllBut(Vec<u32>),
}

/// Sets that lie like the query are near it by any average or sum. The bounds on an average cannot tell those from sets that
/// merely cross it. So a few are measured first, and their rows come back in ascending order.
fn measure_seeds<'a>(
    engine: &PointsEngine,
    task: &SegmentQuery<'a>,
    metric: &dyn Monotone,
    top_k: &mut TopK<'a>,
) -> Result<Vec<u32>, Error> {
    let takes_all_points = metric.averaging().is_some() || metric.coupling() == Some(Coupling::Dtw);
    if !takes_all_points || !metric.properties().reads_backward || top_k.kth_best() < f64::INFINITY {
        return Ok(Vec::new());
    }
    let points = task.query.set.to_f64();
    let window =
        engine.landmarks.window(task.content.sets.space().embed(&points, &mut Vec::new()), Bound::Hausdorff)?;
    let count = SEEDS_PER_HIT * task.query.params.k;
    let mut walk = engine.tree()?.walk(|node| window.bound(node));
    let mut candidates = Vec::new();
    for _ in 0..count.div_ceil(SEEDS_PER_LEAF) {
        let Some(leaf) = walk.next_leaf(f64::INFINITY) else { break };
        window.survivors(task.query.backend, &leaf, f64::INFINITY, |row, bound| candidates.push((bound, row)));
    }
    candidates.retain(|&(_, row)| task.admitted.contains(row));
    candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let mut rows: Vec<u32> = candidates.iter().take(count).map(|&(_, row)| row).collect();
    rows.sort_unstable();
    task.measure(&rows, top_k)?;
    Ok(rows)
}

/// Measures the promising sets on its way, up to about `many` with the `seeds` that are measured already.
fn walk<'a>(
    engine: &PointsEngine,
    task: &SegmentQuery<'a>,
    pruner: &Pruner<'_>,
    (seeds, many): (&[u32], usize),
    top_k: &mut TopK<'a>,
) -> Result<Rest, Error> {
    let query = task.query;
    let tree = engine.tree()?;
    let mut summary = Summary::default();
    let meter = WorkMeter::new(query.cancellation());
    let products_per_node = pruner.products_per_node();
    // The way to one leaf may be long. Once the search must stop, every node counts as too far.
    let node_bound = |node: Node<'_>| {
        if meter.allows(products_per_node) { pruner.node_bound(node, &mut summary) } else { f64::INFINITY }
    };
    let mut walk = tree.walk(node_bound);
    let coupling = query.bounded.and_then(|metric| tables::coupling(task, metric));
    let mut promising = Vec::new();
    let mut waiting = Vec::new();
    let mut measured = seeds.to_vec();
    let mut trial_end = Some(trial_len(task).min(many));
    let greatest_useful_pass_rate =
        if coupling.is_some() { GREATEST_PASS_RATE_FOR_TABLES } else { GREATEST_USEFUL_PASS_RATE };
    let mut started = task.trace.start();
    while let Some(leaf) = walk.next_leaf(pruner.reach(top_k.kth_best()))
        && meter.allows(PRODUCTS_PER_LEAF)
    {
        let kth_best = top_k.kth_best();
        let before = promising.len() + waiting.len();
        pruner.survivors(query.backend, &leaf, kth_best, |row, lower| {
            if task.admitted.contains(row) && seeds.binary_search(&row).is_err() {
                let is_promising = lower <= PROMISING_SHARE * kth_best && measured.len() < many;
                let list = if is_promising { &mut promising } else { &mut waiting };
                list.push(Survivor::new(row, lower));
            }
        });
        let flow = Flow { sets: leaf.rows().len(), survivors: promising.len() + waiting.len() - before };
        task.trace.record(Step::TREE, started, flow, || leaf.bytes());
        if promising.len() > measured.len() / BATCH_DIVISOR {
            if coupling.is_some() && promising.len() > many {
                promising.select_nth_unstable_by(many, |a, b| a.lower.total_cmp(&b.lower).then(a.row.cmp(&b.row)));
                waiting.extend(promising.drain(many..));
            }
            let count = task.rerank(&mut promising, top_k)?;
            measured.extend(promising.drain(..).take(count).map(|survivor| survivor.row));
        }
        if let Some(coupling) = coupling.filter(|_| waiting.len() >= FEWEST_SIFTED.max(measured.len())) {
            tables::search(task, coupling, &waiting, top_k)?;
            measured.extend(waiting.drain(..).map(|survivor| survivor.row));
        }
        if trial_end.take_if(|end| measured.len() >= *end).is_some()
            && pruner.pass_rate(query.backend, tree, top_k.kth_best()) > greatest_useful_pass_rate
        {
            return Ok(Rest::AllBut(measured));
        }
        started = task.trace.start();
    }
    drop(walk);
    meter.finish()?;

    waiting.append(&mut promising);
    waiting.retain(|survivor| survivor.lower <= top_k.kth_best());
    Ok(Rest::Survivors(waiting))
}

/// The number of survivors from which the bounds count as weak. The hits themselves are never too many.
fn weak_bounds_from(task: &SegmentQuery<'_>, metric: &dyn Monotone) -> usize {
    let sets = &task.content.sets;
    let many = if Averages::can_bound(task, metric) {
        POINTS_PER_FIELD / sets.vector_count().div_ceil(sets.len())
    } else if tables::coupling(task, metric).is_some() {
        0
    } else {
        (task.admitted.len() / SETS_PER_WEAK_BOUND).max(FEWEST_WEAK_BOUNDS)
    };
    many.max(sets_for_kth_best(task))
}

fn trial_len(task: &SegmentQuery<'_>) -> usize {
    (task.admitted.len() / SETS_PER_TRIAL_SET).max(sets_for_kth_best(task))
}

/// After so many measured sets the k-th best says something. A range search has one from the start.
fn sets_for_kth_best(task: &SegmentQuery<'_>) -> usize {
    const SETS_PER_HIT: usize = 4;
    const FEWEST: usize = 32;
    let params = task.query.params;
    if params.within.is_some() { FEWEST } else { params.k.saturating_mul(SETS_PER_HIT).max(FEWEST) }
}

/// They may be a large share of the `total`, so a bitset is quicker than a sort.
fn rows_in_file_order(survivors: &[Survivor], total: usize) -> Vec<u32> {
    let mut rows = RowSet::none(total);
    survivors.iter().for_each(|survivor| rows.insert(survivor.row));
    rows.rows()
}
