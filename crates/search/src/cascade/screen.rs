//! Ruling sets out by their codes.

use std::ops::Range;

use flyset_quant::{Bounder, Codes, Side};
use rayon::prelude::*;

use crate::{
    Backend, Entries, Error, Monotone, Summary, VecSet,
    compact::Compact,
    query::{Candidate, Step, Trace},
    segment::Sets,
};

/// Products of a code's byte with a query vector that repay handing them to another thread.
const TASK: usize = 1 << 22;
/// Query vectors that a kernel takes at once.
const TILE: usize = 4;
/// Sets on which the leads are tried before they are trusted to pay.
const TRIAL: usize = 64;

/// A set that was not ruled out, and bounds on its distance.
#[derive(Clone, Copy)]
pub(super) struct Survivor {
    pub row: u32,
    pub lower: f64,
    pub upper: f64,
    witness: Option<u32>,
}

impl Candidate for Survivor {
    fn row(&self) -> u32 {
        self.row
    }

    fn witness(&self) -> Option<usize> {
        self.witness.map(|witness| witness as usize)
    }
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
            near = self.in_parallel(rows, |rows| self.by_leads(rows, limit));
            trace.record(Step::LEADS, watch, (rows.len(), near.len()), || rows.len() * self.code_len);
            rows = &near;
        }
        let watch = trace.start();
        let survivors = self.in_parallel(rows, |rows| self.by_codes(rows, limit, with_upper));
        trace.record(Step::CODES, watch, (rows.len(), survivors.len()), || self.sets.count_in(rows) * self.code_len);
        survivors
    }

    /// Drops sets whose most unusual vector is far from the whole query.
    fn by_leads(&self, rows: &[u32], limit: f64) -> Vec<u32> {
        let leads: Vec<usize> = rows.iter().map(|&row| row as usize).collect();
        // The test costs more the longer the query is, so a trial must show that it drops enough.
        let (trial, rest) = leads.split_at(if self.query_len > TILE && rows.len() > 2 * TRIAL { TRIAL } else { 0 });
        let mut near = self.bounder.near(self.leads, trial, limit);
        match near.iter().filter(|&&is_near| !is_near).count() * 64 >= near.len() * (12 + self.query_len).min(48) {
            true => near.extend(self.bounder.near(self.leads, rest, limit)),
            false => near.resize(rows.len(), true),
        }
        let mut rows = rows.to_vec();
        keep(&mut rows, &near);
        rows
    }

    fn by_codes(&self, rows: &[u32], limit: f64, with_upper: bool) -> Vec<Survivor> {
        let (mut rows, mut spans) = (rows.to_vec(), self.spans(rows));
        if self.metric.covers_backward() && limit < f64::INFINITY {
            self.by_later_vectors(&mut rows, &mut spans, limit);
        }
        let (mut survivors, cutoff) = (Vec::new(), if self.metric.covers_forward() { limit } else { f64::INFINITY });
        let wants_witness = !with_upper
            && self.query_len > 2
            && self.metric.covers_forward()
            && self.metric.entries() == Entries::Distances;
        self.summarize(&spans, Side::Lower, cutoff, |at, summary| {
            let farthest = |forward: &[f64]| (0..).zip(forward).max_by(|a, b| a.1.total_cmp(b.1)).map(|(row, _)| row);
            let witness = if wants_witness { farthest(summary.forward()) } else { None };
            let survivor = Survivor { witness, ..Survivor::new(rows[at], self.metric.reduce(summary)) };
            survivors.extend(Some(survivor).filter(|it| it.lower <= limit));
        });
        if with_upper {
            let spans: Vec<_> = survivors.iter().map(|survivor| self.sets.span(survivor.row)).collect();
            self.summarize(&spans, Side::Upper, f64::INFINITY, |at, it| survivors[at].cap(self.metric.reduce(it)));
        }
        survivors
    }

    /// The test of the leads on later vectors, in rounds. A set takes part while that is likely to save work, which
    /// for a large set it nearly always is.
    fn by_later_vectors(&self, rows: &mut Vec<u32>, spans: &mut Vec<Range<usize>>, limit: f64) {
        // Costs count the products of one code with one tile of the query.
        let tiles = self.query_len.div_ceil(TILE) as f32;
        let whole_cost = |len: usize| 1.5 + len as f32 * tiles.min(1.0 + len as f32 / 16.0);
        let (mut alive, mut testing): (_, Vec<usize>) = (vec![true; rows.len()], (0..rows.len()).collect());
        // A long query may have skipped the leads.
        let (mut start, mut dropping) = (usize::from(self.query_len <= 3 * TILE), 0.5);
        loop {
            let end = start + (start / 2).max(1);
            let cost = (end - start) as f32 * (0.25 + 0.75 * tiles);
            let pays = |len: usize| (len > start) & (dropping * whole_cost(len) > cost);
            let stays: Vec<_> = testing.iter().map(|&at| alive[at] & pays(spans[at].len())).collect();
            keep(&mut testing, &stays);
            if testing.is_empty() {
                break;
            }
            let (mut codes, width) = (Vec::with_capacity(testing.len() * (end - start)), end - start);
            for span in testing.iter().map(|&at| &spans[at]) {
                codes.extend((start..end).map(|position| (span.start + position).min(span.end - 1)));
            }
            let mut dropped = 0;
            for (&at, near) in testing.iter().zip(self.bounder.near(self.codes, &codes, limit).chunks_exact(width)) {
                alive[at] = near.iter().fold(true, |all, &is_near| all & is_near);
                dropped += usize::from(!alive[at]);
            }
            (start, dropping) = (end, (dropped + 1) as f32 / (testing.len() + 3) as f32);
        }
        keep(rows, &alive);
        keep(spans, &alive);
    }

    pub fn spans(&self, rows: &[u32]) -> Vec<Range<usize>> {
        rows.iter().map(|&row| self.sets.span(row)).collect()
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
        Self { row, lower: lower.max(f64::NEG_INFINITY), upper: f64::INFINITY, witness: None }
    }

    pub fn cap(&mut self, upper: f64) {
        self.upper = upper.min(f64::INFINITY);
    }
}

/// `Vec::retain` without its branch, which could not be predicted.
fn keep<T: Clone>(items: &mut Vec<T>, kept: &[bool]) {
    let count = kept.iter().enumerate().fold(0, |count, (at, &is_kept)| {
        items[count] = items[at].clone();
        count + usize::from(is_kept)
    });
    items.truncate(count);
}
