//! One flush or merge. It builds its segment from one state of the index, with no lock, and then takes a short turn to
//! put that into whatever the state is by then.

use std::{ops::Range, sync::Arc};

use flyset_store::{NextLog, Transaction};

use crate::{
    Error, Index, Stage,
    content::{Content, write_array},
    format::SegmentFiles,
    progress::Reporter,
    segment::Segment,
    update::{Folder, OnWait, Rewrite, next_manifest, with_deletes},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Its run ends with the log's segments.
    Flush,
    Merge,
}

pub(super) struct Job {
    pub kind: Kind,
    pub index: Index,
    /// The segments that become one.
    pub run: Range<usize>,
}

/// What a job has built. Its files are synced.
pub(super) struct Built {
    // Declared before the transaction, so that its files are closed before that removes them.
    segment: Option<(SegmentFiles, Content)>,
    transaction: Transaction,
}

impl Job {
    /// The stored segments that it replaces.
    pub fn inputs(&self) -> &[Segment] {
        &self.index.segments[self.run.start..self.run.end.min(self.index.stored_len())]
    }

    /// Where those are in a `later` state, or `None` if some other commit has done its work.
    pub fn place_in(&self, later: &Index) -> Option<Range<usize>> {
        let log_of = |index: &Index| index.stored.snapshot.log_path();
        if self.kind == Kind::Flush && log_of(later) != log_of(&self.index) {
            return None;
        }
        let stored = later.stored_segments();
        let inputs = self.inputs();
        let Some(first) = inputs.first() else { return Some(stored.len()..stored.len()) };
        let start = stored.iter().position(|segment| segment.serial == first.serial)?;
        let found = stored.get(start..start + inputs.len())?;
        found
            .iter()
            .zip(inputs)
            .all(|(found, input)| found.serial == input.serial)
            .then_some(start..start + inputs.len())
    }

    pub fn build(&self, reporter: &mut Reporter<'_>) -> Result<Built, Error> {
        let transaction = Transaction::unlocked(&self.index.stored.snapshot);
        let mut rewrite = Rewrite { transaction: &transaction, index: &self.index, is_compacting: false, reporter };
        let segment = rewrite.merge(self.run.clone(), None)?;
        reporter.report(Stage::Saving, 0, 1)?;
        if let Some((files, _)) = &segment {
            transaction.sync(files.immutable())?;
        }
        Ok(Built { segment, transaction })
    }

    /// Fails with [`Error::Cancelled`] if the work has been overtaken.
    pub fn publish(&self, mut built: Built, folder: &Arc<Folder>, on_wait: OnWait<'_>) -> Result<(), Error> {
        let turn = folder.take_upkeep_turn(on_wait)?;
        let latest = turn.head().clone();
        let place = self.place_in(&latest).filter(|_| !turn.is_suspect()).ok_or(Error::Cancelled)?;
        let transaction = &built.transaction;

        let mut manifest = next_manifest(&latest);
        manifest.segments.clear();
        for number in 0..place.start {
            manifest.segments.push(with_deletes(transaction, &latest, number)?);
        }
        if let Some((mut files, content)) = built.segment.take() {
            let deleted = self.deleted_since(&latest.segments[place.clone()], &content);
            if !deleted.is_empty() {
                files.deleted = Some(write_array(transaction, "deleted", &deleted)?.0);
            }
            manifest.segments.push(files);
        }
        for number in place.end..latest.stored_len() {
            manifest.segments.push(with_deletes(transaction, &latest, number)?);
        }

        if self.kind == Kind::Merge {
            return turn.swap(&mut built.transaction, &manifest, NextLog::Same).map(drop);
        }
        // The commits since the flush began start the next log.
        let later = latest.stored.snapshot.read_log(self.index.log_end)?.ok_or(Error::Cancelled)?;
        manifest.schema = (*self.index.schema).clone();
        manifest.next_id = self.index.next_id;
        turn.swap(&mut built.transaction, &manifest, NextLog::New(&later.bodies().collect::<Vec<_>>())).map(drop)
    }

    /// The rows of `merged` whose sets its inputs, which are `now` like this, have lost since it began. Ascending.
    fn deleted_since(&self, now: &[Segment], merged: &Content) -> Vec<u32> {
        let mut rows = Vec::new();
        for (input, now) in self.inputs().iter().zip(now) {
            let lost = now.deleted_rows().into_iter().filter(|&row| input.is_live(row));
            rows.extend(lost.filter_map(|row| merged.ids.find(&input.content.ids.text(row))));
        }
        rows.sort_unstable();
        rows
    }
}
