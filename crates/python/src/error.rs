//! Failures as Python's own exceptions.

use std::{fmt::Display, io};

use flyset::AxisOrder;
use flyset_formats::Setting;
use flyset_ingest::{Error, Kind, brief};
use pyo3::{
    exceptions::{PyKeyError, PyKeyboardInterrupt, PyValueError},
    prelude::*,
};

/// The argument that gives a setting, for the libraries' advice.
pub fn argument(setting: Setting) -> &'static str {
    match setting {
        Setting::IdColumn => "id_column=",
        Setting::IdsFromFileNames => "id_column=\"file\"",
        Setting::VectorColumn => "vector_column=",
        Setting::PlaceColumns => "vector_column=\"LATITUDE,LONGITUDE\"",
        Setting::ColumnPair => "vector_column=\"FIRST,SECOND\"",
        Setting::TextColumn => "text_column=",
        Setting::VectorOrTextColumn => "vector_column= or text_column=",
        Setting::Keep => "keep=",
        Setting::Type => "types={\"NAME\": \"TYPE\"}",
        Setting::Crs => "crs=",
        Setting::Sheet => "sheet=",
        Setting::Layer => "layer=",
        Setting::OrderBy => "order_by=",
        Setting::Ids => "ids=",
        Setting::Lengths => "lengths=",
        Setting::RightPadding => "padding=\"right\"",
        Setting::SkipInvalid => "skip_invalid=True",
        Setting::Geo => "geo=True",
        Setting::AxisOrder => "axis_order=",
        Setting::AxisOrderOf(AxisOrder::LatLon) => "axis_order=\"latlon\"",
        Setting::AxisOrderOf(AxisOrder::LonLat) => "axis_order=\"lonlat\"",
        Setting::Model => "model=",
        Setting::Pooling => "pooling=",
        Setting::Documents => "documents=True",
        Setting::Images => "images=True",
        Setting::Output => "path",
        Setting::Overwrite => "overwrite=True",
        Setting::Replace => "replace=True",
        Setting::Append => "append=True",
        Setting::Metric => "metric=",
        Setting::StorePaper => "paper=True",
    }
}

pub fn raise(error: impl Into<Error>) -> PyErr {
    let Error { kind, message } = error.into();
    let message = brief(&message);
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
