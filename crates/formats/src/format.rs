//! The format of a file.

use std::path::{Path, PathBuf};

use crate::Problem;

/// The bytes from which a format is told. A tar archive names itself last, at 257.
pub(crate) const SIGNATURE_BYTES: u64 = 512;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Npy,
    /// An `.npz`, a workbook, or another archive.
    Zip,
    Safetensors,
    Arrow(Container),
    Map(MapFormat),
    Text,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Container {
    Parquet,
    File,
    Stream,
}

/// The binary formats of maps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MapFormat {
    Shapefile,
    GeoPackage,
    FlatGeobuf,
    /// A zip archive of shapefiles or of KML.
    Archive,
}

/// The endings of maps and tracks, and those of the files that go with a shapefile.
pub(crate) const MAP_EXTENSIONS: &[&str] = &["gpx", "kml", "kmz", "shp", "shz", "gpkg", "fgb"];
const SHAPEFILE_SIDES: &[&str] = &["dbf", "shx", "prj", "cpg", "sbn", "sbx", "qix", "qpj", "qmd"];
/// Where an SQLite file says what it is for.
const APPLICATION_ID: usize = 68;

const UNPACK: &str = "unpack it first, or pipe it in as -";

/// Binary formats that are not read: where their signature is, that signature, their name, and the way in.
const UNREAD: &[(usize, &[u8], &str, &str)] = &[
    (0, b"\x89HDF", "HDF5", "read it with h5py, and give the arrays to flyset.Index.build"),
    (0, b"CDF", "NetCDF", "read it with xarray, and give the arrays to flyset.Index.build"),
    (0, b"SQLite format 3", "SQLite", "query it with pandas, and give the frame to flyset.Index.build"),
    (8, b"DUCK", "a DuckDB database", "query it with duckdb, and give the relation to flyset.Index.build"),
    (0, b"ORC", "ORC", "read it with pyarrow.orc, and give the table to flyset.Index.build"),
    (0, b"Obj\x01", "Avro", "read it with Polars, and give the frame to flyset.Index.build"),
    (0, b"FEA1", "Feather of version 1", "read it with pandas, and give the frame to flyset.Index.build"),
    (0, b"PARE", "encrypted Parquet", "read it with pyarrow, and give the table to flyset.Index.build"),
    (0, b"\xd0\xcf\x11\xe0", "an old or encrypted workbook", "save it as .xlsx or CSV, without a password"),
    (0, b"MATLAB", "a MATLAB file", "read it with scipy.io or h5py, and give the arrays to flyset.Index.build"),
    (0, b"X\n\0\0\0", "an R object", "save it as Parquet or CSV"),
    (0, b"RDX", "an R workspace", "save it as Parquet or CSV"),
    (0, b"GGUF", "GGUF", "read it with gguf, and give the arrays to flyset.Index.build"),
    (0, b"LASF", "a LAS scan", "read it with laspy, and give the points to flyset.Index.build"),
    (0, b"\x28\xb5\x2f\xfd", "compressed by Zstandard", UNPACK),
    (0, b"BZh", "compressed by bzip2", UNPACK),
    (0, b"\xfd7zXZ", "compressed by xz", UNPACK),
    (0, b"\x04\x22\x4d\x18", "compressed by LZ4", UNPACK),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (257, b"ustar", "a tar archive", UNPACK),
];
/// The same for those that have an ending, but no signature.
const UNREAD_ENDINGS: &[(&[&str], &str, &str)] = &[
    (&["fvecs", "ivecs", "bvecs"], "a .fvecs file", "read it with numpy.fromfile, and give it to flyset.Index.build"),
    (&["lance"], "Lance", "read it with lance, and give the table to flyset.Index.build"),
    (&["tfrecord", "tfrecords"], "TFRecord", "read it with TensorFlow, and give the arrays to flyset.Index.build"),
];
pub(crate) const PICKLE: Problem = Problem::Unread {
    format: "a pickle, as Python or PyTorch saves it",
    advice: "loading one runs its code, so load it yourself, and give the arrays to flyset.Index.build",
};

impl Format {
    /// By the `start` of its content, as names are often wrong.
    pub fn of(path: &Path, start: &[u8]) -> Result<Self, Problem> {
        // A header may begin with a word such as ORCID.
        let is_binary = is_binary(start);
        let ending = extension(path);
        let format = match start {
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Self::Npy,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            [b'P', b'A', b'R', b'1', ..] if is_binary || start.len() == 4 => Self::Arrow(Container::Parquet),
            [b'A', b'R', b'R', b'O', b'W', b'1', ..] if is_binary => Self::Arrow(Container::File),
            [0xff, 0xff, 0xff, 0xff, ..] => Self::Arrow(Container::Stream),
            [0, 0, 0x27, 0x0a, ..] => Self::Map(MapFormat::Shapefile),
            [b'f', b'g', b'b', _, b'f', b'g', b'b', ..] if is_binary => Self::Map(MapFormat::FlatGeobuf),
            _ if is_geopackage(start, &ending) => Self::Map(MapFormat::GeoPackage),
            [_, _, _, _, 0, 0, 0, 0, b'{', ..] => Self::Safetensors,
            [0x80, 2..=5, ..] => return Err(PICKLE),
            _ => Self::Text,
        };
        if format == Self::Text && is_binary {
            let has = |at: usize, signature: &[u8]| start.get(at..).is_some_and(|it| it.starts_with(signature));
            let by_signature = UNREAD.iter().find(|it| has(it.0, it.1)).map(|it| (it.2, it.3));
            let by_ending = UNREAD_ENDINGS.iter().find(|it| it.0.contains(&&*ending)).map(|it| (it.1, it.2));
            if let Some((format, advice)) = by_signature.or(by_ending) {
                return Err(Problem::Unread { format, advice });
            }
        }
        let is_gzipped = start.starts_with(GZIP);
        Ok(if format == Self::Text && ending == "npy" && !is_gzipped { Self::Npy } else { format })
    }
}

pub(crate) const GZIP: &[u8] = &[0x1f, 0x8b];

fn is_geopackage(start: &[u8], ending: &str) -> bool {
    let says_so = start.get(APPLICATION_ID..).is_some_and(|id| id.starts_with(b"GP"));
    start.starts_with(b"SQLite format 3\0") && (says_so || ending == "gpkg")
}

/// The file with this ending, in either case, beside a shapefile.
pub(crate) fn shapefile_side(path: &Path, ending: &str) -> Option<PathBuf> {
    [ending.to_owned(), ending.to_uppercase()].into_iter().map(|it| path.with_extension(it)).find(|side| side.is_file())
}

/// Whether it is read with the shapefile beside it, or says nothing that is needed.
pub(crate) fn belongs_to_shapefile(path: &Path) -> bool {
    let ending = extension(path);
    let is_description = ending == "xml" && extension(&path.with_extension("")) == "shp";
    is_description || (SHAPEFILE_SIDES.contains(&&*ending) && shapefile_side(path, "shp").is_some())
}

fn is_binary(start: &[u8]) -> bool {
    start.iter().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace())
}

/// In lower case, and without `.gz`.
pub(crate) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').unwrap_or_default().1.to_owned()
}

/// Without its ending, and any `.gz` after that.
pub(crate) fn stem(path: &Path) -> String {
    let is_gzipped = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gz"));
    let path = if is_gzipped { path.with_extension("") } else { path.to_owned() };
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
