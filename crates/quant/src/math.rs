//! Small numeric steps, in plain Rust so that every CPU makes the same codes.

use std::cmp::Ordering;

use flyset_vecset::VecSet;

pub(crate) use crate::float::{round, to_integer};

/// Independent partial sums, 64 bytes of them, so that additions vectorise and need not wait for one another. Their
/// number decides how a sum is rounded, so stored codes and sketches depend on it.
const F64_SUMS: usize = 8;
const F32_SUMS: usize = 16;

/// Keeps [`to_bytes`] from dividing by 0, or by a subnormal number.
const MIN_BYTE_STEP: f32 = 1e-30;

/// The mean of a set's vectors.
pub(crate) fn centroid(set: VecSet<'_>) -> Vec<f32> {
    let mut sums = vec![0.0; set.dim()];
    for vector in set.iter() {
        sums.iter_mut().zip(vector).for_each(|(sum, &value)| *sum += f64::from(value));
    }
    let share = (set.len() as f64).recip();
    sums.into_iter().map(|sum| ((sum * share) as f32).clamp(f32::MIN, f32::MAX)).collect()
}

/// The sum of `term` over the coordinates of two vectors, in float64, in an order that vectorises.
#[inline(always)]
pub(crate) fn sum(a: &[f32], b: &[f32], term: impl Fn(f64, f64) -> f64) -> f64 {
    let (a, a_tail) = a.as_chunks::<F64_SUMS>();
    let (b, b_tail) = b.as_chunks::<F64_SUMS>();
    let mut sums = [0.0; F64_SUMS];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + term(a[lane].into(), b[lane].into()));
    }
    let tail = a_tail.iter().zip(b_tail).map(|(&a, &b)| term(a.into(), b.into()));
    sums.into_iter().chain(tail).sum()
}

pub(crate) fn dot(a: &[f32], b: &[f32]) -> f64 {
    sum(a, b, |a, b| a * b)
}

/// In float32, for values of moderate size.
pub(crate) fn rough_dot(a: &[f32], b: &[f32]) -> f32 {
    let (a, a_tail) = a.as_chunks::<F32_SUMS>();
    let (b, b_tail) = b.as_chunks::<F32_SUMS>();
    let mut sums = [0.0; F32_SUMS];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    let tail = a_tail.iter().zip(b_tail).map(|(a, b)| a * b);
    sums.into_iter().chain(tail).sum()
}

pub(crate) fn length(vector: &[f32]) -> f64 {
    dot(vector, vector).sqrt()
}

pub(crate) fn distance(a: &[f32], b: &[f32]) -> f64 {
    sum(a, b, |a, b| (a - b) * (a - b)).sqrt()
}

/// Writes the unit vector from `origin` towards `vector`, or zeros if they coincide, and returns their distance.
pub(crate) fn direction(origin: &[f32], vector: &[f32], direction: &mut [f32]) -> f64 {
    let length = distance(origin, vector);
    let shrink = if length > 0.0 { length.recip() } else { 0.0 };
    for ((out, &from), &to) in direction.iter_mut().zip(origin).zip(vector) {
        *out = ((f64::from(to) - f64::from(from)) * shrink) as f32;
    }
    length
}

/// Scales `values` so that the largest is ±127, rounds them, and returns what 1 now stands for.
pub(crate) fn to_bytes(values: &[f32], bytes: &mut [i8]) -> f32 {
    // The bits of positive floats are ordered as they are, and an integer maximum vectorises.
    let largest = f32::from_bits(values.iter().map(|value| value.abs().to_bits()).max().unwrap_or(0));
    let step = (largest / f32::from(i8::MAX)).max(MIN_BYTE_STEP);
    bytes.iter_mut().zip(values).for_each(|(byte, value)| *byte = to_integer(value / step) as i8);
    step
}

/// The value with this share of `values` below it.
pub(crate) fn quantile<T: Copy + PartialOrd>(values: &mut [T], share: f64) -> T {
    let at = ((values.len() as f64 * share) as usize).min(values.len() - 1);
    let (_, value, _) = values.select_nth_unstable_by(at, |a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
    *value
}

pub(crate) fn median<T: Copy + PartialOrd>(values: &mut [T]) -> T {
    quantile(values, 0.5)
}

/// Bits that look random and never change: the output of SplitMix64 at this position. Stored codes depend on them.
pub(crate) fn scramble(position: u64) -> u64 {
    let mut bits = position.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
