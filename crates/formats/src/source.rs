//! What every input is once it has been opened.

use std::path::Path;

use flyset_attributes::Value;
use flyset_vecset::{PartKind, VecSet};

use crate::Error;

/// One set, borrowed from the reader's buffer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Record<'a> {
    /// The id that the input gives the set, if it gives any.
    pub id: Option<&'a str>,
    /// Its position over all inputs, from 0. Sets that were left out count.
    pub position: usize,
    /// The vectors, without padding.
    pub set: VecSet<'a>,
    /// The position in `set` of the first vector of each part, ascending from 0. A part is some separate points, a line,
    /// a ring or a hole. There are none unless all of the set comes from geometries or from a cloud.
    pub parts: &'a [u32],
    /// One for each of `parts`.
    pub part_kinds: &'a [PartKind],
    /// One for each vector, if [`ReadOptions::text_column`](crate::ReadOptions::text_column) asked and the set has them.
    pub texts: &'a [String],
    /// For each of [`Metadata::attributes`](crate::Metadata::attributes), one value, or one for each vector if they differ.
    pub attributes: &'a [Vec<Value>],
}

/// One input of any format. It holds a file and a buffer only while it is being read, so there may be thousands.
pub(crate) trait Source: Send {
    fn path(&self) -> &Path;
    fn dim(&self) -> usize;
    /// The numbers of sets and of vectors.
    fn counts(&self) -> (u64, u64);
    /// The number of sets, with those that were left out.
    fn positions(&self) -> usize;
    /// Moves to the next set, and says whether there is one.
    fn advance(&mut self) -> Result<bool, Error>;
    /// The set that `advance` moved to.
    fn current(&self) -> Result<Record<'_>, Error>;
    /// The cells of the rows that make that set, as bytes. [`current`](Self::current) leaves them to the reader.
    fn cells(&self) -> &[u8];

    /// Whether zero vectors could be padding. Among the vertices of a shape they are the origin.
    fn may_be_padded(&self) -> bool {
        true
    }
    /// Where a user finds the id of the set at `index`.
    fn place(&self, index: usize) -> String;
}
