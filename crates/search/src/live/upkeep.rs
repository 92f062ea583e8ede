//! The threads that flush and merge in the background.
//!
//! A supervisor starts with the first write, looks at the index many times a second, and gives each job that is due a
//! thread. It ends once commits have paused and nothing is due, so an index that is only read has no threads.

use std::{
    ops::ControlFlow,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    thread,
    time::{Duration, Instant},
};

use flyset_store::Latch;

use super::{
    job::{Built, Job, Kind},
    pools::{Pools, Urgency},
};
use crate::{
    Error, Index, Stage,
    progress::Reporter,
    serial::Serial,
    update::{Folder, Pace, flush_start},
};

/// A stream of single adds fills a tenth of the log in this time.
const TICK: Duration = Duration::from_millis(20);
/// After so long without a commit, more are not expected soon.
const QUIET: Duration = Duration::from_millis(250);
/// A full disk or a damaged file is not gone at once, and each try may cost a whole merge.
const RETRY_AFTER: Duration = Duration::from_secs(10);
/// While one long merge runs, another keeps the segments after it few.
const MOST_MERGES: usize = 2;
/// How long a caller waits to publish a job while some writer has the lock. After that, the job is left to that writer.
const LONGEST_WAIT_TO_PUBLISH: Duration = Duration::from_secs(5);

pub(super) struct Upkeep {
    folder: Arc<Folder>,
    /// Those of a merge. 0 is one for each core.
    threads: usize,
    board: Mutex<Board>,
    changed: Condvar,
}

#[derive(Default)]
struct Board {
    is_supervised: bool,
    is_stopped: bool,
    /// The callers of `settle`. While there is one, the supervisor starts nothing.
    settling: usize,
    running: Vec<Claim>,
    /// Held while a merge runs.
    merge_latch: Option<Latch>,
    failed_at: Option<Instant>,
}

/// A job's kind, and the segments that no other may take.
#[derive(PartialEq)]
struct Claim {
    kind: Kind,
    inputs: Vec<Serial>,
}

impl Claim {
    fn of(job: &Job) -> Self {
        Self { kind: job.kind, inputs: job.inputs().iter().map(|input| input.serial).collect() }
    }
}

impl Board {
    /// The next job that is due and that can run beside the others.
    fn claim(&mut self, index: Index, pace: Pace) -> Result<Option<Job>, Error> {
        let stored = index.stored_segments();
        let is_claimed = |serial| self.running.iter().any(|claim| claim.inputs.contains(&serial));
        let free = stored.iter().rposition(|segment| is_claimed(segment.serial)).map_or(0, |claimed| claimed + 1);
        let running = |kind| self.running.iter().filter(|claim| claim.kind == kind).count();

        let job = if running(Kind::Flush) == 0 && !pace.has_room(&index, 0, 0) {
            Job { kind: Kind::Flush, run: flush_start(stored).max(free)..index.segments.len(), index }
        } else if let Some(due) = pace.due_among(&stored[free..])
            // At an eager pace, the merge would be due again as soon as the flush ends.
            && (running(Kind::Flush) == 0 || pace == Pace::BUSY)
            && running(Kind::Merge) < MOST_MERGES
        {
            if self.merge_latch.is_none() {
                let Some(latch) = Latch::merging(index.dir())? else { return Ok(None) };
                self.merge_latch = Some(latch);
            }
            Job { kind: Kind::Merge, run: free + due.start..free + due.end, index }
        } else {
            return Ok(None);
        };
        self.running.push(Claim::of(&job));
        Ok(Some(job))
    }
}

/// A job that is on the board until this is dropped.
struct Running<'a> {
    job: Job,
    upkeep: &'a Upkeep,
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        let claim = Claim::of(&self.job);
        let mut board = self.upkeep.board();
        board.running.retain(|other| *other != claim);
        if board.running.iter().all(|other| other.kind != Kind::Merge) {
            board.merge_latch = None;
        }
        self.upkeep.changed.notify_all();
    }
}

impl Upkeep {
    pub fn new(folder: Arc<Folder>, threads: usize) -> Arc<Self> {
        Arc::new(Self { folder, threads, board: Mutex::default(), changed: Condvar::new() })
    }

