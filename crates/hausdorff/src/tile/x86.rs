use std::arch::x86_64::*;

use flyset_vecset::VecSet;

use super::{
    Panel, cover,
    lanes::{Lanes, MAX_WIDTH, read_ahead},
};
use crate::Summary;

#[target_feature(enable = "avx2,fma,avx512f")]
pub(super) fn avx512<const DOTS: bool>(query: VecSet<'_>, set: VecSet<'_>, panel: &mut Panel, summary: &mut Summary) {
    cover::<_, DOTS>(Avx512, query, set, panel, summary);
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn avx2<const DOTS: bool>(query: VecSet<'_>, set: VecSet<'_>, panel: &mut Panel, summary: &mut Summary) {
    cover::<_, DOTS>(Avx2, query, set, panel, summary);
}

/// Made only in [`avx512`], so its methods run only where that may.
#[derive(Clone, Copy)]
struct Avx512;

impl Lanes for Avx512 {
    type Vector = __m512;
    const WIDTH: usize = 16;

    #[inline(always)]
    fn zero(self) -> __m512 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_setzero_ps() }
    }

    #[inline(always)]
    fn splat(self, value: f32) -> __m512 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_set1_ps(value) }
    }

    #[inline(always)]
    fn add(self, a: __m512, b: __m512) -> __m512 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_add_ps(a, b) }
    }

    #[inline(always)]
    fn min(self, a: __m512, b: __m512) -> __m512 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_min_ps(a, b) }
    }

    #[inline(always)]
    fn max(self, a: __m512, b: __m512) -> __m512 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_max_ps(a, b) }
    }

    #[inline(always)]
    fn are_above(self, vector: __m512, least: f32) -> bool {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            let magnitude = _mm512_abs_ps(vector);
            let is_above = _mm512_cmp_ps_mask::<_CMP_GT_OQ>(magnitude, self.splat(least));
            is_above & _mm512_cmp_ps_mask::<_CMP_LT_OQ>(magnitude, self.splat(f32::INFINITY)) == u16::MAX
        }
    }

    #[inline(always)]
    fn store(self, vector: __m512, values: &mut [f32; MAX_WIDTH]) {
        // SAFETY: `self` proves AVX-512, and `values` has room for 16.
        unsafe { _mm512_storeu_ps(values.as_mut_ptr(), vector) }
    }

    #[inline(always)]
    unsafe fn load(self, values: *const f32) -> __m512 {
        // SAFETY: `self` proves AVX-512, and the caller vouches for the values.
        unsafe { _mm512_loadu_ps(values) }
    }

    #[inline(always)]
    fn load_tail(self, values: &[f32]) -> __m512 {
        // SAFETY: `self` proves AVX-512, and the mask keeps the load inside `values`.
        unsafe { _mm512_maskz_loadu_ps((1 << values.len().min(15)) - 1, values.as_ptr()) }
    }

    #[inline(always)]
    fn add_squared_difference(self, sum: __m512, a: __m512, b: __m512) -> __m512 {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            let difference = _mm512_sub_ps(a, b);
            _mm512_fmadd_ps(difference, difference, sum)
        }
    }

    #[inline(always)]
    fn add_product(self, sum: __m512, a: __m512, b: __m512) -> __m512 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_fmadd_ps(a, b, sum) }
    }

    #[inline(always)]
    fn sum(self, vector: __m512) -> f32 {
        // SAFETY: `self` proves AVX-512, which includes AVX2.
        unsafe {
            let high = _mm256_castpd_ps(_mm512_extractf64x4_pd::<1>(_mm512_castps_pd(vector)));
            Avx2.sum([_mm512_castps512_ps256(vector), high])
        }
    }

    #[inline(always)]
    fn read_ahead(self, values: &[f32], at: usize) {
        read_ahead(values, at);
    }
}

/// Made only in [`avx2`] and by [`Avx512`], so its methods run only where those may.
#[derive(Clone, Copy)]
struct Avx2;

/// Two registers make a vector. That is a cache line a step, hides the latency of the sum in small tiles, and adds in
/// the order of AVX-512, so that both give the same bits.
impl Lanes for Avx2 {
    type Vector = [__m256; 2];
    const WIDTH: usize = 16;

