//! Appending to a log, with one sync for all the frames that wait for it.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::{Error, LogPosition, disk};

/// The open end of a log, for the holder of the writer's lock. Unstable: for flyset's own crates.
///
/// After a failed sync the system may have dropped the frames, and a second sync would succeed without writing them.
/// So the frames that were not synced are cut off, and every later call fails.
#[derive(Debug)]
pub struct LogWriter {
    file: File,
    path: PathBuf,
    state: Mutex<State>,
    sync_ended: Condvar,
}

#[derive(Debug)]
struct State {
    end: LogPosition,
    /// The length of the file that is durable.
    synced: u64,
    is_syncing: bool,
    failure: Option<io::ErrorKind>,
}

impl LogWriter {
    /// `end` is the position after the last whole frame. What follows it is cut off.
    pub(crate) fn open(path: PathBuf, end: LogPosition) -> Result<Self, Error> {
        let file = File::options().write(true).open(&path).map_err(Error::io("open the log", &path))?;
        let length = file.metadata().map_err(Error::io("open the log", &path))?.len();
        if length < end.offset() {
            return Err(Error::damaged(&path, "the log is truncated"));
        }
        if length > end.offset() {
            disk::truncate(&file, &path, end.offset())?;
        }
        let state = State { end, synced: end.offset(), is_syncing: false, failure: None };
        Ok(Self { file, path, state: state.into(), sync_ended: Condvar::new() })
    }

    /// Writes one frame, and gives the position after it. It is not durable before a [`sync`](Self::sync).
    pub fn append(&self, body: &[u8]) -> Result<LogPosition, Error> {
        let mut state = self.state();
        self.require_sound(&state)?;
        let start = state.end.offset();
        let mut bytes = Vec::new();
        let end = state.end.frame(body, state.synced, &mut bytes);
        // If the part that was written cannot be cut off, it is a torn frame, and the next is written over it.
        disk::write_at(&self.file, &self.path, start, &bytes)
            .inspect_err(|_| _ = disk::truncate(&self.file, &self.path, start))?;
        state.end = end;
        Ok(end)
    }

    /// Returns once the log is durable up to `position`. One sync serves all frames that were appended before it began.
    pub fn sync(&self, position: LogPosition) -> Result<(), Error> {
        let is_waiting = |state: &mut State| state.is_syncing && state.synced < position.offset();
        let state = self.sync_ended.wait_while(self.state(), is_waiting).unwrap_or_else(PoisonError::into_inner);
        if state.synced >= position.offset() { Ok(()) } else { self.sync_now(state) }
    }

    /// Syncs all frames, and so also those that a killed process wrote and never synced.
    pub fn sync_all(&self) -> Result<(), Error> {
        let state = self.sync_ended.wait_while(self.state(), |state| state.is_syncing);
        self.sync_now(state.unwrap_or_else(PoisonError::into_inner))
    }

    fn sync_now(&self, mut state: MutexGuard<'_, State>) -> Result<(), Error> {
        self.require_sound(&state)?;
        let covered = state.end.offset();
        state.is_syncing = true;
        drop(state);

        let outcome = disk::sync_data(&self.file, &self.path);

        let mut state = self.state();
        state.is_syncing = false;
        match &outcome {
            Ok(()) => state.synced = covered,
            Err(error) => {
                state.failure =
                    Some(if let Error::Io { cause, .. } = error { cause.kind() } else { io::ErrorKind::Other });
                let _ = disk::truncate(&self.file, &self.path, state.synced);
            }
        }
        self.sync_ended.notify_all();
        outcome
    }

    fn require_sound(&self, state: &State) -> Result<(), Error> {
        state.failure.map_or(Ok(()), |kind| Err(Error::io("sync the file", &self.path)(kind.into())))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use crate::failpoints::with_actions;
    use crate::{Lock, LogPosition, Transaction};

    #[test]
    fn commits_that_wait_together_share_one_sync() {
        let dir = tempfile::tempdir().unwrap();
        let snapshot = Transaction::create(dir.path(), false).unwrap().commit_with_log(&[], &()).unwrap();
        let lock = Lock::take(dir.path()).unwrap();
        let log = snapshot.write_log(&lock, LogPosition::default()).unwrap().unwrap();
        let ends = [b"one", b"two", b"six"].map(|body| log.append(body).unwrap());

        let syncs_for = |end| with_actions(|| log.sync(end).unwrap()).1.len();
        assert_eq!(ends.map(syncs_for), [1, 0, 0]);
        assert_eq!(syncs_for(log.append(b"later").unwrap()), 1);
    }
}
