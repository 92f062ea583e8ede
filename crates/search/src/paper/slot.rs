//! A segment's place for the paper's structures: read from its files, or else computed at their first use.

use std::{
    panic,
    sync::{Mutex, OnceLock, PoisonError},
    thread,
};

use flyset_store::Snapshot;

use super::{
    build::compute,
    methods::{Paper, Tables},
    table::Table,
};
use crate::{
    Error,
    content::{Sets, open_table},
    format::PaperFiles,
    query::SegmentQuery,
    settings::Settings,
};

pub(crate) struct PaperSlot {
    paper: OnceLock<Paper>,
    is_stored: bool,
    settings: Settings,
    /// Held by the one search that computes them, while the others wait.
    computing: Mutex<()>,
}

impl PaperSlot {
    /// For a segment that does not store them.
    pub fn empty(settings: &Settings) -> Self {
        Self { paper: OnceLock::new(), is_stored: false, settings: *settings, computing: Mutex::new(()) }
    }

    pub fn open(
        snapshot: &Snapshot,
        files: Option<&PaperFiles>,
        sets: &Sets,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let shape = settings.shape()?;
        let Some(files) = files else { return Ok(Self::empty(settings)) };
        let tables = Tables {
            weights: Table::Mapped(open_table(snapshot, &files.hasher, shape.bits() + 1, sets.dim())?),
            codes: Table::Mapped(open_table(snapshot, &files.codes, sets.vector_count(), shape.words())?),
            lists: Table::Mapped(snapshot.blob(&files.lists)?.cast()?),
            sketches: Table::Mapped(open_table(snapshot, &files.sketches, sets.len(), shape.words())?),
        };
        Ok(Self { paper: Paper::new(shape, tables)?.into(), is_stored: true, ..Self::empty(settings) })
    }

    pub fn is_stored(&self) -> bool {
        self.is_stored
    }

    /// The structures for the segment of `task`. Computed ones are the same as a build would have stored.
    pub fn get(&self, task: &SegmentQuery<'_>) -> Result<&Paper, Error> {
        let origin = if self.is_stored { "stored" } else { "computed at first use" };
        task.trace.begin_plan(|| format!("the paper's structures, {origin}"));
        if let Some(paper) = self.paper.get() {
            return Ok(paper);
        }
        let _computing = self.computing.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(paper) = self.paper.get() {
            return Ok(paper);
        }
        let sets = &task.content.sets;
        let paper = on_own_pool(|| compute(sets, &self.settings))??;
        Ok(self.paper.get_or_init(|| paper))
    }
}

/// Runs `work` on as many new threads as the current pool has, while this thread does nothing.
///
/// A thread that waits inside its own pool takes on other jobs, such as another query that needs the lock it holds.
fn on_own_pool<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build();
    let pool = pool.map_err(|error| Error::Threads { reason: error.to_string() })?;
    let outcome = thread::scope(|scope| scope.spawn(|| pool.install(work)).join());
    Ok(outcome.unwrap_or_else(|payload| panic::resume_unwind(payload)))
}
