//! The products of bytes in AVX-512 with VNNI, and in AVX2.

use std::{arch::x86_64::*, array::from_fn};

use zerocopy::transmute;

use super::{
    floats::F32x8,
    proofs::{Avx2, Avx512, HasAvx2},
};
use crate::{
    lanes::products::{BLOCK, CodeProducts, DotSums, Line, STRIP, StripWeights, TILE, WORD, Words, read_ahead},
    prefetch::{LINE, prefetch_line},
};

impl Avx512 {
    #[inline(always)]
    fn nibbles(self, line: &[u8; LINE]) -> [__m512i; 2] {
        // SAFETY: `self` proves AVX-512, and the load is of exactly `line`.
        unsafe {
            let bytes = _mm512_loadu_si512(line.as_ptr().cast());
            let mask = _mm512_set1_epi8(15);
            [_mm512_and_si512(bytes, mask), _mm512_and_si512(_mm512_srli_epi16::<4>(bytes), mask)]
        }
    }

    /// Two blocks fill a register, and zeros stand in for a block that is missing.
    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "constant ranges unroll, which keeps the sums in registers")]
    pub(super) fn pair_dots_by_vnni<const BLOCKS: usize>(
        self,
        weights: &[[Words; BLOCKS]],
        [first, second]: [&[[u8; WORD]]; 2],
    ) -> [[F32x8; BLOCKS]; 2] {
        const REGISTERS: usize = 2;
        const { assert!(BLOCKS <= 2 * REGISTERS) };
        debug_assert!(weights.len().is_multiple_of(2));
        // SAFETY: `self` proves AVX-512 with VNNI, and so AVX2.
        unsafe {
            // Even and odd words have sums of their own, so that one multiplication need not wait for the other.
            let mut sums = [[[_mm512_setzero_si512(); 2]; REGISTERS]; 2];
            let levels = first.as_chunks::<2>().0.iter().zip(second.as_chunks::<2>().0);
            for (weights, (first, second)) in weights.as_chunks::<2>().0.iter().zip(levels) {
                for word in 0..2 {
                    for register in 0..BLOCKS.div_ceil(2) {
                        let low = weights[word][2 * register];
                        let high = weights[word].get(2 * register + 1).copied().unwrap_or_default();
                        let both: __m512i = transmute!([low.0, high.0]);
                        for (sums, levels) in sums.iter_mut().zip([first[word], second[word]]) {
                            let levels = _mm512_set1_epi32(i32::from_le_bytes(levels));
                            sums[register][word] = _mm512_dpbusd_epi32(sums[register][word], levels, both);
                        }
                    }
                }
            }
            let mut dots = [[F32x8(_mm256_setzero_ps()); BLOCKS]; 2];
            for vector in 0..2 {
                for block in 0..BLOCKS {
                    let [even, odd] = sums[vector][block / 2];
                    let halves: [__m256; 2] = transmute!(_mm512_cvtepi32_ps(_mm512_add_epi32(even, odd)));
                    dots[vector][block] = F32x8(halves[block % 2]);
                }
            }
            dots
        }
    }
}

impl CodeProducts for Avx512 {
    #[inline(always)]
    fn dots<const ROWS: usize>(
        self,
        code: &[[u8; LINE]],
        weights: &[[[Line; 2]; ROWS]],
        later: *const u8,
    ) -> [i32; TILE] {
        // SAFETY: `self` proves AVX-512 with VNNI, and so AVX2. Each load is of exactly one `Line`.
        unsafe {
            let mut sums = [_mm512_setzero_si512(); ROWS];
            for (at, (line, rows)) in code.iter().zip(weights).enumerate() {
                prefetch_line(later.wrapping_add(at * LINE));
                let [low, high] = self.nibbles(line);
                for (sum, row) in sums.iter_mut().zip(rows) {
                    *sum = _mm512_dpbusd_epi32(*sum, low, _mm512_loadu_si512(row[0].0.as_ptr().cast()));
                    *sum = _mm512_dpbusd_epi32(*sum, high, _mm512_loadu_si512(row[1].0.as_ptr().cast()));
                }
            }
            let mut halves = [_mm256_setzero_si256(); ROWS];
            for (half, sum) in halves.iter_mut().zip(sums) {
                *half = _mm256_add_epi32(_mm512_castsi512_si256(sum), _mm512_extracti64x4_epi64::<1>(sum));
            }
            self.avx2().fold(halves)
        }
    }

