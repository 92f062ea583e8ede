//! An open index: its latest state, and the turns of its writers.

use std::{
    ops::ControlFlow,
    path::PathBuf,
    process,
    sync::{Arc, Mutex},
    time::Duration,
};

use flyset::{LiveIndex, LiveOptions};
use flyset_ingest::{Event, Target};
use pyo3::prelude::*;

use crate::{
    array::Array,
    error::{invalid, raise},
    index::Index,
    work::{Job, lock},
    writer::Writer,
};

#[pyclass(frozen)]
pub struct Handle {
    /// With the process that it belongs to. It is locked only under the GIL, and so never during a fork.
    live: Mutex<(u32, Arc<LiveIndex>)>,
    dir: PathBuf,
    options: LiveOptions,
}

impl Handle {
    /// A forked process has lost its parent's threads, and with them any locks that they held. So it gets a new handle.
    fn live(&self) -> PyResult<Arc<LiveIndex>> {
        let mut live = lock(&self.live);
        if live.0 != process::id() {
            let index = live.1.try_last_snapshot().map_or_else(|| flyset::Index::open(&self.dir), Ok).map_err(raise)?;
            let own = (process::id(), Arc::new(LiveIndex::new(index, &self.options)));
            std::mem::forget(std::mem::replace(&mut *live, own));
        }
        Ok(live.1.clone())
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        let live = lock(&self.live);
        if live.0 != process::id() {
            // Dropping the parent's handle would wait for threads that are not here.
            std::mem::forget(live.1.clone());
        }
    }
}

#[pymethods]
impl Handle {
    /// `wait` is in seconds, and may be infinite.
    #[new]
    fn new(index: &Index, wait: f64, threads: Option<usize>) -> Self {
        let wait = Duration::try_from_secs_f64(wait).unwrap_or(Duration::MAX);
        let options = LiveOptions::new().wait(wait).threads(threads.unwrap_or(0));
        let live = Arc::new(LiveIndex::new(index.0.clone(), &options));
        Self { live: (process::id(), live).into(), dir: index.0.dir().into(), options }
    }

    /// The state after its own last commit, or its last look at the folder.
    fn last(&self) -> PyResult<Index> {
        Ok(Index(self.live()?.last_snapshot()))
    }

    /// The state with all that anyone has committed.
    fn latest(&self, py: Python<'_>) -> PyResult<Index> {
        let live = self.live()?;
        py.detach(|| live.snapshot()).map(Index).map_err(raise)
    }

    /// Waits for its turn, until Ctrl-C.
    fn writer(&self, py: Python<'_>) -> PyResult<Writer> {
        let live = self.live()?;
        let mut interruption = Ok(());
        let on_wait = || {
            interruption = Python::attach(|py| py.check_signals());
            if interruption.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let writer = py.detach(|| live.writer_with(on_wait));
        interruption?;
        Ok(Writer::from(Target::Change(writer.map_err(raise)?.into(), false)))
    }

    fn calibrate(&self, py: Python<'_>, metric: &str, queries: Option<Vec<Array<'_>>>, job: Job) -> PyResult<()> {
        let live = self.live()?;
        let index = Index(live.last_snapshot());
        let sample = queries.map(|queries| index.collect(py, &queries, 0)).transpose()?;
        let metric = metric.parse().map_err(invalid)?;
        job.run(py, |watch, _| flyset_ingest::calibrate(&live, metric, sample.as_ref(), watch))
    }

    fn set_metric(&self, py: Python<'_>, metric: &str, job: Job) -> PyResult<()> {
        let live = self.live()?;
        let metric = metric.parse().map_err(invalid)?;
        job.run(py, |watch, _| flyset_ingest::set_metric(&live, metric, watch))
    }

    /// Finishes all flushes and merges that are due.
    fn settle(&self, py: Python<'_>, job: Job) -> PyResult<()> {
        let live = self.live()?;
        job.run(py, |watch, _| Ok(live.settle(|progress| watch(Event::from(progress)))?))
    }

    /// Finishes only those that a command would have made.
    fn catch_up(&self, py: Python<'_>, job: Job) -> PyResult<()> {
        let live = self.live()?;
        job.run(py, |watch, _| Ok(live.catch_up(|progress| watch(Event::from(progress)))?))
    }

    /// Cancels the work in the background, for good.
    fn stop(&self, py: Python<'_>) -> PyResult<()> {
        let live = self.live()?;
        py.detach(|| live.stop_background());
        Ok(())
    }
}
