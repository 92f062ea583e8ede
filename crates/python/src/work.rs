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

use crate::{
    cancel::CancelToken,
    error::{invalid, raise},
};

const TICK: Duration = Duration::from_millis(50);

static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();

pub fn remember_process() {
    FIRST_PROCESS.get_or_init(process::id);
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Pools that no call is using, by process and by number of threads. A forked process has lost its parent's threads.
static IDLE_POOLS: Mutex<BTreeMap<(u32, usize), Vec<ThreadPool>>> = Mutex::new(BTreeMap::new());
/// Of one size. More are made when they are needed, and end after their call.
const MOST_IDLE_POOLS: usize = 16;

/// The threads of one call. No other call has them meanwhile, so a long one never makes a search wait.
///
/// It is taken and dropped under the GIL, so that no fork finds the idle pools locked.
pub struct Pool {
    /// Without one, it is rayon's global pool, which only single searches use.
    own: Option<ThreadPool>,
    key: (u32, usize),
}

impl Pool {
    pub fn new(threads: Option<usize>) -> PyResult<Self> {
        let key = (process::id(), threads.unwrap_or(0));
        let idle = lock(&IDLE_POOLS).get_mut(&key).and_then(Vec::pop);
        let own = idle.map_or_else(|| ThreadPoolBuilder::new().num_threads(key.1).build(), Ok).map_err(invalid)?;
        Ok(Self { own: Some(own), key })
    }

    /// Going to another thread would add to a quick query's time, so it stays on its own where it can.
    pub fn for_one_search(threads: Option<usize>) -> PyResult<Self> {
        let key = (process::id(), 0);
        if threads.is_none() && FIRST_PROCESS.get() == Some(&key.0) {
            Ok(Self { own: None, key })
        } else {
            Self::new(threads)
        }
    }

    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.own {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let Some(pool) = self.own.take() else { return };
        let mut idle = lock(&IDLE_POOLS);
        let pools = idle.entry(self.key).or_default();
        if pools.len() < MOST_IDLE_POOLS {
            pools.push(pool);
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
        self.run_until(py, None, work)
    }

    /// The same, and it also stops once the user cancels `token`.
    pub fn run_until<T: Send>(
        &self,
        py: Python<'_>,
        token: Option<&CancelToken>,
        work: impl FnOnce(Watch<'_>, &Arc<AtomicBool>) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        token.map_or(Ok(()), CancelToken::check)?;
        let pool = &Pool::new(self.threads)?;
        let stop = &Arc::new(AtomicBool::new(false));
        let (sender, messages) = mpsc::channel();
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
                let shown = self.show(&messages, token).inspect_err(|_| stop.store(true, Relaxed));
                let outcome = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                shown.and_then(|()| outcome.map_err(raise))
            })
        })
    }

    fn show(&self, messages: &mpsc::Receiver<Message>, token: Option<&CancelToken>) -> PyResult<()> {
        loop {
            let message = match messages.recv_timeout(TICK) {
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
                message => message.ok(),
            };
            Python::attach(|py| {
                py.check_signals()?;
                token.map_or(Ok(()), CancelToken::check)?;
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
