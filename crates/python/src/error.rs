//! Failures as Python's own exceptions.

use std::{fmt::Display, io};

use flyset_ingest::{Error, Kind, brief};
use pyo3::{
    exceptions::{PyKeyError, PyKeyboardInterrupt, PyValueError},
    prelude::*,
};

/// The flags that messages name, and the arguments that do the same here. One that starts with another comes first.
const ARGUMENTS: [(&str, &str); 20] = [
    ("--axis-order latlon", "axis_order=\"latlon\""),
    ("--axis-order lonlat", "axis_order=\"lonlat\""),
    ("--axis-order", "axis_order="),
    ("--geo", "geo=True"),
    ("--id-column file", "id_column=\"file\""),
    ("--id-separator", "id_separator="),
    ("--padding right", "padding=\"right\""),
    ("--sheet", "sheet="),
    ("--id-column", "id_column="),
    ("--vector-column", "vector_column="),
    ("--text-column", "text_column="),
    ("--ids", "ids="),
    ("--keep", "keep="),
    ("--lengths", "lengths="),
    ("--model", "model="),
    ("--pooling", "pooling="),
    ("--skip-invalid", "skip_invalid=True"),
    ("--replace", "replace=True"),
    ("--force", "overwrite=True"),
    ("--out", "path"),
];

/// Restates an error or a warning for Python's users. A flag starts a word, as it may also be part of a file's name.
pub fn with_arguments(mut message: String) -> String {
    for (flag, argument) in ARGUMENTS {
        for before in [' ', '('] {
            message = message.replace(&format!("{before}{flag}"), &format!("{before}{argument}"));
        }
    }
    brief(&message)
}

pub fn raise(error: impl Into<Error>) -> PyErr {
    let Error { kind, message } = error.into();
    let message = with_arguments(message);
    match kind {
        Kind::Input => PyValueError::new_err(message),
        Kind::UnknownId => PyKeyError::new_err(message),
        Kind::Io(kind) => io::Error::new(kind, message).into(),
        Kind::Cancelled => PyKeyboardInterrupt::new_err(message),
    }
}

pub fn invalid(error: impl Display) -> PyErr {
    PyValueError::new_err(brief(&error.to_string()))
}
