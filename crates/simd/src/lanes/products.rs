//! Dot products of 4-bit levels with 8-bit weights, and the shapes of the data that they work on.
//!
//! They are whole numbers, so every backend gives the same results.

use crate::prefetch::{LINE, prefetch_line};

/// The bytes whose products are summed in one lane of 32 bits.
pub const WORD: usize = 4;
/// Sketches or codes that lie side by side, a word of each in a line.
pub const BLOCK: usize = LINE / WORD;
/// Rows of weights that meet a code at once. Their products fill one 128-bit vector, which every backend has.
pub const TILE: usize = 4;
/// Lines of levels whose products can be added up in 16 bits. A pair of products is at most 3,810.
pub const STRIP: usize = 8;
/// The lanes of [`DotSums`]: an AVX2 register of words.
pub const DOT_LANES: usize = 8;
/// How far ahead of a scan of blocks the loads start, in bytes. Too little leaves the scan waiting for memory, and too
/// much loads past the end of a cell.
pub const READ_AHEAD: usize = 2048;

/// For each line of a strip and each row of a tile, the weights of one word.
pub type StripWeights = [[[i8; WORD]; TILE]; STRIP];

/// A cache line of weights, or of levels.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct Line(pub [i8; LINE]);

/// A word of weights for each lane of [`DotSums`].
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(32))]
pub struct Words(pub [[i8; WORD]; DOT_LANES]);

#[inline(always)]
pub(super) fn read_ahead(line: &[u8; LINE]) {
    prefetch_line(line.as_ptr().wrapping_add(READ_AHEAD));
}

/// The products of whole codes. Each instruction set has its own loops, because the number of sums that it should keep
/// and the moment to widen them depend on how it multiplies bytes.
pub trait CodeProducts: Copy {
    /// The dot product of one code with each of `ROWS` rows, whose weights are for low nibbles and for high ones.
    /// Spare lanes repeat the last row. Meanwhile as many lines start to load from `later`.
    fn dots<const ROWS: usize>(
        self,
        code: &[[u8; LINE]],
        weights: &[[[Line; 2]; ROWS]],
        later: *const u8,
    ) -> [i32; TILE];

    /// The dot product of each sketch of a block with one row, which has a word of low and one of high weights for each
    /// line. A block has an even number of lines.
    fn block_dots(self, block: &[[u8; LINE]], weights: &[[[i8; WORD]; 2]]) -> [i32; BLOCK];

    /// The dot product of each row of a tile with each code of a block. The codes have a level in each byte.
    fn column_dots(self, levels: &[[Line; STRIP]], weights: &[StripWeights]) -> [[i32; BLOCK]; TILE];

    /// A bit for each score that is above `floor`.
    fn above(self, scores: &[i16; BLOCK], floor: i16) -> u32;
}

/// A running dot product in each of [`DOT_LANES`] lanes, in the instruction set `S`.
///
/// A backend may sum in 16 bits. So the positive products of a lane must add up to an `i16`, as must the negative ones.
pub trait DotSums<S>: Copy {
    /// A vector with as many lanes.
    type Floats;

    /// Zero in every lane.
    fn zero(simd: S) -> Self;

    /// Adds to each lane the products of its four weights with the four levels.
    fn add_products(self, levels: [u8; WORD], weights: &Words) -> Self;

    /// The sums, which float32 holds exactly.
    fn to_floats(self) -> Self::Floats;
}
