//! Handing a map to the reader of its format.

use super::{flatgeobuf, geopackage, gpx, kml, shapefile, xml::Document, zipped};
use crate::{
    Problem,
    file::InputFile,
    format::MapFormat,
    panics::catching,
    table::{Gatherer, stream::Stream},
};

pub(in crate::table) fn read(file: &InputFile, format: MapFormat, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    catching(|| match format {
        MapFormat::Shapefile => shapefile::read_beside(file, gatherer),
        MapFormat::GeoPackage => geopackage::read(file, gatherer),
        MapFormat::FlatGeobuf => flatgeobuf::read(file, gatherer),
        MapFormat::Archive => zipped::read(file, gatherer),
    })
}

pub(in crate::table) fn read_xml(stream: Stream, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let mut document = Document::new(stream);
    match document.next_child()?.as_ref().map(|root| &*root.name) {
        Some("gpx") => gpx::read(document, gatherer),
        Some("kml") => kml::read(document, gatherer),
        _ => Err(Problem::Unread {
            format: "XML other than GPX and KML",
            advice: "read it with GeoPandas or pandas, and give the frame to flyset.Index.build",
        }),
    }
}
