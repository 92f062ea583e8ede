//! A set of rows, as a bitset.

use std::{ops::Range, sync::OnceLock};

/// The rows in a word.
pub(crate) const WORD: usize = u64::BITS as usize;

/// Some of the rows of a table, as one bit for each. It is not part of the stable interface.
///
/// Single rows are `u32`, as the sets of a segment are. Ranges are `usize`, since a row may also stand for a vector.
#[derive(Clone, Debug)]
pub struct RowSet {
    /// Row 0 is the lowest bit of the first word. The bits past the table's last row are clear.
    words: Vec<u64>,
    /// Counted at its first use after a change.
    len: OnceLock<usize>,
}

impl RowSet {
    /// No row of a table that has so many `rows`.
    pub fn none(rows: usize) -> Self {
        Self::from_words(vec![0; rows.div_ceil(WORD)])
    }

    /// Every row of a table that has so many `rows`.
    pub fn all(rows: usize) -> Self {
        Self::none(rows).complement(rows)
    }

    /// The rows whose bits are set, from the lowest bit of the first word.
    pub fn from_words(words: Vec<u64>) -> Self {
        Self { words, len: OnceLock::new() }
    }

    /// Those of so many `rows` that pass a test, which sees them in order.
    #[inline]
    pub fn from_fn(rows: usize, mut passes: impl FnMut(usize) -> bool) -> Self {
        let word_from = |start: usize| {
            let end = rows.min(start + WORD);
            (start..end).fold(0, |word, row| word | u64::from(passes(row)) << (row - start))
        };
        Self::from_words((0..rows).step_by(WORD).map(word_from).collect())
    }

    pub(crate) fn into_words(self) -> Vec<u64> {
        self.words
    }

    /// How many rows it has.
    #[inline]
    pub fn len(&self) -> usize {
        *self.len.get_or_init(|| self.words.iter().map(|word| word.count_ones() as usize).sum())
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// It is false of a row past the table, such as a damaged file may name.
    #[inline]
    pub fn contains(&self, row: u32) -> bool {
        let (at, bit) = locate(row);
        self.words.get(at).is_some_and(|word| word & bit != 0)
    }

    /// Whether it has any of `rows`.
    #[inline]
    pub fn contains_any(&self, rows: Range<usize>) -> bool {
        // Most ranges are short. Two words then hold them, with no branch on where they start.
        let at = rows.start / WORD;
        if (1..=WORD).contains(&rows.len())
            && let Some(&[low, high]) = self.words.get(at..at + 2)
        {
            let both = u128::from(high) << WORD | u128::from(low);
            let from_start = (both >> (rows.start % WORD)) as u64;
            return from_start << (WORD - rows.len()) != 0;
        }
        masks(rows).any(|(at, mask)| self.words[at] & mask != 0)
    }

    /// Adds a row of the table.
    #[inline]
    pub fn insert(&mut self, row: u32) {
        let (at, bit) = locate(row);
        self.words_mut()[at] |= bit;
    }

    pub(crate) fn insert_range(&mut self, rows: Range<usize>) {
        let words = self.words_mut();
        masks(rows).for_each(|(at, mask)| words[at] |= mask);
    }

    /// Takes out a row of the table, and says whether it was there.
    #[inline]
    pub fn remove(&mut self, row: u32) -> bool {
        let (at, bit) = locate(row);
        let word = &mut self.words_mut()[at];
        let was_in = *word & bit != 0;
        *word &= !bit;
        was_in
    }

    /// Keeps the rows that `other`, of the same table, has too.
    pub fn intersect(&mut self, other: &Self) {
        self.words_mut().iter_mut().zip(&other.words).for_each(|(word, other)| *word &= other);
    }

    /// Adds the rows of `other`, of the same table.
    pub(crate) fn unite(&mut self, other: &Self) {
        self.words_mut().iter_mut().zip(&other.words).for_each(|(word, other)| *word |= other);
    }

    /// Those of the first `rows` that it lacks.
    pub fn complement(mut self, rows: usize) -> Self {
        let past_the_table = rows..self.capacity();
        let words = self.words_mut();
        words.iter_mut().for_each(|word| *word = !*word);
        masks(past_the_table).for_each(|(at, mask)| words[at] &= !mask);
        self
    }

    /// All of them, ascending.
    pub fn rows(&self) -> Vec<u32> {
        let mut rows = Vec::with_capacity(self.len());
        self.append(0..self.capacity(), &mut rows);
        rows
    }

    /// Those of the first `rows` that it lacks, ascending.
    pub fn others(&self, rows: usize) -> Vec<u32> {
        self.clone().complement(rows).rows()
    }

    /// Appends its rows in `range` to `rows`, ascending.
    pub fn list(&self, range: Range<u32>, rows: &mut Vec<u32>) {
        self.append(range.start as usize..range.end as usize, rows);
    }

    /// Its runs of consecutive rows, ascending.
    pub(crate) fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = self.first_bit(end, |word| word)?;
            end = self.first_bit(start, |word| !word).unwrap_or(self.capacity());
            Some(start..end)
        })
    }

    /// The first row from `start` on whose bit is set, once `view` has been applied to its word.
    fn first_bit(&self, start: usize, view: impl Fn(u64) -> u64) -> Option<usize> {
        masks(start..self.capacity()).find_map(|(at, mask)| {
            let word = view(self.words[at]) & mask;
            (word != 0).then(|| at * WORD + word.trailing_zeros() as usize)
        })
    }

    fn append(&self, range: Range<usize>, rows: &mut Vec<u32>) {
        for (at, mask) in masks(range) {
            let mut word = self.words[at] & mask;
            while word != 0 {
                rows.push((at * WORD) as u32 + word.trailing_zeros());
                // Clears the lowest bit.
                word &= word - 1;
            }
        }
    }

    fn capacity(&self) -> usize {
        self.words.len() * WORD
    }

    /// Every change goes through here, which forgets the count.
    #[inline]
    fn words_mut(&mut self) -> &mut [u64] {
        self.len.take();
        &mut self.words
    }
}

