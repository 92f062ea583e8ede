//! The log in memory. Its records are segments without structures, after the stored ones, and its deletes are masks.

use std::{collections::HashMap, path::PathBuf, sync::Arc};

use flyset_store::{Frames, Transaction};

use crate::{
    Error, Index,
    content::{Content, ContentWriter},
    format::{LoggedCommit, LoggedRecord, VectorBuffer},
    segment::Segment,
    serial::Serial,
};

/// Each unindexed segment has over this many times the values of the next, so there are few, and a set is seldom copied.
const RATIO: usize = 2;
/// Fewer values are copied in less time than a search takes to start on another segment.
const FEWEST_VALUES: usize = 1 << 13;

impl Index {
    /// The state after these frames, which follow the last that it has.
    pub(crate) fn replay(mut self, frames: &Frames) -> Result<Self, Error> {
        let mut records: Vec<Option<LoggedRecord<'_>>> = Vec::new();
        let mut positions = HashMap::new();
        for body in frames.bodies() {
            let commit = LoggedCommit::decode(body).ok_or_else(|| self.malformed_log())?;
            self.next_id = commit.next_id;
            self.logged_changes += commit.deleted.len() + commit.records.len();
            if let Some(schema) = commit.schema {
                self.schema = Arc::new(schema);
            }
            for id in commit.deleted {
                if let Some(position) = positions.remove(id) {
                    records[position] = None;
                } else if let Some(place) = self.locate(id) {
                    // A flush or a merge may have stored this delete already.
                    self.delete(place);
                }
            }
            for record in commit.records {
                positions.insert(record.id, records.len());
                records.push(Some(record));
            }
        }
        if let Some(content) = self.gather(records.into_iter().flatten())? {
            self.push_unindexed(content);
            self.join_log()?;
        }
        self.log_end = frames.end();
        self.serial = Serial::next();
        Ok(self)
    }

    pub(crate) fn push_unindexed(&mut self, content: Content) {
        self.segments.push(Segment::unindexed(content, &self.schema.settings));
        self.serial = Serial::next();
    }

    /// Keeps the log's segments few.
    pub(crate) fn join_log(&mut self) -> Result<(), Error> {
        self.join_unindexed(self.stored_len(), &Transaction::in_memory(self.dir()))
    }

    /// Joins the last segments into one, if they are of like size. It leaves those before the `first` alone.
    pub(crate) fn join_unindexed(&mut self, first: usize, transaction: &Transaction) -> Result<(), Error> {
        let Some((last, earlier)) = self.segments[first..].split_last() else { return Ok(()) };
        let values_in = |segment: &Segment| segment.live_vectors() * self.dim();
        let is_compressed = |segment: &Segment| segment.content.sets.codes().is_some();
        let mut start = self.segments.len() - 1;
        let mut values = values_in(last);
        for segment in earlier.iter().rev() {
            if values_in(segment) > FEWEST_VALUES.max(RATIO * values) || is_compressed(segment) != is_compressed(last) {
                break;
            }
            start -= 1;
            values += values_in(segment);
        }
        if start + 1 == self.segments.len() {
            return Ok(());
        }
        let mut joined = ContentWriter::new(transaction, &self.schema)?;
        for segment in &self.segments[start..] {
            segment.live_rows().try_for_each(|row| joined.copy(transaction, &segment.content, row))?;
        }
        let joined = joined.finish(transaction)?;
        self.segments.truncate(start);
        joined.into_iter().for_each(|content| self.push_unindexed(content));
        Ok(())
    }

    fn gather<'a>(&self, records: impl Iterator<Item = LoggedRecord<'a>>) -> Result<Option<Content>, Error> {
        let transaction = Transaction::in_memory(&self.log_path());
        let mut content = ContentWriter::verbatim(&transaction, &self.schema)?;
        let mut buffer = VectorBuffer::default();
        for logged in records {
            let record = logged.decode(self.dim(), &mut buffer).ok_or_else(|| self.malformed_log())?;
            content.add(&transaction, logged.id, &record).map_err(|error| Error::damaged(&self.log_path(), error))?;
        }
        content.finish(&transaction)
    }

    fn log_path(&self) -> PathBuf {
        self.stored.snapshot.log_path().unwrap_or_default()
    }

    fn malformed_log(&self) -> Error {
        Error::damaged(&self.log_path(), "a commit in the log is malformed")
    }
}
