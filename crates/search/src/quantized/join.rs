//! Range searches in one segment, which share one pass over the leads.

use flyset_quant::JointBounder;

use super::{
    code_scan::CodeScan,
    engine::QuantizedEngine,
    pruner::{Destination, Pruner},
};
use crate::{
    Entries, Error,
    query::{Group, TopK},
};

/// The rows that are screened at a time, which bounds the memory of their survivors.
const ROUND: usize = 1 << 15;

/// Offers to each of `top_ks` the sets within its query's range. Says whether the metric and the queries let it do that.
pub(crate) fn search_jointly<'a>(
    engine: &'a QuantizedEngine,
    group: &Group<'a>,
    top_ks: &mut [TopK<'a>],
) -> Result<bool, Error> {
    let Group { metric, within, tasks, .. } = group;
    if !metric.covers_backward() || metric.entries() != Entries::Distances {
        return Ok(false);
    }
    let sets = group.sets();
    let mut scans = Vec::new();
    for task in tasks {
        // Safe bounds cost little more here, where the leads are most of the work. So `auto` misses nothing either.
        let scan = CodeScan::new(sets, &engine.store, group.backend(), task.query.set, Entries::Distances, 0.0)?;
        let Some(scan) = scan else { return Ok(false) };
        scans.push(scan);
    }
    let joint = JointBounder::new(&scans.iter().map(|scan| &scan.bounder).collect::<Vec<_>>(), sets.dim());
    let pruners: Vec<Pruner<'_>> = scans.into_iter().map(|scan| Pruner::new(scan, *metric)).collect();
    let limits = vec![*within; tasks.len()];
    for start in (0..sets.len()).step_by(ROUND) {
        let rows = group.admitted.among(start..sets.len().min(start + ROUND), &[]);
        let near = joint.near(engine.store.leads()?, &rows, &limits);
        for (((task, pruner), mut rows), top_k) in tasks.iter().zip(&pruners).zip(near).zip(&mut *top_ks) {
            task.admitted.retain(&mut rows);
            task.rerank(&mut pruner.past_leads(&rows, top_k.limit(), Destination::Rerank, task.trace), top_k)?;
        }
    }
    Ok(true)
}
