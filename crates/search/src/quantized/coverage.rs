//! Ordering sets by how well they cover the whole query, where vectors are shared.
//!
//! ```text
//! for each vector of the query:
//!     take the distinct vectors with the best sketches, down to some depth
//!     estimate the entry of each by its code, once, and give that to every set that it is in
//! take each entry that a set lacks to be a little past that depth, as WARP (Scheerer and others, 2025) does
//! hand out the sets by the sum of their entries, and go deeper as more are handed out
//! ```
//!
//! Stored calibrations hold for this order alone: a change here needs a new `REVISION` in `calibration/calibrator.rs`.

use flyset_quant::{Bounder, Codes, Order};
use flyset_simd::lanes::min;

use super::{owners::Owners, store::QuantizedStore};
use crate::{Backend, Entries, Error, VecSet, content::Sets, query::Cancellation};

/// At first each vector of the query meets one distinct vector in this many, and at least so many.
const VECTORS_PER_FIRST_DEPTH: usize = 256;
const LEAST_DEPTH: usize = 64;
/// Later it meets one for each set that is handed out.
const DEPTH_PER_SET: usize = 1;
/// Past the depth, the first of a set's n vectors comes up after about this share of an n-th of the way. It is small
/// because a set that has come up once is on the query's subject. Tuned on the author corpora.
const LATER_SHARE: f32 = 0.05;
/// With this risk a bound has no slack, and is an estimate.
const CERTAIN: f64 = 1.0;
/// The slot of a set that has not come up.
const UNMET: u32 = 0;

/// One vector of the query.
struct Lane {
    /// Missing if codes cannot serve it.
    bounder: Option<Bounder>,
    /// The mean entry of its last batch, and how much that has risen for each e-fold in depth.
    level: f32,
    slope: f32,
}

pub(super) struct Coverage<'a> {
    sets: &'a Sets,
    owners: &'a Owners,
    codes: Codes<'a>,
    lanes: Vec<Lane>,
    /// The vectors that each order has been asked for.
    depth: usize,
    /// For each set, its place in `met`, counted from 1.
    slots: Vec<u32>,
    /// The sets that have come up, whether each has been handed out, and its least entry in each lane.
    met: Vec<u32>,
    is_given: Vec<bool>,
    entries: Vec<f32>,
    /// The places of those to hand out before the orders go deeper, the best last.
    next: Vec<u32>,
    given: usize,
}

impl<'a> Coverage<'a> {
    pub fn new(
        (sets, store, owners): (&'a Sets, &'a QuantizedStore, &'a Owners),
        backend: Backend,
        query: &[VecSet<'_>],
        entries: Entries,
    ) -> Result<Self, Error> {
        let mut lanes = Vec::new();
        for &vector in query {
            let bounder = store.quantizer.bounder(backend, vector, entries, CERTAIN)?;
            lanes.push(Lane { bounder, level: 0.0, slope: 0.0 });
        }
        Ok(Self {
            sets,
            owners,
            codes: store.codes()?,
            lanes,
            depth: 0,
            slots: vec![UNMET; sets.len()],
            met: Vec::new(),
            is_given: Vec::new(),
            entries: Vec::new(),
            next: Vec::new(),
            given: 0,
        })
    }

    /// About `count` more sets, or none at the end. `orders` has one for each vector of the query.
    pub fn next_batch(
        &mut self,
        orders: &mut [Order<'_>],
        count: usize,
        cancellation: Cancellation<'_>,
    ) -> Result<Vec<u32>, Error> {
        let distinct = self.sets.distinct_count();
        while self.next.len() < count && self.depth < distinct {
            let first_depth = (distinct / VECTORS_PER_FIRST_DEPTH).max(LEAST_DEPTH);
            if self.depth == 0 {
                self.deepen(orders, first_depth / 2, cancellation)?;
            }
            loop {
                self.deepen(orders, self.depth, cancellation)?;
                if self.depth >= DEPTH_PER_SET * (self.given + count) {
                    break;
                }
            }
            self.choose_next(self.depth / DEPTH_PER_SET - self.given);
        }
        let places = self.next.split_off(self.next.len().saturating_sub(count));
        places.iter().for_each(|&place| self.is_given[place as usize] = true);
        self.given += places.len();
        Ok(places.iter().rev().map(|&place| self.met[place as usize]).collect())
    }

    /// Takes `count` more vectors from each order.
    fn deepen(&mut self, orders: &mut [Order<'_>], count: usize, cancellation: Cancellation<'_>) -> Result<(), Error> {
        let width = self.lanes.len();
        for (number, (order, lane)) in orders.iter_mut().zip(&mut self.lanes).enumerate() {
            cancellation.check()?;
            let vectors = order.next_batch(count);
            let Some(bounder) = lane.bounder.as_ref().filter(|_| !vectors.is_empty()) else { continue };
            let entries = bounder.least_entries(self.codes, &self.owners.codes_of(&vectors, self.codes.len()));
            let level = entries.iter().sum::<f32>() / entries.len() as f32;
            lane.slope = (level - lane.level).max(0.0) / std::f32::consts::LN_2;
            lane.level = level;

            for (rows, entry) in self.owners.of_each(&vectors).into_iter().zip(entries) {
                for &row in rows {
                    let Some(slot) = self.slots.get_mut(row as usize) else { continue };
                    if *slot == UNMET {
                        self.met.push(row);
                        self.entries.extend(std::iter::repeat_n(f32::INFINITY, width));
                        *slot = self.met.len() as u32;
                    }
                    let least = &mut self.entries[(*slot as usize - 1) * width + number];
                    *least = least.min(entry);
                }
            }
        }
        self.is_given.resize(self.met.len(), false);
        self.depth += count;
        Ok(())
    }

    fn choose_next(&mut self, count: usize) {
        let later = LATER_SHARE * self.sets.distinct_count() as f32 / self.depth as f32;
        let mut scored = Vec::with_capacity(self.met.len());
        for (place, (&row, entries)) in self.met.iter().zip(self.entries.chunks_exact(self.lanes.len())).enumerate() {
            if self.is_given[place] {
                continue;
            }
            let e_folds = rough_ln(1.0 + later / self.sets.span(row).len() as f32);
            let lanes = entries.iter().zip(&self.lanes);
            let score: f32 = lanes.map(|(&entry, lane)| min(entry, lane.level + lane.slope * e_folds)).sum();
            scored.push((score, place as u32));
        }
        let order = |a: &(f32, u32), b: &(f32, u32)| {
            a.0.total_cmp(&b.0).then(self.met[a.1 as usize].cmp(&self.met[b.1 as usize]))
        };
        if count < scored.len() {
            scored.select_nth_unstable_by(count, order);
            scored.truncate(count);
        }
        scored.sort_unstable_by(order);
        self.next = scored.iter().rev().map(|&(_, place)| place).collect();
    }
}

/// The bits of a float are nearly its logarithm. Unlike `ln`, this is quick, and the same on every platform.
fn rough_ln(value: f32) -> f32 {
    const BITS_PER_DOUBLING: f32 = (1 << (f32::MANTISSA_DIGITS - 1)) as f32;
    (value.to_bits() - 1.0_f32.to_bits()) as f32 * (std::f32::consts::LN_2 / BITS_PER_DOUBLING)
}
