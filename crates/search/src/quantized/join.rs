//! Many searches in one segment that must each see every set. They share one pass over the outlier codes, and each part
//! of the other codes is still in the cache when the next query reads it.

use flyset_quant::JointBounder;

use super::{cascade, engine::QuantizedEngine, plan::Plan};
use crate::{
    Entries, Error,
    query::{FullPass, Group, Safety, TopK},
};

/// The rows that all queries go through before the next. Their codes take a few megabytes.
const ROUND: usize = 4096;
/// The outlier codes that meet all queries between two checks of whether to stop: about a millisecond's work.
const CODES_PER_CHECK: usize = 512;
/// Against the k-th best distance, outlier codes drop too few sets to pay for a longer query. A range is mostly far
/// tighter.
const LONGEST_SHARING_QUERY: usize = 8;

/// Offers to each of `top_ks` the sets that belong there. Says whether the metric let it do that.
pub(crate) fn search_jointly<'a>(
    engine: &'a QuantizedEngine,
    group: &Group<'a>,
    top_ks: &mut [TopK<'a>],
) -> Result<bool, Error> {
    if group.metric.entries() != Entries::Distances {
        return Ok(false);
    }
    // The searches that have a k-th best and still need their full pass, by whether they share the outlier codes.
    let mut sharing = Vec::new();
    let mut others = Vec::new();
    for (task, top_k) in group.tasks.iter().zip(top_ks).filter(|(task, _)| task.admitted.len() > 0) {
        // Safe bounds cost little more here, where outlier codes are most of the work. So `auto` misses nothing either.
        let plan = Plan::new(engine, task, top_k.kth_best(), Safety::Safe)?;
        let (measured, _) = cascade::probe_and_rerank(engine, task, &plan, top_k)?;
        let sharing_pays = group.within.is_some() || task.query.set.len() <= LONGEST_SHARING_QUERY;
        let passes = if group.metric.covers_backward() && sharing_pays { &mut sharing } else { &mut others };
        match plan.into_pruner() {
            Some(pruner) if top_k.kth_best() < f64::INFINITY => {
                passes.push((FullPass::new(task, measured, top_k), pruner));
            }
            pruner => cascade::pass_over_rest(task, pruner, measured, top_k)?,
        }
    }
    let bounders: Vec<_> = sharing.iter().map(|(_, pruner)| pruner.bounder()).collect();
    let joint = (!bounders.is_empty()).then(|| JointBounder::new(&bounders, group.sets().dim()));

    let total = group.sets().len();
    for start in (0..total).step_by(ROUND) {
        group.check()?;
        let round = start..total.min(start + ROUND);
        if let Some(joint) = &joint {
            let kth_bests: Vec<f64> = sharing.iter().map(|(pass, _)| pass.kth_best()).collect();
            let admitted = group.admitted.among(round.clone(), &[]);
            let near_rows = near_outlier_codes(engine, group, joint, &admitted, &kth_bests)?;
            for ((pass, pruner), rows) in sharing.iter_mut().zip(near_rows) {
                let task = pass.task();
                let prune = |rows: &[u32], kth_best| pruner.rerank_list_past_outlier_codes(task, rows, kth_best);
                pass.offer(&round, &pass.due_among(rows), Some(prune))?;
            }
        }
        for (pass, pruner) in &mut others {
            let task = pass.task();
            let prune = |rows: &[u32], kth_best| pruner.rerank_list(task, rows, kth_best);
            pass.offer(&round, &pass.due_in(&round), Some(prune))?;
        }
    }
    Ok(true)
}

/// For each query of `joint`, those of `rows` whose outlier code may be within its k-th best.
fn near_outlier_codes(
    engine: &QuantizedEngine,
    group: &Group<'_>,
    joint: &JointBounder,
    rows: &[u32],
    kth_bests: &[f64],
) -> Result<Vec<Vec<u32>>, Error> {
    let codes = engine.store.outlier_codes()?;
    let mut near_rows = vec![Vec::new(); kth_bests.len()];
    for rows in rows.chunks(CODES_PER_CHECK) {
        group.check()?;
        for (all, more) in near_rows.iter_mut().zip(joint.near(codes, rows, kth_bests)) {
            all.extend(more);
        }
    }
    Ok(near_rows)
}