    /// Called during a writer's turn. Without a thread, commits flush the log themselves when it is full.
    pub fn wake(self: &Arc<Self>) {
        let mut board = self.board();
        if !board.is_supervised && !board.is_stopped {
            let this = self.clone();
            board.is_supervised =
                thread::Builder::new().name("flyset-upkeep".into()).spawn(move || this.supervise()).is_ok();
        }
    }

    /// Waits for the jobs that are running, and then does on this thread all that is due at `pace`.
    pub fn settle(&self, pace: Pace, reporter: &mut Reporter<'_>) -> Result<(), Error> {
        if self.folder.last_commit().is_none() {
            return Ok(());
        }
        self.board().settling += 1;
        let settled = self.do_all(pace, reporter);
        self.board().settling -= 1;
        settled
    }

    /// Cancels the jobs, and waits until they have removed their files.
    pub fn stop(&self) {
        let mut board = self.board();
        board.is_stopped = true;
        self.changed.notify_all();
        drop(self.changed.wait_while(board, |board| board.is_supervised || !board.running.is_empty()));
    }

    fn do_all(&self, pace: Pace, reporter: &mut Reporter<'_>) -> Result<(), Error> {
        let last_commit = self.folder.last_commit();
        // Behind a writer that goes on, there would always be more to do.
        while self.folder.last_commit() == last_commit {
            let waited = self.changed.wait_timeout_while(self.board(), TICK, |board| !board.running.is_empty());
            let (mut board, time) = waited.unwrap_or_else(PoisonError::into_inner);
            if time.timed_out() {
                drop(board);
                reporter.report(Stage::Merging, 0, 0)?;
                continue;
            }
            let Some(job) = board.claim(self.folder.known(), pace)? else { return Ok(()) };
            drop(board);
            let running = Running { job, upkeep: self };
            let built = running.job.build(reporter)?;
            match self.publish(&running.job, built) {
                // Another writer is at work, and does what is left.
                Err(Error::Cancelled) => return Ok(()),
                published => published?,
            }
        }
        Ok(())
    }

    fn supervise(&self) {
        let pools = &Pools::new(self.threads);
        thread::scope(|scope| {
            let mut board = self.board();
            while !board.is_stopped {
                let is_quiet = self.folder.quiet_time().is_some_and(|time| time >= QUIET);
                let pace = if is_quiet { Pace::IDLE } else { Pace::BUSY };
                let is_resting = board.failed_at.is_some_and(|at| at.elapsed() < RETRY_AFTER);
                let may_start = self.folder.last_commit().is_some() && board.settling == 0 && !is_resting;
                if may_start && let Ok(Some(job)) = board.claim(self.folder.known(), pace) {
                    drop(board);
                    let running = Running { job, upkeep: self };
                    let run = move || self.run_in_background(&running.job, pools);
                    if thread::Builder::new().spawn_scoped(scope, run).is_err() {
                        self.board().failed_at = Some(Instant::now());
                    }
                    board = self.board();
                } else if is_quiet && board.running.is_empty() {
                    break;
                } else {
                    board = self.changed.wait_timeout(board, TICK).unwrap_or_else(PoisonError::into_inner).0;
                }
            }
            board.is_supervised = false;
            self.changed.notify_all();
        });
    }

    /// A failure loses nothing. It comes back, and is reported, when a commit or `settle` does the same work.
    fn run_in_background(&self, job: &Job, pools: &Pools) {
        let mut on_progress = |_| {
            let is_wanted = !self.board().is_stopped && job.place_in(&self.folder.known()).is_some();
            if is_wanted { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let urgency = match job.kind {
            Kind::Flush => Urgency::Prompt,
            Kind::Merge => Urgency::Patient,
        };
        let built = pools.run(urgency, || job.build(&mut Reporter(&mut on_progress)));
        let outcome = built.and_then(|built| pools.run(Urgency::Prompt, || self.publish(job, built)));
        let is_overtaken = job.place_in(&self.folder.known()).is_none();
        if outcome.is_err() && !is_overtaken {
            self.board().failed_at = Some(Instant::now());
        }
    }

    fn publish(&self, job: &Job, built: Built) -> Result<(), Error> {
        let started = Instant::now();
        job.publish(built, &self.folder, &mut || {
            let board = self.board();
            let keeps_caller = board.settling > 0 && started.elapsed() > LONGEST_WAIT_TO_PUBLISH;
            if board.is_stopped || keeps_caller { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    }

    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
