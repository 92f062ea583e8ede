//! Every backend against naive float64 and bit-by-bit versions.

use flyset_hausdorff::{Backend, CodeQuery, Error, Kernel, Metric, SetMetric, VecSet};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

fn naive<T>(a: &[T], b: &[T], dim: usize, between: impl Fn(&[T], &[T]) -> f64) -> f64 {
    let directed = |from: &[T], to: &[T]| {
        let nearest = |x| to.chunks(dim).map(|y| between(x, y)).fold(f64::INFINITY, f64::min);
        from.chunks(dim).map(nearest).fold(0.0, f64::max)
    };
    directed(a, b).max(directed(b, a))
}

fn euclid(a: &[f32], b: &[f32]) -> f64 {
    a.iter().zip(b).map(|(&a, &b)| (f64::from(a) - f64::from(b)).powi(2)).sum::<f64>().sqrt()
}

fn measure(backend: Backend, a: &[f32], b: &[f32], dim: usize) -> f64 {
    let (a, b) = (VecSet::new(a, dim).unwrap(), VecSet::new(b, dim).unwrap());
    Kernel::new(backend).distance(&Metric::Hausdorff, a, b).unwrap()
}

#[track_caller]
fn check(a: &[f32], b: &[f32], dim: usize) {
    let expected = naive(a, b, dim, euclid);
    for backend in Backend::available() {
        let found = measure(backend, a, b, dim);
        assert!((found - expected).abs() <= 1e-5 * expected, "{backend}, dimension {dim}: {found} is not {expected}");
        assert_eq!(found, measure(backend, b, a, dim), "{backend} is not symmetric");
    }
}

/// Dot products have tiles of their own, which the Hausdorff distance never reaches. Values are from -1 to 1.
#[track_caller]
fn check_dots(a: &[f32], b: &[f32], dim: usize) {
    let dot = |x: &[f32], y: &[f32]| x.iter().zip(y).map(|(&x, &y)| f64::from(x) * f64::from(y)).sum::<f64>();
    let best = |x| b.chunks(dim).map(|y| dot(x, y)).fold(f64::NEG_INFINITY, f64::max);
    let expected = -a.chunks(dim).map(best).sum::<f64>();
    // Terms cancel, so the error goes with their number and not with their sum.
    let tolerance = 1e-6 * a.len() as f64;
    let query = VecSet::new(a, dim).unwrap();
    let set = VecSet::new(b, dim).unwrap();
    for backend in Backend::available() {
        let found = Kernel::new(backend).distance(&Metric::MaxSim, query, set).unwrap();
        assert!((found - expected).abs() <= tolerance, "{backend}, dimension {dim}: {found} is not {expected}");
    }
}

fn random(rng: &mut Rng, len: usize, centre: f32, spread: f32) -> Vec<f32> {
    (0..len).map(|_| centre + spread * rng.random_range(-1.0..1.0)).collect()
}

#[test]
fn every_shape_of_tile_and_tail() {
    let mut rng = Rng::seed_from_u64(1);
    for dim in (1..=35).chain([384, 1023, 1024, 1025, 4096]) {
        for (m, n) in (1..=9).flat_map(|m| (1..=5).map(move |n| (m, n))) {
            let a = random(&mut rng, m * dim, 0.0, 1.0);
            let b = random(&mut rng, n * dim, 0.0, 1.0);
            check(&a, &b, dim);
            check_dots(&a, &b, dim);
        }
    }
}

#[test]
fn any_offset_and_scale() {
    let mut rng = Rng::seed_from_u64(2);
    for (centre, spread) in [(1e6, 1.0), (1.0, 1e-6), (0.0, 1e-20), (0.0, 1e-42), (0.0, 1e19), (0.0, 3e38)] {
        for dim in [1, 7, 100] {
            let a = random(&mut rng, 5 * dim, centre, spread);
            check(&a, &random(&mut rng, 3 * dim, centre, spread), dim);
            check(&a, &a, dim);
        }
    }
}

#[test]
fn a_change_in_the_last_place_is_seen() {
    let a = random(&mut Rng::seed_from_u64(3), 3 * 384, 0.0, 1.0);
    let mut b = a.clone();
    b[500] = b[500].next_up();
    check(&a, &b, 384);
}

#[test]
fn rounding_does_not_build_up_over_many_coordinates() {
    check(&vec![0.1; 1 << 20], &vec![0.4; 1 << 20], 1 << 20);
}

#[test]
fn a_huge_set_needs_no_matrix() {
    let mut rng = Rng::seed_from_u64(4);
    check(&random(&mut rng, 70_000 * 3, 0.0, 1.0), &random(&mut rng, 5 * 3, 0.0, 1.0), 3);
}

#[test]
fn order_and_repeats_change_no_bit_and_the_triangle_inequality_holds() {
    let mut rng = Rng::seed_from_u64(5);
    for backend in Backend::available() {
        for _ in 0..200 {
            let dim = rng.random_range(1..50);
            let [a, b, c] = [5, 3, 7].map(|len| random(&mut rng, len * dim, 0.0, 1.0));
            let shuffled: Vec<f32> = a.chunks(dim).rev().chain(a.chunks(dim).take(2)).flatten().copied().collect();
            let ab = measure(backend, &a, &b, dim);
            assert_eq!(ab, measure(backend, &shuffled, &b, dim));
            assert!(ab <= (measure(backend, &a, &c, dim) + measure(backend, &c, &b, dim)) * (1.0 + 1e-6));
        }
    }
}

