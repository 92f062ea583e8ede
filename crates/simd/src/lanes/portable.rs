//! The backend for any CPU: arrays in plain Rust, which the compiler vectorises as well as it can.

use std::array::from_fn;

use super::{
    array::Array,
    products::{BLOCK, CodeProducts, DOT_LANES, DotSums, Line, STRIP, StripWeights, TILE, WORD, Words, read_ahead},
    simd::{Simd, Task},
};
use crate::prefetch::{LINE, prefetch_line};

/// Inlined, the task sees what its caller knows of its references, and the compiler vectorises it better.
#[inline]
pub fn run<T: Task>(task: T) -> T::Output {
    task.run(Portable)
}

#[derive(Clone, Copy)]
struct Portable;

impl Simd for Portable {
    type F32s = Array<f32, 8>;
    type F64s = Array<f64, 2>;
    type F32x8 = Array<f32, 8>;
    type DotSums = ShortSums;
}

/// Both nibbles of `byte`, weighted. At most 3,810, so eight of these fit an `i16`.
#[inline(always)]
fn weigh(byte: u8, low: i8, high: i8) -> i16 {
    i16::from(byte & 15) * i16::from(low) + i16::from(byte >> 4) * i16::from(high)
}

impl CodeProducts for Portable {
    #[inline(always)]
    fn dots<const ROWS: usize>(
        self,
        code: &[[u8; LINE]],
        weights: &[[[Line; 2]; ROWS]],
        later: *const u8,
    ) -> [i32; TILE] {
        let mut sums = [0; ROWS];
        for (at, (line, rows)) in code.iter().zip(weights).enumerate() {
            prefetch_line(later.wrapping_add(at * LINE));
            for (sum, [low, high]) in sums.iter_mut().zip(rows) {
                let weighed = (0..LINE).map(|at| i32::from(weigh(line[at], low.0[at], high.0[at])));
                // Nothing overflows, but a check for it would keep the sum from vectorising.
                *sum += weighed.fold(0, i32::wrapping_add);
            }
        }
        from_fn(|lane| sums[lane.min(ROWS - 1)])
    }

    #[inline(always)]
    fn block_dots(self, block: &[[u8; LINE]], weights: &[[[i8; WORD]; 2]]) -> [i32; BLOCK] {
        let mut sums = [0_i32; LINE];
        for (line, [low, high]) in block.iter().zip(weights) {
            read_ahead(line);
            sums = from_fn(|at| sums[at].wrapping_add(weigh(line[at], low[at % WORD], high[at % WORD]).into()));
        }
        from_fn(|lane| sums[lane * WORD..][..WORD].iter().sum())
    }

    #[inline(always)]
    fn column_dots(self, levels: &[[Line; STRIP]], weights: &[StripWeights]) -> [[i32; BLOCK]; TILE] {
        from_fn(|row| {
            // Nothing overflows, but a check for it would keep the sums from vectorising.
            let mut sums = [0_i32; LINE];
            for (lines, weights) in levels.iter().zip(weights) {
                let mut short_sums = [0_i16; LINE];
                for (line, weights) in lines.iter().zip(weights) {
                    let repeated: [i8; LINE] = zerocopy::transmute!([weights[row]; BLOCK]);
                    for at in 0..LINE {
                        short_sums[at] = short_sums[at].wrapping_add(i16::from(line.0[at]) * i16::from(repeated[at]));
                    }
                }
                sums = from_fn(|at| sums[at].wrapping_add(short_sums[at].into()));
            }
            from_fn(|lane| sums[lane * WORD..][..WORD].iter().sum())
        })
    }

    #[inline(always)]
    fn above(self, scores: &[i16; BLOCK], floor: i16) -> u32 {
        (0..BLOCK).fold(0, |mask, lane| mask | u32::from(scores[lane] > floor) << lane)
    }
}

/// A sum of 16 bits for each byte of each lane.
#[derive(Clone, Copy)]
struct ShortSums([i16; WORD * DOT_LANES]);

impl DotSums<Portable> for ShortSums {
    type Floats = Array<f32, DOT_LANES>;

    #[inline(always)]
    fn zero(_: Portable) -> Self {
        Self([0; WORD * DOT_LANES])
    }

    #[inline(always)]
    fn add_products(mut self, levels: [u8; WORD], weights: &Words) -> Self {
        for (at, (sum, &weight)) in self.0.iter_mut().zip(weights.0.as_flattened()).enumerate() {
            *sum = sum.wrapping_add(i16::from(levels[at % WORD]).wrapping_mul(weight.into()));
        }
        self
    }

    #[inline(always)]
    fn to_floats(self) -> Self::Floats {
        let total = |lane: usize| self.0[lane * WORD..][..WORD].iter().map(|&sum| i32::from(sum)).sum::<i32>();
        Array(from_fn(|lane| total(lane) as f32))
    }
}
