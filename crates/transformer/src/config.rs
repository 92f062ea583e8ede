//! A model's `config.json`.

use serde_json::Value;

use crate::Error;

/// Above any real model's sizes, and low enough that no product of three overflows.
const LARGEST_SIZE: u64 = 1 << 20;

#[derive(Clone, Copy)]
pub(crate) struct Config<'a>(pub &'a Value);

impl<'a> Config<'a> {
    pub fn model_type(self) -> &'a str {
        self.0["model_type"].as_str().unwrap_or("unnamed")
    }

    /// The first of these keys that it has.
    pub fn size(self, keys: &[&str]) -> Result<usize, Error> {
        let size = keys.iter().find_map(|key| self.0[key].as_u64()).filter(|size| (1..=LARGEST_SIZE).contains(size));
        size.map(|size| size as usize).ok_or_else(|| Error(format!("its config.json has no valid {}", keys[0])))
    }

    pub fn number(self, key: &str, default: f64) -> f64 {
        self.0[key].as_f64().unwrap_or(default)
    }

    pub fn text(self, keys: &[&str]) -> Option<&'a str> {
        keys.iter().find_map(|key| self.0[key].as_str())
    }

    /// The width of a hidden state, and the attention heads that share it.
    pub fn dim_and_heads(self) -> Result<(usize, usize), Error> {
        let dim = self.size(&["hidden_size", "dim"])?;
        let heads = self.size(&["num_attention_heads", "n_heads"])?;
        if !dim.is_multiple_of(heads) {
            return Err(Error(format!("its {heads} attention heads do not divide its hidden size of {dim}")));
        }
        Ok((dim, heads))
    }

    pub fn layer_count(self) -> Result<usize, Error> {
        self.size(&["num_hidden_layers", "n_layers"])
    }
}
