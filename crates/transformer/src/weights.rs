//! A model's tensors, by name.

use std::collections::HashMap;

use half::{bf16, f16};
use safetensors::{Dtype, SafeTensors};

use crate::Error;

/// A checkpoint with a head on top has the encoder's tensors under one of these.
const PREFIXES: [&str; 9] =
    ["", "bert.", "roberta.", "distilbert.", "mpnet.", "model.", "vit.", "dinov2.", "0.auto_model."];

/// A model's tensors, borrowed from the bytes of its file.
#[derive(Default)]
pub struct Weights<'a>(HashMap<String, Stored<'a>>);

struct Stored<'a> {
    shape: Vec<usize>,
    dtype: Dtype,
    bytes: &'a [u8],
}

pub(crate) struct Tensor {
    pub shape: Vec<usize>,
    pub values: Vec<f32>,
}

impl<'a> Weights<'a> {
    /// Those of a safetensors file.
    pub fn from_safetensors(bytes: &'a [u8]) -> Result<Self, Error> {
        let file =
            SafeTensors::deserialize(bytes).map_err(|error| Error(format!("its weights are damaged ({error})")))?;
        let stored = |(name, view): (String, safetensors::tensor::TensorView<'a>)| {
            (name, Stored { shape: view.shape().to_vec(), dtype: view.dtype(), bytes: view.data() })
        };
        Ok(Self(file.tensors().into_iter().map(stored).collect()))
    }

    /// Adds one of little-endian float32 values, in torch's layout.
    pub fn insert(&mut self, name: String, shape: Vec<usize>, bytes: &'a [u8]) {
        self.0.insert(name, Stored { shape, dtype: Dtype::F32, bytes });
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    fn find(&self, name: &str) -> Option<&Stored<'a>> {
        PREFIXES.iter().find_map(|prefix| self.0.get(&format!("{prefix}{name}")))
    }

    /// One with so many values in each row, and at least one row.
    pub(crate) fn rows(&self, name: &str, width: usize) -> Result<Tensor, Error> {
        let tensor = self.tensor(name)?;
        if tensor.shape.last() != Some(&width) {
            return Err(tensor.misfit(name));
        }
        Ok(tensor)
    }

    pub(crate) fn vector(&self, name: &str, len: usize) -> Result<Vec<f32>, Error> {
        let tensor = self.tensor(name)?;
        if tensor.values.len() != len {
            return Err(tensor.misfit(name));
        }
        Ok(tensor.values)
    }

    /// The same, or zeros if there is none.
    pub(crate) fn bias(&self, name: &str, len: usize) -> Result<Vec<f32>, Error> {
        if self.has(name) { self.vector(name, len) } else { Ok(vec![0.0; len]) }
    }

    /// It is never empty.
    pub(crate) fn tensor(&self, name: &str) -> Result<Tensor, Error> {
        let Stored { shape, dtype, bytes } =
            self.find(name).ok_or_else(|| Error(format!("its weights lack {name}")))?;
        let values: Vec<f32> = match dtype {
            Dtype::F32 => bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect(),
            Dtype::F16 => bytes.as_chunks().0.iter().map(|&half| f16::from_le_bytes(half).to_f32()).collect(),
            Dtype::BF16 => bytes.as_chunks().0.iter().map(|&half| bf16::from_le_bytes(half).to_f32()).collect(),
            _ => {
                return Err(Error(format!("its tensor {name} is {dtype:?}, but must be float32, float16 or bfloat16")));
            }
        };
        let tensor = Tensor { shape: shape.clone(), values };
        let len = shape.iter().try_fold(1_usize, |len, &side| len.checked_mul(side));
        if tensor.values.is_empty() || len != Some(tensor.values.len()) {
            return Err(tensor.misfit(name));
        }
        Ok(tensor)
    }
}

impl Tensor {
    pub fn misfit(&self, name: &str) -> Error {
        Error(format!("its tensor {name} has the shape {:?}, which does not fit the rest", self.shape))
    }
}
