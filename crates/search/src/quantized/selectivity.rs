//! What a filter, or deletes, do to the stop threshold that calibration found.

/// A query whose best sets come late needs more visits, but less than in proportion. Tuned on the author corpora.
pub(super) const RANK_EXPONENT: f64 = 0.75;
/// The threshold under a filter grows as this power of the share that it leaves of the query's nearest sets. Behind
/// those, sets lie closer together, and the order tells them apart less well.
const SELECTIVITY_EXPONENT: f64 = -0.125;
/// The same for the share of the vectors that a filter on rows leaves. It is steeper, since a set may come up early by a
/// vector that does not count, which makes a search seem further on than it is.
const VECTOR_SHARE_EXPONENT: f64 = -0.25;
/// Where a filter leaves less than this share of the query's neighbourhood, the best sets are too far for the order.
const LEAST_LOCAL_PASS_RATE: f64 = 1.0 / 12.0;

/// The shares of sets that are admitted. Calibration saw them all at 1.
#[derive(Clone, Copy)]
pub(super) struct Selectivity {
    pub overall: f64,
    /// Of those that the order has named so far.
    pub local: f64,
    /// Of those that it named first.
    pub nearest: f64,
}

impl Selectivity {
    /// The admitted sets count as a segment of their own, so both shares in the convergence are taken of them.
    pub fn threshold_factor(self) -> f64 {
        let least = self.overall.min(self.local).min(self.nearest);
        self.overall.powf(1.0 - RANK_EXPONENT) * least.powf(SELECTIVITY_EXPONENT)
    }

    pub fn has_left_too_little(self) -> bool {
        self.local < LEAST_LOCAL_PASS_RATE
    }
}

/// By how many times the threshold grows if only this share of the vectors counts.
pub(super) fn factor_for_vectors(share: f64) -> f64 {
    share.powf(VECTOR_SHARE_EXPONENT)
}
