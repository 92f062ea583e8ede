//! Hausdorff distance between sets of binary codes.
#![allow(unsafe_code)]

use flyset_simd::Backend;

use crate::Error;

/// A set of binary codes, ready to be compared with many others by Hamming-Hausdorff distance: the most bits by which
/// a code of either set differs from its nearest in the other.
#[derive(Clone, Debug)]
pub struct CodeQuery<'a> {
    backend: Backend,
    words: usize,
    /// Those that have most often been too far from a set come first.
    codes: Vec<&'a [u64]>,
    /// For each code of the set, the distance to its nearest so far.
    backward: Vec<u32>,
}

impl<'a> CodeQuery<'a> {
    /// `codes` holds one or more codes of `words` words each, end to end.
    pub fn new(backend: Backend, words: usize, codes: &'a [u64]) -> Result<Self, Error> {
        check(words, codes)?;
        Ok(Self { backend, words, codes: codes.chunks_exact(words).collect(), backward: Vec::new() })
    }

    /// The distance to `set`, which is laid out as the query is.
    pub fn distance(&mut self, set: &[u64]) -> Result<u32, Error> {
        self.distance_or_above(set, u32::MAX)
    }

    /// The distance to `set` if that is at most `limit`. Otherwise it stops early, with some number above `limit`.
    pub fn distance_or_above(&mut self, set: &[u64], limit: u32) -> Result<u32, Error> {
        check(self.words, set)?;
        Ok(match self.backend.isa() {
            // SAFETY: a `Backend` exists only on a CPU that has its instruction set.
            #[cfg(target_arch = "x86_64")]
            flyset_simd::Isa::Avx512 => unsafe { x86::avx512(self, set, limit) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            isa if isa.has_avx2() => unsafe { x86::avx2(self, set, limit) },
            #[cfg(target_arch = "aarch64")]
            isa if isa.has_neon() => self.reduce(set, limit, flyset_simd::neon::hamming),
            _ => self.reduce(set, limit, count_differences),
        })
    }

    /// The loop of every backend. It is inlined so that it is compiled for the caller's instruction set.
    #[inline(always)]
    fn reduce(&mut self, set: &[u64], limit: u32, hamming: impl Fn(&[u64], &[u64]) -> u32) -> u32 {
        // The usual length gets a copy of its own, in which `hamming` is unrolled.
        if self.words == 16 { self.walk(16, set, limit, hamming) } else { self.walk(self.words, set, limit, hamming) }
    }

    #[inline(always)]
    fn walk(&mut self, words: usize, set: &[u64], limit: u32, hamming: impl Fn(&[u64], &[u64]) -> u32) -> u32 {
        self.backward.clear();
        self.backward.resize(set.len() / words, u32::MAX);
        let mut farthest = 0;
        for index in 0..self.codes.len() {
            let code = &self.codes[index][..words];
            let mut forward = u32::MAX;
            for (other, backward) in set.chunks_exact(words).zip(&mut self.backward) {
                let distance = hamming(code, other);
                forward = distance.min(forward);
                *backward = distance.min(*backward);
            }
            if forward > limit {
                self.codes.swap(index, index.saturating_sub(1));
                return forward;
            }
            farthest = forward.max(farthest);
        }
        self.backward.iter().copied().fold(farthest, u32::max)
    }
}

#[inline]
fn check(words: usize, codes: &[u64]) -> Result<(), Error> {
    let whole = !codes.is_empty() && codes.len().checked_rem(words) == Some(0);
    if whole { Ok(()) } else { Err(Error::Codes { found: codes.len(), words }) }
}

#[inline(always)]
fn count_differences(a: &[u64], b: &[u64]) -> u32 {
    a.iter().zip(b).map(|(a, b)| (a ^ b).count_ones()).sum()
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{CodeQuery, count_differences};

    #[target_feature(enable = "avx2,popcnt,avx512f,avx512vpopcntdq")]
    pub(super) fn avx512(query: &mut CodeQuery<'_>, set: &[u64], limit: u32) -> u32 {
        // SAFETY: the reference covers the 64 bytes that are read, and the load needs no alignment.
        let load = |words: &[u64; 8]| unsafe { _mm512_loadu_si512(words.as_ptr().cast()) };
        query.reduce(set, limit, |a, b| {
            let (a, a_tail) = a.as_chunks();
            let (b, b_tail) = b.as_chunks();
            let mut sum = _mm512_setzero_si512();
            for (a, b) in a.iter().zip(b) {
                sum = _mm512_add_epi64(sum, _mm512_popcnt_epi64(_mm512_xor_si512(load(a), load(b))));
            }
            _mm512_reduce_add_epi64(sum) as u32 + count_differences(a_tail, b_tail)
        })
    }

    /// AVX2 has no popcount, so a table gives that of each half of a byte.
    #[target_feature(enable = "avx2,popcnt")]
    pub(super) fn avx2(query: &mut CodeQuery<'_>, set: &[u64], limit: u32) -> u32 {
        let table = _mm256_broadcastsi128_si256(_mm_set_epi64x(0x0403_0302_0302_0201, 0x0302_0201_0201_0100));
        let look_up = |nibbles| _mm256_shuffle_epi8(table, _mm256_and_si256(nibbles, _mm256_set1_epi8(15)));
        query.reduce(set, limit, |a, b| {
            let (a, a_tail) = a.as_chunks::<4>();
            let (b, b_tail) = b.as_chunks::<4>();
            let mut sum = _mm256_setzero_si256();
            for (a, b) in a.iter().zip(b) {
                // SAFETY: each reference covers the 32 bytes that are read, and the loads need no alignment.
                let (a, b) = unsafe { (_mm256_loadu_si256(a.as_ptr().cast()), _mm256_loadu_si256(b.as_ptr().cast())) };
                let bits = _mm256_xor_si256(a, b);
                let counts = _mm256_add_epi8(look_up(bits), look_up(_mm256_srli_epi16::<4>(bits)));
                sum = _mm256_add_epi64(sum, _mm256_sad_epu8(counts, _mm256_setzero_si256()));
            }
            let half = _mm_add_epi64(_mm256_castsi256_si128(sum), _mm256_extracti128_si256::<1>(sum));
            (_mm_cvtsi128_si64(half) + _mm_extract_epi64::<1>(half)) as u32 + count_differences(a_tail, b_tail)
        })
    }
}
