#![allow(unsafe_code)]

use std::arch::aarch64::*;

use super::lanes::Lanes;

type Vector = [float64x2_t; 2];

/// Two registers make a vector, so that one's step need not wait for the other's, and sums are in the order of AVX2.
#[derive(Clone, Copy)]
pub(super) struct Neon;

/// Methods of [`Lanes`] that are one instruction on each register of two vectors.
macro_rules! lane_by_lane {
    ($($method:ident => $instruction:ident),+) => {$(
        #[inline(always)]
        fn $method(self, a: Vector, b: Vector) -> Vector {
            // SAFETY: NEON is part of AArch64.
            unsafe { [$instruction(a[0], b[0]), $instruction(a[1], b[1])] }
        }
    )+};
}

/// Methods of [`Lanes`] that fold the two registers into one, and then its two lanes.
macro_rules! across_halves {
    ($($method:ident => $join:ident then $fold:ident),+) => {$(
        #[inline(always)]
        fn $method(self, [low, high]: Vector) -> f64 {
            // SAFETY: NEON is part of AArch64.
            unsafe { $fold($join(low, high)) }
        }
    )+};
}

impl Lanes for Neon {
    type Vector = Vector;
    const WIDTH: usize = 4;

    #[inline(always)]
    fn splat(self, value: f64) -> Vector {
        // SAFETY: NEON is part of AArch64.
        [unsafe { vdupq_n_f64(value) }; 2]
    }

    #[inline(always)]
    fn load(self, values: &[f64]) -> Vector {
        let (low, high) = values[..4].split_at(2);
        // SAFETY: NEON is part of AArch64, and the slices cover what is read.
        unsafe { [vld1q_f64(low.as_ptr()), vld1q_f64(high.as_ptr())] }
    }

    #[inline(always)]
    fn store(self, vector: Vector, values: &mut [f64]) {
        let (low, high) = values[..4].split_at_mut(2);
        // SAFETY: NEON is part of AArch64, and the slices cover what is written.
        unsafe {
            vst1q_f64(low.as_mut_ptr(), vector[0]);
            vst1q_f64(high.as_mut_ptr(), vector[1]);
        }
    }

    #[inline(always)]
    fn sqrt(self, [low, high]: Vector) -> Vector {
        // SAFETY: NEON is part of AArch64.
        unsafe { [vsqrtq_f64(low), vsqrtq_f64(high)] }
    }

    lane_by_lane!(add => vaddq_f64, sub => vsubq_f64, mul => vmulq_f64, min => vminq_f64, max => vmaxq_f64);
    across_halves!(least => vminq_f64 then vminvq_f64, greatest => vmaxq_f64 then vmaxvq_f64, sum => vaddq_f64 then vaddvq_f64);
}
