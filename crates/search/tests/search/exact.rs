//! `exact` is `scan`, and `scan` is the definition.

use std::cell::Cell;

use flyset::{Backend, Monotone, Summary};
use flyset_hausdorff::Kernel;
use proptest::{prelude::*, sample::select, test_runner::RngSeed};
use rand::{RngExt, SeedableRng};

use super::{data::Rng, *};

#[track_caller]
fn assert_exact_is_scan(index: &Index, query: VecSet<'_>, params: Search<'_>) -> Found {
    let scan = index.search(query, &params.method(Method::Scan)).unwrap();
    assert_eq!(index.search(query, &params.method(Method::Exact)).unwrap(), scan);
    scan
}

#[test]
fn every_metric_matches_the_oracle_on_every_backend() {
    for dim in [1, 7, 48, 1100] {
        let sets = sets_of(1, (40, dim), 1..=13, |_, rng| mix(&vec![1.0; dim], &normal(rng, dim), 0.3));
        for (backend, &metric) in Backend::available().flat_map(|it| Metric::ALL.iter().map(move |metric| (it, metric)))
        {
            for (a, b) in sets.iter().zip(sets.iter().skip(1)) {
                let (found, truth) = (Kernel::new(backend).distance(&metric, a, b).unwrap(), oracle(metric, a, b));
                assert!((found - truth).abs() <= 1e-5 * truth.abs(), "{metric} on {backend}: {found} is not {truth}");
            }
        }
    }
}

/// Zeros, repeats, near-duplicates and wild lengths, around `centre`.
fn hostile_sets(
    seed: u64,
    shape: (usize, usize),
    longest: usize,
    centre: f32,
    scale: f32,
    storage: Storage,
) -> VecSets {
    let dim = shape.1;
    sets_of(seed, shape, 1..=longest, |own, rng| {
        let stretch = if storage == Storage::F32 { 10_f32.powi(rng.random_range(-25..25)) } else { 1.0 };
        let (offset, weight) = match own.random_range(0..6) {
            0 => (vec![0.0; dim], 0.0),
            1 => (word(rng.random_range(0..3), dim), scale),
            2 => (mix(&word(0, dim), &normal(rng, dim), 1e-5), scale),
            3 => (normal(rng, dim), stretch),
            _ => (mix(&vec![3.0; dim], &normal(rng, dim), 1.0), scale),
        };
        mix(&vec![centre; dim], &offset, weight)
    })
}

/// Builds on `count` sets, and checks two stored queries and six others. `then` may change the index first.
fn check_hostile(
    cases: u32,
    (count, longest): (usize, usize),
    dims: Vec<usize>,
    then: impl Fn(&mut Index, VecSet<'_>),
) {
    let config = ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() };
    let places = vec![(0.0, 1.0), (1e5, 1.0), (0.0, 1e-41), (0.0, 1e37), (1.0, 1e-6)];
    proptest!(config, |(seed: u64, dim in select(dims), (centre, scale) in select(places), storage in select(Storage::ALL))| {
        let storage = if (centre, scale) == (0.0, 1.0) { storage } else { Storage::F32 };
        let sets = hostile_sets(seed, (count, dim), longest, centre, scale, storage);
        let held_out = hostile_sets(!seed, (6, dim), longest, centre, scale, storage);
        let (_dir, mut index) = build(&sets, &BuildOptions::new().storage(storage));
        then(&mut index, held_out.set(0));
        for metric in Metric::ALL {
            let batch = |method| on_threads(1, || index.search_batch(&held_out, &Search::new(5).metric(metric).method(method)));
            prop_assert_eq!(batch(Method::Exact).unwrap(), batch(Method::Scan).unwrap());
        }
        for (query, k) in sets.iter().take(2).chain(held_out.iter()).zip([1, 3, 10, 40].into_iter().cycle()) {
            for metric in Metric::ALL {
                let truth = assert_exact_is_scan(&index, query, Search::new(k).metric(metric));
                let found = index.search(query, &Search::new(k).metric(metric)).unwrap();
                prop_assert_eq!(found.hits.len(), k);
                prop_assert!(found.hits.iter().zip(&truth.hits).all(|(hit, best)| hit.distance >= best.distance));
            }
        }
    });
}

#[test]
fn exact_is_scan_on_hostile_data() {
    check_hostile(40, (400, 9), vec![1, 2, 5, 33, 130], |_, _| ());
}

#[test]
fn exact_is_scan_on_hostile_long_sets() {
    check_hostile(16, (200, 40), vec![9, 33], |index, _| assert_eq!(index.info().structures[0].engine, "centroids"));
}

#[test]
fn hostile_data_is_safe_in_the_sketches_and_in_calibration() {
    let probed = Cell::new(0);
    check_hostile(8, (4200, 9), vec![17, 33], |index, query| {
        if index.info().structures[0].engine != "quantized" {
            return;
        }
        index.calibrate(&Metric::Hausdorff).unwrap();
        assert!(index.info().structures[0].calibrated.contains(&"hausdorff".into()));
        let found = index.search(query, &Search::new(10).method(Method::Exact).explain(true)).unwrap();
        probed.set(probed.get() + usize::from(found.explanation.unwrap().steps[0].name == "sketches"));
    });
    assert!(probed.get() >= 3, "only {} cases reached the sketches", probed.get());
}

