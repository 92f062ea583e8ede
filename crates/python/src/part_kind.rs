use flyset_vecset::PartKind;
use pyo3::prelude::*;

use crate::error::invalid;

const KIND_NAMES: [(PartKind, &str); 4] =
    [(PartKind::Points, "points"), (PartKind::Line, "line"), (PartKind::Ring, "ring"), (PartKind::Hole, "hole")];

/// A part's kind, which in Python is its name.
pub struct NamedKind(pub PartKind);

impl<'py> IntoPyObject<'py> for NamedKind {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let found = KIND_NAMES.iter().find(|(kind, _)| *kind == self.0);
        let (_, name) = found.ok_or_else(|| invalid(format!("a part of the kind {:?} has no name", self.0)))?;
        Ok(name.into_pyobject(py)?.into_any())
    }
}

impl<'py> FromPyObject<'_, 'py> for NamedKind {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let given: &str = object.extract()?;
        let found = KIND_NAMES.iter().find(|(_, name)| *name == given);
        found.map(|&(kind, _)| Self(kind)).ok_or_else(|| invalid(format!("{given:?} is not a kind of part")))
    }
}
