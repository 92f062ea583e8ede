//! The backends of AArch64.

mod floats;
mod products;
mod proofs;

use floats::{F32x4, F64x2};
use products::WideSums;
use proofs::{Dot, Neon, Sdot, Widening};

use super::{
    array::Array,
    pair::Pair,
    simd::{Simd, Task},
};

#[target_feature(enable = "neon,dotprod")]
pub fn run_with_sdot<T: Task>(task: T) -> T::Output {
    task.run(Neon(Sdot::new()))
}

#[inline(never)]
pub fn run_with_widening<T: Task>(task: T) -> T::Output {
    task.run(Neon(Widening))
}

impl<D: Dot> Simd for Neon<D> {
    type F32s = Pair<Pair<F32x4>>;
    type F64s = Pair<F64x2>;
    /// An array, since NEON's own minimum and maximum treat −0 and NaN unlike those of the other backends.
    type F32x8 = Array<f32, 8>;
    type DotSums = WideSums<D>;
}
