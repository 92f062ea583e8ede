//! Sets of points in few dimensions, measured in float64.
//!
//! Every path here works out a squared distance by the same operations in the same order, with no fused multiply-add.
//! So a pair of points gets the same bits on every backend, in a SIMD lane or in a tree.

mod clouds;
mod grid;
mod kd_tree;
mod lanes;
mod loops;
#[cfg(target_arch = "aarch64")]
mod neon;
mod partners;
mod query;
mod shortcuts;
mod space;
mod transposed;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use partners::{Partners, find_partners};
pub use query::{MAX_POINT_DIMENSION, PointQuery};
pub use space::{EARTH_RADIUS, Space};
