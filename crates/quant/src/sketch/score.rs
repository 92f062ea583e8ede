//! Scores sketches against one query, a block at a time.

use flyset_simd::lanes::{BLOCK, LINE, Simd, Task, WORD};

use crate::math;

/// Scores run from 0 to just under this. More would end a batch more exactly, but each query clears and walks a
/// histogram of this length.
pub(super) const SCORES: usize = 2048;

/// Scores are clamped to within this of 0. A cosine takes up half of it, and the rest is room for the size bias.
const MAX_SCORE: f32 = 2.0;

/// A linear score of sketches.
pub(super) struct Weights {
    /// For each line of a block, the weights of its low and its high nibbles.
    lines: Vec<[[i8; WORD]; 2]>,
    scale: f32,
    shift: f32,
}

impl Weights {
    /// The score is `constant` plus each level times its weight. Within ±[`MAX_SCORE`] it spans all [`SCORES`].
    pub fn new(weights: &[f32], constant: f32) -> Self {
        let mut bytes = vec![0; weights.len()];
        let step = math::to_bytes(weights, &mut bytes);
        let (by_line, _) = bytes.as_chunks();
        // Even coordinates are in low nibbles, and odd ones in high nibbles.
        let lines = by_line.iter().map(|&[a, b, c, d, e, f, g, h]| [[a, c, e, g], [b, d, f, h]]).collect();
        let per_unit = SCORES as f32 / (2.0 * MAX_SCORE);
        Self { lines, scale: step * per_unit, shift: (constant + MAX_SCORE) * per_unit }
    }
}

/// Appends the score of each sketch in `blocks`.
pub(super) struct Score<'a> {
    pub weights: &'a Weights,
    pub blocks: &'a [u8],
    pub scores: &'a mut Vec<[i16; BLOCK]>,
}

impl Task for Score<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Weights { lines, scale, shift } = self.weights;
        for block in self.blocks.as_chunks::<LINE>().0.chunks_exact(lines.len()) {
            let dots = simd.block_dots(block, lines);
            let score = |lane| math::to_integer(dots[lane] as f32 * scale + shift).clamp(0, SCORES as i32 - 1) as i16;
            self.scores.push(std::array::from_fn(score));
        }
    }
}

/// Appends `sketches` as blocks: line by line, four bytes of each in turn. Zeros fill the last block.
pub(super) fn interleave<'a>(sketches: impl Iterator<Item = &'a [u8]>, blocks: &mut Vec<u8>) {
    for (position, sketch) in sketches.enumerate() {
        let lane = position % BLOCK;
        let block_len = sketch.len() * BLOCK;
        if lane == 0 {
            blocks.resize(blocks.len() + block_len, 0);
        }
        let start = blocks.len() - block_len;
        for (line, bytes) in blocks[start..].chunks_exact_mut(LINE).zip(sketch.chunks_exact(WORD)) {
            line[lane * WORD..][..WORD].copy_from_slice(bytes);
        }
    }
}
