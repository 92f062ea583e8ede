//! A build or a change in progress.

use std::{borrow::Cow, ops::ControlFlow, path::PathBuf, sync::Mutex};

use flyset::{Attribute, AttributeType, IndexWriter, Part, Record};
use flyset_ingest::{InputOptions, Synced, Target};
use pyo3::{prelude::*, types::PyDict};

use crate::{
    array::Array,
    error::{invalid, raise},
    index::Index,
    input::Input,
    options,
    part_kind::NamedKind,
    provenance,
    value::{Declared, SetAttributes, Values, Where, attribute},
    work::{Job, lock},
};

/// Values in a set that is worth releasing the GIL for, as getting that back can take milliseconds.
const LARGE: usize = 1 << 20;

/// Only the thread that made it uses it.
#[pyclass(frozen)]
pub struct Writer(Mutex<Option<Target>>);

#[pyclass(frozen)]
pub struct Savepoint(flyset::Savepoint);

#[pymethods]
impl Savepoint {
    #[getter]
    fn index(&self) -> Index {
        Index(self.0.index().clone())
    }
}

/// The Python side's `Member`, whose content is its vectors or its texts.
#[derive(FromPyObject)]
struct Member<'py>(usize, Option<String>, Bound<'py, PyAny>, Bound<'py, PyDict>, Vec<u32>, Vec<NamedKind>);

impl From<Target> for Writer {
    fn from(target: Target) -> Self {
        Self(Some(target).into())
    }
}

impl Writer {
    fn with<T>(&self, work: impl FnOnce(&mut Target) -> PyResult<T>) -> PyResult<T> {
        work(lock(&self.0).as_mut().ok_or_else(closed)?)
    }

    fn change<T>(&self, work: impl FnOnce(&mut IndexWriter) -> Result<T, flyset::Error>) -> PyResult<T> {
        self.with(|target| match target {
            Target::Change(writer, _) => work(writer).map_err(raise),
            Target::New(_) => Err(invalid("a build can only add sets")),
        })
    }
}

#[pymethods]
impl Writer {
    #[staticmethod]
    fn create(dir: PathBuf, given: &Bound<'_, PyDict>) -> PyResult<Self> {
        Ok(Target::create(&dir, &options::building(given)?, None).map_err(raise)?.into())
    }

    /// The state that it changes.
    fn index(&self) -> PyResult<Index> {
        self.change(|writer| Ok(Index(writer.index().clone())))
    }

    /// Says what the sets that follow do to those that have their ids.
    fn on_conflict(&self, replaces: bool, appends: bool) -> PyResult<()> {
        self.with(|target| {
            if let Target::Change(writer, own) = target {
                *own = replaces;
                writer.append_on_add(appends);
            }
            Ok(())
        })
    }

    fn adopt(&self, provenance: &str) -> PyResult<()> {
        self.with(|target| {
            target.adopt(provenance::from_json(provenance)?);
            Ok(())
        })
    }

    /// An error that is about one attribute has its name as `attribute`.
    fn add(&self, py: Python<'_>, member: Member<'_>, vectors: Array<'_>) -> PyResult<String> {
        let Member(position, id, content, attributes, parts, part_kinds) = member;
        let parts = parts.into_iter().zip(part_kinds).map(|(start, kind)| Part::new(start, kind.0));
        let mut record = Record::new(vectors.view()?).with_parts(parts);
        record.id = id.map(Cow::Owned);
        if content.is_instance_of::<pyo3::types::PyList>() {
            record.texts = content.extract::<Vec<String>>()?.into();
        }
        for (name, values) in attributes {
            let name: String = name.extract()?;
            let Values(values) = values.extract().map_err(|error| about_attribute(py, error, &name))?;
            record.attributes.push((name.into(), values.into()));
        }
        self.with(|target| {
            let is_large = record.set.values().len() >= LARGE;
            let mut add = || target.add_record(position, &record);
            let added = if is_large { py.detach(add) } else { add() };
            added.map_err(|error| match attribute_at_fault(&error, &record, target) {
                Some(name) => about_attribute(py, raise(error), &name),
                None => raise(error),
            })
        })
    }

