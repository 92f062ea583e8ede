//! What a metric's declarations let the tree say about it.

use flyset_hausdorff::{Averaging, Space};
use flyset_points::{Bound, Landmarks, Leaf, MeanWindow, Node, SetTree, Window};

use crate::{Backend, Decider, Entries, Error, Monotone, Summary, VecSet};

/// The time to bound and queue a node, and to compare one coordinate with a box, as so many products of a kernel.
const PRODUCTS_PER_NODE: usize = 1024;
const PRODUCTS_PER_BOX_SIDE: usize = 16;
/// Enough leaves to tell a half from nearly all, in a few microseconds.
const SAMPLED_LEAVES: usize = 12;

/// Lower bounds on one query's metric, for the nodes of a tree and for the sets of its leaves.
pub(super) enum Pruner<'a> {
    /// The metric is never below a distance that the projections bound.
    Projections { window: Window, space: Space },
    /// The metric is never below the mean of the forward entries.
    Means { window: MeanWindow, space: Space },
    /// The metric reads only each query point's least entry, which the box around a node bounds.
    Boxes { metric: &'a dyn Monotone, query: Vec<f64>, dim: usize },
}

impl<'a> Pruner<'a> {
    /// Gives `None` if the metric declares too little.
    pub fn new(
        landmarks: &Landmarks,
        space: Space,
        query: VecSet<'_>,
        metric: &'a dyn Monotone,
    ) -> Result<Option<Self>, Error> {
        let points = query.to_f64();
        if metric.averaging().is_some_and(Averaging::covers_forward_mean) {
            let dim = space.euclidean_dim(query.dim());
            let window = MeanWindow::new(landmarks, space.embed(&points, &mut Vec::new()), dim)?;
            return Ok(Some(Self::Means { window, space }));
        }
        if let Some(bound) = covered_distance(metric) {
            let window = landmarks.window(space.embed(&points, &mut Vec::new()), bound)?;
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
            Self::Projections { window, .. } => window.bound(node),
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
            Self::Projections { .. } | Self::Means { .. } => PRODUCTS_PER_NODE,
            Self::Boxes { query, .. } => PRODUCTS_PER_NODE + PRODUCTS_PER_BOX_SIDE * query.len(),
        }
    }

    /// The greatest bound of a node that may hold a set within `kth_best`.
    pub fn reach(&self, kth_best: f64) -> f64 {
        match self {
            // A great circle is convex in its chord, so the mean of the chords bounds the mean of the circles.
            Self::Projections { space, .. } | Self::Means { space, .. } => space.reach(kth_best),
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
