//! A stored column: a sorted dictionary, and a code for each row.
//!
//! ```text
//! header   the type's tag, whether rows are vectors, 6 zero bytes, and the number of distinct values
//! words    one for each distinct value, ascending: the value, or for text and tags where it ends
//! codes    one for each row: 0 for null, or 1 more than the value's position
//! texts    end to end
//! ```
//!
//! Numbers are little-endian. Words take 8 bytes, and codes the fewest of 1, 2 and 4 that hold them all.

use std::{
    cmp::Ordering,
    num::Wrapping,
    ops::{Range, Sub},
};

use memchr::memmem;

use crate::{
    cell::{Packed, tag, type_of_tag},
    error::Error,
    row_set::{RowSet, WORD},
    value::{AttributeType, Value},
};

const HEADER_LEN: usize = 16;
pub(crate) const NULL_CODE: usize = 0;
/// A test for a run of codes vectorises, where a look-up does not. So up to this many tests cost less than one look-up.
const MOST_RUNS: usize = 6;

pub(crate) fn header(kind: AttributeType, is_by_vector: bool, distinct: usize) -> [u8; HEADER_LEN] {
    let mut header = [0; HEADER_LEN];
    header[0] = tag(kind);
    header[1] = u8::from(is_by_vector);
    header[8..].copy_from_slice(&(distinct as u64).to_le_bytes());
    header
}

pub(crate) fn code_width(distinct: usize) -> usize {
    match distinct {
        ..=0xff => 1,
        0x100..=0xffff => 2,
        _ => 4,
    }
}

/// The values of one attribute for some sets, as a view of what [`encode_column`](crate::encode_column) wrote.
#[derive(Clone, Copy, Debug)]
pub struct Column<'a> {
    kind: AttributeType,
    /// Whether it has a row for each vector, and not one for each set.
    pub(crate) is_by_vector: bool,
    words: &'a [[u8; 8]],
    codes: &'a [u8],
    texts: &'a [u8],
}

impl<'a> Column<'a> {
    /// Set `i` has the vectors `offsets[i]..offsets[i + 1]`. Only sizes are checked, and wrong bytes give wrong values.
    pub fn new(bytes: &'a [u8], offsets: &[u64]) -> Result<Self, Error> {
        Self::split(bytes, offsets).ok_or(Error::Malformed)
    }

    fn split(bytes: &'a [u8], offsets: &[u64]) -> Option<Self> {
        let (header, rest) = bytes.split_first_chunk::<HEADER_LEN>()?;
        let kind = type_of_tag(header[0])?;
        let is_by_vector = header[1] != 0;
        let distinct = u32::try_from(u64::from_le_bytes(*header.last_chunk()?)).ok()? as usize;
        let rows = if is_by_vector { *offsets.last()? as usize } else { offsets.len().checked_sub(1)? };
        let (words, rest) = rest.split_at_checked(distinct.checked_mul(size_of::<u64>())?)?;
        let (codes, texts) = rest.split_at_checked(rows.checked_mul(code_width(distinct))?)?;
        Some(Self { kind, is_by_vector, words: words.as_chunks().0, codes, texts })
    }

    /// The type of its values.
    pub fn kind(&self) -> AttributeType {
        self.kind
    }

    /// The values of the set with this number and these vectors: one if all have the same, or else one for each.
    ///
    /// # Panics
    /// If it has no such set.
    pub fn values(&self, set: usize, vectors: Range<usize>) -> Vec<Value> {
        let rows = if self.is_by_vector { vectors } else { set..set + 1 };
        let first = self.code(rows.start);
        if rows.clone().all(|row| self.code(row) == first) {
            return vec![self.value(first)];
        }
        rows.map(|row| self.value(self.code(row))).collect()
    }

