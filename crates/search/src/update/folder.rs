//! One process's hold on an index: the state that searches see, and the turns in which writers change it.
//!
//! A *session* lasts from when a turn takes the writer's lock until no turn runs and no commit waits for its sync. A
//! commit gives up its turn as soon as its frame is written, so the next can follow at once and share that sync.

use std::{
    ops::ControlFlow,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    thread,
    time::{Duration, Instant},
};

use flyset_store::{Latch, Lock, LogWriter, Lull, NextLog, Transaction};

use super::rewrite::next_manifest;
use crate::{Error, Index, format::Manifest, serial::Serial};

/// How often a waiting writer is asked whether it still wants its turn.
const PATIENCE_TICK: Duration = Duration::from_millis(50);
/// The system cannot wait for a lock with a limit, so it is tried this often.
const LOCK_RETRY: Duration = Duration::from_millis(1);

/// Asked now and then during a wait, and may break to end it.
pub(crate) type OnWait<'a> = &'a mut dyn FnMut() -> ControlFlow<()>;

pub(crate) struct Folder {
    view: Mutex<View>,
    queue: Mutex<Queue>,
    turn_ended: Condvar,
}

struct View {
    /// It has only commits that are durable.
    index: Index,
    /// While a session runs, no one else can commit, and the log may end in frames that are not yet synced.
    is_in_session: bool,
    /// Counts the starts of sessions.
    sessions: u64,
    /// While it lasts, the files have nothing that `index` lacks.
    lull: Lull,
}

struct Queue {
    is_taken: bool,
    /// Flushes and merges that wait. They go first, or a stream of commits would shut them out.
    waiting_upkeep: usize,
    /// The turn that runs, and those that wait for their sync.
    members: usize,
    session: Option<Session>,
    /// Set when a sync fails. What the disk has is then unknown, so the next commit writes the log and the manifest anew.
    is_suspect: bool,
    has_cleared_leftovers: bool,
    last_commit: Option<Instant>,
}

#[derive(Clone)]
struct Session {
    lock: Arc<Lock>,
    /// An index of an earlier format has none.
    log: Option<Arc<LogWriter>>,
    /// With all commits that are written, synced or not.
    head: Index,
    has_failed: bool,
}

impl Folder {
    pub fn new(index: Index) -> Arc<Self> {
        let queue = Queue {
            is_taken: false,
            waiting_upkeep: 0,
            members: 0,
            session: None,
            is_suspect: false,
            has_cleared_leftovers: false,
            last_commit: None,
        };
        let view = View { index, is_in_session: false, sessions: 0, lull: Lull::default() };
        Arc::new(Self { view: view.into(), queue: queue.into(), turn_ended: Condvar::new() })
    }

    /// The latest state that is known here.
    pub fn known(&self) -> Index {
        self.view().index.clone()
    }

    /// The same, unless another thread is reading or changing it at this moment.
    pub fn try_known(&self) -> Option<Index> {
        self.view.try_lock().ok().map(|view| view.index.clone())
    }

    /// The latest state, with what others have committed. It waits for no writer.
    pub fn latest(&self) -> Result<Index, Error> {
        let view = self.view();
        let known = view.index.clone();
        let sessions = view.sessions;
        let lull = view.lull;
        if view.is_in_session {
            return Ok(known);
        }
        drop(view);
        let stamp = known.stored.snapshot.stamp();
        if stamp.is_some_and(|stamp| lull.lasts(&stamp)) {
            return Ok(known);
        }
        let successor = known.successor();

        let mut view = self.view();
        if view.sessions != sessions {
            // That session has read all that was committed before, and what was read here may not be synced yet.
            return Ok(view.index.clone());
        }
        let Some(latest) = successor? else {
            if let Some(stamp) = stamp {
                view.lull.note(stamp);
            }
            return Ok(known);
        };
        if view.index.serial == known.serial {
            view.index = latest.clone();
        }
        Ok(latest)
    }

    /// How long no commit has been made, or `None` while a turn runs.
    pub fn quiet_time(&self) -> Option<Duration> {
        let queue = self.queue();
        (queue.members == 0).then(|| queue.last_commit.map_or(Duration::MAX, |at| at.elapsed()))
    }

    /// When a writer here last made one, if ever.
    pub fn last_commit(&self) -> Option<Instant> {
        self.queue().last_commit
    }

