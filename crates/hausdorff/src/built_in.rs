//! The built-in metrics. To add one, give it a variant, a place in `ALL`, a declaration, a formula and a floor,
//! all here.

use std::{array::from_fn, fmt, str::FromStr};

use flyset_simd::lanes::{max, min};

use crate::{Averaging, Coupling, Decider, Entries, Error, Favours, Monotone, Properties, Summary};

/// The built-in metrics. Below, f is each query vector's distance to its nearest in the set, and b the reverse.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Metric {
    /// max(max f, max b): the farthest that a vector of either set is from the other set.
    #[default]
    Hausdorff,
    /// max f.
    DirectedHausdorff,
    /// max(mean f, mean b).
    ModifiedHausdorff,
    /// The greater of a percentile of f and the same percentile of b. [`Metric::percentile`] makes one.
    PercentileHausdorff(Percentile),
    /// mean f.
    MeanMin,
    /// mean f + mean b.
    Chamfer,
    /// The least distance between a vector of the query and one of the set.
    Min,
    /// The greatest such distance.
    Max,
    /// The mean of all such distances.
    Mean,
    /// Minus the sum, over query vectors, of the greatest dot product: negated so that smaller is nearer.
    MaxSim,
    /// The discrete Fréchet distance: the shortest leash with which the two can be walked from their starts to their
    /// ends, if neither ever steps back.
    Frechet,
    /// Dynamic time warping: the least sum of the distances on such a walk.
    Dtw,
    /// The least Fréchet distance from the whole query to any one stretch of the set.
    SubFrechet,
}

/// The same distances may round to another sum in another order, but not by this share.
const BELOW_ANY_ORDER: f64 = 1.0 - 1e-9;

/// The greatest values that a percentile's floor keeps in order. It is enough for the 90th of 150.
const MOST_RANKED: usize = 16;

/// A number from 0 to 100.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Percentile(f64);

impl Percentile {
    /// The number.
    pub fn get(self) -> f64 {
        self.0
    }

    /// Interpolates linearly between the two nearest values, as NumPy does by default.
    #[inline]
    fn of(self, values: &mut [f64]) -> f64 {
        let position = self.0 / 100.0 * (values.len() - 1) as f64;
        let below = position as usize;
        let share = position - below as f64;
        // For small sets and high percentiles the two values are among the greatest few, which need no sorting.
        let (low, high) = match values.len() - below {
            1 => return greatest(values),
            2 => last_two_of_greatest::<2>(values),
            3 => last_two_of_greatest::<3>(values),
            4 => last_two_of_greatest::<4>(values),
            5 => last_two_of_greatest::<5>(values),
            _ => {
                let (_, &mut low, above) = values.select_nth_unstable_by(below, f64::total_cmp);
                (low, least(above))
            }
        };
        if share == 0.0 || low == high { low } else { low + (high - low) * share }
    }

    /// [`of`](Self::of) in each lane, or less if the percentile is not among the greatest few.
    #[inline]
    fn floors<const N: usize>(self, values: &[[f32; N]]) -> [f32; N] {
        let position = self.0 / 100.0 * (values.len() - 1) as f64;
        let below = position as usize;
        let share = (position - below as f64) as f32;
        let (low, high) = match values.len() - below {
            1 => return greatest_by_lane(values),
            2 => ranked_by_lane::<N, 2>(values, 2),
            rank @ ..=4 => ranked_by_lane::<N, 4>(values, rank),
            rank @ ..=MOST_RANKED => ranked_by_lane::<N, MOST_RANKED>(values, rank),
            _ => return least_by_lane(values),
        };
        by_lane(low, high, |low, high| low + (high - low) * share)
    }
}

impl Metric {
    /// Every metric that ignores the order of the vectors, with the 90th for the percentiles. A later release may have more.
    pub const ALL: &[Self] = &[
        Self::Hausdorff,
        Self::DirectedHausdorff,
        Self::ModifiedHausdorff,
        Self::PercentileHausdorff(Percentile(90.0)),
        Self::MeanMin,
        Self::Chamfer,
        Self::Min,
        Self::Max,
        Self::Mean,
        Self::MaxSim,
    ];

    /// Those that follow the order. For these, [`Monotone::reduce`] gives only a lower bound.
    pub const ORDERED: &[Self] = &[Self::Frechet, Self::Dtw, Self::SubFrechet];

    /// Hausdorff distance at a percentile from 0 to 100, which forgives a few stray vectors.
    pub fn percentile(percentile: f64) -> Result<Self, Error> {
        if !(0.0..=100.0).contains(&percentile) {
            return Err(Error::Percentile { found: percentile.to_string() });
        }
        // Adding zero turns -0 into 0, so that the two have one name.
        Ok(Self::PercentileHausdorff(Percentile(percentile + 0.0)))
    }

    /// Whether people know it as a score, highest first, which is minus its distance.
    pub fn is_score(self) -> bool {
        self.declaration().properties.is_score
    }

