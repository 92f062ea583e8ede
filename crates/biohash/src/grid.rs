//! Integer vectors whose dot products are exact in float32.
//!
//! If two vectors are no longer than 2^12, then by Cauchy-Schwarz no partial sum of their dot product passes 2^24,
//! up to which float32 holds every integer. Nothing is rounded, so neither the order of the sum nor the kernel matters.

/// No vector on the grid is longer.
pub(crate) const MAX_LENGTH: f64 = 4096.0;

/// The length to give a vector so that it is within [`MAX_LENGTH`] after rounding.
pub(crate) fn radius(dim: usize) -> f64 {
    // Rounding moves a coordinate by at most a half, and at most doubles it.
    (MAX_LENGTH - (dim as f64).sqrt() / 2.0).max(MAX_LENGTH / 2.0) - 1.0
}

/// The nearest integer. `f64::round` is a library call on baseline x86-64, and `as` saturates; neither vectorises.
#[inline]
pub(crate) fn round(x: f64) -> i16 {
    // At 1.5 * 2^52 the last place of a float64 is 1, so the low bits of the sum are the integer.
    (x + 6_755_399_441_055_744.0).to_bits() as i16
}

/// The Euclidean length. Eight separate sums let the loop vectorise, and their order is fixed.
pub(crate) fn length<T: Copy + Into<f64>>(vector: &[T]) -> f64 {
    let square = |&x: &T| x.into() * x.into();
    let (blocks, rest) = vector.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for block in blocks {
        sums.iter_mut().zip(block).for_each(|(sum, x)| *sum += square(x));
    }
    sums.into_iter().chain(rest.iter().map(square)).sum::<f64>().sqrt()
}

/// Writes the direction from `centre` to each of `vectors`, at length [`radius`]. The centre itself gives zero.
pub(crate) fn directions<'a>(vectors: impl Iterator<Item = &'a [f32]>, centre: &[f32], out: &mut [i16]) {
    let radius = radius(centre.len());
    // In float64 no difference or square of float32 values overflows or vanishes.
    let mut offset = vec![0.0; centre.len()];
    for (vector, out) in vectors.zip(out.chunks_exact_mut(centre.len())) {
        for ((offset, &x), &centre) in offset.iter_mut().zip(vector).zip(centre) {
            *offset = f64::from(x) - f64::from(centre);
        }
        let length = length(&offset);
        let scale = if length > 0.0 { radius / length } else { 0.0 };
        out.iter_mut().zip(&offset).for_each(|(out, x)| *out = round(x * scale));
    }
}
