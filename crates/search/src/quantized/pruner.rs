//! Bounding candidates: ruling sets out by their codes.
//!
//! ```text
//! if one far vector rules a set out, drop the sets that have one                  sifter.rs
//! bound the metric from all codes of each set that is left, and drop it if that is past the k-th best
//! before a rerank, measure the vector that is likeliest to rule each set out      outlier.rs
//! ```

use std::ops::Range;

use flyset_quant::{Bounder, Side};

use super::{
    code_scan::CodeScan,
    masked_scan::MaskedScan,
    outlier::{self, Outlier},
    sifter::{Sifter, keep},
};
pub(super) use crate::query::Survivor;
use crate::{
    Error, Monotone, Summary,
    content::VectorMask,
    query::{Flow, Query, SegmentQuery, Step, Trace},
};

/// One query and one metric against the codes of one segment.
#[derive(Clone)]
pub(super) struct Pruner<'a> {
    scan: CodeScan<'a>,
    metric: &'a dyn Monotone,
    /// The vectors that sets are measured by, unless those are all.
    mask: Option<&'a VectorMask>,
}

impl<'a> Pruner<'a> {
    /// `scan` must bound the entries that `metric` reduces.
    pub fn new(scan: CodeScan<'a>, metric: &'a dyn Monotone) -> Self {
        Self { scan: scan.for_metric(metric), metric, mask: None }
    }

    pub fn under(self, mask: Option<&'a VectorMask>) -> Self {
        Self { mask, ..self }
    }