/// The position of a row's word, and its bit there.
#[inline]
fn locate(row: u32) -> (usize, u64) {
    (row as usize / WORD, 1 << (row as usize % WORD))
}

/// Each word that `rows` touch, and which of its bits they are.
#[inline]
fn masks(rows: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    let words = if rows.is_empty() { 0..0 } else { rows.start / WORD..rows.end.div_ceil(WORD) };
    words.map(move |at| {
        let below = rows.start.saturating_sub(at * WORD);
        let above = ((at + 1) * WORD).saturating_sub(rows.end);
        (at, (u64::MAX << below) & (u64::MAX >> above))
    })
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

    use super::*;

    fn rows_where(flags: &[bool], wanted: bool) -> Vec<u32> {
        (0..flags.len() as u32).filter(|&row| flags[row as usize] == wanted).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(0), ..ProptestConfig::default() })]

        #[test]
        fn it_agrees_with_a_list_of_flags(
            table in prop_oneof![Just(WORD), Just(2 * WORD), 1..200_usize],
            changes in vec((0..3, 0..200_usize, 0..100_usize), 0..12),
        ) {
            let mut flags = vec![false; table];
            let mut set = RowSet::none(table);
            for (change, start, len) in changes {
                let row = start % table;
                let range = row..table.min(row + len);
                assert_eq!(set.contains_any(range.clone()), flags[range.clone()].contains(&true));
                match change {
                    0 => {
                        set.insert(row as u32);
                        flags[row] = true;
                    }
                    1 => assert_eq!(set.remove(row as u32), std::mem::take(&mut flags[row])),
                    _ => {
                        set.insert_range(range.clone());
                        flags[range.clone()].fill(true);
                    }
                }
                let mut expected = rows_where(&flags, true);
                assert_eq!(set.len(), expected.len());
                assert_eq!(set.rows(), expected);
                assert_eq!(set.runs().flatten().map(|row| row as u32).collect::<Vec<_>>(), expected);
                assert_eq!(set.others(table), rows_where(&flags, false));

                let mut listed = Vec::new();
                set.list(range.start as u32..range.end as u32, &mut listed);
                expected.retain(|&row| range.contains(&(row as usize)));
                assert_eq!(listed, expected);
            }
            assert_eq!(RowSet::all(table).len(), table);
            assert!(!RowSet::all(table).contains(table as u32));
        }
    }
}
