//! Writing sets in a form that [`SetReader`](crate::SetReader) reads back exactly.

mod attributes;
mod csv;
mod draft;
mod entry;
mod geojson;
mod geometry;
mod jsonl;
mod npy;
mod options;
#[cfg(feature = "arrow")]
mod parquet;
#[cfg(feature = "arrow")]
mod pending;

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use attributes::Layout;
use draft::Draft;
use entry::Entry;
use flyset_vecset::VecSet;
pub use geometry::Geometry;
pub use options::WriteOptions;

use crate::{
    Error, Metadata, Problem, Value,
    error::At,
    npy::{IDS, LENGTHS, beside},
};

/// Streams sets to a file, in the format that its name ends in: `.npy`, `.parquet`, `.jsonl` or `.csv`; or for sets of
/// dimension 2 or 3, with [their parts](VecSet::with_parts), `.geojson` or `.geoparquet`.
///
/// `NAME.npy` comes with `NAME.lengths.npy` and, if the sets have ids, `NAME.ids.txt`. The files take their names in
/// [`finish`](Self::finish). A writer that is dropped before then leaves nothing behind.
pub struct SetWriter {
    path: PathBuf,
    format: Format,
    dim: usize,
    sets: usize,
    has_ids: bool,
    options: WriteOptions,
    attributes: Vec<Layout>,
}

enum Format {
    Npy(Box<npy::Writer>),
    #[cfg(feature = "arrow")]
    Parquet(Box<parquet::Writer>),
    /// With what its first line has yet to say.
    Jsonl(Draft, Option<Box<Metadata>>),
    Csv(Draft),
    GeoJson(Draft),
}

fn ending(path: &Path) -> Result<&'static str, Error> {
    let is_ending = |ending: &&str| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(ending));
    ["npy", "parquet", "jsonl", "csv", "geojson", "geoparquet"]
        .into_iter()
        .find(is_ending)
        .ok_or_else(|| Problem::UnknownEnding.at(path))
}

impl SetWriter {
    /// Starts writing vectors of dimension `dim` to `path`, whose folder must exist. Arrays and columns are float32.
    pub fn create(path: impl AsRef<Path>, dim: usize) -> Result<Self, Error> {
        Self::create_with(path, dim, WriteOptions::new())
    }

    /// As [`create`](Self::create), with a column `texts`. A `.npy` file has no place for it, and is refused.
    pub fn create_with_texts(path: impl AsRef<Path>, dim: usize) -> Result<Self, Error> {
        Self::create_with(path, dim, WriteOptions::new().texts(true))
    }

    /// As [`create`](Self::create), for texts, float64 values or places.
    pub fn create_with(path: impl AsRef<Path>, dim: usize, options: WriteOptions) -> Result<Self, Error> {
        Self::create_with_metadata(path, dim, options, &Metadata::default())
    }

    /// As [`create_with`](Self::create_with). Parquet and JSON Lines keep `metadata`, and CSV the coordinates' names
    /// and the attributes. A `.npy` file has no place for attributes, and is refused if there are any.
    pub fn create_with_metadata(
        path: impl AsRef<Path>,
        dim: usize,
        options: WriteOptions,
        metadata: &Metadata,
    ) -> Result<Self, Error> {
        let path = path.as_ref();
        if options.geo.is_some() && dim != 2 {
            return Err(Problem::NotPlaces { dim }.at(path));
        }
        if dim == 0 {
            return Err(flyset_vecset::Error::ZeroDimension).at(path);
        }
        let format = match ending(path)? {
            "npy" if options.has_texts => return Err(Problem::NoTextColumn.at(path)),
            "npy" if !metadata.attributes.is_empty() => return Err(Problem::UnwritableAttributes { set: 0 }.at(path)),
            "npy" => Format::Npy(npy::Writer::create(path, options)?.into()),
            "geojson" | "geoparquet" if !(2..=3).contains(&dim) => return Err(Problem::NoGeometry { dim }.at(path)),
            "geojson" | "geoparquet" if options.has_texts => return Err(Problem::UnwritableTexts { set: 0 }.at(path)),
            "geojson" => {
                let mut draft = Draft::create(path.to_owned())?;
                write!(draft, "{}", Geometry::collection_start(metadata.crs.as_ref(), metadata.to_json())).at(path)?;
                Format::GeoJson(draft)
            }
            #[cfg(feature = "arrow")]
            "geoparquet" => Format::Parquet(parquet::Writer::of_geometries(path, options, metadata)?.into()),
            #[cfg(not(feature = "arrow"))]
            "parquet" | "geoparquet" => {
                return Err(Problem::MissingFeature { format: "Parquet", feature: "arrow" }.at(path));
            }
            #[cfg(feature = "arrow")]
            "parquet" => Format::Parquet(parquet::Writer::create(path, options, metadata)?.into()),
            "csv" => {
                let mut draft = Draft::create(path.to_owned())?;
                csv::write_header(&mut draft, options, dim, metadata).at(path)?;
                Format::Csv(draft)
            }
            _ => Format::Jsonl(Draft::create(path.to_owned())?, Some(metadata.clone().into())),
        };
        let attributes = Layout::all(metadata, &[]);
        Ok(Self { path: path.to_owned(), format, dim, sets: 0, has_ids: false, options, attributes })
    }