#[test]
fn a_batch_that_shares_its_passes_is_scan_through_segments_filters_and_ranges() {
    let (dir, _) = build(&kind("topics", 9000, 0), &instant());
    let mut writer = IndexWriter::open(dir.path()).unwrap();
    kind("topics", 500, 2).iter().for_each(|set| _ = writer.add(set).unwrap());
    (0..9000).step_by(17).for_each(|id| writer.delete(&id.to_string()).unwrap());
    let index = writer.commit().unwrap();
    assert_eq!(index.info().segments, 2);

    let mut queries = kind("topics", 70, 1);
    let long = kind("topics", 20, 3);
    queries.push(set(&long.values()[..20 * long.dim()], long.dim())).unwrap();
    let stored: Vec<String> = (1..9400).step_by(17 * 20).map(|id| id.to_string()).collect();
    let filter = index.except((0..9000).step_by(3).map(|id| id.to_string()));
    let range = index.search(queries.set(0), &Search::new(30)).unwrap().hits[29].distance;
    let searches = [
        Search::new(10),
        Search::new(200).filter(&filter),
        Search::new(3).within(range),
        Search::new(usize::MAX).within(range).filter(&filter),
        Search::new(10).metric(&Metric::DirectedHausdorff),
        Search::new(10).metric(&Metric::Chamfer),
    ];
    for params in searches {
        let answers = |method| {
            let params = params.method(method);
            (index.search_batch(&queries, &params).unwrap(), index.search_batch_like(&stored, &params).unwrap())
        };
        assert_eq!(on_threads(2, || answers(Method::Exact)), answers(Method::Scan), "{params:?}");
    }
}

#[test]
fn awkward_data_works_in_both_methods() {
    let mut giant = sets_of(1, (300, 18), 1..=3, |_, rng| normal(rng, 18));
    giant.push(set(&normal(&mut Rng::seed_from_u64(2), 70_000 * 18), 18)).unwrap();
    let near_duplicates = |own: &mut Rng, rng: &mut Rng| match own.random_bool(0.7) {
        true => mix(&word(0, 32), &normal(rng, 32), 1e-4),
        false => normal(rng, 32),
    };
    let corpora = [
        giant,
        sets_of(3, (5000, 32), 1..=2, near_duplicates),
        sets_of(4, (4200, 2), 1..=1, |_, _| vec![0.0; 2]),
        sets_of(4, (4200, 20), 1..=1, |_, _| vec![0.0; 20]),
        sets_of(5, (3, 20), 1..=2, |_, rng| normal(rng, 20)),
        sets_of(5, (3, 1), 1..=2, |_, rng| normal(rng, 1)),
        sets_of(6, (150, 4096), 1..=2, |own, rng| mix(&word(own.random_range(0..9), 4096), &normal(rng, 4096), 0.5)),
    ];
    for sets in corpora {
        let (_dir, index) = build(&sets, &instant());
        for (query, metric) in sets.iter().take(20).zip(Metric::ALL.iter().cycle()) {
            for k in [5, 1 << 40] {
                let truth = assert_exact_is_scan(&index, query, Search::new(k).metric(metric));
                let found = index.search(query, &Search::new(k).metric(metric)).unwrap();
                assert!(share_found(&found, &truth) >= 0.8, "{metric} in dimension {}", sets.dim());
            }
        }
    }
}

#[test]
fn a_monotone_metric_of_ones_own_gets_the_fast_paths() {
    struct Weighted;
    impl Monotone for Weighted {
        fn reduce(&self, summary: &mut Summary) -> f64 {
            let forward: f64 =
                summary.forward().iter().zip(1..).map(|(distance, rank)| distance / f64::from(rank)).sum();
            forward + summary.mean() + summary.greatest()
        }
    }
    let (_dir, index) = build(&kind("topics", 3000, 0), &instant());
    for query in kind("topics", 30, 1).iter() {
        let params = Search::new(5).metric(&Weighted);
        assert_exact_is_scan(&index, query, params);
        let steps = index.search(query, &params.explain(true)).unwrap().explanation.unwrap().steps;
        assert!(steps.iter().find(|step| step.name == "vectors").unwrap().sets < 500);
    }
}

#[test]
fn a_range_search_returns_all_that_near_and_no_more() {
    let sets = kind("topics", 2000, 0);
    let (_dir, index) = build(&sets, &instant());
    for (query, metric) in kind("topics", 18, 1).iter().zip(Metric::ALL.iter().filter(|it| !it.is_score()).cycle()) {
        let nearest = index.search(query, &Search::new(61).metric(metric).method(Method::Scan)).unwrap().hits;
        let params = |k| Search::new(k).metric(metric).within(nearest[59].distance);
        assert_eq!(assert_exact_is_scan(&index, query, params(usize::MAX)).hits, nearest[..60]);
        assert_eq!(assert_exact_is_scan(&index, query, params(7)).hits, nearest[..7]);
        assert!(index.search(query, &params(usize::MAX)).unwrap().hits.len() >= 58);
    }
    assert_eq!(ids(&index.search(sets.set(5), &Search::new(usize::MAX).within(0.0)).unwrap()), ["5"]);
}
