//! The settings that errors and warnings advise, under the names by which the program's users know them.
//!
//! A message is written with the name in place, and is never searched or rewritten, so what it quotes stays as it is.

use std::{
    fmt,
    sync::{PoisonError, RwLock},
};

use flyset_vecset::AxisOrder;

/// Something that a user can set, and for some the value to give it. It is for flyset's front ends, and is unstable.
///
/// It is exhaustive, so that a front end does not compile until it has a name for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    /// The column of ids.
    IdColumn,
    /// The files' names as the ids.
    IdsFromFileNames,
    /// The column of vectors.
    VectorColumn,
    /// The columns of a latitude and a longitude.
    PlaceColumns,
    /// Two columns of coordinates.
    ColumnPair,
    /// The column of texts.
    TextColumn,
    /// The column of vectors or that of texts.
    VectorOrTextColumn,
    /// The columns that become attributes.
    Keep,
    /// The type of a column. Its name has `NAME` and `TYPE` in it.
    Type,
    /// The reference system of an input.
    Crs,
    /// The sheet of a workbook.
    Sheet,
    /// The layer of a map.
    Layer,
    /// The column that sorts each set's rows.
    OrderBy,
    /// The file of an array's ids.
    Ids,
    /// The file of the sets' lengths.
    Lengths,
    /// Padding on the right.
    RightPadding,
    /// Leaving out bad rows.
    SkipInvalid,
    /// Reading vectors as places on the globe.
    Geo,
    /// The order of a place's coordinates.
    AxisOrder,
    /// That, with its value.
    AxisOrderOf(AxisOrder),
    /// The model that embeds texts.
    Model,
    /// How that model pools its tokens.
    Pooling,
    /// Reading a folder of documents.
    Documents,
    /// Reading a folder of pictures.
    Images,
    /// Where the output goes.
    Output,
    /// Writing over what is there.
    Overwrite,
    /// Replacing the set that has an id.
    Replace,
    /// Adding rows to the set that has an id.
    Append,
    /// The metric of a search.
    Metric,
    /// Storing the paper's structures.
    StorePaper,
}

/// The name of each setting in one front end.
type Naming = fn(Setting) -> &'static str;

/// It belongs to the process, as a panic hook does, because `Display` and `From` take no argument that could carry it.
static NAMING: RwLock<Naming> = RwLock::new(rust_name);

impl Setting {
    /// Makes all later messages use these names. A front end calls it as it starts.
    pub fn use_names(naming: Naming) {
        *NAMING.write().unwrap_or_else(PoisonError::into_inner) = naming;
    }

    /// How a user gives the column `name` the type `kind`.
    pub fn stating(name: &str, kind: &str) -> String {
        Self::Type.name().replace("TYPE", kind).replacen("NAME", name, 1)
    }

    /// What this program's users call it.
    pub fn name(self) -> &'static str {
        let naming = *NAMING.read().unwrap_or_else(PoisonError::into_inner);
        naming(self)
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The names for a program that calls the libraries itself.
fn rust_name(setting: Setting) -> &'static str {
    match setting {
        Setting::IdColumn => "ReadOptions::id_column",
        Setting::IdsFromFileNames => "ReadOptions::id_column(\"file\")",
        Setting::VectorColumn => "ReadOptions::vector_column",
        Setting::PlaceColumns => "ReadOptions::vector_column(\"LATITUDE,LONGITUDE\")",
        Setting::ColumnPair => "ReadOptions::vector_column(\"FIRST,SECOND\")",
        Setting::TextColumn => "ReadOptions::text_column",
        Setting::VectorOrTextColumn => "ReadOptions::vector_column or ReadOptions::text_column",
        Setting::Keep => "ReadOptions::keep",
        Setting::Type => "ReadOptions::column_type(\"NAME\", \"TYPE\".parse()?)",
        Setting::Crs => "ReadOptions::crs",
        Setting::Sheet => "ReadOptions::sheet",
        Setting::Layer => "ReadOptions::layer",
        Setting::OrderBy => "ReadOptions::order_by",
        Setting::Ids => "ReadOptions::ids",
        Setting::Lengths => "ReadOptions::lengths",
        Setting::RightPadding => "ReadOptions::padding(Padding::Right)",
        Setting::SkipInvalid => "ReadOptions::skip_invalid",
        Setting::Geo => "ReadOptions::geo",
        Setting::AxisOrder => "ReadOptions::array_order",
        Setting::AxisOrderOf(AxisOrder::LatLon) => "ReadOptions::array_order(AxisOrder::LatLon)",
        Setting::AxisOrderOf(AxisOrder::LonLat) => "ReadOptions::array_order(AxisOrder::LonLat)",
        Setting::Model => "the option for the model",
        Setting::Pooling => "the option for the pooling",
        Setting::Documents => "the option for documents",
        Setting::Images => "the option for pictures",
        Setting::Output => "path",
        Setting::Overwrite => "the option to overwrite",
        Setting::Replace => "the option for replacing",
        Setting::Append => "the option for appending",
        Setting::Metric => "the option for the metric",
        Setting::StorePaper => "the option for the paper's structures",
    }
}
