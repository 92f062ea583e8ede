//! Sets of points in few dimensions, measured in float64.
//!
//! Every path here works out a squared distance by the same operations in the same order, with no fused multiply-add.
//! So a pair of points gets the same bits on every backend, in a SIMD lane or in a tree.

mod clouds;
mod grid;
mod kd_tree;
mod loops;
mod partners;
mod query;
mod shortcuts;
mod space;
mod transposed;

pub(crate) use partners::{Partners, find_partners};
pub use query::{MAX_POINT_DIMENSION, PointQuery};
pub use space::{EARTH_RADIUS, Space};
