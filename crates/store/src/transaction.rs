use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::Serialize;

use crate::disk;
use crate::folder::{self, Survey};
use crate::frame::MANIFEST_NUMBER;
use crate::lock::Lock;
use crate::manifest::Manifest;
use crate::name::MANIFEST;
use crate::writer::{Draft, Finished, partial_path};
use crate::{Blob, Error, FileId, FileWriter, Snapshot};

/// One atomic change to a store. It holds the writer's lock, which dies with the process.
///
/// Dropped without a commit, it removes all that it wrote, and the folders that it created.
#[derive(Debug)]
pub struct Transaction {
    dir: PathBuf,
    /// Outermost first.
    created_dirs: Vec<PathBuf>,
    /// The files of the previous commit, which go once a manifest no longer lists them.
    previous: Vec<FileId>,
    /// Those of them that the commit may keep.
    inherited: BTreeMap<FileId, Blob>,
    state: Mutex<State>,
    sender: Sender<(FileId, Finished)>,
    lock: Option<Lock>,
}

#[derive(Debug)]
struct State {
    next_file: u64,
    /// The files to remove when the transaction ends.
    garbage: Vec<PathBuf>,
    finished: Receiver<(FileId, Finished)>,
}

impl Transaction {
    /// Starts a new store in `dir`, which may be missing, empty, or hold only what a killed first build left.
    ///
    /// A store that is already there is [`Error::Exists`] unless `replace` is set, in which case it stays intact, even
    /// if it is damaged, until the commit. A file, or a folder with other files and no store, is always refused.
    pub fn create(dir: &Path, replace: bool) -> Result<Self, Error> {
        let mut this = Self::new(dir);
        let missing: Vec<_> = dir.ancestors().take_while(|path| *path != Path::new("") && !path.exists()).collect();
        for path in missing.into_iter().rev() {
            if disk::create_dir(path)? {
                this.created_dirs.push(path.into());
            }
        }
        this.take_lock()?;
        let survey = Survey::of(dir)?;
        let listed = if !survey.has_store {
            if let Some(entry) = survey.foreign.iter().min() {
                return Err(Error::ForeignFiles { path: dir.into(), entry: entry.clone() });
            }
            Vec::new()
        } else if !replace {
            return Err(Error::Exists { path: dir.into() });
        } else if let Ok((manifest, _)) = Manifest::read(dir) {
            this.state().next_file = manifest.next_file;
            manifest.files.into_keys().collect()
        } else {
            // Without a manifest to tell them from leftovers, all count as the old store's.
            survey.finished.clone()
        };
        this.take_over(&survey, listed)?;
        Ok(this)
    }

    /// Starts a change to the store in `dir`, and returns its latest state, whose files the commit may keep.
    pub fn update(dir: &Path) -> Result<(Self, Snapshot), Error> {
        let mut this = Self::new(dir);
        this.take_lock()?;
        let base = Snapshot::open(dir)?;
        this.state().next_file = base.manifest.next_file;
        this.inherited = base.blobs.clone();
        this.take_over(&Survey::of(dir)?, base.blobs.keys().cloned().collect())?;
        Ok((this, base))
    }

    /// Starts a file, named by a counter and by `label`: 1 to 64 ASCII letters, digits, `-`, `_` or `.`.
    ///
    /// A committed name is never used again. In a fresh store, names depend only on the order of these calls.
    pub fn new_file(&self, label: &str) -> Result<FileWriter, Error> {
        let mut state = self.state();
        loop {
            let id = FileId::new(state.next_file, label)?;
            let next = state.next_file.checked_add(1);
            state.next_file = next.ok_or_else(|| Error::damaged(&self.dir, "its file numbers have run out"))?;
            let path = self.dir.join(id.name());
            // Someone else's file may have the name.
            if path.symlink_metadata().is_err() && partial_path(&path).symlink_metadata().is_err() {
                let draft = state.draft(path, id.number())?;
                return Ok(FileWriter::new(id, draft, self.sender.clone()));
            }
        }
    }

