//! The operations in AVX2.

use std::{
    arch::x86_64::*,
    ops::{Add, Mul, Sub},
};

use super::interface::{Floats, Lanes, Task, operator};
use crate::{
    math::Block,
    panel::{WORD, Words},
};

#[target_feature(enable = "avx2")]
pub(super) fn avx2<T: Task>(task: T) -> T::Output {
    task.run(Avx2)
}

/// Made only in [`avx2`], so its methods run only where that may.
#[derive(Clone, Copy)]
struct Avx2;

/// Made only by [`Avx2`], so it is the same proof.
#[derive(Clone, Copy)]
struct Register(__m256);

operator!(Register, Add, add, |a, b| {
    // SAFETY: a `Register` proves AVX2.
    unsafe { _mm256_add_ps(a, b) }
});
operator!(Register, Sub, sub, |a, b| {
    // SAFETY: a `Register` proves AVX2.
    unsafe { _mm256_sub_ps(a, b) }
});
operator!(Register, Mul, mul, |a, b| {
    // SAFETY: a `Register` proves AVX2.
    unsafe { _mm256_mul_ps(a, b) }
});

impl Floats for Register {
    #[inline(always)]
    fn to_block(self) -> Block {
        let mut block = Block::default();
        // SAFETY: `self` proves AVX2, and a `Block` has the size of a register.
        unsafe { _mm256_storeu_ps(block.as_mut_ptr(), self.0) };
        block
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_min_ps(self.0, other.0) })
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_max_ps(self.0, other.0) })
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_sqrt_ps(self.0) })
    }

    #[inline(always)]
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_blendv_ps(otherwise.0, then.0, _mm256_cmp_ps::<_CMP_LT_OQ>(self.0, other.0)) })
    }

    #[inline(always)]
    fn any_less(self, other: Self) -> bool {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_LT_OQ>(self.0, other.0)) != 0 }
    }
}

impl Lanes for Avx2 {
    type Floats = Register;
    /// Two of 16 bits in each lane.
    type Sums = __m256i;

    #[inline(always)]
    fn splat(self, value: f32) -> Register {
        // SAFETY: `self` proves AVX2.
        Register(unsafe { _mm256_set1_ps(value) })
    }

    #[inline(always)]
    fn load(self, block: &Block) -> Register {
        // SAFETY: `self` proves AVX2, and a `Block` has the size of a register.
        Register(unsafe { _mm256_loadu_ps(block.as_ptr()) })
    }

    #[inline(always)]
    fn zero_sums(self) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_setzero_si256() }
    }

    #[inline(always)]
    fn add_products(self, sums: __m256i, levels: [u8; WORD], weights: &Words) -> __m256i {
        // SAFETY: `self` proves AVX2, and `Words` has the size and the alignment of a register.
        unsafe {
            let levels = _mm256_set1_epi32(i32::from_le_bytes(levels));
            let weights = _mm256_load_si256(std::ptr::from_ref(weights).cast());
            _mm256_add_epi16(sums, _mm256_maddubs_epi16(levels, weights))
        }
    }

    #[inline(always)]
    fn widen(self, sums: __m256i) -> Register {
        // SAFETY: `self` proves AVX2.
        Register(unsafe { _mm256_cvtepi32_ps(_mm256_madd_epi16(sums, _mm256_set1_epi16(1))) })
    }
}
