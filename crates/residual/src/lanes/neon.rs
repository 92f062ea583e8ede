//! The products in NEON, with or without its dot-product instructions. The compiler vectorises the floats by itself.

use std::arch::aarch64::{int8x16_t, int32x4_t};

use flyset_simd::neon::{Dot, Sdot, Widening, repeat};
use zerocopy::transmute;

use super::{
    interface::{Lanes, Task},
    portable::Array,
};
use crate::{
    math::{Block, LANES},
    panel::{WORD, Words},
};

#[target_feature(enable = "neon,dotprod")]
pub(super) fn with_sdot<T: Task>(sdot: Sdot, task: T) -> T::Output {
    task.run(Neon(sdot))
}

pub(super) fn with_widening<T: Task>(task: T) -> T::Output {
    task.run(Neon(Widening))
}

#[derive(Clone, Copy)]
struct Neon<D>(D);

impl<D: Dot> Lanes for Neon<D> {
    type Floats = Array;
    type Sums = [int32x4_t; 2];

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
        transmute!([0; LANES])
    }

    #[inline(always)]
    fn add_products(self, [low, high]: Self::Sums, levels: [u8; WORD], weights: &Words) -> Self::Sums {
        let [for_low, for_high]: [int8x16_t; 2] = transmute!(weights.0);
        [self.0.dot(low, repeat(levels), for_low), self.0.dot(high, repeat(levels), for_high)]
    }

    #[inline(always)]
    fn widen(self, sums: Self::Sums) -> Array {
        let sums: [i32; LANES] = transmute!(sums);
        Array(sums.map(|sum| sum as f32))
    }
}
