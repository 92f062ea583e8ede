//! What holds for all sets of an index. The manifest has it, and a commit that changes it logs it whole.

use serde::{Deserialize, Serialize};

use crate::{Attribute, Model, settings::Settings};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Schema {
    /// 0 until it is stated, or the first set fixes it.
    pub dimension: usize,
    pub settings: Settings,
    pub model: Option<Model>,
    /// A name for each, or none.
    pub coordinates: Vec<String>,
    /// In the order in which they were first given.
    #[serde(default)]
    pub attributes: Vec<Attribute>,
    /// Set in an index that was created empty, until its first set fixes what was not stated.
    #[serde(default)]
    pub is_new: bool,
    /// The keys of a later release, which are written back as they were read.
    #[serde(flatten)]
    pub unknown_keys: serde_json::Map<String, serde_json::Value>,
}

impl Schema {
    pub fn known_dimension(&self) -> Option<usize> {
        (self.dimension > 0).then_some(self.dimension)
    }

    /// Sets the dimension, and drops names that are not as many.
    pub fn fix_dimension(&mut self, dimension: usize) {
        self.dimension = dimension;
        if self.coordinates.len() != dimension {
            self.coordinates.clear();
        }
    }
}
