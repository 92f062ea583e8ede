//! Formats made of rows. A row holds a whole set, or one vector of the set that its id names.

#[cfg(feature = "arrow")]
pub(crate) mod arrow;
mod choice;
mod choosing;
mod cloud;
mod columns;
mod coordinates;
mod csv;
mod dialect;
mod doubts;
mod gather;
mod gathered;
mod geometry;
mod heading;
mod heights;
mod joins;
mod json;
mod json_rows;
mod kept_columns;
mod key;
#[cfg(feature = "geo")]
mod maps;
mod mended_json;
mod names;
mod numbers;
mod outer_id;
mod place_columns;
mod quoting;
mod read;
mod records;
mod rivals;
mod row;
mod spool;
mod stream;
mod time_order;
mod value_columns;
mod wrappers;
mod xlsx;
mod xlsx_cells;

pub(crate) use cloud::xyz::EXTENSIONS as XYZ_EXTENSIONS;
pub(crate) use columns::list_names;
pub(crate) use gather::Gatherer;
pub(crate) use gathered::Gathered;
pub(crate) use geometry::detect::EXTENSIONS as GEOJSON_EXTENSIONS;
#[cfg(feature = "geo")]
pub use geometry::{FlatGeometry, Heights};
pub(crate) use outer_id::OuterId;
pub(crate) use read::{read, read_ids};
pub(crate) use row::{Id, IdRows, Row, RowKind};