    #[inline(always)]
    fn zero(self) -> [__m256; 2] {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_setzero_ps(); 2] }
    }

    #[inline(always)]
    fn splat(self, value: f32) -> [__m256; 2] {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_set1_ps(value); 2] }
    }

    #[inline(always)]
    fn add(self, a: [__m256; 2], b: [__m256; 2]) -> [__m256; 2] {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_add_ps(a[0], b[0]), _mm256_add_ps(a[1], b[1])] }
    }

    #[inline(always)]
    fn min(self, a: [__m256; 2], b: [__m256; 2]) -> [__m256; 2] {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_min_ps(a[0], b[0]), _mm256_min_ps(a[1], b[1])] }
    }

    #[inline(always)]
    fn max(self, a: [__m256; 2], b: [__m256; 2]) -> [__m256; 2] {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_max_ps(a[0], b[0]), _mm256_max_ps(a[1], b[1])] }
    }

    #[inline(always)]
    fn are_above(self, vector: [__m256; 2], least: f32) -> bool {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let mut all = _mm256_castsi256_ps(_mm256_set1_epi32(-1));
            for half in vector {
                let magnitude = _mm256_andnot_ps(_mm256_set1_ps(-0.0), half);
                all = _mm256_and_ps(all, _mm256_cmp_ps::<_CMP_GT_OQ>(magnitude, _mm256_set1_ps(least)));
                all = _mm256_and_ps(all, _mm256_cmp_ps::<_CMP_LT_OQ>(magnitude, _mm256_set1_ps(f32::INFINITY)));
            }
            _mm256_movemask_ps(all) == 0xff
        }
    }

    #[inline(always)]
    fn store(self, [low, high]: [__m256; 2], values: &mut [f32; MAX_WIDTH]) {
        // SAFETY: `self` proves AVX2, and `values` has room for 16.
        unsafe {
            _mm256_storeu_ps(values.as_mut_ptr(), low);
            _mm256_storeu_ps(values.as_mut_ptr().add(8), high);
        }
    }

    #[inline(always)]
    unsafe fn load(self, values: *const f32) -> [__m256; 2] {
        // SAFETY: `self` proves AVX2, and the caller vouches for the values.
        unsafe { [_mm256_loadu_ps(values), _mm256_loadu_ps(values.add(8))] }
    }

    #[inline(always)]
    fn load_tail(self, values: &[f32]) -> [__m256; 2] {
        // SAFETY: `self` proves AVX2, and the masks keep the loads inside `values`.
        unsafe {
            let len = _mm256_set1_epi32(values.len().min(15) as i32);
            let low = _mm256_cmpgt_epi32(len, _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
            let high = _mm256_cmpgt_epi32(len, _mm256_setr_epi32(8, 9, 10, 11, 12, 13, 14, 15));
            [_mm256_maskload_ps(values.as_ptr(), low), _mm256_maskload_ps(values.as_ptr().wrapping_add(8), high)]
        }
    }

    #[inline(always)]
    fn add_squared_difference(self, sum: [__m256; 2], a: [__m256; 2], b: [__m256; 2]) -> [__m256; 2] {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe {
            let (low, high) = (_mm256_sub_ps(a[0], b[0]), _mm256_sub_ps(a[1], b[1]));
            [_mm256_fmadd_ps(low, low, sum[0]), _mm256_fmadd_ps(high, high, sum[1])]
        }
    }

    #[inline(always)]
    fn add_product(self, sum: [__m256; 2], a: [__m256; 2], b: [__m256; 2]) -> [__m256; 2] {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe { [_mm256_fmadd_ps(a[0], b[0], sum[0]), _mm256_fmadd_ps(a[1], b[1], sum[1])] }
    }

    #[inline(always)]
    fn sum(self, [low, high]: [__m256; 2]) -> f32 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let eight = _mm256_add_ps(low, high);
            let four = _mm_add_ps(_mm256_castps256_ps128(eight), _mm256_extractf128_ps::<1>(eight));
            let two = _mm_add_ps(four, _mm_movehl_ps(four, four));
            _mm_cvtss_f32(_mm_add_ss(two, _mm_movehdup_ps(two)))
        }
    }

    #[inline(always)]
    fn read_ahead(self, values: &[f32], at: usize) {
        read_ahead(values, at);
    }
}