    /// For `N` sets side by side, given the parts of their summaries: at most the metric's value, but for the rounding
    /// of float32. Nor may a floor pass that value if `backward` is filled up with copies of the least entry, and it
    /// must scale with the entries. Minus infinity is always right, but makes calibration slow.
    ///
    /// It is not part of the stable interface.
    #[doc(hidden)]
    #[inline]
    pub fn floors<const N: usize>(
        self,
        forward: &[[f32; N]],
        backward: &[[f32; N]],
        greatest: [f32; N],
        mean: [f32; N],
    ) -> [f32; N] {
        match self {
            Self::Hausdorff | Self::Frechet | Self::Dtw => {
                by_lane(greatest_by_lane(forward), greatest_by_lane(backward), max)
            }
            Self::DirectedHausdorff | Self::SubFrechet => greatest_by_lane(forward),
            Self::ModifiedHausdorff => by_lane(mean_by_lane(forward), mean_by_lane(backward), max),
            Self::PercentileHausdorff(at) => by_lane(at.floors(forward), at.floors(backward), max),
            Self::MeanMin => mean_by_lane(forward),
            Self::Chamfer => by_lane(mean_by_lane(forward), mean_by_lane(backward), |a, b| a + b),
            Self::Min => least_by_lane(forward),
            Self::Max => greatest,
            Self::Mean => mean,
            Self::MaxSim => sum_by_lane(forward),
        }
    }

    #[inline]
    fn declaration(self) -> Declaration {
        use Decider::{FarthestOfEither, FarthestOfQuery, GreatestEntry, LeastEntry};
        use Favours::{ClosePairs, SmallSets};

        let distance = Properties::new().covering_least();
        let by_nearest = distance.ignoring_mean().ignoring_greatest();
        let both_ways = by_nearest.symmetric();
        let one_way = by_nearest.ignoring_backward().favouring(ClosePairs);
        let all_pairs = distance.ignoring_backward().favouring(SmallSets).symmetric();
        match self {
            Self::Hausdorff => Declaration::new("hausdorff", both_ways.decided_by(FarthestOfEither))
                .covering_forward()
                .covering_backward(),
            Self::DirectedHausdorff => {
                Declaration::new("directed-hausdorff", one_way.decided_by(FarthestOfQuery)).covering_forward()
            }
            Self::ModifiedHausdorff => Declaration::new("modified-hausdorff", both_ways),
            Self::PercentileHausdorff(_) => Declaration::new(PERCENTILE_PREFIX, both_ways),
            Self::MeanMin => Declaration::new("mean-min", one_way.summing_forward()),
            Self::Chamfer => Declaration::new("chamfer", both_ways.favouring(ClosePairs)),
            Self::Min => Declaration::new("min", one_way.symmetric().decided_by(LeastEntry)),
            Self::Max => Declaration::new("max", all_pairs.ignoring_mean().decided_by(GreatestEntry))
                .covering_forward()
                .covering_backward(),
            Self::Mean => Declaration::new("mean", all_pairs.ignoring_greatest()),
            Self::MaxSim => {
                let score = Properties { covers_least: false, ..one_way.summing_forward().as_score() };
                Declaration { entries: Entries::NegatedDots, ..Declaration::new("maxsim", score) }
            }
            Self::Frechet => Declaration::new("frechet", both_ways).covering_forward().covering_backward(),
            Self::Dtw => Declaration::new("dtw", both_ways).covering_forward().covering_backward(),
            Self::SubFrechet => Declaration::new("sub-frechet", one_way).covering_forward(),
        }
    }
}

/// The name of a percentile metric is this, and then the number.
const PERCENTILE_PREFIX: &str = "hausdorff-p";

/// All that [`Monotone`] asks of a metric, apart from its formula.
struct Declaration {
    name: &'static str,
    entries: Entries,
    covers_forward: bool,
    covers_backward: bool,
    properties: Properties,
}

impl Declaration {
    const fn new(name: &'static str, properties: Properties) -> Self {
        Self { name, entries: Entries::Distances, covers_forward: false, covers_backward: false, properties }
    }

    const fn covering_forward(self) -> Self {
        Self { covers_forward: true, ..self }
    }

    const fn covering_backward(self) -> Self {
        Self { covers_backward: true, ..self }
    }
}

impl Monotone for Metric {
    #[inline(always)]
    fn reduce(&self, summary: &mut Summary) -> f64 {
        match self {
            Self::Hausdorff | Self::Frechet => max(greatest(summary.forward()), greatest(summary.backward())),
            Self::DirectedHausdorff | Self::SubFrechet => greatest(summary.forward()),
            Self::ModifiedHausdorff => max(mean(summary.forward()), mean(summary.backward())),
            Self::PercentileHausdorff(at) => max(at.of(summary.forward()), at.of(summary.backward())),
            Self::MeanMin => mean(summary.forward()),
            Self::Chamfer => mean(summary.forward()) + mean(summary.backward()),
            Self::Min => least(summary.forward()),
            Self::Max => summary.greatest(),
            Self::Mean => summary.mean(),
            Self::MaxSim => summary.forward().iter().sum(),
            Self::Dtw => {
                let (forward, backward) = summary.nearest();
                let sums = max(forward.iter().sum(), backward.iter().sum::<f64>());
                max(BELOW_ANY_ORDER * sums, max(greatest(forward), greatest(backward)))
            }
        }
    }

