use rand::{Rng, RngExt};

/// A random orthogonal map that costs O(d log d) in any dimension d: sign flips and a Hadamard transform on the first
/// 2^k coordinates, then on the last 2^k. The two blocks overlap and cover the vector.
#[derive(Clone)]
pub(crate) struct Rotation {
    /// ±1/√(2^k) for each coordinate of a block, which also makes its transform keep lengths.
    signs: [Vec<f32>; 2],
}

impl Rotation {
    pub(crate) fn new(dim: usize, rng: &mut impl Rng) -> Self {
        let block = 1_usize << dim.ilog2();
        let scale = (block as f32).sqrt().recip();
        Self { signs: [(); 2].map(|()| (0..block).map(|_| if rng.random() { scale } else { -scale }).collect()) }
    }

    pub(crate) fn apply(&self, vector: &mut [f32]) {
        for (signs, start) in self.signs.iter().zip([0, vector.len() - self.signs[1].len()]) {
            let block = &mut vector[start..][..signs.len()];
            block.iter_mut().zip(signs).for_each(|(x, sign)| *x *= sign);
            hadamard(block);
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
    let done = if short.is_empty() { 4 } else { 0 };
    (done..block.len().ilog2()).for_each(|stage| butterflies(block, 1 << stage));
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
    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn is_orthogonal_in_any_dimension() {
        for dim in [1, 2, 3, 8, 15, 16, 17, 64, 100] {
            let rotation = Rotation::new(dim, &mut Xoshiro256PlusPlus::seed_from_u64(1));
            let mut axes = DMatrix::<f32>::identity(dim, dim);
            axes.as_mut_slice().chunks_mut(dim).for_each(|axis| rotation.apply(axis));
            assert!((axes.transpose() * &axes).is_identity(1e-5), "dimension {dim}");
        }
    }
}
