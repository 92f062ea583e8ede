use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;

use crate::folder::{self, Survey};
use crate::manifest::Manifest;
use crate::name::MANIFEST;
use crate::{Blob, Error, FileId};

/// One committed state of a store. Later commits do not change it, even if they delete its files.
#[derive(Debug)]
pub struct Snapshot {
    pub(crate) dir: PathBuf,
    pub(crate) manifest: Manifest,
    pub(crate) manifest_length: u64,
    pub(crate) blobs: BTreeMap<FileId, Blob>,
}

impl Snapshot {
    /// Maps every file of the latest commit, and checks its length and header without reading its body.
    ///
    /// Takes no lock and needs no write access.
    pub fn open(dir: &Path) -> Result<Self, Error> {
        folder::require(dir)?;
        let (mut manifest, mut manifest_length) = match Manifest::read(dir) {
            // The second read tells damage from a first commit that has only just landed.
            Err(Error::Damaged { .. }) => Survey::of(dir)?.absence(dir).map_or_else(|| Manifest::read(dir), Err)?,
            result => result?,
        };
        loop {
            let blobs = manifest
                .files
                .iter()
                .map(|(id, &seal)| Blob::open(dir.join(id.name()), id.number(), seal).map(|blob| (id.clone(), blob)));
            let error = match blobs.collect() {
                Ok(blobs) => return Ok(Self { dir: dir.into(), manifest, manifest_length, blobs }),
                Err(error) => error,
            };
            // A writer deletes a file only after swapping the manifest, so the same manifest means real damage.
            let latest = Manifest::read(dir)?;
            if latest.0 == manifest {
                return Err(error);
            }
            (manifest, manifest_length) = latest;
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
        self.manifest_length + self.manifest.files.values().map(|seal| seal.length).sum::<u64>()
    }

    /// The store's folder, as it was given.
    pub fn dir(&self) -> &Path {
        &self.dir
    }
}
