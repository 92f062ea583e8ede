//! Bounding candidates: ruling sets out by their codes.
//!
//! ```text
//! if one far vector of a set rules it out:
//!     drop the sets whose lead is far from the whole query
//!     drop those with another such vector, while testing one at a time pays
//! bound the metric from all codes of each set that is left, and drop it if that is past the limit
//! ```
//!
//! Costs here count the products of one code with one tile of the query. They were fitted on the author corpora, and
//! affect only speed.

use std::ops::Range;

use flyset_quant::Side;
use rayon::prelude::*;

use super::code_scan::CodeScan;
pub(super) use crate::query::Survivor;
use crate::{
    Entries, Monotone,
    query::{Flow, Step, Trace},
};

/// Products of a code's byte with a query vector that repay handing them to another thread.
const PRODUCTS_PER_TASK: usize = 1 << 22;
/// A shorter code costs about as much as one of this many bytes.
const LEAST_COSTED_CODE_LEN: usize = 128;
/// Query vectors that a kernel takes at once.
const TILE: usize = 4;
/// With a query this short, measuring a set whole is no dearer than measuring a witness first.
const LONGEST_QUERY_WITHOUT_WITNESS: usize = 2;

/// Sets on which a query of several tiles tries the leads, before they are trusted to pay.
const LEAD_TRIAL: usize = 64;
/// The leads pay if they drop this share of the sets, and more for each query vector, up to a greatest share.
const LEAD_BASE_DROP_RATE: f64 = 12.0 / 64.0;
const LEAD_DROP_RATE_PER_VECTOR: f64 = 1.0 / 64.0;
const LEAD_GREATEST_DROP_RATE: f64 = 0.75;
/// A longer query may have skipped the leads, so it tests the first vector of each set again.
const LONGEST_QUERY_SURE_OF_LEADS: usize = 3 * TILE;

/// The cost of summarising and reducing one set, beside that of its products.
const SUMMARY_COST: f32 = 1.5;
/// Bounding a whole set ends at the first tile that is far from it. That takes one more tile for this many vectors.
const VECTORS_PER_FURTHER_TILE: f32 = 16.0;
/// Testing one vector ends at the first tile that is near it, which saves this share of the later tiles.
const SHARE_OF_TILES_SAVED: f32 = 0.25;
/// The share of sets that the first round of single vectors is expected to drop.
const FIRST_DROP_RATE: f32 = 0.5;

/// Where survivors go next, which decides what must be known of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Destination {
    /// A candidate pool ranks them by their upper bounds.
    Pool,
    /// A rerank needs no upper bound, but gains from a witness.
    Rerank,
}

/// One query and one metric against the codes of one segment.
#[derive(Clone)]
pub(super) struct Pruner<'a> {
    scan: CodeScan<'a>,
    metric: &'a dyn Monotone,
}

impl<'a> Pruner<'a> {
    /// `scan` must bound the entries that `metric` reduces.
    pub fn new(scan: CodeScan<'a>, metric: &'a dyn Monotone) -> Self {
        let scan = if metric.properties().reads_mean { scan } else { scan.without_mean() };
        Self { scan, metric }
    }

    /// Those of `rows` that may be within `limit`.
    pub fn survivors(&self, rows: &[u32], limit: f64, destination: Destination, trace: &Trace) -> Vec<Survivor> {
        if !self.one_vector_rules_out(limit) {
            return self.past_leads(rows, limit, destination, trace);
        }
        let started = trace.start();
        let near_leads = self.in_parallel(rows, |rows| self.by_leads(rows, limit));
        let flow = Flow { sets: rows.len(), survivors: near_leads.len() };
        trace.record(Step::LEADS, started, flow, || rows.len() * self.scan.code_len);
        self.past_leads(&near_leads, limit, destination, trace)
    }

    /// The same for rows whose leads need no test.
    pub fn past_leads(&self, rows: &[u32], limit: f64, destination: Destination, trace: &Trace) -> Vec<Survivor> {
        let CodeScan { sets, code_len, .. } = self.scan;
        let started = trace.start();
        let survivors = self.in_parallel(rows, |rows| self.by_codes(rows, limit, destination));
        let flow = Flow { sets: rows.len(), survivors: survivors.len() };
        trace.record(Step::CODES, started, flow, || sets.count_in(rows) * code_len);
        survivors
    }

    fn one_vector_rules_out(&self, limit: f64) -> bool {
        self.metric.covers_backward() && limit < f64::INFINITY
    }

    /// Drops sets whose most unusual vector is far from the whole query.
    fn by_leads(&self, rows: &[u32], limit: f64) -> Vec<u32> {
        let CodeScan { bounder, leads, query_len, .. } = &self.scan;
        let chosen: Vec<usize> = rows.iter().map(|&row| row as usize).collect();
        // The test costs more the longer the query is, so a trial must show that it drops enough.
        let needs_trial = *query_len > TILE && rows.len() > 2 * LEAD_TRIAL;
        let (trial, rest) = chosen.split_at(if needs_trial { LEAD_TRIAL } else { 0 });
        let mut is_near = bounder.near(*leads, trial, limit);

        let dropped = is_near.iter().filter(|&&is_near| !is_near).count();
        let break_even = LEAD_BASE_DROP_RATE + LEAD_DROP_RATE_PER_VECTOR * *query_len as f64;
        if dropped as f64 >= trial.len() as f64 * break_even.min(LEAD_GREATEST_DROP_RATE) {
            is_near.extend(bounder.near(*leads, rest, limit));
        } else {
            is_near.resize(rows.len(), true);
        }
        let mut rows = rows.to_vec();
        keep(&mut rows, &is_near);
        rows
    }

