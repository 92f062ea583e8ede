//! One query's work in one segment, and the true distances that every method ends with.

use flyset_hausdorff::Kernel;
use rayon::prelude::*;

use super::{Admitted, Query, Step, Top, Trace};
use crate::{Error, segment::Segment};

/// Products of two coordinates that repay handing them to another thread.
const TASK: usize = 1 << 23;

pub(crate) struct Part<'a, 'q> {
    pub segment: &'a Segment,
    pub query: &'q Query<'q>,
    pub admitted: Admitted<'q>,
    pub trace: &'q Trace,
}

impl<'a> Part<'a, '_> {
    /// Measures each of `rows` from its stored vectors, and offers it to `top`.
    pub fn measure(&self, rows: &[u32], top: &mut Top<'a>) -> Result<(), Error> {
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
        self.trace.record(Step::VECTORS, watch, (rows.len(), 0), || segment.sets.bytes_in(rows));
        Ok(())
    }
}

fn measure<'a>(query: &Query<'_>, segment: &'a Segment, rows: &[u32], top: &mut Top<'a>) -> Result<(), Error> {
    let (mut kernel, mut buffer) = (Kernel::new(query.backend), Vec::new());
    segment.sets.prefetch(rows);
    for (at, &row) in rows.iter().enumerate() {
        let later = &rows[at + 1..];
        // The kernel reads ahead into the next row by itself.
        if later.first() != Some(&(row + 1)) {
            segment.sets.prefetch(later);
        }
        let distance = kernel.distance(query.params.metric, query.set, segment.sets.get(row, &mut buffer)?)?;
        top.offer(distance, || segment.ids.get(row));
    }
    Ok(())
}
