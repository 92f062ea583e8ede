//! Bounds against naive distances, on every backend.

use flyset_points::{Backend, Bound, Error, Landmarks, MeanWindow, SetTree, TreeParts};
use proptest::{prelude::*, sample::select, test_runner::RngSeed};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

const BOUNDS: [Bound; 5] = [Bound::Hausdorff, Bound::Forward, Bound::Backward, Bound::Gap, Bound::Span];

fn truth(bound: Bound, query: &[f64], set: &[f64], dim: usize) -> f64 {
    let between = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
    let nearest = |from: &[f64], to: &[f64]| -> Vec<f64> {
        from.chunks(dim).map(|a| to.chunks(dim).map(|b| between(a, b)).fold(f64::INFINITY, f64::min)).collect()
    };
    let greatest = |values: Vec<f64>| values.into_iter().fold(0.0, f64::max);
    match bound {
        Bound::Forward => greatest(nearest(query, set)),
        Bound::Backward => greatest(nearest(set, query)),
        Bound::Gap => nearest(query, set).into_iter().fold(f64::INFINITY, f64::min),
        Bound::Span => greatest(query.chunks(dim).flat_map(|a| set.chunks(dim).map(move |b| between(a, b))).collect()),
        _ => greatest([nearest(query, set), nearest(set, query)].concat()),
    }
}

fn index(sets: &[Vec<f64>], dim: usize, count: usize) -> (Landmarks, TreeParts) {
    let fitted = Landmarks::fit(&sets.concat(), dim, count, 1).unwrap();
    let landmarks = Landmarks::from_values(dim, &fitted.to_values()).unwrap();
    let mut features = Vec::new();
    sets.iter().for_each(|set| fitted.describe(set, &mut features).unwrap());
    let parts = TreeParts::build(&features, landmarks.len()).unwrap();
    (landmarks, parts)
}

/// The sets that may be within `limit`, with their bounds, and the number of leaves that were opened.
fn near(
    (landmarks, parts): &(Landmarks, TreeParts),
    backend: Backend,
    query: &[f64],
    bound: Bound,
    limit: f64,
) -> (Vec<(u32, f64)>, usize) {
    let tree = SetTree::new(landmarks.len(), &parts.nodes, &parts.codes, &parts.rows).unwrap();
    let window = landmarks.window(query, bound).unwrap();
    let mut walk = tree.walk(|node| window.bound(node));
    let (mut near, mut leaves) = (Vec::new(), 0);
    while let Some(leaf) = walk.next_leaf(limit) {
        window.survivors(backend, &leaf, limit, |row, bound| near.push((row, bound)));
        leaves += 1;
    }
    near.sort_by_key(|&(row, _)| row);
    (near, leaves)
}

