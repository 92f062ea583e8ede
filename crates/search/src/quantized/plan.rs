//! What one query does in one segment, and why.

use std::fmt;

use super::{
    candidate_stream::Route, coarse::CoarseIndex, code_scan::CodeScan, engine::QuantizedEngine, pruner::Pruner,
};
use crate::{
    Error, Monotone,
    calibration::{DEPTHS, Depth, StopRule},
    query::{Safety, SegmentQuery},
};

/// If a filter admits less than one set in this many, the IVF hands out mostly sets that it rejects.
const SETS_PER_ADMITTED: usize = 8;
/// The same for the share of vectors that a filter on rows admits, which are also all that a full pass must bound.
const LEAST_VECTOR_SHARE: f64 = 0.2;
/// A full pass over fewer sets is so quick that a probe pays only if it can stop early, and there is no k-th best yet.
const SMALL_SEGMENT: usize = 4096;
/// That of a probe that only gives a full pass a good k-th best to start from.
const WARM_UP: StopRule = StopRule { threshold: 0.9, usual: None };
const FEW_SETS: &str = "there are few sets";

#[allow(clippy::large_enum_variant, reason = "a search has one of these at a time")]
pub(super) enum Plan<'a> {
    /// Measure every set.
    Scan { reason: &'static str },
    /// Bound every set, and measure those that survive.
    FullPass(PassPlan<'a>),
    /// The same, after a short probe has brought the k-th best down.
    WarmedFullPass { warm_up: ProbePlan<'a>, pass: PassPlan<'a> },
    /// Probe up to a calibrated threshold. Only if that gives up does a full pass follow.
    Probe { probe: ProbePlan<'a>, fallback: Pruner<'a> },
}

pub(super) struct PassPlan<'a> {
    pruner: Pruner<'a>,
    safety: Safety,
    /// Why no probe can end the search.
    reason: &'static str,
}

pub(super) struct ProbePlan<'a> {
    pub coarse: &'a CoarseIndex,
    /// Its bounds are likely ones.
    pub pruner: Pruner<'a>,
    pub route: Route,
    /// How many of the best sets it watches.
    pub depth: &'static Depth,
    /// It stops once their convergence reaches the threshold.
    pub rule: StopRule,
}

impl<'a> Plan<'a> {
    /// `kth_best` is that of the segments that were searched before. With safe bounds, the plan misses nothing.
    pub fn new(
        engine: &'a QuantizedEngine,
        task: &SegmentQuery<'a>,
        kth_best: f64,
        safety: Safety,
    ) -> Result<Self, Error> {
        let params = task.query.params;
        let set_count = task.content.sets.len();
        let metric = match task.prunable_metric() {
            // Codes bound each vector apart, so a part of a set needs no floor in place of the metric.
            Ok(floor) => task.query.metric.as_monotone().unwrap_or(floor),
            Err(reason) => return Ok(Self::Scan { reason }),
        };
        let Some(pruner) = pruner_for(engine, task, metric, safety)? else {
            return Ok(Self::Scan { reason: "the query is too far from the data for codes" });
        };
        let Some(depth) = DEPTHS.iter().position(|depth| params.k <= depth.k) else {
            return Ok(Self::FullPass(PassPlan { pruner, safety, reason: "k is past what was calibrated" }));
        };
        let has_enough_vectors = task.query.mask.is_none_or(|mask| mask.share() >= LEAST_VECTOR_SHARE);
        let admits_enough = has_enough_vectors && task.admitted.len() >= set_count / SETS_PER_ADMITTED;
        let Some(coarse) = engine.coarse.as_ref().filter(|_| admits_enough) else {
            return Ok(Self::FullPass(PassPlan { pruner, safety, reason: FEW_SETS }));
        };

        let route = Route::of(metric, coarse);
        let probe_plan = |pruner, rule| ProbePlan { coarse, pruner, route, depth: &DEPTHS[depth], rule };
        let calibrated_rule = match safety {
            Safety::Safe => Err("the answer must be exact"),
            Safety::Likely => {
                let rule_for = |size| engine.calibration.stop_rule(metric, depth, size, params.recall);
                rule_for(task.query.set.len()).or_else(|reason| match route {
                    Route::Coverage(_) => rule_for(task.query.set.len() / 2).map(for_twice_the_size),
                    _ => Err(reason),
                })
            }
        };
        let is_large = set_count >= SMALL_SEGMENT;
        Ok(match calibrated_rule {
            Ok(rule) if is_large || kth_best == f64::INFINITY => {
                Self::Probe { probe: probe_plan(pruner.clone(), rule), fallback: pruner }
            }
            Ok(_) => Self::FullPass(PassPlan { pruner, safety, reason: FEW_SETS }),
            Err(reason) if is_large => {
                let likely = match safety {
                    Safety::Safe => pruner_for(engine, task, metric, Safety::Likely)?,
                    Safety::Likely => Some(pruner.clone()),
                };
                let pass = PassPlan { pruner, safety, reason };
                match likely {
                    Some(likely) => Self::WarmedFullPass { warm_up: probe_plan(likely, WARM_UP), pass },
                    None => Self::FullPass(pass),
                }
            }
            Err(reason) => Self::FullPass(PassPlan { pruner, safety, reason }),
        })
    }

    /// The probe that it starts with, if any.
    pub fn probe(&self) -> Option<&ProbePlan<'a>> {
        match self {
            Self::Scan { .. } | Self::FullPass(_) => None,
            Self::WarmedFullPass { warm_up, .. } => Some(warm_up),
            Self::Probe { probe, .. } => Some(probe),
        }
    }

    /// The pruner of its full pass. Without one, that measures every set.
    pub fn into_pruner(self) -> Option<Pruner<'a>> {
        match self {
            Self::Scan { .. } => None,
            Self::FullPass(pass) | Self::WarmedFullPass { pass, .. } => Some(pass.pruner),
            Self::Probe { fallback, .. } => Some(fallback),
        }
    }
}

/// Each further vector of a query makes an order by coverage surer, so it serves longer queries than calibration saw.
fn for_twice_the_size(rule: StopRule) -> StopRule {
    const MARGIN: f64 = 3.0;
    StopRule { threshold: MARGIN * rule.threshold, ..rule }
}

/// Gives `None` if codes cannot serve the query.
fn pruner_for<'a>(
    engine: &'a QuantizedEngine,
    task: &SegmentQuery<'a>,
    metric: &'a dyn Monotone,
    safety: Safety,
) -> Result<Option<Pruner<'a>>, Error> {
    let query = task.query;
    let risk = safety.risk(query.params);
    let scan = CodeScan::new(&task.content.sets, &engine.store, query.backend, query.set, metric.entries(), risk)?;
    Ok(scan.map(|scan| Pruner::new(scan.obeying(query.cancellation()), metric).under(query.mask)))
}

impl fmt::Display for Plan<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scan { reason } => write!(f, "measure all sets, as {reason}"),
            Self::FullPass(pass) | Self::WarmedFullPass { pass, .. } => {
                f.write_str(&pass.safety.describe_full_pass(pass.reason))
            }
            Self::Probe { probe, .. } => {
                write!(f, "probe by sketches, with a stop threshold of {:.2}", probe.rule.threshold)
            }
        }
    }
}
