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
/// Sets on which a test is tried before it is trusted to pay.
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
        let (leads, mut rows): (Vec<_>, _) = (rows.iter().map(|&row| row as usize).collect(), rows.to_vec());
        keep(&mut rows, &self.near(self.leads, &leads, limit));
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

    /// The test of the leads on each set's second vector, then its third, and so on while that pays.
    fn by_later_vectors(&self, rows: &mut Vec<u32>, spans: &mut Vec<Range<usize>>, limit: f64) {
        let mut alive = vec![true; rows.len()];
        let mut testing: Vec<usize> = (0..rows.len()).collect();
        for position in 1.. {
            let is_left: Vec<_> = testing.iter().map(|&at| alive[at] & (spans[at].len() > position)).collect();
            keep(&mut testing, &is_left);
            let codes: Vec<usize> = testing.iter().map(|&at| spans[at].start + position).collect();
            let near = self.near(self.codes, &codes, limit);
            testing.iter().zip(&near).for_each(|(&at, &is_near)| alive[at] = is_near);
            if near.len() < 8 || !self.pays(&near) {
                break;
            }
        }
        keep(rows, &alive);
        keep(spans, &alive);
    }

    /// Whether each of `chosen` may be near the query. If a trial shows that asking does not pay, the rest may be.
    fn near(&self, codes: Codes<'_>, chosen: &[usize], limit: f64) -> Vec<bool> {
        if self.query_len <= 4 || chosen.len() <= 2 * TRIAL {
            return self.bounder.near(codes, chosen, limit);
        }
        let mut near = self.bounder.near(codes, &chosen[..TRIAL], limit);
        match self.pays(&near) {
            true => near.extend(self.bounder.near(codes, &chosen[TRIAL..], limit)),
            false => near.resize(chosen.len(), true),
        }
        near
    }

    /// A test of one vector costs more the longer the query is, so it must then drop more.
    fn pays(&self, near: &[bool]) -> bool {
        near.iter().filter(|&&is_near| !is_near).count() * 64 > near.len() * (12 + self.query_len).min(48)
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
