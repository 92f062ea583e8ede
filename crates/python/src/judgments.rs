//! Which sets go with which queries.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::error::{invalid, raise};

#[pyclass(frozen)]
pub struct Judgments(pub flyset_formats::Judgments);

#[pymethods]
impl Judgments {
    /// Each of `pairs` is a query, an id and a grade.
    #[new]
    fn new(pairs: Vec<(String, String, f64)>) -> PyResult<Self> {
        let mut judgments = flyset_formats::Judgments::default();
        pairs.iter().try_for_each(|(query, id, grade)| judgments.insert(query, id, *grade)).map_err(invalid)?;
        Ok(Self(judgments))
    }

    #[staticmethod]
    fn open(path: PathBuf) -> PyResult<Self> {
        flyset_formats::Judgments::open(path).map(Self).map_err(raise)
    }

    fn queries(&self) -> Vec<&str> {
        self.0.queries().collect()
    }

    /// For each of these queries.
    fn ids(&self, queries: Vec<String>) -> Vec<Vec<String>> {
        flyset_ingest::paired_ids(&self.0, &queries)
    }
}
