use std::{borrow::Cow, fmt, path::Path, sync::Arc};

use flyset_store::Snapshot;
use serde::Serialize;

use crate::{Backend, Error, HasherKind, manifest::Manifest, segment::Segment};

/// An open index. Its files are mapped, not read, and any number of threads may search it at once.
pub struct Index {
    snapshot: Snapshot,
    pub(crate) manifest: Manifest,
    pub(crate) segments: Vec<Segment>,
    pub(crate) backend: Backend,
    /// Filters hold a clone, by which they know their index.
    pub(crate) identity: Arc<()>,
}

/// What an index holds, and how it was built.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// The number of sets.
    pub sets: usize,
    /// The number of vectors in all sets together.
    pub vectors: usize,
    /// The number of coordinates in each vector.
    pub dimension: usize,
    /// The version of its files.
    pub format_version: u32,
    /// Whether vectors and queries are scaled to length 1.
    pub normalize: bool,
    /// How vectors were hashed.
    pub hasher: HasherKind,
    /// The bits in a hash code.
    pub bits: usize,
    /// The bits that are set in each hash code.
    pub winners: usize,
    /// The seed of the build.
    pub seed: u64,
    /// Its size on disk.
    pub bytes: u64,
    /// The instruction set that this process searches with.
    pub backend: &'static str,
}

impl Index {
    /// Opens the index in `dir`. It needs no write access.
    pub fn open(dir: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_snapshot(Snapshot::open(dir.as_ref())?)
    }

    pub(crate) fn from_snapshot(snapshot: Snapshot) -> Result<Self, Error> {
        let manifest = Manifest::read(&snapshot)?;
        let segments = manifest.segments.iter().map(|files| Segment::open(&snapshot, &manifest, files));
        let segments = segments.collect::<Result<_, _>>()?;
        Ok(Self { segments, backend: Backend::active()?, identity: Arc::new(()), manifest, snapshot })
    }

    /// The number of sets.
    pub fn len(&self) -> usize {
        self.segments.iter().map(Segment::live_len).sum()
    }

    /// Whether there are no sets.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of coordinates in each vector.
    pub fn dim(&self) -> usize {
        self.manifest.dimension
    }

    /// Whether a set has this id.
    pub fn contains(&self, id: &str) -> bool {
        self.locate(id).is_some()
    }

    /// The id of every set.
    pub fn ids(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.segments.iter().flat_map(|segment| {
            (0..segment.len() as u32).filter(|&row| segment.is_live(row)).map(|row| segment.ids.text(row))
        })
    }

    /// Describes the index.
    pub fn info(&self) -> Info {
        let settings = &self.manifest.settings;
        Info {
            sets: self.len(),
            vectors: self.segments.iter().map(|segment| segment.sets.vector_count()).sum(),
            dimension: self.dim(),
            format_version: self.manifest.format_version,
            normalize: settings.normalize,
            hasher: settings.hasher,
            bits: settings.bits,
            winners: settings.winners,
            seed: settings.seed,
            bytes: self.snapshot.size_in_bytes(),
            backend: self.backend.name(),
        }
    }

    /// The segment and the row of the set with this id.
    pub(crate) fn locate(&self, id: &str) -> Option<(usize, u32)> {
        let find = |segment: &Segment| segment.ids.find(id).filter(|&row| segment.is_live(row));
        self.segments.iter().enumerate().find_map(|(number, segment)| Some((number, find(segment)?)))
    }

    pub(crate) fn require(&self, id: &str) -> Result<(usize, u32), Error> {
        self.locate(id).ok_or_else(|| Error::UnknownId { id: id.to_owned() })
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index").field("dir", &self.snapshot.dir()).field("sets", &self.len()).finish_non_exhaustive()
    }
}
