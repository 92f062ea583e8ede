use crate::math;

/// A random orthogonal map that costs O(d log d) in any dimension d: sign flips and a Hadamard transform on the first
/// 2^k coordinates, then on the last 2^k. The two blocks overlap and cover the vector.
#[derive(Clone, Debug)]
pub struct Rotation {
    dim: usize,
    /// ±1/√(2^k) for each coordinate of a block, which also makes its transform keep lengths.
    signs: [Vec<f32>; 2],
}

impl Rotation {
    /// A rotation whose signs come from tossing `coin`.
    pub fn new(dim: usize, mut coin: impl FnMut() -> bool) -> Self {
        let block = dim.checked_ilog2().map_or(0, |bits| 1_usize << bits);
        let scale = (block as f32).sqrt().recip();
        let mut toss_block = || (0..block).map(|_| if coin() { scale } else { -scale }).collect();
        let first = toss_block();
        let last = toss_block();
        Self { dim, signs: [first, last] }
    }

    /// The rotation that stored codes use. Its signs never change.
    #[doc(hidden)]
    pub fn fixed(dim: usize) -> Self {
        let mut tosses = 0..;
        Self::new(dim, || tosses.next().is_some_and(|toss| math::scramble(toss) & 1 == 1))
    }

    /// Rotates `vector` in place.
    ///
    /// # Panics
    /// If it has another dimension.
    pub fn apply(&self, vector: &mut [f32]) {
        assert_eq!(vector.len(), self.dim);
        let starts = [0, self.dim - self.signs[1].len()];
        for (signs, start) in self.signs.iter().zip(starts) {
            let block = &mut vector[start..][..signs.len()];
            block.iter_mut().zip(signs).for_each(|(x, sign)| *x *= sign);
            hadamard(block);
        }
    }

    /// Rotates `vector` back, in place.
    ///
    /// # Panics
    /// If it has another dimension.
    #[doc(hidden)]
    pub fn undo(&self, vector: &mut [f32]) {
        assert_eq!(vector.len(), self.dim);
        let starts = [0, self.dim - self.signs[1].len()];
        for (signs, start) in self.signs.iter().zip(starts).rev() {
            let block = &mut vector[start..][..signs.len()];
            hadamard(block);
            block.iter_mut().zip(signs).for_each(|(x, sign)| *x *= sign);
        }
    }
}

fn hadamard(block: &mut [f32]) {
    // Strides under 16 are too short to vectorise as loops, so they are taken where the compiler knows the length.
    let (groups, short) = block.as_chunks_mut::<16>();
    for group in groups {
        butterflies(group, 1);
        butterflies(group, 2);
        butterflies(group, 4);
        butterflies(group, 8);
    }
    // A block is a power of two, so either the groups covered it, or it is shorter than one.
    let stages_done = if short.is_empty() { 4 } else { 0 };
    for stage in stages_done..block.len().max(1).ilog2() {
        butterflies(block, 1 << stage);
    }
}

#[inline(always)]
fn butterflies(values: &mut [f32], stride: usize) {
    for pair in values.chunks_exact_mut(2 * stride) {
        let (left, right) = pair.split_at_mut(stride);
        left.iter_mut().zip(right).for_each(|(a, b)| (*a, *b) = (*a + *b, *a - *b));
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn is_orthogonal_in_any_dimension() {
        for dim in [1, 2, 3, 8, 15, 16, 17, 64, 100] {
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
            let rotation = Rotation::new(dim, || rng.random());
            let mut axes = DMatrix::<f32>::identity(dim, dim);
            axes.as_mut_slice().chunks_mut(dim).for_each(|axis| rotation.apply(axis));
            assert!((axes.transpose() * &axes).is_identity(1e-5), "dimension {dim}");
            axes.as_mut_slice().chunks_mut(dim).for_each(|axis| rotation.undo(axis));
            assert!(axes.is_identity(1e-5), "dimension {dim}");
        }
    }
}
