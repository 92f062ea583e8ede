#![doc = include_str!("../README.md")]

mod builder;
mod directory;
mod error;
mod list;
mod reader;

pub use builder::ListsBuilder;
pub use error::Error;
pub use reader::InvertedLists;
pub use roaring::RoaringBitmap;

/// The most lists that an index can have.
pub const MAX_LISTS: usize = 1 << 20;
