use std::{
    collections::BTreeMap,
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use flyset_attributes::Attribute;
use flyset_record::Crs;
use flyset_vecset::AxisOrder;

use crate::{attributes::StatedType, recalled::Recalled};

/// Where the padding of an array of sets is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Padding {
    /// Before each set's vectors.
    Left,
    /// After them.
    Right,
}

/// What an input holds, where that is neither vectors nor a table's texts. Unstable: for flyset's own crates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    /// Files of Markdown, HTML or text.
    Documents,
    /// Pictures: files, or in the column of texts their paths or bytes. Bytes are given as `data:` URIs.
    Images,
}

/// What a table is read for, beside its ids.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Purpose {
    #[default]
    Vectors,
    Texts,
    /// Nothing else: it says which set each row of an array is in.
    Ids,
}

/// One of so many equal parts of the inputs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Share {
    pub number: u64,
    pub count: u64,
}

/// How to find the sets in a file.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) lengths: Option<PathBuf>,
    pub(crate) ids: Option<PathBuf>,
    pub(crate) single_set: bool,
    pub(crate) id_column: Option<String>,
    pub(crate) vector_column: Option<String>,
    pub(crate) text_column: Option<String>,
    pub(crate) id_separator: Option<String>,
    pub(crate) preferred_id: Option<String>,
    pub(crate) coordinates: Vec<String>,
    pub(crate) keep: Vec<String>,
    pub(crate) types: Vec<(String, StatedType)>,
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) recalled: Recalled,
    pub(crate) crs: Option<String>,
    pub(crate) known_crs: Option<Crs>,
    pub(crate) padding: Option<Padding>,
    pub(crate) sheet: Option<String>,
    pub(crate) layer: Option<String>,
    pub(crate) order_by: Option<String>,
    pub(crate) purpose: Purpose,
    pub(crate) medium: Option<Medium>,
    pub(crate) share: Option<Share>,
    pub(crate) skip_invalid: bool,
    pub(crate) geo: Option<AxisOrder>,
    pub(crate) array_order: Option<AxisOrder>,
    stop: Option<Arc<AtomicBool>>,
    scratch: Option<PathBuf>,
}

impl ReadOptions {
    /// Looks for lengths and ids beside each input.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the number of vectors in each set, or a mask of a padded array, from this `.npy` file. There must be only one input.
    #[must_use]
    pub fn lengths(self, path: impl Into<PathBuf>) -> Self {
        Self { lengths: Some(path.into()), ..self }
    }

    /// Takes the ids of an array's sets or rows from this file: text with one to a line, `.npy`, or a table. There must
    /// be only one input.
    #[must_use]
    pub fn ids(self, path: impl Into<PathBuf>) -> Self {
        Self { ids: Some(path.into()), ..self }
    }

    /// Whether vectors that nothing divides into sets are one set, as suits a query. By default they are an error.
    #[must_use]
    pub fn single_set(self, single_set: bool) -> Self {
        Self { single_set, ..self }
    }

    /// The column, key or `.npz` array that holds the ids. By default it is found by its name or its type.
    ///
    /// Several names with commas between them are a key of those columns, whose ids have `/` between their parts.
    #[must_use]
    pub fn id_column(self, name: impl Into<String>) -> Self {
        Self { id_column: Some(name.into()), ..self }
    }

    /// The same for the vectors. For a column a coordinate, give what their names start with, or all with commas between.
    #[must_use]
    pub fn vector_column(self, name: impl Into<String>) -> Self {
        Self { vector_column: Some(name.into()), ..self }
    }

    /// The column or key that holds a text for each vector, or a list of them for each set. By default none is read.
    #[must_use]
    pub fn text_column(self, name: impl Into<String>) -> Self {
        Self { text_column: Some(name.into()), ..self }
    }

    /// What stands between several ids in one cell. The row is then in each of those sets.
    #[must_use]
    pub fn id_separator(self, separator: impl Into<String>) -> Self {
        Self { id_separator: Some(separator.into()).filter(|it| !it.is_empty()), ..self }
    }

