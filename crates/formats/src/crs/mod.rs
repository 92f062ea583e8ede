//! Coordinate reference systems: what a file's is, and whether two are the same.

mod parse;
mod register;
mod stated;

pub use stated::StatedCrs;
pub(crate) use stated::{CrsCheck, Source};
