//! Making a stored column from the cells of its sets.

use std::{
    hash::{BuildHasher, RandomState},
    io::{self, Write},
};

use hashbrown::HashTable;

use crate::{
    cell::{Packed, take_count},
    column::{NULL_CODE, code_width, header},
    value::AttributeType,
};

/// Writes the column that [`Column::new`](crate::Column::new) views.
///
/// `cells` are from [`append_cell`](crate::append_cell), one for each set: no value for null, one for the whole set, or
/// one for each vector. Sets after the last cell are null. Set `i` has the vectors `offsets[i]..offsets[i + 1]`.
///
/// # Errors
/// Those of `out`, and [`io::ErrorKind::InvalidInput`] if the cells do not fit the sets or the type.
pub fn encode_column(kind: AttributeType, cells: &[u8], offsets: &[u64], out: &mut impl Write) -> io::Result<()> {
    let misfit = || io::Error::new(io::ErrorKind::InvalidInput, "the cells do not fit the sets or the type");
    let numbered = Numbered::new(kind, cells, offsets).ok_or_else(misfit)?;
    let Numbered { dictionary, numbers, counts } = &numbered;
    let mut sorted: Vec<usize> = (NULL_CODE + 1..dictionary.values.len()).collect();
    sorted.sort_unstable_by_key(|&number| sort_key(dictionary.values[number]));
    let mut codes = vec![0_u32; dictionary.values.len()];
    (1..).zip(&sorted).for_each(|(code, &number)| codes[number] = code);

    let is_by_vector = counts.iter().any(|&count| count > 1);
    out.write_all(&header(kind, is_by_vector, sorted.len()))?;
    let mut text_end = 0;
    for value in sorted.iter().map(|&number| dictionary.values[number]) {
        text_end += value.text.len() as u64;
        out.write_all(&if kind.has_bytes() { text_end } else { value.word }.to_le_bytes())?;
    }
    let width = code_width(sorted.len());
    let mut rest = &numbers[..];
    for (&count, span) in counts.iter().zip(offsets.windows(2)) {
        let own = rest.split_off(..count as usize).unwrap_or_default();
        let rows = if is_by_vector { (span[1] - span[0]) as usize } else { 1 };
        for &number in own.iter().cycle().take(rows) {
            out.write_all(&codes[number as usize].to_le_bytes()[..width])?;
        }
    }
    sorted.iter().try_for_each(|&number| out.write_all(dictionary.values[number].text))
}

/// The cells, with each value as its number in a dictionary.
struct Numbered<'a> {
    dictionary: Dictionary<'a>,
    numbers: Vec<u32>,
    /// For each set, how many of the numbers are its own: 1, or one for each vector.
    counts: Vec<u32>,
}

impl<'a> Numbered<'a> {
    fn new(kind: AttributeType, mut cells: &'a [u8], offsets: &[u64]) -> Option<Self> {
        let mut this = Self { dictionary: Dictionary::new(), numbers: Vec::new(), counts: Vec::new() };
        for span in offsets.windows(2) {
            let count = if cells.is_empty() { 0 } else { take_count(&mut cells)? };
            if count > 1 && count as u64 != span[1] - span[0] {
                return None;
            }
            let start = this.numbers.len();
            for _ in 0..count {
                let value = converted(Packed::take(&mut cells)?, kind)?;
                this.numbers.push(this.dictionary.number(value)?);
            }
            let own = &this.numbers[start..];
            if own.iter().all(|&number| number == own[0]) {
                this.numbers.resize(start + 1, NULL_CODE as u32);
            }
            this.counts.push((this.numbers.len() - start) as u32);
        }
        cells.is_empty().then_some(this)
    }
}

fn converted(value: Packed<'_>, kind: AttributeType) -> Option<Packed<'_>> {
    if value.kind == kind || value.kind == AttributeType::Null {
        return Some(value);
    }
    // Nothing converts to text or to tags.
    Some(Packed { kind, word: Packed::of(&value.value().converted(kind)?).word, text: &[] })
}

/// The distinct values, in the order in which they were first met. Null comes first.
struct Dictionary<'a> {
    values: Vec<Packed<'a>>,
    numbers: HashTable<u32>,
    hasher: RandomState,
}

impl<'a> Dictionary<'a> {
    fn new() -> Self {
        Self { values: vec![Packed::NULL], numbers: HashTable::new(), hasher: RandomState::new() }
    }

    /// Gives `None` once there are more than codes can number.
    fn number(&mut self, value: Packed<'a>) -> Option<u32> {
        if value.kind == AttributeType::Null {
            return Some(NULL_CODE as u32);
        }
        let Self { values, numbers, hasher } = self;
        let hash = hasher.hash_one(value);
        if let Some(&number) = numbers.find(hash, |&number| values[number as usize] == value) {
            return Some(number);
        }
        let number = u32::try_from(values.len()).ok()?;
        values.push(value);
        numbers.insert_unique(hash, number, |&number| hasher.hash_one(values[number as usize]));
        Some(number)
    }
}

/// It orders the values of one type as SQL does.
fn sort_key(value: Packed<'_>) -> (&[u8], i64) {
    let signed = value.word as i64;
    // The bits of a negative float grow with its size, so all but the sign are flipped.
    let is_negative_float = value.kind == AttributeType::Float && signed < 0;
    (value.text, if is_negative_float { signed ^ i64::MAX } else { signed })
}
