#![doc = include_str!("../README.md")]

mod codes;
mod error;
mod kernel;
mod metric;
mod summary;
mod tile;

pub use codes::CodeQuery;
pub use error::Error;
pub use flyset_simd::Backend;
pub use flyset_vecset::VecSet;
pub use kernel::{Kernel, distance};
pub use metric::{Metric, Monotone, SetMetric};
pub use summary::Summary;
