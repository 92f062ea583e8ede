use serde::{Deserialize, Serialize};

use crate::{Model, manifest::Settings, names::named};

/// How vectors are hashed for [`Method::BioVss`](crate::Method::BioVss) and its successor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum HasherKind {
    /// BioHash, which learns its projection from the data.
    #[default]
    Bio,
    /// FlyHash, a random projection: quicker to build, with lower recall.
    Fly,
}

named!(HasherKind, "the hasher", Bio => "bio", Fly => "fly");

/// How an index stores its vectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Storage {
    /// As they come.
    #[default]
    F32,
    /// Rounded to half the size and about three digits. Distances are to the rounded vectors; queries are not rounded.
    F16,
}

named!(Storage, "the storage", F32 => "f32", F16 => "f16");

/// How an index is built. [`IndexBuilder::create`](crate::IndexBuilder::create) checks the values.
#[derive(Clone, Debug)]
#[must_use]
pub struct BuildOptions {
    pub(crate) settings: Settings,
    pub(crate) model: Option<Model>,
    pub(crate) replace: bool,
}

impl Default for BuildOptions {
    fn default() -> Self {
        let settings = Settings {
            normalize: false,
            storage: Storage::F32,
            hasher: HasherKind::Bio,
            bits: 1024,
            winners: 64,
            seed: 0,
        };
        Self { settings, model: None, replace: false }
    }
}

impl BuildOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Scales every vector to length 1, for cosine geometry. The index does the same to queries.
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.settings.normalize = normalize;
        self
    }

    /// The default is [`Storage::F32`].
    pub fn storage(mut self, storage: Storage) -> Self {
        self.settings.storage = storage;
        self
    }

    /// The default is [`HasherKind::Bio`].
    pub fn hasher(mut self, hasher: HasherKind) -> Self {
        self.settings.hasher = hasher;
        self
    }

    /// The bits in a vector's hash code, which the paper calls b. The default is 1,024.
    pub fn bits(mut self, bits: usize) -> Self {
        self.settings.bits = bits;
        self
    }

    /// The bits that are set in each hash code, which the paper calls L. The default is 64.
    pub fn winners(mut self, winners: usize) -> Self {
        self.settings.winners = winners;
        self
    }

    /// The same sets and seed give the same files, on any number of threads. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// Records the model that made the vectors, which [`Index::model`](crate::Index::model) gives back.
    pub fn model(mut self, model: Model) -> Self {
        self.model = Some(model);
        self
    }

    /// Replaces an index that is already in the folder, once the new one is whole. Nothing else is ever replaced.
    pub fn replace(mut self, replace: bool) -> Self {
        self.replace = replace;
        self
    }
}