    #[inline]
    fn entries(&self) -> Entries {
        self.declaration().entries
    }

    #[inline]
    fn covers_forward(&self) -> bool {
        self.declaration().covers_forward
    }

    #[inline]
    fn covers_backward(&self) -> bool {
        self.declaration().covers_backward
    }

    #[inline]
    fn properties(&self) -> Properties {
        self.declaration().properties
    }

    fn averaging(&self) -> Option<Averaging> {
        match self {
            Self::MeanMin => Some(Averaging::ForwardMean),
            Self::Chamfer => Some(Averaging::SumOfMeans),
            Self::ModifiedHausdorff => Some(Averaging::GreaterMean),
            Self::PercentileHausdorff(at) => Some(Averaging::GreaterQuantile(at.0 / 100.0)),
            Self::Mean => Some(Averaging::AllPairs),
            Self::Hausdorff | Self::DirectedHausdorff | Self::Min | Self::Max | Self::MaxSim => None,
            Self::Frechet | Self::Dtw | Self::SubFrechet => None,
        }
    }

    #[inline]
    fn coupling(&self) -> Option<Coupling> {
        match self {
            Self::Frechet => Some(Coupling::Frechet),
            Self::Dtw => Some(Coupling::Dtw),
            Self::SubFrechet => Some(Coupling::SubFrechet),
            _ => None,
        }
    }

    fn calibration_name(&self) -> Option<String> {
        Some(self.to_string())
    }

    fn calibration_key(&self) -> Option<String> {
        self.calibration_name()
    }

    fn as_built_in(&self) -> Option<Metric> {
        Some(*self)
    }
}

#[inline]
fn greatest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NEG_INFINITY, max)
}

/// The N-th greatest of `values` and the one above it, without a branch.
#[inline]
fn last_two_of_greatest<const N: usize>(values: &[f64]) -> (f64, f64) {
    let mut descending = [f64::NEG_INFINITY; N];
    for &value in values {
        let mut sinking = value;
        for kept in &mut descending {
            let greater = max(*kept, sinking);
            sinking = min(*kept, sinking);
            *kept = greater;
        }
    }
    (descending[N - 1], descending[N - 2])
}

#[inline]
fn least(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, min)
}

#[inline]
fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[inline(always)]
fn by_lane<const N: usize>(a: [f32; N], b: [f32; N], join: impl Fn(f32, f32) -> f32) -> [f32; N] {
    from_fn(|lane| join(a[lane], b[lane]))
}

#[inline(always)]
fn greatest_by_lane<const N: usize>(values: &[[f32; N]]) -> [f32; N] {
    values.iter().fold([f32::NEG_INFINITY; N], |greatest, &value| by_lane(greatest, value, max))
}

#[inline(always)]
fn least_by_lane<const N: usize>(values: &[[f32; N]]) -> [f32; N] {
    values.iter().fold([f32::INFINITY; N], |least, &value| by_lane(least, value, min))
}

#[inline(always)]
fn sum_by_lane<const N: usize>(values: &[[f32; N]]) -> [f32; N] {
    values.iter().fold([0.0; N], |sum, &value| by_lane(sum, value, |a, b| a + b))
}

#[inline(always)]
fn mean_by_lane<const N: usize>(values: &[[f32; N]]) -> [f32; N] {
    let weight = (values.len() as f32).recip();
    sum_by_lane(values).map(|sum| sum * weight)
}

/// In each lane, the `rank`-th greatest of `values` and the one above it. `rank` is from 2 to `KEPT`.
#[inline]
fn ranked_by_lane<const N: usize, const KEPT: usize>(values: &[[f32; N]], rank: usize) -> ([f32; N], [f32; N]) {
    let mut descending = [[f32::NEG_INFINITY; N]; KEPT];
    for &value in values {
        let mut sinking = value;
        for kept in &mut descending[..rank] {
            let greater = by_lane(*kept, sinking, max);
            sinking = by_lane(*kept, sinking, min);
            *kept = greater;
        }
    }
    (descending[rank - 1], descending[rank - 2])
}

impl FromStr for Metric {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        if let Some(number) = name.strip_prefix(PERCENTILE_PREFIX) {
            return Self::percentile(number.parse().map_err(|_| Error::Percentile { found: format!("{number:?}") })?);
        }
        let found = Self::ALL.iter().chain(Self::ORDERED).copied().find(|metric| metric.to_string() == name);
        found.ok_or_else(|| Error::UnknownMetric { name: name.to_owned() })
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.declaration().name;
        match self {
            Self::PercentileHausdorff(at) => f.pad(&format!("{name}{}", at.0)),
            _ => f.pad(name),
        }
    }
}
