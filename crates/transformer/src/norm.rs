//! Layer normalisation.

use rten_simd::SimdOp;
use rten_vecmath::{Normalize, NormalizeOptions, Sum, SumSquareSub};

use crate::{Error, Weights};

pub(crate) struct Norm {
    scale: Vec<f32>,
    bias: Vec<f32>,
    epsilon: f32,
}

impl Norm {
    pub fn load(weights: &Weights<'_>, name: &str, dim: usize, epsilon: f64) -> Result<Self, Error> {
        // The first BERT checkpoints have TensorFlow's names.
        let [scale, bias] = if weights.has(&format!("{name}.gamma")) { ["gamma", "beta"] } else { ["weight", "bias"] };
        Ok(Self {
            scale: weights.vector(&format!("{name}.{scale}"), dim)?,
            bias: weights.bias(&format!("{name}.{bias}"), dim)?,
            epsilon: epsilon as f32,
        })
    }

    pub fn apply(&self, states: &mut [f32]) {
        let dim = self.scale.len();
        for state in states.chunks_exact_mut(dim) {
            let mean = Sum::new(state).dispatch() / dim as f32;
            let variance = SumSquareSub::new(state, mean).dispatch() / dim as f32;
            let options = NormalizeOptions {
                pre_scale_bias: mean,
                scale: (variance + self.epsilon).sqrt().recip(),
                element_scale: Some(&self.scale),
                bias: 0.0,
                element_bias: Some(&self.bias),
            };
            Normalize::new_mut(state, options).dispatch();
        }
    }
}
