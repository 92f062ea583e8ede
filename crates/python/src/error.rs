//! Failures as Python's own exceptions.

use std::{fmt::Display, io};

use flyset_ingest::{Error, Kind};
use pyo3::{
    exceptions::{PyKeyError, PyKeyboardInterrupt, PyValueError},
    prelude::*,
};

/// The flags that messages name, and the arguments that do the same here.
const ARGUMENTS: [(&str, &str); 10] = [
    ("--id-column", "id_column="),
    ("--vector-column", "vector_column="),
    ("--text-column", "text_column="),
    ("--lengths", "lengths="),
    ("--model", "model="),
    ("--pooling", "pooling="),
    ("--skip-invalid", "skip_invalid=True"),
    ("--replace", "replace=True"),
    ("--force", "overwrite=True"),
    ("--out", "path"),
];

pub fn raise(error: impl Into<Error>) -> PyErr {
    let Error { kind, message } = error.into();
    let message = ARGUMENTS
        .iter()
        .fold(message, |message, (flag, argument)| message.replace(&format!(" {flag}"), &format!(" {argument}")));
    match kind {
        Kind::Input => PyValueError::new_err(message),
        Kind::UnknownId => PyKeyError::new_err(message),
        Kind::Io(kind) => io::Error::new(kind, message).into(),
        Kind::Cancelled => PyKeyboardInterrupt::new_err(message),
    }
}

pub fn invalid(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}
