//! Telling that nothing has been committed, without opening a file.
//!
//! Every commit changes the manifest or the log, and so what the system records of them. But file times move in
//! ticks, and two changes within one tick may leave the same record. So a record is trusted only after the files have
//! been read a whole tick after it was first seen. That needs no clock in common with the file system.

use std::path::Path;
use std::time::{Duration, Instant};

/// The coarsest tick of file times, which is FAT's.
const LONGEST_TICK: Duration = Duration::from_secs(2);

/// What the system records of one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct FileStamp {
    device: u64,
    inode: u64,
    length: u64,
    /// In seconds and nanoseconds. Unlike the time of modification, no program can set it.
    changed: (i64, i64),
}

impl FileStamp {
    #[cfg(unix)]
    fn of(path: &Path) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        let file = path.metadata().ok()?;
        Some(Self {
            device: file.dev(),
            inode: file.ino(),
            length: file.len(),
            changed: (file.ctime(), file.ctime_nsec()),
        })
    }

    /// Windows may not bring the record up to date until the writer has closed the file.
    #[cfg(not(unix))]
    fn of(_: &Path) -> Option<Self> {
        None
    }
}

/// What the system recorded of a manifest and its log at one moment. Unstable: for flyset's own crates.
#[derive(Clone, Copy, Debug)]
pub struct Stamp {
    files: (FileStamp, Option<FileStamp>),
    taken: Instant,
}

impl Stamp {
    pub(crate) fn take(manifest: &Path, log: Option<&Path>) -> Option<Self> {
        let manifest = FileStamp::of(manifest)?;
        let log = match log {
            Some(path) => Some(FileStamp::of(path)?),
            None => None,
        };
        Some(Self { files: (manifest, log), taken: Instant::now() })
    }
}

/// A time without commits. Unstable: for flyset's own crates.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lull {
    first: Option<Stamp>,
    is_trusted: bool,
}

impl Lull {
    /// Whether `stamp` proves that it still lasts.
    pub fn lasts(&self, stamp: &Stamp) -> bool {
        self.is_trusted && self.first.is_some_and(|first| first.files == stamp.files)
    }

    /// Notes that the files were read after `stamp` was taken, and had nothing new.
    pub fn note(&mut self, stamp: Stamp) {
        match self.first {
            Some(first) if first.files == stamp.files => {
                self.is_trusted |= stamp.taken.saturating_duration_since(first.taken) >= LONGEST_TICK;
            }
            _ => *self = Self { first: Some(stamp), is_trusted: false },
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;

    use super::*;

    fn make_store(dir: &Path) {
        fs::create_dir_all(dir).unwrap();
        fs::write(dir.join("manifest"), "files").unwrap();
        fs::write(dir.join("log"), "one").unwrap();
    }

    fn stamp_of(dir: &Path) -> Option<Stamp> {
        Stamp::take(&dir.join("manifest"), Some(&dir.join("log")))
    }

    fn trusted_lull(dir: &Path) -> Lull {
        let stamp = stamp_of(dir).unwrap();
        let mut lull = Lull::default();
        lull.note(stamp);
        lull.note(Stamp { taken: stamp.taken + LONGEST_TICK, ..stamp });
        assert!(!has_ended(lull, dir));
        lull
    }

    fn has_ended(lull: Lull, dir: &Path) -> bool {
        !stamp_of(dir).is_some_and(|stamp| lull.lasts(&stamp))
    }

    #[test]
    fn a_stamp_proves_nothing_within_its_tick() {
        let dir = tempfile::tempdir().unwrap();
        make_store(dir.path());
        let stamp = stamp_of(dir.path()).unwrap();
        let mut lull = Lull::default();
        for later in [Duration::ZERO, LONGEST_TICK / 2] {
            lull.note(Stamp { taken: stamp.taken + later, ..stamp });
            assert!(!lull.lasts(&stamp));
        }
    }

    #[test]
    fn a_longer_log_ends_a_lull_and_the_next_must_earn_trust_again() {
        let root = tempfile::tempdir().unwrap();
        let dir = root.path();
        make_store(dir);
        let mut lull = trusted_lull(dir);
        fs::write(dir.join("log"), "one, two").unwrap();
        assert!(has_ended(lull, dir));

        lull.note(stamp_of(dir).unwrap());
        assert!(has_ended(lull, dir));
    }

    #[test]
    fn another_store_in_its_place_ends_a_lull() {
        let root = tempfile::tempdir().unwrap();
        let [dir, other, aside] = ["store", "other", "aside"].map(|name| root.path().join(name));
        make_store(&dir);
        make_store(&other);
        let lull = trusted_lull(&dir);
        fs::rename(&dir, aside).unwrap();
        assert!(has_ended(lull, &dir));
        fs::rename(other, &dir).unwrap();
        assert!(has_ended(lull, &dir));
    }
}
