use serde::{Deserialize, Serialize};

/// The model that made an index's vectors from text. The index only keeps this record, so that later texts can be
/// embedded alike.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Model {
    /// Its name on a hub, or its folder.
    pub name: String,
    /// How its tokens' vectors become one.
    pub pooling: String,
    /// What tells its files from those of another model.
    pub checksum: String,
}

impl Model {
    /// A record with these fields.
    pub fn new(name: impl Into<String>, pooling: impl Into<String>, checksum: impl Into<String>) -> Self {
        Self { name: name.into(), pooling: pooling.into(), checksum: checksum.into() }
    }
}
