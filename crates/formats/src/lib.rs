#![doc = include_str!("../README.md")]

mod error;
mod ids;
mod npy;
mod reader;
mod text;

pub use error::{Error, Problem};
pub use ids::IdList;
pub use npy::SetWriter;
pub use reader::{ReadOptions, Record, SetReader};