    fn by_codes(&self, rows: &[u32], limit: f64, destination: Destination) -> Vec<Survivor> {
        let mut spans = self.scan.spans(rows.iter().copied());
        let mut rows = rows.to_vec();
        if self.one_vector_rules_out(limit) {
            let is_alive = self.by_single_vectors(&spans, limit);
            keep(&mut rows, &is_alive);
            keep(&mut spans, &is_alive);
        }

        let cutoff = if self.metric.covers_forward() { limit } else { f64::INFINITY };
        let wants_witness = destination == Destination::Rerank
            && self.scan.query_len > LONGEST_QUERY_WITHOUT_WITNESS
            && self.metric.covers_forward()
            && self.metric.entries() == Entries::Distances;
        let mut survivors = Vec::new();
        self.scan.summarize(&spans, Side::Lower, cutoff, |at, summary| {
            // The metric may reorder the summary, so the witness is chosen first.
            let witness = if wants_witness { position_of_greatest(summary.forward()) } else { None };
            let survivor = Survivor { witness, ..Survivor::new(rows[at], self.metric.reduce(summary)) };
            if survivor.lower <= limit {
                survivors.push(survivor);
            }
        });

        if destination == Destination::Pool {
            let spans = self.scan.spans(survivors.iter().map(|survivor| survivor.row));
            self.scan.summarize(&spans, Side::Upper, f64::INFINITY, |at, summary| {
                survivors[at].set_upper(self.metric.reduce(summary));
            });
        }
        survivors
    }

    /// The test of the leads on later vectors, in rounds that grow. Says of each set whether it passed.
    ///
    /// A set takes part while that is likely to save work, which for a large set it nearly always is.
    fn by_single_vectors(&self, spans: &[Range<usize>], limit: f64) -> Vec<bool> {
        let mut is_alive = vec![true; spans.len()];
        let mut testing: Vec<usize> = (0..spans.len()).collect();
        let mut start = if self.scan.query_len <= LONGEST_QUERY_SURE_OF_LEADS { 1 } else { 0 };
        let mut drop_rate = FIRST_DROP_RATE;
        loop {
            let width = (start / 2).max(1);
            let round_cost = width as f32 * self.cost_of_one_vector();
            // `&` has no branch, which could not be predicted here.
            let pays = |len: usize| (len > start) & (drop_rate * self.cost_of_whole_set(len) > round_cost);
            let takes_part: Vec<bool> = testing.iter().map(|&at| is_alive[at] & pays(spans[at].len())).collect();
            keep(&mut testing, &takes_part);
            if testing.is_empty() {
                return is_alive;
            }

            // A set that ends within the round repeats its last vector.
            let mut chosen = Vec::with_capacity(testing.len() * width);
            for span in testing.iter().map(|&at| &spans[at]) {
                chosen.extend((start..start + width).map(|position| (span.start + position).min(span.end - 1)));
            }
            let is_near = self.scan.bounder.near(self.scan.codes, &chosen, limit);
            let mut dropped = 0;
            for (&at, is_near) in testing.iter().zip(is_near.chunks_exact(width)) {
                is_alive[at] = is_near.iter().fold(true, |all, &is_near| all & is_near);
                dropped += usize::from(!is_alive[at]);
            }
            start += width;
            // One drop in three imagined sets steadies the rate of a small round.
            drop_rate = (dropped + 1) as f32 / (testing.len() + 3) as f32;
        }
    }

    fn tiles(&self) -> f32 {
        self.scan.query_len.div_ceil(TILE) as f32
    }

    fn cost_of_one_vector(&self) -> f32 {
        1.0 + (1.0 - SHARE_OF_TILES_SAVED) * (self.tiles() - 1.0)
    }

    fn cost_of_whole_set(&self, len: usize) -> f32 {
        let tiles_read = self.tiles().min(1.0 + len as f32 / VECTORS_PER_FURTHER_TILE);
        SUMMARY_COST + len as f32 * tiles_read
    }

    fn in_parallel<T: Send>(&self, rows: &[u32], work: impl Fn(&[u32]) -> Vec<T> + Sync + Send) -> Vec<T> {
        let products_per_code = self.scan.code_len.max(LEAST_COSTED_CODE_LEN) * self.scan.query_len;
        let task_len = (PRODUCTS_PER_TASK / products_per_code).max(1);
        if rows.len() < 2 * task_len || rayon::current_num_threads() == 1 {
            return work(rows);
        }
        rows.par_chunks(task_len).flat_map_iter(work).collect()
    }
}

fn position_of_greatest(values: &[f64]) -> Option<u32> {
    (0..).zip(values).max_by(|a, b| a.1.total_cmp(b.1)).map(|(position, _)| position)
}

/// `Vec::retain` without its branch, which could not be predicted.
fn keep<T: Clone>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut count = 0;
    for (at, &is_kept) in is_kept.iter().enumerate() {
        items[count] = items[at].clone();
        count += usize::from(is_kept);
    }
    items.truncate(count);
}
