//! Self-attention within one sequence.

use rten_gemm::{GemmInputA, GemmInputB, GemmOptions};
use rten_simd::SimdOp;
use rten_tensor::Matrix;
use rten_vecmath::Softmax;

use crate::{Error, linear::GEMM, positions::Positions};

/// The queries whose scores are in memory at once, so that a long sequence does not take the square of its length.
const QUERIES_PER_BLOCK: usize = 288;

/// One sequence of a batch.
#[derive(Clone, Copy)]
pub(crate) struct Sequence {
    pub len: usize,
    /// Its first so many tokens are attended to. The others only attend.
    pub attended: usize,
}

#[derive(Clone)]
pub(crate) struct Attention {
    pub dim: usize,
    pub heads: usize,
    pub positions: Positions,
}

#[derive(Default)]
pub(crate) struct Scratch {
    scores: Vec<f32>,
    mixed: Vec<f32>,
}

impl Attention {
    /// Each token of `projected` has its queries, its keys and its values in turn. `output` has room for all tokens.
    pub fn run(
        &self,
        Sequence { len, attended }: Sequence,
        projected: &mut [f32],
        Scratch { scores, mixed }: &mut Scratch,
        output: &mut [f32],
    ) -> Result<(), Error> {
        let dim = self.dim;
        let head_dim = dim / self.heads;
        self.positions.rotate(projected, dim, head_dim);
        let matrix =
            |start: usize, rows| Matrix::from_slice_with_strides([rows, head_dim], &projected[start..], [3 * dim, 1]);
        for head in 0..self.heads {
            let column = head * head_dim;
            let keys = matrix(dim + column, attended)?;
            let values = matrix(2 * dim + column, attended)?;
            let biases = self.positions.biases(head, len);
            for first in (0..len).step_by(QUERIES_PER_BLOCK) {
                let count = QUERIES_PER_BLOCK.min(len - first);
                let queries = matrix(first * 3 * dim + column, count)?;
                multiply(queries, keys.transposed(), (head_dim as f32).sqrt().recip(), scores)?;
                for (query, row) in (first..).zip(scores.chunks_exact_mut(attended)) {
                    let own_biases = biases.get(len - 1 - query..).unwrap_or_default();
                    row.iter_mut().zip(own_biases).for_each(|(score, bias)| *score += bias);
                    Softmax::new_mut(row).dispatch();
                }
                multiply(Matrix::try_from_data([count, attended], &scores[..])?, values, 1.0, mixed)?;
                for (token, own) in output[first * dim..].chunks_exact_mut(dim).zip(mixed.chunks_exact(head_dim)) {
                    token[column..][..head_dim].copy_from_slice(own);
                }
            }
        }
        Ok(())
    }
}

fn multiply(left: Matrix<'_>, right: Matrix<'_>, factor: f32, product: &mut Vec<f32>) -> Result<(), Error> {
    let (left, right) = (GemmInputA::Unpacked(left), GemmInputB::Unpacked(right));
    product.resize(left.rows() * right.cols(), 0.0);
    Ok(GEMM.with(|gemm| gemm.gemm(product, left, right, GemmOptions { alpha: factor, ..Default::default() }))?)
}
