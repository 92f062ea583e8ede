use std::{fmt, ops::ControlFlow, path::Path, sync::Arc, time::Duration};

use super::{
    commit::{Commit, Merges, Tidying},
    folder::{Folder, Turn},
    staging::{Savepoint, Staging, Step},
};
use crate::{
    Attribute, Condition, Error, Index, Metric, Progress, Provenance, Record, Stage, Value, VecSet, progress::Reporter,
};

/// One atomic change to an index. It works on the current rayon pool.
///
/// Nothing is visible until [`commit`](Self::commit). Dropped before that, it leaves the index as it was. A call that
/// is refused changes nothing, and the writer can go on. Only one writer at a time can have an index.
pub struct IndexWriter(Commit);

/// What [`IndexWriter::delete_rows`] has deleted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeletedRows {
    /// All rows.
    pub rows: usize,
    /// The sets that have lost every row.
    pub sets: usize,
}

impl IndexWriter {
    /// Starts a change to the latest state of the index in `dir`. Open [`Index`]es keep theirs until they reload.
    ///
    /// Its commit also makes the merges that are due. For many small changes, keep a [`LiveIndex`](crate::LiveIndex).
    pub fn open(dir: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_waiting(dir, Duration::ZERO, || ControlFlow::Continue(()))
    }

    /// The same, after up to `wait` for another writer to finish. It calls `on_wait` meanwhile, which may break to
    /// cancel.
    pub fn open_waiting(
        dir: impl AsRef<Path>,
        wait: Duration,
        mut on_wait: impl FnMut() -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        Self::new(Folder::new(Index::open(dir)?).take_turn(wait, &mut on_wait)?, Merges::Inline)
    }

    pub(crate) fn new(turn: Turn, merges: Merges) -> Result<Self, Error> {
        Ok(Self(Commit { staging: Staging::new(turn.head())?, tidying: Tidying::Nothing, merges, turn }))
    }

    /// The index as it was before this change.
    pub fn index(&self) -> &Index {
        self.0.turn.head()
    }

    /// Adds a record, and returns its id, which no set may have. Without one, it gets a number that this index has never
    /// used.
    ///
    /// An attribute widens from integer to float, or from date to timestamp, if a value needs that. Any other value that its
    /// type cannot hold is refused.
    pub fn add_record(&mut self, record: &Record<'_>) -> Result<String, Error> {
        match &record.id {
            _ if self.0.staging.appends => self.append_record(record),
            Some(id) if self.0.staging.index.contains(id) => Err(Error::IdExists { id: id.to_string() }),
            _ => self.replace_record(record),
        }
    }

    /// The same, in place of any set that had its id before this change.
    pub fn replace_record(&mut self, record: &Record<'_>) -> Result<String, Error> {
        let id = record.id.as_deref().map_or_else(|| self.unused_number(), String::from);
        let staging = &mut self.0.staging;
        staging.step.records.add(&staging.step.transaction, &id, record)?;
        if let Some(place) = staging.index.locate(&id) {
            staging.delete(place);
        }
        Ok(id)
    }

    /// The same, but a set that has its id keeps its rows, and gets these after them. An attribute or a text that only one
    /// of the two has is null for the rows of the other. The set then counts as the one that was added last.
    pub fn append_record(&mut self, record: &Record<'_>) -> Result<String, Error> {
        match &record.id {
            Some(id) if self.0.staging.has(id)? => self.0.staging.append(id, record).map(|()| id.to_string()),
            _ => self.replace_record(record),
        }
    }

    /// Adds a record that has only vectors, and returns its id.
    pub fn add(&mut self, set: VecSet<'_>) -> Result<String, Error> {
        self.add_record(&Record::new(set))
    }

    /// Adds a record that has only an id and vectors.
    pub fn add_with_id(&mut self, id: &str, set: VecSet<'_>) -> Result<(), Error> {
        self.add_record(&Record::new(set).with_id(id)).map(drop)
    }

    /// The same, in place of any set that had this id before this change.
    pub fn replace(&mut self, id: &str, set: VecSet<'_>) -> Result<(), Error> {
        self.replace_record(&Record::new(set).with_id(id)).map(drop)
    }

    /// Gives the set `id` other values of some attributes: one for each name, or one for each vector. All else of it
    /// stays as it is, but it then counts as the set that was added last.
    pub fn set_attributes<'a>(
        &mut self,
        id: &str,
        attributes: impl IntoIterator<Item = (&'a str, impl IntoIterator<Item = impl Into<Value>>)>,
    ) -> Result<(), Error> {
        let changed = attributes.into_iter().map(|(name, values)| (name, values.into_iter().map(Into::into).collect()));
        self.0.staging.change_attributes(id, &changed.collect::<Vec<_>>())
    }

    /// Keeps a text for each vector of the set that was added last.
    #[deprecated(note = "give `add_record` a record with its texts")]
    pub fn keep_texts(&mut self, texts: &[impl AsRef<str>]) -> Result<(), Error> {
        let Step { records, transaction } = &mut self.0.staging.step;
        records.keep_texts(transaction, texts)
    }

    /// Gives the set that was added last a value of the attribute `name`, or one for each of its vectors.
    #[deprecated(note = "give `add_record` a record with its attributes")]
    pub fn keep_attribute(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = impl Into<Value>>,
    ) -> Result<(), Error> {
        let Step { records, transaction } = &mut self.0.staging.step;
        records.keep_attribute(transaction, name, values.into_iter().map(Into::into).collect())
    }

