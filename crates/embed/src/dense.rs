//! A linear layer that follows the pooling.

use safetensors::{Dtype, SafeTensors};
use serde_json::Value;

use crate::options::Rules;

#[derive(Clone)]
pub(crate) struct Dense {
    /// A row for each output.
    weights: Vec<f32>,
    biases: Vec<f32>,
    has_tanh: bool,
    residual: Residual,
}

/// What is added to the output.
#[derive(Clone)]
enum Residual {
    Nothing,
    Input,
    /// The input times this matrix, where the dimension changes.
    Projected(Vec<f32>),
}

impl Dense {
    /// From its `config.json` and `model.safetensors`. An error says what is wrong with the layer.
    pub fn new(config: &Value, weights: Option<&[u8]>, rules: Rules) -> Result<Self, String> {
        let activation = config["activation_function"].as_str().unwrap_or("Tanh");
        let has_tanh = match activation.rsplit('.').next() {
            Some("Tanh") => true,
            Some("Identity") => false,
            _ => {
                return Err(format!(
                    "is a Dense with the activation {activation:?}, but only Tanh and Identity are run"
                ));
            }
        };
        let bytes = weights.ok_or("is a Dense without model.safetensors; save the model again in that format")?;
        let unreadable = || "is a Dense whose weights are not one float32 matrix and its biases".to_owned();
        let tensors = SafeTensors::deserialize(bytes).map_err(|_| unreadable())?;
        let floats = |name: &str| {
            let tensor = tensors.tensor(name).ok().filter(|tensor| tensor.dtype() == Dtype::F32)?;
            let values: Vec<f32> = tensor.data().as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
            Some((tensor.shape().to_vec(), values))
        };
        let (shape, weights) = floats("linear.weight").ok_or_else(unreadable)?;
        let outputs = *shape.first().filter(|_| shape.len() == 2 && !weights.is_empty()).ok_or_else(unreadable)?;
        let is_on_the_pooled_vector = |key: &&str| config[key].as_str().is_none_or(|name| name == "sentence_embedding");
        if rules == Rules::Current && !["module_input_name", "module_output_name"].iter().all(is_on_the_pooled_vector) {
            return Err("is a Dense on something else than the pooled vector".into());
        }
        let residual = match floats("residual.weight") {
            _ if rules == Rules::Earlier || config["use_residual"] != true => Residual::Nothing,
            Some((own_shape, matrix)) if own_shape == shape => Residual::Projected(matrix),
            None if shape[0] == shape[1] => Residual::Input,
            _ => return Err(unreadable()),
        };
        let matrices = if matches!(residual, Residual::Projected(_)) { 2 } else { 1 };
        let biases = match floats("linear.bias") {
            Some((shape, biases)) if shape == [outputs] && tensors.len() == matrices + 1 => biases,
            None if tensors.len() == matrices => vec![0.0; outputs],
            _ => return Err(unreadable()),
        };
        Ok(Self { weights, biases, has_tanh, residual })
    }

    pub fn apply(&self, vector: &[f32]) -> Result<Vec<f32>, String> {
        if vector.len() * self.biases.len() != self.weights.len() {
            return Err(format!("a Dense layer does not take the {} values that come before it", vector.len()));
        }
        let product = |matrix: &[f32], row: usize| -> f32 {
            matrix[row * vector.len()..].iter().zip(vector).map(|(weight, value)| weight * value).sum()
        };
        let output = |(row, bias): (usize, &f32)| {
            let sum = bias + product(&self.weights, row);
            let activated = if self.has_tanh { sum.tanh() } else { sum };
            match &self.residual {
                Residual::Nothing => activated,
                Residual::Input => activated + vector[row],
                Residual::Projected(matrix) => activated + product(matrix, row),
            }
        };
        Ok(self.biases.iter().enumerate().map(output).collect())
    }

    pub fn add_to(&self, checksum: &mut crc32fast::Hasher) {
        checksum.update(&[self.has_tanh.into()]);
        self.weights.iter().chain(&self.biases).for_each(|value| checksum.update(&value.to_le_bytes()));
        match &self.residual {
            Residual::Nothing => {}
            Residual::Input => checksum.update(b"residual"),
            Residual::Projected(matrix) => matrix.iter().for_each(|value| checksum.update(&value.to_le_bytes())),
        }
    }
}
