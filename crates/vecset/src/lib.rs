#![doc = include_str!("../README.md")]

mod axis_order;
mod borrowed;
mod entries;
mod error;
mod owned;
mod part;

pub use axis_order::AxisOrder;
pub use borrowed::{MAX_F64_DIMENSION, VecSet, normalize};
pub use entries::Entries;
pub use error::Error;
pub use owned::VecSets;
pub use part::{Part, PartKind};
