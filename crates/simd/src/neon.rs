//! The count of bits that the two Hamming kernels share on NEON. It is not part of the stable interface.
#![allow(unsafe_code)]

use std::arch::aarch64::*;

/// The bits in which two runs of words differ. They have one length.
#[inline(always)]
pub fn hamming(a: &[u64], b: &[u64]) -> u32 {
    /// Words whose counts are added up in bytes, before those are widened.
    const RUN: usize = 8;
    let (a_runs, a_tail) = a.as_chunks::<RUN>();
    let (b_runs, b_tail) = b.as_chunks::<RUN>();
    let of_tails: u32 = a_tail.iter().zip(b_tail).map(|(a, b)| (a ^ b).count_ones()).sum();
    // SAFETY: NEON is part of AArch64, and each load is of exactly one pair of words.
    unsafe {
        let mut sums = vdupq_n_u32(0);
        for (a, b) in a_runs.iter().zip(b_runs) {
            let mut counts = vdupq_n_u8(0);
            for (a, b) in a.as_chunks::<2>().0.iter().zip(b.as_chunks::<2>().0) {
                let differing = veorq_u64(vld1q_u64(a.as_ptr()), vld1q_u64(b.as_ptr()));
                counts = vaddq_u8(counts, vcntq_u8(vreinterpretq_u8_u64(differing)));
            }
            sums = vpadalq_u16(sums, vpaddlq_u8(counts));
        }
        vaddvq_u32(sums) + of_tails
    }
}
