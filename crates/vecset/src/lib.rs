#![doc = include_str!("../README.md")]

mod borrowed;
mod error;
mod owned;

pub use borrowed::{VecSet, normalize};
pub use error::Error;
pub use owned::VecSets;
