//! True distances, from the stored vectors.

use flyset_hausdorff::Kernel;
use rayon::prelude::*;

use super::{Query, top::Top};
use crate::{Error, segment::Segment};

/// Sets that one thread takes at a time: enough to repay handing them over.
const TASK: usize = 2048;

/// Measures each of `rows`, and offers it to `top`.
pub(super) fn rerank<'a>(
    query: &Query<'_>,
    segment: &'a Segment,
    rows: &[u32],
    top: &mut Top<'a>,
) -> Result<(), Error> {
    if rows.len() <= TASK || rayon::current_num_threads() == 1 {
        return measure(query, segment, rows, top);
    }
    let empty = || Top::new(query.params.k);
    let parts =
        rows.par_chunks(TASK).try_fold(empty, |mut part, rows| measure(query, segment, rows, &mut part).map(|()| part));
    parts.collect::<Result<Vec<_>, _>>()?.into_iter().for_each(|part| top.absorb(part));
    Ok(())
}

fn measure<'a>(query: &Query<'_>, segment: &'a Segment, rows: &[u32], top: &mut Top<'a>) -> Result<(), Error> {
    let mut kernel = Kernel::new(query.backend);
    for (at, &row) in rows.iter().enumerate() {
        let later = &rows[at + 1..];
        // The kernel reads ahead into the next row by itself.
        if later.first() != Some(&(row + 1)) {
            segment.sets.prefetch(later);
        }
        let distance = kernel.distance(query.params.metric, query.set, segment.sets.get(row)?)?;
        top.offer(distance, || segment.ids.get(row));
    }
    Ok(())
}
