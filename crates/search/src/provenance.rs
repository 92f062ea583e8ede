//! What an index records of its first input, so that later ones can be read alike.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Crs, Model};

/// What an input says beside its sets. The index only keeps it. Unstable: for flyset's own crates.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Provenance {
    /// The model that made the vectors.
    pub model: Option<Model>,
    /// A name for each coordinate, or none.
    pub coordinates: Vec<String>,
    /// The reference system of the coordinates.
    pub crs: Option<Crs>,
    /// How the input was read, such as by which column of ids, in the reader's own terms.
    pub reading: BTreeMap<String, String>,
    /// The name of the metric that suits such sets.
    pub metric: Option<String>,
}
