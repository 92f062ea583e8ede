//! Python's dictionaries, sequences, strings and numbers, read as serde reads the same in JSON.

use pyo3::{
    prelude::*,
    types::{PyDict, PyFloat, PyInt, PyList, PyString, PyTuple},
};
use serde::{
    Deserializer,
    de::{
        Error as _, IntoDeserializer, Visitor,
        value::{MapDeserializer, SeqDeserializer},
    },
};
use serde_json::Error;

/// As deep as `serde_json` goes. A list may hold itself.
const DEEPEST: usize = 128;

pub struct Nested<'py> {
    value: Bound<'py, PyAny>,
    depth: usize,
}

impl<'py> Nested<'py> {
    pub fn new(value: Bound<'py, PyAny>) -> Self {
        Self { value, depth: 0 }
    }
}

impl<'de> Deserializer<'de> for Nested<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let Self { value, depth } = self;
        if depth > DEEPEST {
            return Err(Error::custom("it is nested too deeply"));
        }
        let inner = |value| Self { value, depth: depth + 1 };
        if let Ok(number) = value.cast::<PyFloat>() {
            visitor.visit_f64(number.value())
        } else if let Ok(items) = value.cast::<PyTuple>() {
            visitor.visit_seq(SeqDeserializer::new(items.iter().map(inner)))
        } else if let Ok(items) = value.cast::<PyList>() {
            visitor.visit_seq(SeqDeserializer::new(items.iter().map(inner)))
        } else if let Ok(text) = value.cast::<PyString>() {
            visitor.visit_str(&text.to_string_lossy())
        } else if let Ok(members) = value.cast::<PyDict>() {
            visitor.visit_map(MapDeserializer::new(members.iter().map(|(key, value)| (inner(key), inner(value)))))
        } else if value.is_none() {
            visitor.visit_unit()
        } else if value.is_instance_of::<PyInt>() {
            visitor.visit_f64(value.extract().map_err(Error::custom)?)
        } else {
            inner(as_builtin(&value).map_err(Error::custom)?).deserialize_any(visitor)
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.value.is_none() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Error> {
        visitor.visit_enum(self.value.to_string().into_deserializer())
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit unit_struct
        seq tuple tuple_struct map struct identifier ignored_any
    }
}

impl IntoDeserializer<'_, Error> for Nested<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// An array or another iterable as a list, and anything else, such as a `Decimal`, as a float.
fn as_builtin<'py>(value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    if value.hasattr("tolist")? {
        return value.call_method0("tolist");
    }
    match value.try_iter() {
        Ok(items) => value.py().get_type::<PyList>().call1((items,)),
        Err(_) => Ok(PyFloat::new(value.py(), value.extract()?).into_any()),
    }
}
