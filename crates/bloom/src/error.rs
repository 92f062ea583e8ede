use crate::MAX_BITS;

/// Why a filter cannot be made or compared. Positions count from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    #[error("a filter cannot have {bits} bits; use 1 to {MAX_BITS}")]
    Bits { bits: usize },
    #[error("{words} words are not a whole number of codes of {bits} bits, which take {} each", bits.div_ceil(64))]
    Ragged { words: usize, bits: usize },
    #[error("code {code} has a bit set beyond its {bits} bits; the rest of its last word must be 0")]
    StrayBit { code: usize, bits: usize },
    #[error("a count filter holds at most {} codes; split the set", u32::MAX)]
    TooManyCodes,
    #[error("a table holds at most {} filters; start another", u32::MAX)]
    TooManyRows,
    #[error("the filter has {found} bits, but {expected} are needed")]
    Width { expected: usize, found: usize },
    #[error("there is no row {row} in a table of {rows} rows")]
    Row { row: u32, rows: usize },
    #[error("row {row} comes after row {previous}; the rows must ascend, with no repeats")]
    Order { row: u32, previous: u32 },
}
