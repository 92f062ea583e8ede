//! Running an ONNX graph on one batch of tokens.

use std::{
    process,
    sync::{Arc, OnceLock},
};

use rten::{Model, NodeId, RunOptions, ThreadPool, Value};

/// What a token gives each input that a sentence model may have, from its id and position. Padding gives 0.
type Feed = fn(u32, usize) -> i32;

const INPUTS: [(&str, Feed); 4] = [
    ("input_ids", |id, _| id as i32),
    ("attention_mask", |_, _| 1),
    ("token_type_ids", |_, _| 0),
    ("position_ids", |_, at| at as i32),
];

pub(crate) struct Graph {
    model: Model,
    inputs: Vec<(NodeId, Feed)>,
    output: NodeId,
}

/// rten optimises a model on its global thread pool. A forked child has that pool without its threads, and would wait
/// for ever.
fn has_global_pool() -> bool {
    static OWNER: OnceLock<u32> = OnceLock::new();
    *OWNER.get_or_init(process::id) == process::id()
}

impl Graph {
    pub fn load(bytes: Vec<u8>) -> Result<Self, String> {
        let mut options = rten::ModelOptions::with_all_ops();
        options.enable_optimization(has_global_pool()).prepack_weights(has_global_pool());
        let model = options.load(bytes).map_err(|error| error.to_string())?;
        let inputs = INPUTS.iter().filter_map(|&(name, feed)| Some((model.find_node(name)?, feed)));
        let inputs = inputs.filter(|(node, _)| model.input_ids().contains(node)).collect();
        let output =
            model.find_node("last_hidden_state").or(model.output_ids().first().copied()).ok_or("it has no output")?;
        Ok(Self { model, inputs, output })
    }

    /// The tokens' vectors for each text, of which none is without tokens.
    pub fn run(&self, texts: &[&[u32]], threads: &Arc<ThreadPool>) -> Result<Vec<Vec<f32>>, String> {
        let width = texts.iter().map(|tokens| tokens.len()).max().unwrap_or(0);
        let mut inputs = Vec::new();
        for &(node, feed) in &self.inputs {
            let values =
                texts.iter().flat_map(|tokens| (0..width).map(move |at| tokens.get(at).map_or(0, |&id| feed(id, at))));
            let value = Value::from_shape([texts.len(), width], values.collect::<Vec<i32>>())
                .map_err(|error| error.to_string())?;
            inputs.push((node, value.into()));
        }
        let options = RunOptions::default().with_thread_pool(Some(threads.clone()));
        let [output] = self.model.run_n(inputs, [self.output], Some(options)).map_err(|error| error.to_string())?;
        match output.into_shape_vec::<f32, 3>() {
            Ok(([rows, columns, dim], values)) if dim > 0 && (rows, columns) == (texts.len(), width) => {
                let unpadded = |(values, tokens): (&[f32], &&[u32])| values[..tokens.len() * dim].to_vec();
                Ok(values.chunks_exact(width * dim).zip(texts).map(unpadded).collect())
            }
            _ => Err("its output is not a float32 vector for each token".into()),
        }
    }
}
