use std::{fmt, ops::ControlFlow, path::Path};

use flyset_store::Transaction;

use super::commit::{Commit, Source};
use crate::{
    Attribute, Condition, Error, Index, Progress, Stage, Value, VecSet,
    content::{ContentWriter, Inheritance, RowSet},
    format::{FORMAT_VERSION, Manifest},
    progress::Reporter,
};

/// One atomic change to an index. It works on the current rayon pool.
///
/// Nothing is visible until [`commit`](Self::commit). Dropped before that, it leaves the index as it was. A call that
/// is refused changes nothing, and the writer can go on. Only one writer at a time can have an index.
pub struct IndexWriter {
    base: Index,
    /// For each segment that has lost a set here, the rows that are left.
    changed: Vec<Option<RowSet>>,
    is_compacting: bool,
    // Declared before the transaction, so that its files are closed before that removes them.
    added: ContentWriter,
    transaction: Transaction,
}

impl IndexWriter {
    /// Starts a change to the latest state of the index in `dir`. Open [`Index`]es keep theirs until they reload.
    pub fn open(dir: impl AsRef<Path>) -> Result<Self, Error> {
        let (transaction, snapshot) = Transaction::update(dir.as_ref())?;
        let base = Index::from_snapshot(snapshot)?;
        let added = ContentWriter::extending(&transaction, &base.manifest)?;
        Ok(Self { changed: vec![None; base.segments.len()], is_compacting: false, base, added, transaction })
    }

    /// The index as it was before this change.
    pub fn index(&self) -> &Index {
        &self.base
    }

    /// Adds a set, and returns its id: a number that this index has never used.
    pub fn add(&mut self, set: VecSet<'_>) -> Result<String, Error> {
        // Numbers too large to count on from may be taken, but there are fewer sets than numbers.
        let mut numbers = (self.next_id()..u64::MAX).map(|number| number.to_string());
        let id = numbers.find(|id| !self.base.contains(id) && self.added.check(id).is_ok()).unwrap_or_default();
        self.added.add(&self.transaction, &id, set).map(|()| id)
    }

    /// Adds a set under an id that no set has.
    pub fn add_with_id(&mut self, id: &str, set: VecSet<'_>) -> Result<(), Error> {
        match self.locate(id) {
            Some(_) => Err(Error::IdExists { id: id.to_owned() }),
            None => self.added.add(&self.transaction, id, set),
        }
    }

    /// Adds a set in place of any that had this id before this change.
    pub fn replace(&mut self, id: &str, set: VecSet<'_>) -> Result<(), Error> {
        self.added.add(&self.transaction, id, set)?;
        if self.locate(id).is_some() { self.delete(id) } else { Ok(()) }
    }

    /// Keeps a text for each vector of the set that was added last, which [`Index::texts`] gives back.
    pub fn keep_texts(&mut self, texts: &[impl AsRef<str>]) -> Result<(), Error> {
        self.added.keep_texts(&self.transaction, texts)
    }

    /// As [`IndexBuilder::keep_attribute`](crate::IndexBuilder::keep_attribute). An attribute that the index has keeps
    /// its type, and a value that this cannot hold is refused.
    pub fn keep_attribute(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = impl Into<Value>>,
    ) -> Result<(), Error> {
        self.added.keep_attribute(&self.transaction, name, values.into_iter().map(Into::into).collect())
    }

    /// As [`IndexBuilder::declare_attribute`](crate::IndexBuilder::declare_attribute).
    pub fn declare_attribute(&mut self, attribute: &Attribute) -> Result<(), Error> {
        self.added.declare_attribute(attribute)
    }

    /// Deletes the sets that were there before this change and that `condition` admits, and says how many they were.
    pub fn delete_matching(&mut self, condition: &Condition) -> Result<usize, Error> {
        let matching = self.base.matching(condition)?;
        let mut deleted = 0;
        for (number, segment) in self.base.segments.iter().enumerate() {
            for row in matching.mask(number).rows() {
                deleted += usize::from(self.changed[number].get_or_insert_with(|| segment.live_rows()).remove(row));
            }
        }
        Ok(deleted)
    }

    /// Deletes a set that was there before this change.
    pub fn delete(&mut self, id: &str) -> Result<(), Error> {
        let (segment, row) = self.locate(id).ok_or_else(|| Error::UnknownId { id: id.to_owned() })?;
        self.changed[segment].get_or_insert_with(|| self.base.segments[segment].live_rows()).remove(row);
        Ok(())
    }

    /// Has the commit merge all into one segment, which frees the space of deleted sets and is the quickest to search.
    /// It also upgrades what an earlier release built.
    pub fn compact(&mut self) {
        self.is_compacting = true;
    }

    /// Makes the change durable and visible, and opens the result.
    pub fn commit(self) -> Result<Index, Error> {
        self.commit_with(|_| ControlFlow::Continue(()))
    }

    /// As [`commit`](Self::commit), and calls `on_progress` now and then, which may break to cancel the change.
    pub fn commit_with(self, mut on_progress: impl FnMut(Progress) -> ControlFlow<()>) -> Result<Index, Error> {
        let next_id = self.next_id();
        let Self { base, changed, is_compacting, added, transaction } = self;
        let mut reporter = Reporter(&mut on_progress);
        let attributes = added.attributes();
        let mut manifest = Manifest { format_version: FORMAT_VERSION, next_id, attributes, ..base.manifest.clone() };
        let added = match added.finish(&transaction)? {
            Some(added) => {
                Some(added.compressed(&transaction, &base.manifest.settings, inheritance(&base)?, &mut reporter)?)
            }
            None => None,
        };
        let old = base.segments.iter().zip(&base.manifest.segments).zip(&changed);
        let old = old.map(|((segment, files), changed)| Source::Old { segment, files, changed: changed.as_ref() });
        let sources: Vec<_> = old.chain(added.iter().map(Source::New)).filter(|it| it.weight() > 0).collect();

        let mut commit =
            Commit { transaction: &transaction, base: &base, manifest: &manifest, is_compacting, reporter };
        let segments = commit.segments(&sources)?;
        commit.reporter.report(Stage::Saving, 0, 1)?;
        manifest.segments = segments;
        Index::from_snapshot(transaction.commit(&manifest.files(), &manifest)?)
    }

    fn next_id(&self) -> u64 {
        self.base.manifest.next_id.max(self.added.next_id())
    }

    fn locate(&self, id: &str) -> Option<(usize, u32)> {
        let is_left = |&(segment, row): &(usize, u32)| self.changed[segment].as_ref().is_none_or(|it| it.contains(row));
        self.base.locate(id).filter(is_left)
    }
}

/// What new vectors must be compressed with, so that they can later be merged with those of `base` unchanged.
fn inheritance(base: &Index) -> Result<Inheritance, Error> {
    let compact_files = base.manifest.segments.iter().filter_map(|files| files.content.sets.compact.as_ref());
    // Damage must not be copied under a new checksum.
    base.verify_files(compact_files.map(|files| &files.codebook).collect())?;
    Inheritance::of(base.segments.iter().map(|segment| &segment.content.sets))
}

impl fmt::Debug for IndexWriter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IndexWriter")
            .field("index", &self.base)
            .field("added", &self.added.len())
            .finish_non_exhaustive()
    }
}
