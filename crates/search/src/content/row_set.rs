use std::ops::Range;

/// Some of a segment's rows, as one bit for each, since searches test rows one by one.
#[derive(Clone, Debug)]
pub(crate) struct RowSet {
    words: Vec<u64>,
    len: usize,
}

impl RowSet {
    pub fn none(rows: usize) -> Self {
        Self { words: vec![0; rows.div_ceil(64)], len: 0 }
    }

    pub fn all(rows: usize) -> Self {
        let word = |start: usize| u64::MAX >> (64 - (rows - start).min(64));
        Self { words: (0..rows).step_by(64).map(word).collect(), len: rows }
    }

    pub fn from_words(words: Vec<u64>) -> Self {
        Self { len: count(&words), words }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn contains(&self, row: u32) -> bool {
        self.words[row as usize / 64] >> (row % 64) & 1 == 1
    }

    pub fn insert(&mut self, row: u32) {
        self.len += usize::from(!self.contains(row));
        self.words[row as usize / 64] |= 1 << (row % 64);
    }

    /// Says whether it was there.
    #[inline]
    pub fn remove(&mut self, row: u32) -> bool {
        let was_in = self.contains(row);
        self.words[row as usize / 64] &= !(1 << (row % 64));
        self.len -= usize::from(was_in);
        was_in
    }

    pub fn intersect(&mut self, other: &Self) {
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word &= other);
        self.len = count(&self.words);
    }

    /// All of them, ascending.
    pub fn rows(&self) -> Vec<u32> {
        let mut rows = Vec::with_capacity(self.len);
        self.list(0..(self.words.len() * 64) as u32, &mut rows);
        rows
    }

    /// Those of the first `rows` that it lacks, ascending.
    pub fn others(&self, rows: usize) -> Vec<u32> {
        let complement = Self { words: self.words.iter().map(|word| !word).collect(), len: rows - self.len };
        let mut others = Vec::with_capacity(complement.len);
        complement.list(0..rows as u32, &mut others);
        others
    }

    /// Appends its rows in `range` to `rows`, ascending.
    pub fn list(&self, range: Range<u32>, rows: &mut Vec<u32>) {
        for at in range.start / 64..range.end.div_ceil(64) {
            let mut word = self.words[at as usize];
            while word != 0 {
                rows.extend(Some(at * 64 + word.trailing_zeros()).filter(|row| range.contains(row)));
                word &= word - 1;
            }
        }
    }
}

fn count(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}
