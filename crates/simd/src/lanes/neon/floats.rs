//! The registers of floats in NEON. Every AArch64 CPU has them, so they ask for no proof.

use std::arch::aarch64::*;

use crate::lanes::{
    floats::{Floats, Mask},
    register::register,
};

register! {
    F32x4(float32x4_t): [f32; 4] where S: Copy;
    mask: Mask128,
    splat: vdupq_n_f32,
    load: vld1q_f32,
    load_first: |address, count| match count {
        0 => vdupq_n_f32(0.0),
        1 => vld1q_lane_f32::<0>(address, vdupq_n_f32(0.0)),
        2 => vcombine_f32(vld1_f32(address), vdup_n_f32(0.0)),
        3 => vcombine_f32(vld1_f32(address), vld1_lane_f32::<0>(address.add(2), vdup_n_f32(0.0))),
        _ => vld1q_f32(address),
    },
    store: vst1q_f32,
    add: vaddq_f32,
    sub: vsubq_f32,
    mul: vmulq_f32,
    min: vminq_f32,
    max: vmaxq_f32,
    sqrt: vsqrtq_f32,
    abs: |a| vabsq_f32(a),
    mul_add: |a, b, c| vfmaq_f32(c, a, b),
    less_than: |a, b| Mask128(vcltq_f32(a, b)),
    select: |mask, then, otherwise| vbslq_f32(mask.0, then, otherwise),
    reduce_min: |a| vminvq_f32(a),
    reduce_max: |a| vmaxvq_f32(a),
    // Written out, since the intrinsic adds neighbours first, and the sum must be that of AVX2.
    reduce_sum: |a| vpadds_f32(vadd_f32(vget_low_f32(a), vget_high_f32(a))),
}

register! {
    F64x2(float64x2_t): [f64; 2] where S: Copy;
    mask: Mask128,
    splat: vdupq_n_f64,
    load: vld1q_f64,
    store: vst1q_f64,
    add: vaddq_f64,
    sub: vsubq_f64,
    mul: vmulq_f64,
    min: vminq_f64,
    max: vmaxq_f64,
    sqrt: vsqrtq_f64,
    abs: |a| vabsq_f64(a),
    mul_add: |a, b, c| vfmaq_f64(c, a, b),
    less_than: |a, b| Mask128(vreinterpretq_u32_u64(vcltq_f64(a, b))),
    select: |mask, then, otherwise| vbslq_f64(vreinterpretq_u64_u32(mask.0), then, otherwise),
    reduce_min: |a| vminvq_f64(a),
    reduce_max: |a| vmaxvq_f64(a),
    reduce_sum: |a| vaddvq_f64(a),
}

/// A lane of any width is all ones or all zeros.
#[derive(Clone, Copy)]
pub struct Mask128(uint32x4_t);

impl Mask for Mask128 {
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        // SAFETY: NEON is part of AArch64.
        Self(unsafe { vandq_u32(self.0, other.0) })
    }

    #[inline(always)]
    fn any(self) -> bool {
        // SAFETY: NEON is part of AArch64.
        unsafe { vmaxvq_u32(self.0) != 0 }
    }

    #[inline(always)]
    fn all(self) -> bool {
        // SAFETY: NEON is part of AArch64.
        unsafe { vminvq_u32(self.0) != 0 }
    }
}
