//! Results that are kept from run to run.

use std::{fs, path::Path};

use anyhow::Result;
use serde::{Serialize, de::DeserializeOwned};

/// The value in the file at `path`. If that is missing or unreadable, `make` gives one, which is saved there.
pub fn cached<T: Serialize + DeserializeOwned>(path: &Path, make: impl FnOnce() -> Result<T>) -> Result<T> {
    if let Some(value) = fs::read(path).ok().and_then(|json| serde_json::from_slice(&json).ok()) {
        return Ok(value);
    }
    let value = make()?;
    fs::write(path, serde_json::to_vec(&value)?)?;
    Ok(value)
}
