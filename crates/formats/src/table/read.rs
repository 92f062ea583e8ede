//! Handing a table to the reader of its format.

use super::{
    Gatherer, IdRows,
    cloud::{ply, xyz},
    columns::{Column, Kind},
    csv,
    geometry::detect::is_geojson,
    json,
    stream::Stream,
    xlsx,
};
use crate::{
    Error, Problem, ReadOptions,
    error::At,
    file::InputFile,
    format::{Format, extension},
    notes::Notes,
};

pub(crate) fn read(file: &InputFile, format: Format, gatherer: &mut Gatherer<'_>) -> Result<(), Error> {
    gatherer.begin(file);
    let outcome = match format {
        #[cfg(feature = "arrow")]
        Format::Arrow(container) => super::arrow::read(file, container, gatherer),
        #[cfg(not(feature = "arrow"))]
        Format::Arrow(_) => Err(Problem::MissingFeature { format: "Parquet or Arrow", feature: "arrow" }),
        Format::Zip => xlsx::read(file, gatherer),
        _ => read_text(file, gatherer),
    };
    if file.is_part && matches!(outcome, Err(Problem::NoRows)) {
        gatherer.notes.pass_over_empty(&file.name);
        return Ok(());
    }
    outcome.at(&file.name)
}

/// The ids and the kept cells in each row of a table.
pub(crate) fn read_ids(
    file: &InputFile,
    format: Format,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<IdRows, Error> {
    let mut gatherer = Gatherer::new(options, notes)?;
    read(file, format, &mut gatherer)?;
    Ok(gatherer.into_ids())
}

fn read_text(file: &InputFile, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let path = &file.name;
    let mut stream = Stream::open(file)?;
    if !stream.is_ply() && stream.is_json() {
        stream.mend_json()?;
    }
    if stream.is_ply() {
        ply::read(stream, gatherer)
    } else if is_geojson(path, &mut stream, gatherer.options)? {
        #[cfg(feature = "geo")]
        return super::geometry::geojson::read(stream, gatherer);
        #[cfg(not(feature = "geo"))]
        return Err(Problem::MissingFeature { format: "GeoJSON", feature: "geo" });
    } else if stream.is_json() {
        json::read(stream, gatherer)
    } else if xyz::EXTENSIONS.contains(&&*extension(path)) && !has_ids(&stream, gatherer.options) {
        xyz::read(stream, gatherer)
    } else if extension(path) == "ply" {
        Err(Problem::PlyHeader { reason: "its first line is not \"ply\"".into() })
    } else if stream.sample.trim_ascii_start().starts_with(b"<?xml") {
        let advice = "read it with GeoPandas or pandas, and give the frame to flyset.Index.build";
        Err(Problem::Unread { format: "XML, such as GPX or KML", advice })
    } else {
        csv::read(stream, gatherer)
    }
}

/// Whether text is a table of several sets, whatever its file is called: an id column is named, or its header has one.
fn has_ids(stream: &Stream, options: &ReadOptions) -> bool {
    let sample = String::from_utf8_lossy(&stream.sample);
    let mut names = sample.lines().next().unwrap_or_default().split([',', ';', '\t']);
    options.id_column.is_some() || names.any(|name| Column::new(name, Kind::Other).has_usual_id_name())
}
