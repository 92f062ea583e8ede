//! The dot products of a panel with vectors on the grid. Training, tables and bounds all rest on this one loop.
//!
//! ```text
//! for each two vectors:      unpack their levels into bytes
//!   for each tile:           up to 32 vectors of the panel, one to a lane
//!     for each word:         broadcast four levels of each vector, multiply by the tile's weights, and add
//!     hand the sums to a sink, while they are in registers
//! ```
//!
//! No sum is taken across lanes. Levels have four bits, so 128 coordinates add up in 16 bits, and 32 products cost one
//! multiplication. The sums are whole numbers, so every backend gets the same.

use flyset_simd::lanes::{Floats, Simd, WORD, Words};

use crate::{
    levels::Bits,
    panel::{BLOCKS_PER_TILE, Panel, WORDS_PER_SUM},
};

/// The vectors that share each load of the weights.
const PAIR: usize = 2;
/// The vectors that one call should take: few enough that their levels stay in the first cache.
pub(crate) const BATCH: usize = 16;

/// Vectors on the grid, with the first plane of each at the start of its `stride` bytes.
#[derive(Clone, Copy)]
pub(crate) struct Planes<'a> {
    pub bytes: &'a [u8],
    pub stride: usize,
    pub bits: Bits,
}

/// Takes the products as they are made.
pub(crate) trait Sink {
    /// `sums` are those of one vector with some blocks of the panel. Times the panel's steps and the vector's own scale,
    /// they are dot products. It must be inlined.
    fn take<S: Simd, const BLOCKS: usize>(
        &mut self,
        simd: S,
        vector: usize,
        first_block: usize,
        sums: [S::F32x8; BLOCKS],
    );
}

/// The memory of the loop.
#[derive(Default)]
pub(crate) struct Products {
    levels: Vec<u8>,
}

impl Products {
    /// Multiplies the panel by the first `count` vectors of `planes`.
    #[inline(always)]
    pub fn compute<S: Simd>(&mut self, simd: S, panel: &Panel, planes: Planes<'_>, count: usize, sink: &mut impl Sink) {
        self.levels.resize(count.next_multiple_of(PAIR) * panel.width, 0);
        planes.bits.unpack_all(planes.bytes, planes.stride, panel.width, &mut self.levels[..count * panel.width]);
        for first_block in (0..panel.blocks()).step_by(BLOCKS_PER_TILE) {
            let tile = Tile { panel, first_block, middle: planes.bits.middle(), levels: &self.levels, count };
            match panel.blocks() - first_block {
                1 => tile.multiply::<S, 1>(simd, sink),
                2 => tile.multiply::<S, 2>(simd, sink),
                3 => tile.multiply::<S, 3>(simd, sink),
                _ => tile.multiply::<S, BLOCKS_PER_TILE>(simd, sink),
            }
        }
    }
}

struct Tile<'a> {
    panel: &'a Panel,
    first_block: usize,
    middle: f32,
    levels: &'a [u8],
    count: usize,
}

impl Tile<'_> {
    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "constant ranges unroll, which keeps the sums in registers")]
    fn multiply<S: Simd, const BLOCKS: usize>(self, simd: S, sink: &mut impl Sink) {
        let Self { panel, first_block, middle, levels, count } = self;
        let words = panel.width / WORD;
        let weights = panel.words[first_block * words..][..BLOCKS * words].as_chunks::<BLOCKS>().0;
        // The levels are taken as they are, and the middle is taken off here.
        let mut offsets = [S::F32x8::splat(simd, 0.0); BLOCKS];
        for block in 0..BLOCKS {
            offsets[block] = S::F32x8::splat(simd, -middle) * S::F32x8::load(simd, &panel.sums[first_block + block]);
        }
        // The last part is apart from the others, so that up to 128 coordinates need no loop over parts.
        let last_start = (words - 1) / WORDS_PER_SUM * WORDS_PER_SUM;

        for vector in (0..count).step_by(PAIR) {
            let (first, second) = levels[vector * panel.width..][..PAIR * panel.width].as_chunks().0.split_at(words);
            let mut totals = [offsets; PAIR];
            for start in (0..last_start).step_by(WORDS_PER_SUM) {
                let part = &weights[start..start + WORDS_PER_SUM];
                totals = add_part(simd, part, [&first[start..], &second[start..]], totals);
            }
            totals = add_part(simd, &weights[last_start..], [&first[last_start..], &second[last_start..]], totals);
            sink.take(simd, vector, first_block, totals[0]);
            if vector + 1 < count {
                sink.take(simd, vector + 1, first_block, totals[1]);
            }
        }
    }
}

/// Adds to `totals` the products of up to [`WORDS_PER_SUM`] words.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "constant ranges unroll, which keeps the sums in registers")]
fn add_part<S: Simd, const BLOCKS: usize>(
    simd: S,
    weights: &[[Words; BLOCKS]],
    levels: [&[[u8; WORD]]; PAIR],
    mut totals: [[S::F32x8; BLOCKS]; PAIR],
) -> [[S::F32x8; BLOCKS]; PAIR] {
    let dots = simd.pair_dots(weights, levels);
    for vector in 0..PAIR {
        for block in 0..BLOCKS {
            totals[vector][block] = totals[vector][block] + dots[vector][block];
        }
    }
    totals
}
