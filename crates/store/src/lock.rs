//! The right to write to a folder. The system releases it if the process dies.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::Error;

/// An empty file. NFS shares the lock of a regular file between hosts, but not that of a folder.
///
/// It stays once there is a store: a host that still had a removed one in its cache would lock that, and not the new.
const LOCK_FILE: &str = "lock.flyset";
const GATE_FILE: &str = "lock-gate.flyset";
const MERGE_FILE: &str = "lock-merge.flyset";
pub(crate) const LOCK_FILES: [&str; 3] = [LOCK_FILE, GATE_FILE, MERGE_FILE];

/// The writer's lock. Unstable: for flyset's own crates.
#[derive(Debug)]
pub struct Lock {
    file: File,
    /// The first release locks only the folder, so that is held as well.
    folder: Option<File>,
    /// The file, if this writer made it and has committed nothing.
    leftover: Option<PathBuf>,
}

impl Lock {
    /// Fails at once if a writer has it, but waits for a holder that has closed the [gate](Latch::gate).
    pub fn take(dir: &Path) -> Result<Self, Error> {
        match Self::try_take(dir) {
            Err(Error::Locked { .. }) => {
                let _gate = Latch::pass_gate(dir);
                Self::try_take(dir)
            }
            taken => taken,
        }
    }

    /// Fails at once if anyone has it.
    pub fn try_take(dir: &Path) -> Result<Self, Error> {
        let failed = Error::io("lock the folder", dir);
        let locked = || Error::Locked { path: dir.into() };
        // Where a folder cannot be opened or locked, the first release could not write either.
        let folder = File::open(dir).ok();
        if let Some(Err(TryLockError::WouldBlock)) = folder.as_ref().map(File::try_lock) {
            return Err(locked());
        }
        let path = dir.join(LOCK_FILE);
        let (file, is_new) = open(&path).map_err(&failed)?;
        let mut lock = match file.try_lock() {
            Ok(()) => Self { file, folder, leftover: None },
            Err(TryLockError::WouldBlock) => return Err(locked()),
            Err(TryLockError::Error(error)) => return Err(failed(error)),
        };
        // Between the open and the lock, a writer that gave up may have removed the file.
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            let identity = |file: fs::Metadata| (file.dev(), file.ino());
            if fs::metadata(&path).map(identity).ok() != Some(lock.file.metadata().map(identity).map_err(&failed)?) {
                return Err(locked());
            }
        }
        lock.leftover = is_new.then_some(path);
        Ok(lock)
    }

    /// Lets the file stay, as part of the store.
    pub fn keep_file(&mut self) {
        self.leftover = None;
    }
}

/// Also says whether it made the file.
fn open(path: &Path) -> std::io::Result<(File, bool)> {
    match File::create_new(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
        made => return made.map(|file| (file, true)),
    }
    // NFS needs it open for writing. Elsewhere reading is enough, which serves if another user made it.
    File::options().read(true).write(true).open(path).or_else(|_| File::open(path)).map(|file| (file, false))
}

impl Drop for Lock {
    fn drop(&mut self) {
        if let Some(path) = &self.leftover {
            let _ = fs::remove_file(path);
        }
        // Closing is not enough while a forked child shares the descriptors.
        for file in [&self.file].into_iter().chain(&self.folder) {
            let _ = file.unlock();
        }
    }
}

/// A lock that flushes and merges take. Unstable: for flyset's own crates.
#[derive(Debug)]
pub struct Latch(File);

impl Latch {
    /// Whoever takes the writer's lock only to swap the manifest closes this first, and opens it last. Writers wait at
    /// the gate, so that a merge in the background never makes one of them fail. Gives `None` if it is in use.
    pub fn gate(dir: &Path) -> Result<Option<Self>, Error> {
        Self::try_take(dir, GATE_FILE)
    }

    /// The right to merge, so that two processes do not do the same work. Gives `None` if another has it.
    pub fn merging(dir: &Path) -> Result<Option<Self>, Error> {
        Self::try_take(dir, MERGE_FILE)
    }

    fn try_take(dir: &Path, name: &str) -> Result<Option<Self>, Error> {
        let path = dir.join(name);
        let failed = Error::io("lock the file", &path);
        let (file, _) = open(&path).map_err(&failed)?;
        match file.try_lock() {
            Ok(()) => Ok(Some(Self(file))),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(failed(error)),
        }
    }

    /// Waits until the gate is open, and keeps it so. If there is none, no one has ever closed it.
    fn pass_gate(dir: &Path) -> Option<Self> {
        let file = File::open(dir.join(GATE_FILE)).ok()?;
        file.lock_shared().ok()?;
        Some(Self(file))
    }
}

impl Drop for Latch {
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}
