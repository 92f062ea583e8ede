//! When one query's probe stops, and whether that is the end of its search.

use super::{
    centroid_query::CentroidQuery, engine::CentroidsEngine, probe::Allowance, stored_threshold::missing_share_at,
};
use crate::{
    calibration::DEPTHS,
    query::{Safety, SegmentQuery},
};

/// With fewer, the k-th best bound is too noisy.
const FEWEST_WATCHED: usize = 10;
/// A probe that only gives a full pass a good k-th best to start from ends when it expects this share to be missing.
const WARM_UP_SHARE: f64 = 0.5;

pub(super) struct Rule {
    /// How many of the best sets it watches.
    pub watched: usize,
    pub allowance: Allowance,
    basis: Basis,
}

/// Where a rule's share comes from.
enum Basis {
    /// A sample of the user's queries.
    Calibration,
    /// The recall asked for. The expected misses have a margin of their own.
    Target,
    /// Nothing that meets the target, so a full pass follows.
    WarmUp { safety: Safety, reason: &'static str },
}

impl Rule {
    /// That in a segment which has this `share` of all admitted sets.
    pub fn new(
        engine: &CentroidsEngine,
        task: &SegmentQuery<'_>,
        query: &CentroidQuery<'_>,
        safety: Safety,
        share: f64,
    ) -> Self {
        let params = task.query.params;
        let warm_up = |reason| Self {
            watched: params.k,
            allowance: Allowance::fixed(WARM_UP_SHARE),
            basis: Basis::WarmUp { safety, reason },
        };
        if safety == Safety::Safe {
            return warm_up("the answer must be exact");
        }
        if let Some(rule) = Self::calibrated(engine, task, query) {
            return rule;
        }
        if query.hangs_on_one_pair() {
            return warm_up("one pair of vectors decides, and no sample has calibrated that");
        }
        Self {
            watched: params.k.max(FEWEST_WATCHED),
            allowance: Allowance::fixed(share * (1.0 - params.recall)),
            basis: Basis::Target,
        }
    }

    fn calibrated(engine: &CentroidsEngine, task: &SegmentQuery<'_>, query: &CentroidQuery<'_>) -> Option<Self> {
        let params = task.query.params;
        // A calibration saw neither a filter nor a range.
        if params.filter.is_some() || params.within.is_some() {
            return None;
        }
        let depth = DEPTHS.iter().position(|depth| params.k <= depth.k)?;
        let rule = engine.calibration.stop_rule(query.metric, depth, task.query.set.len(), params.recall).ok()?;
        // Where one pair decides, the expected misses mean nothing without a calibration.
        let least_share = if query.hangs_on_one_pair() { 0.0 } else { 1.0 - params.recall };
        let allowance = Allowance { share: missing_share_at(rule.threshold), usual: rule.usual, least_share };
        Some(Self { watched: DEPTHS[depth].k, allowance, basis: Basis::Calibration })
    }

    /// Whether stopping by it meets the target.
    pub fn is_final(&self) -> bool {
        !matches!(self.basis, Basis::WarmUp { .. })
    }

    /// The plan, in an explanation's words.
    pub fn describe(&self) -> String {
        let kind = match self.basis {
            Basis::Calibration => "calibrated",
            Basis::Target => "cautious",
            Basis::WarmUp { safety, reason } => return safety.describe_full_pass(reason),
        };
        format!("probe by centroids, with a {kind} stop at {:.3}% expected misses", 100.0 * self.allowance.share)
    }
}
