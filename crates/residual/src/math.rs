//! Small numeric steps, in plain Rust and a fixed order, so that every CPU makes the same codes.

use std::array::from_fn;

pub(crate) use flyset_quant::float::{round, to_integer};
pub(crate) use flyset_simd::lanes::{max, min};

/// The values that one step of a loop takes: an AVX2 register of float32.
pub(crate) const LANES: usize = flyset_simd::lanes::DOT_LANES;
pub(crate) type Block = [f32; LANES];

/// The sum of `term` over the coordinates of two vectors, whose width is a multiple of [`LANES`].
#[inline(always)]
pub(crate) fn sum(a: &[f32], b: &[f32], term: impl Fn(f32, f32) -> f32) -> f32 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        sums = from_fn(|lane| sums[lane] + term(a[lane], b[lane]));
    }
    add_lanes(sums)
}

#[inline(always)]
pub(crate) fn dot(a: &[f32], b: &[f32]) -> f32 {
    sum(a, b, |a, b| a * b)
}

#[inline(always)]
pub(crate) fn squared_distance(a: &[f32], b: &[f32]) -> f32 {
    sum(a, b, |a, b| (a - b) * (a - b))
}

/// Adds the lanes of a block in pairs.
#[inline(always)]
fn add_lanes([a, b, c, d, e, f, g, h]: Block) -> f32 {
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// The greatest absolute value. The bits of positive floats are ordered as they are, and an integer maximum vectorises.
#[inline(always)]
pub(crate) fn largest(values: &[f32]) -> f32 {
    f32::from_bits(values.iter().map(|value| value.abs().to_bits()).max().unwrap_or(0))
}
