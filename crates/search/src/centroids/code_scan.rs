//! Lower bounds on one query's metric, from the codes of many sets.

use super::centroid_query::CentroidQuery;
use crate::{
    Error,
    query::{Cancellation, Flow, Step, Survivor, Trace},
};

/// Products of two coordinates that repay handing them to another thread.
const PRODUCTS_PER_TASK: usize = 1 << 24;

#[derive(Clone, Copy)]
pub(super) struct CodeScan<'a> {
    pub query: &'a CentroidQuery<'a>,
    /// The chance that one entry's bound may fail. With 0 they are safe.
    pub risk: f64,
    pub trace: &'a Trace,
    pub cancellation: Cancellation<'a>,
}

impl CodeScan<'_> {
    /// Those of `rows` that may be within `kth_best`, in their order.
    pub fn survivors(&self, rows: &[u32], kth_best: f64) -> Result<Vec<Survivor>, Error> {
        let Self { query, risk, trace, cancellation } = *self;
        let started = trace.start();
        let bound_all = |rows: &[u32]| {
            let mut scratch = query.scratch(risk);
            let bound = |&row| Survivor::new(row, query.bound(row, kth_best, &mut scratch));
            Ok(rows.iter().map(bound).filter(|survivor| survivor.lower <= kth_best).collect())
        };
        let sets = query.structures.sets;
        let products_per_set = query.table.query_len() * sets.dim() * sets.vector_count().div_ceil(sets.len());
        let task_len = PRODUCTS_PER_TASK.div_ceil(products_per_set);
        let survivors = cancellation.in_tasks(rows, task_len, bound_all)?;
        let bytes = || rows.iter().map(|&row| query.structures.codes_of(row).bytes()).sum();
        trace.record(Step::CODES, started, Flow { sets: rows.len(), survivors: survivors.len() }, bytes);
        Ok(survivors)
    }
}