    /// Waits for the other threads, and up to `wait` for a writer that has the lock elsewhere.
    pub fn take_turn(self: &Arc<Self>, wait: Duration, on_wait: OnWait<'_>) -> Result<Turn, Error> {
        let mut first_refusal = None;
        loop {
            let place = self.queue_up(|queue| queue.waiting_upkeep == 0, on_wait)?;
            match place.begin(None) {
                Err(error) if is_locked(&error) && first_refusal.get_or_insert_with(Instant::now).elapsed() < wait => {}
                turn => return turn,
            }
            pause(on_wait)?;
        }
    }

    /// A turn that is only for swapping the manifest. Writers elsewhere wait for it, and do not fail.
    pub fn take_upkeep_turn(self: &Arc<Self>, on_wait: OnWait<'_>) -> Result<Turn, Error> {
        let index = self.known();
        loop {
            self.queue().waiting_upkeep += 1;
            let place = self.queue_up(|_| true, on_wait);
            self.queue().waiting_upkeep -= 1;
            let place = place.inspect_err(|_| self.turn_ended.notify_all())?;
            match Latch::gate(index.dir())?.map(|gate| place.begin(Some(gate))) {
                Some(Err(error)) if is_locked(&error) => {}
                Some(turn) => return turn,
                None => {}
            }
            pause(on_wait)?;
        }
    }

    fn queue_up(self: &Arc<Self>, is_next: impl Fn(&Queue) -> bool, on_wait: OnWait<'_>) -> Result<Place, Error> {
        // A session that has failed must end before the next can read what it left.
        let must_wait = |queue: &mut Queue| {
            queue.is_taken || !is_next(queue) || queue.session.as_ref().is_some_and(|session| session.has_failed)
        };
        loop {
            let waited = self.turn_ended.wait_timeout_while(self.queue(), PATIENCE_TICK, must_wait);
            let (mut queue, time) = waited.unwrap_or_else(PoisonError::into_inner);
            if !time.timed_out() {
                queue.is_taken = true;
                queue.members += 1;
                return Ok(Place { folder: self.clone(), has_turn: true });
            }
            drop(queue);
            if on_wait().is_break() {
                return Err(Error::Cancelled);
            }
        }
    }

    /// Wakes one writer if the turn is free, as the others would only go back to sleep.
    fn wake_next(&self, queue: MutexGuard<'_, Queue>) {
        if queue.is_taken {
            return;
        }
        let upkeep_waits = queue.waiting_upkeep > 0;
        drop(queue);
        // That goes first, and cannot be woken alone.
        if upkeep_waits { self.turn_ended.notify_all() } else { self.turn_ended.notify_one() }
    }

    fn start_session(&self, mut lock: Lock) -> Result<Session, Error> {
        let known = self.known();
        let head = known.successor()?.unwrap_or_else(|| known.clone());
        let snapshot = &head.stored.snapshot;
        lock.keep_file();
        if !self.queue().has_cleared_leftovers || !Arc::ptr_eq(&head.stored, &known.stored) {
            snapshot.clear_leftovers(&lock)?;
        }
        let log = snapshot.write_log(&lock, head.log_end)?.map(Arc::new);
        let session = Session { lock: lock.into(), log, head, has_failed: false };
        let mut queue = self.queue();
        queue.has_cleared_leftovers = true;
        queue.session = Some(session.clone());
        let mut view = self.view();
        *view = View {
            index: session.head.clone(),
            is_in_session: true,
            sessions: view.sessions + 1,
            lull: Lull::default(),
        };
        Ok(session)
    }

    /// Lets searches see `index`, which is durable, unless they see a later state already.
    fn show(&self, index: &Index) {
        let mut view = self.view();
        if index.serial > view.index.serial {
            let replaced = std::mem::replace(&mut view.index, index.clone());
            // Unmapping its files takes time, in which no search should wait.
            drop(view);
            drop(replaced);
        }
    }

    fn note_failure(&self) {
        let mut queue = self.queue();
        queue.is_suspect = true;
        queue.has_cleared_leftovers = false;
        queue.session.iter_mut().for_each(|session| session.has_failed = true);
    }

