//! The model that goes with an index.

use std::{
    collections::HashMap,
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    path::Path,
    sync::Arc,
};

use flyset::{Index, Model};
use flyset_embed::{Embedder, ModelOptions};
use zerocopy::IntoBytes;

use crate::{Error, Event, Watch};

/// What the user said of the model.
#[derive(Clone, Debug, Default)]
pub struct ModelChoice {
    /// A name on the hub, or a folder.
    pub name: Option<String>,
    /// `mean`, `cls` or `last`.
    pub pooling: Option<String>,
}

/// Turns texts into the vectors of an index.
pub struct Encoder {
    embedder: Arc<Embedder>,
    memory: Option<Memory>,
}

/// The vectors of all texts so far, in a temporary file.
struct Memory {
    numbers: HashMap<Box<str>, u64>,
    file: File,
}

impl Encoder {
    /// Loads the model of `index`, which `choice` can only place elsewhere. For a new index `choice` is free.
    pub fn load(choice: &ModelChoice, index: Option<&Index>, watch: Watch<'_>) -> Result<Self, Error> {
        let recorded = index.and_then(Index::model);
        let name = choice.name.as_ref().or(recorded.map(|model| &model.name));
        if let (None, Some(index)) = (name, index) {
            let (dir, usual) = (index.dir().display(), flyset_embed::DEFAULT_MODEL);
            return Err(Error::input(format!(
                "{dir} was not built from text; if a model such as {usual} made its vectors, name that with --model"
            )));
        }
        let mut options = name.into_iter().fold(ModelOptions::new(), ModelOptions::name);
        if let Some(pooling) = choice.pooling.as_ref().or(recorded.map(|model| &model.pooling)) {
            options = options.pooling(pooling.parse()?);
        }
        let embedder = Embedder::load_with(&options, |done, total| watch(Event::Progress("downloading", done, total)))
            .map_err(|error| match error {
                flyset_embed::Error::Name { name } if choice.name.is_none() => {
                    Error::input(format!("the index's model is no longer at {name}; say where it is with --model"))
                }
                _ => error.into(),
            })?;
        let this = Self { embedder: embedder.into(), memory: None };
        let found = this.model();
        if let Some(model) = recorded.filter(|it| (&it.checksum, &it.pooling) != (&found.checksum, &found.pooling)) {
            let describe = |it: &Model| format!("{} (checksum {}, {} pooling)", it.name, it.checksum, it.pooling);
            return Err(Error::input(format!(
                "the index was built with the model {}, not {}",
                describe(model),
                describe(&found)
            )));
        }
        match index.filter(|index| index.dim() != this.dim()) {
            Some(index) => Err(Error::input(format!(
                "the model {} gives dimension {}, but the index has {}",
                found.name,
                this.dim(),
                index.dim()
            ))),
            None => Ok(this),
        }
    }

    /// Another of the same model, which never embeds a text twice. It keeps the vectors in `scratch`.
    pub fn remembering(&self, scratch: &Path) -> Result<Self, Error> {
        let memory = Memory { numbers: HashMap::new(), file: tempfile::tempfile_in(scratch).map_err(Error::scratch)? };
        Ok(Self { embedder: self.embedder.clone(), memory: Some(memory) })
    }

    /// What an index records of it.
    pub fn model(&self) -> Model {
        Model::new(self.embedder.name(), self.embedder.pooling().to_string(), self.embedder.checksum())
    }

    /// The coordinates in a vector.
    pub fn dim(&self) -> usize {
        self.embedder.dim()
    }

    /// A vector for each text, end to end.
    pub fn encode(&mut self, texts: &[String], watch: Watch<'_>) -> Result<Vec<f32>, Error> {
        if let Some(at) = texts.iter().position(|text| text.trim().is_empty()) {
            return Err(Error::input(format!("text {at} is blank")));
        }
        let count = texts.len() as u64;
        let on_progress = |done, total| watch(Event::Progress("embedding", done * count / total, count));
        let Some(memory) = &mut self.memory else { return Ok(self.embedder.embed_with(texts, on_progress)?) };
        let new: Vec<_> = texts.iter().filter(|text| !memory.numbers.contains_key(text.as_str())).collect();
        let (vectors, dim) = (self.embedder.embed_with(&new, on_progress)?, self.embedder.dim());
        memory.store(&new, &vectors, dim).and_then(|()| memory.recall(texts, dim)).map_err(Error::scratch)
    }
}

impl Memory {
    fn store(&mut self, texts: &[&String], vectors: &[f32], dim: usize) -> io::Result<()> {
        let first = self.file.seek(SeekFrom::End(0))? / (dim as u64 * 4);
        self.file.write_all(vectors.as_bytes())?;
        self.numbers.extend(texts.iter().map(|text| text.as_str().into()).zip(first..));
        Ok(())
    }

    fn recall(&mut self, texts: &[String], dim: usize) -> io::Result<Vec<f32>> {
        let mut vectors = vec![0.0_f32; texts.len() * dim];
        for (text, vector) in texts.iter().zip(vectors.chunks_exact_mut(dim)) {
            self.file.seek(SeekFrom::Start(self.numbers[text.as_str()] * dim as u64 * 4))?;
            self.file.read_exact(vector.as_mut_bytes())?;
        }
        Ok(vectors)
    }
}
