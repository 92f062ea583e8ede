//! Cuts an array into sets.

use std::{
    ops::Range,
    path::{Path, PathBuf},
};

use flyset_vecset::VecSet;

use super::{DOCLENS, IDS, LENGTHS, array::Array, beside, header::Header};
use crate::{Error, Problem, ReadOptions, Record, error::At, ids::IdList, reader::Source};

/// Values in a block. This many stay in the L2 cache from the read until the caller has copied them.
const BLOCK: usize = 1 << 16;
/// Fortran order costs one read for each column of a block, so its blocks are taller.
const FORTRAN_BLOCK: usize = 1 << 20;

pub(crate) struct Sets {
    path: PathBuf,
    /// Of two or three axes.
    header: Header,
    lengths: Vec<usize>,
    ids: Option<IdList>,
    array: Option<Array>,
    block: Vec<f32>,
    /// The stretch of the first axis that `block` holds.
    loaded: Range<usize>,
    /// The stretch of the first axis that the current set takes.
    current: Range<usize>,
    /// The number of sets moved to so far.
    visited: usize,
}

impl Sets {
    pub fn open(path: &Path, options: &ReadOptions, warnings: &mut Vec<String>) -> Result<Self, Error> {
        let mut header = Header::read(path).at(path)?;
        match header.shape[..] {
            [dim] if dim > 0 && options.single_set => header.shape = vec![1, dim],
            [_, 0] | [_, _, 0] => return Err(header.wrong_shape("a dimension of at least 1").at(path)),
            [_, _] | [_, _, _] => {}
            _ => return Err(header.wrong_shape("[vectors, dimension] or [sets, vectors, dimension]").at(path)),
        }
        // A link to nowhere counts as found, so that it is reported and not passed over.
        let found = |suffix| Some(beside(path, suffix)).filter(|side_file| side_file.symlink_metadata().is_ok());

        let lengths = match options.lengths.clone().or_else(|| found(LENGTHS)).or_else(|| found(DOCLENS)) {
            Some(file) => read_lengths(&file).and_then(|lengths| fit(lengths, &header.shape, path)).at(&file)?,
            None => implied_lengths(&header.shape, path, options).at(path)?,
        };
        let mut ids = None;
        if let Some(file) = options.ids.clone().or_else(|| found(IDS)) {
            let found = ids.insert(IdList::read(&file, warnings)?).len();
            if found != lengths.len() {
                return Err(Problem::Count { found, what: "ids", vectors: path.into(), sets: lengths.len() }.at(&file));
            }
        }
        let path = path.to_owned();
        Ok(Self { path, header, lengths, ids, array: None, block: Vec::new(), loaded: 0..0, current: 0..0, visited: 0 })
    }

    fn is_padded(&self) -> bool {
        self.header.shape.len() == 3
    }

    /// The number of values in one step along the first axis.
    fn width(&self) -> usize {
        self.header.shape[1..].iter().product()
    }

    /// The number of steps along the first axis that `set` takes.
    fn extent(&self, set: usize) -> usize {
        if self.is_padded() { 1 } else { self.lengths[set] }
    }

    /// Reads the next set, and as many whole ones after it as make a block.
    fn load(&mut self) -> Result<(), Problem> {
        let steps = if self.header.is_fortran { FORTRAN_BLOCK } else { BLOCK }.div_ceil(self.width());
        let mut range = self.current.end..self.current.end;
        for set in self.visited..self.lengths.len() {
            range.end += self.extent(set);
            if range.len() >= steps {
                break;
            }
        }
        let array = match &mut self.array {
            Some(array) => array,
            closed => closed.insert(Array::open(&self.path, self.header.clone())?),
        };
        array.read_block(range.clone(), &mut self.block)?;
        self.loaded = range;
        Ok(())
    }
}

impl Source for Sets {
    fn path(&self) -> &Path {
        &self.path
    }

    fn dim(&self) -> usize {
        self.header.shape[self.header.shape.len() - 1]
    }

    fn counts(&self) -> Option<(u64, u64)> {
        Some((self.lengths.len() as u64, self.lengths.iter().sum::<usize>() as u64))
    }

    fn advance(&mut self) -> Result<bool, Error> {
        if self.visited == self.lengths.len() {
            (self.array, self.block) = (None, Vec::new());
            return Ok(false);
        }
        if self.current.end == self.loaded.end {
            self.load().at(&self.path)?;
        }
        self.current = self.current.end..self.current.end + self.extent(self.visited);
        self.visited += 1;
        Ok(true)
    }

    fn current(&self) -> Result<Record<'_>, Error> {
        let set = self.visited - 1;
        let start = (self.current.start - self.loaded.start) * self.width();
        let values = &self.block[start..][..self.lengths[set] * self.dim()];
        let checked = VecSet::new(values, self.dim()).map_err(|error| match error {
            flyset_vecset::Error::NotFinite { vector, coordinate: column, value } => {
                let row = if self.is_padded() { vector } else { self.current.start + vector };
                Problem::NotFinite { set, row, column, value }
            }
            other => other.into(),
        });
        Ok(Record { id: self.ids.as_ref().map(|ids| ids.id(set)), set: checked.at(&self.path)? })
    }

    fn place(&self, index: usize) -> String {
        match &self.ids {
            Some(ids) => ids.place(index),
            None => format!("set {index} of {}", self.path.display()),
        }
    }
}

fn read_lengths(path: &Path) -> Result<Vec<usize>, Problem> {
    let header = Header::read(path)?;
    if !matches!(header.shape[..], [_] | [_, 1]) {
        return Err(header.wrong_shape("one length for each set"));
    }
    let checked = |(set, length): (usize, f64)| match length {
        0.0 => Err(Problem::EmptySet { set }),
        1.0.. if length.fract() == 0.0 => Ok(length as usize),
        _ => Err(Problem::Length { set, length }),
    };
    Array::open(path, header)?.read_all()?.into_iter().enumerate().map(checked).collect()
}

/// Passes `lengths` if they describe the array of `shape` in the file `vectors`.
fn fit(lengths: Vec<usize>, shape: &[usize], vectors: &Path) -> Result<Vec<usize>, Problem> {
    let vectors = vectors.to_owned();
    if let [sets, room, _] = *shape {
        if lengths.len() != sets {
            return Err(Problem::Count { found: lengths.len(), what: "lengths", vectors, sets });
        }
        if let Some(set) = lengths.iter().position(|&length| length > room) {
            return Err(Problem::TooLong { set, length: lengths[set], vectors, room });
        }
    } else {
        let sum = lengths.iter().map(|&length| length as u128).sum();
        if sum != shape[0] as u128 {
            return Err(Problem::LengthSum { sum, vectors, rows: shape[0] });
        }
    }
    Ok(lengths)
}

fn implied_lengths(shape: &[usize], vectors: &Path, options: &ReadOptions) -> Result<Vec<usize>, Problem> {
    match *shape {
        [_, 0, _] | [0, _] => Err(Problem::EmptySet { set: 0 }),
        [sets, length, _] => Ok(vec![length; sets]),
        [rows, _] if options.single_set => Ok(vec![rows]),
        _ => Err(Problem::NoLengths { expected: beside(vectors, LENGTHS) }),
    }
}
