use std::{
    io,
    path::{Path, PathBuf},
};

/// A problem, and the file that has it.
#[derive(Debug, thiserror::Error)]
#[error("{}: {problem}", path.display())]
#[non_exhaustive]
pub struct Error {
    /// The file, as the caller spelled it.
    pub path: PathBuf,
    /// What is wrong with it.
    pub problem: Problem,
}

/// What is wrong with a file. Sets, rows and columns count from 0, as NumPy does; lines count from 1, as editors do.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Problem {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("this is {found}, not a .npy file; write one with numpy.save")]
    NotNpy { found: &'static str },
    #[error("the .npy header is damaged ({reason}); save the array again")]
    Header { reason: String },
    #[error("the file is truncated: its header promises {} bytes but it has {}", grouped(*promised), grouped(*size))]
    Truncated { promised: u64, size: u64 },
    #[error("the array ends at byte {} but the file has {}; save one array to a file", grouped(*end), grouped(*size))]
    Trailing { end: u64, size: u64 },
    #[error("the array holds pickled Python objects; save numpy.concatenate(sets), and the sets' lengths beside it")]
    Pickled,
    #[error("the array has dtype {descr}; use float16, float32, float64 or integers")]
    Dtype { descr: String },
    #[error("the array has shape {shape:?}, but {needed} is needed")]
    Shape { shape: Vec<u64>, needed: &'static str },
    #[error("a block of {} values does not fit in memory", grouped(*values as u64))]
    Memory { values: usize },

    #[error("nothing says which rows make a set; save the number of vectors in each set as {}", expected.display())]
    NoLengths { expected: PathBuf },
    #[error("set {set} has length {length}; a length is a whole number of at least 1")]
    Length { set: usize, length: f64 },
    #[error("set {set} is empty; every set needs at least one vector")]
    EmptySet { set: usize },
    #[error("the lengths add up to {} but {} has {} rows", grouped(*sum), vectors.display(), grouped(*rows as u64))]
    LengthSum { sum: u128, vectors: PathBuf, rows: usize },
    #[error("set {set} has length {length} but {} has room for {room} vectors a set", vectors.display())]
    TooLong { set: usize, length: usize, vectors: PathBuf, room: usize },
    #[error("there are {} {what} but {} has {} sets", grouped(*found as u64), vectors.display(), grouped(*sets as u64))]
    Count { found: usize, what: &'static str, vectors: PathBuf, sets: usize },
    #[error("this file can describe one input, but there are {inputs}; give each input a NAME.{suffix} beside it")]
    SharedSideFile { inputs: usize, suffix: &'static str },

    #[error("set {set}, row {row} has {value} in column {column}; every value must be finite as a float32")]
    NotFinite { set: usize, row: usize, column: usize, value: f32 },
    #[error("the vectors have dimension {found} but those of {} have {expected}", other.display())]
    Dimension { found: usize, other: PathBuf, expected: usize },
    #[error(transparent)]
    Set(#[from] flyset_vecset::Error),

    #[error("line {line} is not UTF-8 text, and its encoding is not certain; save the file as UTF-8")]
    Encoding { line: usize },
    #[error("line {line} is blank; give one id on each line")]
    BlankId { line: usize },
    #[error("the id {id:?} of set {set} cannot be written as one line of text")]
    UnwritableId { set: usize, id: String },
    #[error("either every set has an id or none has, but set {set} differs from those before it")]
    MixedIds { set: usize },
}

impl Problem {
    pub(crate) fn at(self, path: &Path) -> Error {
        Error { path: path.to_owned(), problem: self }
    }
}

/// Names the file in which a step failed.
pub(crate) trait At<T> {
    fn at(self, path: &Path) -> Result<T, Error>;
}

impl<T, E: Into<Problem>> At<T> for Result<T, E> {
    fn at(self, path: &Path) -> Result<T, Error> {
        self.map_err(|problem| problem.into().at(path))
    }
}

/// `109065` as `109,065`.
fn grouped(number: impl Into<u128>) -> String {
    match number.into() {
        small @ ..1000 => small.to_string(),
        large => format!("{},{:03}", grouped(large / 1000), large % 1000),
    }
}
