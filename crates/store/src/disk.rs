//! Every change that this crate makes to the file system, so that any one of them can be made to fail.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

use crate::Error;

fn step<T>(action: &'static str, path: &Path, change: impl FnOnce() -> io::Result<T>) -> Result<T, Error> {
    #[cfg(any(test, feature = "failpoints"))]
    crate::failpoints::inject(action).map_err(Error::io(action, path))?;
    change().map_err(Error::io(action, path))
}

/// Returns whether the folder was made by this call, and not by someone else just before.
pub(crate) fn create_dir(path: &Path) -> Result<bool, Error> {
    step("create the folder", path, || match fs::create_dir(path) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists && path.is_dir() => Ok(false),
        result => result.map(|()| true),
    })
}

pub(crate) fn create_file(path: &Path) -> Result<File, Error> {
    step("create the file", path, || File::create_new(path))
}

pub(crate) fn append(mut file: &File, path: &Path, bytes: &[u8]) -> Result<(), Error> {
    step("write", path, || file.write_all(bytes))
}

pub(crate) fn sync_file(file: &File, path: &Path) -> Result<(), Error> {
    step("sync the file", path, || file.sync_all())
}

pub(crate) fn write_at(mut file: &File, path: &Path, offset: u64, bytes: &[u8]) -> Result<(), Error> {
    step("write", path, || file.seek(SeekFrom::Start(offset)).and_then(|_| file.write_all(bytes)))
}

/// Syncs a file's bytes and length, but not its times.
pub(crate) fn sync_data(file: &File, path: &Path) -> Result<(), Error> {
    step("sync the file", path, || file.sync_data())
}

pub(crate) fn truncate(file: &File, path: &Path, length: u64) -> Result<(), Error> {
    step("shorten the file", path, || file.set_len(length))
}

pub(crate) fn sync_dir(path: &Path) -> Result<(), Error> {
    step("sync the folder", path, || sync_folder(path))
}

/// Makes the names in a folder durable, where that can be done: only on Unix, and not on every network file system.
/// Unstable: for flyset's own crates.
pub fn sync_folder(path: &Path) -> io::Result<()> {
    if !cfg!(unix) {
        return Ok(());
    }
    let folder = if path == Path::new("") { Path::new(".") } else { path };
    match File::open(folder)?.sync_all() {
        Err(error) if matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported) => Ok(()),
        outcome => outcome,
    }
}

pub(crate) fn rename(from: &Path, to: &Path) -> Result<(), Error> {
    step("rename the file", from, || fs::rename(from, to))
}

pub(crate) fn remove_file(path: &Path) -> Result<(), Error> {
    #[cfg(test)]
    if tests::FILES_ARE_IN_USE.get() {
        return Err(Error::io("remove the file", path)(io::ErrorKind::PermissionDenied.into()));
    }
    step("remove the file", path, || fs::remove_file(path))
}

/// Fails unless the folder is empty.
pub(crate) fn remove_dir(path: &Path) -> Result<(), Error> {
    step("remove the folder", path, || fs::remove_dir(path))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{FileId, Snapshot, Transaction, failpoints::with_failures};

    thread_local! {
        /// Refuses every removal, as Windows does while a reader has the files mapped.
        pub(super) static FILES_ARE_IN_USE: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
    }

    fn save(dir: &Path, text: &str) -> Result<Snapshot, Error> {
        let transaction = Transaction::create(dir, true)?;
        let mut file = transaction.new_file("text")?;
        file.write_slice(text.as_bytes())?;
        let (id, _) = file.finish()?;
        transaction.commit(std::slice::from_ref(&id), &id)
    }

    fn load(dir: &Path) -> Option<Vec<u8>> {
        match Snapshot::open(dir) {
            Ok(snapshot) => Some(snapshot.blob(&snapshot.payload::<FileId>().unwrap()).unwrap().as_ref().to_vec()),
            Err(Error::Missing { .. } | Error::NotAnIndex { .. } | Error::Unfinished { .. }) => None,
            Err(error) => panic!("{error}"),
        }
    }

    #[test]
    fn files_that_cannot_be_removed_stop_no_commit_and_go_later() {
        let dir = tempfile::tempdir().unwrap();
        let count = || fs::read_dir(dir.path()).unwrap().count();
        FILES_ARE_IN_USE.set(true);
        for text in ["first", "second", "third"] {
            save(dir.path(), text).unwrap();
            assert_eq!(load(dir.path()).unwrap(), text.as_bytes());
        }
        let (update, base) = Transaction::update(dir.path()).unwrap();
        let id: FileId = base.payload().unwrap();
        update.commit(std::slice::from_ref(&id), &id).unwrap();
        assert_eq!(count(), 5);

        FILES_ARE_IN_USE.set(false);
        save(dir.path(), "last").unwrap();
        assert_eq!(count(), 3);
    }

    #[test]
    fn a_failure_or_kill_at_any_step_leaves_the_old_state_or_the_new() {
        for (replacing, killed) in [(false, false), (false, true), (true, false), (true, true)] {
            for step in 0.. {
                let root = tempfile::tempdir().unwrap();
                let dir = root.path().join("a/b");
                if replacing {
                    save(&dir, "old").unwrap();
                }
                let old = load(&dir);
                let last = if killed { usize::MAX } else { step };
                let (saved, steps) = with_failures(step..=last, || save(&dir, "new").is_ok());
                if steps <= step {
                    assert!(saved && step > 8);
                    break;
                }
                let state = load(&dir);
                assert!(state.as_deref() == Some(b"new") || (!saved && state == old), "step {step}");
                if state.is_none() && !killed {
                    assert_eq!(fs::read_dir(root.path()).unwrap().count(), 0, "step {step}");
                }
                save(&dir, "next").unwrap();
                assert_eq!(fs::read_dir(&dir).unwrap().count(), 3, "step {step}");
            }
        }
    }
}
