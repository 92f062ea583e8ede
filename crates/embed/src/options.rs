use std::{env, fmt, path::PathBuf, str::FromStr};

use crate::Error;

/// The model of the BioVSS paper.
pub const DEFAULT_MODEL: &str = "Xenova/all-MiniLM-L6-v2";

/// How the vectors of a text's tokens become one. A model works only with the pooling that it was trained with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pooling {
    /// The mean of all.
    Mean,
    /// The first.
    Cls,
    /// The last.
    Last,
}

const POOLINGS: [(Pooling, &str); 3] = [(Pooling::Mean, "mean"), (Pooling::Cls, "cls"), (Pooling::Last, "last")];

impl fmt::Display for Pooling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(POOLINGS[*self as usize].1)
    }
}

impl FromStr for Pooling {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        POOLINGS
            .iter()
            .find(|it| it.1 == name)
            .map(|it| it.0)
            .ok_or_else(|| Error::UnknownPooling { name: name.into() })
    }
}

/// Which model to load, and where from.
#[derive(Clone, Debug)]
#[must_use]
pub struct ModelOptions {
    pub(crate) name: String,
    pub(crate) pooling: Option<Pooling>,
    pub(crate) cache: PathBuf,
    pub(crate) endpoint: String,
    pub(crate) is_offline: bool,
}

pub(crate) fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

impl Default for ModelOptions {
    fn default() -> Self {
        let usual_cache = || dirs::cache_dir().unwrap_or_else(|| ".cache".into()).join("flyset");
        Self {
            name: DEFAULT_MODEL.into(),
            pooling: None,
            cache: variable("FLYSET_CACHE").map_or_else(usual_cache, PathBuf::from),
            endpoint: variable("HF_ENDPOINT").unwrap_or_else(|| "https://huggingface.co".into()),
            is_offline: variable("HF_HUB_OFFLINE")
                .is_some_and(|it| ["1", "true", "yes", "on"].contains(&&*it.to_lowercase())),
        }
    }
}

impl ModelOptions {
    /// The default model, with the cache and the hub that the environment names.
    pub fn new() -> Self {
        Self::default()
    }

    /// A folder, or else a name on the hub.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Any model but the default needs it.
    pub fn pooling(self, pooling: Pooling) -> Self {
        Self { pooling: Some(pooling), ..self }
    }

    /// The folder that keeps fetched models.
    pub fn cache(self, folder: impl Into<PathBuf>) -> Self {
        Self { cache: folder.into(), ..self }
    }

    /// The address of the hub.
    pub fn endpoint(self, url: impl Into<String>) -> Self {
        Self { endpoint: url.into(), ..self }
    }
}
