//! Writing the segments of the next state.

use flyset_store::Transaction;

use super::policy;
use crate::{
    Error, Index, Stage,
    content::{Content, ContentWriter, RowSet, write_array},
    format::{Manifest, SegmentFiles},
    progress::Reporter,
    segment::Segment,
};

/// Sets that a merge copies between two reports of progress.
const SETS_PER_REPORT: usize = 4096;

/// Some of the sets of the next state.
pub(super) enum Source<'a> {
    /// `changed` is the rows that are left, if this commit deletes any.
    Old {
        segment: &'a Segment,
        files: &'a SegmentFiles,
        changed: Option<&'a RowSet>,
    },
    New(&'a Content),
}

impl Source<'_> {
    fn content(&self) -> &Content {
        match self {
            Self::Old { segment, .. } => &segment.content,
            Self::New(content) => content,
        }
    }

    /// Without one, all rows are live.
    fn live(&self) -> Option<&RowSet> {
        match self {
            Self::Old { segment, changed, .. } => changed.or(segment.live.as_ref()),
            Self::New(_) => None,
        }
    }

    /// Its live vectors.
    pub fn weight(&self) -> usize {
        self.content().live_vector_count(self.live())
    }
}

pub(super) struct Commit<'a, 'r> {
    pub transaction: &'a Transaction,
    pub base: &'a Index,
    /// That of the next state, but for its segments.
    pub manifest: &'a Manifest,
    pub is_compacting: bool,
    pub reporter: Reporter<'r>,
}

impl Commit<'_, '_> {
    pub fn segments(&mut self, sources: &[Source<'_>]) -> Result<Vec<SegmentFiles>, Error> {
        // Segments of no weight all merge into one.
        let weights = sources.iter().map(|source| if self.is_compacting { 0 } else { source.weight() });
        policy::runs(weights).into_iter().map(|run| self.write(&sources[run])).collect()
    }

    /// The one segment that `run` becomes.
    fn write(&mut self, run: &[Source<'_>]) -> Result<SegmentFiles, Error> {
        match *run {
            [Source::New(content)] => self.build(content),
            [Source::Old { segment, files, changed }] if !self.needs_rewriting(segment, changed) => {
                self.keep(segment, files, changed)
            }
            _ => self.merge(run),
        }
    }

    fn needs_rewriting(&self, segment: &Segment, changed: Option<&RowSet>) -> bool {
        let live = changed.map_or(segment.live_len(), RowSet::len);
        let can_improve = live < segment.len() || !segment.is_current();
        policy::is_stale(segment.len(), live) || (self.is_compacting && can_improve)
    }

    fn keep(&self, segment: &Segment, files: &SegmentFiles, changed: Option<&RowSet>) -> Result<SegmentFiles, Error> {
        let mut files = files.clone();
        if let Some(live) = changed {
            let (deleted, _) = write_array(self.transaction, "deleted", &live.others(segment.len()))?;
            files.deleted = Some(deleted);
        }
        Ok(files)
    }

    fn merge(&mut self, run: &[Source<'_>]) -> Result<SegmentFiles, Error> {
        let mut merged = ContentWriter::extending(self.transaction, self.manifest)?;
        let total = run.iter().map(|source| source.content().sets.len()).sum();
        let mut done = 0;
        for source in run {
            if let Source::Old { files, .. } = source {
                // Damage must not be copied under a new checksum.
                self.base.verify_files(files.irreplaceable())?;
            }
            for row in 0..source.content().sets.len() as u32 {
                if done % SETS_PER_REPORT == 0 {
                    self.reporter.report(Stage::Merging, done, total)?;
                }
                if source.live().is_none_or(|live| live.contains(row)) {
                    merged.copy(self.transaction, source.content(), row)?;
                }
                done += 1;
            }
        }
        self.build(&merged.finish(self.transaction)?.ok_or(Error::NoSets)?)
    }

    fn build(&mut self, content: &Content) -> Result<SegmentFiles, Error> {
        Segment::build(self.transaction, content, &self.manifest.settings, &mut self.reporter)
    }
}
