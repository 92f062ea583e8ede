//! The operations in plain Rust, for any CPU.

use std::ops::{Add, Mul, Sub};

use super::interface::{Floats, Lanes, operator};
use crate::{
    math::{self, Block, LANES},
    panel::{WORD, Words},
};

/// Arrays, which the compiler turns into NEON or SSE.
#[derive(Clone, Copy)]
pub(super) struct Portable;

#[derive(Clone, Copy)]
pub(super) struct Array(pub Block);

operator!(Array, Add, add, |a, b| math::by_lane(a, b, |a, b| a + b));
operator!(Array, Sub, sub, |a, b| math::by_lane(a, b, |a, b| a - b));
operator!(Array, Mul, mul, |a, b| math::by_lane(a, b, |a, b| a * b));

impl Floats for Array {
    #[inline(always)]
    fn to_block(self) -> Block {
        self.0
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(math::by_lane(self.0, other.0, math::min))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(math::by_lane(self.0, other.0, math::max))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.map(f32::sqrt))
    }

    #[inline(always)]
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        Self(std::array::from_fn(|lane| if self.0[lane] < other.0[lane] { then.0[lane] } else { otherwise.0[lane] }))
    }

    #[inline(always)]
    fn any_less(self, other: Self) -> bool {
        self.0.iter().zip(other.0).fold(false, |any, (&a, b)| any | (a < b))
    }
}

impl Lanes for Portable {
    type Floats = Array;
    /// One for each byte of a lane.
    type Sums = [i16; WORD * LANES];

    #[inline(always)]
    fn splat(self, value: f32) -> Array {
        Array([value; LANES])
    }

    #[inline(always)]
    fn load(self, block: &Block) -> Array {
        Array(*block)
    }

    #[inline(always)]
    fn zero_sums(self) -> Self::Sums {
        [0; WORD * LANES]
    }

    #[inline(always)]
    fn add_products(self, mut sums: Self::Sums, levels: [u8; WORD], weights: &Words) -> Self::Sums {
        for (at, (sum, &weight)) in sums.iter_mut().zip(weights.0.as_flattened()).enumerate() {
            *sum = sum.wrapping_add(i16::from(levels[at % WORD]).wrapping_mul(weight.into()));
        }
        sums
    }

    #[inline(always)]
    fn widen(self, sums: Self::Sums) -> Array {
        let total = |lane: usize| sums[lane * WORD..][..WORD].iter().map(|&sum| i32::from(sum)).sum::<i32>() as f32;
        Array(std::array::from_fn(total))
    }
}
