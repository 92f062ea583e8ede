//! Formats whose rows are features: GeoJSON, and WKB in Arrow or Parquet. A feature gives the vertices of its geometry.

mod crs;
pub(crate) mod detect;
mod features;
#[cfg(feature = "arrow")]
pub(super) mod geoarrow;
#[cfg(feature = "geo")]
pub(crate) mod geojson;
mod json_walk;
mod vertices;
#[cfg(all(feature = "arrow", feature = "geo"))]
mod wkb;
