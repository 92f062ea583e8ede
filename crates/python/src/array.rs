//! Sets as NumPy arrays.

use flyset::{Part, VecSet};
use numpy::{IntoPyArray, PyArray2, PyArrayMethods, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::{prelude::*, types::PyTuple};

use crate::{error::invalid, part_kind::NamedKind};

/// A set as the Python side hands it over: an array, or its `Shape`, which has parts too.
pub struct Array<'py> {
    values: Values<'py>,
    parts: Vec<Part>,
}

impl<'py> FromPyObject<'_, 'py> for Array<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if !object.is_instance_of::<PyTuple>() {
            return Ok(Self { values: object.extract()?, parts: Vec::new() });
        }
        let (values, starts, kinds): (_, Vec<u32>, Vec<NamedKind>) = object.extract()?;
        Ok(Self {
            values,
            parts: starts.into_iter().zip(kinds).map(|(start, kind)| Part::new(start, kind.0)).collect(),
        })
    }
}

impl Array<'_> {
    pub fn view(&self) -> PyResult<VecSet<'_>> {
        self.values.view()?.with_parts(&self.parts).map_err(invalid)
    }
}

/// In C order, and float32 unless their dimension is low.
enum Values<'py> {
    F32(PyReadonlyArray2<'py, f32>),
    F64 { exact: PyReadonlyArray2<'py, f64>, rounded: Vec<f32> },
}

impl<'py> FromPyObject<'_, 'py> for Values<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if let Ok(array) = object.cast::<PyArray2<f32>>() {
            return Ok(Self::F32(array.try_readonly()?));
        }
        let exact = object.cast::<PyArray2<f64>>()?.try_readonly()?;
        let rounded = exact.as_slice()?.iter().map(|&value| value as f32).collect();
        Ok(Self::F64 { exact, rounded })
    }
}

impl Values<'_> {
    fn view(&self) -> PyResult<VecSet<'_>> {
        match self {
            Self::F32(array) => VecSet::new(array.as_slice()?, array.shape()[1]).map_err(invalid),
            Self::F64 { exact, rounded } => {
                let set = VecSet::new(rounded, exact.shape()[1]).map_err(invalid)?;
                set.with_f64(exact.as_slice()?).map_err(invalid)
            }
        }
    }
}

/// A set on its way to Python, where it is a 2-D array.
pub enum NewArray {
    F32 { values: Vec<f32>, dim: usize },
    F64 { values: Vec<f64>, dim: usize },
}

impl From<VecSet<'_>> for NewArray {
    fn from(set: VecSet<'_>) -> Self {
        match set.f64_values() {
            Some(values) => Self::F64 { values: values.to_vec(), dim: set.dim() },
            None => Self::F32 { values: set.values().to_vec(), dim: set.dim() },
        }
    }
}

impl<'py> IntoPyObject<'py> for NewArray {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self {
            Self::F32 { values, dim } => matrix(py, values, dim),
            Self::F64 { values, dim } => matrix(py, values, dim),
        }
    }
}

fn matrix<T: numpy::Element>(py: Python<'_>, values: Vec<T>, dim: usize) -> PyResult<Bound<'_, PyAny>> {
    let shape = [values.len() / dim, dim];
    Ok(values.into_pyarray(py).reshape(shape)?.into_any())
}
