//! Vectors of floats as arrays in plain Rust, which the compiler turns into NEON or SSE.

use std::{
    array::from_fn,
    ops::{Add, Mul, Sub},
};

use super::{
    floats::{Floats, Mask},
    scalar::{Scalar, max, min},
};

/// It has the alignment of a register, since SSE takes operands from memory only at that.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub struct Array<T, const N: usize>(pub(super) [T; N]);

impl<T: Copy, const N: usize> Array<T, N> {
    #[inline(always)]
    fn zip(mut self, other: Self, join: impl Fn(T, T) -> T) -> Self {
        for lane in 0..N {
            self.0[lane] = join(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    fn reduce(self, join: impl Fn(T, T) -> T) -> T {
        let Self(mut lanes) = self;
        for level in (0..N.ilog2()).rev() {
            let half = 1 << level;
            for lane in 0..half {
                lanes[lane] = join(lanes[lane], lanes[lane + half]);
            }
        }
        lanes[0]
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl<T: Scalar, const N: usize> $trait for Array<T, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, T::$method)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);

impl<S, T: Scalar, const N: usize> Floats<S> for Array<T, N> {
    type Scalar = T;
    type Mask = Array<i32, N>;
    const LANES: usize = N;

    #[inline(always)]
    fn splat(_: S, value: T) -> Self {
        Self([value; N])
    }

    #[inline(always)]
    fn load(_: S, values: &[T]) -> Self {
        Self(*values.first_chunk().expect("the values fill a vector"))
    }

    #[inline(always)]
    fn store(self, values: &mut [T]) {
        *values.first_chunk_mut().expect("the values have room for a vector") = self.0;
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.zip(other, min)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.zip(other, max)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.map(T::abs))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.map(T::sqrt))
    }

    /// It rounds twice, since a CPU that cannot fuse the two would call a slow function.
    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        addend + self * factor
    }

    #[inline(always)]
    fn less_than(self, other: Self) -> Self::Mask {
        Array(from_fn(|lane| -i32::from(self.0[lane] < other.0[lane])))
    }

    #[inline(always)]
    fn select(mask: Self::Mask, then: Self, otherwise: Self) -> Self {
        Self(from_fn(|lane| if mask.0[lane] != 0 { then.0[lane] } else { otherwise.0[lane] }))
    }

    #[inline(always)]
    fn reduce_min(self) -> T {
        self.reduce(min)
    }

    #[inline(always)]
    fn reduce_max(self) -> T {
        self.reduce(max)
    }

    #[inline(always)]
    fn reduce_sum(self) -> T {
        self.reduce(T::add)
    }
}

/// A lane is all ones or all zeros, as in a register. Booleans would be packed into bytes, which does not vectorise.
impl<const N: usize> Mask for Array<i32, N> {
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.0.iter().fold(false, |any, &lane| any | (lane != 0))
    }

    #[inline(always)]
    fn all(self) -> bool {
        self.0.iter().fold(true, |all, &lane| all & (lane != 0))
    }
}
