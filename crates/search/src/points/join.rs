//! Range searches that are alike, in one segment: one walk of the tree serves them all.

use super::{engine::PointsEngine, pruner::covered_distance};
use crate::{
    Error,
    query::{Group, TopK, WorkMeter},
};

/// Testing one set against one query's window takes about as long as this many products of a kernel.
const PRODUCTS_PER_WINDOW: usize = 16;

/// Offers to each of `top_ks` the sets within its query's range. Says whether they are range searches, and the metric
/// let it do that.
pub(crate) fn search_jointly<'a>(
    engine: &PointsEngine,
    group: &Group<'a>,
    top_ks: &mut [TopK<'a>],
) -> Result<bool, Error> {
    let Some(within) = group.within else { return Ok(false) };
    let Some(bound) = covered_distance(group.metric) else { return Ok(false) };
    let space = group.sets().space();
    let mut embedded = Vec::new();
    let mut windows = Vec::new();
    for task in &group.tasks {
        group.check()?;
        let points = task.query.set.to_f64();
        windows.push(engine.landmarks.window(space.embed(&points, &mut embedded), bound)?);
    }
    let meter = WorkMeter::new(group.cancellation());
    let products_per_set = PRODUCTS_PER_WINDOW * windows.len();
    // Once the searches must stop, no set is wanted, and the walk skips every leaf.
    let is_wanted = |row| meter.allows(products_per_set) && group.admitted.contains(row);
    let found = engine.tree()?.join(group.backend(), &windows, space.reach(within), is_wanted);
    meter.finish()?;
    for ((task, mut rows), top_k) in group.tasks.iter().zip(found).zip(top_ks) {
        task.admitted.retain(&mut rows);
        task.measure(&rows, top_k)?;
    }
    Ok(true)
}
