use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use serde::Serialize;

use crate::disk;
use crate::draft::partial_path;
use crate::drafts::{Counter, Drafts};
use crate::folder::{self, Survey};
use crate::frame::{Header, MANIFEST_NUMBER, Seal};
use crate::lock::Lock;
use crate::manifest::Manifest;
use crate::mapped::HUGE_PAGE;
use crate::name::MANIFEST;
use crate::{Blob, Error, FileId, FileWriter, LogPosition, Snapshot};

/// One atomic change to a store. It holds the writer's lock, which dies with the process.
///
/// Dropped without a commit, it removes all that it wrote, and the folders that it created.
#[derive(Debug)]
pub struct Transaction {
    drafts: Arc<Drafts>,
    /// The bytes of a file that wait in memory. Without a limit, each file is created at once.
    memory_limit: Option<usize>,
    /// Outermost first.
    created_dirs: Vec<PathBuf>,
    previous: Previous,
    lock: Option<Lock>,
}

/// The commit that a new one replaces.
#[derive(Debug, Default)]
struct Previous {
    /// Its files, which go once a manifest no longer lists them.
    listed: Vec<FileId>,
    /// Those of them that the new commit may keep.
    blobs: BTreeMap<FileId, Blob>,
    log: Option<FileId>,
}

impl Previous {
    fn of(base: &Snapshot) -> Self {
        Self { listed: base.manifest.listed(), blobs: base.blobs.clone(), log: base.manifest.log.clone() }
    }
}

/// The log that a commit has. Unstable: for flyset's own crates.
#[derive(Clone, Copy, Debug)]
pub enum NextLog<'a> {
    /// That of the commit before, if it had one.
    Same,
    /// A new one, with frames of these bodies.
    New(&'a [&'a [u8]]),
}

impl Transaction {
    /// Starts a new store in `dir`, which may be missing, empty, or hold only what a killed first build left.
    ///
    /// A store that is already there is [`Error::Exists`] unless `replace` is set, in which case it stays intact, even
    /// if it is damaged, until the commit. A file, or a folder with other files and no store, is always refused.
    pub fn create(dir: &Path, replace: bool) -> Result<Self, Error> {
        let mut this = Self::new(dir, AtomicU64::new(MANIFEST_NUMBER + 1).into());
        let missing: Vec<_> = dir.ancestors().take_while(|path| *path != Path::new("") && !path.exists()).collect();
        for path in missing.into_iter().rev() {
            if disk::create_dir(path)? {
                this.created_dirs.push(path.into());
            }
        }
        folder::require(dir)?;
        let lock = Lock::take(dir);
        if let Err(Error::Locked { .. }) = lock {
            // The writer that won the race is using them.
            this.created_dirs.clear();
        }
        this.lock = Some(lock?);

        let survey = Survey::of(dir)?;
        let listed = if !survey.has_store {
            if let Some(entry) = survey.foreign.iter().min() {
                return Err(Error::ForeignFiles { path: dir.into(), entry: entry.clone() });
            }
            Vec::new()
        } else if !replace {
            return Err(Error::Exists { path: dir.into() });
        } else if let Ok((manifest, _)) = Manifest::read(dir) {
            this.drafts.next_file.fetch_max(manifest.next_file, Relaxed);
            manifest.listed()
        } else {
            // Without a manifest to tell them from leftovers, all count as the old store's.
            survey.finished.clone()
        };
        survey.clear_leftovers(dir, &listed)?;
        for id in &listed {
            this.drafts.next_file.fetch_max(id.number().saturating_add(1), Relaxed);
        }
        this.previous.listed = listed;
        Ok(this)
    }

    /// Starts a change to the store in `dir`, and returns its latest state, whose files the commit may keep.
    pub fn update(dir: &Path) -> Result<(Self, Snapshot), Error> {
        folder::require(dir)?;
        let lock = Lock::take(dir)?;
        let base = Snapshot::open(dir)?;
        base.clear_leftovers(&lock)?;
        let mut this = Self::new(dir, base.next_file.clone());
        this.previous = Previous::of(&base);
        this.lock = Some(lock);
        Ok((this, base))
    }

