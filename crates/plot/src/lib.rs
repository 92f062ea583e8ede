#![doc = include_str!("../README.md")]

mod contact_sheet;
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

pub use contact_sheet::{ContactSheet, Thumbnail};
pub use error::Error;
pub use file::{check, write};
pub use gather::{MAX_HITS, MAX_QUERIES, Picture, Plot};
