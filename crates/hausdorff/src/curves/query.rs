//! A query whose order or edges count.

use super::{
    discrete::Discrete,
    found::{Alignment, Link, Stretch},
};
use crate::{
    Backend, Coupling, Entries, Error, MAX_POINT_DIMENSION, Matching, Monotone, Part, SetMetric, Space, VecSet,
    edges::{self, AlongEdges},
};

/// It measures one set after another, and reuses its memory. Unstable: for flyset's own crates.
///
/// A set is given by its points end to end, which must lie in the query's space, and by its parts.
pub struct CurveQuery<'a> {
    space: Space,
    /// That of the Euclidean coordinates.
    dim: usize,
    embedded: Vec<f64>,
    way: Way<'a>,
}

enum Way<'a> {
    Vertices(Discrete),
    Edges(Box<dyn AlongEdges + 'a>),
}

impl<'a> CurveQuery<'a> {
    /// Gives `None` if the metric ignores the order, and there are no `edges`.
    pub fn new<M: SetMetric + ?Sized>(
        backend: Backend,
        metric: &'a M,
        space: Space,
        query: VecSet<'_>,
        edges: bool,
    ) -> Result<Option<Self>, Error> {
        let coupling = metric.declared().and_then(Monotone::coupling);
        if !edges && coupling.is_none() {
            return Ok(None);
        }
        space.check(query)?;
        let dim = space.euclidean_dim(query.dim());
        let given = query.to_f64();
        let mut buffer = Vec::new();
        let points = space.embed(&given, &mut buffer);
        let way = match coupling.filter(|_| !edges) {
            Some(coupling) => Way::Vertices(Discrete::new(backend, coupling, space, points, dim)),
            None => Way::Edges(edges::prepare(
                backend,
                Self::check_edges(metric, query.dim())?,
                space,
                points,
                dim,
                query.parts(),
            )),
        };
        Ok(Some(Self { space, dim, embedded: Vec::new(), way }))
    }

    /// Fails unless `metric` can be measured along edges in this dimension.
    pub fn check_edges<M: SetMetric + ?Sized>(metric: &'a M, dim: usize) -> Result<&'a dyn Monotone, Error> {
        let has_meaning = |metric: &&dyn Monotone| {
            let properties = metric.properties();
            let reads_all_pairs = properties.reads_mean || properties.reads_greatest;
            !reads_all_pairs && metric.entries() == Entries::Distances && metric.coupling() != Some(Coupling::Dtw)
        };
        let name = || metric.declared().and_then(Monotone::calibration_name).unwrap_or_else(|| "this metric".into());
        let declared = metric.declared().filter(has_meaning).ok_or_else(|| Error::NoEdges { metric: name() })?;
        if dim > MAX_POINT_DIMENSION { Err(Error::EdgeDimension { dim }) } else { Ok(declared) }
    }

    /// The distance to a set. If that is past `limit`, it may be infinity instead.
    pub fn distance_or_above(&mut self, points: &[f64], parts: &[Part], limit: f64) -> f64 {
        let points = self.space.embed(points, &mut self.embedded);
        match &mut self.way {
            Way::Vertices(query) => query.distance_or_above(points, limit),
            Way::Edges(query) => query.distance_or_above(points, parts, limit),
        }
    }

    /// The stretch that matches, of a set at this `distance`, if the metric has one.
    pub fn stretch(&mut self, points: &[f64], parts: &[Part], distance: f64) -> Option<Stretch> {
        self.align(points, parts, distance, false).stretch
    }

    /// Why a set is at this `distance`.
    pub fn matching(&mut self, points: &[f64], parts: &[Part], distance: f64) -> Matching {
        let Alignment { decisive, stretch } = self.align(points, parts, distance, true);
        let points = self.space.embed(points, &mut self.embedded);
        let partners = match (&mut self.way, stretch) {
            (Way::Edges(query), _) => query.partners(points, parts, stretch),
            (Way::Vertices(query), None) => query.partners(points, 0),
            (Way::Vertices(query), Some(Stretch { start, end })) => {
                query.partners(&points[start as usize * self.dim..(end as usize + 1) * self.dim], start as usize)
            }
        };
        let pair = |link: Link| link.pair(self.space.distance(link.squared.sqrt()));
        Matching {
            partners: partners.into_iter().map(pair).collect(),
            decisive: decisive.map(|link| link.pair(distance)),
            decisive_positions: decisive.map(|link| [link.query, link.set]),
            stretch,
        }
    }

    fn align(&mut self, points: &[f64], parts: &[Part], distance: f64, seeks_decisive: bool) -> Alignment {
        let points = self.space.embed(points, &mut self.embedded);
        match &mut self.way {
            Way::Vertices(query) => query.align(points, distance),
            Way::Edges(query) => query.align(points, parts, distance, seeks_decisive),
        }
    }
}
