//! One query against the codes of one segment, whatever the metric.

use std::ops::Range;

use flyset_quant::{Bounder, Codes, Side};

use super::store::QuantizedStore;
use crate::{Backend, Entries, Error, Monotone, Summary, VecSet, content::Sets, query::Cancellation};

/// Products of a code's byte with a query vector that repay handing them to another thread.
const PRODUCTS_PER_TASK: usize = 1 << 22;
/// A shorter code costs about as much as one of this many bytes.
const LEAST_COSTED_CODE_LEN: usize = 128;
/// The longest set whose codes' positions are stored.
const LONGEST_SET_WITH_POSITIONS: usize = u16::MAX as usize;

#[derive(Clone)]
pub(super) struct CodeScan<'a> {
    pub sets: &'a Sets,
    pub codes: Codes<'a>,
    pub outlier_codes: Codes<'a>,
    pub positions: Option<&'a [u16]>,
    pub code_len: usize,
    pub query_len: usize,
    pub bounder: Bounder,
    cancellation: Cancellation<'a>,
}

impl<'a> CodeScan<'a> {
    /// `risk` is the chance that the bound on one pair of vectors fails. Gives `None` if codes cannot serve the query.
    pub fn new(
        sets: &'a Sets,
        store: &'a QuantizedStore,
        backend: Backend,
        query: VecSet<'_>,
        entries: Entries,
        risk: f64,
    ) -> Result<Option<Self>, Error> {
        let Some(bounder) = store.quantizer.bounder(backend, query, entries, risk)? else { return Ok(None) };
        let code_len = store.quantizer.code_len();
        let codes = store.codes()?;
        let outlier_codes = store.outlier_codes()?;
        let positions = store.positions();
        Ok(Some(Self {
            sets,
            codes,
            outlier_codes,
            positions,
            code_len,
            query_len: query.len(),
            bounder,
            cancellation: Cancellation::NEVER,
        }))
    }

    /// One that ends with an error once a search must stop.
    pub fn obeying(self, cancellation: Cancellation<'a>) -> Self {
        Self { cancellation, ..self }
    }

    /// A quicker one, if `metric` does not read the mean.
    pub fn for_metric(self, metric: &dyn Monotone) -> Self {
        if metric.properties().reads_mean { self } else { Self { bounder: self.bounder.without_total(), ..self } }
    }

    /// Cuts `rows` into tasks, if they are enough work for that.
    pub fn in_tasks<T: Copy + Send>(
        &self,
        rows: &[u32],
        work: impl Fn(&[u32]) -> Result<Vec<T>, Error> + Sync + Send,
    ) -> Result<Vec<T>, Error> {
        let products_per_code = self.code_len.max(LEAST_COSTED_CODE_LEN) * self.query_len;
        let task_len = (PRODUCTS_PER_TASK / products_per_code).max(1);
        self.cancellation.in_tasks(rows, task_len, work)
    }

    /// For each code of a set, the position of its vector, if those are stored.
    pub fn positions_of(&self, row: u32) -> Option<&'a [u16]> {
        let span = self.sets.span(row);
        self.positions.filter(|_| span.len() <= LONGEST_SET_WITH_POSITIONS).map(|positions| &positions[span])
    }

    pub fn spans(&self, rows: impl IntoIterator<Item = u32>) -> Vec<Range<usize>> {
        rows.into_iter().map(|row| self.sets.span(row)).collect()
    }

    /// Calls `each` with the position and one side's bounds of each set that no query vector is past `cutoff` from.
    #[inline]
    pub fn summarize(
        &self,
        spans: &[Range<usize>],
        side: Side,
        cutoff: f64,
        mut each: impl FnMut(usize, &mut Summary),
    ) {
        let mut summary = Summary::default();
        self.bounder.bound(self.codes, spans, side, cutoff, |at, bounds| {
            summary.assign(bounds.forward(), bounds.backward(), bounds.greatest(), bounds.total());
            each(at, &mut summary);
        });
    }

    /// Calls `each` with the position of each set, and its lower and its upper bounds.
    pub fn summarize_both_sides(&self, spans: &[Range<usize>], mut each: impl FnMut(usize, &mut [Summary; 2])) {
        let mut summaries = [Summary::default(), Summary::default()];
        self.bounder.bound_both_sides(self.codes, spans, |at, lower, upper| {
            for (summary, bounds) in summaries.iter_mut().zip([lower, upper]) {
                summary.assign(bounds.forward(), bounds.backward(), bounds.greatest(), bounds.total());
            }
            each(at, &mut summaries);
        });
    }
}
