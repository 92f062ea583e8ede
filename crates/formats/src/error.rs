use std::{
    fmt, io,
    path::{Path, PathBuf},
};

use flyset_vecset::AxisOrder;

use crate::Setting;

/// A problem, and the file that has it.
#[derive(Debug, thiserror::Error)]
#[error("{}: {problem}", path.display())]
#[non_exhaustive]
pub struct Error {
    /// The file, as the caller spelled it.
    pub path: PathBuf,
    /// What is wrong with it.
    pub problem: Problem,
}

/// What is wrong with a file. Sets, rows and columns count from 0, as NumPy does; lines count from 1, as editors do.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Problem {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("this is {found}, not a .npy file; write one with numpy.save")]
    NotNpy { found: &'static str },
    #[error("the .npy header is damaged ({reason}); save the array again")]
    Header { reason: String },
    #[error("the file is truncated: its header promises {} bytes but it has {}", grouped(*promised), grouped(*size))]
    Truncated { promised: u64, size: u64 },
    #[error("the array ends at byte {} but the file has {}; save one array to a file", grouped(*end), grouped(*size))]
    Trailing { end: u64, size: u64 },
    #[error("the array holds pickled Python objects; save numpy.concatenate(sets), and the sets' lengths beside it")]
    Pickled,
    #[error("the array has dtype {descr}; use float16, bfloat16, float32, float64 or integers")]
    Dtype { descr: String },
    #[error("the array has shape {shape:?}, but {needed} is needed")]
    Shape { shape: Vec<u64>, needed: &'static str },
    #[error("a block of {} values does not fit in memory", grouped(*values as u64))]
    Memory { values: usize },

    #[error("nothing says which rows make a set; save the number of vectors in each set as {}", expected.display())]
    NoLengths { expected: PathBuf },
    #[error("set {set} has length {length}; a length is a whole number of at least 1")]
    Length { set: usize, length: f64 },
    #[error("set {set} is empty; every set needs at least one vector")]
    EmptySet { set: usize },
    #[error("the lengths add up to {} but {} has {} rows", grouped(*sum), vectors.display(), grouped(*rows as u64))]
    LengthSum { sum: u128, vectors: PathBuf, rows: usize },
    #[error("set {set} has length {length} but {} has room for {room} vectors a set", vectors.display())]
    TooLong { set: usize, length: usize, vectors: PathBuf, room: usize },
    #[error("there are {} {what} but {} has {} sets", grouped(*found as u64), vectors.display(), grouped(*sets as u64))]
    Count { found: usize, what: &'static str, vectors: PathBuf, sets: usize },
    #[error("this file can describe one input, but there are {inputs}; give each input a NAME.{suffix} beside it")]
    SharedSideFile { inputs: usize, suffix: &'static str },

    #[error("set {set}, row {row} has {value} in column {column}; every value must be finite as a float32")]
    NotFinite { set: usize, row: usize, column: usize, value: f32 },
    #[error("the vectors have dimension {found} but those of {} have {expected}", other.display())]
    Dimension { found: usize, other: PathBuf, expected: usize },
    #[error(transparent)]
    Set(#[from] flyset_vecset::Error),

    #[error("{place} {flaw}")]
    Row { place: Place, flaw: Flaw },
    #[error("{reason}; it has {columns}; choose with {flag}")]
    Column { reason: String, flag: &'static str, columns: String },
    #[error("the column {name:?} holds {found}, not {needed} or lists of that")]
    ColumnType { name: String, found: String, needed: &'static str },
    #[error(
        "each row is one vector or text, but no column says which set it is in; add one, or name it with {}",
        Setting::IdColumn
    )]
    NoIds,
    #[error("this is an array, which has no column of text")]
    NoTextColumn,
    #[error("its rows cannot be written to a temporary file in {}: {error}", folder.display())]
    Scratch { folder: PathBuf, error: io::Error },
    #[error("{problem} ({choice})")]
    InSheet { problem: Box<Problem>, choice: String },
    #[error("reading was cancelled")]
    Cancelled,
    #[error("some features have a z and others have none; give all of them one, or none")]
    MixedHeights,
    #[error("there are no rows of data")]
    NoRows,
    #[error("the first vector has dimension {dim}, but most have another")]
    MostlyRagged { dim: usize },
    #[error("{text:?} could be a fraction or be in thousands; save the numbers with a decimal point and no grouping")]
    Thousands { text: String },
    #[error(
        "this JSON holds columns, or has its rows inside an object; save a list of rows, as pandas does with \
         orient=\"records\""
    )]
    NotJsonLines,
    #[error("the file is damaged or cut short ({reason})")]
    Damaged { reason: String },
    #[error("this is neither text nor .npy, .npz, safetensors, Parquet, Arrow, .xlsx or PLY; save text as UTF-8")]
    UnknownFormat,
    #[error("this is {format}, which is not read; {advice}")]
    Unread { format: &'static str, advice: &'static str },
    #[error("{format} needs the Cargo feature `{feature}`, which this build of flyset was made without")]
    MissingFeature { format: &'static str, feature: &'static str },
    #[error("the column {name:?} has the Arrow extension type {extension:?}, {reason}")]
    Extension { name: String, extension: String, reason: &'static str },
    #[error("this is several files joined into one, of which only the last could be read; give them apart")]
    Joined,
    #[error("its source failed: {reason}")]
    Source { reason: String },
    #[error("line {line} starts a row of more than 256 MiB; save sets so large as Parquet or .npy")]
    LongRow { line: u64 },
    #[error("more than 64 MiB in a row are blank, so this is not data")]
    LongBlank,
    #[error("there are too many columns, since a vector has at most 65,536 coordinates")]
    ManyColumns,
    #[error("this is not a mask for {}, which needs a 0 or a 1 for each of its vectors", vectors.display())]
    Mask { vectors: PathBuf },
    #[error(
        "the folder has no .npy, .npz, .safetensors, .parquet, .arrow, .json, .jsonl, .csv, .tsv, .xlsx, .geojson, \
         .gpx, .kml, .kmz, .shp, .gpkg, .fgb, .ply, .pts or .xyz file"
    )]
    EmptyFolder,
    #[error("the name must end in .npy, .parquet, .jsonl, .csv, .geojson or .geoparquet")]
    UnknownEnding,
    #[error("this file can describe an array, but {} is a table, which holds its own ids", table.display())]
    NotForTables { table: PathBuf },
    #[error("ids must be integers or strings")]
    IdDtype,

    #[error(
        "nothing says which coordinate is the latitude; add {} or {}, or use columns named lat and lon",
        Setting::AxisOrderOf(AxisOrder::LatLon),
        Setting::AxisOrderOf(AxisOrder::LonLat)
    )]
    NoAxisOrder,
    #[error("the vectors have dimension {dim}, but a place has only a latitude and a longitude")]
    NotPlaces { dim: usize },
    #[error("the CRS is {crs}, but {} takes degrees on Earth; leave that out, or convert to EPSG:4326", Setting::Geo)]
    Projected { crs: String },
    #[error(
        "its CRS is {found}, but that of {owner} is {expected}; convert it, or if the two are near enough, say so with {}",
        Setting::Crs
    )]
    OtherCrs { found: String, owner: String, expected: String },
    #[error("{text:?} is no CRS; give a code such as EPSG:25832, WKT or PROJJSON")]
    UnknownCrs { text: String },
    #[error("the geometries in {name:?} are neither WKB nor of one GeoArrow type; save them as WKB")]
    NotWkb { name: String },
    #[error("only the vertices of features and clouds are read, and no other vectors or texts")]
    OnlyGeometry,
    #[error("this is not valid JSON at line {line}, column {column}, near feature {feature} ({reason})")]
    NotJson { feature: u64, line: usize, column: usize, reason: String },
    #[error("this is not well-formed XML at line {line} ({})", reason.replace(char::is_control, " "))]
    Xml { line: u64, reason: String },
    #[error("it has no layer {name:?}, but {layers}; choose with {}", Setting::Layer)]
    NoLayer { name: String, layers: String },
    #[error("it has only {found}; to read those, name them with {}", Setting::Layer)]
    OtherLayer { found: String },
    #[error("it unpacks to more than {} bytes, which is the limit for an archive of its size; unpack it first", grouped(*limit))]
    LargeArchive { limit: u64 },
    #[error("the set from {set} has a row without a value of {name:?}, which therefore cannot be put in order")]
    Unordered { name: String, set: String },
    #[error("a geometry has 2 or 3 coordinates, but the vectors have {dim}")]
    NoGeometry { dim: usize },
    #[error("the PLY header is damaged: {reason}")]
    PlyHeader { reason: String },
    #[error("there are no points; every set needs at least one")]
    NoPoints,
    #[error("the file ends at {item} {found}, but its header promises {}", grouped(*promised))]
    FewerItems { item: String, found: u64, promised: u64 },
    #[error("the file goes on after all that its header promises, so a count there is wrong")]
    MoreItems,

    #[error("line {line} is not UTF-8 text, and its encoding is not certain; save the file as UTF-8")]
    Encoding { line: usize },
    #[error("line {line} has a NUL character, so this is not text, or it is damaged")]
    Nul { line: usize },
    #[error("line {line} is blank; give one id on each line")]
    BlankId { line: usize },
    #[error("line {line}: {reason}")]
    Judgment { line: usize, reason: String },
    #[error("the id {id:?} of set {set} cannot be written as one line of text; write Parquet or JSON Lines")]
    UnwritableId { set: usize, id: String },
    #[error("set {set} has texts, but the file has no column for them, or they are not one for each vector")]
    UnwritableTexts { set: usize },
    #[error("the attributes of set {set} are not those that the file was begun with")]
    UnwritableAttributes { set: usize },
    #[error(
        "an array has no column {name:?} to keep; give a table with a row for each set or vector as {}",
        Setting::Ids
    )]
    NoColumns { name: String },
    #[error("in {name:?}, {cell}, which could be {first} or {second}; say which")]
    TwoReadings { name: Box<str>, cell: Box<str>, first: Box<str>, second: Box<str> },
    #[error("{text:?} is not a type; {reason}")]
    UnknownType { text: String, reason: &'static str },
    #[error(
        "there are {} ids but {} has {} {what}; if the first line is a header, remove it, or name it with {}",
        grouped(*expected as u64 + 1), vectors.display(), grouped(*expected as u64), Setting::IdColumn
    )]
    OneIdTooMany { vectors: PathBuf, expected: usize, what: &'static str },
    #[error(
        "an array has no column {name:?}; give a table that has it as {}, or use {}",
        Setting::Ids,
        Setting::IdsFromFileNames
    )]
    NoIdColumn { name: String },
    #[error("either every set has an id or none has, but set {set} differs from those before it")]
    MixedIds { set: usize },
}

