use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use pyo3::prelude::*;

pyo3::import_exception!(concurrent.futures, CancelledError);

/// Lets one thread stop the searches of others. Pass it to them as `cancel=`.
#[pyclass(frozen, module = "flyset", skip_from_py_object)]
#[derive(Clone, Default)]
pub struct CancelToken(Arc<AtomicBool>);

#[pymethods]
impl CancelToken {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// Makes each search that has this token, now or later, raise `concurrent.futures.CancelledError`.
    fn cancel(&self) {
        self.0.store(true, Relaxed);
    }
}

impl CancelToken {
    pub fn flag(&self) -> &AtomicBool {
        &self.0
    }

    pub fn check(&self) -> PyResult<()> {
        if self.0.load(Relaxed) { Err(CancelledError::new_err("the search was cancelled")) } else { Ok(()) }
    }
}
