//! Hands out sketches by falling score, without sorting them.
//!
//! ```text
//! sort the cells by the score of their centres
//! for each batch:
//!     probe the best cells that are left, until there are enough scores to choose from
//!     read from a histogram of the scores a floor that about a batch of them reach
//!     hand out those, and mark them as gone
//! ```
//!
//! Stored calibrations depend on exactly which rows each batch has.

use std::ops::Range;

use flyset_simd::{
    Backend,
    lanes::{BLOCK, READ_AHEAD, Simd, Task, dispatch},
};

use super::{
    cells::Cells,
    score::{SCORES, Score, Weights},
};
use crate::error::Error;

/// One score in this many is counted, to find where a batch ends. Counting does not vectorise, so fewer are quicker,
/// but make the size of a batch less exact.
const STRIDE: usize = 4;
/// A batch has room for 1 in this many rows more than expected, since it is slow to grow and its size is an estimate.
const ROWS_PER_SPARE: usize = 4;
/// The blocks whose comparisons fill one 64-bit mask.
const BLOCKS_PER_MASK: usize = u64::BITS as usize / BLOCK;
/// The score of padding, and of a set that was handed out.
const GONE: i16 = -1;

/// Where the sketches of a cell are.
#[derive(Clone, Copy, Default)]
struct Cell {
    first_block: u32,
    size: u32,
}

impl Cell {
    fn blocks(self) -> Range<u32> {
        self.first_block..self.first_block + self.size.div_ceil(BLOCK as u32)
    }
}

/// Hands out the row of every sketch once, in batches, the most promising first. It opens cells as it goes.
pub struct Order<'a> {
    backend: Backend,
    cells: Cells<'a>,
    weights: Weights,
    /// The cells that have not been opened, the best last.
    unopened: Vec<Cell>,
    /// The numbers of the open blocks, and their scores.
    blocks: Vec<u32>,
    scores: Vec<[i16; BLOCK]>,
    /// A sample of the scores that remain.
    histogram: Vec<u32>,
    /// All of it is under this.
    ceiling: usize,
    /// The numbers of sketches that have been scored, and handed out.
    opened: usize,
    given: usize,
    oversampling: usize,
}

impl<'a> Cells<'a> {
    /// Orders the sets by the cosine of their pooled direction with the query's. A positive `size_bias` favours large
    /// sets: an e-fold in size counts as that many standard deviations of the cosine. It scores `oversampling` sketches
    /// for each that it hands out: more give a truer order, and take longer.
    pub fn order(
        self,
        backend: Backend,
        pooled_direction: &[f32],
        size_bias: f64,
        oversampling: usize,
    ) -> Result<Order<'a>, Error> {
        let point = self.sketcher.project(pooled_direction, pooled_direction.len())?;
        let weights = self.sketcher.weights(point, size_bias as f32);
        let unopened = self.worst_first(backend, &weights);
        Ok(Order {
            backend,
            cells: self,
            weights,
            unopened,
            blocks: Vec::new(),
            scores: Vec::new(),
            histogram: vec![0; SCORES],
            ceiling: 0,
            opened: 0,
            given: 0,
            oversampling: oversampling.max(1),
        })
    }

    /// The cells by the score of their centres, by a counting sort.
    fn worst_first(self, backend: Backend, weights: &Weights) -> Vec<Cell> {
        let mut scores = Vec::new();
        dispatch(backend, Score { weights, blocks: self.centres, scores: &mut scores });
        let scores = &scores.as_flattened()[..self.sizes.len()];

        // For each score, where the next cell that has it goes: at first, after all that score less.
        let mut places = vec![0_u32; SCORES + 1];
        for &score in scores {
            places[score as usize + 1] += 1;
        }
        for score in 1..SCORES {
            places[score] += places[score - 1];
        }

        let mut sorted = vec![Cell::default(); scores.len()];
        let mut first_block = 0;
        for (&score, size) in scores.iter().zip(self.sizes) {
            let cell = Cell { first_block, size: size.get() };
            let place = &mut places[score as usize];
            sorted[*place as usize] = cell;
            *place += 1;
            first_block = cell.blocks().end;
        }
        sorted
    }

    fn sketches_of(self, cell: Cell) -> &'a [u8] {
        let block_len = BLOCK * self.sketcher.sketch_len();
        let blocks = cell.blocks();
        &self.blocks[blocks.start as usize * block_len..blocks.end as usize * block_len]
    }
}

