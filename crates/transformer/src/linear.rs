//! A linear layer, with its weights packed for the matrix product.

use rten_gemm::{GemmExecutor, GemmInputA, GemmInputB, GemmOptions, PackedBMatrix};
use rten_tensor::Matrix;

use crate::{Error, Weights};

thread_local! {
    pub(crate) static GEMM: GemmExecutor = GemmExecutor::new();
}

/// A matrix and a bias.
pub struct Linear {
    weights: PackedBMatrix<f32>,
    bias: Vec<f32>,
}

/// One before it is packed: a row of weights for each output.
pub(crate) struct Unpacked {
    inputs: usize,
    weights: Vec<f32>,
    bias: Vec<f32>,
}

impl Unpacked {
    /// The layers with these names, as one whose outputs are all of theirs in turn.
    pub fn load(weights: &Weights<'_>, names: &[String], inputs: usize) -> Result<Self, Error> {
        let mut this = Self { inputs, weights: Vec::new(), bias: Vec::new() };
        for name in names {
            let matrix_name = format!("{name}.weight");
            let matrix = weights.tensor(&matrix_name)?;
            let outputs = matrix.shape.first().copied().unwrap_or(1);
            if matrix.values.len() / outputs != inputs {
                return Err(matrix.misfit(&matrix_name));
            }
            this.weights.extend(matrix.values);
            this.bias.extend(weights.bias(&format!("{name}.bias"), outputs)?);
        }
        Ok(this)
    }

    /// Multiplies each output by its own factor.
    pub fn scaled(mut self, factors: &[f32]) -> Self {
        for ((row, bias), factor) in self.weights.chunks_exact_mut(self.inputs).zip(&mut self.bias).zip(factors) {
            row.iter_mut().for_each(|weight| *weight *= factor);
            *bias *= factor;
        }
        self
    }

    /// Fails unless it has so many outputs.
    pub fn giving(self, outputs: usize) -> Result<Self, Error> {
        if self.bias.len() != outputs {
            return Err(Error(format!(
                "one of its layers gives {} values, where {outputs} are needed",
                self.bias.len()
            )));
        }
        Ok(self)
    }

    pub fn packed(self) -> Result<Linear, Error> {
        let matrix = Matrix::try_from_data([self.bias.len(), self.inputs], &self.weights[..])?;
        Ok(Linear { weights: GEMM.with(|gemm| gemm.prepack_b(matrix.transposed())), bias: self.bias })
    }
}

impl Linear {
    /// The tensors `NAME.weight` and, if there is one, `NAME.bias`.
    pub fn load(weights: &Weights<'_>, name: &str, inputs: usize) -> Result<Self, Error> {
        Unpacked::load(weights, &[name.to_owned()], inputs)?.packed()
    }

    /// The values that it gives for each vector.
    pub fn outputs(&self) -> usize {
        self.bias.len()
    }

    /// Replaces `output` with the result for each of the vectors in `input`.
    pub fn apply(&self, input: &[f32], output: &mut Vec<f32>) -> Result<(), Error> {
        output.resize(input.len() / self.weights.rows() * self.outputs(), 0.0);
        self.multiply(input, 0.0, output)
    }

    /// Adds those results to `output`.
    pub(crate) fn add_to(&self, input: &[f32], output: &mut [f32]) -> Result<(), Error> {
        self.multiply(input, 1.0, output)
    }

    fn multiply(&self, input: &[f32], kept_share: f32, output: &mut [f32]) -> Result<(), Error> {
        let inputs = self.weights.rows();
        let input = GemmInputA::Unpacked(Matrix::try_from_data([input.len() / inputs, inputs], input)?);
        let options = GemmOptions { beta: kept_share, ..Default::default() };
        GEMM.with(|gemm| gemm.gemm(output, input, GemmInputB::Packed(&self.weights), options))?;
        // The product would add it one value at a time, which takes a twentieth of a small model's time.
        for row in output.chunks_exact_mut(self.outputs()) {
            row.iter_mut().zip(&self.bias).for_each(|(value, bias)| *value += bias);
        }
        Ok(())
    }
}
