//! What an architecture for text is made of.

use crate::{Error, layer::Layer, norm::Norm};

pub(crate) struct TextParts {
    pub dim: usize,
    pub embeddings: Embeddings,
    pub layers: Vec<Layer>,
    pub last_norm: Option<Norm>,
}

pub(crate) struct Embeddings {
    /// A row for each token of the vocabulary.
    pub words: Vec<f32>,
    /// A row for each position, to which that of the first token type has been added.
    pub positions: Option<Vec<f32>>,
    /// RoBERTa and MPNet give this token its own number as its position, and count the others from the next.
    pub padding: Option<usize>,
    pub norm: Norm,
}

impl Embeddings {
    /// Appends a state for each token.
    pub fn append(&self, ids: &[u32], dim: usize, states: &mut Vec<f32>) -> Result<(), Error> {
        let first = states.len();
        let mut next_position = self.padding.map_or(0, |padding| padding + 1);
        for id in ids.iter().map(|&id| id as usize) {
            let word = self.words.chunks_exact(dim).nth(id);
            let word =
                word.ok_or_else(|| Error(format!("its tokenizer gives the token {id}, which its weights lack")))?;
            let Some(positions) = &self.positions else {
                states.extend(word);
                continue;
            };
            let is_padding = self.padding == Some(id);
            let position = positions.chunks_exact(dim).nth(if is_padding { id } else { next_position });
            let position =
                position.ok_or_else(|| Error(format!("it has no position for each of {} tokens", ids.len())))?;
            next_position += usize::from(!is_padding);
            states.extend(word.iter().zip(position).map(|(word, position)| word + position));
        }
        self.norm.apply(&mut states[first..]);
        Ok(())
    }
}