    /// Starts a file, named by a counter and by `label`: 1 to 64 ASCII letters, digits, `-`, `_` or `.`.
    ///
    /// A committed name is never used again. In a fresh store, names depend only on the order of these calls.
    pub fn new_file(&self, label: &str) -> Result<FileWriter, Error> {
        match self.memory_limit {
            Some(limit) => FileWriter::in_memory(self.drafts.clone(), label, limit),
            None => FileWriter::on_disk(self.drafts.clone(), label),
        }
    }

    /// Makes `files` and `payload` the store's state, atomically and durably, then deletes its other files.
    ///
    /// The payload is stored as JSON, which has no NaN or infinity. An error leaves the old state, unless it comes
    /// from the last sync of the folder: then the new state is visible, but a power cut may bring back the old.
    pub fn commit<T: Serialize>(mut self, files: &[FileId], payload: &T) -> Result<Snapshot, Error> {
        self.swap(files, payload, NextLog::Same)
    }

    fn new(dir: &Path, next_file: Counter) -> Self {
        let drafts = Drafts::new(dir, next_file);
        Self { drafts, memory_limit: None, created_dirs: Vec::new(), previous: Previous::default(), lock: None }
    }

    fn swap<T: Serialize>(&mut self, files: &[FileId], payload: &T, log: NextLog<'_>) -> Result<Snapshot, Error> {
        let dir = self.drafts.dir.clone();
        let manifest_path = dir.join(MANIFEST);
        let invalid =
            |error: serde_json::Error| Error::Payload { path: manifest_path.clone(), reason: error.to_string() };
        let payload = serde_json::to_value(payload).map_err(invalid)?;
        let blobs = self.publish(files)?;
        let log = match log {
            NextLog::Same => self.previous.log.clone(),
            NextLog::New(bodies) => Some(self.publish_log(bodies)?),
        };
        let files = blobs.iter().filter_map(|(id, blob)| Some((id.clone(), blob.seal()?))).collect();
        let next_file = self.drafts.next_file.clone();
        let manifest = Manifest { next_file: next_file.load(Relaxed), files, log, payload };
        let json = serde_json::to_vec(&manifest).map_err(invalid)?;
        // The parser limits nesting, and a manifest that it refuses must not replace one that it reads.
        serde_json::from_slice::<Manifest>(&json).map_err(invalid)?;

        let manifest_seal = self.publish_manifest(manifest_path, &json)?;

        // From here the new files must stay whatever fails, and the old ones until the swap is durable.
        self.created_dirs.clear();
        self.lock.iter_mut().for_each(Lock::keep_file);
        let listed = manifest.listed();
        let kept: Vec<_> = listed.iter().map(|id| dir.join(id.name())).collect();
        self.drafts.state().garbage.retain(|path| !kept.contains(path));
        disk::sync_dir(&dir)?;
        let dropped = self.previous.listed.iter().filter(|id| !listed.contains(id));
        self.drafts.state().garbage.extend(dropped.map(|id| dir.join(id.name())));
        Ok(Snapshot { dir, manifest, manifest_seal, blobs, next_file })
    }

    /// Gives the new ones among `files` their final names, and returns the bodies of all.
    fn publish(&self, files: &[FileId]) -> Result<BTreeMap<FileId, Blob>, Error> {
        let mut state = self.drafts.state();
        let mut blobs = BTreeMap::new();
        for id in files {
            if let Some(file) = state.finished.remove(id) {
                file.written.publish()?;
                state.garbage.push(file.blob.path().into());
                blobs.insert(id.clone(), file.blob);
            } else if let Some(blob) = self.previous.blobs.get(id) {
                blobs.insert(id.clone(), blob.clone());
            } else if !blobs.contains_key(id) {
                return Err(Error::UnknownFile { path: self.drafts.dir.join(id.name()) });
            }
        }
        Ok(blobs)
    }

    fn publish_log(&self, bodies: &[&[u8]]) -> Result<FileId, Error> {
        let (id, mut draft) = self.drafts.start("log", Header::of_log)?;
        let mut bytes = Vec::new();
        let mut end = LogPosition::default();
        for body in bodies {
            // No manifest names the log before all of it is synced.
            end = end.frame(body, end.offset(), &mut bytes);
        }
        draft.append(&bytes)?;
        draft.finish_without_footer()?.publish()?;
        self.drafts.state().garbage.push(self.drafts.dir.join(id.name()));
        Ok(id)
    }

