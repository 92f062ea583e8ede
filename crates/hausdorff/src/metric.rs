use std::{fmt, str::FromStr};

use crate::{Backend, Error, Kernel, Summary, VecSet};

/// A distance from a query set to a stored set. Smaller is nearer. It need not be a metric in the strict sense.
///
/// A search by a metric that has only [`distance`](Self::distance) is correct, and measures every set. Implement
/// [`Monotone`] instead where that is possible: it gives this trait too.
pub trait SetMetric: Sync {
    /// The distance from `query` to `set`, which have the same dimension. NaN ranks last.
    fn distance(&self, query: VecSet<'_>, set: VecSet<'_>) -> f64;

    /// This metric as a function of the distances between vectors, if it is one.
    fn as_monotone(&self) -> Option<&dyn Monotone> {
        None
    }
}

/// A set metric that depends only on the distances between vectors, and never falls when one of them grows.
///
/// Lower bounds on those distances then give a lower bound on the metric, by which a search skips sets.
pub trait Monotone: Sync {
    /// The metric's value. The summary is scratch space, which may be reordered or overwritten.
    fn reduce(&self, summary: &mut Summary) -> f64;
}

impl<T: Monotone> SetMetric for T {
    /// Gives NaN if the dimensions differ. [`distance`](crate::distance) gives an error.
    fn distance(&self, query: VecSet<'_>, set: VecSet<'_>) -> f64 {
        let mut kernel = Kernel::new(Backend::active().unwrap_or(Backend::PORTABLE));
        kernel.distance(self, query, set).unwrap_or(f64::NAN)
    }

    fn as_monotone(&self) -> Option<&dyn Monotone> {
        Some(self)
    }
}

/// The built-in metrics.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Metric {
    /// The farthest that a vector of either set is from the other set.
    #[default]
    Hausdorff,
}

impl Metric {
    /// The names that parse.
    pub const NAMES: &[&str] = &["hausdorff"];
}

impl Monotone for Metric {
    fn reduce(&self, summary: &mut Summary) -> f64 {
        match self {
            Self::Hausdorff => max(summary.forward()).max(max(summary.backward())),
        }
    }
}

fn max(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NEG_INFINITY, f64::max)
}

impl FromStr for Metric {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "hausdorff" => Ok(Self::Hausdorff),
            _ => Err(Error::UnknownMetric { name: name.to_owned() }),
        }
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Hausdorff => f.pad("hausdorff"),
        }
    }
}
