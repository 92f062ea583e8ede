//! Many filters in one of the paper's three storage forms.

use crate::{CountFilter, Error, code};

/// What a table keeps of each filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The counters, as `u32`.
    Count,
    /// Only which counters are above 0. Each of those reads as 1, and the sparse forms store no values.
    Binary,
}

/// How a table is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// Every cell: a `u32` for a counter, or one bit in rows of whole `u64` words.
    Dense,
    /// Coordinates: a `u32` row and a `u16` position for each non-zero.
    Coo,
    /// Compressed sparse rows: a `u16` position for each non-zero, and `rows + 1` offsets of `u64`.
    Csr,
}

impl Form {
    /// What [`Table::size_in_bytes`] would be for a table of this shape, without making it. Saturates at `u64::MAX`.
    pub fn size_in_bytes(self, kind: Kind, rows: u64, bits: usize, nonzeros: u64) -> u64 {
        let bits = bits as u64;
        let value = if kind == Kind::Count { 4 } else { 0 };
        let (fixed, per_row, per_nonzero) = match (self, kind) {
            (Self::Dense, Kind::Count) => (0, bits.saturating_mul(4), 0),
            (Self::Dense, Kind::Binary) => (0, bits.div_ceil(64) * 8, 0),
            (Self::Coo, _) => (0, 0, 6 + value),
            (Self::Csr, _) => (8, 8, 2 + value),
        };
        rows.saturating_mul(per_row).saturating_add(nonzeros.saturating_mul(per_nonzero)).saturating_add(fixed)
    }
}

/// Filters of one length, one to a row, in any [`Form`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    kind: Kind,
    bits: usize,
    rows: u32,
    nonzeros: u64,
    layout: Layout,
    /// A count for each cell that `layout` has. Empty in a binary table.
    counts: Vec<u32>,
}

/// Cells are ordered by row, then by position.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Layout {
    DenseCount,
    DenseBinary { words: Vec<u64> },
    Coo { rows: Vec<u32>, positions: Vec<u16> },
    Csr { offsets: Vec<u64>, positions: Vec<u16> },
}

impl Layout {
    fn new(kind: Kind, form: Form) -> Self {
        match (form, kind) {
            (Form::Dense, Kind::Count) => Self::DenseCount,
            (Form::Dense, Kind::Binary) => Self::DenseBinary { words: Vec::new() },
            (Form::Coo, _) => Self::Coo { rows: Vec::new(), positions: Vec::new() },
            (Form::Csr, _) => Self::Csr { offsets: vec![0], positions: Vec::new() },
        }
    }
}

impl Table {
    /// A table with no rows, for filters of length `bits`.
    pub fn new(kind: Kind, form: Form, bits: usize) -> Result<Self, Error> {
        code::width(bits)?;
        Ok(Self { kind, bits, rows: 0, nonzeros: 0, layout: Layout::new(kind, form), counts: Vec::new() })
    }

    /// Adds a row: the filter's counters, or in a binary table its sketch.
    ///
    /// A [`BinaryFilter`](crate::BinaryFilter)'s words are a code, so [`CountFilter::from_codes`] makes its row.
    pub fn push(&mut self, filter: &CountFilter) -> Result<(), Error> {
        code::same_bits(self.bits, filter.bits())?;
        if self.rows == u32::MAX {
            return Err(Error::TooManyRows);
        }
        self.append(&filter.nonzero().collect::<Vec<_>>());
        Ok(())
    }

    /// `(position, count)` for the non-zeros of a row, by ascending position.
    pub fn row(&self, row: u32) -> Result<Vec<(usize, u32)>, Error> {
        if row < self.rows { Ok(self.cells(row)) } else { Err(Error::Row { row, rows: self.len() }) }
    }

    /// The same filters in another form. Nothing is lost.
    pub fn to_form(&self, form: Form) -> Self {
        let mut table =
            Self { rows: 0, nonzeros: 0, layout: Layout::new(self.kind, form), counts: Vec::new(), ..*self };
        (0..self.rows).for_each(|row| table.append(&self.cells(row)));
        table
    }

    /// The bytes in the table's arrays, without their spare capacity.
    pub fn size_in_bytes(&self) -> u64 {
        let layout = match &self.layout {
            Layout::DenseCount => 0,
            Layout::DenseBinary { words } => size_of_val(&words[..]),
            Layout::Coo { rows, positions } => size_of_val(&rows[..]) + size_of_val(&positions[..]),
            Layout::Csr { offsets, positions } => size_of_val(&offsets[..]) + size_of_val(&positions[..]),
        };
        (layout + size_of_val(&self.counts[..])) as u64
    }

    /// What the table keeps of each filter.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// How the table is laid out.
    pub fn form(&self) -> Form {
        match self.layout {
            Layout::DenseCount | Layout::DenseBinary { .. } => Form::Dense,
            Layout::Coo { .. } => Form::Coo,
            Layout::Csr { .. } => Form::Csr,
        }
    }

    /// The length of each filter.
    pub fn bits(&self) -> usize {
        self.bits
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.rows as usize
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.rows == 0
    }

    /// The number of cells above 0.
    pub fn nonzeros(&self) -> u64 {
        self.nonzeros
    }

    fn append(&mut self, cells: &[(usize, u32)]) {
        let narrow = cells.iter().map(|&(position, _)| position as u16);
        match &mut self.layout {
            Layout::DenseCount => {
                let start = self.counts.len();
                self.counts.resize(start + self.bits, 0);
                cells.iter().for_each(|&(position, count)| self.counts[start + position] = count);
            }
            Layout::DenseBinary { words } => {
                let start = words.len();
                words.resize(start + self.bits.div_ceil(64), 0);
                cells.iter().for_each(|&(position, _)| words[start + position / 64] |= 1 << (position % 64));
            }
            Layout::Coo { rows, positions } => {
                positions.extend(narrow);
                rows.resize(positions.len(), self.rows);
            }
            Layout::Csr { offsets, positions } => {
                positions.extend(narrow);
                offsets.push(positions.len() as u64);
            }
        }
        if self.kind == Kind::Count && self.form() != Form::Dense {
            self.counts.extend(cells.iter().map(|&(_, count)| count));
        }
        self.rows += 1;
        self.nonzeros += cells.len() as u64;
    }

    fn cells(&self, row: u32) -> Vec<(usize, u32)> {
        let index = row as usize;
        let (positions, range) = match &self.layout {
            Layout::DenseCount => {
                let counts = &self.counts[index * self.bits..][..self.bits];
                return counts.iter().copied().enumerate().filter(|&(_, count)| count > 0).collect();
            }
            Layout::DenseBinary { words } => {
                let width = self.bits.div_ceil(64);
                return code::ones(&words[index * width..][..width]).map(|position| (position, 1)).collect();
            }
            Layout::Coo { rows, positions } => {
                (positions, rows.partition_point(|&other| other < row)..rows.partition_point(|&other| other <= row))
            }
            Layout::Csr { offsets, positions } => (positions, offsets[index] as usize..offsets[index + 1] as usize),
        };
        let count = |cell: usize| if self.kind == Kind::Count { self.counts[cell] } else { 1 };
        range.map(|cell| (usize::from(positions[cell]), count(cell))).collect()
    }
}
