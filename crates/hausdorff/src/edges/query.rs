//! One query against one set after another, along their edges.

use super::{
    edge::{Arc, Edge, Point, Segment, squared},
    frechet::{Leash, Memory},
    path::{Path, vertices},
};
use crate::{
    Backend, Coupling, Decider, MAX_POINT_DIMENSION, Monotone, Part, Space, Stretch, Summary,
    curves::{Alignment, Link},
};

/// A first pass for the greatest distance takes one vertex in so many.
const SAMPLE_STEP: usize = 12;

/// A set is given by its points end to end, in Euclidean coordinates, and by its parts.
pub(crate) trait AlongEdges: Send {
    fn distance_or_above(&mut self, set: &[f64], parts: &[Part], limit: f64) -> f64;

    /// The set is at this `distance`. The stretch alone takes less time than with the pair that decides.
    fn align(&mut self, set: &[f64], parts: &[Part], distance: f64, seeks_decisive: bool) -> Alignment;

    /// Each vertex of the query with its nearest point of the set, or of a stretch.
    fn partners(&mut self, set: &[f64], parts: &[Part], stretch: Option<Stretch>) -> Vec<Link>;
}

/// The `query` has `dim` Euclidean coordinates, which are no more than a point may have.
pub(crate) fn prepare<'a>(
    backend: Backend,
    metric: &'a dyn Monotone,
    space: Space,
    query: &[f64],
    dim: usize,
    parts: &[Part],
) -> Box<dyn AlongEdges + 'a> {
    const MOST: usize = MAX_POINT_DIMENSION;
    match (space, dim) {
        (Space::Globe(_), _) => Box::new(Query::<3, Arc>::new(backend, metric, space, query, dim, parts)),
        (Space::Flat, ..=2) => Box::new(Query::<2, Segment<2>>::new(backend, metric, space, query, dim, parts)),
        (Space::Flat, 3) => Box::new(Query::<3, Segment<3>>::new(backend, metric, space, query, dim, parts)),
        (Space::Flat, _) => Box::new(Query::<MOST, Segment<MOST>>::new(backend, metric, space, query, dim, parts)),
    }
}

struct Query<'a, const D: usize, E> {
    backend: Backend,
    metric: &'a dyn Monotone,
    space: Space,
    dim: usize,
    vertices: Vec<f64>,
    query: Path<D, E>,
    /// The one that was last measured.
    set: Path<D, E>,
    summary: Summary,
    memory: Memory,
}

impl<'a, const D: usize, E: Edge<D>> Query<'a, D, E> {
    fn new(
        backend: Backend,
        metric: &'a dyn Monotone,
        space: Space,
        vertices: &[f64],
        dim: usize,
        parts: &[Part],
    ) -> Self {
        let mut query = Path::new();
        query.assign(vertices, dim, parts);
        let vertices = vertices.to_vec();
        Self {
            backend,
            metric,
            space,
            dim,
            vertices,
            query,
            set: Path::new(),
            summary: Summary::default(),
            memory: Memory::default(),
        }
    }

    fn leash(&mut self, set: &[f64], parts: &[Part]) -> Leash<'_, D, E> {
        self.set.assign(set, self.dim, parts);
        let has_free_ends = self.metric.coupling() == Some(Coupling::SubFrechet);
        Leash { query: &self.query, set: &self.set, has_free_ends, backend: self.backend, memory: &mut self.memory }
    }

    fn by_nearest(&mut self, set: &[f64], parts: &[Part], limit: f64) -> Option<f64> {
        let Self { metric, space, dim, summary, .. } = self;
        let properties = metric.properties();
        // A vertex of the set may be nearer to an edge of the query than any vertex of the query is to the set.
        let is_least = properties.decided_by == Some(Decider::LeastEntry);
        let reach = |covers: bool| if covers { space.reach(limit).powi(2) } else { f64::INFINITY };
        let mut pass = Pass {
            space: *space,
            dim: *dim,
            needs_only_greatest: matches!(
                properties.decided_by,
                Some(Decider::FarthestOfEither | Decider::FarthestOfQuery)
            ),
            greatest: 0.0,
        };
        summary.reset(0, set.len() / *dim, false);
        if properties.reads_backward || is_least {
            pass.measure(set, &self.query, reach(metric.covers_backward()), &mut summary.backward)?;
        }
        self.set.assign(set, *dim, parts);
        pass.measure(&self.vertices, &self.set, reach(metric.covers_forward()), &mut summary.forward)?;
        if is_least {
            summary.forward.append(&mut summary.backward);
        }
        Some(metric.reduce(summary))
    }

    /// Each of `vertices` with its nearest point of `path`, as if they were the query's.
    fn links(&self, values: &[f64], path: &Path<D, E>) -> Vec<Link> {
        let mut link = 0;
        let nearest = |(at, point)| {
            path.least_squared(point, &mut link, 0.0);
            let found = path.nearest_between(link, [0.0, 1.0], point);
            Link { query: at as f64, set: path.position(link, found.along), squared: found.squared }
        };
        vertices(values, self.dim).enumerate().map(nearest).collect()
    }
}

