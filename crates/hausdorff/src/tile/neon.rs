use std::{arch::aarch64::*, array::from_fn};

use super::lanes::{Lanes, MAX_WIDTH, read_ahead};

/// The registers of a vector, and the values in each.
const QUARTERS: usize = 4;
const QUARTER: usize = MAX_WIDTH / QUARTERS;

type Vector = [float32x4_t; QUARTERS];

/// Four registers make a vector. They add in the order of AVX2 and AVX-512, so that all three give the same bits.
#[derive(Clone, Copy)]
pub(super) struct Neon;

/// Methods of [`Lanes`] that are one instruction on each register of two vectors.
macro_rules! lane_by_lane {
    ($($method:ident => $instruction:ident),+) => {$(
        #[inline(always)]
        fn $method(self, a: Vector, b: Vector) -> Vector {
            // SAFETY: NEON is part of AArch64.
            from_fn(|at| unsafe { $instruction(a[at], b[at]) })
        }
    )+};
}

impl Lanes for Neon {
    type Vector = Vector;
    const WIDTH: usize = MAX_WIDTH;

    #[inline(always)]
    fn zero(self) -> Vector {
        self.splat(0.0)
    }

    #[inline(always)]
    fn splat(self, value: f32) -> Vector {
        // SAFETY: NEON is part of AArch64.
        [unsafe { vdupq_n_f32(value) }; QUARTERS]
    }

    lane_by_lane!(add => vaddq_f32, min => vminq_f32, max => vmaxq_f32);

    #[inline(always)]
    fn are_above(self, vector: Vector, least: f32) -> bool {
        // SAFETY: NEON is part of AArch64.
        unsafe {
            let mut all = vdupq_n_u32(u32::MAX);
            for quarter in vector {
                all = vandq_u32(all, vcagtq_f32(quarter, vdupq_n_f32(least)));
                all = vandq_u32(all, vcaltq_f32(quarter, vdupq_n_f32(f32::INFINITY)));
            }
            vminvq_u32(all) != 0
        }
    }

    #[inline(always)]
    fn store(self, vector: Vector, values: &mut [f32; MAX_WIDTH]) {
        for (values, quarter) in values.as_chunks_mut::<QUARTER>().0.iter_mut().zip(vector) {
            // SAFETY: NEON is part of AArch64, and the store is of exactly `values`.
            unsafe { vst1q_f32(values.as_mut_ptr(), quarter) }
        }
    }

    #[inline(always)]
    unsafe fn load(self, values: *const f32) -> Vector {
        // SAFETY: NEON is part of AArch64, and the caller vouches for the values.
        from_fn(|at| unsafe { vld1q_f32(values.add(at * QUARTER)) })
    }

    #[inline(always)]
    fn load_tail(self, values: &[f32]) -> Vector {
        let padded: [f32; MAX_WIDTH] = from_fn(|lane| values.get(lane).copied().unwrap_or(0.0));
        // SAFETY: `padded` has `WIDTH` values.
        unsafe { self.load(padded.as_ptr()) }
    }

    #[inline(always)]
    fn add_squared_difference(self, sum: Vector, a: Vector, b: Vector) -> Vector {
        // SAFETY: NEON is part of AArch64.
        let difference = from_fn(|at| unsafe { vsubq_f32(a[at], b[at]) });
        self.add_product(sum, difference, difference)
    }

    #[inline(always)]
    fn add_product(self, sum: Vector, a: Vector, b: Vector) -> Vector {
        // SAFETY: NEON is part of AArch64.
        from_fn(|at| unsafe { vfmaq_f32(sum[at], a[at], b[at]) })
    }

    #[inline(always)]
    fn sum(self, [a, b, c, d]: Vector) -> f32 {
        // SAFETY: NEON is part of AArch64.
        unsafe {
            let four = vaddq_f32(vaddq_f32(a, c), vaddq_f32(b, d));
            vpadds_f32(vadd_f32(vget_low_f32(four), vget_high_f32(four)))
        }
    }

    #[inline(always)]
    fn read_ahead(self, values: &[f32], at: usize) {
        read_ahead(values, at);
    }
}
