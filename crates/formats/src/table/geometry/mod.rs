//! Formats whose rows are features: GeoJSON, and WKB in Arrow or Parquet. A feature gives the vertices of its geometry.

pub(crate) mod detect;
mod features;
#[cfg(feature = "geo")]
mod flat;
#[cfg(feature = "arrow")]
pub(super) mod geoarrow;
#[cfg(feature = "geo")]
pub(crate) mod geojson;
mod json_walk;
#[cfg(feature = "arrow")]
mod native;
mod vertices;
#[cfg(feature = "geo")]
mod wkb;

#[cfg(feature = "geo")]
pub use {flat::FlatGeometry, vertices::Heights};