    fn publish_manifest(&self, path: PathBuf, json: &[u8]) -> Result<Seal, Error> {
        let mut draft = self.drafts.start_at(path, Header::new(MANIFEST_NUMBER))?;
        draft.append(json)?;
        let (written, seal) = draft.finish()?;
        self.sync_dirs()?;
        written.publish()?;
        // The next writer has the same partial name, perhaps before this one has ended.
        self.drafts.state().garbage.pop();
        Ok(seal)
    }

    /// Makes durable the names of the new files, and of the folders made for them.
    fn sync_dirs(&self) -> Result<(), Error> {
        disk::sync_dir(&self.drafts.dir)?;
        self.created_dirs.iter().rev().filter_map(|dir| dir.parent()).try_for_each(disk::sync_dir)
    }
}

/// Transactions beside a log, and beside other writers. Unstable: for flyset's own crates.
#[doc(hidden)]
impl Transaction {
    /// One that takes no lock before [`commit_onto`](Self::commit_onto). It creates a file only once that is large or
    /// is finished.
    pub fn unlocked(store: &Snapshot) -> Self {
        let mut this = Self::new(&store.dir, store.next_file.clone());
        this.memory_limit = Some(HUGE_PAGE);
        this
    }

    /// One that writes nothing to the disk, and so has nothing to commit. Errors name `path`.
    pub fn in_memory(path: &Path) -> Self {
        let mut this = Self::new(path, Counter::default());
        this.memory_limit = Some(usize::MAX);
        this.hold_in_memory();
        this
    }

    /// From now on, a small file stays in memory when it is finished. No commit can list such a file.
    pub fn hold_in_memory(&self) {
        self.drafts.holds_in_memory.store(true, Relaxed);
    }

    /// The files that are finished, as a store that has no others.
    pub fn preview(&self) -> Snapshot {
        Snapshot {
            dir: self.drafts.dir.clone(),
            manifest: Manifest::default(),
            manifest_seal: Seal { length: 0, checksum: 0 },
            blobs: self.drafts.state().finished.iter().map(|(id, file)| (id.clone(), file.blob.clone())).collect(),
            next_file: self.drafts.next_file.clone(),
        }
    }

    /// Syncs the new ones among `files` ahead of their commit, which is then quick. After an error, drop it.
    pub fn sync<'a>(&self, files: impl IntoIterator<Item = &'a FileId>) -> Result<(), Error> {
        let mut state = self.drafts.state();
        files.into_iter().try_for_each(|id| state.finished.get_mut(id).map_or(Ok(()), |file| file.written.sync()))
    }

    /// As [`commit`](Self::commit), with a log.
    pub fn commit_with_log<T: Serialize>(mut self, files: &[FileId], payload: &T) -> Result<Snapshot, Error> {
        self.swap(files, payload, NextLog::New(&[]))
    }

    /// Commits in place of `latest`. The files that this drops are deleted only when the transaction is dropped, which
    /// after a success needs no lock.
    pub fn commit_onto<T: Serialize>(
        &mut self,
        (lock, latest): (&Lock, &Snapshot),
        files: &[FileId],
        payload: &T,
        log: NextLog<'_>,
    ) -> Result<Snapshot, Error> {
        // A writer that was killed in its swap has left this name taken.
        if partial_path(&latest.dir.join(MANIFEST)).exists() {
            latest.clear_leftovers(lock)?;
        }
        self.previous = Previous::of(latest);
        self.drafts.next_file.fetch_max(latest.manifest.first_free_number(), Relaxed);
        self.swap(files, payload, log).inspect_err(|_| self.drafts.end())
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        // Windows will not remove a file that is mapped.
        self.previous.blobs.clear();
        self.drafts.end();
        // Its file would keep the folder from being empty.
        self.lock = None;
        for dir in self.created_dirs.iter().rev() {
            let _ = disk::remove_dir(dir);
        }
    }
}