    fn view(&self) -> MutexGuard<'_, View> {
        self.view.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn is_locked(error: &Error) -> bool {
    matches!(error, Error::Store(flyset_store::Error::Locked { .. }))
}

fn pause(on_wait: OnWait<'_>) -> Result<(), Error> {
    thread::sleep(LOCK_RETRY);
    if on_wait().is_break() { Err(Error::Cancelled) } else { Ok(()) }
}

/// One member's place in the session.
struct Place {
    folder: Arc<Folder>,
    has_turn: bool,
}

impl Place {
    fn begin(self, gate: Option<Latch>) -> Result<Turn, Error> {
        let running = self.folder.queue().session.clone();
        let session = match running {
            Some(session) => session,
            None => {
                let known = self.folder.known();
                let lock = if gate.is_some() { Lock::try_take(known.dir()) } else { Lock::take(known.dir()) }?;
                self.folder.start_session(lock)?
            }
        };
        Ok(Turn { session, place: self, gate })
    }

    fn pass_turn(&mut self, head: &Index) {
        let mut queue = self.folder.queue();
        queue.session.iter_mut().for_each(|session| session.head = head.clone());
        queue.last_commit = Some(Instant::now());
        queue.is_taken = false;
        self.has_turn = false;
        self.folder.wake_next(queue);
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        let mut queue = self.folder.queue();
        queue.is_taken &= !self.has_turn;
        queue.members -= 1;
        if queue.members == 0 {
            self.folder.view().is_in_session = false;
            queue.session = None;
        }
        self.folder.wake_next(queue);
    }
}

/// The right to make the next commit. Its fields are dropped in this order, so the lock goes before the gate opens.
pub(crate) struct Turn {
    session: Session,
    place: Place,
    gate: Option<Latch>,
}

impl Turn {
    /// The state that the next commit changes.
    pub fn head(&self) -> &Index {
        &self.session.head
    }

    /// Whether a sync has failed since the log was written.
    pub fn is_suspect(&self) -> bool {
        self.place.folder.queue().is_suspect
    }

    /// Logs the commit `body`, which leads to `next`, and returns that state once it is durable.
    pub fn append(mut self, body: &[u8], mut next: Index) -> Result<Index, Error> {
        let Some(log) = self.session.log.clone().filter(|_| !self.is_suspect()) else {
            return self.append_to_new_log(body, next);
        };
        next.log_end = log.append(body)?;
        next.serial = Serial::next();
        self.place.pass_turn(&next);
        self.session.head = next;
        self.finish()
    }

    /// Returns the head once it is durable.
    pub fn finish(self) -> Result<Index, Error> {
        self.sync(|log| log.sync(self.head().log_end))?;
        self.place.folder.show(self.head());
        Ok(self.head().clone())
    }

    /// Makes `manifest` the index's, and returns the state that it and `log` hold.
    pub fn swap(self, transaction: &mut Transaction, manifest: &Manifest, log: NextLog<'_>) -> Result<Index, Error> {
        let Self { session: Session { lock, head, .. }, place: Place { folder, .. }, .. } = &self;
        // The commits before this one must not seem to fail once it has made them durable.
        self.sync(|current| match log {
            NextLog::Same => current.sync_all(),
            NextLog::New(_) => current.sync(head.log_end),
        })?;
        let mut swap = || {
            let snapshot = transaction.commit_onto((lock, &head.stored.snapshot), &manifest.files(), manifest, log)?;
            let head = Index::load(snapshot, Some(head))?;
            let log = head.stored.snapshot.write_log(lock, head.log_end)?.map(Arc::new);
            Ok(Session { lock: lock.clone(), log, head, has_failed: false })
        };
        let session = swap().inspect_err(|_: &Error| folder.note_failure())?;
        let next = session.head.clone();
        let mut queue = folder.queue();
        queue.is_suspect &= matches!(log, NextLog::Same);
        queue.session = Some(session);
        if self.gate.is_none() {
            queue.last_commit = Some(Instant::now());
        }
        drop(queue);
        folder.show(&next);
        Ok(next)
    }

    /// The bodies of the frames in the log, and then `body`, go to a new log under a manifest of today's format.
    fn append_to_new_log(self, body: &[u8], next: Index) -> Result<Index, Error> {
        let stored = &next.stored;
        let frames = stored.snapshot.read_log(Default::default())?.unwrap_or_default();
        let bodies: Vec<&[u8]> = frames.bodies().chain([body]).collect();
        let manifest = next_manifest(self.head());
        self.swap(&mut Transaction::unlocked(&stored.snapshot), &manifest, NextLog::New(&bodies))
    }

    fn sync(&self, sync: impl FnOnce(&LogWriter) -> Result<(), flyset_store::Error>) -> Result<(), Error> {
        let synced = self.session.log.as_deref().map_or(Ok(()), sync);
        Ok(synced.inspect_err(|_| self.place.folder.note_failure())?)
    }
}
