use std::{fmt, str::FromStr};

use crate::{Entries, Error, Monotone, Summary};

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
}

/// A number from 0 to 100.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Percentile(f64);

impl Percentile {
    /// The number.
    pub fn get(self) -> f64 {
        self.0
    }

    /// Interpolates linearly between the two nearest values, as NumPy does by default.
    fn of(self, values: &mut [f64]) -> f64 {
        let position = self.0 / 100.0 * (values.len() - 1) as f64;
        let (below, share) = (position as usize, position - position as usize as f64);
        let (low, high) = if below + 2 == values.len() {
            // For small sets and high percentiles this is the usual case.
            let top_two = |(low, high), &value| (max(low, min(high, value)), max(high, value));
            values.iter().fold((f64::NEG_INFINITY, f64::NEG_INFINITY), top_two)
        } else {
            let (_, &mut low, above) = values.select_nth_unstable_by(below, f64::total_cmp);
            (low, least(above))
        };
        if share == 0.0 || low == high { low } else { low + (high - low) * share }
    }
}

impl Metric {
    /// Every metric, with the 90th for the percentiles. A later release may have more.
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

    /// Hausdorff distance at a percentile from 0 to 100, which forgives a few stray vectors.
    pub fn percentile(percentile: f64) -> Result<Self, Error> {
        match (0.0..=100.0).contains(&percentile) {
            true => Ok(Self::PercentileHausdorff(Percentile(percentile + 0.0))),
            false => Err(Error::Percentile { found: percentile.to_string() }),
        }
    }

    /// Whether people know it as a score, highest first, which is minus its distance.
    pub fn is_score(self) -> bool {
        self == Self::MaxSim
    }
}

impl Monotone for Metric {
    #[inline]
    fn reduce(&self, summary: &mut Summary) -> f64 {
        match self {
            Self::Hausdorff => max(greatest(summary.forward()), greatest(summary.backward())),
            Self::DirectedHausdorff => greatest(summary.forward()),
            Self::ModifiedHausdorff => max(mean(summary.forward()), mean(summary.backward())),
            Self::PercentileHausdorff(at) => max(at.of(summary.forward()), at.of(summary.backward())),
            Self::MeanMin => mean(summary.forward()),
            Self::Chamfer => mean(summary.forward()) + mean(summary.backward()),
            Self::Min => least(summary.forward()),
            Self::Max => summary.greatest(),
            Self::Mean => summary.mean(),
            Self::MaxSim => summary.forward().iter().sum(),
        }
    }

    fn entries(&self) -> Entries {
        if *self == Self::MaxSim { Entries::NegatedDots } else { Entries::Distances }
    }

    fn covers_forward(&self) -> bool {
        matches!(self, Self::Hausdorff | Self::DirectedHausdorff | Self::Max)
    }

    fn covers_backward(&self) -> bool {
        matches!(self, Self::Hausdorff | Self::Max)
    }

    fn as_built_in(&self) -> Option<Metric> {
        Some(*self)
    }
}

/// Unlike `f64::max`, one instruction.
#[inline(always)]
fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
fn greatest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NEG_INFINITY, max)
}

#[inline]
fn least(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, min)
}

#[inline]
fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

impl FromStr for Metric {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        if let Some(number) = name.strip_prefix("hausdorff-p") {
            return Self::percentile(number.parse().map_err(|_| Error::Percentile { found: format!("{number:?}") })?);
        }
        let found = Self::ALL.iter().copied().find(|metric| metric.to_string() == name);
        found.ok_or_else(|| Error::UnknownMetric { name: name.to_owned() })
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Hausdorff => "hausdorff",
            Self::DirectedHausdorff => "directed-hausdorff",
            Self::ModifiedHausdorff => "modified-hausdorff",
            Self::PercentileHausdorff(at) => return f.pad(&format!("hausdorff-p{}", at.0)),
            Self::MeanMin => "mean-min",
            Self::Chamfer => "chamfer",
            Self::Min => "min",
            Self::Max => "max",
            Self::Mean => "mean",
            Self::MaxSim => "maxsim",
        })
    }
}
