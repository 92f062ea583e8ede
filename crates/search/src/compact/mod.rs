//! What `auto` and `exact` read in place of the vectors: a code for each, and for large segments a guide to the sets.

mod build;
mod sketching;

pub(crate) use build::build;
use flyset_quant::{Cells, Codes, Quantizer, Sketcher};
use flyset_store::{Array, Blob, FileId, Snapshot};

use crate::{
    Error,
    cascade::Calibration,
    error::require_len,
    manifest::{CompactFiles, GuideFiles, MapFiles},
    segment::Sets,
};

pub(crate) struct Compact {
    pub quantizer: Quantizer,
    /// One for each vector. In each set the most unusual come first.
    codes: Blob,
    /// A copy of each set's first code.
    leads: Blob,
    pub guide: Option<Guide>,
}

/// Says which sets to look at first, and when to stop.
pub(crate) struct Guide {
    /// A sketch of each set, and one of each vector. Both name the row of a set.
    pub sets: Map,
    pub vectors: Map,
    pub calibration: Calibration,
}

pub(crate) struct Map {
    pub sketcher: Sketcher,
    cells: Blob,
}

impl Compact {
    pub fn open(snapshot: &Snapshot, files: &CompactFiles, sets: &Sets) -> Result<Self, Error> {
        let this = Self {
            quantizer: parse(snapshot, &files.quantizer, |values| Quantizer::from_values(sets.dim(), values))?,
            codes: snapshot.blob(&files.codes)?,
            leads: snapshot.blob(&files.leads)?,
            guide: files.guide.as_ref().map(|files| Guide::open(snapshot, files, sets.dim())).transpose()?,
        };
        require_len(this.codes.path(), this.codes()?.len(), Some(sets.vector_count()))?;
        require_len(this.leads.path(), this.leads()?.len(), Some(sets.len()))?;
        Ok(this)
    }

    /// Whether this release would calibrate it as it is.
    pub fn is_current(&self) -> bool {
        self.guide.as_ref().is_none_or(|guide| guide.calibration.is_current())
    }

    pub fn codes(&self) -> Result<Codes<'_>, Error> {
        self.view(&self.codes)
    }

    pub fn leads(&self) -> Result<Codes<'_>, Error> {
        self.view(&self.leads)
    }

    fn view<'a>(&self, blob: &'a Blob) -> Result<Codes<'a>, Error> {
        Codes::new(blob.as_ref(), self.quantizer.dim()).map_err(|error| Error::damaged(blob.path(), error))
    }
}

impl Guide {
    fn open(snapshot: &Snapshot, files: &GuideFiles, dim: usize) -> Result<Self, Error> {
        let json = snapshot.blob(&files.calibration)?;
        Ok(Self {
            sets: Map::open(snapshot, &files.sets, dim)?,
            vectors: Map::open(snapshot, &files.vectors, dim)?,
            calibration: serde_json::from_slice(json.as_ref()).map_err(|error| Error::damaged(json.path(), error))?,
        })
    }
}

impl Map {
    fn open(snapshot: &Snapshot, files: &MapFiles, dim: usize) -> Result<Self, Error> {
        let sketcher = parse(snapshot, &files.sketcher, |values| Sketcher::from_values(dim, values))?;
        Ok(Self { sketcher, cells: snapshot.blob(&files.cells)? })
    }

    pub fn cells(&self) -> Result<Cells<'_>, Error> {
        Cells::open(&self.sketcher, self.cells.as_ref()).map_err(|error| Error::damaged(self.cells.path(), error))
    }
}

fn parse<T>(
    snapshot: &Snapshot,
    file: &FileId,
    parse: impl FnOnce(&[f32]) -> Result<T, flyset_quant::Error>,
) -> Result<T, Error> {
    let values: Array<f32> = snapshot.blob(file)?.cast()?;
    parse(&values).map_err(|error| Error::damaged(values.path(), error))
}
