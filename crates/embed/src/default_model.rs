//! The default model is published as an ONNX graph. Its weights are BERT's, and run sooner without the graph.

use std::collections::HashMap;

use flyset_transformer::{TextTransformer, Weights};
use rten_onnx::onnx::ModelProto;
use serde_json::json;

/// That of its graph and its tokenizer, by which a copy of it is known.
pub(crate) const CHECKSUM: &str = "d89d07a7c3f77764";
/// The export lacks the file in which the original says this.
pub(crate) const TOKEN_LIMIT: u64 = 256;

/// `onnx` must have that checksum.
pub(crate) fn load(onnx: &[u8]) -> Result<TextTransformer, String> {
    let graph = ModelProto::parse_buf(onnx).map_err(|error| error.to_string())?.graph.ok_or("it has no graph")?;
    // The export numbers its matrices, and stores them transposed. The product that takes one still has its layer's name.
    let products = graph.node.iter().filter_map(|node| {
        let layer = node.name.as_ref()?.strip_prefix('/')?.strip_suffix("/MatMul")?;
        Some((node.input.get(1)?.as_str(), format!("{}.weight", layer.replace('/', "."))))
    });
    let matrices: HashMap<&str, String> = products.collect();
    let mut tensors = Vec::new();
    for tensor in &graph.initializer {
        let (Some(name), Some(bytes)) = (&tensor.name, &tensor.raw_data) else { continue };
        let shape: Vec<usize> = tensor.dims.iter().map(|&side| side as usize).collect();
        tensors.push(match (matrices.get(&**name), &shape[..]) {
            (Some(name), &[inputs, outputs]) => {
                (name.clone(), vec![outputs, inputs], transposed(&bytes.take(), outputs))
            }
            _ => (name.clone(), shape, bytes.take()),
        });
    }
    let mut weights = Weights::default();
    for (name, shape, bytes) in &tensors {
        weights.insert(name.clone(), shape.clone(), bytes);
    }
    let config = json!({ "model_type": "bert", "hidden_size": 384, "num_attention_heads": 12, "num_hidden_layers": 6 });
    TextTransformer::new(&config, &weights).map_err(|error| error.to_string())
}

fn transposed(floats: &[u8], columns: usize) -> Vec<u8> {
    let (floats, _) = floats.as_chunks::<4>();
    let mut result = Vec::with_capacity(floats.len());
    for column in 0..columns {
        result.extend(floats.chunks_exact(columns).map(|row| row[column]));
    }
    result.into_flattened()
}
