//! Attributes and conditions, from Python's values and back.

use flyset::{Attribute, AttributeType, Condition, Parameters, Value};
use flyset_formats::{GivenCell, GivenColumn};
use pyo3::{
    IntoPyObjectExt,
    exceptions::PyTypeError,
    prelude::*,
    types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString},
};

use crate::error::invalid;

/// For each type of dates and times, its class in the module `datetime`. A datetime is a date too, and so comes first.
const CLASSES: [(AttributeType, &str); 4] = [
    (AttributeType::Timestamp, "datetime"),
    (AttributeType::TimestampTz, "datetime"),
    (AttributeType::Date, "date"),
    (AttributeType::Time, "time"),
];

/// The values of one attribute for one set. In Python that is a list, unless there is only one.
#[derive(Clone, PartialEq)]
pub struct Values(pub Vec<Value>);

/// Those of several attributes, by name. In Python that is a dictionary.
#[derive(Clone, Default, PartialEq)]
pub struct SetAttributes(pub Vec<(String, Values)>);

/// An attribute's name, and that of its type.
pub type Declared = (String, String);

impl SetAttributes {
    pub fn stored(index: &flyset::Index, id: &str, names: &[String]) -> Result<Self, flyset::Error> {
        let values = names.iter().map(|name| Ok((name.clone(), Values(index.attribute(id, name)?))));
        values.collect::<Result<_, _>>().map(Self)
    }
}

pub fn declared(attributes: &[Attribute]) -> Vec<Declared> {
    attributes.iter().map(|attribute| (attribute.name.clone(), attribute.kind.to_string())).collect()
}

pub fn attribute((name, kind): Declared) -> PyResult<Attribute> {
    Ok(Attribute::new(name, named_type(&kind)?))
}

fn named_type(name: &str) -> PyResult<AttributeType> {
    let found = AttributeType::ALL.iter().find(|kind| kind.name() == name);
    found.copied().ok_or_else(|| invalid(format!("{name:?} is not the type of an attribute")))
}

/// The name of the type that holds the values of both, if there is one.
#[pyfunction]
pub fn common_type(a: &str, b: &str) -> PyResult<Option<&'static str>> {
    Ok(named_type(a)?.common(named_type(b)?).map(AttributeType::name))
}

/// The name of the type that an index would give the attribute `name`, if its sets had these values.
#[pyfunction]
pub fn attribute_type(name: &str, sets: Vec<Values>) -> PyResult<&'static str> {
    let widen = |kind: AttributeType, value: &Value| {
        let conflict = || flyset::Error::AttributeConflict { name: name.to_owned(), kind, found: value.described() };
        kind.common(value.kind()).ok_or_else(|| invalid(conflict()))
    };
    sets.iter().flat_map(|values| &values.0).try_fold(AttributeType::Null, widen).map(AttributeType::name)
}

/// A column that is given beside sets in memory, read as a file's is. It takes each cell with the vectors of its set, if
/// those are known, and gives the name of the type, the cells, and any warning.
#[pyfunction]
pub fn read_column(
    name: &str,
    stated: Option<&str>,
    cells: Vec<(Bound<'_, PyAny>, Option<usize>)>,
) -> PyResult<(&'static str, Vec<Values>, Option<String>)> {
    let stated = stated.map(str::parse).transpose().map_err(invalid)?;
    let given = |(cell, vectors): (Bound<'_, PyAny>, _)| {
        Ok(GivenCell { values: cell.extract::<Values>()?.0, is_list: cell.is_exact_instance_of::<PyList>(), vectors })
    };
    let cells = cells.into_iter().map(given).collect::<PyResult<_>>()?;
    let column = GivenColumn::read(name, stated.as_ref(), cells).map_err(invalid)?;
    Ok((column.kind.name(), column.rows.into_iter().map(Values).collect(), column.warning))
}

/// SQL text, and its parameters with any names.
#[derive(FromPyObject)]
pub struct Where<'py>(String, Vec<(Option<String>, Bound<'py, PyAny>)>);

