//! What a segment holds that cannot be computed again: its records, which are numbered by row.

mod attributes;
mod attributes_writer;
mod byte_column;
mod compression;
mod files;
mod ids;
mod offsets;
mod residuals;
mod sample;
mod sets;
mod sets_writer;
mod sharing;
mod texts;
mod whole;
mod writer;

pub(crate) use compression::{Compression, Inheritance};
pub(crate) use files::{open_table, write_array};
pub(crate) use flyset_attributes::RowSet;
pub(crate) use residuals::Residuals;
pub(crate) use sample::{choose, choose_in_random_order};
pub(crate) use sets::Sets;
pub(crate) use sets_writer::MAX_DIMENSION;
pub(crate) use whole::Content;
pub(crate) use writer::ContentWriter;
