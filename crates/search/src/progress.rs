use std::ops::{ControlFlow, Range};

use crate::{Error, names::named};

/// A part of a build or a commit. They run one after another for each segment that is written, which has only the
/// stages of its own structures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Copying the live sets of some segments into one. A build has no such stage.
    Merging,
    /// Learning the hasher.
    Training,
    /// Hashing every vector.
    Hashing,
    /// Making each set's count Bloom filter, and the inverted lists of them.
    Counting,
    /// Making each set's binary Bloom filter, or for points its extents and pivot distances.
    Sketching,
    /// Giving every vector its code, and every set its sketch.
    Quantizing,
    /// Grouping the sketches into cells, the sets into a tree, or the vectors around centroids.
    Grouping,
    /// Finding how far `auto` must look for each recall.
    Calibrating,
    /// Making the files durable.
    Saving,
    /// Finding near pairs, which is no part of a build.
    Pairing,
}

named!(
    Stage, "the stage",
    Merging => "merging", Training => "training", Hashing => "hashing", Counting => "counting",
    Sketching => "sketching", Quantizing => "quantizing", Grouping => "grouping", Calibrating => "calibrating",
    Saving => "saving", Pairing => "pairing"
);

/// How far a build has come. Each stage is first reported with nothing done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The stage that is running.
    pub stage: Stage,
    /// Its steps that are done.
    pub done: u64,
    /// All its steps.
    pub total: u64,
}

/// Tells the caller of progress, and turns its wish to stop into an error.
pub(crate) struct Reporter<'a>(pub &'a mut dyn FnMut(Progress) -> ControlFlow<()>);

impl Reporter<'_> {
    pub fn report(&mut self, stage: Stage, done: usize, total: usize) -> Result<(), Error> {
        match self.0(Progress { stage, done: done as u64, total: total as u64 }) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::Cancelled),
        }
    }

    /// Runs a stage over `0..total`, `step` items at a time.
    pub fn in_steps(
        &mut self,
        stage: Stage,
        total: usize,
        step: usize,
        mut work: impl FnMut(Range<usize>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let step = step.max(1);
        for start in (0..total).step_by(step) {
            self.report(stage, start, total)?;
            work(start..total.min(start + step))?;
        }
        self.report(stage, total, total)
    }
}
