//! A change before its commit: a private state of the index, and the records that are still streaming in.

use std::sync::Arc;

use flyset_store::Transaction;

use crate::{
    Error, Index, Record, Value,
    content::{ContentWriter, Picked, appended, kept_rows},
    format::{CommitEncoder, Schema},
    index::Place,
    segment::Segment,
    serial::Serial,
};

pub(super) struct Staging {
    /// The segments of the base, less what is deleted, and then unindexed ones with the records of earlier steps.
    pub index: Index,
    base_len: usize,
    /// The sets of the base that are deleted.
    deleted: Vec<Place>,
    pub step: Step,
    /// Whether a record that is added under an id that exists is appended, and not refused.
    pub appends: bool,
}

/// The records since the last savepoint. Small ones stay in memory, and large ones go to the disk as they come.
pub(super) struct Step {
    // Declared before the transaction, so that its files are closed before that removes them.
    pub records: ContentWriter,
    pub transaction: Transaction,
}

impl Step {
    fn new(index: &Index) -> Result<Self, Error> {
        let transaction = Transaction::unlocked(&index.stored.snapshot);
        let mut records = ContentWriter::new(&transaction, &index.schema)?;
        records.note_large_integers(index.segments.iter().map(|segment| &segment.content));
        Ok(Self { records, transaction })
    }

    /// Notes in `index` the numbers, the dimension and the attributes that the records bring.
    pub fn update(&self, index: &mut Index) {
        index.next_id = index.next_id.max(self.records.next_id());
        let mut schema = Schema::clone(&index.schema);
        self.records.update(&mut schema);
        if schema != *index.schema {
            index.schema = Arc::new(schema);
            index.serial = Serial::next();
        }
    }
}

/// A point that a change can go back to. Unstable: for flyset's own crates.
#[derive(Debug)]
pub struct Savepoint {
    index: Index,
    deleted: usize,
}

impl Savepoint {
    /// The index with all that the change had done by then.
    pub fn index(&self) -> &Index {
        &self.index
    }
}

impl Staging {
    pub fn new(base: &Index) -> Result<Self, Error> {
        Ok(Self {
            index: base.clone(),
            base_len: base.segments.len(),
            deleted: Vec::new(),
            step: Step::new(base)?,
            appends: false,
        })
    }

    pub fn delete(&mut self, place: Place) {
        self.index.delete(place);
        if place.0 < self.base_len {
            self.deleted.push(place);
        }
    }

    /// Puts a copy of the set `id`, with these values, in its place.
    pub fn change_attributes(&mut self, id: &str, changed: &[(&str, Vec<Value>)]) -> Result<(), Error> {
        self.end_step()?;
        let (segment, row) = self.index.require(id)?;
        let Step { records, transaction } = &mut self.step;
        records.copy_changed(transaction, &self.index.segments[segment].content, row, changed)?;
        self.delete((segment, row));
        // With compact storage the copy has codes, which cannot share a segment with the floats of new records.
        self.end_step()
    }

    /// Whether a set has this id, even one of this step, which then ends.
    pub fn has(&mut self, id: &str) -> Result<bool, Error> {
        if let Err(Error::DuplicateId { .. }) = self.step.records.check(id) {
            self.end_step()?;
        }
        Ok(self.index.contains(id))
    }

    /// Puts a copy of the set `id`, with the rows of `new` after its own, in its place.
    pub fn append(&mut self, id: &str, new: &Record<'_>) -> Result<(), Error> {
        let (segment, row) = self.index.require(id)?;
        let (mut buffer, mut vectors) = (Vec::new(), Picked::default());
        let stored = self.index.segments[segment].content.record(row, &mut buffer)?;
        let stored_len = stored.set.len();
        let Step { records, transaction } = &mut self.step;
        records.add_partly_stored(transaction, id, &appended(stored, new, &mut vectors)?, stored_len)?;
        self.delete((segment, row));
        Ok(())
    }

    /// Puts a copy of a set, with only the rows at these `positions`, in its place. Without any, it deletes the set.
    pub fn keep_rows(&mut self, (segment, row): Place, positions: &[usize]) -> Result<(), Error> {
        if !positions.is_empty() {
            let content = &self.index.segments[segment].content;
            let (mut buffer, mut vectors) = (Vec::new(), Picked::default());
            let rest = kept_rows(content.record(row, &mut buffer)?, positions, &mut vectors)?;
            let Step { records, transaction } = &mut self.step;
            let added = records.add_partly_stored(transaction, &content.ids.text(row), &rest, positions.len());
            // Other sets may have lost their rows already.
            added.inspect_err(|_| records.note_failure())?;
        }
        self.delete((segment, row));
        Ok(())
    }

    /// Makes the step's records a segment of the private state, where they can be found, deleted and replaced.
    pub fn end_step(&mut self) -> Result<(), Error> {
        self.step.update(&mut self.index);
        let Step { records, transaction } = std::mem::replace(&mut self.step, Step::new(&self.index)?);
        transaction.hold_in_memory();
        let ended = records.finish(&transaction).and_then(|content| {
            let Some(content) = content else { return Ok(()) };
            self.index.push_unindexed(content);
            self.step.records.note_large_integers(self.index.segments.iter().map(|segment| &segment.content));
            self.index.join_unindexed(self.base_len, &transaction)
        });
        ended.inspect_err(|_| self.step.records.note_failure())
    }

    pub fn savepoint(&mut self) -> Result<Savepoint, Error> {
        self.end_step()?;
        Ok(Savepoint { index: self.index.clone(), deleted: self.deleted.len() })
    }

    pub fn roll_back(&mut self, savepoint: &Savepoint) -> Result<(), Error> {
        self.index = savepoint.index.clone();
        self.deleted.truncate(savepoint.deleted);
        self.step = Step::new(&self.index)?;
        Ok(())
    }

    /// Those with the records of earlier steps.
    pub fn added(&self) -> &[Segment] {
        &self.index.segments[self.base_len..]
    }

    /// The sets that it adds and deletes.
    pub fn changes(&self) -> usize {
        self.deleted.len() + self.step.records.len() + self.added().iter().map(Segment::live_len).sum::<usize>()
    }

    /// What its vectors would take in the log, at the least.
    pub fn vector_bytes(&self) -> usize {
        let earlier = self.added().iter().map(|segment| segment.live_vectors() * self.index.dim());
        (self.step.records.value_count() + earlier.sum::<usize>()) * size_of::<f32>()
    }

    /// All ended steps as one commit of the log.
    pub fn encode(&self, base: &Index) -> Result<Vec<u8>, Error> {
        let mut commit = CommitEncoder::new(self.index.next_id);
        if self.index.schema != base.schema {
            commit.schema(&self.index.schema);
        }
        for &(segment, row) in &self.deleted {
            commit.delete(self.index.segments[segment].content.ids.get(row));
        }
        let mut buffer = Vec::new();
        for segment in self.added() {
            for row in segment.live_rows() {
                commit.record(&segment.content.record(row, &mut buffer)?);
            }
        }
        Ok(commit.finish())
    }
}
