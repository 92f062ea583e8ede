//! Spherical k-means over sketches.

use flyset_simd::{
    Backend,
    lanes::{BLOCK, dispatch},
};
use rayon::prelude::*;

use super::{
    score::{Score, interleave},
    sketcher::Sketcher,
};
use crate::math;

/// The most rounds of Lloyd's algorithm. Each costs the same and gains less, and cells need only be roughly right.
const ROUNDS: usize = 6;
/// Sketches drawn for each cell. More give steadier centres, and each meets every centre in every round.
const SAMPLES_PER_CELL: usize = 40;
/// Cells group by direction alone.
const NO_SIZE_BIAS: f32 = 0.0;

/// The centres of the cells.
pub(super) struct Centres<'a> {
    sketcher: &'a Sketcher,
    count: usize,
    /// Their sketches.
    pub blocks: Vec<u8>,
}

impl<'a> Centres<'a> {
    /// Learns `count` centres from a fixed sample of `sketches`, drawn with replacement.
    pub fn fit(backend: Backend, sketcher: &'a Sketcher, sketches: &[u8], count: usize) -> Self {
        let len = sketcher.sketch_len();
        let population = (sketches.len() / len) as u64;
        let mut sample = Vec::new();
        for draw in 0..count * SAMPLES_PER_CELL {
            let position = (math::scramble(draw as u64) % population) as usize;
            sample.push(&sketches[position * len..][..len]);
        }

        // At first each cell has one sketch of the sample.
        let mut assignments: Vec<u32> = (0..count as u32).collect();
        let mut centres = Self::from_assignments(sketcher, &sample, &assignments, count);
        for _ in 0..ROUNDS {
            let nearest: Vec<u32> = sample.par_iter().map(|sketch| centres.nearest(backend, sketch)).collect();
            if nearest == assignments {
                // Further rounds would give the same centres.
                break;
            }
            assignments = nearest;
            centres = Self::from_assignments(sketcher, &sample, &assignments, count);
        }
        centres
    }

    /// The mean direction of each cell's members. Only the first of `sample` need be assigned to a cell.
    fn from_assignments(sketcher: &'a Sketcher, sample: &[&[u8]], assignments: &[u32], count: usize) -> Self {
        let mut members = vec![Vec::new(); count];
        for (&cell, &sketch) in assignments.iter().zip(sample) {
            members[cell as usize].push(sketch);
        }
        let width = sketcher.sketch_len() * 2;
        let mut sketches = Vec::new();
        for (cell, mut members) in members.into_iter().enumerate() {
            if members.is_empty() {
                // It starts again, from the end of the sample that gave no first centres.
                members.push(sample[sample.len() - 1 - cell]);
            }
            let mut mean = vec![0.0; width];
            for member in &members {
                for (sum, value) in mean.iter_mut().zip(sketcher.unpack(member)) {
                    *sum += value / members.len() as f32;
                }
            }
            // The last coordinate is the size, and no part of the direction.
            flyset_vecset::normalize(&mut mean[..width - 1]);
            sketcher.pack(&mean, &mut sketches);
        }
        let mut blocks = Vec::new();
        interleave(sketches.chunks(sketcher.sketch_len()), &mut blocks);
        Self { sketcher, count, blocks }
    }

    /// The first of the cells that score best for `sketch`.
    pub fn nearest(&self, backend: Backend, sketch: &[u8]) -> u32 {
        let weights = self.sketcher.weights(self.sketcher.unpack(sketch), NO_SIZE_BIAS);
        let mut scores = Vec::with_capacity(self.count.div_ceil(BLOCK));
        dispatch(backend, Score { weights: &weights, blocks: &self.blocks, scores: &mut scores });
        let scores = &scores.as_flattened()[..self.count];
        // Two passes, because a plain maximum vectorises and one that keeps its position does not.
        let best = scores.iter().copied().fold(0, i16::max);
        scores.iter().position(|&score| score == best).unwrap_or(0) as u32
    }
}
