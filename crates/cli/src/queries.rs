//! A file of query sets, read in batches.

use std::path::Path;

use anyhow::{Result, ensure};
use flyset::{Index, VecSets};
use flyset_formats::{ReadOptions, SetReader};

use crate::terminal;

pub struct Queries {
    reader: SetReader,
    read: usize,
}

/// Queries, named by their ids or positions.
pub struct Batch {
    pub names: Vec<String>,
    pub sets: VecSets,
}

impl Queries {
    pub fn open(path: &Path, index: &Index, dir: &Path) -> Result<Self> {
        let mut reader = SetReader::open([path], &ReadOptions::new().single_set(true))?;
        reader.take_warnings().iter().for_each(terminal::warn);
        ensure!(
            reader.dim() == index.dim(),
            "{}: the vectors have dimension {} but those of the index {} have {}",
            path.display(),
            reader.dim(),
            dir.display(),
            index.dim(),
        );
        Ok(Self { reader, read: 0 })
    }

    pub fn total(&self) -> Option<u64> {
        self.reader.set_count()
    }

    /// Up to `len` more, or `None` at the end.
    pub fn next_batch(&mut self, len: usize) -> Result<Option<Batch>> {
        let mut batch = Batch { names: Vec::new(), sets: VecSets::new(self.reader.dim())? };
        while batch.sets.len() < len
            && let Some(record) = self.reader.next_set()?
        {
            batch.names.push(record.id.map_or_else(|| self.read.to_string(), String::from));
            batch.sets.push(record.set)?;
            self.read += 1;
        }
        Ok((!batch.sets.is_empty()).then_some(batch))
    }
}
