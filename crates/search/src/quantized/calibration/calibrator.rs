//! Choosing the calibration queries, and trying as many as the budget allows.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::trial::{Subject, Trials};
use crate::{
    Error, Metric, Monotone, Stage, VecSets,
    calibration::{self, DEPTHS, Outcome, groups_of},
    content::{Sets, choose_in_random_order},
    cost::Cost,
    progress::Reporter,
    quantized::{coarse::CoarseIndex, store::QuantizedStore},
};

/// Goes up with any change to the order of candidates, to the stopping rule, or to the depths and thresholds. A
/// segment with a calibration of another revision gets a full pass until it is calibrated or merged again.
pub(super) const REVISION: u32 = 1;

pub type Calibration = calibration::Calibration<REVISION>;

/// The most queries for one metric. By then the margin is nearly all that of the user's own sample.
const MOST_QUERIES: usize = 1600;
/// The most of those that try every built-in metric and depth. The rest try the default search alone, at a fraction of
/// the cost, since a narrower margin lets it stop sooner.
const MOST_QUERIES_OF_ALL_METRICS: usize = 400;
/// The share of a budget that is kept for the default search.
const DEFAULT_SEARCH_SHARE: f64 = 0.2;
/// Queries that run between two looks at the budget. It is fixed, so that threads do not change the result.
const ROUND: usize = 16;
/// A sample starts only if this many rounds seem affordable. Fewer queries would promise little, and the first round
/// then stays within the budget even if it costs this many times its estimate.
const FEWEST_ROUNDS: usize = 4;
/// With fewer sets, the deepest search measures them all.
const FEWEST_SETS: usize = 400;

pub struct Calibrator<'a> {
    trials: Trials<'a>,
    /// The rows of the queries, or their positions in the user's sample, in random order.
    queries: Vec<u32>,
    /// How many of them have been tried, and at what cost.
    tried: usize,
    spent: Cost,
    /// By the stored name of the metric, by depth, and then by query.
    outcomes: BTreeMap<String, Vec<Vec<Outcome>>>,
}

impl<'a> Calibrator<'a> {
    /// Without a `sample` of the user's queries, stored sets stand in.
    pub fn new(
        sets: &'a Sets,
        store: &'a QuantizedStore,
        coarse: &'a CoarseIndex,
        sample: Option<&'a VecSets>,
        seed: u64,
    ) -> Result<Self, Error> {
        let query_count = if sets.len() < FEWEST_SETS { 0 } else { MOST_QUERIES };
        // The sketchers learned from a sample by `seed`, so the queries are drawn by another.
        let queries = choose_in_random_order(query_count, sample.map_or(sets.len(), VecSets::len), !seed);
        Ok(Self {
            trials: Trials::new(sets, store, coarse, sample, seed)?,
            queries: queries.into_iter().map(|row| row as u32).collect(),
            tried: 0,
            spent: 0.0,
            outcomes: BTreeMap::new(),
        })
    }

    /// Calibrates as much as `budget` allows: every built-in metric, or only the default search, or nothing.
    pub fn calibrate_built_ins(mut self, budget: Cost, reporter: &mut Reporter<'_>) -> Result<Calibration, Error> {
        let shared_budget = budget * (1.0 - DEFAULT_SEARCH_SHARE);
        self.try_queries(Subject::BuiltIns, MOST_QUERIES_OF_ALL_METRICS, shared_budget, reporter)?;
        self.try_queries(Subject::One(&Metric::default(), &DEPTHS[..1]), MOST_QUERIES, budget, reporter)?;
        self.finish(reporter)
    }

    /// Calibrates one metric, with no budget.
    pub fn calibrate_one(mut self, metric: &dyn Monotone, reporter: &mut Reporter<'_>) -> Result<Calibration, Error> {
        self.try_queries(Subject::One(metric, &DEPTHS), MOST_QUERIES, Cost::INFINITY, reporter)?;
        self.finish(reporter)
    }

    /// Goes on until `most` queries have been tried in all, or another round would take the cost of all past `budget`.
    fn try_queries(
        &mut self,
        subject: Subject<'_>,
        most: usize,
        budget: Cost,
        reporter: &mut Reporter<'_>,
    ) -> Result<(), Error> {
        let rows = self.queries[self.tried..most.min(self.queries.len())].to_vec();
        let estimates: Vec<Cost> = rows.iter().map(|&row| self.trials.estimate(row, subject)).collect();
        if self.spent + estimates.iter().take(FEWEST_ROUNDS * ROUND).sum::<Cost>() > budget {
            return Ok(());
        }
        let spent_before = self.spent;
        let mut estimated = 0.0;
        for (rows, estimates) in rows.chunks(ROUND).zip(estimates.chunks(ROUND)) {
            let overrun = if estimated > 0.0 { (self.spent - spent_before) / estimated } else { 1.0 };
            let estimate: Cost = estimates.iter().sum();
            if self.spent + overrun * estimate > budget {
                break;
            }
            reporter.report(Stage::Calibrating, self.tried, self.queries.len())?;
            self.try_round(rows, subject)?;
            estimated += estimate;
        }
        Ok(())
    }

    fn try_round(&mut self, rows: &[u32], subject: Subject<'_>) -> Result<(), Error> {
        for trial in self.trials.run(rows, subject)? {
            self.tried += 1;
            self.spent += trial.cost;
            for (metric, by_depth) in trial.outcomes {
                let samples = self.outcomes.entry(metric).or_default();
                samples.resize_with(samples.len().max(by_depth.len()), Vec::new);
                samples.iter_mut().zip(by_depth).for_each(|(sample, outcome)| sample.push(outcome));
            }
        }
        Ok(())
    }

    fn finish(self, reporter: &mut Reporter<'_>) -> Result<Calibration, Error> {
        let groups_by_metric = self.outcomes.par_iter().map(|(metric, samples)| groups_of(metric, samples));
        let groups = groups_by_metric.flatten_iter().collect();
        reporter.report(Stage::Calibrating, self.queries.len(), self.queries.len())?;
        Ok(Calibration::new(groups))
    }
}
