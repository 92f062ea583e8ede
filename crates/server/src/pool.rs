//! Threads for the work that blocks, behind a queue of limited length.

use std::{
    io,
    ops::ControlFlow,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use crossbeam_channel::Sender;
use tokio::sync::oneshot;

use crate::error::{Code, Result};

/// The requests that may wait for each thread. More would only wait longer.
const QUEUED_PER_THREAD: usize = 32;

type Job = Box<dyn FnOnce() + Send>;

/// When the work for one request must end.
pub(crate) struct Task {
    pub deadline: Instant,
    /// Set once nobody waits for the answer.
    pub is_abandoned: Arc<AtomicBool>,
}

impl Task {
    pub fn goes_on(&self) -> ControlFlow<()> {
        let is_over = self.is_abandoned.load(Relaxed) || Instant::now() >= self.deadline;
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub fn check(&self) -> Result<()> {
        if self.goes_on().is_break() { Err(flyset::Error::TimedOut.into()) } else { Ok(()) }
    }
}

/// The future of a request is dropped when its client has gone, and this with it.
struct Abandon(Arc<AtomicBool>);

impl Drop for Abandon {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

/// Dropping it waits for the work that has begun.
pub(crate) struct Pool {
    jobs: Option<Sender<Job>>,
    threads: Vec<JoinHandle<()>>,
    timeout: Duration,
}

impl Pool {
    /// Each thread runs `prepare` first, and keeps what that gives.
    pub fn new<T: 'static>(threads: usize, timeout: Duration, prepare: fn() -> T) -> io::Result<Self> {
        let (jobs, queue) = crossbeam_channel::bounded::<Job>(threads * QUEUED_PER_THREAD);
        let start = |_| {
            let queue = queue.clone();
            thread::Builder::new().spawn(move || {
                let _kept = prepare();
                // The client of a job that panics is told, as its answer is dropped.
                queue.iter().for_each(|job| _ = catch_unwind(AssertUnwindSafe(job)));
            })
        };
        Ok(Self { jobs: Some(jobs), threads: (0..threads).map(start).collect::<io::Result<_>>()?, timeout })
    }

    /// The time limit counts from now.
    pub async fn run<T: Send + 'static>(&self, work: impl FnOnce(&Task) -> Result<T> + Send + 'static) -> Result<T> {
        let task = Task { deadline: Instant::now() + self.timeout, is_abandoned: Arc::default() };
        let _abandon = Abandon(task.is_abandoned.clone());
        let (answer, answered) = oneshot::channel();
        let job = Box::new(move || _ = answer.send(task.check().and_then(|()| work(&task))));
        if self.jobs.as_ref().is_none_or(|jobs| jobs.try_send(job).is_err()) {
            return Err(Code::Busy.because("too many requests are waiting; try again soon"));
        }
        answered.await.unwrap_or_else(|_| Err(Code::Internal.because("the server failed; this is a bug")))
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.jobs = None;
        self.threads.drain(..).for_each(|thread| _ = thread.join());
    }
}

/// Keeps all that this thread would do in parallel on the thread itself. Under load that takes the least CPU time.
pub(crate) fn work_alone() -> Option<rayon::ThreadPool> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build().ok()
}

/// Lets searches go first. Only on Linux does each thread have a priority of its own.
pub(crate) fn give_way() {
    #[cfg(target_os = "linux")]
    {
        const NICENESS: i32 = 10;
        _ = rustix::process::nice(NICENESS);
    }
}
