//! The threads on which background jobs run.
//!
//! They are kept from one job to the next. glibc gives new threads its arenas in turn, and each arena keeps about ten
//! megabytes of what a job has freed. With new threads for each job, memory would grow until every arena had them.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Urgency {
    /// Short work that commits depend on. It gets one thread.
    Prompt,
    /// Long work, which gives way to searches.
    Patient,
}

pub(super) struct Pools {
    /// Those of patient work. 0 is one for each core.
    threads: usize,
    idle: Mutex<Vec<(Urgency, ThreadPool)>>,
}

impl Pools {
    pub fn new(threads: usize) -> Self {
        Self { threads, idle: Mutex::default() }
    }

    /// Runs `work` on a pool that it has to itself.
    pub fn run<T: Send>(&self, urgency: Urgency, work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
        let pool = self.take_idle(urgency).map_or_else(|| self.start(urgency), Ok)?;
        let outcome = pool.install(work);
        self.idle().push((urgency, pool));
        outcome
    }

    /// The one that was used last.
    fn take_idle(&self, urgency: Urgency) -> Option<ThreadPool> {
        let mut idle = self.idle();
        let last = idle.iter().rposition(|(own, _)| *own == urgency)?;
        Some(idle.remove(last).1)
    }

    fn start(&self, urgency: Urgency) -> Result<ThreadPool, Error> {
        let builder = match urgency {
            Urgency::Prompt => ThreadPoolBuilder::new().num_threads(1),
            Urgency::Patient => ThreadPoolBuilder::new().num_threads(self.threads).start_handler(|_| lower_priority()),
        };
        builder.build().map_err(|error| Error::Threads { reason: error.to_string() })
    }

    fn idle(&self) -> MutexGuard<'_, Vec<(Urgency, ThreadPool)>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Only on Linux does each thread have a priority of its own.
fn lower_priority() {
    /// Beside a busy thread, this leaves a tenth of a core, so that a merge still ends.
    #[cfg(target_os = "linux")]
    const NICENESS: i32 = 10;
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(NICENESS);
}

#[cfg(test)]
mod tests {
    use std::thread::{self, ThreadId};

    use super::*;

    fn thread_of(pools: &Pools, urgency: Urgency) -> ThreadId {
        pools.run(urgency, || Ok(thread::current().id())).unwrap()
    }

    #[test]
    fn later_work_of_the_same_urgency_runs_on_the_same_thread() {
        let pools = Pools::new(1);
        let prompt = thread_of(&pools, Urgency::Prompt);
        let patient = thread_of(&pools, Urgency::Patient);
        assert_ne!(prompt, patient);
        assert_eq!(thread_of(&pools, Urgency::Prompt), prompt);
        assert_eq!(thread_of(&pools, Urgency::Patient), patient);
    }

    #[test]
    fn work_does_not_wait_for_a_pool_that_is_in_use() {
        let pools = Pools::new(1);
        let both = || Ok((thread::current().id(), thread_of(&pools, Urgency::Prompt)));
        let (outer, inner) = pools.run(Urgency::Prompt, both).unwrap();
        assert_ne!(outer, inner);
    }
}
