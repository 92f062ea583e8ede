//! The products of bytes in NEON, with or without its dot-product instructions.

use std::{arch::aarch64::*, array::from_fn};

use zerocopy::transmute;

use super::proofs::{Dot, Neon};
use crate::{
    lanes::{
        array::Array,
        products::{BLOCK, CodeProducts, DOT_LANES, DotSums, Line, STRIP, StripWeights, TILE, WORD, Words, read_ahead},
    },
    prefetch::{LINE, prefetch_line},
};

/// The registers that a line fills.
const QUARTERS: usize = 4;

/// A word, once in each lane.
#[inline(always)]
fn repeat(word: [u8; WORD]) -> int8x16_t {
    // SAFETY: NEON is part of AArch64.
    unsafe { vreinterpretq_s8_u32(vdupq_n_u32(u32::from_ne_bytes(word))) }
}

#[inline(always)]
fn quarters(line: &Line) -> [int8x16_t; QUARTERS] {
    transmute!(line.0)
}

/// The low and the high nibbles of each quarter of a line.
#[inline(always)]
fn nibbles(line: &[u8; LINE]) -> [[int8x16_t; 2]; QUARTERS] {
    let quarters: [uint8x16_t; QUARTERS] = transmute!(*line);
    // SAFETY: NEON is part of AArch64.
    let split = |bytes| unsafe { [vandq_u8(bytes, vdupq_n_u8(15)), vshrq_n_u8::<4>(bytes)] };
    transmute!(quarters.map(split))
}

impl<D: Dot> CodeProducts for Neon<D> {
    #[inline(always)]
    fn dots<const ROWS: usize>(
        self,
        code: &[[u8; LINE]],
        weights: &[[[Line; 2]; ROWS]],
        later: *const u8,
    ) -> [i32; TILE] {
        // Two sums for each row, so that one multiplication need not wait for the other.
        let mut sums: [[int32x4_t; 2]; ROWS] = [transmute!([0; 8]); ROWS];
        for (at, (line, rows)) in code.iter().zip(weights).enumerate() {
            prefetch_line(later.wrapping_add(at * LINE));
            let nibbles = nibbles(line);
            for ([lows, highs], [for_lows, for_highs]) in sums.iter_mut().zip(rows) {
                for (quarter, [low, high]) in nibbles.into_iter().enumerate() {
                    *lows = self.0.dot(*lows, low, quarters(for_lows)[quarter]);
                    *highs = self.0.dot(*highs, high, quarters(for_highs)[quarter]);
                }
            }
        }
        // SAFETY: NEON is part of AArch64.
        unsafe {
            let [a, b, c, d] = from_fn(|lane| sums[lane.min(ROWS - 1)]).map(|[lows, highs]| vaddq_s32(lows, highs));
            transmute!(vpaddq_s32(vpaddq_s32(a, b), vpaddq_s32(c, d)))
        }
    }

    #[inline(always)]
    fn block_dots(self, block: &[[u8; LINE]], weights: &[[[i8; WORD]; 2]]) -> [i32; BLOCK] {
        let mut sums: [int32x4_t; QUARTERS] = transmute!([0; BLOCK]);
        for (line, &[for_lows, for_highs]) in block.iter().zip(weights) {
            read_ahead(line);
            for (sum, [low, high]) in sums.iter_mut().zip(nibbles(line)) {
                *sum = self.0.dot(*sum, low, repeat(transmute!(for_lows)));
                *sum = self.0.dot(*sum, high, repeat(transmute!(for_highs)));
            }
        }
        transmute!(sums)
    }

    #[inline(always)]
    fn column_dots(self, levels: &[[Line; STRIP]], weights: &[StripWeights]) -> [[i32; BLOCK]; TILE] {
        let mut sums: [[int32x4_t; QUARTERS]; TILE] = transmute!([[0; BLOCK]; TILE]);
        for (line, rows) in levels.as_flattened().iter().zip(weights.as_flattened()) {
            for (sums, &weights) in sums.iter_mut().zip(rows) {
                for (sum, levels) in sums.iter_mut().zip(quarters(line)) {
                    *sum = self.0.dot(*sum, levels, repeat(transmute!(weights)));
                }
            }
        }
        transmute!(sums)
    }

    #[inline(always)]
    fn above(self, scores: &[i16; BLOCK], floor: i16) -> u32 {
        let [low, high]: [int16x8_t; 2] = transmute!(*scores);
        // NEON cannot gather a bit from each lane. So each lane keeps a bit of its own, and those are added up.
        let [low_bits, high_bits]: [uint16x8_t; 2] = transmute!(from_fn::<u16, BLOCK, _>(|lane| 1 << lane));
        // SAFETY: NEON is part of AArch64.
        unsafe {
            let low = vandq_u16(vcgtq_s16(low, vdupq_n_s16(floor)), low_bits);
            let high = vandq_u16(vcgtq_s16(high, vdupq_n_s16(floor)), high_bits);
            vaddvq_u16(vorrq_u16(low, high)).into()
        }
    }
}

/// A sum of 32 bits in each lane of two registers.
#[derive(Clone, Copy)]
pub struct WideSums<D> {
    multiplier: D,
    halves: [int32x4_t; 2],
}

impl<D: Dot> DotSums<Neon<D>> for WideSums<D> {
    type Floats = Array<f32, DOT_LANES>;

    #[inline(always)]
    fn zero(Neon(multiplier): Neon<D>) -> Self {
        Self { multiplier, halves: transmute!([0; DOT_LANES]) }
    }

    #[inline(always)]
    fn add_products(self, levels: [u8; WORD], weights: &Words) -> Self {
        let Self { multiplier, halves: [low, high] } = self;
        let [for_low, for_high]: [int8x16_t; 2] = transmute!(weights.0);
        let low = multiplier.dot(low, repeat(levels), for_low);
        let high = multiplier.dot(high, repeat(levels), for_high);
        Self { multiplier, halves: [low, high] }
    }

    #[inline(always)]
    fn to_floats(self) -> Self::Floats {
        let sums: [i32; DOT_LANES] = transmute!(self.halves);
        Array(sums.map(|sum| sum as f32))
    }
}
