//! The vector operations that flyset's kernels are written in. It is unstable, and outside the promise of compatibility.
//!
//! A kernel is a [`Task`], written once over any [`Simd`]. `dispatch` compiles it for every instruction set, and runs
//! the copy that a backend names.
//!
//! ```
//! use flyset_simd::Backend;
//! use flyset_simd::lanes::{Floats, Simd, Task, dispatch};
//!
//! struct SquaredLength<'a>(&'a [f32]);
//!
//! impl Task for SquaredLength<'_> {
//!     type Output = f32;
//!
//!     #[inline(always)]
//!     fn run<S: Simd>(self, simd: S) -> f32 {
//!         let mut sums = S::F32s::splat(simd, 0.0);
//!         for start in (0..self.0.len()).step_by(S::F32s::LANES) {
//!             let values = S::F32s::load_padded(simd, self.0, start);
//!             sums = values.mul_add(values, sums);
//!         }
//!         sums.reduce_sum()
//!     }
//! }
//!
//! assert_eq!(dispatch(Backend::active()?, SquaredLength(&[3.0, 4.0])), 25.0);
//! # Ok::<(), flyset_simd::Error>(())
//! ```
#![allow(unsafe_code)]

mod array;
mod dispatch;
mod floats;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod pair;
mod portable;
mod products;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod register;
mod scalar;
mod simd;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use dispatch::{dispatch, dispatch_without_avx512};
pub use floats::{Floats, MAX_LANES, Mask};
pub use products::{BLOCK, CodeProducts, DOT_LANES, DotSums, Line, READ_AHEAD, STRIP, StripWeights, TILE, WORD, Words};
pub use scalar::{Scalar, max, min};
pub use simd::{Simd, Task};

pub use crate::prefetch::LINE;
