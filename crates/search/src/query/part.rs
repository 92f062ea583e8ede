//! One query's work in one segment, and the true distances that every method ends with.

use flyset_hausdorff::Kernel;
use rayon::prelude::*;

use super::{Admitted, Query, Step, Top, Trace};
use crate::{Error, Metric, VecSet, segment::Segment};

/// Products of two coordinates that repay handing them to another thread.
const TASK: usize = 1 << 23;

pub(crate) struct Part<'a, 'q> {
    pub segment: &'a Segment,
    pub query: &'q Query<'q>,
    pub admitted: Admitted<'q>,
    pub trace: &'q Trace,
}

/// A set to measure.
pub(crate) trait Candidate: Sync {
    fn row(&self) -> u32;

    /// A vector of the query that is likely to rule the set out alone, at a fraction of the cost.
    fn witness(&self) -> Option<usize> {
        None
    }
}

impl Candidate for u32 {
    fn row(&self) -> u32 {
        *self
    }
}

impl<'a> Part<'a, '_> {
    /// Measures each of `rows` from its stored vectors, and offers it to `top`.
    pub fn measure(&self, rows: &[impl Candidate], top: &mut Top<'a>) -> Result<(), Error> {
        let (segment, query, watch) = (self.segment, self.query, self.trace.start());
        let set_len = segment.sets.vector_count().div_ceil(segment.len());
        let task = (TASK / query.set.dim().max(64) / query.set.len() / set_len).max(1);
        if rows.len() < 2 * task || rayon::current_num_threads() == 1 {
            measure(query, segment, rows, top)?;
        } else {
            let add = |mut part, rows| measure(query, segment, rows, &mut part).map(|()| part);
            let parts: Result<Vec<_>, _> = rows.par_chunks(task).try_fold(|| top.sibling(), add).collect();
            parts?.into_iter().for_each(|part| top.absorb(part));
        }
        self.trace
            .record(Step::VECTORS, watch, (rows.len(), 0), || segment.sets.bytes_in(rows.iter().map(Candidate::row)));
        Ok(())
    }
}

fn measure<'a>(
    query: &Query<'_>,
    segment: &'a Segment,
    rows: &[impl Candidate],
    top: &mut Top<'a>,
) -> Result<(), Error> {
    let (mut kernel, mut buffer) = (Kernel::new(query.backend), Vec::new());
    let sets = &segment.sets;
    rows.first().inspect(|first| sets.prefetch(first.row()));
    for (at, candidate) in rows.iter().enumerate() {
        let row = candidate.row();
        rows.get(at + 8).inspect(|later| sets.prefetch_span(later.row()));
        // The kernel reads ahead into the next row by itself.
        rows.get(at + 1).filter(|next| next.row() != row + 1).inspect(|next| sets.prefetch(next.row()));
        let set = sets.get(row, &mut buffer)?;
        if let Some(witness) = candidate.witness() {
            let alone = VecSet::from_finite(query.set.vector(witness), set.dim())?;
            if kernel.distance(&Metric::Min, alone, set)? > top.limit() {
                continue;
            }
        }
        top.offer(kernel.distance(query.params.metric, query.set, set)?, || segment.ids.get(row));
    }
    Ok(())
}
