//! One query's work in one segment, and the rerank by true distances that every method ends with.

use std::cell::RefCell;

use rayon::prelude::*;

use super::{
    cancellation::{PRODUCTS_PER_CHECK, WorkMeter},
    explain::{Flow, Step, Trace},
    measurer::{Measurer, Query},
    row_filter::RowFilter,
    survivor::{Candidate, Survivor},
    top_k::TopK,
};
use crate::{Error, Monotone, content::Content};

/// Products of two coordinates that repay handing them to another thread.
const PRODUCTS_PER_TASK: usize = 1 << 23;
/// A set costs about as many products as this, however small it is.
const PRODUCTS_PER_SET: usize = 1024;
/// Sets between the one that is measured and the one whose offsets start to load.
const OFFSETS_AHEAD: usize = 8;
/// The fewest sets that a rerank measures at a time, so that it can load one while it measures another.
const LEAST_RERANK_BATCH: usize = 4;
/// So few sets are measured in less time than it takes to prepare a query for bounds.
const FEW_SETS: usize = 32;
/// If k is one set in this many or more, bounds rule out too few to pay.
const SETS_PER_HIT: usize = 4;

pub(crate) struct SegmentQuery<'a> {
    pub query: Query<'a>,
    pub content: &'a Content,
    /// The sets that the search may return.
    pub admitted: RowFilter<'a>,
    pub trace: &'a Trace,
    /// That of the calling thread.
    measurer: RefCell<Measurer<'a>>,
}

impl<'a> SegmentQuery<'a> {
    pub fn new(
        query: Query<'a>,
        content: &'a Content,
        admitted: RowFilter<'a>,
        trace: &'a Trace,
    ) -> Result<Self, Error> {
        let measurer = Measurer::new(query, content)?.into();
        Ok(Self { query, content, admitted, trace, measurer })
    }

    /// The metric, if bounds on it can save work, or else why every set is measured.
    pub fn prunable_metric(&self) -> Result<&'a dyn Monotone, &'static str> {
        let params = self.query.params;
        let metric = self.query.bounded.ok_or("the metric is not declared monotone, and has no lower bound")?;
        let admitted = self.admitted.len();
        if admitted <= FEW_SETS || (params.within.is_none() && admitted / SETS_PER_HIT <= params.k) {
            return Err("there are few sets to rule out");
        }
        Ok(metric)
    }

    /// Measures every admitted set, for this reason.
    pub fn scan(&self, reason: &str, top_k: &mut TopK<'a>) -> Result<(), Error> {
        self.trace.add_to_plan(|| format!("measure all sets, as {reason}"));
        self.measure(&self.admitted.rows(), top_k)
    }

    /// Measures `survivors`, the lowest bound first, until the rest cannot enter `top_k`. It moves those that it
    /// measured to the front, and says how many they are.
    pub fn rerank(&self, survivors: &mut [Survivor], top_k: &mut TopK<'a>) -> Result<usize, Error> {
        survivors.sort_unstable_by(|a, b| a.lower.total_cmp(&b.lower).then(a.row.cmp(&b.row)));
        let mut done = 0;
        loop {
            // Batches double, which wastes at most half of the work on sets that a lower k-th best would have spared.
            let batch_len = top_k.vacancies().max(done).max(LEAST_RERANK_BATCH);
            let batch = survivors[done..].iter().take(batch_len);
            let end = done + batch.take_while(|survivor| survivor.lower <= top_k.kth_best()).count();
            if end == done {
                return Ok(done);
            }
            survivors[done..end].sort_unstable_by_key(|survivor| survivor.row);
            self.measure(&survivors[done..end], top_k)?;
            done = end;
        }
    }

    /// Measures each of `candidates` from its stored vectors, and offers it to `top_k`.
    pub fn measure(&self, candidates: &[impl Candidate], top_k: &mut TopK<'a>) -> Result<(), Error> {
        let started = self.trace.start();
        let Self { query, content, .. } = *self;
        let task_len = self.sets_per_task();
        if candidates.len() < 2 * task_len || rayon::current_num_threads() == 1 {
            measure(&mut self.measurer.borrow_mut(), query, content, candidates, top_k)?;
        } else {
            let add = |mut own, candidates| {
                measure(&mut Measurer::new(query, content)?, query, content, candidates, &mut own).map(|()| own)
            };
            let shares = candidates.par_chunks(task_len).try_fold(|| top_k.sibling(), add);
            for share in shares.collect::<Result<Vec<_>, _>>()? {
                top_k.absorb(share);
            }
        }
        let flow = Flow { sets: candidates.len(), survivors: 0 };
        let bytes = || content.sets.bytes_in(candidates.iter().map(Candidate::row));
        self.trace.record(Step::VECTORS, started, flow, bytes);
        Ok(())
    }

    fn sets_per_task(&self) -> usize {
        let sets = &self.content.sets;
        let pairs_per_set = self.query.set.len() * sets.vector_count().div_ceil(sets.len());
        (PRODUCTS_PER_TASK / pairs_per_set.saturating_mul(sets.dim()).saturating_add(PRODUCTS_PER_SET)).max(1)
    }
}

fn measure<'a>(
    measurer: &mut Measurer<'_>,
    query: Query<'_>,
    content: &'a Content,
    candidates: &[impl Candidate],
    top_k: &mut TopK<'a>,
) -> Result<(), Error> {
    let sets = &content.sets;
    let meter = WorkMeter::new(query.cancellation());
    let products_per_vector = query.set.values().len();
    // A metric that is not declared runs the user's own code on the vectors, which may take any time.
    let products_per_set = if query.metric.declared().is_some() { PRODUCTS_PER_SET } else { PRODUCTS_PER_CHECK };
    if let Some(first) = candidates.first() {
        sets.prefetch(first.row());
    }
    for (at, candidate) in candidates.iter().enumerate() {
        let row = candidate.row();
        if let Some(later) = candidates.get(at + OFFSETS_AHEAD) {
            sets.prefetch_span(later.row());
        }
        // The kernel reads ahead into the next row by itself.
        if let Some(next) = candidates.get(at + 1).filter(|next| next.row() != row + 1) {
            sets.prefetch(next.row());
        }
        meter.spend(products_per_set + products_per_vector * sets.span(row).len())?;
        let distance = measurer.distance(content, candidate, top_k.kth_best())?;
        top_k.offer(distance, || content.ids.get(row));
    }
    Ok(())
}
