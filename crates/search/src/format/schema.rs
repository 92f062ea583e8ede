//! What holds for all sets of an index. The manifest has it, and a commit that changes it logs it whole.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Attribute, Crs, Error, Metric, Model, provenance::Provenance, settings::Settings};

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
    /// That of a search which names none.
    #[serde(default, with = "by_name")]
    pub metric: Option<Metric>,
    /// How the first input was read.
    #[serde(default)]
    pub reading: BTreeMap<String, String>,
    /// In the order in which they were first given. A segment may have a narrower type, from before one was widened.
    #[serde(default)]
    pub attributes: Vec<Attribute>,
    /// Set in an index that was created empty, until its first set fixes what was not stated.
    #[serde(default)]
    pub is_new: bool,
    /// Whether a set without parts had none. Earlier formats dropped them.
    #[serde(default)]
    pub keeps_parts: bool,
    /// The keys of a later release, which are written back as they were read.
    #[serde(flatten)]
    pub unknown_keys: serde_json::Map<String, serde_json::Value>,
}

impl Schema {
    pub fn known_dimension(&self) -> Option<usize> {
        (self.dimension > 0).then_some(self.dimension)
    }

    /// Fails if the metric cannot measure these sets.
    pub fn set_metric(&mut self, metric: Metric) -> Result<(), Error> {
        if metric.is_score() && self.settings.geo.is_some() {
            return Err(flyset_hausdorff::Error::DotsOnGlobe.into());
        }
        self.metric = Some(metric);
        Ok(())
    }

    /// Takes what it does not state yet from its first input.
    pub fn adopt(&mut self, Provenance { model, coordinates, crs, reading, metric }: Provenance) {
        self.metric = self.metric.or_else(|| metric?.parse().ok());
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

mod by_name {
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

    use crate::Metric;

    pub fn serialize<S: Serializer>(metric: &Option<Metric>, serializer: S) -> Result<S::Ok, S::Error> {
        metric.map(|metric| metric.to_string()).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Metric>, D::Error> {
        Option::<String>::deserialize(deserializer)?.map(|name| name.parse().map_err(D::Error::custom)).transpose()
    }
}
