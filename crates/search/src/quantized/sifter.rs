//! Ruling sets out by single vectors, for metrics that one far vector decides.
//!
//! ```text
//! drop the sets whose outlier code is far from the whole query, if a trial shows that to pay
//! for a short query, drop those with any other vector, on either side, that has no partner within the k-th best
//! for a long one, drop those with another far vector of their own, while testing one at a time pays
//! ```
//!
//! Costs here count the products of one code with one tile of the query. They were fitted on the author corpora, and
//! affect only speed.

use std::ops::Range;

use super::code_scan::CodeScan;
use crate::{Decider, Monotone};

/// Query vectors that a kernel takes at once.
const TILE: usize = 4;
/// Sets on which a query of several tiles tries the outlier codes, before they are trusted to pay.
const OUTLIER_TRIAL: usize = 64;
/// The outlier codes pay if they drop this share of the sets, and more for each query vector, up to a greatest share.
const OUTLIER_BASE_DROP_RATE: f64 = 12.0 / 64.0;
const OUTLIER_DROP_RATE_PER_VECTOR: f64 = 1.0 / 64.0;
const OUTLIER_GREATEST_DROP_RATE: f64 = 0.75;
/// A longer query may have skipped the outlier codes, so it tests the first vector of each set again.
const LONGEST_QUERY_SURE_OF_OUTLIER_CODES: usize = 3 * TILE;

/// The cost of summarising and reducing one set, beside that of its products.
const SUMMARY_COST: f32 = 1.5;
/// Bounding a whole set ends at the first tile that is far from it. That takes one more tile for this many vectors.
const VECTORS_PER_FURTHER_TILE: f32 = 16.0;
/// Testing one vector ends at the first tile that is near it, which saves this share of the later tiles.
const SHARE_OF_TILES_SAVED: f32 = 0.25;
/// The share of sets that the first round of single vectors is expected to drop.
const FIRST_DROP_RATE: f32 = 0.5;

pub(super) struct Sifter<'s, 'a> {
    scan: &'s CodeScan<'a>,
    covers_forward: bool,
    /// Whether the farthest vector gives the metric its value. Otherwise most sets pass a sift, and are read twice.
    one_vector_decides: bool,
    kth_best: f64,
}

impl<'s, 'a> Sifter<'s, 'a> {
    /// Gives `None` unless one far vector of a set rules it out.
    pub fn new(scan: &'s CodeScan<'a>, metric: &dyn Monotone, kth_best: f64) -> Option<Self> {
        let can_sift = metric.covers_backward() && kth_best < f64::INFINITY;
        let one_vector_decides = metric.properties().decided_by == Some(Decider::FarthestOfEither);
        can_sift.then_some(Self { scan, covers_forward: metric.covers_forward(), one_vector_decides, kth_best })
    }

    /// Drops sets whose most unusual vector is far from the whole query.
    pub fn by_outlier_codes(&self, rows: &[u32]) -> Vec<u32> {
        let CodeScan { bounder, outlier_codes, query_len, .. } = self.scan;
        let chosen: Vec<usize> = rows.iter().map(|&row| row as usize).collect();
        // The test costs more the longer the query is, so a trial must show that it drops enough.
        let needs_trial = *query_len > TILE && rows.len() > 2 * OUTLIER_TRIAL;
        let (trial, rest) = chosen.split_at(if needs_trial { OUTLIER_TRIAL } else { 0 });
        let mut is_near = bounder.near(*outlier_codes, trial, self.kth_best);
        let dropped = is_near.iter().filter(|&&is_near| !is_near).count();
        let break_even = OUTLIER_BASE_DROP_RATE + OUTLIER_DROP_RATE_PER_VECTOR * *query_len as f64;
        if dropped as f64 >= trial.len() as f64 * break_even.min(OUTLIER_GREATEST_DROP_RATE) {
            is_near.extend(bounder.near(*outlier_codes, rest, self.kth_best));
        } else {
            is_near.resize(rows.len(), true);
        }
        let mut rows = rows.to_vec();
        keep(&mut rows, &is_near);
        rows
    }

    /// Says of each set that has been through [`by_outlier_codes`](Self::by_outlier_codes) whether it passes the other
    /// tests.
    pub fn past_outlier_codes(&self, spans: &[Range<usize>]) -> Vec<bool> {
        if self.scan.query_len > TILE || !self.one_vector_decides {
            return self.by_single_vectors(spans);
        }
        self.scan.bounder.sift(self.scan.codes, spans, self.kth_best, self.covers_forward)
    }

    /// The test of the outlier codes on later vectors, in rounds that grow. Says of each set whether it passed.
    ///
    /// A set takes part while that is likely to save work, which for a large set it nearly always is.
    fn by_single_vectors(&self, spans: &[Range<usize>]) -> Vec<bool> {
        let mut is_alive = vec![true; spans.len()];
        let mut testing: Vec<usize> = (0..spans.len()).collect();
        let mut start = if self.scan.query_len <= LONGEST_QUERY_SURE_OF_OUTLIER_CODES { 1 } else { 0 };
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
            let is_near = self.scan.bounder.near(self.scan.codes, &chosen, self.kth_best);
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
}

/// `Vec::retain` without its branch, which could not be predicted.
pub(super) fn keep<T: Clone>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut count = 0;
    for (at, &is_kept) in is_kept.iter().enumerate() {
        items[count] = items[at].clone();
        count += usize::from(is_kept);
    }
    items.truncate(count);
}
