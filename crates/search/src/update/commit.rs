//! Writing the segments of the next state.

use flyset_store::Transaction;

use super::policy;
use crate::{
    Error, Index, Stage,
    manifest::SegmentFiles,
    progress::Reporter,
    segment::{Ids, RowSet, Segment, SegmentWriter, Sets, Texts, Unlearned, write_array},
};

/// Some of the sets of the next state.
pub(super) enum Source<'a> {
    Old { segment: &'a Segment, files: &'a SegmentFiles, changed: Option<&'a RowSet> },
    New(&'a Unlearned),
}

impl Source<'_> {
    fn parts(&self) -> (&Sets, &Ids, Option<&RowSet>) {
        match self {
            Self::Old { segment, changed, .. } => (&segment.sets, &segment.ids, changed.or(segment.live.as_ref())),
            Self::New(new) => (&new.sets, &new.ids, None),
        }
    }

    fn texts(&self) -> Option<&Texts> {
        match self {
            Self::Old { segment, .. } => segment.texts.as_ref(),
            Self::New(new) => new.texts.as_ref(),
        }
    }

    /// Its live vectors.
    pub fn weight(&self) -> usize {
        let (sets, _, live) = self.parts();
        sets.vector_count() - live.map_or(0, |live| sets.count_in(&live.others(sets.len())))
    }
}

pub(super) struct Commit<'a, 'r> {
    pub transaction: &'a Transaction,
    pub base: &'a Index,
    pub reporter: Reporter<'r>,
}

impl Commit<'_, '_> {
    pub fn segments(&mut self, sources: &[Source<'_>], is_compacting: bool) -> Result<Vec<SegmentFiles>, Error> {
        let weights = sources.iter().map(|source| if is_compacting { 0 } else { source.weight() });
        let write = |run: std::ops::Range<usize>| match sources[run] {
            [Source::New(new)] => self.learn(new),
            ref run @ [Source::Old { segment, files, changed }] => {
                let live = changed.map_or(segment.live_len(), RowSet::len);
                let can_improve = live < segment.len() || !segment.compact.is_current();
                match policy::is_stale(segment.len(), live) || (is_compacting && can_improve) {
                    true => self.merge(run),
                    false => self.keep(segment, files, changed),
                }
            }
            ref run => self.merge(run),
        };
        policy::runs(weights).into_iter().map(write).collect()
    }

    fn keep(&self, segment: &Segment, files: &SegmentFiles, changed: Option<&RowSet>) -> Result<SegmentFiles, Error> {
        let mut files = files.clone();
        if let Some(live) = changed {
            files.deleted = Some(write_array(self.transaction, "deleted", &live.others(segment.len()))?.0);
        }
        Ok(files)
    }

    fn merge(&mut self, run: &[Source<'_>]) -> Result<SegmentFiles, Error> {
        let mut merged = SegmentWriter::new(self.transaction, &self.base.manifest.settings, Some(self.base.dim()))?;
        let (total, mut done) = (run.iter().map(|source| source.parts().0.len()).sum(), 0);
        for source in run {
            if let Source::Old { files, .. } = source {
                // Damage must not be copied under a new checksum.
                self.base.verify_files(files.content())?;
            }
            let (sets, ids, live) = source.parts();
            for row in 0..sets.len() as u32 {
                if done % 4096 == 0 {
                    self.reporter.report(Stage::Merging, done, total)?;
                }
                if live.is_none_or(|live| live.contains(row)) {
                    merged.copy(&ids.text(row), sets, row)?;
                    if let Some(texts) = source.texts().map(|it| it.get(row)).filter(|texts| !texts.is_empty()) {
                        merged.keep_texts(self.transaction, &texts)?;
                    }
                }
                done += 1;
            }
        }
        self.learn(&merged.finish(self.transaction)?.ok_or(Error::NoSets)?)
    }

    fn learn(&mut self, segment: &Unlearned) -> Result<SegmentFiles, Error> {
        segment.learn(self.transaction, &self.base.manifest.settings, &mut self.reporter)
    }
}