    #[inline(always)]
    fn block_dots(self, block: &[[u8; LINE]], weights: &[[[i8; WORD]; 2]]) -> [i32; BLOCK] {
        // SAFETY: `self` proves AVX-512 with VNNI, and the store is of exactly `dots`.
        unsafe {
            // Two sums, so that one multiplication need not wait for the other.
            let mut lows = _mm512_setzero_si512();
            let mut highs = _mm512_setzero_si512();
            for (line, weights) in block.iter().zip(weights) {
                read_ahead(line);
                let [low, high] = self.nibbles(line);
                lows = _mm512_dpbusd_epi32(lows, low, _mm512_set1_epi32(transmute!(weights[0])));
                highs = _mm512_dpbusd_epi32(highs, high, _mm512_set1_epi32(transmute!(weights[1])));
            }
            let mut dots = [0; BLOCK];
            _mm512_storeu_si512(dots.as_mut_ptr().cast(), _mm512_add_epi32(lows, highs));
            dots
        }
    }

    #[inline(always)]
    fn column_dots(self, levels: &[[Line; STRIP]], weights: &[StripWeights]) -> [[i32; BLOCK]; TILE] {
        // SAFETY: `self` proves AVX-512 with VNNI.
        unsafe {
            // Two sums for each row, so that one multiplication need not wait for the other.
            let mut sums = [[_mm512_setzero_si512(); 2]; TILE];
            for (lines, weights) in levels.iter().zip(weights) {
                for at in 0..STRIP {
                    let line: __m512i = transmute!(lines[at].0);
                    for (sums, weights) in sums.iter_mut().zip(weights[at]) {
                        sums[at % 2] = _mm512_dpbusd_epi32(sums[at % 2], line, _mm512_set1_epi32(transmute!(weights)));
                    }
                }
            }
            let mut dots = [[0; BLOCK]; TILE];
            for (dots, [even, odd]) in dots.iter_mut().zip(sums) {
                *dots = transmute!(_mm512_add_epi32(even, odd));
            }
            dots
        }
    }

    #[inline(always)]
    fn above(self, scores: &[i16; BLOCK], floor: i16) -> u32 {
        self.avx2().above(scores, floor)
    }
}

impl Avx2 {
    #[inline(always)]
    fn halves<T>(self, line: &[T; LINE]) -> [__m256i; 2] {
        const { assert!(size_of::<T>() == 1) };
        // SAFETY: `self` proves AVX2, and the loads are of exactly `line`.
        unsafe { [_mm256_loadu_si256(line.as_ptr().cast()), _mm256_loadu_si256(line[32..].as_ptr().cast())] }
    }

    /// Sums of four weighted nibbles, in 16 bits. Each is at most 7,620, so nothing saturates and four can be added.
    #[inline(always)]
    fn weigh(self, bytes: __m256i, low: __m256i, high: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let mask = _mm256_set1_epi8(15);
            let lows = _mm256_maddubs_epi16(_mm256_and_si256(bytes, mask), low);
            let highs = _mm256_maddubs_epi16(_mm256_and_si256(_mm256_srli_epi16::<4>(bytes), mask), high);
            _mm256_add_epi16(lows, highs)
        }
    }

    /// Adds two results of [`weigh`](Self::weigh) to 32-bit sums.
    #[inline(always)]
    fn widen(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_add_epi32(sum, _mm256_madd_epi16(_mm256_add_epi16(a, b), _mm256_set1_epi16(1))) }
    }

    /// The sum of each vector's lanes.
    #[inline(always)]
    fn fold<const ROWS: usize>(self, sums: [__m256i; ROWS]) -> [i32; TILE] {
        let [a, b, c, d] = from_fn(|lane| sums[lane.min(ROWS - 1)]);
        // SAFETY: `self` proves AVX2.
        unsafe {
            let ab = _mm256_add_epi32(_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
            let cd = _mm256_add_epi32(_mm256_unpacklo_epi32(c, d), _mm256_unpackhi_epi32(c, d));
            let all = _mm256_add_epi32(_mm256_unpacklo_epi64(ab, cd), _mm256_unpackhi_epi64(ab, cd));
            transmute!(_mm_add_epi32(_mm256_castsi256_si128(all), _mm256_extracti128_si256::<1>(all)))
        }
    }
}

