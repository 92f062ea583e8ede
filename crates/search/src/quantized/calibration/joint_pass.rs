//! One full pass for all the queries of a round, which finds the few sets that can matter to each.
//!
//! ```text
//! sort the sets by size, and cut them into blocks with one set in each SIMD lane
//! for each block, and each query:
//!     bound the distances from below, in float32
//!     keep each set whose floor, by any metric, is within that metric's k-th best
//! ```
//!
//! A floor is never above the bound that a search computes. So a set that is dropped here would have been dropped
//! there, and the full pass changes no outcome.

use std::{array::from_fn, ops::Range};

use flyset_quant::{BlockBounds, JointBounder};
use rayon::prelude::*;

use super::bounds_cache::SharedScan;
use crate::{
    Metric,
    content::Sets,
    cost::{self, Cost},
};

const BLOCK: usize = JointBounder::BLOCK;
/// The neighbouring sets that are sorted together. More fill the blocks better, but scatter the reads more widely.
const SORTED_SETS: usize = 1 << 17;
/// Filled to less than this share, a block takes longer than its sets do one by one.
const LEAST_FILL: f64 = 0.5;
/// The blocks that one thread takes at a time: enough to repay its buffers.
const BLOCKS_PER_TASK: usize = 64;
/// The squared length of the vectors is raised by this factor, to cover the rounding of dot products in float32.
const ROUNDING_FACTOR: f64 = 1.0 + 1e-5;

/// A value for each set of a block.
type PerSet = [f32; BLOCK];

pub(super) struct JointPass<'a> {
    sets: &'a Sets,
    /// The quantizer's unit of length.
    unit: f64,
    blocks: Vec<[u32; BLOCK]>,
    /// The vectors in the blocks, counting each set as long as the longest of its block.
    padded_vectors: usize,
    /// The sets that fit no block. They are kept for every query.
    leftovers: Vec<u32>,
}

/// One query, and how far a set may be by each of its metrics and still matter.
pub(super) struct PassQuery<'a> {
    pub shared: &'a SharedScan<'a>,
    pub kth_bests: Vec<f64>,
}

impl<'a> JointPass<'a> {
    pub fn new(sets: &'a Sets, unit: f64) -> Self {
        let len_of = |&row: &u32| sets.span(row).len();
        let mut rows: Vec<u32> = (0..sets.len() as u32).collect();
        for neighbours in rows.chunks_mut(SORTED_SETS) {
            neighbours.sort_by_key(len_of);
        }
        let (blocks, rest) = rows.as_chunks::<BLOCK>();
        let mut this = Self { sets, unit, blocks: Vec::new(), padded_vectors: 0, leftovers: rest.to_vec() };
        for block in blocks {
            let longest = block.iter().map(len_of).fold(0, usize::max);
            let fill = sets.count_in(block) as f64 / (BLOCK * longest) as f64;
            if fill >= LEAST_FILL && longest <= JointBounder::LONGEST_SET {
                this.blocks.push(*block);
                this.padded_vectors += BLOCK * longest;
            } else {
                this.leftovers.extend(block);
            }
        }
        this
    }

    /// One query's part in the cost of a full pass.
    pub fn cost(&self, code_len: usize, query_len: usize) -> Cost {
        cost::passing_jointly(self.blocks.len() * BLOCK, self.padded_vectors, code_len, query_len)
    }

    pub fn leftovers(&self) -> &[u32] {
        &self.leftovers
    }

    /// For each query, the rows that may be within the k-th best by one of its metrics.
    pub fn near_rows(&self, queries: &[PassQuery<'_>]) -> Vec<Vec<u32>> {
        let Some(first) = queries.first() else { return Vec::new() };
        let bounders: Vec<_> = queries.iter().map(|query| &query.shared.scan.bounder).collect();
        let bounder = JointBounder::new(&bounders, self.sets.dim());
        let filters: Vec<Filter> = queries.iter().map(|query| Filter::new(query, self.unit)).collect();

        let pass_over = |blocks: &[[u32; BLOCK]]| {
            let spans_of = |block: &[u32; BLOCK]| block.map(|row| self.sets.span(row));
            let spans: Vec<[Range<usize>; BLOCK]> = blocks.iter().map(spans_of).collect();
            let mut near = vec![Vec::new(); queries.len()];
            let mut scratch = Vec::new();
            bounder.bound(first.shared.scan.codes, &spans, |block, query, bounds| {
                let mut mask = filters[query].near_lanes(bounds, &mut scratch);
                while mask != 0 {
                    near[query].push(blocks[block][mask.trailing_zeros() as usize]);
                    // Clears the lowest bit.
                    mask &= mask - 1;
                }
            });
            near
        };
        let parts: Vec<Vec<Vec<u32>>> = self.blocks.par_chunks(BLOCKS_PER_TASK).map(pass_over).collect();
        let rows_of =
            |query: usize| parts.iter().flat_map(|part| &part[query]).chain(&self.leftovers).copied().collect();
        (0..queries.len()).map(rows_of).collect()
    }
}

/// The metrics of one query, each with its k-th best in the quantizer's unit.
struct Filter {
    of_distances: Vec<(Metric, f32)>,
    of_dots: Vec<(Metric, f32)>,
    squared_length: f32,
}

impl Filter {
    fn new(query: &PassQuery<'_>, unit: f64) -> Self {
        let SharedScan { own_metrics, derived_metrics, squared_length, .. } = *query.shared;
        let (own_kth_bests, derived_kth_bests) = query.kth_bests.split_at(own_metrics.len());
        let in_units = |metrics: &[Metric], kth_bests: &[f64], unit: f64| {
            let rounded_up = kth_bests.iter().map(|kth_best| ((kth_best / unit) as f32).next_up());
            metrics.iter().copied().zip(rounded_up).collect()
        };
        Self {
            of_distances: in_units(own_metrics, own_kth_bests, unit),
            of_dots: in_units(derived_metrics, derived_kth_bests, unit * unit),
            squared_length: (ROUNDING_FACTOR * squared_length.unwrap_or(0.0) / (unit * unit)) as f32,
        }
    }

    /// A bit for each set that may be within some metric's k-th best.
    fn near_lanes(&self, bounds: BlockBounds<'_>, dots: &mut Vec<PerSet>) -> u32 {
        let BlockBounds { forward, backward, greatest, mean } = bounds;
        // A floor that is NaN says nothing, and leaves its set in.
        let mut is_far = [1_u32; BLOCK];
        let mut compare = |floors: PerSet, kth_best: f32| {
            is_far = from_fn(|lane| is_far[lane] & u32::from(floors[lane] > kth_best));
        };
        for &(metric, kth_best) in &self.of_distances {
            compare(metric.floors(forward, backward, greatest, mean), kth_best);
        }
        if !self.of_dots.is_empty() {
            // Between vectors of one length l, d² = 2l² - 2x·y.
            let convert = |distances: &PerSet| distances.map(|d| d * d / 2.0 - self.squared_length);
            dots.clear();
            dots.extend(forward.iter().chain(backward).map(convert));
            let (forward, backward) = dots.split_at(forward.len());
            for &(metric, kth_best) in &self.of_dots {
                compare(metric.floors(forward, backward, convert(&greatest), [f32::NAN; BLOCK]), kth_best);
            }
        }
        (0..BLOCK).fold(0, |mask, lane| mask | (1 - is_far[lane]) << lane)
    }
}
