//! Formats whose rows are features: GeoJSON, and WKB or WKT in a column. A feature gives the vertices of its geometry.

mod cell;
pub(crate) mod detect;
mod features;
#[cfg(feature = "geo")]
mod flat;
#[cfg(feature = "arrow")]
pub(super) mod geoarrow;
#[cfg(feature = "geo")]
pub(crate) mod geojson;
mod json_walk;
#[cfg(feature = "geo")]
pub(super) mod layer;
#[cfg(feature = "arrow")]
mod native;
pub(super) mod vertices;
#[cfg(feature = "geo")]
pub(super) mod wkb;
#[cfg(feature = "geo")]
mod wkt;

pub(super) use {cell::is_geometry_text, features::Features};
#[cfg(feature = "geo")]
pub use {flat::FlatGeometry, vertices::Heights};