/// Where a row is in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// Of text, from 1.
    Line(u64),
    /// Of an array or a table, from 0. Of a sheet, as it is numbered there.
    Row(u64),
    /// Of a collection or a layer, from 0.
    Feature(u64),
    /// Of an array of sets.
    Vector {
        /// From 0.
        set: u64,
        /// From 0.
        row: u64,
    },
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Row(row) => write!(f, "row {row}"),
            Self::Feature(feature) => write!(f, "feature {feature}"),
            Self::Vector { set, row } => write!(f, "set {set}, row {row}"),
        }
    }
}

/// What is wrong with one row. [`ReadOptions::skip_invalid`](crate::ReadOptions::skip_invalid) passes over these.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Flaw {
    #[error("has {value} at coordinate {coordinate}; every value must be finite as a float32")]
    NotFinite { coordinate: usize, value: f32 },
    #[error("has a null, NaN or missing value where a number or a vector belongs")]
    Null,
    #[error("is empty; every set needs at least one vector")]
    Empty,
    #[error("has a vector of dimension {found}, but those before it have {expected}")]
    Ragged { found: usize, expected: usize },
    #[error("has no text, or a blank one")]
    NoText,
    #[error("has {found} texts for {vectors} vectors")]
    Texts { found: usize, vectors: usize },
    #[error("opens a quotation mark that is never closed")]
    OpenQuote,
    #[error("opens a quotation mark that ends in the middle of a cell, on line {line}; quote the cell, and double it")]
    StrayQuote { line: u64 },
    #[error("has an id of bytes that are not UTF-8 text; save the ids as text")]
    BinaryId,
    #[error("has a tensor of shape {shape:?}, but a vector or a matrix of that many values is needed")]
    Tensor { shape: Vec<i64> },
    #[error("has a sparse vector whose indices do not fit its size")]
    Sparse,
    #[error("has no id")]
    NoId,
    #[error("has {text:?} where a finite number belongs")]
    NotANumber { text: String },
    #[error("has {text:?}, but earlier numbers have another decimal mark")]
    MixedDecimals { text: String },
    #[error("has something other than a vector, such as [0.1, 0.2], or a list of vectors")]
    NotAList,
    #[error("has a vector that was printed with ... for its middle; save it as a list")]
    Abridged,
    #[error("has {found} {}, but the table has {expected} columns", if *found == 1 { "cell" } else { "cells" })]
    Cells { found: usize, expected: usize },
    #[error("is not one JSON object, from column {column} on")]
    Json { column: usize },
    #[error("is not UTF-8 text, and its encoding is not certain; save the file as UTF-8")]
    Encoding,
    #[error("has the latitude {value}, which is past 90 degrees; {}", swap_advice(*stated))]
    Latitude { value: f64, stated: Option<AxisOrder> },
    #[error("has the longitude {value}, which is past 360 degrees; does it stand for a missing value?")]
    Longitude { value: f64 },
    #[error("has a vector of more than 65,536 coordinates, which is the most that an index takes")]
    LongVector,
    #[error("has a list of more than 4,194,304 ids, texts or attributes")]
    LongList,
    #[error("has {found} in {name:?}, which has the type {kind}")]
    AttributeConflict { name: String, kind: flyset_attributes::AttributeType, found: String },
    #[error("has {found} in {name:?}, which no attribute can hold; save the column as text")]
    AttributeValue { name: String, found: String },
    #[error(
        "has a list of {found} in {name:?}, but an attribute has one value, or one for each of the {vectors} vectors; \
         for a list of any length, build with {}",
        Setting::stating(name, "tags")
    )]
    AttributeCount { name: String, found: usize, vectors: usize },
    #[error("has no geometry")]
    NoGeometry,
    #[error("has a geometry that cannot be read: {reason}")]
    Geometry { reason: String },
    #[error("is not a GeoJSON feature or geometry")]
    NotAFeature,
}

