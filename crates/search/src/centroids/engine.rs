//! The structures of one segment, open.

use flyset_residual::{Bits, Codes, Lists};
use flyset_store::{Array, Snapshot};

use crate::{
    Error, calibration,
    content::{Residuals, Sets, open_table},
    error::require_len,
    format::CentroidsFiles,
};

/// Those of the residuals beside floats. They leave few sets to rerank, and the kernel takes no more.
pub(super) const BITS: Bits = Bits::Four;

/// It goes up with any change to the approximate scores, the expected misses or the batches.
pub(super) const REVISION: u32 = 1;
pub(super) type Calibration = calibration::Calibration<REVISION>;

pub(crate) struct CentroidsEngine {
    /// Missing with compact storage, whose own residuals serve.
    residuals: Option<Residuals>,
    starts: Array<u64>,
    postings: Array<u16>,
    excesses: Array<f32>,
    pub(super) calibration: Calibration,
    pub(super) files: CentroidsFiles,
}

/// The sets of a segment, with all that the engine has on them.
#[derive(Clone, Copy)]
pub(super) struct Structures<'a> {
    pub sets: &'a Sets,
    pub codes: Codes<'a>,
    pub lists: Lists<'a>,
}

impl CentroidsEngine {
    pub fn open(snapshot: &Snapshot, files: &CentroidsFiles, sets: &Sets) -> Result<Self, Error> {
        let residuals = files.residuals.as_ref().map(|files| Residuals::open(snapshot, files, sets.dim(), BITS));
        let residuals = residuals.transpose()?;
        let postings: Array<u16> = snapshot.blob(&files.postings)?.cast()?;
        let codes = codes(residuals.as_ref(), sets, &postings)?;
        require_len(postings.path(), codes.heads().len(), Some(sets.vector_count()))?;
        let calibration = files.calibration.as_ref().map(|file| Calibration::read(snapshot, file));
        let this = Self {
            starts: snapshot.blob(&files.starts)?.cast()?,
            excesses: open_table(snapshot, &files.excesses, codes.codebook().len(), 1)?,
            calibration: calibration.transpose()?.unwrap_or_default(),
            files: files.clone(),
            residuals,
            postings,
        };
        this.structures(sets)?;
        Ok(this)
    }

    /// The metrics for which a sample of the user's queries has set the stop threshold.
    pub fn calibrated_metrics(&self) -> Vec<String> {
        self.calibration.metrics()
    }

    pub(super) fn structures<'a>(&'a self, sets: &'a Sets) -> Result<Structures<'a>, Error> {
        let lists = Lists::new(sets.len(), &self.starts, &self.postings, &self.excesses);
        let lists = lists.map_err(|error| Error::damaged(self.starts.path(), error))?;
        Ok(Structures { sets, codes: codes(self.residuals.as_ref(), sets, &self.postings)?, lists })
    }
}

impl<'a> Structures<'a> {
    #[inline]
    pub fn codes_of(&self, row: u32) -> Codes<'a> {
        self.codes.slice(self.sets.span(row))
    }
}

fn codes<'a>(own: Option<&'a Residuals>, sets: &'a Sets, postings: &Array<u16>) -> Result<Codes<'a>, Error> {
    let codes = own.map(Residuals::codes).or(sets.codes());
    codes.ok_or_else(|| Error::damaged(postings.path(), "these lists have no centroids"))
}
