//! The structures of one segment, open.

use flyset_store::{Snapshot, Transaction};

use super::{
    calibration::{Calibration, Calibrator},
    coarse::CoarseIndex,
    store::QuantizedStore,
};
use crate::{Error, calibration::Request, content::Sets, format::QuantizedFiles, progress::Reporter};

pub(crate) struct QuantizedEngine {
    pub(super) store: QuantizedStore,
    /// Missing from small segments that a build did not make, and from those with more vectors than an IVF can number.
    pub(super) coarse: Option<CoarseIndex>,
    pub(super) calibration: Calibration,
    files: QuantizedFiles,
}

impl QuantizedEngine {
    pub fn open(snapshot: &Snapshot, files: &QuantizedFiles, sets: &Sets) -> Result<Self, Error> {
        let coarse = files.coarse.as_ref().map(|files| CoarseIndex::open(snapshot, files, sets.dim()));
        let calibration = files.calibration.as_ref().map(|file| Calibration::read(snapshot, file));
        Ok(Self {
            store: QuantizedStore::open(snapshot, files, sets)?,
            coarse: coarse.transpose()?,
            calibration: calibration.transpose()?.unwrap_or_default(),
            files: files.clone(),
        })
    }

    /// Whether it has all that a build makes, and its calibration holds for this release's order of candidates.
    pub fn is_current(&self) -> bool {
        self.coarse.is_some() && self.calibration.is_current()
    }

    /// The metrics by which `auto` may stop early here.
    pub fn calibrated_metrics(&self) -> Vec<String> {
        self.calibration.metrics()
    }

    /// Calibrates one metric, with no budget, and returns the engine's files with that calibration among them.
    pub fn calibrate(
        &self,
        transaction: &Transaction,
        sets: &Sets,
        Request { metric, queries, seed }: Request<'_>,
        reporter: &mut Reporter<'_>,
    ) -> Result<QuantizedFiles, Error> {
        let mut files = self.files.clone();
        if let Some(coarse) = &self.coarse {
            let fresh = Calibrator::new(sets, &self.store, coarse, queries, seed)?.calibrate_one(metric, reporter)?;
            files.calibration = Some(self.calibration.updated_by(fresh).write(transaction)?);
        }
        Ok(files)
    }

    /// The engine's files, with what `other` has found for `metric` among them.
    pub fn adopt_calibration(
        &self,
        transaction: &Transaction,
        other: &Self,
        metric: &str,
    ) -> Result<QuantizedFiles, Error> {
        let mut files = self.files.clone();
        if self.coarse.is_some() {
            files.calibration = Some(self.calibration.updated_by(other.calibration.of(metric)).write(transaction)?);
        }
        Ok(files)
    }
}