    /// Makes `files` and `payload` the store's state, atomically and durably, then deletes its other files.
    ///
    /// The payload is stored as JSON, which has no NaN or infinity. An error leaves the old state, unless it comes
    /// from the last sync of the folder: then the new state is visible, but a power cut may bring back the old.
    pub fn commit<T: Serialize>(mut self, files: &[FileId], payload: &T) -> Result<Snapshot, Error> {
        let manifest_path = self.dir.join(MANIFEST);
        let invalid =
            |error: serde_json::Error| Error::Payload { path: manifest_path.clone(), reason: error.to_string() };
        let payload = serde_json::to_value(payload).map_err(invalid)?;
        let blobs = self.publish(files)?;
        let files = blobs.iter().map(|(id, blob)| (id.clone(), blob.seal())).collect();
        let manifest = Manifest { next_file: self.state().next_file, files, payload };
        let json = serde_json::to_vec(&manifest).map_err(invalid)?;
        // The parser limits nesting, and a manifest that it refuses must not replace one that it reads.
        serde_json::from_slice::<Manifest>(&json).map_err(invalid)?;

        let mut draft = self.state().draft(manifest_path, MANIFEST_NUMBER)?;
        draft.append(&json)?;
        let written = draft.finish()?;
        self.sync_dirs()?;
        written.publish()?;

        // From here the new files must stay whatever fails, and the old ones until the swap is durable.
        self.created_dirs.clear();
        self.lock.iter_mut().for_each(Lock::keep_file);
        self.state().garbage.retain(|path| blobs.values().all(|blob| blob.path() != path));
        disk::sync_dir(&self.dir)?;
        let dropped = self.previous.iter().filter(|id| !blobs.contains_key(id));
        self.state().garbage.extend(dropped.map(|id| self.dir.join(id.name())));
        Ok(Snapshot { dir: self.dir.clone(), manifest, manifest_length: written.seal.length, blobs })
    }

    fn new(dir: &Path) -> Self {
        let (sender, finished) = mpsc::channel();
        Self {
            dir: dir.into(),
            created_dirs: Vec::new(),
            previous: Vec::new(),
            inherited: BTreeMap::new(),
            state: Mutex::new(State { next_file: MANIFEST_NUMBER + 1, garbage: Vec::new(), finished }),
            sender,
            lock: None,
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take_lock(&mut self) -> Result<(), Error> {
        folder::require(&self.dir)?;
        let lock = Lock::take(&self.dir);
        if let Err(Error::Locked { .. }) = lock {
            // The writer that won the race is using them.
            self.created_dirs.clear();
        }
        self.lock = Some(lock?);
        Ok(())
    }

    /// Clears what killed writers left beside the `listed` files, before new files need the space.
    fn take_over(&mut self, survey: &Survey, listed: Vec<FileId>) -> Result<(), Error> {
        let unlisted = survey.finished.iter().filter(|id| !listed.contains(id));
        let leftovers: Vec<_> = unlisted.map(|id| self.dir.join(id.name())).chain(survey.partial.clone()).collect();
        if !leftovers.is_empty() {
            // The last swap may not be durable yet, and the manifest before it may list these.
            disk::sync_dir(&self.dir)?;
            // Windows will not remove a file that some reader still has mapped. A later writer tries again.
            leftovers.iter().for_each(|path| _ = disk::remove_file(path));
        }
        let mut state = self.state();
        state.next_file = listed.iter().map(|id| id.number().saturating_add(1)).fold(state.next_file, u64::max);
        drop(state);
        self.previous = listed;
        Ok(())
    }

    /// Gives the new ones among `files` their final names, and returns the bodies of all.
    fn publish(&self, files: &[FileId]) -> Result<BTreeMap<FileId, Blob>, Error> {
        let mut state = self.state();
        let mut finished: BTreeMap<_, _> = state.finished.try_iter().collect();
        let mut blobs = BTreeMap::new();
        for id in files {
            if let Some(file) = finished.remove(id) {
                file.written.publish()?;
                state.garbage.push(file.blob.path().into());
                blobs.insert(id.clone(), file.blob);
            } else if let Some(blob) = self.inherited.get(id) {
                blobs.insert(id.clone(), blob.clone());
            } else if !blobs.contains_key(id) {
                return Err(Error::UnknownFile { path: self.dir.join(id.name()) });
            }
        }
        Ok(blobs)
    }

    /// Makes durable the names of the new files, and of the folders made for them.
    fn sync_dirs(&self) -> Result<(), Error> {
        disk::sync_dir(&self.dir)?;
        let mut parents = self.created_dirs.iter().rev().filter_map(|dir| dir.parent());
        parents.try_for_each(|parent| disk::sync_dir(if parent == Path::new("") { Path::new(".") } else { parent }))
    }
}

impl State {
    fn draft(&mut self, path: PathBuf, number: u64) -> Result<Draft, Error> {
        let partial = partial_path(&path);
        let draft = Draft::create(path, number)?;
        self.garbage.push(partial);
        Ok(draft)
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        // Windows will not remove a file that is mapped.
        self.inherited.clear();
        self.state().finished.try_iter().for_each(drop);
        // What cannot be removed now is a leftover for the next writer.
        for path in self.state().garbage.iter().filter(|path| path.symlink_metadata().is_ok_and(|it| it.is_file())) {
            let _ = disk::remove_file(path);
        }
        // Its file would keep the folder from being empty.
        self.lock = None;
        for dir in self.created_dirs.iter().rev() {
            let _ = disk::remove_dir(dir);
        }
    }
}