    pub fn metric(&self) -> &'a dyn Monotone {
        self.metric
    }

    pub fn bounder(&self) -> &Bounder {
        &self.scan.bounder
    }

    /// Those of `rows` that may be within `kth_best`, with upper bounds by which a candidate pool can rank them.
    pub fn survivors(&self, rows: &[u32], kth_best: f64, trace: &Trace) -> Result<Vec<Survivor>, Error> {
        let rows = self.by_outlier_codes(rows, kth_best, trace)?;
        let started = trace.start();
        let survivors = self.scan.in_tasks(&rows, |rows| Ok(self.with_both_bounds(rows, kth_best)))?;
        trace.record(Step::CODES, started, Flow { sets: rows.len(), survivors: survivors.len() }, || self.bytes(&rows));
        Ok(survivors)
    }

    /// Those of `rows` that a rerank must measure.
    pub fn rerank_list(&self, task: &SegmentQuery<'_>, rows: &[u32], kth_best: f64) -> Result<Vec<Survivor>, Error> {
        let rows = self.by_outlier_codes(rows, kth_best, task.trace)?;
        self.rerank_list_past_outlier_codes(task, &rows, kth_best)
    }

    /// The same for rows whose outlier codes need no test.
    pub fn rerank_list_past_outlier_codes(
        &self,
        task: &SegmentQuery<'_>,
        rows: &[u32],
        kth_best: f64,
    ) -> Result<Vec<Survivor>, Error> {
        let SegmentQuery { query, trace, .. } = *task;
        let started = trace.start();
        let survivors = self.scan.in_tasks(rows, |rows| self.past_outlier_vectors(query, rows, kth_best))?;
        trace.record(Step::CODES, started, Flow { sets: rows.len(), survivors: survivors.len() }, || self.bytes(rows));
        Ok(survivors)
    }

    fn by_outlier_codes(&self, rows: &[u32], kth_best: f64, trace: &Trace) -> Result<Vec<u32>, Error> {
        let sifter = Sifter::new(&self.scan, self.metric, kth_best).filter(|_| self.mask.is_none());
        let Some(sifter) = sifter else { return Ok(rows.to_vec()) };
        let started = trace.start();
        let near_rows = self.scan.in_tasks(rows, |rows| Ok(sifter.by_outlier_codes(rows)))?;
        let flow = Flow { sets: rows.len(), survivors: near_rows.len() };
        trace.record(Step::OUTLIERS, started, flow, || rows.len() * self.scan.code_len);
        Ok(near_rows)
    }

    fn with_both_bounds(&self, rows: &[u32], kth_best: f64) -> Vec<Survivor> {
        if let Some(masked) = self.masked() {
            return masked.with_both_bounds(rows, kth_best);
        }
        let mut survivors = Vec::new();
        if kth_best == f64::INFINITY {
            self.scan.summarize_both_sides(&self.scan.spans(rows.iter().copied()), |at, [lower, upper]| {
                let mut survivor = Survivor::new(rows[at], self.metric.reduce(lower));
                survivor.set_upper(self.metric.reduce(upper));
                survivors.push(survivor);
            });
            return survivors;
        }
        self.by_codes(rows, kth_best, |row, summary| {
            let survivor = Survivor::new(row, self.metric.reduce(summary));
            if survivor.lower <= kth_best {
                survivors.push(survivor);
            }
        });
        let spans = self.scan.spans(survivors.iter().map(|survivor| survivor.row));
        // An upper bound that is past the k-th best can never take its place, so it may stay infinite.
        self.scan.summarize(&spans, Side::Upper, self.cutoff(kth_best), |at, summary| {
            survivors[at].set_upper(self.metric.reduce(summary));
        });
        survivors
    }

    fn past_outlier_vectors(&self, query: Query<'_>, rows: &[u32], kth_best: f64) -> Result<Vec<Survivor>, Error> {
        if let Some(masked) = self.masked() {
            return Ok(masked.survivors(rows, kth_best));
        }
        let mut survivors = Vec::new();
        let mut with_outliers = Vec::new();
        let mut cases: Vec<(Range<usize>, Outlier)> = Vec::new();
        self.by_codes(rows, kth_best, |row, summary| {
            // The metric may reorder the summary, so the outlier vector is chosen first.
            let outlier = Outlier::choose(summary, self.metric);
            if outlier.is_some_and(|(_, bound)| bound > kth_best) {
                return;
            }
            let survivor = Survivor::new(row, self.metric.reduce(summary));
            if survivor.lower > kth_best {
                return;
            }
            let span = self.scan.sets.span(row);
            let has_positions = self.scan.positions_of(row).is_some();
            // If something else gives the metric a greater bound, the outlier vector will not rule the set out.
            match outlier.filter(|&(_, bound)| bound >= survivor.lower) {
                Some((outlier, _)) if has_positions => {
                    with_outliers.push(survivor);
                    cases.push((span, outlier));
                }
                Some((Outlier::OfQuery(position), _)) => {
                    survivors.push(Survivor { outlier: Some(position as u32), ..survivor });
                }
                _ => survivors.push(survivor),
            }
        });
        if let Some(positions) = self.scan.positions.filter(|_| !cases.is_empty()) {
            keep(&mut with_outliers, &outlier::examine(&self.scan, positions, query, &cases, kth_best)?);
        }
        survivors.append(&mut with_outliers);
        Ok(survivors)
    }

    /// Calls `each` with the row and the lower bounds of every set that no single vector rules out.
    fn by_codes(&self, rows: &[u32], kth_best: f64, mut each: impl FnMut(u32, &mut Summary)) {
        let mut spans = self.scan.spans(rows.iter().copied());
        let mut rows = rows.to_vec();
        if let Some(sifter) = Sifter::new(&self.scan, self.metric, kth_best) {
            let passes = sifter.past_outlier_codes(&spans);
            keep(&mut rows, &passes);
            keep(&mut spans, &passes);
        }
        self.scan.summarize(&spans, Side::Lower, self.cutoff(kth_best), |at, summary| each(rows[at], summary));
    }

    fn masked(&self) -> Option<MaskedScan<'_>> {
        self.mask.map(|mask| MaskedScan { scan: &self.scan, metric: self.metric, mask })
    }

    /// How far a query vector may be from a set whose metric is within `kth_best`.
    fn cutoff(&self, kth_best: f64) -> f64 {
        if self.metric.covers_forward() { kth_best } else { f64::INFINITY }
    }

    fn bytes(&self, rows: &[u32]) -> usize {
        self.scan.sets.count_in(rows) * self.scan.code_len
    }
}
