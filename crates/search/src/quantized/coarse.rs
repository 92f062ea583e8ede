//! The coarse index, which says which sets to look at first: two inverted files (IVFs) of short sketches.

use flyset_quant::{Cells, Sketcher};
use flyset_store::{Blob, Snapshot};

use super::{owners::Owners, store::parse_floats};
use crate::{
    Error,
    format::{CoarseFiles, IvfFiles},
};

/// The entries of both IVFs name the row of a set, unless there are `owners`.
pub(super) struct CoarseIndex {
    /// One entry for each set.
    pub sets: Ivf,
    /// One entry for each vector.
    pub vectors: Ivf,
    /// If vectors are shared, each distinct one has one entry, which names it among these.
    pub owners: Option<Owners>,
}

pub(super) struct Ivf {
    pub sketcher: Sketcher,
    cells: Blob,
}

impl CoarseIndex {
    pub fn open(snapshot: &Snapshot, files: &CoarseFiles, dim: usize) -> Result<Self, Error> {
        Ok(Self {
            sets: Ivf::open(snapshot, &files.sets, dim)?,
            vectors: Ivf::open(snapshot, &files.vectors, dim)?,
            owners: files.owners.as_ref().map(|files| Owners::open(snapshot, files)).transpose()?,
        })
    }
}

impl Ivf {
    pub fn new(sketcher: Sketcher, cells: Blob) -> Self {
        Self { sketcher, cells }
    }

    fn open(snapshot: &Snapshot, files: &IvfFiles, dim: usize) -> Result<Self, Error> {
        let sketcher = parse_floats(snapshot, &files.sketcher, |values| Sketcher::from_values(dim, values))?;
        Ok(Self::new(sketcher, snapshot.blob(&files.cells)?))
    }

    pub fn cells(&self) -> Result<Cells<'_>, Error> {
        Cells::open(&self.sketcher, self.cells.as_ref()).map_err(|error| Error::damaged(self.cells.path(), error))
    }
}
