//! What each instruction set provides.

use std::ops::{Add, Mul, Sub};

use crate::{
    math::Block,
    panel::{WORD, Words},
};

/// Work that is compiled once for each backend. `run`, and all that it hands `lanes` to, must be inlined.
pub(crate) trait Task {
    type Output;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

/// One instruction set's vectors. A value of the type proves that the CPU has that instruction set.
pub(crate) trait Lanes: Copy {
    type Floats: Floats;
    type Sums: Copy;

    fn splat(self, value: f32) -> Self::Floats;

    fn load(self, block: &Block) -> Self::Floats;

    fn zero_sums(self) -> Self::Sums;

    /// Adds to each lane the products of its four weights with the four levels.
    fn add_products(self, sums: Self::Sums, levels: [u8; WORD], weights: &Words) -> Self::Sums;

    fn widen(self, sums: Self::Sums) -> Self::Floats;
}

/// A block in a register. Nothing is fused, so every backend rounds alike.
pub(crate) trait Floats: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    fn to_block(self) -> Block;

    fn min(self, other: Self) -> Self;

    fn max(self, other: Self) -> Self;

    fn sqrt(self) -> Self;

    /// In each lane, `then` if `self` is less than `other`, or else `otherwise`.
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self;

    fn any_less(self, other: Self) -> bool;
}

/// Implements an operator by an expression in the two values.
macro_rules! operator {
    ($type:ident, $name:ident, $method:ident, |$a:ident, $b:ident| $value:expr) => {
        impl $name for $type {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let (Self($a), Self($b)) = (self, other);
                Self($value)
            }
        }
    };
}
pub(super) use operator;
