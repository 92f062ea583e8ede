//! Threads for the work that blocks, behind a queue of limited length.

use std::{
    io,
    ops::ControlFlow,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
        mpsc,
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use tokio::sync::oneshot;

use crate::{
    error::{Code, Result},
    roster::{Admission, Job, PATIENCE, Roster},
};

/// The threads of a pool.
#[derive(Clone, Copy)]
pub(crate) struct Staff {
    pub threads: usize,
    /// So many of them take a job at once. The others take only one that has had to wait.
    pub eager: usize,
}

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
    roster: Arc<Mutex<Roster>>,
    threads: Vec<JoinHandle<()>>,
    timeout: Duration,
}

impl Pool {
    /// Each thread runs `prepare` first, and keeps what that gives.
    pub fn new<T: 'static>(staff: Staff, timeout: Duration, prepare: fn() -> T) -> io::Result<Self> {
        let (senders, inboxes): (Vec<_>, Vec<_>) = (0..staff.threads).map(|_| mpsc::channel::<Job>()).unzip();
        let roster = Arc::new(Mutex::new(Roster::new(senders, staff.eager)));
        let mut pool = Self { roster, threads: Vec::new(), timeout };
        for (worker, inbox) in inboxes.into_iter().enumerate() {
            let roster = pool.roster.clone();
            pool.threads.push(thread::Builder::new().spawn(move || {
                let _kept = prepare();
                for job in inbox {
                    // The client of a job that panics is told, as its answer is dropped.
                    _ = catch_unwind(AssertUnwindSafe(job));
                    lock(&roster).finish(worker, Instant::now());
                }
            })?);
        }
        Ok(pool)
    }

    /// The time limit counts from now.
    pub async fn run<T: Send + 'static>(&self, work: impl FnOnce(&Task) -> Result<T> + Send + 'static) -> Result<T> {
        let now = Instant::now();
        let task = Task { deadline: now + self.timeout, is_abandoned: Arc::default() };
        let _abandon = Abandon(task.is_abandoned.clone());
        let (answer, mut answered) = oneshot::channel();
        let job: Job = Box::new(move || _ = answer.send(task.check().and_then(|()| work(&task))));
        let admission = lock(&self.roster).admit(job, now);
        let answer = match admission {
            Admission::Refused => return Err(Code::Busy.because("too many requests are waiting; try again soon")),
            Admission::Started => answered.await,
            Admission::Queued => match tokio::time::timeout(PATIENCE, &mut answered).await {
                Ok(answer) => answer,
                Err(_) => {
                    lock(&self.roster).hand_out(Instant::now());
                    answered.await
                }
            },
        };
        answer.unwrap_or_else(|_| Err(Code::Internal.because("the server failed; this is a bug")))
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        lock(&self.roster).dismiss();
        self.threads.drain(..).for_each(|thread| _ = thread.join());
    }
}

fn lock(roster: &Mutex<Roster>) -> MutexGuard<'_, Roster> {
    roster.lock().unwrap_or_else(PoisonError::into_inner)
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