    /// Whether it has an [integer that floats may not hold](Value::is_large_integer). Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn has_large_integer(&self) -> bool {
        let least_and_greatest = [1, self.words.len()];
        self.kind == AttributeType::Integer
            && least_and_greatest.iter().any(|&code| self.value(code).is_large_integer())
    }

    /// The number of codes that there can be, with that of null.
    pub(crate) fn code_count(&self) -> usize {
        self.words.len() + 1
    }

    pub(crate) fn code(&self, row: usize) -> usize {
        let width = code_width(self.words.len());
        self.codes[row * width..][..width].iter().rev().fold(0, |code, &byte| code << 8 | usize::from(byte))
    }

    pub(crate) fn value(&self, code: usize) -> Value {
        let Some(word) = self.word(code) else { return Value::Null };
        Packed { kind: self.kind, word, text: self.text(code) }.value()
    }

    fn word(&self, code: usize) -> Option<u64> {
        self.words.get(code.checked_sub(1)?).map(|&word| u64::from_le_bytes(word))
    }

    /// It is empty in a column of another type.
    pub(crate) fn text(&self, code: usize) -> &'a [u8] {
        let [start, end] = [code.saturating_sub(1), code].map(|code| self.word(code).unwrap_or(0) as usize);
        self.texts.get(start..end).unwrap_or_default()
    }

    /// The codes of the values that equal `value`. Those before them are less, and those after are greater.
    pub(crate) fn codes_of(&self, value: &Value) -> Range<usize> {
        let start = self.first_code_not(|own| own.compare(value).is_some_and(Ordering::is_lt));
        let is_there = self.value(start).compare(value).is_some_and(Ordering::is_eq);
        start..start + usize::from(is_there)
    }

    /// The first code whose value fails `test`, which must hold up to some value and for none after it.
    fn first_code_not(&self, test: impl Fn(&Value) -> bool) -> usize {
        let mut open = 1..self.code_count();
        while !open.is_empty() {
            let middle = open.start.midpoint(open.end);
            if test(&self.value(middle)) {
                open.start = middle + 1;
            } else {
                open.end = middle;
            }
        }
        open.start
    }

    /// The codes of the texts that start with `prefix`.
    pub(crate) fn codes_starting_with(&self, prefix: &str) -> Range<usize> {
        let is_before = |value: &Value| matches!(value, Value::Text(text) if text.as_str() < prefix);
        let is_among = |value: &Value| matches!(value, Value::Text(text) if text.starts_with(prefix));
        self.first_code_not(is_before)..self.first_code_not(|value| is_before(value) || is_among(value))
    }

    /// Those of `codes` whose texts hold `needle`, and perhaps a few more. It searches all the texts as one.
    pub(crate) fn codes_holding(&self, needle: &str, mut codes: Range<usize>) -> impl Iterator<Item = usize> {
        let finder = memmem::Finder::new(needle);
        let end_of = |code| self.word(code).unwrap_or(0) as usize;
        std::iter::from_fn(move || {
            let start = end_of(codes.start - 1);
            let found_end = start + finder.find(self.texts.get(start..end_of(codes.end - 1))?)? + needle.len();
            codes.find(|&code| end_of(code) >= found_end)
        })
    }

    /// The rows that have one of these codes.
    pub(crate) fn rows_with(&self, codes: &RowSet) -> RowSet {
        match code_width(self.words.len()) {
            1 => self.rows_with_width(codes, |code| Wrapping(u8::from_le_bytes(code))),
            2 => self.rows_with_width(codes, |code| Wrapping(u16::from_le_bytes(code))),
            _ => self.rows_with_width(codes, |code| Wrapping(u32::from_le_bytes(code))),
        }
    }

    /// Codes are compared at their own width, so that the most fit in a register.
    fn rows_with_width<const N: usize, T>(&self, codes: &RowSet, read: impl Fn([u8; N]) -> T) -> RowSet
    where
        T: Copy + Ord + Sub<Output = T>,
    {
        let stored = self.codes.as_chunks::<N>().0;
        let runs: Vec<_> = codes.runs().take(MOST_RUNS + 1).collect();
        if runs.len() > MOST_RUNS {
            let widen = |code: [u8; N]| code.iter().rev().fold(0, |code, &byte| code << 8 | u32::from(byte));
            return pack(stored, |code| codes.contains(widen(code)));
        }
        let narrow = |code: usize| read(std::array::from_fn(|at| code.to_le_bytes()[at]));
        let mut rows = RowSet::none(stored.len());
        for run in runs {
            let first = narrow(run.start);
            let span = narrow(run.len() - 1);
            let in_run = pack(stored, |code| read(code) - first <= span);
            rows.unite(&in_run);
        }
        rows
    }
}

/// A bit for each item that passes `test`.
#[inline]
fn pack<T: Copy>(items: &[T], test: impl Fn(T) -> bool) -> RowSet {
    /// Multiplying by this brings the lowest bit of each byte of a word into the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let word = |items: &[T]| {
        let mut passes = [0_u8; WORD];
        passes.iter_mut().zip(items).for_each(|(passes, &item)| *passes = u8::from(test(item)));
        let eights = passes.as_chunks().0;
        u64::from_le_bytes(std::array::from_fn(|at| (u64::from_le_bytes(eights[at]).wrapping_mul(GATHER) >> 56) as u8))
    };
    RowSet::from_words(items.chunks(WORD).map(word).collect())
}
