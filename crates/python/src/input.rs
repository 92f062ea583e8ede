//! Files and Arrow tables.

use std::{path::PathBuf, sync::Mutex};

use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_pyarrow::FromPyArrow;
use flyset::{Attribute, Value};
use flyset_ingest::{InputOptions, Source};
use pyo3::{
    exceptions::PyTypeError,
    prelude::*,
    types::{PyDict, PyList},
};

use crate::{
    array::NewArray,
    error::invalid,
    index::Index,
    options,
    part_kind::NamedKind,
    provenance,
    value::{Declared, SetAttributes, Values, declared},
    work::{Job, lock},
};

/// A list of paths, or an Arrow stream.
enum Given {
    Paths(Vec<PathBuf>),
    Batches(RecordBatchStreamReader),
}

impl Given {
    fn new(source: &Bound<'_, PyAny>) -> PyResult<Self> {
        if source.is_instance_of::<PyList>() {
            return Ok(Self::Paths(source.extract()?));
        }
        RecordBatchStreamReader::from_pyarrow_bound(source).map(Self::Batches).map_err(|cause| {
            let error =
                PyTypeError::new_err("the table cannot be read as Arrow; select only the columns that are needed");
            error.set_cause(source.py(), Some(cause));
            error
        })
    }
}

/// A set's id, its vectors unless it is text, its texts, its attributes, and the start and the kind of each part.
type Member = (Option<String>, Option<NewArray>, Vec<String>, SetAttributes, Vec<(u32, NamedKind)>);
/// What was taken for what, the provenance, whether rows join by their ids, and the attributes.
type Findings = (Option<String>, String, bool, Vec<Declared>);

/// A query's id or else its position, its vectors, its attributes, and the starts and the kinds of its parts.
type Query = (String, NewArray, SetAttributes, Vec<u32>, Vec<NamedKind>);

fn named(attributes: &[Attribute], values: Vec<Vec<Value>>) -> SetAttributes {
    let names = attributes.iter().map(|attribute| attribute.name.clone());
    SetAttributes(names.zip(values.into_iter().map(Values)).collect())
}

/// The sets of `source` as an index would get them, but not embedded.
#[pyfunction]
pub fn survey(source: &Bound<'_, PyAny>, given: &Bound<'_, PyDict>, job: Job) -> PyResult<(Vec<Member>, Findings)> {
    let options = options::reading(given)?;
    let mut given = Given::new(source)?;
    let mut members = Vec::new();
    let found = job.run(source.py(), |watch, stop| {
        let options = InputOptions { read: options.read.stop_on(stop.clone()), ..options };
        let source = match &mut given {
            Given::Paths(paths) => Source::Paths(paths),
            Given::Batches(batches) => Source::Batches(batches),
        };
        flyset_ingest::survey(source, &options, watch, |id, set, texts, values| {
            let parts = set.iter().flat_map(|set| set.parts()).map(|part| (part.start, NamedKind(part.kind))).collect();
            members.push((id.map(String::from), set.map(NewArray::from), texts.to_vec(), values.to_vec(), parts));
        })
    })?;
    let members = members
        .into_iter()
        .map(|(id, set, texts, values, parts)| (id, set, texts, named(&found.attributes, values), parts))
        .collect();
    let attributes = declared(&found.attributes);
    Ok((members, (found.description, provenance::to_json(&found.provenance)?, found.joins_rows, attributes)))
}

#[pyclass(frozen)]
pub struct Input {
    input: Mutex<Option<flyset_ingest::Input>>,
    #[pyo3(get)]
    coordinates: Vec<String>,
    #[pyo3(get)]
    description: Option<String>,
}

impl Input {
    pub fn take(&self) -> PyResult<flyset_ingest::Input> {
        lock(&self.input).take().ok_or_else(|| invalid("the input has been read"))
    }
}

#[pymethods]
impl Input {
    /// `source` is a list of paths or an Arrow stream. Without `near`, its sets are queries.
    #[new]
    fn new(
        source: &Bound<'_, PyAny>,
        given: &Bound<'_, PyDict>,
        near: Option<PathBuf>,
        index: Option<&Bound<'_, Index>>,
        job: Job,
    ) -> PyResult<Self> {
        let (options, index) =
            (InputOptions { is_query: near.is_none(), near, ..options::reading(given)? }, index.map(|it| &it.get().0));
        let given = Given::new(source)?;
        let input = job.run(source.py(), |watch, stop| {
            let options = InputOptions { read: options.read.stop_on(stop.clone()), ..options };
            match given {
                Given::Batches(mut batches) => flyset_ingest::Input::from_arrow(&mut batches, &options, index, watch),
                Given::Paths(paths) => flyset_ingest::Input::open(&paths, &options, index, watch),
            }
        })?;
        Ok(Self {
            coordinates: input.coordinate_names().to_vec(),
            description: input.description(),
            input: Some(input).into(),
        })
    }

    fn sets(&self, py: Python<'_>, job: Job) -> PyResult<Vec<Query>> {
        let mut input = self.take()?;
        let attributes = input.attributes().to_vec();
        let mut sets = Vec::new();
        job.run(py, |watch, _| {
            while let Some(whole) = input.next_whole(watch)? {
                let item = whole.item;
                let (starts, kinds) = whole.parts().iter().map(|part| (part.start, NamedKind(part.kind))).unzip();
                let id = item.id.map_or_else(|| item.position.to_string(), String::from);
                sets.push((id, item.set.into(), named(&attributes, whole.values.to_vec()), starts, kinds));
            }
            input.finish(watch);
            Ok(())
        })?;
        Ok(sets)
    }
}
