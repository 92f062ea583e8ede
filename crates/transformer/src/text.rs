//! Encoders of tokens.

use serde_json::Value;

use crate::{Error, Weights, attention::Sequence, bert, config::Config, layer, modern_bert, text_parts::TextParts};

/// The tokens of one text.
#[derive(Clone, Copy, Debug)]
pub struct Tokens<'a> {
    ids: &'a [u32],
    attended: usize,
}

impl<'a> Tokens<'a> {
    /// Each of them attends to all.
    pub fn new(ids: &'a [u32]) -> Self {
        Self { ids, attended: ids.len() }
    }

    /// Each attends only to the first so many, and at least to one, as the masks of a ColBERT query do.
    #[must_use]
    pub fn attending_to(self, count: usize) -> Self {
        Self { attended: count.max(1).min(self.ids.len()), ..self }
    }
}

/// BERT, or one of its kin. Any number of threads may use it at once.
pub struct TextTransformer(TextParts);

impl TextTransformer {
    /// The values of `model_type` that it runs.
    pub const ARCHITECTURES: &[&str] =
        &["bert", "distilbert", "roberta", "xlm-roberta", "camembert", "mpnet", "modernbert"];

    /// From a model's `config.json` and its weights.
    pub fn new(config: &Value, weights: &Weights<'_>) -> Result<Self, Error> {
        let config = Config(config);
        match config.model_type() {
            "modernbert" => modern_bert::load(config, weights).map(Self),
            kind if Self::ARCHITECTURES.contains(&kind) => bert::load(config, weights).map(Self),
            kind => Err(Error(format!("its architecture, {kind}, is none for text that flyset runs"))),
        }
    }

    /// The values in a token's vector.
    pub fn dim(&self) -> usize {
        self.0.dim
    }

    /// The last hidden state of each token of each text, end to end.
    pub fn run(&self, texts: &[Tokens<'_>]) -> Result<Vec<f32>, Error> {
        let TextParts { dim, embeddings, layers, last_norm } = &self.0;
        let mut states = Vec::new();
        texts.iter().try_for_each(|text| embeddings.append(text.ids, *dim, &mut states))?;
        let texts = texts.iter().filter(|text| !text.ids.is_empty());
        let sequences: Vec<_> = texts.map(|text| Sequence { len: text.ids.len(), attended: text.attended }).collect();
        layer::run_all(layers, &sequences, &mut states)?;
        last_norm.iter().for_each(|norm| norm.apply(&mut states));
        Ok(states)
    }
}