impl Flaw {
    pub(crate) fn geometry(reason: &str) -> Self {
        Self::Geometry { reason: reason.to_owned() }
    }
}

/// `stated` is the order that the user gave, for input that has none of its own.
fn swap_advice(stated: Option<AxisOrder>) -> String {
    match stated {
        Some(order) => format!("if the two are swapped, use {}", Setting::AxisOrderOf(order.swapped())),
        None => "are latitude and longitude swapped, or not in degrees?".to_owned(),
    }
}

impl Problem {
    pub(crate) fn at(self, path: &Path) -> Error {
        let problem = match self {
            Self::Io(error) => error.downcast().unwrap_or_else(Self::Io),
            problem => problem,
        };
        Error { path: path.to_owned(), problem }
    }

    /// To pass through a reader of bytes. [`at`](Self::at) takes it out again.
    pub(crate) fn into_io(self) -> io::Error {
        io::Error::other(self)
    }

    /// The user must choose among `columns`, by `setting`.
    pub(crate) fn column(reason: String, setting: Setting, columns: String) -> Self {
        Self::Column { reason, flag: setting.name(), columns }
    }

    pub(crate) fn nothing_to_keep(name: &str, columns: String) -> Self {
        Self::column(format!("no column is named {name:?}"), Setting::Keep, columns)
    }

    pub(crate) fn damaged(reason: &str) -> Self {
        Self::Damaged { reason: reason.to_owned() }
    }

    /// Damage of which only a decoder's internals could say more.
    pub(crate) fn misfit() -> Self {
        Self::damaged("its parts do not fit together")
    }
}

/// Names the file in which a step failed.
pub(crate) trait At<T> {
    fn at(self, path: &Path) -> Result<T, Error>;
}

impl<T, E: Into<Problem>> At<T> for Result<T, E> {
    fn at(self, path: &Path) -> Result<T, Error> {
        self.map_err(|problem| problem.into().at(path))
    }
}

/// `109065` as `109,065`.
fn grouped(number: impl Into<u128>) -> String {
    match number.into() {
        small @ ..1000 => small.to_string(),
        large => format!("{},{:03}", grouped(large / 1000), large % 1000),
    }
}
