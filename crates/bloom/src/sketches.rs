use std::fmt;

use crate::{Backend, BinaryFilter, Error, code, kernel, select::Selection};

/// Rows scanned between updates of the selection. Their distances stay in the first-level cache.
const BATCH: usize = 4096;

/// A borrowed table of binary filters, one to a row, searched by Hamming distance.
#[derive(Clone, Copy)]
pub struct Sketches<'a> {
    bits: usize,
    words: &'a [u64],
}

impl<'a> Sketches<'a> {
    /// Views `words` as [`BinaryFilter::words`] end to end. Scans are fastest if they start on a 64-byte boundary.
    ///
    /// Nothing is read, so a mapped table stays on disk. A bit set in a row's padding counts as a difference.
    pub fn new(bits: usize, words: &'a [u64]) -> Result<Self, Error> {
        code::count(bits, words)?;
        Ok(Self { bits, words })
    }

    /// The length of each filter.
    pub fn bits(&self) -> usize {
        self.bits
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.words.len() / self.bits.div_ceil(64)
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// Replaces the contents of `out` with the distance from `query` to each of `rows`, which may be in any order.
    pub fn distances(
        &self,
        backend: Backend,
        query: &BinaryFilter,
        rows: &[u32],
        out: &mut Vec<u32>,
    ) -> Result<(), Error> {
        self.check(query, rows.iter().copied().max())?;
        out.resize(rows.len(), 0);
        kernel::distances(backend, self.words, query.words(), rows, out);
        Ok(())
    }

    /// `(row, distance)` for the `count` of `rows` that are nearest to `query`, in row order (Algorithm 6).
    ///
    /// `rows` must ascend, with no repeats. Ties go to the lower row. A `count` above their number gives them all.
    pub fn nearest(
        &self,
        backend: Backend,
        query: &BinaryFilter,
        rows: &[u32],
        count: usize,
    ) -> Result<Vec<(u32, u32)>, Error> {
        check_ascending(rows)?;
        self.check(query, rows.last().copied())?;
        if count == 0 {
            return Ok(Vec::new());
        }
        let mut selection = Selection::new(count, query.words().len() * 64);
        let mut distances = [0; BATCH];
        for rows in rows.chunks(BATCH) {
            let distances = &mut distances[..rows.len()];
            kernel::distances(backend, self.words, query.words(), rows, distances);
            selection.offer(rows, distances);
        }
        Ok(selection.finish())
    }

    fn check(&self, query: &BinaryFilter, highest: Option<u32>) -> Result<(), Error> {
        code::same_bits(self.bits, query.bits())?;
        match highest {
            Some(row) if row as usize >= self.len() => Err(Error::Row { row, rows: self.len() }),
            _ => Ok(()),
        }
    }
}

fn check_ascending(rows: &[u32]) -> Result<(), Error> {
    let mut pairs = rows.iter().zip(rows.iter().skip(1));
    // With no early exit the usual case vectorises.
    if pairs.clone().fold(false, |found, (previous, row)| found | (previous >= row))
        && let Some((&previous, &row)) = pairs.find(|(previous, row)| previous >= row)
    {
        return Err(Error::Order { row, previous });
    }
    Ok(())
}

impl fmt::Debug for Sketches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sketches").field("bits", &self.bits).field("rows", &self.len()).finish()
    }
}