    /// As [`IndexBuilder::declare_attribute`](crate::IndexBuilder::declare_attribute).
    pub fn declare_attribute(&mut self, attribute: &Attribute) -> Result<(), Error> {
        self.0.staging.step.records.declare_attribute(attribute)
    }

    /// Deletes the sets that were there before this change and that `condition` admits, and says how many they were.
    pub fn delete_matching(&mut self, condition: &Condition) -> Result<usize, Error> {
        let staging = &mut self.0.staging;
        let matching = staging.index.masks_of(&staging.index.matching(condition)?)?;
        for (segment, mask) in matching.0.iter().enumerate() {
            mask.sets.rows().into_iter().for_each(|row| staging.delete((segment, row)));
        }
        Ok(matching.len())
    }

    /// Deletes the rows of which `condition` is true from the sets that were there before this change, and each set that
    /// has no other. One that is left with fewer then counts as added last.
    pub fn delete_rows(&mut self, condition: &Condition) -> Result<DeletedRows, Error> {
        let staging = &mut self.0.staging;
        let matching = staging.index.masks_of(&staging.index.matching_rows(condition)?)?;
        let mut deleted = DeletedRows::default();
        for (segment, mask) in matching.0.iter().enumerate() {
            let Some(vectors) = &mask.vectors else { continue };
            for row in mask.sets.rows() {
                let kept: Vec<usize> = vectors.positions(row, false).collect();
                deleted.rows += vectors.positions(row, true).count();
                deleted.sets += usize::from(kept.is_empty());
                staging.keep_rows((segment, row), &kept)?;
            }
        }
        Ok(deleted)
    }

    /// Makes `metric` that of every search which names none. Later merges calibrate it, and
    /// [`Index::calibrate`] does so at once.
    pub fn set_metric(&mut self, metric: Metric) -> Result<(), Error> {
        Arc::make_mut(&mut self.0.staging.index.schema).set_metric(metric)
    }

    /// Deletes a set that was there before this change.
    pub fn delete(&mut self, id: &str) -> Result<(), Error> {
        let staging = &mut self.0.staging;
        staging.delete(staging.index.require(id)?);
        Ok(())
    }

    /// Has the commit move the log's sets into a segment. Nothing needs that, as they are safe and searched in the log.
    pub fn flush(&mut self) {
        self.0.tidying = self.0.tidying.max(Tidying::Flush);
    }

    /// Has the commit merge all into one segment, which frees the space of deleted sets and is the quickest to search.
    /// It also upgrades what an earlier release built.
    pub fn compact(&mut self) {
        self.0.tidying = Tidying::Compact;
    }

    /// Makes the change durable and visible, and returns the state after it.
    pub fn commit(self) -> Result<Index, Error> {
        self.commit_with(|_| ControlFlow::Continue(()))
    }

    /// As [`commit`](Self::commit), and calls `on_progress` now and then, which may break to cancel the change.
    pub fn commit_with(self, mut on_progress: impl FnMut(Progress) -> ControlFlow<()>) -> Result<Index, Error> {
        let mut reporter = Reporter(&mut on_progress);
        if self.0.may_fit_log() {
            reporter.report(Stage::Saving, 0, 1)?;
        }
        match self.0.try_log()? {
            ControlFlow::Break(index) => Ok(index),
            ControlFlow::Continue(commit) => commit.checkpoint(reporter),
        }
    }

    fn unused_number(&self) -> String {
        let Staging { index, step, .. } = &self.0.staging;
        // Numbers too large to count on from may be taken, but there are fewer sets than numbers.
        let mut numbers = (index.next_id.max(step.records.next_id())..u64::MAX).map(|number| number.to_string());
        numbers.find(|id| !index.contains(id) && step.records.check(id).is_ok()).unwrap_or_default()
    }
}

/// Unstable: for flyset's own crates.
#[doc(hidden)]
impl IndexWriter {
    /// Commits a change that fits in the log, which is quick and needs no other thread. It gives any other back.
    pub fn commit_if_small(self) -> Result<ControlFlow<Index, Self>, Error> {
        Ok(self.0.try_log()?.map_continue(Self))
    }

    /// Says whether [`add_record`](Self::add_record) appends from here on.
    pub fn append_on_add(&mut self, appends: bool) {
        self.0.staging.appends = appends;
    }

    /// From here on, the sets that were added so far count as having been there before this change.
    pub fn savepoint(&mut self) -> Result<Savepoint, Error> {
        self.0.staging.savepoint()
    }

    /// Undoes all that came after `savepoint`.
    pub fn roll_back(&mut self, savepoint: &Savepoint) -> Result<(), Error> {
        self.0.staging.roll_back(savepoint)
    }

    /// Records what an input says, if the index has never had a set and does not state that itself.
    pub fn adopt(&mut self, provenance: Provenance) {
        let index = &mut self.0.staging.index;
        if index.schema.is_new {
            Arc::make_mut(&mut index.schema).adopt(provenance);
        }
    }
}

impl fmt::Debug for IndexWriter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IndexWriter")
            .field("index", self.index())
            .field("changes", &self.0.staging.changes())
            .finish_non_exhaustive()
    }
}
