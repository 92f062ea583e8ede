//! True distances, from the stored vectors.

use flyset_hausdorff::{CurveQuery, Kernel, MAX_POINT_DIMENSION, PointQuery};

use super::{cancellation::Cancellation, params::Search, survivor::Candidate};
use crate::{
    Backend, Error, Method, Metric, Monotone, SetMetric, VecSet,
    content::{Content, Picked, VectorMask},
};

/// A checked query, in the index's geometry.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub set: VecSet<'a>,
    pub params: &'a Search<'a>,
    pub metric: &'a dyn SetMetric,
    /// What engines bound: the metric if it is monotone, or one that it is never below.
    pub bounded: Option<&'a dyn Monotone>,
    pub backend: Backend,
    /// If a set is measured by only some of its vectors, those in the segment at hand.
    pub mask: Option<&'a VectorMask>,
}

impl<'a> Query<'a> {
    pub fn cancellation(&self) -> Cancellation<'a> {
        Cancellation::of(self.params)
    }

    /// Whether the metric sees only the distances between vectors, and neither their order nor their edges.
    pub fn is_plain(&self) -> bool {
        self.metric.as_monotone().is_some() && !self.params.edges
    }
}

/// One query against one stored set after another. It reuses its memory.
pub(super) struct Measurer<'a> {
    geometry: Geometry<'a>,
    mask: Option<&'a VectorMask>,
    buffer: Vec<f32>,
    picked: Picked,
}

#[allow(clippy::large_enum_variant, reason = "a search has one of these for each thread")]
enum Geometry<'a> {
    Points { query: PointQuery<'a>, coordinates: Vec<f64> },
    Curves { query: CurveQuery<'a>, coordinates: Vec<f64>, edges: bool },
    Vectors { query: VecSet<'a>, metric: &'a dyn SetMetric, kernel: Kernel },
}

impl<'a> Measurer<'a> {
    pub fn new(Query { set, params, metric, backend, mask, .. }: Query<'a>, content: &Content) -> Result<Self, Error> {
        let sets = &content.sets;
        let curve = CurveQuery::new(backend, metric, sets.space(), set, params.edges)?;
        let geometry = match (curve, metric.as_monotone().filter(|_| sets.dim() <= MAX_POINT_DIMENSION)) {
            (Some(query), _) => Geometry::Curves { query, coordinates: Vec::new(), edges: params.edges },
            (None, Some(metric)) => Geometry::Points {
                query: PointQuery::new(backend, metric, sets.space(), set)?,
                coordinates: Vec::new(),
            },
            (None, None) => {
                // A scan goes through every pair, which keeps it a plain oracle.
                let kernel = Kernel::new(backend);
                let kernel = if params.method == Method::Scan { kernel } else { kernel.abandoning() };
                Geometry::Vectors { query: set, metric, kernel }
            }
        };
        Ok(Self { geometry, mask, buffer: Vec::new(), picked: Picked::default() })
    }

    /// The distance to `candidate`. If that is past `kth_best`, it may be infinity instead.
    #[inline]
    pub fn distance(&mut self, content: &Content, candidate: &impl Candidate, kth_best: f64) -> Result<f64, Error> {
        let Self { geometry, mask, buffer, picked } = self;
        let sets = &content.sets;
        let row = candidate.row();
        let mask = mask.filter(|mask| mask.partial.contains(row));
        match geometry {
            Geometry::Points { query, coordinates } if mask.is_none() => {
                Ok(query.distance_or_above(sets.coordinates(sets.span(row), coordinates), kth_best)?)
            }
            Geometry::Points { query, .. } => {
                Ok(query.distance_or_above(&picked.masked(sets, row, mask, buffer)?.to_f64(), kth_best)?)
            }
            Geometry::Curves { query, coordinates, edges } => {
                let parts = if *edges { content.masked_parts(row, mask)? } else { Vec::new() };
                if mask.is_some() {
                    return Ok(query.distance_or_above(
                        &picked.masked(sets, row, mask, buffer)?.to_f64(),
                        &parts,
                        kth_best,
                    ));
                }
                Ok(query.distance_or_above(sets.coordinates(sets.span(row), coordinates), &parts, kth_best))
            }
            Geometry::Vectors { query, metric, kernel } => {
                let set = picked.masked(sets, row, mask, buffer)?;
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
