use crate::{Error, code};

/// The bitwise OR of a set's codes: the paper's binary Bloom filter, or sketch (Algorithm 5).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BinaryFilter {
    bits: usize,
    words: Vec<u64>,
}

impl BinaryFilter {
    /// The filter of `codes`, which lie end to end. With no codes, no bit is set.
    pub fn from_codes(bits: usize, codes: &[u64]) -> Result<Self, Error> {
        let mut filter = Self { bits, words: vec![0; code::width(bits)?] };
        code::split(bits, codes)?.for_each(|code| filter.merge(code));
        Ok(filter)
    }

    /// The number of positions.
    #[inline]
    pub fn bits(&self) -> usize {
        self.bits
    }

    /// The filter, laid out as a code. Written end to end, these make a table of [`Sketches`](crate::Sketches).
    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// The positions that are set, ascending.
    #[inline]
    pub fn ones(&self) -> impl Iterator<Item = usize> {
        code::ones(&self.words)
    }

    /// The number of positions that are set.
    pub fn count_ones(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The number of positions at which two filters of the same length differ.
    pub fn hamming(&self, other: &Self) -> Result<u32, Error> {
        code::same_bits(self.bits, other.bits)?;
        Ok(crate::kernel::hamming(&self.words, &other.words))
    }

    /// `code` must have come from [`code::split`].
    pub(crate) fn merge(&mut self, code: &[u64]) {
        self.words.iter_mut().zip(code).for_each(|(word, other)| *word |= other);
    }

    pub(crate) fn clear(&mut self) {
        self.words.fill(0);
    }
}