/// Repeats, whole numbers, last-place differences and wild sizes, around `centre`.
fn hostile(rng: &mut Rng, dim: usize, centre: f64, scale: f64) -> Vec<f64> {
    let kind = rng.random_range(0..5);
    let stretch = 10_f64.powi(rng.random_range(-30..30));
    let values = 0..dim * rng.random_range(1..8);
    let value = |_| match kind {
        0 => centre,
        1 => centre + scale * f64::from(rng.random_range(0..3)),
        2 => (centre + scale) * (1.0 + f64::EPSILON * f64::from(rng.random_range(0..4))),
        3 => centre + stretch * rng.random_range(-1.0..1.0),
        _ => centre + scale * rng.random_range(-1.0..1.0),
    };
    values.map(value).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_bound_passes_the_distance(
        seed: u64,
        dim in select(vec![1, 2, 3, 5, 16]),
        count in select(vec![0, 13, 70]),
        len in select(vec![1, 64, 65, 300]),
        (centre, scale) in select(vec![(0.0, 1.0), (5.4e6, 1e-3), (0.0, 1e-45), (0.0, 1e37), (1.0, 1e-15), (0.0, 1e-200)]),
    ) {
        let mut rng = Rng::seed_from_u64(seed);
        let sets: Vec<_> = (0..len).map(|_| hostile(&mut rng, dim, centre, scale)).collect();
        let index = index(&sets, dim, count);
        for (query, bound) in [sets[0].clone(), hostile(&mut rng, dim, centre, scale)].iter().flat_map(|it| BOUNDS.map(|bound| (it, bound))) {
            let distances: Vec<f64> = sets.iter().map(|set| truth(bound, query, set, dim)).collect();
            let (all, _) = near(&index, Backend::PORTABLE, query, bound, f64::INFINITY);
            prop_assert_eq!(all.iter().map(|&(row, _)| row).collect::<Vec<_>>(), (0..len as u32).collect::<Vec<_>>());
            prop_assert!(all.iter().all(|&(row, bound)| bound <= distances[row as usize]), "{:?}", bound);

            let limit = distances[rng.random_range(0..len)];
            let expected: Vec<_> = all.into_iter().filter(|&(_, bound)| bound <= limit).collect();
            for backend in Backend::available() {
                prop_assert_eq!(&near(&index, backend, query, bound, limit).0, &expected);
            }
        }

        let (landmarks, parts) = &index;
        let tree = SetTree::new(landmarks.len(), &parts.nodes, &parts.codes, &parts.rows).unwrap();
        for query in [sets[0].clone(), sets[..len.min(9)].concat()] {
            let window = MeanWindow::new(landmarks, &query, dim).unwrap();
            let mean = |set: &[f64]| {
                query.chunks(dim).map(|point| truth(Bound::Gap, point, set, dim)).sum::<f64>() / (query.len() / dim) as f64
            };
            for backend in Backend::available() {
                let mut bounds = Vec::new();
                let mut walk = tree.walk(|node| window.bound(node));
                while let Some(leaf) = walk.next_leaf(f64::INFINITY) {
                    window.survivors(backend, &leaf, f64::INFINITY, |row, bound| bounds.push((row, bound)));
                }
                prop_assert_eq!(bounds.len(), len);
                prop_assert!(bounds.iter().all(|&(row, bound)| bound <= mean(&sets[row as usize])));
            }
        }
    }
}

#[test]
fn a_walk_looks_at_few_sets_and_its_bounds_are_tight() {
    let mut rng = Rng::seed_from_u64(2);
    let mut blob = || {
        let centre = [rng.random_range(0.0..200.0), rng.random_range(0.0..200.0)];
        (0..20).map(|at| centre[at % 2] + rng.random_range(-1.0..1.0)).collect::<Vec<f64>>()
    };
    let (sets, query): (Vec<_>, _) = ((0..20_000).map(|_| blob()).collect(), blob());
    let index = index(&sets, 2, 24);
    for bound in BOUNDS {
        let within = sets.iter().filter(|set| truth(bound, &query, set, 2) <= 4.0).count();
        let (near, leaves) = near(&index, Backend::PORTABLE, &query, bound, 4.0);
        assert!(within > 5 && near.len() < 2 * within && leaves < 10, "{bound:?}: {within}, {}, {leaves}", near.len());
    }
}

#[test]
fn parts_that_do_not_fit_are_refused() {
    assert_eq!(Landmarks::fit(&[1.0; 3], 2, 4, 0).unwrap_err(), Error::Rows { found: 3, width: 2 });
    assert!(Landmarks::fit(&[], 2, 4, 0).is_err() && Landmarks::fit(&[1.0], 0, 4, 0).is_err());
    assert!(Landmarks::from_values(1, &[3.0, 1.0, -1.0]).is_err() && Landmarks::from_values(1, &[]).is_err());
    let (landmarks, parts) = index(&[vec![1.0, 2.0]], 2, 4);
    assert!(landmarks.window(&[1.0], Bound::Gap).is_err());
    assert!(SetTree::new(4, &parts.nodes[1..], &parts.codes, &parts.rows).is_err());
    assert!(SetTree::new(4, &parts.nodes, &parts.codes, &[]).is_err());
}
