//! Running a model on one batch.

use std::sync::Arc;

use flyset_transformer::{ImageTransformer, TextTransformer, Tokens};
use rten::ThreadPool;

use crate::{Prepared, onnx::Graph};

pub(crate) enum Network {
    Onnx(Box<Graph>),
    Text(TextTransformer),
    Image(Box<ImageTransformer>),
}

impl Network {
    /// Those that pass through it for one item.
    pub fn tokens(&self, item: &Prepared) -> usize {
        if let Self::Image(model) = self { model.tokens() } else { item.ids.len() }
    }

    /// The tokens' vectors for each item, of which none is without tokens.
    pub fn run(&self, items: &[&Prepared], threads: &Arc<ThreadPool>) -> Result<Vec<Vec<f32>>, String> {
        let (states, dim) = match self {
            Self::Onnx(graph) => {
                return graph.run(&items.iter().map(|item| &item.ids[..]).collect::<Vec<_>>(), threads);
            }
            Self::Text(model) => {
                let texts: Vec<_> =
                    items.iter().map(|item| Tokens::new(&item.ids).attending_to(item.attended)).collect();
                (threads.run(|| model.run(&texts)), model.dim())
            }
            Self::Image(model) => {
                let pictures: Vec<_> = items.iter().map(|item| &item.pixels[..]).collect();
                (threads.run(|| model.run(&pictures)), model.dim())
            }
        };
        let states = states.map_err(|error| error.to_string())?;
        let mut rest = &states[..];
        Ok(items.iter().filter_map(|item| Some(rest.split_off(..self.tokens(item) * dim)?.to_vec())).collect())
    }
}
