//! Ruling sets out by their codes.

use flyset_quant::{Bounder, Bounds, Codes, Cutoff, Side};
use rayon::prelude::*;

use crate::{
    Backend, Entries, Error, Monotone, Summary, VecSet,
    compact::Compact,
    query::{Step, Trace},
    segment::Sets,
};

/// Products of a code's byte with a query vector that repay handing them to another thread.
const TASK: usize = 1 << 22;
/// Sets between the one that is bounded and the one that starts to load.
const AHEAD: usize = 4;

/// A set that was not ruled out, and bounds on its distance.
#[derive(Clone, Copy)]
pub(super) struct Survivor {
    pub row: u32,
    pub lower: f64,
    pub upper: f64,
}

/// One query against the codes of one segment.
#[derive(Clone)]
pub(super) struct Screen<'a> {
    sets: &'a Sets,
    codes: Codes<'a>,
    leads: Codes<'a>,
    code_len: usize,
    query_len: usize,
    bounder: Bounder,
    metric: &'a dyn Monotone,
}

/// Memory that is reused from set to set.
#[derive(Default)]
pub(super) struct Scratch {
    bounds: Bounds,
    pub summary: Summary,
}

impl<'a> Screen<'a> {
    /// `risk` is the chance that the bound on one pair of vectors fails. Gives `None` if codes cannot serve.
    pub fn new(
        sets: &'a Sets,
        compact: &'a Compact,
        backend: Backend,
        query: VecSet<'_>,
        metric: &'a dyn Monotone,
        risk: f64,
    ) -> Result<Option<Self>, Error> {
        let entries = match metric.entries() {
            Entries::Distances => flyset_quant::Entries::Distances,
            Entries::NegatedDots => flyset_quant::Entries::NegatedDots,
            _ => return Ok(None),
        };
        let (codes, leads, code_len) = (compact.codes()?, compact.leads()?, compact.quantizer.code_len());
        let bounder = compact.quantizer.bounder(backend, query, entries, risk)?;
        Ok(bounder.map(|bounder| Self { sets, codes, leads, code_len, query_len: query.len(), bounder, metric }))
    }

    /// Those of `rows` that may be within `limit`. Upper bounds are infinite unless they are asked for.
    pub fn survivors(&self, rows: &[u32], limit: f64, with_upper: bool, trace: &Trace) -> Vec<Survivor> {
        let near;
        let mut rows = rows;
        if self.metric.covers_backward() && limit < f64::INFINITY {
            let watch = trace.start();
            near = self.in_parallel(rows, |rows| self.bounder.near(self.leads, rows, limit));
            trace.record(Step::LEADS, watch, (rows.len(), near.len()), || rows.len() * self.code_len);
            rows = &near;
        }
        let watch = trace.start();
        let survivors = self.in_parallel(rows, |rows| self.bound_all(rows, limit, with_upper));
        trace.record(Step::CODES, watch, (rows.len(), survivors.len()), || self.sets.count_in(rows) * self.code_len);
        survivors
    }

    fn bound_all(&self, rows: &[u32], limit: f64, with_upper: bool) -> Vec<Survivor> {
        let reach = |covers| if covers { limit } else { f64::INFINITY };
        let cutoff =
            Cutoff { forward: reach(self.metric.covers_forward()), backward: reach(self.metric.covers_backward()) };
        let (mut scratch, mut survivors) = (Scratch::default(), Vec::new());
        self.visit(rows, |row| {
            if !self.summarize(row, Side::Lower, cutoff, &mut scratch) {
                return;
            }
            let mut survivor = Survivor::new(row, self.metric.reduce(&mut scratch.summary));
            if survivor.lower <= limit {
                if with_upper && self.summarize(row, Side::Upper, Cutoff::NONE, &mut scratch) {
                    survivor.cap(self.metric.reduce(&mut scratch.summary));
                }
                survivors.push(survivor);
            }
        });
        survivors
    }

    /// Calls `work` with each of `rows`, having started to load its codes.
    #[inline]
    pub fn visit(&self, rows: &[u32], mut work: impl FnMut(u32)) {
        let prefetch = |row: u32| {
            let span = self.sets.span(row);
            self.codes.prefetch(span.start..span.end.min(span.start + 4));
        };
        rows.iter().take(AHEAD).for_each(|&row| prefetch(row));
        for (at, &row) in rows.iter().enumerate() {
            rows.get(at + 4 * AHEAD).inspect(|&&row| self.sets.prefetch_span(row));
            rows.get(at + AHEAD).inspect(|&&row| prefetch(row));
            work(row);
        }
    }

    /// Puts one side's bounds on a set in `scratch.summary`, unless it passes the cutoff.
    #[inline]
    pub fn summarize(&self, row: u32, side: Side, cutoff: Cutoff, scratch: &mut Scratch) -> bool {
        let Scratch { bounds, summary } = scratch;
        let is_near = self.bounder.bound(self.codes, self.sets.span(row), side, cutoff, bounds);
        if is_near {
            summary.assign(bounds.forward(), bounds.backward(), bounds.greatest(), bounds.total());
        }
        is_near
    }

    fn in_parallel<T: Send>(&self, rows: &[u32], work: impl Fn(&[u32]) -> Vec<T> + Sync + Send) -> Vec<T> {
        let task = (TASK / self.code_len.max(128) / self.query_len).max(1);
        if rows.len() < 2 * task || rayon::current_num_threads() == 1 {
            return work(rows);
        }
        rows.par_chunks(task).flat_map_iter(work).collect()
    }
}

impl Survivor {
    /// Infinite entries can make a bound NaN, which then says nothing.
    pub fn new(row: u32, lower: f64) -> Self {
        Self { row, lower: lower.max(f64::NEG_INFINITY), upper: f64::INFINITY }
    }

    pub fn cap(&mut self, upper: f64) {
        self.upper = upper.min(f64::INFINITY);
    }
}