impl Where<'_> {
    pub fn parse(&self) -> PyResult<Condition> {
        let mut parameters = Parameters::new();
        for (name, given) in &self.1 {
            parameters = match given.cast::<PyList>() {
                Ok(list) => parameters.list(list.iter().map(|item| from_python(&item)).collect::<PyResult<Vec<_>>>()?),
                Err(_) => parameters.value(from_python(given)?),
            };
            parameters = name.iter().fold(parameters, Parameters::named);
        }
        Condition::parse_with(&self.0, &parameters).map_err(invalid)
    }
}

/// The Python side has turned the scalars of NumPy and pandas into plain ones.
fn from_python(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    if object.is_none() {
        Ok(Value::Null)
    } else if let Ok(truth) = object.cast::<PyBool>() {
        Ok(Value::Boolean(truth.is_true()))
    } else if object.is_instance_of::<PyInt>() {
        let too_large = |_| invalid(format!("{object} is past 64 bits; give it as a string or a float"));
        object.extract().map(Value::Integer).map_err(too_large)
    } else if object.is_instance_of::<PyFloat>() {
        object.extract().map(Value::Float)
    } else if object.is_instance_of::<PyString>() {
        object.extract().map(Value::Text)
    } else if let Ok(tags) = object.cast::<PyList>().map_err(PyErr::from).and_then(|list| list.extract::<Vec<String>>())
    {
        Ok(Value::Tags(tags.into_iter().collect()))
    } else {
        time_from_python(object)
    }
}

fn time_from_python(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    let module = object.py().import("datetime")?;
    for (kind, class) in CLASSES {
        if object.is_instance(&module.getattr(class)?)?
            && let Some(value) = Value::parse(kind, object.call_method0("isoformat")?.extract()?)
        {
            return Ok(value);
        }
    }
    let found = object.get_type().name()?;
    Err(PyTypeError::new_err(format!("a value is a number, a string, a boolean, a date or a time, not a {found}")))
}

fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Integer(number) => number.into_bound_py_any(py),
        Value::Float(number) => number.into_bound_py_any(py),
        Value::Text(text) => text.into_bound_py_any(py),
        Value::Boolean(truth) => truth.into_bound_py_any(py),
        Value::Tags(tags) => py.import("flyset._values")?.call_method1("Tags", (tags.iter().collect::<Vec<_>>(),)),
        _ => match CLASSES.iter().find(|(kind, _)| *kind == value.kind()) {
            Some((_, class)) => {
                py.import("datetime")?.getattr(class)?.call_method1("fromisoformat", (value.to_string(),))
            }
            None => Ok(py.None().into_bound(py)),
        },
    }
}

impl<'py> FromPyObject<'_, 'py> for Values {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        // Tags are of a subclass, and are one value.
        match object.cast_exact::<PyList>() {
            Ok(list) => list.iter().map(|item| from_python(&item)).collect::<PyResult<_>>().map(Self),
            Err(_) => Ok(Self(vec![from_python(&object)?])),
        }
    }
}

impl<'py> FromPyObject<'_, 'py> for SetAttributes {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let entries = object.cast::<PyDict>()?.iter().map(|(name, values)| Ok((name.extract()?, values.extract()?)));
        entries.collect::<PyResult<_>>().map(Self)
    }
}

impl<'py> IntoPyObject<'py> for SetAttributes {
    type Target = PyDict;
    type Output = Bound<'py, PyDict>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let dictionary = PyDict::new(py);
        self.0.into_iter().try_for_each(|(name, values)| dictionary.set_item(name, values))?;
        Ok(dictionary)
    }
}

impl<'py> IntoPyObject<'py> for Values {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match &self.0[..] {
            [value] => to_python(py, value),
            values => {
                values.iter().map(|value| to_python(py, value)).collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
            }
        }
    }
}
