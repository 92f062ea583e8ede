//! Running long work without the GIL, on the right threads, and where Ctrl-C can stop it.

use std::{
    collections::BTreeMap,
    ops::ControlFlow,
    process,
    sync::{
        Arc, Mutex, MutexGuard, OnceLock, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

use flyset_ingest::{Error, Event, Watch, brief};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{invalid, raise};

const TICK: Duration = Duration::from_millis(50);

static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();

pub fn remember_process() {
    FIRST_PROCESS.get_or_init(process::id);
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Rayon's global pool, or one of our own. Going to another thread would add to a quick query's time.
pub struct Pool(Option<Arc<ThreadPool>>);

impl Pool {
    /// A forked process has lost the threads of its parent's pools, so it gets new ones.
    pub fn new(threads: Option<usize>) -> PyResult<Self> {
        static POOLS: Mutex<BTreeMap<(u32, usize), Arc<ThreadPool>>> = Mutex::new(BTreeMap::new());
        let key = (process::id(), threads.unwrap_or(0));
        if threads.is_none() && FIRST_PROCESS.get() == Some(&key.0) {
            return Ok(Self(None));
        }
        let mut pools = lock(&POOLS);
        if let std::collections::btree_map::Entry::Vacant(entry) = pools.entry(key) {
            entry.insert(ThreadPoolBuilder::new().num_threads(key.1).build().map_err(invalid)?.into());
        }
        Ok(Self(pools.get(&key).cloned()))
    }

    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

/// The Python side's `Job`.
#[derive(FromPyObject)]
pub struct Job {
    threads: Option<usize>,
    progress: Py<PyAny>,
    warn: Py<PyAny>,
}

enum Message {
    Progress(&'static str, u64, u64),
    Warning(String),
}

impl Job {
    /// Runs `work` on another thread, since only this one may handle signals. Its flag is set when it should stop.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Watch<'_>, &Arc<AtomicBool>) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let (pool, stop, (sender, messages)) =
            (Pool::new(self.threads)?, &Arc::new(AtomicBool::new(false)), mpsc::channel());
        let mut last = Instant::now();
        let mut watch = move |event: Event<'_>| {
            match event {
                Event::Warning(warning) => _ = sender.send(Message::Warning(brief(warning))),
                Event::Progress(stage, done, total) if total == 0 || last.elapsed() > TICK => {
                    (last, _) = (Instant::now(), sender.send(Message::Progress(stage, done, total)));
                }
                Event::Progress(..) => {}
            }
            if stop.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        py.detach(move || {
            thread::scope(|scope| {
                let worker = scope.spawn(move || pool.install(move || work(&mut watch, stop)));
                let shown = self.show(&messages).inspect_err(|_| stop.store(true, Relaxed));
                let outcome = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                shown.and_then(|()| outcome.map_err(raise))
            })
        })
    }

    fn show(&self, messages: &mpsc::Receiver<Message>) -> PyResult<()> {
        loop {
            let message = match messages.recv_timeout(TICK) {
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
                message => message.ok(),
            };
            Python::attach(|py| {
                py.check_signals()?;
                match message {
                    Some(Message::Progress(stage, done, total)) => {
                        self.progress.call1(py, (stage, done, total)).map(drop)
                    }
                    Some(Message::Warning(warning)) => self.warn.call1(py, (warning,)).map(drop),
                    None => Ok(()),
                }
            })?;
        }
    }
}
