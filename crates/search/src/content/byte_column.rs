//! Some bytes for each set of a segment, or none: its texts, its parts, or a field of a later release.

use std::path::Path;

use flyset_store::{Array, FileWriter, Snapshot, Transaction};

use super::{
    files::{open_table, write_array},
    offsets::Offsets,
};
use crate::{Error, format::ByteFiles};

/// Stands for a set without. No text or field is this one byte.
const NONE: &[u8] = &[0xfe];

pub(crate) struct ByteColumn {
    bytes: Array<u8>,
    offsets: Offsets,
}

impl ByteColumn {
    pub fn open(snapshot: &Snapshot, files: &ByteFiles, sets: usize) -> Result<Self, Error> {
        Self::new(snapshot.blob(&files.bytes)?.cast()?, open_table(snapshot, &files.offsets, sets + 1, 1)?)
    }

    fn new(bytes: Array<u8>, offsets: Array<u64>) -> Result<Self, Error> {
        Ok(Self { offsets: Offsets::new(offsets, bytes.len())?, bytes })
    }

    pub fn get(&self, row: u32) -> Option<&[u8]> {
        Some(&self.bytes[self.offsets.run(row)]).filter(|&bytes| bytes != NONE)
    }

    pub fn path(&self) -> &Path {
        self.bytes.path()
    }
}

pub(super) struct Writer {
    file: FileWriter,
    offsets: Vec<u64>,
    offsets_label: &'static str,
}

impl Writer {
    /// The labels name its two files.
    pub fn new(transaction: &Transaction, label: &str, offsets_label: &'static str) -> Result<Self, Error> {
        Ok(Self { file: transaction.new_file(label)?, offsets: vec![0], offsets_label })
    }

    /// The rows that are written.
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Writes the bytes of `row`. Rows that were passed over have none.
    pub fn add(&mut self, row: usize, bytes: &[u8]) -> Result<(), Error> {
        self.fill(row)?;
        self.push(if bytes.is_empty() { NONE } else { bytes })
    }

    fn fill(&mut self, rows: usize) -> Result<(), Error> {
        (self.len()..rows).try_for_each(|_| self.push(NONE))
    }

    fn push(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.file.write_slice(bytes)?;
        self.offsets.push(self.offsets[self.len()] + bytes.len() as u64);
        Ok(())
    }

    pub fn finish(mut self, transaction: &Transaction, rows: usize) -> Result<(ByteFiles, ByteColumn), Error> {
        self.fill(rows)?;
        let (bytes_file, bytes) = self.file.finish()?;
        let (offsets_file, offsets) = write_array(transaction, self.offsets_label, &self.offsets)?;
        Ok((ByteFiles { bytes: bytes_file, offsets: offsets_file }, ByteColumn::new(bytes.cast()?, offsets)?))
    }
}