/// Measures vertices to a path.
struct Pass {
    space: Space,
    dim: usize,
    /// If so, a distance that is not above the greatest square so far need not be right.
    needs_only_greatest: bool,
    greatest: f64,
}

impl Pass {
    /// Gives `None` if one of the squares is past `reach`.
    fn measure<const D: usize, E: Edge<D>>(
        &mut self,
        values: &[f64],
        path: &Path<D, E>,
        reach: f64,
        distances: &mut Vec<f64>,
    ) -> Option<()> {
        distances.clear();
        let mut link = 0;
        let sampled = if self.needs_only_greatest { values } else { &[] };
        // From one vertex to the next the greatest grows only slowly, and each that raises it takes a whole descent.
        // Between sets that lie apart, the outermost nearly gives it.
        let outermost = farthest_from(path.bounds().middle(), vertices(sampled, self.dim));
        for point in outermost.into_iter().chain(vertices(sampled, self.dim).step_by(SAMPLE_STEP)) {
            self.greatest = self.greatest.max(path.least_squared(point, &mut link, self.greatest));
            if self.greatest > reach {
                return None;
            }
        }
        for point in vertices(values, self.dim) {
            if squared(point, path.points[link]) < self.greatest {
                distances.push(0.0);
                continue;
            }
            let squared = path.least_squared(point, &mut link, self.greatest);
            if squared > reach {
                return None;
            }
            if self.needs_only_greatest {
                self.greatest = self.greatest.max(squared);
            }
            distances.push(self.space.distance(squared.sqrt()));
        }
        Some(())
    }
}

#[inline]
fn farthest_from<const D: usize>(middle: Point<D>, points: impl Iterator<Item = Point<D>>) -> Option<Point<D>> {
    let with_squares = points.map(|point| (squared(point, middle), point));
    with_squares.reduce(|farthest, other| if other.0 > farthest.0 { other } else { farthest }).map(|(_, point)| point)
}

impl<const D: usize, E: Edge<D>> AlongEdges for Query<'_, D, E> {
    fn distance_or_above(&mut self, set: &[f64], parts: &[Part], limit: f64) -> f64 {
        let space = self.space;
        let distance = match self.metric.coupling() {
            Some(_) => self.leash(set, parts).shortest(space.reach(limit)).map(|length| space.distance(length)),
            None => self.by_nearest(set, parts, limit),
        };
        distance.unwrap_or(f64::INFINITY)
    }

    fn align(&mut self, set: &[f64], parts: &[Part], distance: f64, seeks_decisive: bool) -> Alignment {
        if self.metric.coupling().is_some() {
            // No two unit vectors are farther apart.
            const DIAMETER: f64 = 2.0;
            let reach = self.space.reach(distance);
            return self.leash(set, parts).align(if reach.is_finite() { reach } else { DIAMETER }, seeks_decisive);
        }
        let forward = self.partners(set, parts, None).into_iter();
        let backward =
            self.links(set, &self.query).into_iter().map(|link| Link { query: link.set, set: link.query, ..link });
        let decisive = match self.metric.properties().decided_by {
            Some(Decider::FarthestOfEither) => forward.chain(backward).reduce(Link::longer),
            Some(Decider::FarthestOfQuery) => forward.reduce(Link::longer),
            Some(Decider::LeastEntry) => forward.chain(backward).reduce(Link::shorter),
            Some(Decider::GreatestEntry) | None => None,
        };
        Alignment { decisive, stretch: None }
    }

    fn partners(&mut self, set: &[f64], parts: &[Part], stretch: Option<Stretch>) -> Vec<Link> {
        self.set.assign(set, self.dim, parts);
        let Some(Stretch { start, end }) = stretch else { return self.links(&self.vertices, &self.set) };
        let partner = |(at, point)| {
            let points =
                self.set.links_between(start, end).map(|(link, part)| self.set.nearest_between(link, part, point));
            let links = points.map(|it| Link {
                query: at as f64,
                set: self.set.position(it.link, it.along),
                squared: it.squared,
            });
            links.reduce(Link::shorter)
        };
        vertices(&self.vertices, self.dim).enumerate().filter_map(partner).collect()
    }
}
