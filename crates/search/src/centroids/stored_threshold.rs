//! Between the share of the best sets that a probe expects to be missing, and the scale on which calibrations are stored.
//!
//! A stored threshold rises as a probe goes on, while that share falls. The cube root fits the shares that matter into
//! the range of the thresholds.

pub(super) fn convergence_at(missing_share: f64) -> f64 {
    missing_share.cbrt().recip()
}

pub(super) fn missing_share_at(threshold: f64) -> f64 {
    threshold.powi(3).recip()
}
