//! The files that one transaction has started, and the names that they get.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::draft::{Draft, Finished, partial_path};
use crate::frame::Header;
use crate::{Error, FileId, disk};

/// The next file number. All transactions that grow from one open store share it.
pub(crate) type Counter = Arc<AtomicU64>;

#[derive(Debug)]
pub(crate) struct Drafts {
    pub(crate) dir: PathBuf,
    pub(crate) next_file: Counter,
    /// Whether a file that is finished before it has reached the disk stays in memory.
    pub(crate) holds_in_memory: AtomicBool,
    state: Mutex<State>,
}

#[derive(Debug, Default)]
pub(crate) struct State {
    /// The files to remove when the transaction ends.
    pub(crate) garbage: Vec<PathBuf>,
    pub(crate) finished: BTreeMap<FileId, Finished>,
    has_ended: bool,
}

impl Drafts {
    pub(crate) fn new(dir: &Path, next_file: Counter) -> Arc<Self> {
        Arc::new(Self { dir: dir.into(), next_file, holds_in_memory: false.into(), state: Mutex::default() })
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts a file under a name that no other file has, whoever else is writing to the folder.
    pub(crate) fn start(&self, label: &str, header: fn(u64) -> Header) -> Result<(FileId, Draft), Error> {
        loop {
            let number = self.next_file.fetch_update(Relaxed, Relaxed, |number| number.checked_add(1));
            let number = number.map_err(|_| Error::damaged(&self.dir, "its file numbers have run out"))?;
            let id = FileId::new(number, label)?;
            let path = self.dir.join(id.name());
            let draft = match self.start_at(path.clone(), header(number)) {
                Err(Error::Io { cause, .. }) if cause.kind() == std::io::ErrorKind::AlreadyExists => continue,
                draft => draft?,
            };
            // Another writer may have cleared it away just before it was locked.
            let is_there = draft.partial().symlink_metadata().is_ok();
            // Only the holder of a partial name can take the final one, so this look is not in a race.
            if is_there && path.symlink_metadata().is_err() {
                return Ok((id, draft));
            }
        }
    }

    pub(crate) fn start_at(&self, path: PathBuf, header: Header) -> Result<Draft, Error> {
        let mut state = self.state();
        state.require_open(&path)?;
        let partial = partial_path(&path);
        let draft = Draft::create(path, header)?;
        state.garbage.push(partial);
        Ok(draft)
    }

    pub(crate) fn enter(&self, id: FileId, finished: Finished) -> Result<(), Error> {
        let mut state = self.state();
        state.require_open(finished.blob.path())?;
        state.finished.insert(id, finished);
        Ok(())
    }

    /// Removes the garbage. What cannot be removed now is a leftover for the next writer.
    pub(crate) fn end(&self) {
        let mut state = self.state();
        state.has_ended = true;
        // Windows will not remove a file that is mapped.
        state.finished.clear();
        for path in state.garbage.drain(..).filter(|path| path.symlink_metadata().is_ok_and(|it| it.is_file())) {
            let _ = disk::remove_file(&path);
        }
    }
}

impl State {
    fn require_open(&self, path: &Path) -> Result<(), Error> {
        if self.has_ended {
            return Err(Error::io("write", path)(std::io::Error::other("its transaction has ended")));
        }
        Ok(())
    }
}
