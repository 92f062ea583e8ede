//! What an index records of its input. Python passes it around as JSON.

use flyset_formats::StatedCrs;
use pyo3::{prelude::*, types::PyDict};

use crate::{error::invalid, options};

pub fn to_json(provenance: &flyset::Provenance) -> PyResult<String> {
    serde_json::to_string(provenance).map_err(invalid)
}

pub fn from_json(json: &str) -> PyResult<flyset::Provenance> {
    serde_json::from_str(json).map_err(invalid)
}

/// Fails unless geometries in the system `crs` can be read by the `given` options. Otherwise it gives that system as an
/// index has it, and any warnings.
#[pyfunction]
pub fn check_crs(crs: &str, given: &Bound<'_, PyDict>) -> PyResult<(Option<String>, Vec<String>)> {
    let Some(stated) = StatedCrs::parse(crs) else { return Ok((None, Vec::new())) };
    let warnings = stated.check(&options::reading(given)?.read).map_err(invalid)?;
    Ok((Some(serde_json::to_string(&stated.into_crs()).map_err(invalid)?), warnings))
}