    /// Whether a file of this name holds geometries. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn writes_geometries(path: &Path) -> bool {
        ending(path).is_ok_and(|ending| ending.starts_with("geo"))
    }

    /// The files that writing to `path` makes or replaces.
    pub fn paths(path: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let path = path.as_ref();
        let side_files = if ending(path)? == "npy" { &[LENGTHS, IDS][..] } else { &[] };
        Ok([path.to_owned()].into_iter().chain(side_files.iter().map(|suffix| beside(path, suffix))).collect())
    }

    /// Appends a set, to a file whose sets have no ids. A table gives it its position for one.
    pub fn add(&mut self, set: VecSet<'_>) -> Result<(), Error> {
        self.append(None, set, &[], &[])
    }

    /// Appends a set, to a file whose sets all have ids. For `.npy` an id is one line of text that is not blank.
    pub fn add_with_id(&mut self, id: &str, set: VecSet<'_>) -> Result<(), Error> {
        self.append(Some(id), set, &[], &[])
    }

    /// Appends a set with a text for each vector, to a writer from [`create_with_texts`](Self::create_with_texts).
    pub fn add_with_texts(&mut self, id: &str, set: VecSet<'_>, texts: &[String]) -> Result<(), Error> {
        self.append(Some(id), set, texts, &[])
    }

    /// Appends a set with any texts, and for each of the [`Metadata::attributes`] one value or one for each vector.
    pub fn add_with_attributes(
        &mut self,
        id: &str,
        set: VecSet<'_>,
        texts: &[String],
        attributes: &[Vec<Value>],
    ) -> Result<(), Error> {
        self.append(Some(id), set, texts, attributes)
    }

    fn append(
        &mut self,
        id: Option<&str>,
        set: VecSet<'_>,
        texts: &[String],
        attributes: &[Vec<Value>],
    ) -> Result<(), Error> {
        let all_fit = self.attributes.iter().zip(attributes).all(|(layout, values)| layout.holds(values, set.len()));
        if attributes.len() != self.attributes.len() || !all_fit {
            return Err(Problem::UnwritableAttributes { set: self.sets }.at(&self.path));
        }
        if !texts.is_empty() && (!self.options.has_texts || texts.len() != set.len()) {
            return Err(Problem::UnwritableTexts { set: self.sets }.at(&self.path));
        }
        if set.dim() != self.dim {
            return Err(flyset_vecset::Error::Dimension { expected: self.dim, found: set.dim() }).at(&self.path);
        }
        if self.sets > 0 && id.is_some() != self.has_ids {
            return Err(Problem::MixedIds { set: self.sets }.at(&self.path));
        }
        let position = self.sets.to_string();
        let entry = Entry { id: id.unwrap_or(&position), set, texts, attributes };
        match &mut self.format {
            Format::Npy(writer) => writer.append(self.sets, id, set)?,
            #[cfg(feature = "arrow")]
            Format::Parquet(writer) => writer.append(entry).at(&self.path)?,
            Format::Jsonl(draft, metadata) => {
                jsonl::append(draft, self.options, &self.attributes, entry, metadata).at(&self.path)?;
            }
            Format::GeoJson(draft) => {
                geojson::append(draft, self.options, &self.attributes, entry, self.sets).at(&self.path)?
            }
            Format::Csv(draft) => {
                let id = entry.id;
                if id.trim().is_empty() || id.contains('\0') || id.starts_with('\u{feff}') {
                    return Err(Problem::UnwritableId { set: self.sets, id: id.to_owned() }.at(&self.path));
                }
                csv::append(draft, self.options, entry).at(&self.path)?;
            }
        }
        self.sets += 1;
        self.has_ids = id.is_some();
        Ok(())
    }

    /// Puts the files in place of any that have their names. If the sets have no ids, an earlier `NAME.ids.txt` is
    /// removed, since a reader would take it for theirs.
    pub fn finish(self) -> Result<(), Error> {
        match self.format {
            Format::Npy(writer) => writer.finish(self.sets, self.dim),
            #[cfg(feature = "arrow")]
            Format::Parquet(writer) => writer.finish().at(&self.path)?.publish(),
            Format::GeoJson(mut draft) => {
                writeln!(draft, "\n]}}").at(&self.path)?;
                draft.publish()
            }
            Format::Jsonl(draft, _) | Format::Csv(draft) => draft.publish(),
        }
    }
}
