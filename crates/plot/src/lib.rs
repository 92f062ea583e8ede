#![doc = include_str!("../README.md")]

mod error;
mod file;
mod frame;
mod gather;
mod lines;
mod page;
mod panel;
mod projection;
mod style;
mod text;

pub use error::Error;
pub use file::{check, write};
pub use gather::{MAX_HITS, MAX_QUERIES, Picture, Plot};
