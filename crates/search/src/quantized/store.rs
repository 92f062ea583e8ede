//! The quantized store: a 4-bit code for each vector, which is read in its place.

use flyset_quant::{Codes, Quantizer};
use flyset_store::{Array, Blob, FileId, Snapshot};

use crate::{Error, content::Sets, error::require_len, format::QuantizedFiles};

pub(super) struct QuantizedStore {
    pub quantizer: Quantizer,
    /// One for each vector. In each set the most unusual come first.
    codes: Blob,
    /// A copy of each set's first code. The stored format calls them `leads`.
    outlier_codes: Blob,
    /// Each code's position among the vectors of its set. Segments of format 1 have none.
    positions: Option<Array<u16>>,
}

impl QuantizedStore {
    pub fn new(quantizer: Quantizer, codes: Blob, outlier_codes: Blob, positions: Option<Array<u16>>) -> Self {
        Self { quantizer, codes, outlier_codes, positions }
    }

    pub fn open(snapshot: &Snapshot, files: &QuantizedFiles, sets: &Sets) -> Result<Self, Error> {
        let quantizer = parse_floats(snapshot, &files.quantizer, |values| Quantizer::from_values(sets.dim(), values))?;
        let mut positions = None;
        if let Some(file) = &files.positions {
            let stored: Array<u16> = snapshot.blob(file)?.cast()?;
            require_len(stored.path(), stored.len(), Some(sets.vector_count()))?;
            positions = Some(stored);
        }
        let this = Self::new(quantizer, snapshot.blob(&files.codes)?, snapshot.blob(&files.leads)?, positions);
        require_len(this.codes.path(), this.codes()?.len(), Some(sets.vector_count()))?;
        require_len(this.outlier_codes.path(), this.outlier_codes()?.len(), Some(sets.len()))?;
        Ok(this)
    }

    pub fn codes(&self) -> Result<Codes<'_>, Error> {
        self.view(&self.codes)
    }

    pub fn outlier_codes(&self) -> Result<Codes<'_>, Error> {
        self.view(&self.outlier_codes)
    }

    pub fn positions(&self) -> Option<&[u16]> {
        self.positions.as_deref()
    }

    fn view<'a>(&self, blob: &'a Blob) -> Result<Codes<'a>, Error> {
        Codes::new(blob.as_ref(), self.quantizer.dim()).map_err(|error| Error::damaged(blob.path(), error))
    }
}

/// Restores something from a file of floats, and names the file if that fails.
pub(super) fn parse_floats<T>(
    snapshot: &Snapshot,
    file: &FileId,
    parse: impl FnOnce(&[f32]) -> Result<T, flyset_quant::Error>,
) -> Result<T, Error> {
    let values: Array<f32> = snapshot.blob(file)?.cast()?;
    parse(&values).map_err(|error| Error::damaged(values.path(), error))
}
