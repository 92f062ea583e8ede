//! What a file can say of its sets, beside their ids, vectors and texts.

use std::collections::BTreeMap;

use flyset_attributes::Attribute;
use flyset_record::Crs;
use serde::{Deserialize, Serialize};

/// The key under which Parquet's metadata, and the first line of JSON Lines, have it.
pub(crate) const KEY: &str = "flyset";

/// What an export keeps, so that an index which is built from it has the same meaning.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Metadata {
    /// The name of each coordinate, or none.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub coordinates: Vec<String>,
    /// What tells the model that made the vectors, or nothing. This crate only carries it.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub model: BTreeMap<String, String>,
    /// The columns that are kept beside the sets. A reader gives those that its inputs have, with their types.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub attributes: Vec<Attribute>,
    /// The reference system of the coordinates, if an input states one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crs: Option<Crs>,
    /// How the input was read, for [`ReadOptions::recalling`](crate::ReadOptions::recalling). Unstable: for flyset's own
    /// crates.
    #[doc(hidden)]
    #[serde(skip)]
    pub reading: BTreeMap<String, String>,
    /// For a writer, the names of those that may differ within a set.
    #[serde(skip)]
    pub attributes_by_vector: Vec<String>,
}

impl Metadata {
    /// Gives `None` if it says nothing.
    pub(crate) fn to_json(&self) -> Option<String> {
        serde_json::to_string(self).ok().filter(|_| *self != Self::default())
    }
}
