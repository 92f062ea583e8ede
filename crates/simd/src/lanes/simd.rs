//! What an instruction set provides, and the form of a kernel that uses it.

use super::{
    floats::Floats,
    products::{CodeProducts, DotSums, WORD, Words},
};

/// One instruction set. A value of the type proves that the CPU has it, and so does every vector that is made from one.
pub trait Simd: CodeProducts {
    /// Sixteen lanes, or eight on the portable backend.
    ///
    /// The sixteen are a cache line, in as many registers as that takes. So AVX-512, AVX2 and NEON add in one order, and
    /// give the same bits.
    type F32s: Floats<Self, Scalar = f32>;

    /// Eight lanes on AVX-512, four on AVX2 and NEON, and two on the portable backend.
    type F64s: Floats<Self, Scalar = f64>;

    /// Eight lanes on every backend, for results that are stored. Its operations give the same bits everywhere,
    /// except for [`Floats::mul_add`].
    type F32x8: Floats<Self, Scalar = f32>;

    /// Eight running dot products of bytes.
    type DotSums: DotSums<Self, Floats = Self::F32x8>;

    /// The dot products of two vectors of `levels` with each lane of up to four blocks. `weights` has the blocks side by
    /// side for each word, and the words are an even number. The sums must fit those of [`DotSums`].
    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "constant ranges unroll, which keeps the sums in registers")]
    fn pair_dots<const BLOCKS: usize>(
        self,
        weights: &[[Words; BLOCKS]],
        [first, second]: [&[[u8; WORD]]; 2],
    ) -> [[Self::F32x8; BLOCKS]; 2] {
        let mut sums = [[Self::DotSums::zero(self); BLOCKS]; 2];
        for ((&first, &second), weights) in first.iter().zip(second).zip(weights) {
            for block in 0..BLOCKS {
                sums[0][block] = sums[0][block].add_products(first, &weights[block]);
                sums[1][block] = sums[1][block].add_products(second, &weights[block]);
            }
        }
        let mut dots = [[Self::F32x8::splat(self, 0.0); BLOCKS]; 2];
        for vector in 0..2 {
            for block in 0..BLOCKS {
                dots[vector][block] = sums[vector][block].to_floats();
            }
        }
        dots
    }
}

/// A kernel, to be compiled for each instruction set.
pub trait Task {
    /// What it returns.
    type Output;

    /// Only the function that this is inlined into may use the instruction set. So it must be `#[inline(always)]`, as
    /// must all that it hands vectors to, and no closure may work on them. Otherwise each operation becomes a call.
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}
