//! The two ways in which a change is committed: as a frame of the log, or as a checkpoint, which writes the log and the
//! change into segments under a new manifest.

use std::ops::ControlFlow;

use flyset_store::{Latch, NextLog};

use super::{
    folder::Turn,
    policy::{self, Pace, Size},
    rewrite::{Rewrite, next_manifest, with_deletes},
    staging::{Staging, Step},
};
use crate::{Error, Index, Stage, progress::Reporter, segment::Segment};

/// Who merges the segments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Merges {
    /// The commit makes those that are due.
    Inline,
    /// Other threads do, and also flush the log before it is full.
    Background,
}

/// What a commit is asked to do beside its changes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tidying {
    Nothing,
    Flush,
    Compact,
}

pub(super) struct Commit {
    pub staging: Staging,
    pub tidying: Tidying,
    pub merges: Merges,
    // Declared last, so that the lock outlasts the files of a change that is dropped.
    pub turn: Turn,
}

impl Commit {
    /// Commits it through the log, or gives it back if it needs a checkpoint.
    pub fn try_log(mut self) -> Result<ControlFlow<Index, Self>, Error> {
        if !self.may_fit_log() {
            return Ok(ControlFlow::Continue(self));
        }
        let changes = self.staging.changes();
        self.staging.end_step()?;
        let base = self.turn.head();
        let staged = &self.staging.index;
        if changes == 0 && staged.schema == base.schema && staged.next_id == base.next_id {
            return self.turn.finish().map(ControlFlow::Break);
        }
        let body = self.staging.encode(base)?;
        if !self.log_limit().has_room(base, changes, body.len()) {
            return Ok(ControlFlow::Continue(self));
        }
        let mut next = self.staging.index;
        next.logged_changes += changes;
        next.join_log()?;
        self.turn.append(&body, next).map(ControlFlow::Break)
    }

    /// Its texts and attributes may still turn out too long.
    pub fn may_fit_log(&self) -> bool {
        let has_room = self.log_limit().has_room(self.turn.head(), self.staging.changes(), self.staging.vector_bytes());
        has_room && !self.needs_checkpoint()
    }

    fn log_limit(&self) -> Pace {
        match self.merges {
            Merges::Inline => Pace::INLINE,
            Merges::Background => Pace::FULL,
        }
    }

    fn needs_checkpoint(&self) -> bool {
        // The log holds floats, and codes would lose more by being decoded and encoded again.
        let has_codes = self.staging.added().iter().any(|segment| segment.content.sets.codes().is_some());
        let has_stale = || self.staging.index.stored_segments().iter().any(policy::is_stale);
        self.tidying > Tidying::Nothing || has_codes || (self.merges == Merges::Inline && has_stale())
    }

    pub fn checkpoint(self, mut reporter: Reporter<'_>) -> Result<Index, Error> {
        let Self { turn, staging, tidying, merges } = self;
        let Staging { mut index, step, .. } = staging;
        step.update(&mut index);
        let Step { mut transaction, records } = step;
        let added = records.finish(&transaction)?;

        // Another process that is merging is left to it.
        let merge_latch = if merges == Merges::Inline { Latch::merging(index.dir())? } else { None };
        let stored = index.stored_segments();
        let mut new_size = Size::default();
        for size in index.segments[stored.len()..].iter().map(Size::of).chain(added.iter().map(Size::of_all)) {
            new_size = Size { sets: new_size.sets + size.sets, values: new_size.values + size.values };
        }
        let merge_start = if tidying == Tidying::Compact {
            0
        } else if merge_latch.is_some() {
            let sizes = stored.iter().map(Size::of).chain((new_size.sets > 0).then_some(new_size));
            Pace::INLINE.merge_start(&sizes.collect::<Vec<_>>())
        } else {
            policy::flush_start(stored)
        };

        let is_compacting = tidying == Tidying::Compact;
        let must_rewrite = |segment: &Segment| {
            let is_due = segment.live_len() == 0 || (merge_latch.is_some() && policy::is_stale(segment));
            is_due || (is_compacting && !segment.is_compact(&index.schema))
        };
        let has_merge = new_size.sets > 0 || merge_start + 1 < stored.len();
        let kept = if has_merge { merge_start } else { stored.len() };
        let mut rewrite = Rewrite { transaction: &transaction, index: &index, is_compacting, reporter: &mut reporter };
        let mut segments = Vec::new();
        for (number, segment) in stored[..kept].iter().enumerate() {
            if must_rewrite(segment) {
                segments.extend(rewrite.merge(number..number + 1, None)?.map(|(files, _)| files));
            } else {
                segments.push(with_deletes(&transaction, &index, number)?);
            }
        }
        segments.extend(rewrite.merge(kept..index.segments.len(), added)?.map(|(files, _)| files));

        reporter.report(Stage::Saving, 0, 1)?;
        let mut manifest = next_manifest(&index);
        manifest.schema = (*index.schema).clone();
        manifest.next_id = index.next_id;
        manifest.segments = segments;
        turn.swap(&mut transaction, &manifest, NextLog::New(&[]))
    }
}
