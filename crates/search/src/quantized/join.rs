//! Many searches in one segment that must each see every set. They share one pass over the leads, and each part of
//! the codes is still in the cache when the next query reads it.

use flyset_quant::JointBounder;

use super::{cascade, engine::QuantizedEngine, plan::Plan, pruner::Pruner};
use crate::{
    Entries, Error,
    query::{Group, SegmentQuery, TopK},
};

/// The rows that all queries go through before the next. Their codes take a few megabytes.
const ROUND: usize = 4096;
/// Against the k-th best distance, the leads drop too few sets to pay for a longer query. A range is mostly far tighter.
const LONGEST_QUERY_FOR_LEADS: usize = 8;

/// A search that has a limit, and has yet to sweep.
struct Sweeper<'s, 'a> {
    task: &'s SegmentQuery<'a>,
    top_k: &'s mut TopK<'a>,
    pruner: Pruner<'a>,
    /// The rows that its exploration offered, ascending.
    measured: Vec<u32>,
}

/// Offers to each of `top_ks` the sets that belong there. Says whether the metric let it do that.
pub(crate) fn search_jointly<'a>(
    engine: &'a QuantizedEngine,
    group: &Group<'a>,
    top_ks: &mut [TopK<'a>],
) -> Result<bool, Error> {
    if group.metric.entries() != Entries::Distances {
        return Ok(false);
    }
    let mut sweepers = Vec::new();
    for (task, top_k) in group.tasks.iter().zip(top_ks).filter(|(task, _)| task.admitted.len() > 0) {
        // Safe bounds cost little more here, where the leads are most of the work. So `auto` misses nothing either.
        let plan = Plan::safe(engine, task, top_k.limit())?;
        let (mut measured, _) = cascade::explore_and_rerank(engine, task, &plan, top_k)?;
        match plan.sweep {
            Some(pruner) if top_k.limit() < f64::INFINITY => {
                measured.sort_unstable();
                sweepers.push(Sweeper { task, top_k, pruner, measured });
            }
            _ => cascade::sweep_rest(task, &plan, measured, top_k)?,
        }
    }
    let shares_leads = |sweeper: &Sweeper<'_, '_>| {
        group.metric.covers_backward()
            && (group.within.is_some() || sweeper.task.query.set.len() <= LONGEST_QUERY_FOR_LEADS)
    };
    let (mut sharing, mut others): (Vec<_>, Vec<_>) = sweepers.into_iter().partition(shares_leads);
    let bounders: Vec<_> = sharing.iter().map(|sweeper| sweeper.pruner.bounder()).collect();
    let joint = (!bounders.is_empty()).then(|| JointBounder::new(&bounders, group.sets().dim()));

    let total = group.sets().len();
    for start in (0..total).step_by(ROUND) {
        group.check()?;
        let round = start..total.min(start + ROUND);
        if let Some(joint) = &joint {
            let limits: Vec<f64> = sharing.iter().map(|sweeper| sweeper.top_k.limit()).collect();
            let near = joint.near(engine.store.leads()?, &group.admitted.among(round.clone(), &[]), &limits);
            for (Sweeper { task, top_k, pruner, measured }, mut rows) in sharing.iter_mut().zip(near) {
                task.admitted.retain(&mut rows);
                remove_all(&mut rows, measured);
                task.rerank(&mut pruner.suspects_past_leads(task, &rows, top_k.limit())?, top_k)?;
            }
        }
        for Sweeper { task, top_k, pruner, measured } in &mut others {
            let rows = task.admitted.among(round.clone(), measured);
            task.rerank(&mut pruner.suspects(task, &rows, top_k.limit())?, top_k)?;
        }
    }
    Ok(true)
}

/// Both are ascending, and `unwanted` are few.
fn remove_all(rows: &mut Vec<u32>, unwanted: &[u32]) {
    for row in unwanted {
        if let Ok(at) = rows.binary_search(row) {
            rows.remove(at);
        }
    }
}
