//! The layout that codes and binary filters share: bit `i` is bit `i % 64` of word `i / 64`.

use crate::{Error, MAX_BITS};

/// The words in one code.
pub(crate) fn width(bits: usize) -> Result<usize, Error> {
    if (1..=MAX_BITS).contains(&bits) { Ok(bits.div_ceil(64)) } else { Err(Error::Bits { bits }) }
}

/// The number of codes in `words`, found without reading them.
pub(crate) fn count(bits: usize, words: &[u64]) -> Result<usize, Error> {
    let width = width(bits)?;
    if !words.len().is_multiple_of(width) {
        return Err(Error::Ragged { words: words.len(), bits });
    }
    Ok(words.len() / width)
}

/// The codes in `words`, all checked before the first is returned.
pub(crate) fn split(bits: usize, words: &[u64]) -> Result<std::slice::ChunksExact<'_, u64>, Error> {
    count(bits, words)?;
    let codes = words.chunks_exact(bits.div_ceil(64));
    if !bits.is_multiple_of(64)
        && let Some(code) = codes.clone().position(|code| code[bits / 64] >> (bits % 64) != 0)
    {
        return Err(Error::StrayBit { code, bits });
    }
    Ok(codes)
}

/// The positions of the set bits, ascending.
#[inline]
pub(crate) fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    let mut index = 0;
    let mut word = words.first().copied().unwrap_or(0);
    std::iter::from_fn(move || {
        while word == 0 {
            index += 1;
            word = *words.get(index)?;
        }
        let position = index * 64 + word.trailing_zeros() as usize;
        word &= word - 1;
        Some(position)
    })
}

pub(crate) fn same_bits(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::Width { expected, found }) }
}
