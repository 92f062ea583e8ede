//! A linear layer that follows the pooling, or in ColBERT takes each token.

use flyset_transformer::{Linear, Weights};
use safetensors::{Dtype, SafeTensors};
use serde_json::Value;

use crate::options::Rules;

pub(crate) struct Dense {
    linear: Linear,
    inputs: usize,
    has_tanh: bool,
    residual: Residual,
    /// That of all that it does.
    checksum: crc32fast::Hasher,
}

/// What is added to the output.
enum Residual {
    Nothing,
    Input,
    /// The input times this matrix, where the dimension changes.
    Projected(Linear),
}

impl Dense {
    /// The projection that Stanford's ColBERT keeps among the weights of its network, which gives `inputs` values.
    pub fn among(weights: &Weights<'_>, inputs: usize) -> Result<Self, flyset_transformer::Error> {
        let linear = Linear::load(weights, "linear", inputs)?;
        Ok(Self { linear, inputs, has_tanh: false, residual: Residual::Nothing, checksum: crc32fast::Hasher::new() })
    }

    /// From its `config.json` and `model.safetensors`. sentence-transformers has a name for what it `takes`. An error says
    /// what is wrong with the layer.
    pub fn new(config: &Value, weights: Option<&[u8]>, takes: &str, rules: Rules) -> Result<Self, String> {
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
        let is_in_place = |key: &&str| config[key].as_str().is_none_or(|name| name == takes);
        if rules == Rules::Current && !["module_input_name", "module_output_name"].iter().all(is_in_place) {
            return Err("is a Dense on something else than the pooled vector".into());
        }
        let inputs = shape[1];
        let all = Weights::from_safetensors(bytes).map_err(|_| unreadable())?;
        let load = |name| Linear::load(&all, name, inputs).map_err(|_| unreadable());
        let (residual, of_residual) = match floats("residual.weight") {
            _ if rules == Rules::Earlier || config["use_residual"] != true => (Residual::Nothing, Vec::new()),
            Some((own_shape, matrix)) if own_shape == shape => {
                (Residual::Projected(load("residual")?), bytes_of(&matrix))
            }
            None if inputs == outputs => (Residual::Input, b"residual".to_vec()),
            _ => return Err(unreadable()),
        };
        let matrices = if matches!(residual, Residual::Projected(_)) { 2 } else { 1 };
        let biases = match floats("linear.bias") {
            Some((shape, biases)) if shape == [outputs] && tensors.len() == matrices + 1 => biases,
            None if tensors.len() == matrices => vec![0.0; outputs],
            _ => return Err(unreadable()),
        };
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(&[vec![has_tanh.into()], bytes_of(&weights), bytes_of(&biases), of_residual].concat());
        Ok(Self { linear: load("linear")?, inputs, has_tanh, residual, checksum })
    }

    /// For so many vectors, end to end.
    pub fn apply(&self, vectors: &[f32], count: usize) -> Result<Vec<f32>, String> {
        if vectors.len() != count * self.inputs {
            return Err(format!(
                "a Dense layer does not take the {} values that come before it",
                vectors.len() / count
            ));
        }
        let product = |linear: &Linear| {
            let mut outputs = Vec::new();
            linear.apply(vectors, &mut outputs).map(|()| outputs).map_err(|error| error.to_string())
        };
        let mut outputs = product(&self.linear)?;
        if self.has_tanh {
            outputs.iter_mut().for_each(|output| *output = output.tanh());
        }
        let added = match &self.residual {
            Residual::Nothing => Vec::new(),
            Residual::Input => vectors.to_vec(),
            Residual::Projected(linear) => product(linear)?,
        };
        outputs.iter_mut().zip(added).for_each(|(output, added)| *output += added);
        Ok(outputs)
    }

    pub fn add_to(&self, checksum: &mut crc32fast::Hasher) {
        checksum.combine(&self.checksum);
    }
}

fn bytes_of(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}
