//! Bounding candidates: ruling sets out by their codes.
//!
//! ```text
//! if one far vector rules a set out, drop the sets that have one                  sifter.rs
//! bound the metric from all codes of each set that is left, and drop it if that is past the limit
//! before a rerank, measure the vector that is likeliest to rule each set out      witness.rs
//! ```

use std::ops::Range;

use flyset_quant::{Bounder, Side};

use super::{
    code_scan::CodeScan,
    sifter::{Sifter, keep},
    witness::{self, Witness},
};
pub(super) use crate::query::Survivor;
use crate::{
    Error, Monotone, Summary,
    query::{Flow, Query, SegmentQuery, Step, Trace},
};

/// The longest set whose codes' positions are stored.
const LONGEST_SET_WITH_POSITIONS: usize = u16::MAX as usize;

/// One query and one metric against the codes of one segment.
#[derive(Clone)]
pub(super) struct Pruner<'a> {
    scan: CodeScan<'a>,
    metric: &'a dyn Monotone,
}

impl<'a> Pruner<'a> {
    /// `scan` must bound the entries that `metric` reduces.
    pub fn new(scan: CodeScan<'a>, metric: &'a dyn Monotone) -> Self {
        Self { scan: scan.for_metric(metric), metric }
    }

    pub fn bounder(&self) -> &Bounder {
        &self.scan.bounder
    }

    /// Those of `rows` that may be within `limit`, with upper bounds by which a candidate pool can rank them.
    pub fn survivors(&self, rows: &[u32], limit: f64, trace: &Trace) -> Vec<Survivor> {
        let rows = self.by_leads(rows, limit, trace);
        let started = trace.start();
        let survivors = self.scan.in_parallel(&rows, |rows| self.with_both_bounds(rows, limit));
        trace.record(Step::CODES, started, Flow { sets: rows.len(), survivors: survivors.len() }, || self.bytes(&rows));
        survivors
    }

    /// Those of `rows` that a rerank must measure.
    pub fn suspects(&self, task: &SegmentQuery<'_>, rows: &[u32], limit: f64) -> Result<Vec<Survivor>, Error> {
        self.suspects_past_leads(task, &self.by_leads(rows, limit, task.trace), limit)
    }

    /// The same for rows whose leads need no test.
    pub fn suspects_past_leads(
        &self,
        task: &SegmentQuery<'_>,
        rows: &[u32],
        limit: f64,
    ) -> Result<Vec<Survivor>, Error> {
        let SegmentQuery { query, trace, .. } = *task;
        let started = trace.start();
        let parts = self.scan.in_parallel(rows, |rows| vec![self.past_witnesses(query, rows, limit)]);
        let suspects = parts.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
        trace.record(Step::CODES, started, Flow { sets: rows.len(), survivors: suspects.len() }, || self.bytes(rows));
        Ok(suspects)
    }

    fn by_leads(&self, rows: &[u32], limit: f64, trace: &Trace) -> Vec<u32> {
        let Some(sifter) = Sifter::new(&self.scan, self.metric, limit) else { return rows.to_vec() };
        let started = trace.start();
        let near_leads = self.scan.in_parallel(rows, |rows| sifter.by_leads(rows));
        let flow = Flow { sets: rows.len(), survivors: near_leads.len() };
        trace.record(Step::LEADS, started, flow, || rows.len() * self.scan.code_len);
        near_leads
    }

    fn with_both_bounds(&self, rows: &[u32], limit: f64) -> Vec<Survivor> {
        let mut survivors = Vec::new();
        if limit == f64::INFINITY {
            self.scan.summarize_both_sides(&self.scan.spans(rows.iter().copied()), |at, [lower, upper]| {
                let mut survivor = Survivor::new(rows[at], self.metric.reduce(lower));
                survivor.set_upper(self.metric.reduce(upper));
                survivors.push(survivor);
            });
            return survivors;
        }
        self.by_codes(rows, limit, |row, summary| {
            let survivor = Survivor::new(row, self.metric.reduce(summary));
            survivors.extend(Some(survivor).filter(|survivor| survivor.lower <= limit));
        });
        let spans = self.scan.spans(survivors.iter().map(|survivor| survivor.row));
        // An upper bound that is past the limit can never become the limit, so it may stay infinite.
        self.scan.summarize(&spans, Side::Upper, self.cutoff(limit), |at, summary| {
            survivors[at].set_upper(self.metric.reduce(summary));
        });
        survivors
    }

    fn past_witnesses(&self, query: Query<'_>, rows: &[u32], limit: f64) -> Result<Vec<Survivor>, Error> {
        let mut survivors = Vec::new();
        let mut witnessed = Vec::new();
        let mut cases: Vec<(Range<usize>, Witness)> = Vec::new();
        self.by_codes(rows, limit, |row, summary| {
            // The metric may reorder the summary, so the witness is chosen first.
            let witness = Witness::choose(summary, self.metric);
            if witness.is_some_and(|(_, bound)| bound > limit) {
                return;
            }
            let survivor = Survivor::new(row, self.metric.reduce(summary));
            if survivor.lower > limit {
                return;
            }
            let span = self.scan.sets.span(row);
            let has_positions = self.scan.positions.is_some() && span.len() <= LONGEST_SET_WITH_POSITIONS;
            // If something else gives the metric a greater bound, the witness will not rule the set out.
            match witness.filter(|&(_, bound)| bound >= survivor.lower) {
                Some((witness, _)) if has_positions => {
                    witnessed.push(survivor);
                    cases.push((span, witness));
                }
                Some((Witness::OfQuery(position), _)) => {
                    survivors.push(Survivor { witness: Some(position as u32), ..survivor });
                }
                _ => survivors.push(survivor),
            }
        });
        if let Some(positions) = self.scan.positions.filter(|_| !cases.is_empty()) {
            keep(&mut witnessed, &witness::examine(&self.scan, positions, query, &cases, limit)?);
        }
        survivors.append(&mut witnessed);
        Ok(survivors)
    }

    /// Calls `each` with the row and the lower bounds of every set that no single vector rules out.
    fn by_codes(&self, rows: &[u32], limit: f64, mut each: impl FnMut(u32, &mut Summary)) {
        let mut spans = self.scan.spans(rows.iter().copied());
        let mut rows = rows.to_vec();
        if let Some(sifter) = Sifter::new(&self.scan, self.metric, limit) {
            let passes = sifter.past_leads(&spans);
            keep(&mut rows, &passes);
            keep(&mut spans, &passes);
        }
        self.scan.summarize(&spans, Side::Lower, self.cutoff(limit), |at, summary| each(rows[at], summary));
    }

    /// How far a query vector may be from a set whose metric is within `limit`.
    fn cutoff(&self, limit: f64) -> f64 {
        if self.metric.covers_forward() { limit } else { f64::INFINITY }
    }

    fn bytes(&self, rows: &[u32]) -> usize {
        self.scan.sets.count_in(rows) * self.scan.code_len
    }
}
