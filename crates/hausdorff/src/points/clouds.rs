//! Large clouds, in about n log n steps. All distances here are squared.

use flyset_simd::{Backend, lanes::max};

use super::{
    kd_tree::{Best, GROUP, Item, KdTree, items, with_tree_dim},
    loops::EarlyBreak,
    transposed::{Transposed, scattered},
};
use crate::{Decider, Properties, Summary, summary::WITHOUT_TOTAL};

/// In the plane, a point costs about as much in two trees as this many pairs do in the SIMD loop. Trees prune less as
/// the dimension grows, roughly by its square.
const PAIRS_PER_TREE_POINT: usize = 400;
/// The pairs that early breaks may try for each point. That is a tenth of what the trees would cost.
const EARLY_BREAK_PAIRS_PER_POINT: usize = 32;

/// Two sets of one dimension.
#[derive(Clone, Copy)]
pub(super) struct Clouds<'a> {
    pub query: &'a [f64],
    pub set: &'a [f64],
    pub dim: usize,
}

impl Clouds<'_> {
    /// Whether trees are quicker than going through all pairs.
    #[inline]
    pub fn are_large(query_len: usize, set_len: usize, dim: usize) -> bool {
        query_len.saturating_mul(set_len) > PAIRS_PER_TREE_POINT * dim * dim / 4 * (query_len + set_len)
    }

    /// The entry of the pair that `decider` names.
    pub fn decisive_entry(self, backend: Backend, decider: Decider) -> f64 {
        let mut farthest = 0.0;
        let is_settled = match decider {
            Decider::FarthestOfQuery => self.break_early(backend, &mut farthest),
            Decider::FarthestOfEither => {
                self.break_early(backend, &mut farthest) && self.reversed().break_early(backend, &mut farthest)
            }
            Decider::LeastEntry | Decider::GreatestEntry => false,
        };
        if is_settled { farthest } else { with_tree_dim!(self.dim, decisive_entry(self, decider, farthest)) }
    }

    /// Writes what a metric with these `properties` reads, which must not be the mean.
    pub fn summarize(self, properties: Properties, summary: &mut Summary) {
        with_tree_dim!(self.dim, summarize(self, properties, summary));
    }

    pub fn reversed(self) -> Self {
        Self { query: self.set, set: self.query, dim: self.dim }
    }

    fn break_early(self, backend: Backend, farthest: &mut f64) -> bool {
        let to = Transposed::scattered(backend, self.set, self.dim);
        let most_pairs = EARLY_BREAK_PAIRS_PER_POINT * (self.query.len() + self.set.len()) / self.dim;
        to.dispatch(EarlyBreak { from: self.query, to: &to, farthest, most_pairs, squared_reach: f64::INFINITY })
    }

    /// The query gets a tree too, for its order: each of its points then starts from the partner of a neighbour.
    pub fn trees<const D: usize>(self) -> (KdTree<D>, KdTree<D>) {
        (KdTree::new(items(self.query, self.dim)), KdTree::new(items(self.set, self.dim)))
    }
}

/// `farthest` is known to be no more than the answer.
fn decisive_entry<const D: usize>(clouds: Clouds<'_>, decider: Decider, farthest: f64) -> f64 {
    let (query, set) = clouds.trees::<D>();
    match decider {
        Decider::FarthestOfQuery => farthest_nearest(&query.items, &set, farthest),
        Decider::FarthestOfEither => {
            farthest_nearest(&set.items, &query, farthest_nearest(&query.items, &set, farthest))
        }
        Decider::LeastEntry => {
            let mut best = Best { squared_distance: f64::INFINITY, place: 0 };
            query.items.iter().for_each(|item| set.nearest(&item.point, 0.0, &mut best));
            best.squared_distance
        }
        Decider::GreatestEntry => greatest_entry(&query.items, &set),
    }
}

fn summarize<const D: usize>(clouds: Clouds<'_>, properties: Properties, summary: &mut Summary) {
    let (query, set) = clouds.trees::<D>();
    summary.reset(query.items.len(), set.items.len(), WITHOUT_TOTAL);
    all_nearest(&query.items, &set, &mut summary.forward);
    if properties.reads_backward {
        all_nearest(&set.items, &query, &mut summary.backward);
    }
    summary.greatest = if properties.reads_greatest { greatest_entry(&query.items, &set) } else { 0.0 };
}

/// Writes, at the position of each of `from`, its distance to its nearest in `to`.
pub(super) fn all_nearest<const D: usize>(from: &[Item<D>], to: &KdTree<D>, distances: &mut [f64]) {
    for group in from.chunks(GROUP) {
        group.iter().zip(to.nearest_to_each(group)).for_each(|(item, nearest)| distances[item.position] = nearest);
    }
}

/// The greatest of those distances, or `farthest` if that is more. Most points soon prove to be no farther.
fn farthest_nearest<const D: usize>(from: &[Item<D>], to: &KdTree<D>, mut farthest: f64) -> f64 {
    let mut place = 0;
    for item in from {
        let mut best = to.guess(&item.point, place);
        to.nearest(&item.point, farthest, &mut best);
        farthest = max(farthest, best.squared_distance);
        place = best.place;
    }
    farthest
}

pub(super) fn greatest_entry<const D: usize>(from: &[Item<D>], to: &KdTree<D>) -> f64 {
    let mut greatest = 0.0;
    // In the order of a tree the greatest so far could rise with every point, and prune nothing.
    for place in scattered(from.len()) {
        to.farthest(&from[place].point, &mut greatest);
    }
    greatest
}
