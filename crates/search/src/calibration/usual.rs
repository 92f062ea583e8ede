//! Telling a query that is far from all that it may return, from those that calibration saw.
//!
//! Where stored sets come in clusters, each finds its neighbours at once, and a low stop threshold meets any recall. A
//! query from no cluster has its best sets all over the order. What gives it away is its k-th best distance, which is
//! nearly that of an ordinary set. So calibration fits a line from the one distance to the other, and a search raises its
//! threshold by how far it is above that line.

use serde::{Deserialize, Serialize};

use crate::Monotone;

/// The threshold is as calibrated up to this many standard deviations above the line.
const USUAL_DEVIATIONS: f64 = 1.0;
/// The logarithm of its factor is this times the square of the deviations beyond those.
const GROWTH: f64 = 0.35;
/// So small a spread, beside the distances themselves, is rounding.
const LEAST_RELATIVE_SPREAD: f64 = 1e-3;

/// How near one query's best sets are.
#[derive(Clone, Copy)]
pub(crate) struct Contrast {
    pub kth_best: f64,
    /// The distance of an ordinary set.
    pub typical: f64,
}

impl Contrast {
    /// In the terms of a query of one vector. `scale` is from [`scale_of`].
    pub fn divided_by(self, scale: f64) -> Self {
        Self { kth_best: self.kth_best / scale, typical: self.typical / scale }
    }
}

/// A score is a sum, and so is larger and more spread for a longer query, which must not make that look unusual.
pub(crate) fn scale_of(metric: &dyn Monotone, query_len: usize) -> f64 {
    let properties = metric.properties();
    if properties.is_score && properties.sums_forward { query_len as f64 } else { 1.0 }
}

/// The k-th best distance that calibration queries had, by their typical one. This is a stored form.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Usual {
    intercept: f64,
    slope: f64,
    /// The standard deviation around that line.
    spread: f64,
}

impl Usual {
    /// By least squares. Gives `None` if the sample shows nothing.
    pub fn fit(sample: impl Iterator<Item = Contrast>) -> Option<Self> {
        let sample: Vec<Contrast> = sample.filter(|it| it.kth_best.is_finite() && it.typical.is_finite()).collect();
        let mean = |term: &dyn Fn(&Contrast) -> f64| sample.iter().map(term).sum::<f64>() / sample.len() as f64;
        let kth_best = mean(&|it| it.kth_best);
        let typical = mean(&|it| it.typical);
        let covariance = mean(&|it| (it.typical - typical) * (it.kth_best - kth_best));
        let variance = mean(&|it| (it.typical - typical).powi(2));
        // A query that is farther from everything is no nearer to its best sets.
        let slope = if variance > 0.0 { (covariance / variance).max(0.0) } else { 0.0 };
        let intercept = kth_best - slope * typical;
        let spread = mean(&|it| (it.kth_best - intercept - slope * it.typical).powi(2)).sqrt();
        let spread = spread.max(LEAST_RELATIVE_SPREAD * (typical - kth_best));
        let is_sound = spread > 0.0 && spread.is_finite() && intercept.is_finite();
        is_sound.then_some(Self { intercept, slope, spread })
    }

    /// By how many times the stop threshold of such a query grows. It may be infinite.
    pub fn threshold_factor(self, contrast: Contrast) -> f64 {
        let deviations = (contrast.kth_best - self.intercept - self.slope * contrast.typical) / self.spread;
        let unusual = (deviations - USUAL_DEVIATIONS).max(0.0);
        (GROWTH * unusual * unusual).exp()
    }
}

/// The rows of the ordinary sets, spread evenly over a segment of `total`.
pub(crate) fn ordinary_rows(total: usize) -> Vec<u32> {
    /// With fewer, the typical distance is noisier than the line. Each costs as much as a visit.
    const COUNT: usize = 24;
    let count = COUNT.min(total);
    (0..count).map(|at| (at * total / count) as u32).collect()
}

/// The mean of the middle half of their distances.
pub(crate) fn typical_of(mut distances: Vec<f64>) -> f64 {
    distances.sort_unstable_by(f64::total_cmp);
    let quarter = distances.len() / 4;
    let middle = &distances[quarter..distances.len() - quarter];
    middle.iter().sum::<f64>() / middle.len() as f64
}
