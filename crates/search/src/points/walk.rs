//! `auto` and `exact` in one segment: walk the tree, bound the sets of each leaf, and rerank.

use flyset_points::Node;

use super::{engine::PointsEngine, pruner::Pruner};
use crate::{
    Error, Summary,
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
/// Bounding the sets of a leaf takes about as long as this many products of a kernel.
const PRODUCTS_PER_LEAF: usize = 4096;

/// Offers to `top_k` the sets of one segment that belong there.
pub(crate) fn search<'a>(engine: &PointsEngine, task: &SegmentQuery<'a>, top_k: &mut TopK<'a>) -> Result<(), Error> {
    let query = task.query;
    let metric = match task.prunable_metric() {
        Ok(metric) => metric,
        Err(reason) => return task.scan(reason, top_k),
    };
    let Some(pruner) = Pruner::new(&engine.landmarks, task.content.sets.space(), query.set, metric)? else {
        return task.scan("the metric declares nothing that the tree can bound", top_k);
    };
    task.trace.add_to_plan(|| "walk the tree, with safe bounds".into());

    let many = weak_bounds_from(task);
    let mut summary = Summary::default();
    let meter = WorkMeter::new(query.cancellation());
    let products_per_node = pruner.products_per_node();
    // The way to one leaf may be long. Once the search must stop, every node counts as too far.
    let node_bound = |node: Node<'_>| {
        if meter.allows(products_per_node) { pruner.node_bound(node, &mut summary) } else { f64::INFINITY }
    };
    let mut walk = engine.tree()?.walk(node_bound);
    let mut promising = Vec::new();
    let mut waiting = Vec::new();
    let mut measured = 0;
    let mut started = task.trace.start();
    while let Some(leaf) = walk.next_leaf(pruner.reach(top_k.kth_best()))
        && meter.allows(PRODUCTS_PER_LEAF)
    {
        let kth_best = top_k.kth_best();
        let before = promising.len() + waiting.len();
        pruner.survivors(query.backend, &leaf, kth_best, |row, lower| {
            if task.admitted.contains(row) {
                let is_promising = lower <= PROMISING_SHARE * kth_best && measured < many;
                let list = if is_promising { &mut promising } else { &mut waiting };
                list.push(Survivor::new(row, lower));
            }
        });
        let flow = Flow { sets: leaf.rows().len(), survivors: promising.len() + waiting.len() - before };
        task.trace.record(Step::TREE, started, flow, || leaf.bytes());
        if promising.len() > measured / BATCH_DIVISOR {
            measured += task.rerank(&mut promising, top_k)?;
            promising.clear();
        }
        started = task.trace.start();
    }
    drop(walk);
    meter.finish()?;

    waiting.append(&mut promising);
    waiting.retain(|survivor| survivor.lower <= top_k.kth_best());
    if waiting.len() < many {
        task.rerank(&mut waiting, top_k)?;
        return Ok(());
    }
    task.measure(&rows_in_file_order(&waiting, task.content.sets.len()), top_k)
}

/// The number of survivors from which the bounds count as weak. The hits themselves are never too many.
fn weak_bounds_from(task: &SegmentQuery<'_>) -> usize {
    let admitted = task.admitted.len();
    let hits = task.query.params.k.min(admitted);
    (admitted / SETS_PER_WEAK_BOUND).max(FEWEST_WEAK_BOUNDS).max(hits)
}

/// They are a large share of the `total`, so a bitset is quicker than a sort.
fn rows_in_file_order(survivors: &[Survivor], total: usize) -> Vec<u32> {
    let mut rows = RowSet::none(total);
    survivors.iter().for_each(|survivor| rows.insert(survivor.row));
    rows.rows()
}
