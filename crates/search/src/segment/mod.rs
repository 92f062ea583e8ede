//! A segment: some sets with their ids, and all that was learned from them. Its sets are numbered by row.

mod ids;
mod offsets;
mod row_set;
mod sets;
mod sets_writer;
mod texts;
mod writer;

use flyset_store::{Array, FileId, Snapshot, Transaction};
pub(crate) use ids::Ids;
pub(crate) use row_set::RowSet;
pub(crate) use sets::{Sets, choose};
pub(crate) use texts::Texts;
pub(crate) use writer::{SegmentWriter, Unlearned};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::{
    Error,
    compact::Compact,
    error::require_len,
    manifest::{Manifest, SegmentFiles},
    paper::Paper,
};

pub(crate) struct Segment {
    pub sets: Sets,
    pub ids: Ids,
    pub texts: Option<Texts>,
    pub paper: Paper,
    pub compact: Compact,
    /// The rows that are not deleted. Without it, none is.
    pub live: Option<RowSet>,
}

impl Segment {
    pub fn open(snapshot: &Snapshot, manifest: &Manifest, files: &SegmentFiles) -> Result<Self, Error> {
        let sets = Sets::open(snapshot, &files.sets, manifest)?;
        let ids = Ids::open(snapshot, &files.ids, sets.len())?;
        let texts = files.texts.as_ref().map(|files| Texts::open(snapshot, files, sets.len())).transpose()?;
        let paper = Paper::open(snapshot, &files.paper, &sets, manifest.settings.shape()?)?;
        let compact = Compact::open(snapshot, &files.compact, &sets)?;
        let live = files.deleted.as_ref().map(|file| open_live(snapshot, file, sets.len())).transpose()?;
        Ok(Self { sets, ids, texts, paper, compact, live })
    }

    /// Its rows, deleted or not.
    pub fn len(&self) -> usize {
        self.sets.len()
    }

    pub fn live_len(&self) -> usize {
        self.live.as_ref().map_or(self.len(), RowSet::len)
    }

    pub fn live_vector_count(&self) -> usize {
        self.sets.vector_count() - self.live.as_ref().map_or(0, |live| self.sets.count_in(&live.others(self.len())))
    }

    pub fn is_live(&self, row: u32) -> bool {
        self.live.as_ref().is_none_or(|live| live.contains(row))
    }

    pub fn live_rows(&self) -> RowSet {
        self.live.clone().unwrap_or_else(|| RowSet::all(self.len()))
    }
}

fn open_live(snapshot: &Snapshot, file: &FileId, rows: usize) -> Result<RowSet, Error> {
    let (deleted, mut live): (Array<u32>, _) = (snapshot.blob(file)?.cast()?, RowSet::all(rows));
    // It is small, and a writer builds on it.
    snapshot.blob(file)?.verify()?;
    if deleted.iter().any(|&row| row as usize >= rows) {
        return Err(Error::damaged(deleted.path(), "it names a set that does not exist"));
    }
    deleted.iter().for_each(|&row| live.set(row, false));
    Ok(live)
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