    fn declare(&self, attributes: Vec<Declared>) -> PyResult<()> {
        self.with(|target| {
            attributes.into_iter().try_for_each(|it| target.declare_attribute(&attribute(it)?).map_err(raise))
        })
    }

    fn set_attributes(&self, id: &str, attributes: SetAttributes) -> PyResult<()> {
        let changed = attributes.0.iter().map(|(name, values)| (name.as_str(), values.0.iter().cloned()));
        self.change(|writer| writer.set_attributes(id, changed))
    }

    fn delete(&self, ids: Vec<String>) -> PyResult<()> {
        self.change(|writer| ids.iter().try_for_each(|id| writer.delete(id)))
    }

    fn delete_matching(&self, py: Python<'_>, condition: Where<'_>) -> PyResult<usize> {
        let condition = condition.parse()?;
        self.change(|writer| py.detach(|| writer.delete_matching(&condition)))
    }

    fn delete_rows(&self, py: Python<'_>, condition: Where<'_>) -> PyResult<usize> {
        let condition = condition.parse()?;
        self.change(|writer| py.detach(|| writer.delete_rows(&condition))).map(|deleted| deleted.rows)
    }

    fn compact(&self) -> PyResult<()> {
        self.change(|writer| {
            writer.compact();
            Ok(())
        })
    }

    fn savepoint(&self) -> PyResult<Savepoint> {
        self.change(IndexWriter::savepoint).map(Savepoint)
    }

    fn roll_back(&self, savepoint: &Savepoint) -> PyResult<()> {
        self.change(|writer| writer.roll_back(&savepoint.0))
    }

    fn drain(&self, py: Python<'_>, input: &Input, job: Job) -> PyResult<Vec<String>> {
        let input = input.take()?;
        let ids = self.with(|target| job.run(py, |watch, _| target.drain(input, watch)))?;
        Ok(ids.into_iter().map(|(id, _)| id).collect())
    }

    /// Gives what was found, and how many sets were added, updated and deleted, and how many items embedded.
    fn sync(
        &self,
        folders: Vec<PathBuf>,
        given: &Bound<'_, PyDict>,
        near: PathBuf,
        job: Job,
    ) -> PyResult<(String, [u64; 4])> {
        let options = InputOptions { near: Some(near), ..options::reading(given)? };
        let Synced { description, added, updated, deleted, embedded } =
            self.with(|target| job.run(given.py(), |watch, _| flyset_ingest::sync(target, &folders, &options, watch)))?;
        Ok((description, [added as u64, updated as u64, deleted as u64, embedded]))
    }

    /// A small commit stays on this thread, since starting another would take as long as the commit.
    fn commit(&self, py: Python<'_>, job: Job) -> PyResult<Index> {
        let target = lock(&self.0).take().ok_or_else(closed)?;
        match py.detach(|| target.commit_if_small()).map_err(raise)? {
            ControlFlow::Break(index) => Ok(Index(index)),
            ControlFlow::Continue(target) => job.run(py, |watch, _| target.commit(watch)).map(Index),
        }
    }

    fn close(&self) {
        lock(&self.0).take();
    }
}

fn closed() -> PyErr {
    invalid("the writer is closed")
}

fn attribute_at_fault(error: &flyset::Error, record: &Record<'_>, target: &mut Target) -> Option<String> {
    match error {
        flyset::Error::AttributeConflict { name, .. } | flyset::Error::AttributeCount { name, .. } => {
            Some(name.clone())
        }
        // A name that is blank, or one too many.
        flyset::Error::Parameter { .. } | flyset::Error::Limit { .. } => {
            let mut names = record.attributes.iter().map(|(name, _)| name.to_string());
            names.find(|name| target.declare_attribute(&Attribute::new(name, AttributeType::Null)).is_err())
        }
        _ => None,
    }
}

fn about_attribute(py: Python<'_>, error: PyErr, name: &str) -> PyErr {
    error.value(py).setattr("attribute", name).err().unwrap_or(error)
}
