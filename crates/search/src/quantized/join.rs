//! Many searches in one segment that must each see every set. They share one pass over the leads, and each part of
//! the codes is still in the cache when the next query reads it.

use flyset_quant::JointBounder;

use super::{cascade, engine::QuantizedEngine, plan::Plan};
use crate::{
    Entries, Error,
    query::{Group, Sweep, TopK},
};

/// The rows that all queries go through before the next. Their codes take a few megabytes.
const ROUND: usize = 4096;
/// Against the k-th best distance, the leads drop too few sets to pay for a longer query. A range is mostly far tighter.
const LONGEST_QUERY_FOR_LEADS: usize = 8;

/// Offers to each of `top_ks` the sets that belong there. Says whether the metric let it do that.
pub(crate) fn search_jointly<'a>(
    engine: &'a QuantizedEngine,
    group: &Group<'a>,
    top_ks: &mut [TopK<'a>],
) -> Result<bool, Error> {
    if group.metric.entries() != Entries::Distances {
        return Ok(false);
    }
    // The searches that have a limit and have yet to sweep, by whether they share the pass over the leads.
    let mut sharing = Vec::new();
    let mut others = Vec::new();
    for (task, top_k) in group.tasks.iter().zip(top_ks).filter(|(task, _)| task.admitted.len() > 0) {
        // Safe bounds cost little more here, where the leads are most of the work. So `auto` misses nothing either.
        let plan = Plan::safe(engine, task, top_k.limit())?;
        let (measured, _) = cascade::explore_and_rerank(engine, task, &plan, top_k)?;
        let leads_pay = group.within.is_some() || task.query.set.len() <= LONGEST_QUERY_FOR_LEADS;
        let sweeps = if group.metric.covers_backward() && leads_pay { &mut sharing } else { &mut others };
        match plan.sweep {
            Some(pruner) if top_k.limit() < f64::INFINITY => sweeps.push((Sweep::new(task, measured, top_k), pruner)),
            _ => cascade::sweep_rest(task, &plan, measured, top_k)?,
        }
    }
    let bounders: Vec<_> = sharing.iter().map(|(_, pruner)| pruner.bounder()).collect();
    let joint = (!bounders.is_empty()).then(|| JointBounder::new(&bounders, group.sets().dim()));

    let total = group.sets().len();
    for start in (0..total).step_by(ROUND) {
        group.check()?;
        let round = start..total.min(start + ROUND);
        if let Some(joint) = &joint {
            let limits: Vec<f64> = sharing.iter().map(|(sweep, _)| sweep.limit()).collect();
            let near_leads = joint.near(engine.store.leads()?, &group.admitted.among(round.clone(), &[]), &limits);
            for ((sweep, pruner), rows) in sharing.iter_mut().zip(near_leads) {
                let task = sweep.task();
                let prune = |rows: &[u32], limit| pruner.suspects_past_leads(task, rows, limit);
                sweep.offer(&round, &sweep.due_among(rows), Some(prune))?;
            }
        }
        for (sweep, pruner) in &mut others {
            let task = sweep.task();
            let prune = |rows: &[u32], limit| pruner.suspects(task, rows, limit);
            sweep.offer(&round, &sweep.due_in(&round), Some(prune))?;
        }
    }
    Ok(true)
}