    /// Columns with these names are the coordinates, in this order, wherever they stand.
    #[must_use]
    pub fn coordinate_names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { coordinates: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Also reads these columns, as attributes. Beside an array they are in the table of its [`ids`](Self::ids). Some
    /// input must have each. `*` stands for all that have no other use, and `metadata.year` for a nested field. The
    /// attributes of an export are read without being asked for.
    #[must_use]
    pub fn keep(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { keep: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Keeps the column `name`, as this type. A cell that the type cannot hold is a flaw of its row.
    #[must_use]
    pub fn column_type(mut self, name: impl Into<String>, stated: StatedType) -> Self {
        self.types.push((name.into(), stated));
        self
    }

    /// The reference system that the inputs are in, whatever they say: a code such as `EPSG:25832`, WKT or PROJJSON.
    #[must_use]
    pub fn crs(self, crs: impl Into<String>) -> Self {
        Self { crs: Some(crs.into()), ..self }
    }

    /// For front ends: the reference system that an index has. An input that states another is refused.
    #[doc(hidden)]
    #[must_use]
    pub fn known_crs(self, crs: Crs) -> Self {
        Self { known_crs: Some(crs), ..self }
    }

    /// For front ends: how an index's first input was read, as [`Metadata::reading`](crate::Metadata) gave it.
    #[doc(hidden)]
    #[must_use]
    pub fn recalling(self, reading: &BTreeMap<String, String>) -> Self {
        Self { recalled: Recalled::from_keys(reading), ..self }
    }

    /// For front ends: the column of texts that [`recalling`](Self::recalling) found, if it found none of vectors.
    #[doc(hidden)]
    pub fn recalled_texts_to_embed(&self) -> Option<&str> {
        self.recalled.text_column.as_deref().filter(|_| self.recalled.vector_column.is_none())
    }

    /// For front ends: what the input holds.
    #[doc(hidden)]
    #[must_use]
    pub fn medium(self, medium: Medium) -> Self {
        Self { medium: Some(medium), ..self }
    }

    /// For front ends: what [`medium`](Self::medium) said.
    #[doc(hidden)]
    pub fn given_medium(&self) -> Option<Medium> {
        self.medium
    }

    /// For front ends: what [`skip_invalid`](Self::skip_invalid) said.
    #[doc(hidden)]
    pub fn skips_invalid(&self) -> bool {
        self.skip_invalid
    }

    /// For front ends: whether it names a column, or anything else that only a table or an array has.
    #[doc(hidden)]
    pub fn is_for_tables(&self) -> bool {
        let names = [&self.id_column, &self.id_separator, &self.sheet, &self.layer, &self.order_by];
        let has_lists = !self.keep.is_empty() || !self.types.is_empty();
        names.iter().any(|name| name.is_some()) || has_lists || self.ids.is_some() || self.lengths.is_some()
    }

    /// The attributes that an index has. Each is read wherever an input has it, and must fit its type or widen it.
    #[doc(hidden)]
    #[must_use]
    pub fn known_attributes(self, attributes: &[Attribute]) -> Self {
        Self { attributes: attributes.to_vec(), ..self }
    }

    /// Where a 3-D array that has lengths is padded. By default it is on the right, unless zeros show otherwise.
    #[must_use]
    pub fn padding(self, side: Padding) -> Self {
        Self { padding: Some(side), ..self }
    }

    /// The sheet of a workbook. The default is the first that is visible and has rows.
    #[must_use]
    pub fn sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    /// The layer of a GeoPackage or of an archive, the folder of a KML file, or of GPX `tracks`, `routes` or `waypoints`.
    /// The default is the first layer, all folders, and the tracks with the routes.
    #[must_use]
    pub fn layer(self, name: impl Into<String>) -> Self {
        Self { layer: Some(name.into()), ..self }
    }

    /// Sorts the rows of each set by this column, which is kept. Rows that tie stay in their order.
    #[must_use]
    pub fn order_by(self, name: impl Into<String>) -> Self {
        Self { order_by: Some(name.into()), ..self }
    }

    /// The column that sorts the rows: now, or as at the build.
    pub(crate) fn order_column(&self) -> Option<&str> {
        self.order_by.as_deref().or(self.recalled.order_by.as_deref())
    }

    /// For front ends: reads only the share `number` of `count`. All of them together have each row once.
    #[doc(hidden)]
    #[must_use]
    pub fn share(self, number: u32, count: u32) -> Self {
        Self { share: Some(Share { number: number.into(), count: count.max(1).into() }), ..self }
    }

    /// For front ends: a column that holds the ids if a table has it.
    #[doc(hidden)]
    #[must_use]
    pub fn preferred_id(self, name: impl Into<String>) -> Self {
        Self { preferred_id: Some(name.into()), ..self }
    }

    /// Once another thread sets `flag`, opening a table fails with [`Problem::Cancelled`](crate::Problem::Cancelled).
    #[must_use]
    pub fn stop_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { stop: Some(flag), ..self }
    }

    /// Whether a bad row or set is left out with a warning. By default it is an error.
    #[must_use]
    pub fn skip_invalid(self, skip_invalid: bool) -> Self {
        Self { skip_invalid, ..self }
    }

    /// Where the vectors of a table or an archive wait while they are read. The default is the system's temporary folder.
    #[must_use]
    pub fn scratch(self, folder: impl Into<PathBuf>) -> Self {
        Self { scratch: Some(folder.into()), ..self }
    }

    /// Reads places on the globe, in degrees, and gives them in the order `output`. Columns are then known by their
    /// names, such as `lat` and `lon`, and a latitude past 90 is a flaw.
    #[must_use]
    pub fn geo(self, output: AxisOrder) -> Self {
        Self { geo: Some(output), ..self }
    }

    /// The order of places in input that does not name them, such as an array. Without it, such input is an error.
    #[must_use]
    pub fn array_order(self, order: AxisOrder) -> Self {
        Self { array_order: Some(order), ..self }
    }

    /// For front ends: what [`geo`](Self::geo) was given.
    #[doc(hidden)]
    pub fn given_geo(&self) -> Option<AxisOrder> {
        self.geo
    }

    /// For front ends: what [`array_order`](Self::array_order) was given.
    #[doc(hidden)]
    pub fn given_array_order(&self) -> Option<AxisOrder> {
        self.array_order
    }

    pub(crate) fn reads_vectors(&self) -> bool {
        self.purpose == Purpose::Vectors
    }

    /// For the table that holds the ids of an array.
    pub(crate) fn for_ids(&self) -> Self {
        let Self { id_column, recalled, sheet, stop, scratch, .. } = self.clone();
        Self { id_column, recalled, sheet, stop, scratch, purpose: Purpose::Ids, ..Self::default() }
    }

    /// What the user said, for an index to keep.
    pub(crate) fn to_recall(&self) -> Recalled {
        let Self { id_column, id_separator, vector_column, text_column, order_by, types, .. } = self.clone();
        Recalled { id_column, id_separator, vector_column, text_column, order_by, types }
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub(crate) fn scratch_folder(&self) -> PathBuf {
        self.scratch.clone().unwrap_or_else(std::env::temp_dir)
    }
}
