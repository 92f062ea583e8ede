#![doc = include_str!("../README.md")]

mod built_in;
mod codes;
mod curves;
mod edges;
mod error;
mod kernel;
mod matching;
mod metric;
mod pair;
mod points;
mod properties;
mod summary;
mod tile;

pub use built_in::{Metric, Percentile};
pub use codes::CodeQuery;
pub use curves::Stretch;
#[doc(hidden)]
pub use curves::{CurveQuery, CurveSieve};
pub use error::Error;
pub use flyset_simd::Backend;
pub use flyset_vecset::{AxisOrder, Entries, Part, PartKind, VecSet};
pub use kernel::{Kernel, distance, geo_distance};
pub use matching::Matching;
pub use metric::{Monotone, SetMetric};
pub use pair::Pair;
pub use points::EARTH_RADIUS;
#[doc(hidden)]
pub use points::{MAX_POINT_DIMENSION, PointQuery, Space};
#[doc(hidden)]
pub use properties::{Averaging, Coupling};
pub use properties::{Decider, Favours, Properties};
pub use summary::Summary;
