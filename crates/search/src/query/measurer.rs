//! True distances, from the stored vectors.

use flyset_hausdorff::{Kernel, MAX_POINT_DIMENSION, PointQuery};

use super::{cancellation::Cancellation, params::Search, survivor::Candidate};
use crate::{Backend, Error, Method, Metric, SetMetric, VecSet, content::Sets};

/// A checked query, in the index's geometry.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub set: VecSet<'a>,
    pub params: &'a Search<'a>,
    pub backend: Backend,
}

impl<'a> Query<'a> {
    pub fn cancellation(&self) -> Cancellation<'a> {
        Cancellation::of(self.params)
    }
}

/// One query against one stored set after another. It reuses its memory.
#[allow(clippy::large_enum_variant, reason = "a search has one of these for each thread")]
pub(super) enum Measurer<'a> {
    Points { query: PointQuery<'a>, buffer: Vec<f64> },
    Vectors { query: VecSet<'a>, metric: &'a dyn SetMetric, kernel: Kernel, buffer: Vec<f32> },
}

impl<'a> Measurer<'a> {
    pub fn new(Query { set, params, backend }: Query<'a>, sets: &Sets) -> Result<Self, Error> {
        Ok(match params.metric.as_monotone().filter(|_| sets.dim() <= MAX_POINT_DIMENSION) {
            Some(metric) => {
                Self::Points { query: PointQuery::new(backend, metric, sets.space(), set)?, buffer: Vec::new() }
            }
            None => {
                // A scan goes through every pair, which keeps it a plain oracle.
                let kernel = Kernel::new(backend);
                let kernel = if params.method == Method::Scan { kernel } else { kernel.abandoning() };
                Self::Vectors { query: set, metric: params.metric, kernel, buffer: Vec::new() }
            }
        })
    }

    /// The distance to `candidate`. If that is past `kth_best`, it may be infinity instead.
    #[inline]
    pub fn distance(&mut self, sets: &Sets, candidate: &impl Candidate, kth_best: f64) -> Result<f64, Error> {
        match self {
            Self::Points { query, buffer } => {
                Ok(query.distance_or_above(sets.coordinates(sets.span(candidate.row()), buffer), kth_best)?)
            }
            Self::Vectors { query, metric, kernel, buffer } => {
                let set = sets.get(candidate.row(), buffer)?;
                if let Some(outlier) = candidate.outlier() {
                    let alone = VecSet::from_finite(query.vector(outlier), set.dim())?;
                    if kernel.distance(&Metric::Min, alone, set)? > kth_best {
                        return Ok(f64::INFINITY);
                    }
                }
                Ok(kernel.distance_or_above(*metric, *query, set, kth_best)?)
            }
        }
    }
}
