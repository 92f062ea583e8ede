//! How many of the sets that a probe has not visited belong among the best.
//!
//! The visited sets show how this query's bounds follow from its approximate scores: a straight line, and a skewed
//! spread. Each other set then has a chance of being within the k-th best, and the chances add up. If the scores say
//! nothing, the line is flat, every set has the same chance, and the probe goes on to the end. A second term needs no
//! model: if the best sets still turn up late, more are to come.

use std::f64::consts::{PI, TAU};

use super::ranking::ApproximateScore;
use crate::Monotone;

/// With fewer sets to go by, there is no model.
const FEWEST_OBSERVATIONS: usize = 16;
/// A set is more often much better than its approximate score than much worse, since a close pair may hide behind two
/// centroids. Few observations understate that, so this is added to the skewness that they show.
const SKEWNESS_MARGIN: f64 = 0.35;
/// Below this the tail is a normal one.
const LEAST_SKEWNESS: f64 = 1e-3;
/// The spread is widened by this divided by the vectors of the query, since the errors of a few do not average out.
const SHORT_QUERY_MARGIN: f64 = 0.5;
/// And by this if the set's own vectors count, as sets differ in how well their centroids stand for them.
const BACKWARD_MARGIN: f64 = 0.15;
/// One of the best sets, met at a share of the way so far, foretells that share to this power of another.
const LATENESS_POWER: i32 = 3;
/// The unvisited sets are taken in runs, of which the first stands for all. A run is this share of the sets before it.
const SETS_PER_RUN: usize = 8;

/// A set's approximate score, and the bound that its codes then gave.
#[derive(Clone, Copy)]
pub(super) struct Observation {
    pub score: f64,
    pub bound: f64,
}

/// A least-squares line.
pub(super) struct MissModel {
    count: f64,
    mean: Observation,
    /// The sum of the squared deviations of the approximate scores.
    score_spread: f64,
    slope: f64,
    /// That of the bounds around the line, with its margin.
    variance: f64,
    /// Theirs towards the better side, with its margin.
    skewness: f64,
}

/// By how many times the spread is widened.
pub(super) fn spread_margin(query_len: usize, metric: &dyn Monotone) -> f64 {
    let for_query = SHORT_QUERY_MARGIN / query_len as f64;
    let for_sets = if metric.properties().reads_backward { BACKWARD_MARGIN } else { 0.0 };
    1.0 + for_query + for_sets
}

/// How many more it expects from the `ranks` at which the best sets were met. Few sets that are left can hold few.
pub(super) fn latecomers(ranks: impl Iterator<Item = usize>, visited: usize, unvisited: usize) -> f64 {
    let foretold: f64 = ranks.map(|rank| ((rank as f64 + 0.5) / visited as f64).powi(LATENESS_POWER)).sum();
    foretold * (unvisited as f64 / visited as f64).min(1.0)
}

impl MissModel {
    pub fn fit(observations: impl Iterator<Item = Observation> + Clone, margin: f64) -> Option<Self> {
        let observations = observations.filter(|it| it.score.is_finite() && it.bound.is_finite());
        let sum = |term: &dyn Fn(Observation) -> f64| observations.clone().map(term).sum::<f64>();
        let count = sum(&|_| 1.0);
        if count < FEWEST_OBSERVATIONS as f64 {
            return None;
        }
        let mean = Observation { score: sum(&|it| it.score) / count, bound: sum(&|it| it.bound) / count };
        let score_spread = sum(&|it| (it.score - mean.score).powi(2)).max(f64::MIN_POSITIVE);
        let covariation = sum(&|it| (it.score - mean.score) * (it.bound - mean.bound));
        let slope = (covariation / score_spread).max(0.0);
        let gain = |it: Observation| mean.bound + slope * (it.score - mean.score) - it.bound;
        let variance = sum(&|it| gain(it).powi(2)) / (count - 2.0);
        let skewness = sum(&|it| gain(it).powi(3)) / count / (variance * variance.sqrt());
        let skewness = (skewness + SKEWNESS_MARGIN).max(LEAST_SKEWNESS);
        Some(Self { count, mean, score_spread, slope, variance: margin * margin * variance, skewness })
    }

    /// How many of `unvisited`, which are about in order, it expects within `kth_best`.
    pub fn count_within(&self, unvisited: &[ApproximateScore], kth_best: f64) -> f64 {
        let mut expected = 0.0;
        let mut start = 0;
        while start < unvisited.len() {
            let run_len = (start / SETS_PER_RUN + SETS_PER_RUN).min(unvisited.len() - start);
            expected += run_len as f64 * self.chance(unvisited[start].value.into(), kth_best);
            start += run_len;
        }
        expected
    }

    fn chance(&self, score: f64, kth_best: f64) -> f64 {
        let deviation = score - self.mean.score;
        let predicted = self.mean.bound + self.slope * deviation;
        // The line itself is less sure, the farther from the approximate scores that it was fitted to.
        let variance = self.variance * (1.0 + self.count.recip() + deviation * deviation / self.score_spread);
        tail(unskewed((predicted - kth_best) / variance.sqrt(), self.skewness))
    }
}

/// The deviations of a normal variable that are as rare as these of a gamma variable (Wilson and Hilferty, 1931).
fn unskewed(deviations: f64, skewness: f64) -> f64 {
    6.0 / skewness * ((1.0 + skewness * deviations / 2.0).cbrt() - 1.0) + skewness / 6.0
}

/// The chance that a normal variable is this many standard deviations under its mean, by a close bound on Mills' ratio.
fn tail(deviations: f64) -> f64 {
    let square = deviations * deviations;
    let density = (-square / 2.0).exp() / TAU.sqrt();
    let beyond = 2.0 * density / (deviations.abs() + (square + 8.0 / PI).sqrt());
    if deviations > 0.0 { beyond } else { (1.0 - beyond).min(1.0) }
}
