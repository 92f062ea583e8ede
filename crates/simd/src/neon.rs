//! The NEON steps that several crates' kernels share. It is not part of the stable interface.
#![allow(unsafe_code)]

use std::arch::{aarch64::*, asm};

use crate::{Backend, Isa};

/// A way to multiply bytes.
pub trait Dot: Copy {
    /// Adds to each lane of `sums` the products of its four `levels` with its four `weights`. No level may be past ±63.
    fn dot(self, sums: int32x4_t, levels: int8x16_t, weights: int8x16_t) -> int32x4_t;
}

/// By widening multiplications, which every AArch64 CPU has.
#[derive(Clone, Copy, Debug)]
pub struct Widening;

impl Dot for Widening {
    #[inline(always)]
    fn dot(self, sums: int32x4_t, levels: int8x16_t, weights: int8x16_t) -> int32x4_t {
        // SAFETY: NEON is part of AArch64.
        unsafe {
            let low = vmull_s8(vget_low_s8(levels), vget_low_s8(weights));
            let high = vmull_high_s8(levels, weights);
            vpadalq_s16(sums, vpaddq_s16(low, high))
        }
    }
}

/// By one instruction. A value of the type proves that the CPU has it. It is inlined only into a function that
/// enables `dotprod`.
#[derive(Clone, Copy, Debug)]
pub struct Sdot(());

impl Sdot {
    /// Gives one if `backend` has the instruction.
    #[inline]
    pub fn of(backend: Backend) -> Option<Self> {
        (backend.isa() == Isa::NeonDot).then_some(Self(()))
    }
}

impl Dot for Sdot {
    #[inline(always)]
    fn dot(self, sums: int32x4_t, levels: int8x16_t, weights: int8x16_t) -> int32x4_t {
        // SAFETY: `self` proves the dot-product instructions.
        unsafe { sdot(sums, levels, weights) }
    }
}

/// The intrinsic for this is not stable in the least Rust that we support.
#[inline]
#[target_feature(enable = "neon,dotprod")]
fn sdot(mut sums: int32x4_t, levels: int8x16_t, weights: int8x16_t) -> int32x4_t {
    // SAFETY: the function enables the instruction, which touches only these three registers.
    unsafe {
        asm!(
            "sdot {sums:v}.4s, {levels:v}.16b, {weights:v}.16b",
            sums = inout(vreg) sums,
            levels = in(vreg) levels,
            weights = in(vreg) weights,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    sums
}

/// Four bytes, once in each lane.
#[inline(always)]
pub fn repeat(word: [u8; 4]) -> int8x16_t {
    // SAFETY: NEON is part of AArch64.
    unsafe { vreinterpretq_s8_u32(vdupq_n_u32(u32::from_ne_bytes(word))) }
}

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