impl CodeProducts for Avx2 {
    #[inline(always)]
    fn dots<const ROWS: usize>(
        self,
        code: &[[u8; LINE]],
        weights: &[[[Line; 2]; ROWS]],
        later: *const u8,
    ) -> [i32; TILE] {
        let mut sums: [__m256i; ROWS] = [transmute!([0; 8]); ROWS];
        for (at, (line, rows)) in code.iter().zip(weights).enumerate() {
            prefetch_line(later.wrapping_add(at * LINE));
            let bytes = self.halves(line);
            for (sum, row) in sums.iter_mut().zip(rows) {
                let (low, high) = (self.halves(&row[0].0), self.halves(&row[1].0));
                *sum = self.widen(*sum, self.weigh(bytes[0], low[0], high[0]), self.weigh(bytes[1], low[1], high[1]));
            }
        }
        self.fold(sums)
    }

    #[inline(always)]
    fn block_dots(self, block: &[[u8; LINE]], weights: &[[[i8; WORD]; 2]]) -> [i32; BLOCK] {
        let mut sums: [__m256i; 2] = transmute!([0; BLOCK]);
        // Blocks have an even number of lines.
        for ([first, second], weights) in block.as_chunks().0.iter().zip(weights.as_chunks::<2>().0) {
            read_ahead(first);
            read_ahead(second);
            let (first, second) = (self.halves(first), self.halves(second));
            let weights: [i32; 4] = transmute!(*weights);
            let [a, b, c, d]: [__m256i; 4] = from_fn(|at| transmute!([weights[at]; 8]));
            for half in 0..2 {
                sums[half] = self.widen(sums[half], self.weigh(first[half], a, b), self.weigh(second[half], c, d));
            }
        }
        transmute!(sums)
    }

    #[inline(always)]
    fn column_dots(self, levels: &[[Line; STRIP]], weights: &[StripWeights]) -> [[i32; BLOCK]; TILE] {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let mut sums = [[_mm256_setzero_si256(); 2]; TILE];
            for (lines, weights) in levels.iter().zip(weights) {
                let mut short_sums = [[_mm256_setzero_si256(); 2]; TILE];
                for (line, weights) in lines.iter().zip(weights) {
                    let halves = self.halves(&line.0);
                    for row in 0..TILE {
                        let weights = _mm256_set1_epi32(transmute!(weights[row]));
                        for (sum, half) in short_sums[row].iter_mut().zip(halves) {
                            *sum = _mm256_add_epi16(*sum, _mm256_maddubs_epi16(half, weights));
                        }
                    }
                }
                for (sum, &short) in sums.as_flattened_mut().iter_mut().zip(short_sums.as_flattened()) {
                    *sum = _mm256_add_epi32(*sum, _mm256_madd_epi16(short, _mm256_set1_epi16(1)));
                }
            }
            transmute!(sums)
        }
    }

    #[inline(always)]
    fn above(self, scores: &[i16; BLOCK], floor: i16) -> u32 {
        let [low, high]: [__m128i; 2] = transmute!(*scores);
        // SAFETY: SSE2 is part of x86-64.
        unsafe {
            let floor = _mm_set1_epi16(floor);
            _mm_movemask_epi8(_mm_packs_epi16(_mm_cmpgt_epi16(low, floor), _mm_cmpgt_epi16(high, floor))) as u32
        }
    }
}

/// Two sums of 16 bits in each lane. A value proves AVX2.
#[derive(Clone, Copy)]
pub struct ShortSums(__m256i);

impl<S: HasAvx2> DotSums<S> for ShortSums {
    type Floats = F32x8;

    #[inline(always)]
    fn zero(_: S) -> Self {
        Self(transmute!([0_i16; 16]))
    }

    #[inline(always)]
    fn add_products(self, levels: [u8; WORD], weights: &Words) -> Self {
        // SAFETY: `self` proves AVX2, and `Words` has the size and the alignment of a register.
        unsafe {
            let levels = _mm256_set1_epi32(i32::from_le_bytes(levels));
            let weights = _mm256_load_si256(std::ptr::from_ref(weights).cast());
            Self(_mm256_add_epi16(self.0, _mm256_maddubs_epi16(levels, weights)))
        }
    }

    #[inline(always)]
    fn to_floats(self) -> F32x8 {
        // SAFETY: `self` proves AVX2.
        F32x8(unsafe { _mm256_cvtepi32_ps(_mm256_madd_epi16(self.0, _mm256_set1_epi16(1))) })
    }
}
