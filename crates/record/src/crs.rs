//! The reference system that coordinates are in.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A coordinate reference system, as far as it takes to name it and to tell it from another. Nothing is ever reprojected.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Crs {
    /// What its source calls it, such as `ETRS89 / UTM zone 32N`.
    pub name: String,
    /// Its authority and number, such as `EPSG:25832`, if it has those.
    pub code: Option<String>,
    /// That of its first axis, such as `metre` or `degree`, if that is known.
    pub unit: Option<String>,
    /// A checksum of the numbers that define it, if it has no code. Unstable: for flyset's own crates.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub checksum: Option<String>,
    /// The text that defines it, if it has no code. Unstable: for flyset's own crates.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub definition: Option<String>,
}

impl Crs {
    /// One of which only the name is known.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), code: None, unit: None, checksum: None, definition: None }
    }
}

/// Its name and its code.
impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.code {
            Some(code) if *code != self.name => write!(f, "{} ({code})", self.name),
            _ => f.write_str(&self.name),
        }
    }
}
