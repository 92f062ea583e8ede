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
        #[cfg(feature = "geo")]
        Format::Map(format) => super::maps::read(file, format, gatherer),
        #[cfg(not(feature = "geo"))]
        Format::Map(_) => Err(Problem::MissingFeature { format: "a map", feature: "geo" }),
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
    } else if ["<?xml", "<gpx", "<kml", "<!"]
        .iter()
        .any(|start| stream.sample.trim_ascii_start().starts_with(start.as_bytes()))
    {
        #[cfg(feature = "geo")]
        return super::maps::read_xml(stream, gatherer);
        #[cfg(not(feature = "geo"))]
        return Err(Problem::MissingFeature { format: "GPX or KML", feature: "geo" });
    } else if ["gpx", "kml"].contains(&&*extension(path)) && !stream.sample.trim_ascii().is_empty() {
        Err(Problem::Xml { line: 1, reason: "it does not begin with an element".into() })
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
