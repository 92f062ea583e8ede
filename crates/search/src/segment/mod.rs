//! A segment: some sets with their ids, and all that was learned from them. Its sets are numbered by row.

mod ids;
mod offsets;
mod row_set;
mod sets;

use flyset_store::{Array, FileId, Snapshot, Transaction};
pub(crate) use ids::Ids;
pub(crate) use row_set::RowSet;
pub(crate) use sets::{Sets, choose};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::{
    Error, VecSet,
    compact::{self, Compact},
    error::require_len,
    manifest::{Manifest, SegmentFiles, Settings},
    paper::{self, Paper},
    progress::Reporter,
};

pub(crate) struct Segment {
    pub sets: Sets,
    pub ids: Ids,
    pub paper: Paper,
    pub compact: Compact,
    /// The rows that are not deleted. Without it, none is.
    pub live: Option<RowSet>,
}

impl Segment {
    pub fn open(snapshot: &Snapshot, manifest: &Manifest, files: &SegmentFiles) -> Result<Self, Error> {
        let sets = Sets::open(snapshot, &files.sets, manifest.dimension)?;
        let ids = Ids::open(snapshot, &files.ids, sets.len())?;
        let paper = Paper::open(snapshot, &files.paper, &sets, manifest.settings.shape()?)?;
        let compact = Compact::open(snapshot, &files.compact, &sets)?;
        Ok(Self { sets, ids, paper, compact, live: None })
    }

    /// Its rows, deleted or not.
    pub fn len(&self) -> usize {
        self.sets.len()
    }

    pub fn live_len(&self) -> usize {
        self.live.as_ref().map_or(self.len(), RowSet::len)
    }

    pub fn is_live(&self, row: u32) -> bool {
        self.live.as_ref().is_none_or(|live| live.contains(row))
    }

    pub fn live_rows(&self) -> RowSet {
        self.live.clone().unwrap_or_else(|| RowSet::all(self.len()))
    }
}

pub(crate) struct SegmentWriter {
    sets: sets::Writer,
    ids: ids::Writer,
}

impl SegmentWriter {
    pub fn new(transaction: &Transaction, settings: &Settings) -> Result<Self, Error> {
        Ok(Self { sets: sets::Writer::new(transaction, settings)?, ids: ids::Writer::new() })
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Known from the first set on.
    pub fn dim(&self) -> Option<usize> {
        self.sets.dim()
    }

    pub fn add(&mut self, id: &str, set: VecSet<'_>) -> Result<(), Error> {
        self.ids.check(id)?;
        self.sets.add(set)?;
        self.ids.add(id);
        Ok(())
    }

    pub fn finish(
        self,
        transaction: &Transaction,
        settings: &Settings,
        reporter: &mut Reporter<'_>,
    ) -> Result<SegmentFiles, Error> {
        let (set_files, sets) = self.sets.finish(transaction)?;
        let ids = self.ids.finish(transaction)?;
        let paper = paper::build(transaction, &sets, settings, reporter)?;
        let compact = compact::build(transaction, &sets, settings, reporter)?;
        Ok(SegmentFiles { sets: set_files, ids, paper, compact })
    }
}

/// Writes a file that holds `values`, and maps it.
pub(crate) fn write_array<T: FromBytes + IntoBytes + Immutable>(
    transaction: &Transaction,
    label: &str,
    values: &[T],
) -> Result<(FileId, Array<T>), Error> {
    let mut file = transaction.new_file(label)?;
    file.write_slice(values)?;
    let (id, blob) = file.finish()?;
    Ok((id, blob.cast()?))
}

/// Maps a file that must hold `rows` x `width` values.
pub(crate) fn open_table<T: FromBytes + Immutable>(
    snapshot: &Snapshot,
    file: &FileId,
    rows: usize,
    width: usize,
) -> Result<Array<T>, Error> {
    let array = snapshot.blob(file)?.cast()?;
    require_len(array.path(), array.len(), rows.checked_mul(width))?;
    Ok(array)
}
