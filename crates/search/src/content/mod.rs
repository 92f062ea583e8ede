//! What a segment holds that cannot be computed again: its records, which are numbered by row.

mod attributes;
mod attributes_writer;
mod byte_column;
mod compression;
mod files;
mod holders;
mod ids;
mod offsets;
mod residuals;
mod rows;
mod sample;
mod selection;
mod sets;
mod sets_writer;
mod sharing;
mod texts;
mod vector_mask;
mod whole;
mod writer;

pub(crate) use compression::{Compression, Inheritance};
pub(crate) use files::{open_table, write_array};
pub(crate) use flyset_attributes::RowSet;
pub(crate) use holders::Holders;
pub(crate) use residuals::Residuals;
pub(crate) use rows::{appended, kept_rows};
pub(crate) use sample::{choose, choose_in_random_order};
pub(crate) use selection::Selection;
pub(crate) use sets::Sets;
pub(crate) use sets_writer::MAX_DIMENSION;
pub(crate) use vector_mask::{Picked, VectorMask};
pub(crate) use whole::Content;
pub(crate) use writer::ContentWriter;