impl Order<'_> {
    /// The rows of about `count` more sets, in no particular order. Empty once all have been handed out.
    pub fn next_batch(&mut self, count: usize) -> Vec<u32> {
        let count = count.max(1);
        let wanted_open = self.given.saturating_add(count).saturating_mul(self.oversampling);
        while self.opened < wanted_open
            && let Some(cell) = self.unopened.pop()
        {
            self.open(cell);
        }

        // Lowers the floor until about `count` scores reach it. At 0 it takes all that are left, counted or not.
        let mut floor = self.ceiling.max(1);
        let mut expected = 0;
        while floor > 0 && expected < count {
            floor -= 1;
            expected += self.histogram[floor] as usize * STRIDE;
            self.histogram[floor] = 0;
        }
        self.ceiling = floor;

        let take = Take { scores: &mut self.scores, above: floor as i16 - 1, expected };
        let mut batch = dispatch(self.backend, take);
        // Turns positions into rows. In a loop of their own, these scattered loads overlap.
        for slot in &mut batch {
            let block = self.blocks[*slot as usize / BLOCK];
            let lane = *slot as usize % BLOCK;
            *slot = self.cells.rows[block as usize * BLOCK + lane].get();
        }
        self.given += batch.len();
        batch
    }

    /// Another name for [`next_batch`](Self::next_batch).
    #[deprecated(note = "use `next_batch`")]
    pub fn next_band(&mut self, count: usize) -> Vec<u32> {
        self.next_batch(count)
    }

    /// The sketches that have been read.
    pub fn opened(&self) -> usize {
        self.opened
    }

    /// Scores the sketches of a cell, while those of the next start to load.
    fn open(&mut self, cell: Cell) {
        if let Some(&next) = self.unopened.last() {
            let bytes = self.cells.sketches_of(next);
            flyset_simd::prefetch(&bytes[..bytes.len().min(READ_AHEAD)]);
        }
        let start = self.scores.len();
        let blocks = self.cells.sketches_of(cell);
        dispatch(self.backend, Score { weights: &self.weights, blocks, scores: &mut self.scores });
        self.blocks.extend(cell.blocks());

        let new_scores = self.scores[start..].as_flattened_mut();
        let (scores, padding) = new_scores.split_at_mut(cell.size as usize);
        padding.fill(GONE);
        for &score in scores.iter().step_by(STRIDE) {
            self.histogram[score as usize] += 1;
            self.ceiling = self.ceiling.max(score as usize + 1);
        }
        self.opened += cell.size as usize;
    }
}

/// Lists the positions of the scores that exceed `above`, and marks them as gone.
struct Take<'a> {
    scores: &'a mut [[i16; BLOCK]],
    above: i16,
    expected: usize,
}

impl Task for Take<'_> {
    type Output = Vec<u32>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<u32> {
        let mut taken = Vec::with_capacity(self.expected + self.expected / ROWS_PER_SPARE);
        // The loop over a mask's bits ends at a branch that cannot be predicted, so wider masks are quicker.
        for (group, blocks) in self.scores.chunks_mut(BLOCKS_PER_MASK).enumerate() {
            let mut mask = 0;
            for (at, block) in blocks.iter().enumerate() {
                mask |= u64::from(simd.above(block, self.above)) << (at * BLOCK);
            }
            while mask != 0 {
                let at = mask.trailing_zeros() as usize;
                blocks.as_flattened_mut()[at] = GONE;
                taken.push((group * BLOCKS_PER_MASK * BLOCK + at) as u32);
                // Clears the lowest bit.
                mask &= mask - 1;
            }
        }
        taken
    }
}