#[test]
fn a_metric_with_only_a_distance_is_called() {
    struct SizeGap;
    impl SetMetric for SizeGap {
        fn distance(&self, query: VecSet<'_>, set: VecSet<'_>) -> f64 {
            query.len().abs_diff(set.len()) as f64
        }
    }
    let (a, b) = (VecSet::new(&[1.0; 8], 2).unwrap(), VecSet::new(&[1.0; 2], 2).unwrap());
    assert_eq!(flyset_hausdorff::distance(&SizeGap, a, b), Ok(3.0));
    let other = VecSet::new(&[1.0; 3], 3).unwrap();
    assert_eq!(flyset_hausdorff::distance(&SizeGap, a, other), Err(Error::Dimension { query: 2, set: 3 }));
}

#[test]
fn codes_match_a_count_of_bits() {
    let mut rng = Rng::seed_from_u64(6);
    let hamming = |a: &[u64], b: &[u64]| {
        (0..a.len() * 64).filter(|bit| (a[bit / 64] ^ b[bit / 64]) >> (bit % 64) & 1 == 1).count() as f64
    };
    for words in (1..=20).chain([32, 64]) {
        for (m, n) in [(1, 1), (1, 6), (5, 2), (9, 9)] {
            let [a, b] = [m, n].map(|len| (0..len * words).map(|_| rng.random()).collect::<Vec<u64>>());
            for backend in Backend::available() {
                let mut query = CodeQuery::new(backend, words, &a).unwrap();
                assert_eq!(query.distance(&a), Ok(0));
                let expected = naive(&a, &b, words, hamming) as u32;
                assert_eq!(query.distance(&b), Ok(expected));
                assert_eq!(query.distance_or_above(&b, expected), Ok(expected));
                assert!(query.distance_or_above(&b, expected - 9).unwrap() > expected - 9);
            }
        }
    }
}

#[test]
fn partial_codes_are_refused() {
    assert!(CodeQuery::new(Backend::PORTABLE, 0, &[1]).is_err());
    assert!(CodeQuery::new(Backend::PORTABLE, 2, &[]).is_err());
    let mut query = CodeQuery::new(Backend::PORTABLE, 2, &[1, 2]).unwrap();
    assert_eq!(query.distance(&[1, 2, 3]), Err(Error::Codes { found: 3, words: 2 }));
}

#[test]
fn long_sets_get_the_bits_that_their_vectors_get_alone() {
    let mut rng = Rng::seed_from_u64(7);
    let ordinary = [9, 17, 128, 1100].map(|dim| (dim, 0.0, 1.0));
    let awkward =
        [(40, 0.0, 1e-20), (40, 0.0, 1e-17), (40, 0.0, 1e16), (40, 0.0, 1e19), (40, 1e4, 1.0), (9, 1.0, 1e-6)];
    for (dim, centre, spread) in ordinary.into_iter().chain(awkward) {
        for (m, n) in [(10, 10), (16, 13), (33, 24)] {
            let a = random(&mut rng, m * dim, centre, spread);
            let mut b = random(&mut rng, n * dim, centre, spread);
            // A copy of a query vector, and two more that estimates cannot tell from it.
            for (copy, factor) in b.chunks_exact_mut(dim).zip([1.0 + 1e-6, 1.0, 1.0 - 1e-6]) {
                copy.iter_mut().zip(&a).for_each(|(copy, value)| *copy = value * factor);
            }
            check(&a, &b, dim);
            let [query, set] = [&a, &b].map(|values| VecSet::new(values, dim).unwrap());
            for backend in Backend::available() {
                let mut kernel = Kernel::new(backend).abandoning();
                let mut from_each = |metric: Metric, from: VecSet<'_>, to: VecSet<'_>| -> Vec<f64> {
                    from.iter()
                        .map(|one| kernel.distance(&metric, VecSet::new(one, dim).unwrap(), to).unwrap())
                        .collect()
                };
                let greatest = |values: Vec<f64>| values.into_iter().fold(0.0, f64::max);
                let both_ways = [from_each(Metric::Min, query, set), from_each(Metric::Min, set, query)].concat();
                let expected = [
                    (Metric::MaxSim, from_each(Metric::MaxSim, query, set).iter().sum()),
                    (Metric::Hausdorff, greatest(both_ways)),
                    (Metric::Max, greatest(from_each(Metric::Max, query, set))),
                ];
                // Another query of the same shape must not find the first one's layout.
                let other = random(&mut rng, m * dim, 0.0, spread);
                for (metric, expected) in expected {
                    kernel.distance(&metric, VecSet::new(&other, dim).unwrap(), set).unwrap();
                    assert_eq!(kernel.distance(&metric, query, set), Ok(expected), "{metric} on {backend}, {dim}");
                }
                for metric in Metric::ALL {
                    let distance = kernel.distance(metric, query, set).unwrap();
                    assert_eq!(kernel.distance_or_above(metric, query, set, distance), Ok(distance), "{metric}, {dim}");
                }
            }
        }
    }
}

#[test]
fn a_set_that_is_estimated_in_parts_gets_its_true_distance() {
    let mut rng = Rng::seed_from_u64(8);
    // The last part is shorter than a tile.
    check(&random(&mut rng, 2048 * 9, 0.0, 1.0), &random(&mut rng, 1027 * 9, 0.0, 1.0), 9);
}

#[test]
fn point_sets_of_middling_size_get_their_true_distance() {
    let mut rng = Rng::seed_from_u64(9);
    for dim in [2, 3, 6] {
        let a = random(&mut rng, 150 * dim, 0.0, 1.0);
        // Early breaks end soon for the first two. Between near copies they give up.
        check(&a, &random(&mut rng, 230 * dim, 0.0, 1.0), dim);
        check(&a, &random(&mut rng, 100 * dim, 0.5, 2.0), dim);
        check(&a, &a.iter().map(|value| value + 1e-3).collect::<Vec<_>>(), dim);
    }
}
