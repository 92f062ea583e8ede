//! `flyset._native`: thin handles on the Rust crates. The Python files beside it make the interface that users see.

mod array;
mod cancel;
mod encoder;
mod error;
mod geometry;
mod handle;
mod hit;
mod index;
mod input;
mod judgments;
mod nested;
mod options;
mod part_kind;
mod provenance;
mod row_match;
mod value;
mod work;
mod writer;

use std::{ffi::OsString, path::PathBuf};

use flyset::{Backend, Metric};
use flyset_hausdorff::Kernel;
use pyo3::prelude::*;

use crate::{array::Array, error::invalid};

/// `geo` is the order of the coordinates, if they are places.
#[pyfunction]
fn distance(py: Python<'_>, a: Array<'_>, b: Array<'_>, metric: &str, geo: Option<&str>, edges: bool) -> PyResult<f64> {
    let metric = metric.parse::<Metric>().map_err(invalid)?;
    let order = geo.map(options::axis_order).transpose()?;
    let (a, b) = (a.view()?, b.view()?);
    let mut kernel =
        order.into_iter().fold(Kernel::new(Backend::active().map_err(invalid)?).edges(edges), Kernel::on_globe);
    py.detach(|| kernel.distance(&metric, a, b)).map_err(invalid)
}

#[pyfunction]
fn brief(message: &str) -> String {
    flyset_ingest::brief(message)
}

/// Whether the metric with this name is a score.
#[pyfunction]
fn is_score(metric: &str) -> PyResult<bool> {
    metric.parse().map(Metric::is_score).map_err(invalid)
}

/// The ids in a file with one on each line, and any warnings.
#[pyfunction]
fn read_ids(path: PathBuf) -> PyResult<(Vec<String>, Vec<String>)> {
    let list = flyset_formats::IdList::open(path).map_err(error::raise)?;
    Ok((list.iter().map(String::from).collect(), list.warnings().to_vec()))
}

#[pyfunction]
fn main(py: Python<'_>, args: Vec<OsString>) -> u8 {
    py.detach(|| flyset_cli::run(args))
}

#[pymodule(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    work::remember_process();
    flyset_formats::quiet_caught_panics();
    flyset_formats::Setting::use_names(error::argument);
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_F64_DIMENSION", flyset_vecset::MAX_F64_DIMENSION)?;
    module.add_function(wrap_pyfunction!(distance, module)?)?;
    module.add_function(wrap_pyfunction!(brief, module)?)?;
    module.add_function(wrap_pyfunction!(geometry::flatten, module)?)?;
    module.add_function(wrap_pyfunction!(input::survey, module)?)?;
    module.add_function(wrap_pyfunction!(is_score, module)?)?;
    module.add_function(wrap_pyfunction!(read_ids, module)?)?;
    module.add_function(wrap_pyfunction!(provenance::check_crs, module)?)?;
    module.add_function(wrap_pyfunction!(value::read_column, module)?)?;
    module.add_function(wrap_pyfunction!(value::common_type, module)?)?;
    module.add_function(wrap_pyfunction!(value::attribute_type, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_class::<cancel::CancelToken>()?;
    module.add_class::<handle::Handle>()?;
    module.add_class::<hit::Hit>()?;
    module.add_class::<judgments::Judgments>()?;
    module.add_class::<row_match::Match>()?;
    module.add_class::<index::Filter>()?;
    module.add_class::<index::Index>()?;
    module.add_class::<encoder::Encoder>()?;
    module.add_class::<input::Input>()?;
    module.add_class::<writer::Savepoint>()?;
    module.add_class::<writer::Writer>()
}
