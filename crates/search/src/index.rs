use std::{borrow::Cow, collections::BTreeMap, fmt, path::Path, sync::Arc};

use flyset_store::{FileId, LogPosition, Snapshot};

use crate::{
    Attribute, AxisOrder, Backend, Crs, Error, Metric, Model, Part, Storage, Value, VecSet, VecSets,
    format::{Manifest, Schema},
    segment::Segment,
    serial::Serial,
    settings::Geo,
};

/// The segment and the row of a set. Places are in the order in which their sets were added.
pub(crate) type Place = (usize, u32);

/// One state of an index. Its files are mapped, not read, and any number of threads may search it at once.
///
/// It keeps that state, whatever is committed later, until it is reloaded. A clone is cheap. For a program that
/// searches while it writes, a [`LiveIndex`](crate::LiveIndex) hands out the latest state.
#[derive(Clone)]
pub struct Index {
    pub(crate) stored: Arc<Stored>,
    /// These three are as the log has left them.
    pub(crate) schema: Arc<Schema>,
    pub(crate) next_id: u64,
    /// Those of the manifest, in its order, and then the unindexed ones that hold the log's sets.
    pub(crate) segments: Vec<Segment>,
    pub(crate) log_end: LogPosition,
    /// The sets that the log adds and deletes.
    pub(crate) logged_changes: usize,
    pub(crate) serial: Serial,
    pub(crate) backend: Backend,
    /// The folder's canonical path, by which filters know their index.
    pub(crate) identity: Arc<Path>,
}

/// A manifest and its files.
pub(crate) struct Stored {
    pub snapshot: Snapshot,
    pub manifest: Manifest,
}

impl Index {
    /// Its folder, as it was given.
    pub fn dir(&self) -> &Path {
        self.stored.snapshot.dir()
    }

    /// The same as a canonical path. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn identity(&self) -> &Path {
        &self.identity
    }

    /// Checks the vectors, ids, texts and attributes alone, from which all else can be built again.
    pub fn verify_sets(&self) -> Result<(), Error> {
        self.stored.manifest.segments.iter().try_for_each(|files| self.verify_files(files.irreplaceable()))
    }

    pub(crate) fn verify_files(&self, files: Vec<&FileId>) -> Result<(), Error> {
        Ok(files.into_iter().try_for_each(|file| self.stored.snapshot.blob(file)?.verify())?)
    }

    /// The number of segments that the manifest lists.
    pub(crate) fn stored_len(&self) -> usize {
        self.stored.manifest.segments.len()
    }

    pub(crate) fn stored_segments(&self) -> &[Segment] {
        &self.segments[..self.stored_len()]
    }

    /// Makes this another state, without that set.
    pub(crate) fn delete(&mut self, (segment, row): Place) {
        self.segments[segment].delete(&[row]);
        self.serial = Serial::next();
    }

    /// The number of sets.
    pub fn len(&self) -> usize {
        self.segments.iter().map(Segment::live_len).sum()
    }

    /// Whether there are no sets.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of coordinates in each vector, or 0 if none was stated and there has never been a set.
    pub fn dim(&self) -> usize {
        self.schema.dimension
    }

    /// That of a search which names none: the one that it was given, or else Hausdorff.
    pub fn metric(&self) -> Metric {
        self.schema.metric.unwrap_or_default()
    }

    /// Whether it was given one. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn has_metric(&self) -> bool {
        self.schema.metric.is_some()
    }

    /// The vectors in all sets together. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn vector_count(&self) -> usize {
        self.segments.iter().map(Segment::live_vectors).sum()
    }

    /// How it stores vectors. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn storage(&self) -> Storage {
        self.schema.settings.storage
    }

    /// Whether it was created empty, and has never had a set. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn is_new(&self) -> bool {
        self.schema.is_new
    }

    /// For an index of places on the globe, the order of the coordinates in all sets that it takes and gives.
    pub fn geo(&self) -> Option<AxisOrder> {
        self.schema.settings.geo.map(Geo::order)
    }

    /// For front ends: that order if the user stated it, and so means it for later arrays too.
    #[doc(hidden)]
    pub fn stated_axis_order(&self) -> Option<AxisOrder> {
        self.schema.settings.geo.filter(|&geo| geo != Geo::Named).map(Geo::order)
    }

    /// Whether a set has this id.
    pub fn contains(&self, id: &str) -> bool {
        self.locate(id).is_some()
    }

    /// A copy of the stored set `id`, as the only set of the result, with its parts.
    pub fn get(&self, id: &str) -> Result<VecSets, Error> {
        Ok(self.stored(self.require(id)?, &mut Vec::new())?.with_parts(&self.parts(id)?)?.into())
    }

    /// The text of each vector of the set `id`, or none if it was added without.
    pub fn texts(&self, id: &str) -> Result<Vec<String>, Error> {
        let (segment, row) = self.require(id)?;
        Ok(self.segments[segment].content.texts_of(row))
    }

    /// The parts of the set `id`, or none if it was added without.
    pub fn parts(&self, id: &str) -> Result<Vec<Part>, Error> {
        let (segment, row) = self.require(id)?;
        self.segments[segment].content.parts_of(row)
    }

    /// Whether a set without parts was given none. An earlier release dropped them. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn keeps_parts(&self) -> bool {
        self.schema.keeps_parts
    }

    /// The names and types of the columns that are kept beside the sets.
    pub fn attributes(&self) -> &[Attribute] {
        &self.schema.attributes
    }

    /// The attribute `name` of the set `id`: one value if all its vectors have the same, or else one for each.
    pub fn attribute(&self, id: &str, name: &str) -> Result<Vec<Value>, Error> {
        let attribute = &self.attributes()[Attribute::find(self.attributes(), name)?];
        let (segment, row) = self.require(id)?;
        let content = &self.segments[segment].content;
        Ok(widened(content.attributes.values(&attribute.name, &content.sets, row)?, attribute))
    }

    /// The model that made the vectors from text, if the build recorded one.
    pub fn model(&self) -> Option<&Model> {
        self.schema.model.as_ref()
    }

    /// The name of each coordinate, if the build recorded those, so that later tables can be matched to them.
    pub fn coordinate_names(&self) -> &[String] {
        &self.schema.coordinates
    }

    /// The reference system of the coordinates, if the build recorded one.
    pub fn crs(&self) -> Option<&Crs> {
        self.schema.crs.as_ref()
    }

    /// How its first input was read. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn reading(&self) -> &BTreeMap<String, String> {
        &self.schema.reading
    }

    /// Calls `each` with every set and its id, in the order in which they were added, until that fails.
    pub fn for_each_set<E: From<Error>>(
        &self,
        mut each: impl FnMut(&str, VecSet<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut buffer = Vec::new();
        for segment in &self.segments {
            for row in segment.live_rows() {
                each(&segment.content.ids.text(row), segment.content.sets.get(row, &mut buffer)?)?;
            }
        }
        Ok(())
    }

    /// The id of every set, in the same order.
    pub fn ids(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.segments.iter().flat_map(|segment| segment.live_rows().map(|row| segment.content.ids.text(row)))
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

/// Stored values, in the type that their attribute has now.
fn widened(values: Vec<Value>, attribute: &Attribute) -> Vec<Value> {
    values.into_iter().map(|value| value.converted(attribute.kind).unwrap_or_default()).collect()
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index").field("dir", &self.dir()).field("sets", &self.len()).finish_non_exhaustive()
    }
}
