use std::cmp::Reverse;

use smallvec::SmallVec;

use crate::{BinaryFilter, Error, code};

/// For each position, how many of a set's codes have it: the paper's count Bloom filter (Algorithm 3).
#[derive(Clone, Debug)]
pub struct CountFilter {
    counts: Vec<u32>,
    /// Marks the counters above 0, so that listing them skips the rest.
    occupied: BinaryFilter,
    /// No counter exceeds this, so one check of it keeps them all from wrapping.
    codes: u32,
}

impl CountFilter {
    /// An empty filter of `bits` counters.
    pub fn new(bits: usize) -> Result<Self, Error> {
        let occupied = BinaryFilter::from_codes(bits, &[])?;
        Ok(Self { counts: vec![0; bits], occupied, codes: 0 })
    }

    /// The filter of `codes`, which lie end to end.
    pub fn from_codes(bits: usize, codes: &[u64]) -> Result<Self, Error> {
        let mut filter = Self::new(bits)?;
        filter.insert(codes)?;
        Ok(filter)
    }

    /// Adds `codes`, which lie end to end. After an error the filter is as it was.
    pub fn insert(&mut self, codes: &[u64]) -> Result<(), Error> {
        let codes = code::split(self.bits(), codes)?;
        let total = u32::try_from(codes.len()).ok().and_then(|added| self.codes.checked_add(added));
        self.codes = total.ok_or(Error::TooManyCodes)?;
        for code in codes {
            self.occupied.merge(code);
            code::ones(code).for_each(|position| self.counts[position] += 1);
        }
        Ok(())
    }

    /// Empties the filter and keeps its memory, for the next set.
    pub fn clear(&mut self) {
        self.counts.fill(0);
        self.occupied.clear();
        self.codes = 0;
    }

    /// The number of counters.
    #[inline]
    pub fn bits(&self) -> usize {
        self.counts.len()
    }

    /// Every counter, by position.
    #[inline]
    pub fn counts(&self) -> &[u32] {
        &self.counts
    }

    /// `(position, count)` for the counters above 0, by ascending position.
    #[inline]
    pub fn nonzero(&self) -> impl Iterator<Item = (usize, u32)> {
        self.occupied.ones().map(|position| (position, self.counts[position]))
    }

    /// The `n` positions of highest count, highest first, with ties to the lower position (Algorithm 6's argsort).
    ///
    /// Positions of count 0 come last. An `n` above [`bits`](Self::bits) gives every position.
    pub fn strongest(&self, n: usize) -> SmallVec<[usize; 8]> {
        let rank = |&position: &usize| (Reverse(self.counts[position]), position);
        let mut positions: Vec<usize> = self.occupied.ones().collect();
        if n < positions.len() {
            positions.select_nth_unstable_by_key(n, rank);
            positions.truncate(n);
        }
        positions.sort_unstable_by_key(rank);
        let zeros = (0..self.bits()).filter(|&position| self.counts[position] == 0);
        positions.into_iter().chain(zeros).take(n).collect()
    }

    /// The binary filter of the same codes.
    pub fn sketch(&self) -> BinaryFilter {
        self.occupied.clone()
    }
}

/// Filters are equal when their counters are, whichever codes made them.
impl PartialEq for CountFilter {
    fn eq(&self, other: &Self) -> bool {
        self.counts == other.counts
    }
}

impl Eq for CountFilter {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_filter_refuses_more() {
        let mut filter = CountFilter::from_codes(1, &[1]).unwrap();
        (filter.codes, filter.counts[0]) = (u32::MAX - 1, u32::MAX - 1);
        assert_eq!(filter.insert(&[1, 1]), Err(Error::TooManyCodes));
        filter.insert(&[1]).unwrap();
        assert_eq!(filter.counts(), [u32::MAX]);
        filter.clear();
        assert_eq!(filter.insert(&[1, 1]), Ok(()));
    }
}
