use std::ops::Range;

use flyset_store::Array;

use crate::Error;

/// Cuts a table into consecutive runs that are not empty: run `i` is `offsets[i]..offsets[i + 1]`.
pub(crate) struct Offsets(Array<u64>);

impl Offsets {
    /// Checks that the runs cover `0..total`, so that no later lookup can leave the table.
    pub fn new(offsets: Array<u64>, total: usize) -> Result<Self, Error> {
        // With no early exit this vectorises.
        let ascend = offsets.iter().zip(offsets.iter().skip(1)).fold(true, |all, (start, end)| all & (start < end));
        let counted = u32::try_from(offsets.len()).is_ok();
        if !(ascend && counted && offsets.first() == Some(&0) && offsets.last() == Some(&(total as u64))) {
            return Err(Error::damaged(offsets.path(), "its offsets do not fit the file that they divide"));
        }
        Ok(Self(offsets))
    }

    pub fn all(&self) -> &[u64] {
        &self.0
    }

    pub fn len(&self) -> usize {
        self.0.len() - 1
    }

    #[inline]
    pub fn run(&self, row: u32) -> Range<usize> {
        self.0[row as usize] as usize..self.0[row as usize + 1] as usize
    }

    pub fn prefetch(&self, row: u32) {
        flyset_simd::prefetch(&self.0[row as usize..][..1]);
    }
}
