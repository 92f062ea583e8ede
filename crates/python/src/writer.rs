//! A build or a change in progress.

use std::{path::PathBuf, sync::Mutex};

use flyset::IndexWriter;
use flyset_ingest::{Item, Target};
use pyo3::{prelude::*, types::PyDict};

use crate::{
    array::Array,
    error::{invalid, raise},
    index::Index,
    input::{self, Input, Record},
    options,
    value::{Declared, Values, Where, attribute},
    work::{Job, lock},
};

/// Values in a set that is worth releasing the GIL for, as getting that back can take milliseconds.
const LARGE: usize = 1 << 20;

/// Only the call that made it uses it.
#[pyclass(frozen)]
pub struct Writer(Mutex<Option<Target>>);

impl Writer {
    fn with<T>(&self, work: impl FnOnce(&mut Target) -> PyResult<T>) -> PyResult<T> {
        work(lock(&self.0).as_mut().ok_or_else(|| invalid("the writer is closed"))?)
    }
}

#[pymethods]
impl Writer {
    #[staticmethod]
    fn create(dir: PathBuf, given: &Bound<'_, PyDict>, model: Option<Record>) -> PyResult<Self> {
        let model = model.map(input::model);
        Ok(Self(Some(Target::create(&dir, &options::building(given)?, model).map_err(raise)?).into()))
    }

    #[staticmethod]
    fn change(py: Python<'_>, dir: PathBuf, replaces: bool, deleted: Vec<String>, compacts: bool) -> PyResult<Self> {
        let open = || {
            let mut writer = IndexWriter::open(dir)?;
            deleted.iter().try_for_each(|id| writer.delete(id))?;
            if compacts {
                writer.compact();
            }
            Ok::<_, flyset::Error>(Self(Some(Target::Change(writer.into(), replaces)).into()))
        };
        py.detach(open).map_err(raise)
    }

    fn add(
        &self,
        py: Python<'_>,
        id: Option<&str>,
        position: usize,
        set: Array<'_>,
        texts: Vec<String>,
    ) -> PyResult<String> {
        let item = Item { id, position, set: set.view()?, texts: &texts };
        self.with(|target| {
            if item.set.values().len() < LARGE { target.add(item) } else { py.detach(|| target.add(item)) }
                .map_err(raise)
        })
    }

    fn declare(&self, attributes: Vec<Declared>) -> PyResult<()> {
        self.with(|target| {
            attributes.into_iter().try_for_each(|it| target.declare_attribute(&attribute(it)?).map_err(raise))
        })
    }

    /// For the set that was added last.
    fn keep(&self, name: &str, values: Values) -> PyResult<()> {
        self.with(|target| target.keep_attribute(name, values.0).map_err(raise))
    }

    fn delete_matching(&self, py: Python<'_>, condition: Where<'_>) -> PyResult<usize> {
        let condition = condition.parse()?;
        self.with(|target| match target {
            Target::Change(writer, _) => py.detach(|| writer.delete_matching(&condition)).map_err(raise),
            Target::New(_) => Ok(0),
        })
    }

    fn drain(&self, py: Python<'_>, input: &Input, job: Job) -> PyResult<Vec<String>> {
        let input = input.take()?;
        let ids = self.with(|target| job.run(py, |watch, _| target.drain(input, watch)))?;
        Ok(ids.into_iter().map(|(id, _)| id).collect())
    }

    fn commit(&self, py: Python<'_>, job: Job) -> PyResult<Index> {
        let target = lock(&self.0).take().ok_or_else(|| invalid("the writer is closed"))?;
        job.run(py, |watch, _| target.commit(watch)).map(Index)
    }

    fn close(&self) {
        lock(&self.0).take();
    }
}
