//! The libraries' advice, in terms of the command's flags.

use flyset::AxisOrder;
use flyset_formats::Setting;

/// The flag that gives a setting.
pub fn flag(setting: Setting) -> &'static str {
    match setting {
        Setting::IdColumn => "--id-column",
        Setting::IdsFromFileNames => "--id-column file",
        Setting::VectorColumn => "--vector-column",
        Setting::PlaceColumns => "--vector-column LATITUDE,LONGITUDE",
        Setting::ColumnPair => "--vector-column FIRST,SECOND",
        Setting::TextColumn => "--text-column",
        Setting::VectorOrTextColumn => "--vector-column or --text-column",
        Setting::Keep => "--keep",
        Setting::Type => "--type NAME=TYPE",
        Setting::Crs => "--crs",
        Setting::Sheet => "--sheet",
        Setting::Layer => "--layer",
        Setting::OrderBy => "--order-by",
        Setting::Ids => "--ids",
        Setting::Lengths => "--lengths",
        Setting::RightPadding => "--padding right",
        Setting::SkipInvalid => "--skip-invalid",
        Setting::Geo => "--geo",
        Setting::AxisOrder => "--axis-order",
        Setting::AxisOrderOf(AxisOrder::LatLon) => "--axis-order latlon",
        Setting::AxisOrderOf(AxisOrder::LonLat) => "--axis-order lonlat",
        Setting::Model => "--model",
        Setting::Pooling => "--pooling",
        Setting::Documents => "--documents",
        Setting::Images => "--images",
        Setting::Output => "--out",
        Setting::Overwrite => "--force",
        Setting::Replace => "--replace",
        Setting::Append => "--append",
        Setting::Metric => "--metric",
        Setting::StorePaper => "--paper yes",
    }
}

/// Adds what to do to an error that came straight from an index.
pub fn advised(error: anyhow::Error) -> anyhow::Error {
    match error.downcast::<flyset::Error>() {
        Ok(error) => flyset_ingest::Error::from(error).into(),
        Err(other) => other,
    }
}
