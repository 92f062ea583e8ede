//! What one query does in one segment, and why.

use std::fmt;

use super::{coarse::CoarseIndex, code_scan::CodeScan, engine::QuantizedEngine, pruner::Pruner};
use crate::{Error, Favours, calibration::DEPTHS, query::SegmentQuery};

/// If a filter admits less than one set in this many, the IVF hands out mostly sets that it rejects.
const SETS_PER_ADMITTED: usize = 8;
/// A sweep of fewer sets is so quick that exploring pays only if it can stop early, and has no limit to start from.
const SMALL_SEGMENT: usize = 4096;
/// The patience of an exploration that only gives a sweep a good limit to start from.
const WARM_UP_PATIENCE: f64 = 0.9;

pub(super) struct Plan<'a> {
    pub exploration: Option<Exploration<'a>>,
    /// Without one, a sweep measures every set.
    pub sweep: Option<Pruner<'a>>,
    /// Why it must sweep, unless the exploration is calibrated.
    reason: &'static str,
    is_safe: bool,
}

pub(super) struct Exploration<'a> {
    pub coarse: &'a CoarseIndex,
    pub pruner: Pruner<'a>,
    pub favours: Favours,
    /// How many of the best sets it watches.
    pub watched: usize,
    /// It stops once their patience reaches this.
    pub patience: f64,
    /// Whether calibration found that stopping there meets the target.
    pub is_calibrated: bool,
}

impl<'a> Plan<'a> {
    /// `limit` is the k-th best distance in the segments that were searched before.
    pub fn new(engine: &'a QuantizedEngine, task: &SegmentQuery<'a>, limit: f64) -> Result<Self, Error> {
        Self::with_safety(engine, task, limit, task.query.params.must_be_exact())
    }

    /// One that misses nothing, whatever the recall asked for.
    pub fn safe(engine: &'a QuantizedEngine, task: &SegmentQuery<'a>, limit: f64) -> Result<Self, Error> {
        Self::with_safety(engine, task, limit, true)
    }

    /// Whether its exploration may end the search.
    pub fn is_calibrated(&self) -> bool {
        self.exploration.as_ref().is_some_and(|exploration| exploration.is_calibrated)
    }

    fn with_safety(
        engine: &'a QuantizedEngine,
        task: &SegmentQuery<'a>,
        limit: f64,
        is_safe: bool,
    ) -> Result<Self, Error> {
        let query = task.query;
        let params = query.params;
        let sets = &task.content.sets;
        let admitted = task.admitted.len();
        let metric = match task.prunable_metric() {
            Ok(metric) => metric,
            Err(reason) => return Ok(Self::scan(reason)),
        };

        let pruner_at = |risk| -> Result<_, Error> {
            let scan = CodeScan::new(sets, &engine.store, query.backend, query.set, metric.entries(), risk)?;
            Ok(scan.map(|scan| Pruner::new(scan, metric)))
        };
        let Some(pruner) = pruner_at(if is_safe { 0.0 } else { params.risk() })? else {
            return Ok(Self::scan("the query is too far from the data for codes"));
        };
        let mut plan = Self { exploration: None, sweep: Some(pruner), reason: "there are few sets", is_safe };

        let Some(depth) = DEPTHS.iter().position(|depth| params.k <= depth.k) else {
            return Ok(Self { reason: "k is past what was calibrated", ..plan });
        };
        let Some(coarse) = engine.coarse.as_ref().filter(|_| admitted >= sets.len() / SETS_PER_ADMITTED) else {
            return Ok(plan);
        };
        let calibrated = || engine.calibration.patience(metric, depth, query.set.len(), params.recall);
        let patience = if is_safe { Err("the answer must be exact") } else { calibrated() };
        plan.reason = patience.err().unwrap_or(plan.reason);
        if sets.len() >= SMALL_SEGMENT || (patience.is_ok() && limit == f64::INFINITY) {
            let likely = if is_safe { pruner_at(params.risk())? } else { plan.sweep.clone() };
            plan.exploration = likely.map(|pruner| Exploration {
                coarse,
                pruner,
                favours: metric.properties().favours,
                watched: DEPTHS[depth].watched,
                patience: patience.unwrap_or(WARM_UP_PATIENCE),
                is_calibrated: patience.is_ok(),
            });
        }
        Ok(plan)
    }

    fn scan(reason: &'static str) -> Self {
        Self { exploration: None, sweep: None, reason, is_safe: true }
    }
}

impl fmt::Display for Plan<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bounds = if self.is_safe { "safe" } else { "likely" };
        match (&self.exploration, &self.sweep) {
            (Some(it), _) if it.is_calibrated => {
                write!(f, "explore by sketches, with a patience of {:.2}", it.patience)
            }
            (_, Some(_)) => write!(f, "sweep all sets with {bounds} bounds, as {}", self.reason),
            (_, None) => write!(f, "measure all sets, as {}", self.reason),
        }
    }
}
