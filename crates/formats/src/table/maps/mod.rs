//! The files of maps and tracks. Each reader turns its own records into the features of one layer.

mod dbase;
mod flatgeobuf;
mod geopackage;
mod gpx;
mod kml;
mod open;
mod outline;
mod shapefile;
mod xml;
mod zipped;

pub(super) use open::{read, read_xml};
