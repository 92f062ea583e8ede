//! Clusters that do not chain.

use super::*;

/// Checks that each set is in one, and in reach of its representative.
fn clusters(sets: &VecSets, metric: Metric, within: f64) -> Vec<Vec<usize>> {
    let (_dir, index) = build(sets, &instant());
    let find = || index.pairs(&Search::new(usize::MAX).within(within).metric(&metric)).unwrap().clusters().unwrap();
    let found = on_threads(1, find);
    assert_eq!(found, on_threads(3, find));
    let found: Vec<Vec<usize>> = found.iter().map(|ids| ids.iter().map(|id| id.parse().unwrap()).collect()).collect();
    let mut all = found.concat();
    all.sort_unstable();
    assert_eq!(all, (0..sets.len()).collect::<Vec<_>>());
    assert!(found.is_sorted_by(|a, b| a.len() >= b.len()));
    for cluster in &found {
        assert!(cluster.iter().all(|&member| oracle(metric, sets.set(cluster[0]), sets.set(member)) <= within + 1e-6));
    }
    found
}

fn on_a_line(places: impl Iterator<Item = usize>) -> VecSets {
    let mut sets = VecSets::new(2).unwrap();
    places.for_each(|place| sets.push(set(&[place as f32, 0.0], 2)).unwrap());
    sets
}

#[test]
fn a_chain_is_cut_around_its_most_central_sets() {
    let found = clusters(&on_a_line([0, 1, 2, 3, 4, 5, 50].into_iter()), Metric::Hausdorff, 1.0);
    assert_eq!(found, [vec![1, 0, 2], vec![4, 3, 5], vec![6]]);
}

#[test]
fn every_member_is_in_reach_by_a_metric_that_has_a_direction() {
    let sets = sets_of(4, (400, 2), 1..=6, |own, rng| mix(&normal(own, 2), &normal(rng, 2), 0.2));
    for metric in [Metric::Chamfer, Metric::MeanMin] {
        assert!(clusters(&sets, metric, 0.3)[0].len() > 5);
    }
}

#[test]
fn too_many_pairs_are_never_kept() {
    let found = clusters(&on_a_line((0..3000).map(|at| 10 * (at % 2)).chain([99])), Metric::Hausdorff, 0.0);
    assert_eq!(found.iter().map(Vec::len).collect::<Vec<_>>(), [1500, 1500, 1]);
}
