//! Query sets from a file, read in batches, or from the command line.

use std::path::{Path, PathBuf};

use anyhow::Result;
use flyset::{Index, VecSets};
use flyset_ingest::{EncodedSet, Encoder, Input, Piece};

use crate::{input::Columns, progress};

pub struct Queries {
    input: Input,
    dim: usize,
    is_finished: bool,
}

/// Queries, named by their ids or positions.
pub struct Batch {
    pub names: Vec<String>,
    pub texts: Vec<Vec<String>>,
    pub sets: VecSets,
}

impl Queries {
    pub fn open(path: &Path, columns: &Columns, index: &Index) -> Result<Self> {
        let input =
            progress::follow(None, |watch| Input::open(&[path.into()], &columns.options(), Some(index), watch))?;
        Ok(Self { input, dim: index.dim(), is_finished: false })
    }

    /// The folder that the texts of its pictures are paths from.
    pub fn pictures_folder(&self) -> PathBuf {
        flyset_ingest::pictures_folder(&self.input.provenance().reading).into()
    }

    pub fn total(&self) -> Option<u64> {
        self.input.set_count()
    }

    /// Up to `len` more, or `None` at the end.
    pub fn next_batch(&mut self, len: usize) -> Result<Option<Batch>> {
        let mut batch = Batch { names: Vec::new(), texts: Vec::new(), sets: VecSets::new(self.dim.max(1))? };
        progress::follow(None, |watch| {
            while batch.sets.len() < len
                && let Some(whole) = self.input.next_whole(watch)?
            {
                let item = whole.item;
                // An index that has no dimension yet takes queries of any.
                if self.dim == 0 && batch.sets.is_empty() {
                    batch.sets = VecSets::new(item.set.dim()).map_err(flyset::Error::from)?;
                }
                batch.names.push(item.id.map_or_else(|| item.position.to_string(), String::from));
                batch.texts.push(item.texts.to_vec());
                item.set
                    .with_parts(&whole.parts())
                    .and_then(|set| batch.sets.push(set))
                    .map_err(flyset::Error::from)?;
            }
            if batch.sets.len() < len && !std::mem::replace(&mut self.is_finished, true) {
                self.input.finish(watch);
            }
            Ok((!batch.sets.is_empty()).then_some(batch))
        })
    }
}

/// The one query that `texts` make, or else `images`.
pub fn embed(texts: &[String], images: &[PathBuf], columns: &Columns, index: &Index) -> Result<EncodedSet> {
    let image = |path: &PathBuf| Piece::ImageFile { path: path.clone(), label: path.to_string_lossy().into() };
    let pieces = texts.iter().cloned().map(Piece::Text).chain(images.iter().map(image)).collect();
    progress::follow(None, |watch| {
        let encoder = Encoder::load_for(texts.is_empty(), &columns.options().model, Some(index), watch)?;
        encoder.for_queries().encode_one(pieces, watch)
    })
}
