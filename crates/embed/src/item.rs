//! What a model embeds.

/// A text or a picture. It gives one vector, or with a ColBERT model one for each token.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Item<'a> {
    /// A text that is not blank.
    Text(&'a str),
    /// The bytes of a JPEG, PNG or WebP file.
    Image(&'a [u8]),
}

/// An item that has been tokenized, or decoded and resized, for the model that did so.
#[derive(Clone, Debug, Default)]
pub struct Prepared {
    pub(crate) ids: Vec<u32>,
    /// The first so many tokens are attended to.
    pub(crate) attended: usize,
    /// If tokens keep their own vectors, the positions of those that do, and their words.
    pub(crate) kept: Vec<usize>,
    pub(crate) words: Vec<String>,
    pub(crate) pixels: Vec<f32>,
    pub(crate) was_cut: bool,
}

impl Prepared {
    /// The vectors that it will give.
    pub fn vector_count(&self) -> usize {
        self.kept.len().max(1)
    }

    /// If those are of tokens, the word that each is in. That of a marker or a mask is empty.
    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// Whether it was longer than the model's limit, so that only a part of it counts.
    pub fn was_cut(&self) -> bool {
        self.was_cut
    }
}
