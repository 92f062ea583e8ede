//! Sets as curves: the metrics that follow the order of the vectors, in float64.

mod discrete;
mod found;
mod query;
mod rows;
mod sieve;
mod strips;
mod wavefront;

pub use found::Stretch;
pub(crate) use found::{Alignment, Link};
pub use query::CurveQuery;
pub use sieve::CurveSieve;
pub(crate) use strips::Strips;
