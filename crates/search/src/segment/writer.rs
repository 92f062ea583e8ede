//! Making a segment: first its sets and ids go to disk, then all else is learned from them.

use flyset_store::Transaction;

use super::{Ids, Sets, Texts, ids, sets_writer::SetsWriter, texts};
use crate::{
    Error, VecSet, compact,
    manifest::{IdFiles, SegmentFiles, SetFiles, Settings, TextFiles},
    paper,
    progress::Reporter,
};

/// Larger numbers are taken for names, as counting on from them could overflow.
const LARGEST_NUMBER: u64 = 9_000_000_000_000_000_000;

pub(crate) struct SegmentWriter {
    sets: SetsWriter,
    ids: ids::Writer,
    texts: Option<texts::Writer>,
    next_id: u64,
}

/// A segment's sets and ids, on disk and mapped.
pub(crate) struct Unlearned {
    pub sets: Sets,
    pub ids: Ids,
    pub texts: Option<Texts>,
    files: (SetFiles, IdFiles, Option<TextFiles>),
}

impl SegmentWriter {
    /// Without a dimension, the first set gives it.
    pub fn new(transaction: &Transaction, settings: &Settings, dim: Option<usize>) -> Result<Self, Error> {
        Ok(Self {
            sets: SetsWriter::new(transaction, settings, dim)?,
            ids: ids::Writer::new(),
            texts: None,
            next_id: 0,
        })
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Above every id here that is a number.
    pub fn next_id(&self) -> u64 {
        self.next_id
    }

    /// Fails unless `id` may be added.
    pub fn check(&self, id: &str) -> Result<(), Error> {
        self.ids.check(id)
    }

    pub fn add(&mut self, id: &str, set: VecSet<'_>) -> Result<(), Error> {
        self.ids.check(id)?;
        self.sets.add(set, id)?;
        self.ids.add(id);
        let number = id.parse::<u64>().ok().filter(|&number| number <= LARGEST_NUMBER);
        self.next_id = self.next_id.max(number.map_or(0, |number| number + 1));
        Ok(())
    }

    /// Adds a stored set, bit for bit.
    pub fn copy(&mut self, id: &str, sets: &Sets, row: u32) -> Result<(), Error> {
        self.ids.check(id)?;
        self.sets.copy(sets, row)?;
        self.ids.add(id);
        Ok(())
    }

    /// Gives texts to the last set.
    pub fn keep_texts(&mut self, transaction: &Transaction, texts: &[impl AsRef<str>]) -> Result<(), Error> {
        let rows = self.len();
        if self.texts.as_ref().map_or(0, texts::Writer::len) == rows || texts.len() != self.sets.last_len() {
            let needs = "that of the vectors in the set that was just added, and given once";
            return Err(Error::parameter("the number of texts", texts.len(), needs));
        }
        match &mut self.texts {
            Some(writer) => writer,
            none => none.insert(texts::Writer::new(transaction)?),
        }
        .add(rows - 1, texts)
    }

    /// Gives `None` if it has no sets.
    pub fn finish(self, transaction: &Transaction) -> Result<Option<Unlearned>, Error> {
        if self.len() == 0 {
            return Ok(None);
        }
        let (set_files, sets) = self.sets.finish(transaction)?;
        let (id_files, ids) = self.ids.finish(transaction)?;
        let (text_files, texts) = self.texts.map(|texts| texts.finish(transaction, sets.len())).transpose()?.unzip();
        Ok(Some(Unlearned { sets, ids, texts, files: (set_files, id_files, text_files) }))
    }
}

impl Unlearned {
    pub fn learn(
        &self,
        transaction: &Transaction,
        settings: &Settings,
        reporter: &mut Reporter<'_>,
    ) -> Result<SegmentFiles, Error> {
        let (sets, ids, texts) = self.files.clone();
        let paper = paper::build(transaction, &self.sets, settings, reporter)?;
        let compact = compact::build(transaction, &self.sets, settings, reporter)?;
        Ok(SegmentFiles { sets, ids, texts, paper, compact, deleted: None })
    }
}
