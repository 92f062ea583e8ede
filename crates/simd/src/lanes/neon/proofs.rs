//! The two forms of NEON, which differ in how they multiply bytes.

use std::arch::{aarch64::*, asm};

/// NEON, with one way to multiply bytes.
#[derive(Clone, Copy)]
pub struct Neon<D>(pub(super) D);

/// A way to multiply bytes.
pub trait Dot: Copy {
    /// Adds to each lane of `sums` the products of its four `levels` with its four `weights`. No level may be past ±63.
    fn dot(self, sums: int32x4_t, levels: int8x16_t, weights: int8x16_t) -> int32x4_t;
}

/// By widening multiplications, which every AArch64 CPU has.
#[derive(Clone, Copy)]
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
#[derive(Clone, Copy)]
pub struct Sdot(());

impl Sdot {
    #[inline]
    #[target_feature(enable = "neon,dotprod")]
    pub fn new() -> Self {
        Self(())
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
