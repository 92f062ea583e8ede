//! Writing sets in a form that [`SetReader`](crate::SetReader) reads back exactly.

mod draft;
mod npy;
mod parquet;

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use draft::Draft;
use flyset_vecset::VecSet;

use crate::{
    Error, Problem,
    error::At,
    npy::{IDS, LENGTHS, beside},
};

/// Streams sets to a file as float32, in the format that its name ends in: `.npy`, `.parquet` or `.jsonl`.
///
/// `NAME.npy` comes with `NAME.lengths.npy` and, if the sets have ids, `NAME.ids.txt`. The files take their names in
/// [`finish`](Self::finish). A writer that is dropped before then leaves nothing behind.
pub struct SetWriter {
    path: PathBuf,
    format: Format,
    dim: usize,
    sets: usize,
    has_ids: bool,
    has_texts: bool,
}

enum Format {
    Npy(Box<npy::Writer>),
    Parquet(Box<parquet::Writer>),
    Jsonl(Draft),
}

fn ending(path: &Path) -> Result<&'static str, Error> {
    let is_ending = |ending: &&str| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(ending));
    ["npy", "parquet", "jsonl"].into_iter().find(is_ending).ok_or_else(|| Problem::UnknownEnding.at(path))
}

impl SetWriter {
    /// Starts writing vectors of dimension `dim` to `path`, whose folder must exist.
    pub fn create(path: impl AsRef<Path>, dim: usize) -> Result<Self, Error> {
        Self::start(path.as_ref(), dim, false)
    }

    /// As [`create`](Self::create), with a column `texts`. A `.npy` file has no place for it, and is refused.
    pub fn create_with_texts(path: impl AsRef<Path>, dim: usize) -> Result<Self, Error> {
        Self::start(path.as_ref(), dim, true)
    }

    fn start(path: &Path, dim: usize, has_texts: bool) -> Result<Self, Error> {
        if dim == 0 {
            return Err(flyset_vecset::Error::ZeroDimension).at(path);
        }
        let format = match ending(path)? {
            "npy" if has_texts => return Err(Problem::NoTextColumn.at(path)),
            "npy" => Format::Npy(npy::Writer::create(path)?.into()),
            "parquet" => Format::Parquet(parquet::Writer::create(path, has_texts)?.into()),
            _ => Format::Jsonl(Draft::create(path.to_owned())?),
        };
        Ok(Self { path: path.to_owned(), format, dim, sets: 0, has_ids: false, has_texts })
    }

    /// The files that writing to `path` makes or replaces.
    pub fn paths(path: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let path = path.as_ref();
        let side_files = if ending(path)? == "npy" { &[LENGTHS, IDS][..] } else { &[] };
        Ok([path.to_owned()].into_iter().chain(side_files.iter().map(|suffix| beside(path, suffix))).collect())
    }

    /// Appends a set, to a file whose sets have no ids. Parquet and JSON Lines give it its position for one.
    pub fn add(&mut self, set: VecSet<'_>) -> Result<(), Error> {
        self.append(None, set, &[])
    }

    /// Appends a set, to a file whose sets all have ids. For `.npy` an id is one line of text that is not blank.
    pub fn add_with_id(&mut self, id: &str, set: VecSet<'_>) -> Result<(), Error> {
        self.append(Some(id), set, &[])
    }

    /// Appends a set with a text for each vector, to a writer from [`create_with_texts`](Self::create_with_texts).
    pub fn add_with_texts(&mut self, id: &str, set: VecSet<'_>, texts: &[String]) -> Result<(), Error> {
        self.append(Some(id), set, texts)
    }

    fn append(&mut self, id: Option<&str>, set: VecSet<'_>, texts: &[String]) -> Result<(), Error> {
        if !texts.is_empty() && (!self.has_texts || texts.len() != set.len()) {
            return Err(Problem::UnwritableTexts { set: self.sets }.at(&self.path));
        }
        let texts = self.has_texts.then_some(texts);
        if set.dim() != self.dim {
            return Err(flyset_vecset::Error::Dimension { expected: self.dim, found: set.dim() }).at(&self.path);
        }
        if self.sets > 0 && id.is_some() != self.has_ids {
            return Err(Problem::MixedIds { set: self.sets }.at(&self.path));
        }
        let position = self.sets.to_string();
        match &mut self.format {
            Format::Npy(writer) => writer.append(self.sets, id, set)?,
            Format::Parquet(writer) => {
                writer.append(id.unwrap_or(&position), set, texts.unwrap_or_default()).at(&self.path)?
            }
            Format::Jsonl(draft) => write_line(draft, id.unwrap_or(&position), set, texts).at(&self.path)?,
        }
        (self.sets, self.has_ids) = (self.sets + 1, id.is_some());
        Ok(())
    }

    /// Puts the files in place of any that have their names. If the sets have no ids, an earlier `NAME.ids.txt` is
    /// removed, since a reader would take it for theirs.
    pub fn finish(self) -> Result<(), Error> {
        match self.format {
            Format::Npy(writer) => writer.finish(self.sets, self.dim),
            Format::Parquet(writer) => writer.finish().at(&self.path)?.publish(),
            Format::Jsonl(draft) => draft.publish(),
        }
    }
}

fn write_line(out: &mut Draft, id: &str, set: VecSet<'_>, texts: Option<&[String]>) -> io::Result<()> {
    // The shortest digits of a float32 can round to its neighbour in a reader that goes by way of float64.
    let exact = |&value: &f32| {
        Some(value.to_string().parse().unwrap_or(0.0))
            .filter(|&short: &f64| short as f32 == value)
            .unwrap_or(value.into())
    };
    let vectors: Vec<Vec<f64>> = set.iter().map(|vector| vector.iter().map(exact).collect()).collect();
    let mut line = serde_json::json!({ "id": id, "vectors": vectors });
    if let Some(texts) = texts {
        line["texts"] = texts.into();
    }
    serde_json::to_writer(&mut *out, &line)?;
    out.write_all(b"\n")
}
