//! Two vectors as one of twice the width. Neither half waits for the other, which hides the latency of a step.

use std::ops::{Add, Mul, Sub};

use super::floats::{Floats, Mask};

/// The lower lanes, then the upper.
#[derive(Clone, Copy)]
pub struct Pair<V>(V, V);

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl<V: $trait<Output = V>> $trait for Pair<V> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1.$method(other.1))
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);

/// Methods that each half does by itself.
macro_rules! half_by_half {
    ($($method:ident($($other:ident),*)),+) => {$(
        #[inline(always)]
        fn $method(self, $($other: Self),*) -> Self {
            Self(self.0.$method($($other.0),*), self.1.$method($($other.1),*))
        }
    )+};
}

impl<S: Copy, V: Floats<S>> Floats<S> for Pair<V> {
    type Scalar = V::Scalar;
    type Mask = Pair<V::Mask>;
    const LANES: usize = 2 * V::LANES;

    half_by_half!(min(other), max(other), abs(), sqrt(), mul_add(factor, addend));

    #[inline(always)]
    fn splat(simd: S, value: V::Scalar) -> Self {
        let half = V::splat(simd, value);
        Self(half, half)
    }

    #[inline(always)]
    fn load(simd: S, values: &[V::Scalar]) -> Self {
        let (low, high) = values[..Self::LANES].split_at(V::LANES);
        Self(V::load(simd, low), V::load(simd, high))
    }

    #[inline(always)]
    fn load_padded(simd: S, values: &[V::Scalar], start: usize) -> Self {
        Self(V::load_padded(simd, values, start), V::load_padded(simd, values, start + V::LANES))
    }

    #[inline(always)]
    fn store(self, values: &mut [V::Scalar]) {
        let (low, high) = values[..Self::LANES].split_at_mut(V::LANES);
        self.0.store(low);
        self.1.store(high);
    }

    #[inline(always)]
    fn less_than(self, other: Self) -> Self::Mask {
        Pair(self.0.less_than(other.0), self.1.less_than(other.1))
    }

    #[inline(always)]
    fn select(mask: Self::Mask, then: Self, otherwise: Self) -> Self {
        Self(V::select(mask.0, then.0, otherwise.0), V::select(mask.1, then.1, otherwise.1))
    }

    #[inline(always)]
    fn reduce_min(self) -> V::Scalar {
        self.0.min(self.1).reduce_min()
    }

    #[inline(always)]
    fn reduce_max(self) -> V::Scalar {
        self.0.max(self.1).reduce_max()
    }

    #[inline(always)]
    fn reduce_sum(self) -> V::Scalar {
        (self.0 + self.1).reduce_sum()
    }
}

impl<M: Mask> Mask for Pair<M> {
    half_by_half!(and(other));

    #[inline(always)]
    fn any(self) -> bool {
        self.0.any() | self.1.any()
    }

    #[inline(always)]
    fn all(self) -> bool {
        self.0.and(self.1).all()
    }
}
