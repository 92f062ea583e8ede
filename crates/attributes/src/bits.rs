//! One bit for each of many rows.

use std::ops::Range;

pub(crate) const WORD: usize = u64::BITS as usize;

/// The bits past the last row mean nothing.
pub(crate) struct Bits(pub Vec<u64>);

impl Bits {
    pub fn filled(rows: usize, is_set: bool) -> Self {
        Self(vec![if is_set { u64::MAX } else { 0 }; rows.div_ceil(WORD)])
    }

    #[inline]
    pub fn from_fn(rows: usize, mut is_set: impl FnMut(usize) -> bool) -> Self {
        let word = |start: usize| {
            (start..rows.min(start + WORD)).fold(0, |word, row| word | u64::from(is_set(row)) << (row - start))
        };
        Self((0..rows).step_by(WORD).map(word).collect())
    }

    /// It is false of a row that a damaged file made up.
    #[inline]
    pub fn get(&self, row: usize) -> bool {
        self.0.get(row / WORD).is_some_and(|word| word >> (row % WORD) & 1 == 1)
    }

    pub fn set(&mut self, rows: Range<usize>) {
        masks(rows).for_each(|(at, mask)| self.0[at] |= mask);
    }

    /// Whether any of these rows, which are at least one, is set.
    #[inline]
    pub fn any(&self, rows: Range<usize>) -> bool {
        // Most sets are short. Two words then hold them, with no branch on where they start.
        let at = rows.start / WORD;
        if let (Some(&[low, high]), 1..=WORD) = (self.0.get(at..at + 2), rows.len()) {
            let window = ((u128::from(high) << WORD | u128::from(low)) >> (rows.start % WORD)) as u64;
            return window << (WORD - rows.len()) != 0;
        }
        masks(rows).any(|(at, mask)| self.0[at] & mask != 0)
    }

    /// The runs of set bits among the first `rows`.
    pub fn runs(&self, rows: usize) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = self.find(end..rows, true);
            end = self.find(start..rows, false);
            (start < rows).then_some(start..end)
        })
    }

    /// The first of `rows` whose bit is as `wanted`, or their end.
    fn find(&self, rows: Range<usize>, wanted: bool) -> usize {
        let flip = if wanted { 0 } else { u64::MAX };
        let found = masks(rows.clone()).map(|(at, mask)| (at, (self.0[at] ^ flip) & mask)).find(|&(_, word)| word != 0);
        found.map_or(rows.end, |(at, word)| at * WORD + word.trailing_zeros() as usize)
    }

    pub fn invert(&mut self) {
        self.0.iter_mut().for_each(|word| *word = !*word);
    }

    /// Clears the bits that mean nothing.
    pub fn into_words(mut self, rows: usize) -> Vec<u64> {
        masks(rows..self.0.len() * WORD).for_each(|(at, mask)| self.0[at] &= !mask);
        self.0
    }
}

/// Each word that `rows` touch, and which of its bits they are.
#[inline]
fn masks(rows: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    let words = if rows.is_empty() { 0..0 } else { rows.start / WORD..rows.end.div_ceil(WORD) };
    words.map(move |at| {
        let below = rows.start.saturating_sub(at * WORD);
        let above = ((at + 1) * WORD).saturating_sub(rows.end);
        (at, u64::MAX << below & u64::MAX >> above)
    })
}
