use pyo3::{
    prelude::*,
    types::{PyString, PyType},
};

use crate::{row_match::Match, value::SetAttributes};

type Fields = (String, f64, Option<f64>, SetAttributes, Vec<Match>, Option<(f64, f64)>);

/// A set that a search found.
#[pyclass(frozen, eq, get_all, module = "flyset")]
#[derive(PartialEq)]
pub struct Hit {
    /// The set's id.
    id: String,
    /// Its true distance from the query. For maxsim it is minus the score, so that smaller is always nearer.
    distance: f64,
    /// The score if the metric is maxsim, and otherwise None.
    score: Option<f64>,
    /// The attributes that `show=` asked for, by name. One that differs within the set is a list.
    attributes: SetAttributes,
    /// With `matches=True`, the row that matched each vector of the query.
    matches: Vec<Match>,
    /// For sub-frechet, the positions at which the stretch that matched starts and ends. Along edges they have fractions.
    stretch: Option<(f64, f64)>,
}

impl Hit {
    pub fn of(hit: flyset::Hit, metric: flyset::Metric, attributes: SetAttributes, matches: Vec<Match>) -> Self {
        Self {
            score: metric.is_score().then_some(0.0 - hit.distance),
            stretch: hit.stretch.map(|stretch| (stretch.start, stretch.end)),
            id: hit.id,
            distance: hit.distance,
            attributes,
            matches,
        }
    }
}

#[pymethods]
impl Hit {
    #[new]
    #[pyo3(signature = (id, distance, score = None, attributes = None, matches = None, stretch = None))]
    fn new(
        id: String,
        distance: f64,
        score: Option<f64>,
        attributes: Option<SetAttributes>,
        matches: Option<Vec<Match>>,
        stretch: Option<(f64, f64)>,
    ) -> Self {
        Self {
            id,
            distance,
            score,
            attributes: attributes.unwrap_or_default(),
            matches: matches.unwrap_or_default(),
            stretch,
        }
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let (name, value) = self.score.map_or(("distance", self.distance), |score| ("score", score));
        let attributes = self.attributes.clone().into_pyobject(py)?;
        let attributes =
            if attributes.is_empty() { String::new() } else { format!(", attributes={}", attributes.repr()?) };
        let stretch = self.stretch.map(|ends| format!(", stretch={ends:?}")).unwrap_or_default();
        Ok(format!("Hit(id={}, {name}={value:?}{stretch}{attributes})", PyString::new(py, &self.id).repr()?))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, Fields) {
        (
            py.get_type::<Self>(),
            (self.id.clone(), self.distance, self.score, self.attributes.clone(), self.matches.clone(), self.stretch),
        )
    }
}
