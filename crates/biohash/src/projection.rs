use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut};

use crate::{Error, error::zeros, grid};

/// Up to this many inputs, integer dot products cost less than the GEMM's packing of all the weights.
const FEW_INPUTS: usize = 16;

/// The product Wx, with weights and inputs on the [`grid`]: its two paths give the same numbers.
#[derive(Clone)]
pub(crate) struct Projection {
    /// One neuron after another.
    rows: Vec<i16>,
    /// The same weights, a neuron to a row, in the layout that reaches nalgebra's fast GEMM.
    matrix: DMatrix<f32>,
    /// Grid units per unit of the weights that were last assigned.
    scale: f64,
}

/// Buffers that one thread reuses from chunk to chunk.
#[derive(Default)]
pub(crate) struct Scratch {
    inputs: Vec<f32>,
    activations: Vec<f32>,
}

impl Projection {
    pub(crate) fn zeros(bits: usize, dim: usize) -> Result<Self, Error> {
        Ok(Self { rows: zeros(bits, dim)?, matrix: DMatrix::from_vec(bits, dim, zeros(bits, dim)?), scale: 1.0 })
    }

    /// Rounds `weights` to the grid. All neurons share one scale, which leaves their ranking as it was.
    pub(crate) fn assign(&mut self, weights: &[f32]) {
        let dim = self.matrix.ncols();
        let longest = weights.chunks_exact(dim).map(grid::length).fold(0.0, f64::max);
        self.assign_scaled(weights, if longest > 0.0 { grid::radius(dim) / longest } else { 1.0 });
    }

    /// Rounds `weights` times `scale`, which must leave no neuron longer than [`grid::MAX_LENGTH`].
    pub(crate) fn assign_scaled(&mut self, weights: &[f32], scale: f64) {
        /// Neurons transposed together: one cache line of each column.
        const BAND: usize = 16;
        let (bits, dim) = self.matrix.shape();
        self.scale = scale;
        self.rows.iter_mut().zip(weights).for_each(|(out, &weight)| *out = grid::round(f64::from(weight) * scale));
        for (band, rows) in self.rows.chunks(BAND * dim).enumerate() {
            for (coordinate, column) in self.matrix.as_mut_slice().chunks_exact_mut(bits).enumerate() {
                for (out, row) in column[band * BAND..].iter_mut().zip(rows.chunks_exact(dim)) {
                    *out = f32::from(row[coordinate]);
                }
            }
        }
    }

    pub(crate) fn rows(&self) -> &[i16] {
        &self.rows
    }

    pub(crate) fn scale(&self) -> f64 {
        self.scale
    }

    /// Inputs per task: enough to repay the packing of the weights, and few enough for the buffers to stay in cache.
    pub(crate) fn chunk_len(&self) -> usize {
        ((1 << 19) / self.matrix.nrows().max(self.matrix.ncols())).clamp(32, 256)
    }

    /// For each input, the activation of every neuron: integers of at most 2^24 in size.
    pub(crate) fn activate<'a>(&self, inputs: &[i16], scratch: &'a mut Scratch) -> impl Iterator<Item = &'a [f32]> {
        let (bits, dim) = self.matrix.shape();
        let count = inputs.len() / dim;
        let activations = &mut scratch.activations;
        activations.resize(count * bits, 0.0);
        if count <= FEW_INPUTS {
            for (neuron, row) in self.rows.chunks_exact(dim).enumerate() {
                for (index, input) in inputs.chunks_exact(dim).enumerate() {
                    activations[index * bits + neuron] = dot(row, input) as f32;
                }
            }
        } else {
            scratch.inputs.clear();
            scratch.inputs.extend(inputs.iter().map(|&x| f32::from(x)));
            let inputs = DMatrixView::from_slice(&scratch.inputs, dim, count);
            DMatrixViewMut::from_slice(activations, bits, count).gemm(1.0, &self.matrix, &inputs, 0.0);
        }
        activations.chunks_exact(bits)
    }
}

/// The sum cannot wrap. Saying that it may keeps overflow checks, which stop vectorisation, out of debug builds.
#[inline]
fn dot(a: &[i16], b: &[i16]) -> i32 {
    a.iter().zip(b).fold(0, |sum, (&a, &b)| sum.wrapping_add(i32::from(a).wrapping_mul(i32::from(b))))
}
