//! Bounding the sets that the tree leaves by their tables of Fréchet or DTW in float32, many at a time.

use flyset_hausdorff::{Coupling, CurveSieve};

use crate::{
    Error, Monotone,
    query::{Flow, SegmentQuery, Step, Survivor, TopK},
};

/// The sets that are sifted together: enough to keep the lanes busy, and few enough to stay in the cache.
const SETS_PER_BATCH: usize = 1024;
/// The sets with the lowest bounds go first, in rounds of so many, as each lowers the k-th best for the next.
const FIRST_ROUNDS: [usize; 3] = [32, 128, 1024];
const LATER_ROUND: usize = 1 << 12;

/// The coupling that bounds the metric, if there are tables for it here.
pub(super) fn coupling(task: &SegmentQuery<'_>, metric: &dyn Monotone) -> Option<Coupling> {
    let has_tables = task.content.sets.dim() <= CurveSieve::MAX_DIMENSION && !task.query.params.edges;
    metric.coupling().filter(|&coupling| has_tables && coupling != Coupling::SubFrechet)
}

/// Offers to `top_k` those of `candidates` that belong there.
pub(super) fn search<'a>(
    task: &SegmentQuery<'a>,
    coupling: Coupling,
    candidates: &[Survivor],
    top_k: &mut TopK<'a>,
) -> Result<(), Error> {
    let mut rest: Vec<(f64, u32)> = candidates.iter().map(|candidate| (candidate.lower, candidate.row)).collect();
    for round_len in FIRST_ROUNDS {
        let Some(later_len) = rest.len().checked_sub(round_len).filter(|&len| len > 0) else { break };
        rest.select_nth_unstable_by(later_len, |a, b| b.0.total_cmp(&a.0).then(b.1.cmp(&a.1)));
        let rows: Vec<u32> = rest.drain(later_len..).map(|(_, row)| row).collect();
        sift(task, coupling, &rows, top_k)?;
        rest.retain(|&(bound, _)| bound <= top_k.kth_best());
    }
    search_rows(task, coupling, &rest.into_iter().map(|(_, row)| row).collect::<Vec<_>>(), top_k)
}

/// The same for sets without bounds.
pub(super) fn search_rows<'a>(
    task: &SegmentQuery<'a>,
    coupling: Coupling,
    rows: &[u32],
    top_k: &mut TopK<'a>,
) -> Result<(), Error> {
    rows.chunks(LATER_ROUND).try_for_each(|round| sift(task, coupling, round, top_k))
}

fn sift<'a>(task: &SegmentQuery<'a>, coupling: Coupling, rows: &[u32], top_k: &mut TopK<'a>) -> Result<(), Error> {
    let kth_best = top_k.kth_best();
    if kth_best == f64::INFINITY {
        return task.measure(rows, top_k);
    }
    let started = task.trace.start();
    let sets = &task.content.sets;
    let sieve = CurveSieve {
        backend: task.query.backend,
        coupling,
        space: sets.space(),
        query: task.query.set,
        limit: kth_best,
    };
    let mut survivors = task.query.cancellation().in_tasks(rows, SETS_PER_BATCH, |rows| {
        let spans = rows.iter().map(|&row| sets.span(row));
        let bounds = match sets.plain_values().filter(|_| sieve.takes_plain()) {
            Some(points) => sieve.plain_bounds(points, &spans.collect::<Vec<_>>()),
            None => {
                let mut points = Vec::new();
                let mut buffer = Vec::new();
                let copy = |span| {
                    let start = points.len() / sets.dim();
                    points.extend_from_slice(sets.coordinates(span, &mut buffer));
                    start..points.len() / sets.dim()
                };
                let curves: Vec<_> = spans.map(copy).collect();
                sieve.bounds(&points, &curves)
            }
        };
        let within = rows.iter().zip(bounds).filter(|&(_, bound)| bound <= kth_best || bound.is_nan());
        Ok(within.map(|(&row, bound)| Survivor::new(row, bound)).collect())
    })?;
    let flow = Flow { sets: rows.len(), survivors: survivors.len() };
    task.trace.record(Step::TABLES, started, flow, || sets.bytes_in(rows.iter().copied()));
    task.rerank(&mut survivors, top_k).map(drop)
}
