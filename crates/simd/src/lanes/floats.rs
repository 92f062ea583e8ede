//! The operations on vectors of floats.

use std::ops::{Add, Mul, Sub};

use super::scalar::Scalar;

/// The lanes of the widest vector.
pub const MAX_LANES: usize = 16;

/// A vector of floats in the instruction set `S`. Operations work lane by lane, unless their name starts with `reduce`.
///
/// Those join the upper half of the lanes to the lower, again and again, so a sum depends on the number of lanes alone.
pub trait Floats<S>: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    /// The value of one lane.
    type Scalar: Scalar;
    /// The result of a comparison.
    type Mask: Mask;
    /// A power of two, up to [`MAX_LANES`].
    const LANES: usize;

    /// `value` in every lane.
    fn splat(simd: S, value: Self::Scalar) -> Self;

    /// The first [`LANES`](Self::LANES) of `values`. It panics if there are fewer.
    fn load(simd: S, values: &[Self::Scalar]) -> Self;

    /// The values from `start` on, as if zeros followed the slice.
    #[inline(always)]
    fn load_padded(simd: S, values: &[Self::Scalar], start: usize) -> Self {
        let rest = values.get(start..).unwrap_or_default();
        let padded: [_; MAX_LANES] = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or_default());
        Self::load(simd, &padded)
    }

    /// Writes the first [`LANES`](Self::LANES) of `values`. It panics if there are fewer.
    fn store(self, values: &mut [Self::Scalar]);

    /// The lesser. For NaN, and between 0 and −0, the `F32s` and `F64s` of NEON choose unlike all others.
    fn min(self, other: Self) -> Self;

    /// The greater, likewise.
    fn max(self, other: Self) -> Self;

    /// The magnitude.
    fn abs(self) -> Self;

    /// The square root.
    fn sqrt(self) -> Self;

    /// `self × factor + addend`. It is fused in the `F32s` and `F64s` of every backend but the portable one.
    fn mul_add(self, factor: Self, addend: Self) -> Self;

    /// Whether `self` is less than `other`. It is not if either is NaN.
    fn less_than(self, other: Self) -> Self::Mask;

    /// `then` where `mask` is set, and `otherwise` elsewhere.
    fn select(mask: Self::Mask, then: Self, otherwise: Self) -> Self;

    /// The least lane.
    fn reduce_min(self) -> Self::Scalar;

    /// The greatest lane.
    fn reduce_max(self) -> Self::Scalar;

    /// The sum of the lanes.
    fn reduce_sum(self) -> Self::Scalar;
}

/// A yes or a no for each lane.
pub trait Mask: Copy {
    /// Set where both are.
    fn and(self, other: Self) -> Self;

    /// Whether some lane is set.
    fn any(self) -> bool;

    /// Whether every lane is set.
    fn all(self) -> bool;
}
