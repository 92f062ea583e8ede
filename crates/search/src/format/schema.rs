//! What holds for all sets of an index. The manifest has it, and a commit that changes it logs it whole.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Attribute, Crs, Model, provenance::Provenance, settings::Settings};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Schema {
    /// 0 until it is stated, or the first set fixes it.
    pub dimension: usize,
    pub settings: Settings,
    pub model: Option<Model>,
    /// A name for each, or none.
    pub coordinates: Vec<String>,
    #[serde(default)]
    pub crs: Option<Crs>,
    /// How the first input was read.
    #[serde(default)]
    pub reading: BTreeMap<String, String>,
    /// In the order in which they were first given. A segment may have a narrower type, from before one was widened.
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

    /// Takes what it does not state yet from its first input.
    pub fn adopt(&mut self, Provenance { model, coordinates, crs, reading }: Provenance) {
        self.model = self.model.take().or(model);
        self.crs = self.crs.take().or(crs);
        if self.coordinates.is_empty() {
            self.coordinates = coordinates;
        }
        for (key, value) in reading {
            self.reading.entry(key).or_insert(value);
        }
    }

    /// Sets the dimension, and drops names that are not as many.
    pub fn fix_dimension(&mut self, dimension: usize) {
        self.dimension = dimension;
        if self.coordinates.len() != dimension {
            self.coordinates.clear();
        }
    }
}
