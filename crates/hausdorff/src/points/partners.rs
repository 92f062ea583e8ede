//! Which points are nearest to which. Of equally good points it names the first.

use super::{
    clouds::{Clouds, all_nearest, greatest_entry},
    kd_tree::{Item, KdTree, with_tree_dim},
    space::Space,
};
use crate::{Decider, pair::Pair};

/// The pairs that a matching is made from.
pub(crate) struct Partners {
    /// Each point of the query, in order, with its nearest in the set.
    pub forward: Vec<Pair>,
    /// The reverse, if the decider needs it.
    pub backward: Vec<Pair>,
    /// The pair that is farthest apart, if the decider needs it.
    pub widest: Option<Pair>,
}

/// The two sets have `dim` coordinates in `space`.
pub(crate) fn find_partners(
    space: Space,
    query: &[f64],
    set: &[f64],
    dim: usize,
    decider: Option<Decider>,
) -> Partners {
    let mut query_buffer = Vec::new();
    let mut set_buffer = Vec::new();
    let query = space.embed(query, &mut query_buffer);
    let set = space.embed(set, &mut set_buffer);
    let clouds = Clouds { query, set, dim: space.euclidean_dim(dim) };
    with_tree_dim!(clouds.dim, by_trees(space, clouds, decider))
}

fn by_trees<const D: usize>(space: Space, clouds: Clouds<'_>, decider: Option<Decider>) -> Partners {
    let (query, set) = clouds.trees::<D>();
    let pair = |query, set, squared: f64| Pair { query, set, distance: space.distance(squared.sqrt()) };
    let forward = nearest_of_each(&query.items, &set).map(|(own, other, squared)| pair(own, other, squared));
    let mut partners = Partners { forward: forward.collect(), backward: Vec::new(), widest: None };
    if decider == Some(Decider::FarthestOfEither) {
        let backward = nearest_of_each(&set.items, &query).map(|(own, other, squared)| pair(other, own, squared));
        partners.backward = backward.collect();
    }
    if decider == Some(Decider::GreatestEntry) {
        let squared = greatest_entry(&query.items, &set);
        let ends = query.items.iter().filter_map(|item| Some((item.position, set.first_at(&item.point, squared)?)));
        partners.widest = ends.min().map(|(own, other)| pair(own, other, squared));
    }
    partners
}

/// For each of `from`, by position: that position, the one of its nearest in `to`, and their squared distance.
fn nearest_of_each<const D: usize>(from: &[Item<D>], to: &KdTree<D>) -> impl Iterator<Item = (usize, usize, f64)> {
    let mut squares = vec![0.0; from.len()];
    all_nearest(from, to, &mut squares);
    let mut nearest = vec![0; from.len()];
    for item in from {
        nearest[item.position] = to.first_at(&item.point, squares[item.position]).unwrap_or(0);
    }
    nearest.into_iter().zip(squares).enumerate().map(|(own, (other, squared))| (own, other, squared))
}
