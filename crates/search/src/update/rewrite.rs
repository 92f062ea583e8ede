//! Writing the segments of the next manifest.

use std::ops::Range;

use flyset_store::Transaction;

use super::{calibrations, policy};
use crate::{
    Error, Index, Stage,
    content::{Content, ContentWriter, Inheritance, RowSet, write_array},
    engine::Effort,
    format::{FORMAT_VERSION, Manifest, SegmentFiles},
    progress::Reporter,
    segment::{Recipe, Segment},
};

/// Sets that a merge copies between two reports of progress.
const SETS_PER_REPORT: usize = 4096;

/// The manifest of `index`, in today's format.
pub(crate) fn next_manifest(index: &Index) -> Manifest {
    Manifest {
        format_version: FORMAT_VERSION,
        calibrations: calibrations::asked(index),
        ..index.stored.manifest.clone()
    }
}

/// The files of a stored segment that stays, with all its deletes listed.
pub(crate) fn with_deletes(transaction: &Transaction, index: &Index, number: usize) -> Result<SegmentFiles, Error> {
    let mut files = index.stored.manifest.segments[number].clone();
    let segment = &index.segments[number];
    if segment.has_new_deletes() {
        files.deleted = Some(write_array(transaction, "deleted", &segment.deleted_rows())?.0);
    }
    Ok(files)
}

pub(crate) struct Rewrite<'a, 'r> {
    pub transaction: &'a Transaction,
    pub index: &'a Index,
    pub is_compacting: bool,
    pub reporter: &'a mut Reporter<'r>,
}

/// Some records to copy.
#[derive(Clone, Copy)]
struct Source<'a> {
    content: &'a Content,
    /// Without one, all rows are.
    live: Option<&'a RowSet>,
}

impl<'a> Source<'a> {
    fn of(segment: &'a Segment) -> Self {
        Self { content: &segment.content, live: segment.live() }
    }

    fn all_of(content: &'a Content) -> Self {
        Self { content, live: None }
    }
}

impl Rewrite<'_, '_> {
    /// One segment of the live sets in `run` and then of `added`, which is in this transaction. There is none if they
    /// have no sets.
    pub fn merge(
        &mut self,
        run: Range<usize>,
        added: Option<Content>,
    ) -> Result<Option<(SegmentFiles, Content)>, Error> {
        let Self { transaction, index, .. } = *self;
        // Damage must not be copied under a new checksum.
        for files in index.stored.manifest.segments.iter().take(run.end).skip(run.start) {
            index.verify_files(files.irreplaceable())?;
        }
        let inputs = &index.segments[run.clone()];
        let sources: Vec<_> = inputs.iter().filter(|segment| segment.live_len() > 0).map(Source::of).collect();
        let content = if index.schema.settings.storage.residual_bits().is_some() {
            let (compressed, floats): (Vec<_>, Vec<_>) =
                sources.iter().partition(|it| it.content.sets.codes().is_some());
            let added = self.join(&floats, added)?.map(|floats| self.compress(floats)).transpose()?;
            self.join(&compressed, added)?
        } else {
            self.join(&sources, added)?
        };
        let Some(content) = content else { return Ok(None) };
        let content = content.shared(transaction, &index.schema.settings, self.reporter)?;

        let recipe = self.recipe(run.start, inputs, &content);
        let mut files = Segment::build(transaction, &content, &index.schema.settings, recipe, self.reporter)?;
        if run.start == 0 || recipe.effort == Effort::Full {
            files.engine = calibrations::renew(transaction, index, inputs, &content.sets, files.engine, self.reporter)?;
        }
        Ok(Some((files, content)))
    }

    fn recipe(&self, number: usize, inputs: &[Segment], content: &Content) -> Recipe {
        let whole = Recipe::whole(&self.index.schema);
        if self.is_compacting {
            return whole;
        }
        // They take half the time of a build. So by default they are only kept up where most of the sets have them.
        let sets_with_paper: usize = inputs.iter().filter(|it| it.paper.is_stored()).map(Segment::live_len).sum();
        let is_wanted = self.index.schema.settings.paper.is_some() || 2 * sets_with_paper > content.sets.len();
        Recipe { effort: policy::effort(number, content.sets.len()), stores_paper: whole.stores_paper && is_wanted }
    }

    /// The records of `sources` and then of `added`, which is not copied if it is alone.
    fn join(&mut self, sources: &[Source<'_>], added: Option<Content>) -> Result<Option<Content>, Error> {
        if sources.is_empty() {
            return Ok(added);
        }
        let sources = || sources.iter().copied().chain(added.iter().map(Source::all_of));
        let mut joined = ContentWriter::new(self.transaction, &self.index.schema)?;
        let total = sources().map(|source| source.content.sets.len()).sum();
        let mut done = 0;
        for Source { content, live } in sources() {
            for row in 0..content.sets.len() as u32 {
                if done % SETS_PER_REPORT == 0 {
                    self.reporter.report(Stage::Merging, done, total)?;
                }
                if live.is_none_or(|live| live.contains(row)) {
                    joined.copy(self.transaction, content, row)?;
                }
                done += 1;
            }
        }
        joined.finish(self.transaction)
    }

    /// New vectors use the centroids that the index has, so that they can later be merged with its codes unchanged.
    fn compress(&mut self, floats: Content) -> Result<Content, Error> {
        let index = self.index;
        let compact_files =
            index.stored.manifest.segments.iter().filter_map(|files| files.content.sets.compact.as_ref());
        index.verify_files(compact_files.map(|files| &files.codebook).collect())?;
        let inheritance = Inheritance::of(index.stored_segments().iter().map(|segment| &segment.content.sets))?;
        floats.compressed(self.transaction, &index.schema.settings, inheritance, self.reporter)
    }
}
