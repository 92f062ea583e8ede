//! The registers of floats in AVX2 and in AVX-512.

use std::arch::x86_64::*;

use super::proofs::{HasAvx2, HasAvx512};
use crate::lanes::{
    floats::{Floats, Mask},
    register::register,
};

/// Joins eight lanes of float32 by an instruction on four.
macro_rules! reduce_f32x8 {
    ($join:ident, $eight:expr) => {{
        let eight = $eight;
        let four = $join(_mm256_castps256_ps128(eight), _mm256_extractf128_ps::<1>(eight));
        let two = $join(four, _mm_movehl_ps(four, four));
        _mm_cvtss_f32($join(two, _mm_movehdup_ps(two)))
    }};
}

/// Joins four lanes of float64 by an instruction on two.
macro_rules! reduce_f64x4 {
    ($join:ident, $four:ident) => {{
        let two = $join(_mm256_castpd256_pd128($four), _mm256_extractf128_pd::<1>($four));
        _mm_cvtsd_f64($join(two, _mm_unpackhi_pd(two, two)))
    }};
}

register! {
    F32x8(__m256): [f32; 8] where S: HasAvx2;
    mask: Mask256,
    splat: _mm256_set1_ps,
    load: _mm256_loadu_ps,
    load_first: |address, count| {
        let is_inside = _mm256_cmpgt_epi32(_mm256_set1_epi32(count as i32), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
        _mm256_maskload_ps(address, is_inside)
    },
    store: _mm256_storeu_ps,
    add: _mm256_add_ps,
    sub: _mm256_sub_ps,
    mul: _mm256_mul_ps,
    min: _mm256_min_ps,
    max: _mm256_max_ps,
    sqrt: _mm256_sqrt_ps,
    abs: |a| _mm256_andnot_ps(_mm256_set1_ps(-0.0), a),
    mul_add: |a, b, c| _mm256_fmadd_ps(a, b, c),
    less_than: |a, b| Mask256(_mm256_cmp_ps::<_CMP_LT_OQ>(a, b)),
    select: |mask, then, otherwise| _mm256_blendv_ps(otherwise, then, mask.0),
    reduce_min: |a| reduce_f32x8!(_mm_min_ps, a),
    reduce_max: |a| reduce_f32x8!(_mm_max_ps, a),
    reduce_sum: |a| reduce_f32x8!(_mm_add_ps, a),
}

register! {
    F64x4(__m256d): [f64; 4] where S: HasAvx2;
    mask: Mask256,
    splat: _mm256_set1_pd,
    load: _mm256_loadu_pd,
    store: _mm256_storeu_pd,
    add: _mm256_add_pd,
    sub: _mm256_sub_pd,
    mul: _mm256_mul_pd,
    min: _mm256_min_pd,
    max: _mm256_max_pd,
    sqrt: _mm256_sqrt_pd,
    abs: |a| _mm256_andnot_pd(_mm256_set1_pd(-0.0), a),
    mul_add: |a, b, c| _mm256_fmadd_pd(a, b, c),
    less_than: |a, b| Mask256(_mm256_castpd_ps(_mm256_cmp_pd::<_CMP_LT_OQ>(a, b))),
    select: |mask, then, otherwise| _mm256_blendv_pd(otherwise, then, _mm256_castps_pd(mask.0)),
    reduce_min: |a| reduce_f64x4!(_mm_min_pd, a),
    reduce_max: |a| reduce_f64x4!(_mm_max_pd, a),
    reduce_sum: |a| reduce_f64x4!(_mm_add_pd, a),
}

register! {
    F32x16(__m512): [f32; 16] where S: HasAvx512;
    mask: MaskBits<__mmask16>,
    splat: _mm512_set1_ps,
    load: _mm512_loadu_ps,
    load_first: |address, count| {
        let is_inside = (1_u32 << count) - 1;
        _mm512_maskz_loadu_ps(is_inside as __mmask16, address)
    },
    store: _mm512_storeu_ps,
    add: _mm512_add_ps,
    sub: _mm512_sub_ps,
    mul: _mm512_mul_ps,
    min: _mm512_min_ps,
    max: _mm512_max_ps,
    sqrt: _mm512_sqrt_ps,
    abs: |a| _mm512_abs_ps(a),
    mul_add: |a, b, c| _mm512_fmadd_ps(a, b, c),
    less_than: |a, b| MaskBits(_mm512_cmp_ps_mask::<_CMP_LT_OQ>(a, b)),
    select: |mask, then, otherwise| _mm512_mask_blend_ps(mask.0, otherwise, then),
    reduce_min: |a| _mm512_reduce_min_ps(a),
    reduce_max: |a| _mm512_reduce_max_ps(a),
    // Written out, since the intrinsic promises no order, and the sum must be that of AVX2.
    reduce_sum: |a| {
        let high = _mm256_castpd_ps(_mm512_extractf64x4_pd::<1>(_mm512_castps_pd(a)));
        reduce_f32x8!(_mm_add_ps, _mm256_add_ps(_mm512_castps512_ps256(a), high))
    },
}

register! {
    F64x8(__m512d): [f64; 8] where S: HasAvx512;
    mask: MaskBits<__mmask8>,
    splat: _mm512_set1_pd,
    load: _mm512_loadu_pd,
    store: _mm512_storeu_pd,
    add: _mm512_add_pd,
    sub: _mm512_sub_pd,
    mul: _mm512_mul_pd,
    min: _mm512_min_pd,
    max: _mm512_max_pd,
    sqrt: _mm512_sqrt_pd,
    abs: |a| _mm512_abs_pd(a),
    mul_add: |a, b, c| _mm512_fmadd_pd(a, b, c),
    less_than: |a, b| MaskBits(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(a, b)),
    select: |mask, then, otherwise| _mm512_mask_blend_pd(mask.0, otherwise, then),
    reduce_min: |a| _mm512_reduce_min_pd(a),
    reduce_max: |a| _mm512_reduce_max_pd(a),
    reduce_sum: |a| _mm512_reduce_add_pd(a),
}

/// A lane of any width is all ones or all zeros. A value proves AVX2.
#[derive(Clone, Copy)]
pub struct Mask256(__m256);

impl Mask256 {
    /// A bit for each 32 of the register.
    #[inline(always)]
    fn bits(self) -> i32 {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_movemask_ps(self.0) }
    }
}

impl Mask for Mask256 {
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_and_ps(self.0, other.0) })
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }

    #[inline(always)]
    fn all(self) -> bool {
        self.bits() == 0xff
    }
}

/// A mask register of AVX-512, with a bit for each lane.
#[derive(Clone, Copy)]
pub struct MaskBits<B>(B);

macro_rules! mask_bits {
    ($bits:ty) => {
        impl Mask for MaskBits<$bits> {
            #[inline(always)]
            fn and(self, other: Self) -> Self {
                Self(self.0 & other.0)
            }

            #[inline(always)]
            fn any(self) -> bool {
                self.0 != 0
            }

            #[inline(always)]
            fn all(self) -> bool {
                self.0 == <$bits>::MAX
            }
        }
    };
}

mask_bits!(__mmask8);
mask_bits!(__mmask16);
