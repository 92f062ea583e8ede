use std::{borrow::Cow, fmt, path::Path, sync::Arc};

use flyset_store::{FileId, Snapshot};

use crate::{
    Attribute, AxisOrder, Backend, Error, Model, Value, VecSet, VecSets,
    format::{Manifest, read_manifest},
    segment::Segment,
    settings::Geo,
};

/// The segment and the row of a set. Places are in the order in which their sets were added.
pub(crate) type Place = (usize, u32);

/// An open index. Its files are mapped, not read, and any number of threads may search it at once.
///
/// It keeps the state that it was opened with, whatever is committed later, until it is reloaded.
pub struct Index {
    pub(crate) snapshot: Snapshot,
    pub(crate) manifest: Manifest,
    pub(crate) segments: Vec<Segment>,
    pub(crate) backend: Backend,
    /// Filters hold a clone, by which they know their index.
    pub(crate) identity: Arc<()>,
}

impl Index {
    /// Opens the index in `dir`. It needs no write access.
    pub fn open(dir: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_snapshot(Snapshot::open(dir.as_ref())?)
    }

    pub(crate) fn from_snapshot(snapshot: Snapshot) -> Result<Self, Error> {
        let manifest = read_manifest(&snapshot)?;
        let segments = manifest.segments.iter().map(|files| Segment::open(&snapshot, &manifest, files));
        let segments = segments.collect::<Result<_, _>>()?;
        Ok(Self { segments, backend: Backend::active()?, identity: Arc::new(()), manifest, snapshot })
    }

    /// Moves on to the latest commit, and says whether that is another. On an error it stays as it is.
    pub fn reload(&mut self) -> Result<bool, Error> {
        let latest = Snapshot::open(self.dir())?;
        let is_new = !latest.is_same_commit(&self.snapshot);
        if is_new {
            *self = Self::from_snapshot(latest)?;
        }
        Ok(is_new)
    }

    /// Its folder, as it was given.
    pub fn dir(&self) -> &Path {
        self.snapshot.dir()
    }

    /// Checks every byte of the index in `dir` against its checksum. The error names the first damaged file.
    pub fn verify(dir: impl AsRef<Path>) -> Result<(), Error> {
        // Checksums come first, since one damaged file can make another look wrong.
        let snapshot = Snapshot::open(dir.as_ref())?;
        snapshot.verify()?;
        Self::from_snapshot(snapshot).map(drop)
    }

    /// Checks the vectors, ids, texts and attributes alone, from which all else can be built again.
    pub fn verify_sets(&self) -> Result<(), Error> {
        self.manifest.segments.iter().try_for_each(|files| self.verify_files(files.irreplaceable()))
    }

    pub(crate) fn verify_files(&self, files: Vec<&FileId>) -> Result<(), Error> {
        Ok(files.into_iter().try_for_each(|file| self.snapshot.blob(file)?.verify())?)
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

    /// For an index of places on the globe, the order of the coordinates in all sets that it takes and gives.
    pub fn geo(&self) -> Option<AxisOrder> {
        self.manifest.settings.geo.map(Geo::order)
    }

    /// For front ends: that order if the user stated it, and so means it for later arrays too.
    #[doc(hidden)]
    pub fn stated_axis_order(&self) -> Option<AxisOrder> {
        self.manifest.settings.geo.filter(|&geo| geo != Geo::Named).map(Geo::order)
    }

    /// Whether a set has this id.
    pub fn contains(&self, id: &str) -> bool {
        self.locate(id).is_some()
    }

    /// A copy of the stored set `id`, as the only set of the result.
    pub fn get(&self, id: &str) -> Result<VecSets, Error> {
        Ok(self.stored(self.require(id)?, &mut Vec::new())?.into())
    }

    /// The text of each vector of the set `id`, or none if it was added without.
    pub fn texts(&self, id: &str) -> Result<Vec<String>, Error> {
        let (segment, row) = self.require(id)?;
        Ok(self.segments[segment].content.texts_of(row))
    }

    /// The names and types of the columns that are kept beside the sets.
    pub fn attributes(&self) -> &[Attribute] {
        &self.manifest.attributes
    }

    /// The attribute `name` of the set `id`: one value if all its vectors have the same, or else one for each.
    pub fn attribute(&self, id: &str, name: &str) -> Result<Vec<Value>, Error> {
        let attribute = &self.attributes()[Attribute::find(self.attributes(), name)?];
        let (segment, row) = self.require(id)?;
        let content = &self.segments[segment].content;
        content.attributes.values(&attribute.name, &content.sets, row)
    }

    /// The model that made the vectors from text, if the build recorded one.
    pub fn model(&self) -> Option<&Model> {
        self.manifest.model.as_ref()
    }

    /// The name of each coordinate, if the build recorded those, so that later tables can be matched to them.
    pub fn coordinate_names(&self) -> &[String] {
        &self.manifest.coordinates
    }

    /// Calls `each` with every set and its id, in the order in which they were added, until that fails.
    pub fn for_each_set<E: From<Error>>(
        &self,
        mut each: impl FnMut(&str, VecSet<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut buffer = Vec::new();
        for segment in &self.segments {
            for row in (0..segment.len() as u32).filter(|&row| segment.is_live(row)) {
                each(&segment.content.ids.text(row), segment.content.sets.get(row, &mut buffer)?)?;
            }
        }
        Ok(())
    }

    /// The id of every set, in the same order.
    pub fn ids(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.segments.iter().flat_map(|segment| {
            (0..segment.len() as u32).filter(|&row| segment.is_live(row)).map(|row| segment.content.ids.text(row))
        })
    }

    /// Vectors that are not stored as float32 are converted into `buffer`.
    pub(crate) fn stored<'a>(&'a self, (segment, row): Place, buffer: &'a mut Vec<f32>) -> Result<VecSet<'a>, Error> {
        self.segments[segment].content.sets.get(row, buffer)
    }

    pub(crate) fn id(&self, (segment, row): Place) -> Cow<'_, str> {
        self.segments[segment].content.ids.text(row)
    }

    pub(crate) fn locate(&self, id: &str) -> Option<Place> {
        let find = |segment: &Segment| segment.content.ids.find(id).filter(|&row| segment.is_live(row));
        self.segments.iter().enumerate().find_map(|(number, segment)| Some((number, find(segment)?)))
    }

    pub(crate) fn require(&self, id: &str) -> Result<Place, Error> {
        self.locate(id).ok_or_else(|| Error::UnknownId { id: id.to_owned() })
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index").field("dir", &self.snapshot.dir()).field("sets", &self.len()).finish_non_exhaustive()
    }
}
