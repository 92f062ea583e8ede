//! Texts and pictures that are in memory.

use std::{
    path::{Path, PathBuf},
    sync::Mutex,
};

use flyset_ingest::{Draft, EncodedSet, InputOptions, Piece};
use pyo3::{prelude::*, sync::MutexExt, types::PyDict};

use crate::{
    array::NewArray,
    index::Index,
    options, provenance,
    value::{SetAttributes, Values},
    work::{Job, lock},
};

/// A set's id, its position, and its texts, or the paths or `data:` URIs of its pictures.
type Given = (Option<String>, usize, Vec<String>);
/// Its vectors, a text for each, the position of the piece that each is from, and the attributes that it gets.
type Encoded = (NewArray, Vec<String>, Vec<usize>, SetAttributes);

#[pyclass(frozen)]
pub struct Encoder {
    encoder: Mutex<flyset_ingest::Encoder>,
    has_images: bool,
    #[pyo3(get)]
    dim: usize,
    #[pyo3(get)]
    chunk_len: usize,
}

impl Encoder {
    fn of(encoder: flyset_ingest::Encoder, has_images: bool) -> Self {
        Self { dim: encoder.dim(), chunk_len: encoder.chunk_len(), encoder: encoder.into(), has_images }
    }
}

#[pymethods]
impl Encoder {
    /// `images` says whether it must be a model of pictures or one of texts. With None, it may be either.
    #[new]
    fn new(
        given: &Bound<'_, PyDict>,
        images: Option<bool>,
        index: Option<&Bound<'_, Index>>,
        job: Job,
    ) -> PyResult<Self> {
        let (choice, index) = (options::reading(given)?.model, index.map(|it| &it.get().0));
        let encoder = job.run(given.py(), |watch, _| match images {
            Some(images) => flyset_ingest::Encoder::load_for(images, &choice, index, watch),
            None => flyset_ingest::Encoder::load(&choice, index, watch),
        })?;
        Ok(Self::of(encoder, images == Some(true)))
    }

    /// That of the vectors that it makes.
    fn provenance(&self, py: Python<'_>) -> PyResult<String> {
        provenance::to_json(&py.detach(|| lock(&self.encoder).provenance()))
    }

    fn resuming(&self, py: Python<'_>, dir: PathBuf, job: Job) -> PyResult<Self> {
        let scratch = InputOptions { near: Some(dir.clone()), ..Default::default() }.scratch();
        let encoder = job.run(py, |watch, _| lock(&self.encoder).resuming(&dir, &scratch, watch))?;
        Ok(Self::of(encoder, self.has_images))
    }

    fn for_queries(&self, py: Python<'_>) -> Self {
        Self::of(py.detach(|| lock(&self.encoder).for_queries()), self.has_images)
    }

    fn finish(&self, py: Python<'_>, job: Job) -> PyResult<()> {
        job.run(py, |watch, _| {
            lock(&self.encoder).finish(watch);
            Ok(())
        })
    }

    /// With `skips`, pictures that cannot be read are left out.
    fn encode(&self, py: Python<'_>, sets: Vec<Given>, skips: bool, job: Job) -> PyResult<Vec<Encoded>> {
        let piece = |cell| if self.has_images { Piece::image(cell, Path::new("")) } else { Piece::Text(cell) };
        let draft =
            |(id, position, cells): Given| Draft { id, position, pieces: cells.into_iter().map(piece).collect() };
        let drafts: Vec<Draft> = sets.into_iter().map(draft).collect();
        // Locked outside the pool, whose threads take on other work while they wait.
        let mut encoder = self.encoder.lock_py_attached(py).unwrap_or_else(std::sync::PoisonError::into_inner);
        let encoder = &mut *encoder;
        let encoded = |EncodedSet { vectors, texts, origins, identities }| {
            let attributes = identities.into_iter().map(|(name, values)| (name.to_owned(), Values(values))).collect();
            (NewArray::F32 { values: vectors, dim: self.dim }, texts, origins, SetAttributes(attributes))
        };
        Ok(job.run(py, |watch, _| encoder.encode_sets(&drafts, skips, watch))?.into_iter().map(encoded).collect())
    }
}
