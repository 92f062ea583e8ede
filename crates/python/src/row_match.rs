use flyset::{Attribute, Metric};
use pyo3::{prelude::*, types::PyType};

use crate::value::{SetAttributes, Values};

type Fields = (usize, usize, f64, Option<f64>, Option<String>, SetAttributes, Option<String>);

/// The row of a hit that is nearest to one vector of the query.
#[pyclass(frozen, eq, get_all, from_py_object, module = "flyset")]
#[derive(Clone, PartialEq)]
pub struct Match {
    /// The position of that vector in the query.
    query: usize,
    /// The position of the row in its set.
    position: usize,
    /// How far apart the two are. For maxsim it is minus the score.
    distance: f64,
    /// Their dot product if the metric is maxsim, and otherwise None.
    score: Option<f64>,
    /// The row's text, or None.
    text: Option<String>,
    /// The row's own value of each attribute, by name.
    attributes: SetAttributes,
    /// In `search`, the text of the query's vector, or None. With ColBERT both texts are words.
    query_text: Option<String>,
}

impl Match {
    pub fn of(found: flyset::Match, metric: Metric, attributes: &[Attribute], query_texts: &[String]) -> Self {
        let flyset::Match { query, position, distance, text, attributes: values, .. } = found;
        let named =
            attributes.iter().zip(values).map(|(attribute, value)| (attribute.name.clone(), Values(vec![value])));
        let score = metric.is_score().then_some(0.0 - distance);
        let query_text = query_texts.get(query).filter(|text| !text.is_empty()).cloned();
        Self { query, position, distance, score, text, attributes: SetAttributes(named.collect()), query_text }
    }
}

#[pymethods]
impl Match {
    #[new]
    #[pyo3(signature = (query, position, distance, score, text, attributes, query_text = None))]
    fn new(
        query: usize,
        position: usize,
        distance: f64,
        score: Option<f64>,
        text: Option<String>,
        attributes: SetAttributes,
        query_text: Option<String>,
    ) -> Self {
        Self { query, position, distance, score, text, attributes, query_text }
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let Self { query, position, .. } = self;
        let (name, value) = self.score.map_or(("distance", self.distance), |score| ("score", score));
        let text = self.text.clone().into_pyobject(py)?.repr()?;
        let attributes = self.attributes.clone().into_pyobject(py)?.repr()?;
        Ok(format!("Match(query={query}, position={position}, {name}={value:?}, text={text}, attributes={attributes})"))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, Fields) {
        let Self { query, position, distance, score, text, attributes, query_text } = self.clone();
        (py.get_type::<Self>(), (query, position, distance, score, text, attributes, query_text))
    }
}
