use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use serde::de::DeserializeOwned;

use crate::drafts::Counter;
use crate::folder::{self, Survey};
use crate::frame::{self, MANIFEST_NUMBER, Seal};
use crate::manifest::Manifest;
use crate::name::MANIFEST;
use crate::{Blob, Error, FileId, Frames, Lock, LogPosition, LogWriter, Stamp, log};

/// One committed state of a store. Later commits do not change it, even if they delete its files.
#[derive(Debug)]
pub struct Snapshot {
    pub(crate) dir: PathBuf,
    pub(crate) manifest: Manifest,
    pub(crate) manifest_seal: Seal,
    pub(crate) blobs: BTreeMap<FileId, Blob>,
    pub(crate) next_file: Counter,
}

impl Snapshot {
    /// Maps every file of the latest commit, and checks its length and header without reading its body.
    ///
    /// Takes no lock and needs no write access.
    pub fn open(dir: &Path) -> Result<Self, Error> {
        Self::open_reusing(dir, &BTreeMap::new(), Counter::default())
    }

    fn open_reusing(dir: &Path, mapped: &BTreeMap<FileId, Blob>, next_file: Counter) -> Result<Self, Error> {
        folder::require(dir)?;
        let (mut manifest, mut manifest_seal) = match Manifest::read(dir) {
            // The second read tells damage from a first commit that has only just landed.
            Err(Error::Damaged { .. }) => Survey::of(dir)?.absence(dir).map_or_else(|| Manifest::read(dir), Err)?,
            result => result?,
        };
        let map = |(id, &seal): (&FileId, &Seal)| match mapped.get(id) {
            Some(blob) if blob.seal() == Some(seal) => Ok((id.clone(), blob.clone())),
            _ => Ok((id.clone(), Blob::open(dir.join(id.name()), id.number(), seal)?)),
        };
        loop {
            let error = match manifest.files.iter().map(map).collect() {
                Ok(blobs) => {
                    next_file.fetch_max(manifest.first_free_number(), Relaxed);
                    return Ok(Self { dir: dir.into(), manifest, manifest_seal, blobs, next_file });
                }
                Err(error) => error,
            };
            // A writer deletes a file only after swapping the manifest, so the same manifest means real damage.
            let latest = Manifest::read(dir)?;
            if latest.0 == manifest {
                return Err(error);
            }
            (manifest, manifest_seal) = latest;
        }
    }

    /// The value given to [`Transaction::commit`](crate::Transaction::commit).
    ///
    /// It can be read as more than one type: first as a struct that has only a version field, for example.
    pub fn payload<T: DeserializeOwned>(&self) -> Result<T, Error> {
        T::deserialize(&self.manifest.payload)
            .map_err(|error| Error::Payload { path: self.dir.join(MANIFEST), reason: error.to_string() })
    }

    /// The body of one of the files that the commit listed.
    pub fn blob(&self, id: &FileId) -> Result<Blob, Error> {
        self.blobs.get(id).cloned().ok_or_else(|| Error::UnknownFile { path: self.dir.join(id.name()) })
    }

    /// Reads every byte of every file, and names the first one that does not match its checksum.
    pub fn verify(&self) -> Result<(), Error> {
        self.blobs.values().try_for_each(Blob::verify)
    }

    /// Whether both have the same files and payload.
    pub fn is_same_commit(&self, other: &Self) -> bool {
        self.manifest.files == other.manifest.files && self.manifest.payload == other.manifest.payload
    }

    /// The total length of the files, the manifest included.
    pub fn size_in_bytes(&self) -> u64 {
        self.manifest_seal.length + self.manifest.files.values().map(|seal| seal.length).sum::<u64>()
    }

    /// The store's folder, as it was given.
    pub fn dir(&self) -> &Path {
        &self.dir
    }
}

/// Following a store that changes, and its log. Unstable: for flyset's own crates.
#[doc(hidden)]
impl Snapshot {
    /// The latest commit. It shares the mappings of the files that it has in common with this one.
    pub fn reopen(&self) -> Result<Self, Error> {
        Self::open_reusing(&self.dir, &self.blobs, self.next_file.clone())
    }

    /// Whether the folder still has this manifest.
    pub fn is_latest(&self) -> bool {
        frame::open(&self.dir.join(MANIFEST), MANIFEST_NUMBER, Some(self.manifest_seal)).is_ok()
    }

    /// What the system now records of the manifest and of this one's log, if it records enough.
    pub fn stamp(&self) -> Option<Stamp> {
        Stamp::take(&self.dir.join(MANIFEST), self.log_path().as_deref())
    }

    /// Where its log is, if it has one.
    pub fn log_path(&self) -> Option<PathBuf> {
        self.manifest.log.as_ref().map(|log| self.dir.join(log.name()))
    }

    /// The frames that the log now has after `from`, or `None` if it does not have that position.
    pub fn read_log(&self, from: LogPosition) -> Result<Option<Frames>, Error> {
        match &self.manifest.log {
            Some(id) => log::read(&self.dir.join(id.name()), id.number(), from),
            None => Ok(Some(Frames::default())),
        }
    }

    /// Opens the log, if there is one, to append at `end`. This must be the latest commit, and that the log's end.
    pub fn write_log(&self, _: &Lock, end: LogPosition) -> Result<Option<LogWriter>, Error> {
        self.log_path().map(|path| LogWriter::open(path, end)).transpose()
    }

    /// Clears what killed writers left. This must be the latest commit.
    pub fn clear_leftovers(&self, _: &Lock) -> Result<(), Error> {
        Survey::of(&self.dir)?.clear_leftovers(&self.dir, &self.manifest.listed())
    }
}
