//! Tells what is in a folder, and whose it is.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::frame::{self, MANIFEST_NUMBER};
use crate::lock::LOCK_FILES;
use crate::name::{MANIFEST, PARTIAL};
use crate::{Error, FileId, disk};

pub(crate) fn require(dir: &Path) -> Result<(), Error> {
    match fs::metadata(dir) {
        Ok(metadata) if metadata.is_dir() => Ok(()),
        Ok(_) => Err(Error::NotAFolder { path: dir.into() }),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(Error::Missing { path: dir.into() }),
        Err(error) => Err(Error::io("open the folder", dir)(error)),
    }
}

/// A folder's entries, sorted by what their names and first bytes prove.
#[derive(Default)]
pub(crate) struct Survey {
    /// Whether there is a manifest, sound or not.
    pub(crate) has_store: bool,
    pub(crate) finished: Vec<FileId>,
    pub(crate) partial: Vec<PathBuf>,
    /// Names of the entries that are not provably ours.
    pub(crate) foreign: Vec<PathBuf>,
}

impl Survey {
    pub(crate) fn of(dir: &Path) -> Result<Self, Error> {
        let failed = Error::io("list the folder", dir);
        let mut survey = Self::default();
        let mut has_manifest_name = false;
        for entry in fs::read_dir(dir).map_err(&failed)? {
            let entry = entry.map_err(&failed)?;
            let (path, name) = (entry.path(), entry.file_name());
            if LOCK_FILES.iter().any(|lock| name == *lock)
                && entry.metadata().is_ok_and(|file| file.is_file() && file.len() == 0)
            {
                continue;
            }
            let text = name.to_str().unwrap_or_default();
            let (stem, partial) = text.strip_suffix(PARTIAL).map_or((text, false), |stem| (stem, true));
            let id = FileId::parse(stem);
            let number = id.as_ref().map(FileId::number).or((stem == MANIFEST).then_some(MANIFEST_NUMBER));
            let regular = entry.file_type().is_ok_and(|kind| kind.is_file());
            has_manifest_name |= text == MANIFEST;
            let ours = match number {
                Some(number) if regular => frame::is_ours(&path, number, partial)?,
                _ => false,
            };
            match id {
                _ if !ours => survey.foreign.push(name.into()),
                _ if partial => survey.partial.push(path),
                Some(id) => survey.finished.push(id),
                None => survey.has_store = true,
            }
        }
        // Our data files vouch for a manifest whose own header is destroyed.
        survey.has_store |= has_manifest_name && !survey.finished.is_empty();
        Ok(survey)
    }

    /// Clears what killed writers left beside the `listed` files. The caller holds the writer's lock.
    pub(crate) fn clear_leftovers(&self, dir: &Path, listed: &[FileId]) -> Result<(), Error> {
        let unlisted: Vec<_> = self.finished.iter().filter(|id| !listed.contains(id)).collect();
        if !unlisted.is_empty() {
            // The last swap may not be durable yet, and the manifest before it may list these.
            disk::sync_dir(dir)?;
        }
        // Windows will not remove a file that some reader still has mapped. A later writer tries again.
        unlisted.iter().for_each(|id| _ = disk::remove_file(&dir.join(id.name())));
        self.partial.iter().for_each(|path| remove_if_abandoned(path));
        Ok(())
    }

    /// Why the folder cannot be opened, if it is for want of a store.
    pub(crate) fn absence(&self, dir: &Path) -> Option<Error> {
        if self.has_store {
            None
        } else if self.finished.is_empty() && self.partial.is_empty() {
            Some(Error::NotAnIndex { path: dir.into() })
        } else {
            Some(Error::Unfinished { path: dir.into() })
        }
    }
}

/// A merge writes its files without the writer's lock, and locks each of them instead.
fn remove_if_abandoned(partial: &Path) {
    let Ok(file) = fs::File::open(partial) else { return };
    if !matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock)) {
        let _ = disk::remove_file(partial);
    }
}
