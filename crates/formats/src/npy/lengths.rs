//! How many rows of an array each set has, and in a padded array which.

use super::array::ArrayFile;
use crate::{Error, Padding, Problem, ReadOptions, Setting, error::At, notes::Notes, values::Buffer};

/// The sets with padding that are looked at, to see where it is.
const SAMPLE_SETS: usize = 64;

pub(super) struct Lengths {
    pub counts: Vec<usize>,
    pub kept: Kept,
}

/// The rows of each set's room that are its vectors.
pub(super) enum Kept {
    First,
    Last,
    /// For each row of the array, whether it is one.
    Masked(Vec<bool>),
}

impl Kept {
    pub fn rows(&self, set: usize, len: usize, room: usize) -> impl Iterator<Item = usize> {
        (0..room).filter(move |&row| match self {
            Self::First => row < len,
            Self::Last => row >= room - len,
            Self::Masked(mask) => mask[set * room + row],
        })
    }
}

impl Lengths {
    pub fn plain(counts: Vec<usize>) -> Self {
        Self { counts, kept: Kept::First }
    }

    /// Those that `file` gives for `vectors`, as a number for each set or as a mask.
    pub fn read(
        file: &ArrayFile,
        vectors: &ArrayFile,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let shape = &vectors.header.shape;
        if shape.len() == 3 && shape[1] > 1 && file.header.shape == shape[..2] {
            return from_mask(file, vectors).at(&file.name);
        }
        let counts = read_counts(file, options.skip_invalid).at(&file.name)?;
        require_fit(&counts, vectors).at(&file.name)?;
        let is_left = match options.padding {
            _ if shape.len() == 2 => false,
            Some(side) => side == Padding::Left,
            None => looks_padded_on_the_left(vectors, &counts).at(&vectors.name)?,
        };
        if is_left && options.padding.is_none() {
            let remark = format!(
                "its padding is on the left, so each set is its last rows; if that is not so, add {}",
                Setting::RightPadding
            );
            notes.warn_once(&vectors.name, &remark);
        }
        Ok(Self { counts, kept: if is_left { Kept::Last } else { Kept::First } })
    }
}

fn from_mask(file: &ArrayFile, vectors: &ArrayFile) -> Result<Lengths, Problem> {
    let not_a_mask = || Problem::Mask { vectors: vectors.name.clone() };
    let mut values = Buffer::default();
    file.open()?.read_block(0..file.header.shape[0], &mut values)?;
    if file.header.element.is_text() || values.rounded.iter().any(|&value| value != 0.0 && value != 1.0) {
        return Err(not_a_mask());
    }
    let mask: Vec<bool> = values.rounded.iter().map(|&value| value == 1.0).collect();
    let counts = mask.chunks(file.header.shape[1]).map(|set| set.iter().filter(|&&is_kept| is_kept).count());
    Ok(Lengths { counts: counts.collect(), kept: Kept::Masked(mask) })
}

fn read_counts(file: &ArrayFile, allows_empty: bool) -> Result<Vec<usize>, Problem> {
    file.header.require_numbers()?;
    if !matches!(file.header.shape[..], [_] | [_, 1]) {
        return Err(file.header.wrong_shape("one length for each set"));
    }
    let checked = |(set, length): (usize, f64)| match length {
        0.0 if allows_empty => Ok(0),
        0.0 => Err(Problem::EmptySet { set }),
        1.0.. if length.fract() == 0.0 => Ok(length as usize),
        _ => Err(Problem::Length { set, length }),
    };
    file.open()?.read_all()?.into_iter().enumerate().map(checked).collect()
}

fn require_fit(counts: &[usize], array: &ArrayFile) -> Result<(), Problem> {
    let shape = &array.header.shape;
    let vectors = array.name.clone();
    if let [sets, room, _] = shape[..] {
        if counts.len() != sets {
            return Err(Problem::Count { found: counts.len(), what: "lengths", vectors, sets });
        }
        if let Some(set) = counts.iter().position(|&length| length > room) {
            return Err(Problem::TooLong { set, length: counts[set], vectors, room });
        }
    } else {
        let sum = counts.iter().map(|&length| length as u128).sum();
        if sum != shape[0] as u128 {
            return Err(Problem::LengthSum { sum, vectors, rows: shape[0] });
        }
    }
    Ok(())
}

/// Whether each set starts with as many rows of zeros or NaN as it has padding, and some set ends in no filler.
fn looks_padded_on_the_left(vectors: &ArrayFile, counts: &[usize]) -> Result<bool, Problem> {
    let [_, room, dim] = vectors.header.shape[..] else { return Ok(false) };
    let mut array = vectors.open()?;
    let mut block = Buffer::default();
    let mut ends_in_data = false;
    for (set, &len) in counts.iter().enumerate().filter(|(_, len)| (1..room).contains(len)).take(SAMPLE_SETS) {
        array.read_block(set..set + 1, &mut block)?;
        let values = &block.rounded;
        if values[..(room - len) * dim].iter().any(|value| *value != 0.0 && !value.is_nan()) {
            return Ok(false);
        }
        let (before, last) = values[(room - 2) * dim..].split_at(dim);
        let is_filler = last == before || last.iter().all(|value| value.to_bits() == last[0].to_bits());
        ends_in_data |= !is_filler;
    }
    Ok(ends_in_data)
}
