//! What a metric's declarations let the tree say about it.

use flyset_hausdorff::{Averaging, Coupling, Space};
use flyset_points::{Bound, Edges, LEAF, Leaf, MeanWindow, Node, SetTree, Window};
use flyset_simd::lanes::max;

use super::{ends::Ends, engine::PointsEngine, runs::Runs};
use crate::{Backend, Decider, Entries, Error, Monotone, Part, PartKind, Summary, query::SegmentQuery};

/// The time to bound and queue a node, and to compare one coordinate with a box, as so many products of a kernel.
const PRODUCTS_PER_NODE: usize = 1024;
const PRODUCTS_PER_BOX_SIDE: usize = 16;
/// Covers the rounding of a sum of millions of distances.
const BELOW_ANY_SUM: f64 = 1.0 - 1e-9;
/// Enough leaves to tell a half from nearly all, in a few microseconds.
const SAMPLED_LEAVES: usize = 12;

/// Lower bounds on one query's metric, for the nodes of a tree and for the sets of its leaves.
pub(super) enum Pruner<'a> {
    /// The metric is never below a distance that the projections bound.
    Projections { window: Window, space: Space },
    /// The metric is never below the mean of the forward entries.
    Means { window: MeanWindow, space: Space },
    /// The metric is never below the Hausdorff distance, nor below that between the starts or the ends.
    Frechet { window: Window, ends: Ends<'a>, space: Space },
    /// The metric is never below the distance from any point of the query to the set, which may be far longer.
    Along { window: Window, runs: Runs<'a>, space: Space },
    /// The metric is never below the sum of the forward entries, which is `weight` times their mean, nor below the ends.
    Dtw { window: MeanWindow, weight: f64, ends: Ends<'a>, space: Space },
    /// The metric reads only each query point's least entry, which the box around a node bounds.
    Boxes { metric: &'a dyn Monotone, query: Vec<f64>, dim: usize },
}

impl<'a> Pruner<'a> {
    /// Gives `None` if the metric declares too little.
    pub fn new(
        engine: &'a PointsEngine,
        task: &SegmentQuery<'a>,
        metric: &'a dyn Monotone,
    ) -> Result<Option<Self>, Error> {
        let landmarks = &engine.landmarks;
        let space = task.content.sets.space();
        let query = task.query.set;
        let points = query.to_f64();
        let dim = space.euclidean_dim(query.dim());
        let mut buffer = Vec::new();
        let embedded = space.embed(&points, &mut buffer);
        let edges = task.query.params.edges.then(|| edges_of(embedded, dim, query.parts(), space));
        let ends = || Ends::new(&engine.ends, task.content, (&points, query.parts()), edges.is_some());

        if metric.coupling() == Some(Coupling::Dtw) {
            let window = MeanWindow::new(landmarks, embedded, dim)?;
            return Ok(Some(Self::Dtw { window, weight: BELOW_ANY_SUM * query.len() as f64, ends: ends(), space }));
        }
        if metric.averaging().is_some_and(Averaging::covers_forward_mean) {
            let mut window = MeanWindow::new(landmarks, embedded, dim)?;
            edges.into_iter().for_each(|edges| window.allow_for(edges, landmarks));
            return Ok(Some(Self::Means { window, space }));
        }
        if let Some(bound) = covered_distance(metric) {
            let mut window = landmarks.window(embedded, bound)?;
            edges.into_iter().for_each(|edges| landmarks.allow_for(edges, &mut window));
            if metric.coupling() == Some(Coupling::Frechet) {
                return Ok(Some(Self::Frechet { window, ends: ends(), space }));
            }
            if bound == Bound::Forward && (edges.is_some() || metric.coupling().is_some()) {
                return Ok(Some(Self::Along {
                    window,
                    runs: Runs::new(&engine.runs, task.content, embedded, dim),
                    space,
                }));
            }
            return Ok(Some(Self::Projections { window, space }));
        }
        let properties = metric.properties();
        let reads_only_forward = !(properties.reads_backward || properties.reads_mean || properties.reads_greatest);
        if reads_only_forward && space == Space::Flat {
            return Ok(Some(Self::Boxes { metric, query: points, dim: query.dim() }));
        }
        Ok(None)
    }

    /// The bound of a node, in the terms of [`reach`](Self::reach).
    pub fn node_bound(&self, node: Node<'_>, summary: &mut Summary) -> f64 {
        match self {
            Self::Projections { window, .. } | Self::Frechet { window, .. } | Self::Along { window, .. } => {
                window.bound(node)
            }
            Self::Dtw { window, weight, .. } => weight * window.bound(node),
            Self::Means { window, .. } => window.bound(node),
            Self::Boxes { metric, query, dim } => {
                let forward = query.chunks_exact(*dim).map(|point| least_entry(metric.entries(), point, node));
                summary.assign(forward, [], f64::NAN, f64::NAN);
                metric.reduce(summary)
            }
        }
    }

    /// About what that bound costs, in products of two coordinates.
    pub fn products_per_node(&self) -> usize {
        match self {
            Self::Boxes { query, .. } => PRODUCTS_PER_NODE + PRODUCTS_PER_BOX_SIDE * query.len(),
            _ => PRODUCTS_PER_NODE,
        }
    }

    /// The greatest bound of a node that may hold a set within `kth_best`.
    pub fn reach(&self, kth_best: f64) -> f64 {
        match self {
            // A great circle is convex in its chord, so the mean of the chords bounds the mean of the circles.
            Self::Projections { space, .. } | Self::Means { space, .. } => space.reach(kth_best),
            Self::Frechet { space, .. } | Self::Along { space, .. } | Self::Dtw { space, .. } => {
                kth_best / space.unit()
            }
            Self::Boxes { .. } => kth_best,
        }
    }

    /// Calls `each` with the row and the lower bound of every set of `leaf` that may be within `kth_best`.
    pub fn survivors(&self, backend: Backend, leaf: &Leaf<'_>, kth_best: f64, mut each: impl FnMut(u32, f64)) {
        match self {
            Self::Projections { window, space } => {
                window.survivors(backend, leaf, space.reach(kth_best), |row, length| each(row, space.distance(length)));
            }
            Self::Means { window, space } => {
                window.survivors(backend, leaf, space.reach(kth_best), |row, length| each(row, space.distance(length)));
            }
            Self::Frechet { window, ends, space } => {
                let by_ends = ends.squares(backend, leaf, self.reach(kth_best));
                if by_ends.within != 0 {
                    window.survivors_among(backend, leaf, by_ends.within, self.reach(kth_best), |lane, length| {
                        each(leaf.rows()[lane], space.unit() * max(by_ends.length(lane), length));
                    });
                }
            }
            Self::Along { window, runs, space } => {
                window.survivors(backend, leaf, self.reach(kth_best), |row, length| {
                    let bound = space.unit() * max(runs.bound(leaf, row), length);
                    if bound <= kth_best {
                        each(row, bound);
                    }
                })
            }
            Self::Dtw { window, weight, ends, space } => {
                let by_sum = window.bounds(backend, leaf).map(|mean| weight * mean);
                each_within(leaf, [by_sum, ends.sums(backend, leaf)], space.unit(), kth_best, each);
            }
            Self::Boxes { .. } => leaf.rows().iter().for_each(|&row| each(row, leaf.bound())),
        }
    }

    /// The share of all sets that may be within `kth_best`, by a sample.
    pub fn pass_rate(&self, backend: Backend, tree: SetTree<'_>, kth_best: f64) -> f64 {
        let mut summary = Summary::default();
        let mut sets = 0;
        let mut survivors = 0;
        for leaf in tree.sample(SAMPLED_LEAVES, |node| self.node_bound(node, &mut summary)) {
            sets += leaf.rows().len();
            if leaf.bound() <= self.reach(kth_best) {
                self.survivors(backend, &leaf, kth_best, |_, _| survivors += 1);
            }
        }
        f64::from(survivors) / sets as f64
    }
}

/// Calls `each` with every set whose two lower bounds, as Euclidean lengths, are within `kth_best`.
#[inline]
fn each_within(
    leaf: &Leaf<'_>,
    [first, second]: [[f64; LEAF]; 2],
    unit: f64,
    kth_best: f64,
    mut each: impl FnMut(u32, f64),
) {
    let bounds: [f64; LEAF] = std::array::from_fn(|lane| unit * max(second[lane], first[lane]));
    for (&row, &bound) in leaf.rows().iter().zip(&bounds).filter(|(_, bound)| **bound <= kth_best) {
        each(row, bound);
    }
}

/// Those of a query with these Euclidean `points`.
fn edges_of(points: &[f64], dim: usize, parts: &[Part], space: Space) -> Edges {
    let point = |at: usize| &points[at * dim..][..dim];
    let length =
        |from: usize, to: usize| point(from).iter().zip(point(to)).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt();
    let mut longest: f64 = 0.0;
    for (kind, span) in Part::spans(parts, points.len() / dim).filter(|(kind, _)| *kind != PartKind::Points) {
        longest = (span.start + 1..span.end).map(|at| length(at - 1, at)).fold(longest, f64::max);
        if kind.is_closed() {
            longest = longest.max(length(span.end - 1, span.start));
        }
    }
    Edges { longest, are_arcs: space != Space::Flat }
}

/// The greatest distance that the metric is declared never to be below.
pub(super) fn covered_distance(metric: &dyn Monotone) -> Option<Bound> {
    if metric.entries() != Entries::Distances {
        return None;
    }
    if metric.properties().decided_by == Some(Decider::GreatestEntry) {
        return Some(Bound::Span);
    }
    match (metric.covers_forward(), metric.covers_backward()) {
        (true, true) => Some(Bound::Hausdorff),
        (true, false) => Some(Bound::Forward),
        (false, true) => Some(Bound::Backward),
        (false, false) => metric.properties().covers_least.then_some(Bound::Gap),
    }
}

/// The least entry between `point` and any point in the box of `node`.
///
/// It takes the steps of the kernel in the kernel's order. Each step is monotone, rounding included, so no margin is
/// needed.
fn least_entry(entries: Entries, point: &[f64], node: Node<'_>) -> f64 {
    let sides = point.iter().enumerate().map(|(axis, &value)| (value, node.extent(axis, point.len())));
    if entries == Entries::NegatedDots {
        return sides.fold(0.0, |sum, (value, (low, high))| sum - f64::max(value * low, value * high));
    }
    let gaps = sides.map(|(value, (low, high))| f64::max(low - value, value - high).max(0.0));
    gaps.map(|gap| gap * gap).sum::<f64>().sqrt()
}
