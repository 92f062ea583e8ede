use std::{fmt, ops::ControlFlow, path::Path, sync::Arc, time::Duration};

use super::upkeep::Upkeep;
use crate::{
    Error, Index, IndexWriter, Monotone, Progress, VecSets,
    progress::Reporter,
    update::{Folder, Merges, Pace, calibrate},
};

/// How a [`LiveIndex`] writes.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct LiveOptions {
    wait: Duration,
    threads: usize,
}

impl LiveOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// How long a writer waits while another process, or another handle, has the index. By default it fails at once.
    pub fn wait(self, wait: Duration) -> Self {
        Self { wait, ..self }
    }

    /// The threads of a merge in the background. The default is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }
}

/// An index that any number of threads search and change at once.
///
/// A search works on a [`snapshot`](Self::snapshot), and never waits for a writer. Writers take turns, and a small
/// commit costs one sync, which those that wait together share. Flushes and merges run in the background.
///
/// Dropping it cancels those, which loses nothing. [`close`](Self::close) finishes them.
pub struct LiveIndex {
    folder: Arc<Folder>,
    upkeep: Arc<Upkeep>,
    wait: Duration,
}

impl LiveIndex {
    /// Opens the index in `dir`, with the default options. Until it writes, it needs no write access.
    pub fn open(dir: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::new(Index::open(dir)?, &LiveOptions::new()))
    }

    /// Goes on from `index`, which may have just been opened, built or [created](Index::create).
    pub fn new(index: Index, options: &LiveOptions) -> Self {
        let folder = Folder::new(index);
        Self { upkeep: Upkeep::new(folder.clone(), options.threads), folder, wait: options.wait }
    }

    /// The latest state. It has every commit that has returned, through any handle and in any process.
    pub fn snapshot(&self) -> Result<Index, Error> {
        self.folder.latest()
    }

    /// Starts a change, once the handle's other writers have finished. So a thread must not ask for two at once.
    pub fn writer(&self) -> Result<IndexWriter, Error> {
        self.writer_with(|| ControlFlow::Continue(()))
    }

    /// The same, and calls `on_wait` now and then while it waits, which may break to cancel.
    pub fn writer_with(&self, mut on_wait: impl FnMut() -> ControlFlow<()>) -> Result<IndexWriter, Error> {
        let turn = self.folder.take_turn(self.wait, &mut on_wait)?;
        self.upkeep.wake();
        IndexWriter::new(turn, Merges::Background)
    }

    /// As [`Index::calibrate_with`]. Writers wait meanwhile.
    pub fn calibrate_with(
        &self,
        metric: &dyn Monotone,
        queries: Option<&VecSets>,
        mut on_progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        calibrate(&self.folder, self.wait, metric, queries, &mut Reporter(&mut on_progress)).map(drop)
    }

    /// Finishes the flushes and merges that its commits have made due, on the current rayon pool. Those commits are safe
    /// even if this fails.
    pub fn close(self) -> Result<(), Error> {
        self.settle(|_| ControlFlow::Continue(()))
    }
}

/// Unstable: for flyset's own crates.
#[doc(hidden)]
impl LiveIndex {
    /// The state after the handle's own last commit or last [`snapshot`](Self::snapshot). It reads no file.
    pub fn last_snapshot(&self) -> Index {
        self.folder.known()
    }

    /// The same without a wait, for a forked process, in which another thread may never release a lock.
    pub fn try_last_snapshot(&self) -> Option<Index> {
        self.folder.try_known()
    }

    /// Does the work of [`close`](Self::close), and stays open.
    pub fn settle(&self, mut on_progress: impl FnMut(Progress) -> ControlFlow<()>) -> Result<(), Error> {
        self.upkeep.settle(Pace::IDLE, &mut Reporter(&mut on_progress))
    }

    /// Does only as much of it as a commit by [`IndexWriter::open`] would.
    pub fn catch_up(&self, mut on_progress: impl FnMut(Progress) -> ControlFlow<()>) -> Result<(), Error> {
        self.upkeep.settle(Pace::INLINE, &mut Reporter(&mut on_progress))
    }

    /// Ends the work in the background for good. `settle` and `catch_up` still do it.
    pub fn stop_background(&self) {
        self.upkeep.stop();
    }
}

impl Drop for LiveIndex {
    fn drop(&mut self) {
        self.upkeep.stop();
    }
}

impl fmt::Debug for LiveIndex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("LiveIndex").field(&self.folder.known()).finish()
    }
}
