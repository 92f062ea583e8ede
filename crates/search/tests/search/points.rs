//! The engine for points: it is exact on any data, keeps float64 coordinates, and measures places in metres.

use flyset::{AxisOrder, Monotone, Summary};
use proptest::{prelude::*, sample::select, test_runner::RngSeed};
use rand::{RngExt, SeedableRng};

use super::{data::Rng, *};

/// Short walks that start anywhere in a cube of this side, and are then moved by `place`.
pub(super) fn walks(seed: u64, count: usize, dim: usize, side: f64, place: impl Fn(f64) -> f64) -> VecSets {
    let mut rng = Rng::seed_from_u64(seed);
    let lengths: Vec<usize> = (0..count).map(|_| rng.random_range(1..=5_usize).pow(2)).collect();
    let mut values = Vec::new();
    for &len in &lengths {
        let mut point: Vec<f64> = (0..dim).map(|_| rng.random_range(0.0..side)).collect();
        for _ in 0..len {
            point.iter_mut().for_each(|value| *value += rng.random_range(-1.0..1.0));
            values.extend(point.iter().map(|&value| place(value)));
        }
    }
    VecSets::from_f64(values, dim, &lengths).unwrap()
}

#[track_caller]
pub(super) fn assert_all_are_scan(index: &Index, query: VecSet<'_>, params: Search<'_>) -> Found {
    let scan = index.search(query, &params.method(Method::Scan)).unwrap();
    for method in [Method::Exact, Method::Auto] {
        assert_eq!(index.search(query, &params.method(method)).unwrap(), scan, "{method}");
    }
    scan
}

pub(super) fn measured(index: &Index, query: VecSet<'_>, params: Search<'_>) -> usize {
    let steps = index.search(query, &params.explain(true)).unwrap().explanation.unwrap().steps;
    steps.iter().find(|step| step.name == "vectors").unwrap().sets
}

#[test]
fn exact_and_auto_are_scan_on_ties_offsets_and_extremes() {
    let places: [fn(f64) -> f64; 6] =
        [|x| x, f64::round, |x| (x / 8.0).round(), |x| 5_400_000.0 + x * 1e-3, |x| x * 1e-30, |x| x.powi(15)];
    let config =
        ProptestConfig { cases: 36, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() };
    proptest!(config, |(seed: u64, dim in select(vec![1, 2, 3, 5, 8]), place in 0..places.len(), side in select(vec![1.0, 40.0]))| {
        let sets = walks(seed, 500, dim, side, places[place]);
        let (_dir, index) = build(&sets, &BuildOptions::new());
        prop_assert_eq!(index.info().structures[0].engine, "points");
        let filter = index.only((0..500).step_by(3).map(|row| row.to_string()));
        let held_out = walks(!seed, 3, dim, side, places[place]);
        for (query, k) in held_out.iter().chain(sets.iter().take(1)).zip([1, 10, 40, 5]) {
            for metric in Metric::ALL {
                let params = Search::new(k).metric(metric);
                let found = assert_all_are_scan(&index, query, params);
                assert_all_are_scan(&index, query, params.filter(&filter));
                if !metric.is_score() {
                    let all_within = Search::new(usize::MAX).metric(metric).within(found.hits[k - 1].distance);
                    prop_assert_eq!(&assert_all_are_scan(&index, query, all_within).hits[..k], &found.hits);
                }
            }
        }
    });
}

#[test]
fn every_metric_measures_few_sets_and_ones_own_is_right() {
    struct Undeclared;
    impl Monotone for Undeclared {
        fn reduce(&self, summary: &mut Summary) -> f64 {
            summary.mean() - summary.greatest().recip()
        }
    }
    let (_dir, index) = build(&walks(1, 8000, 2, 400.0, |x| x), &BuildOptions::new());
    for query in walks(2, 10, 2, 400.0, |x| x).iter() {
        for metric in Metric::ALL {
            let count = measured(&index, query, Search::new(10).metric(metric));
            assert!(count < 800, "{metric} measures {count} sets");
        }
        assert_all_are_scan(&index, query, Search::new(10).metric(&Undeclared));
    }
}

#[test]
fn float64_coordinates_survive_adds_and_merges_beside_float32() {
    let corner = |offset: f64| VecSets::from_f64(vec![500_000.0, 5_400_000.0 + offset], 2, &[1]).unwrap();
    let (dir, index) = build(&walks(1, 200, 2, 50.0, f64::round), &BuildOptions::new());
    assert!(!index.info().float64);
    let mut writer = IndexWriter::open(dir.path()).unwrap();
    for (id, offset) in [("whole", 1.0), ("a", 0.21), ("b", 0.13)] {
        writer.add_with_id(id, corner(offset).set(0)).unwrap();
    }
    let added = writer.commit().unwrap();
    let mut writer = IndexWriter::open(dir.path()).unwrap();
    writer.compact();
    for changed in [added, writer.commit().unwrap()] {
        let found = assert_all_are_scan(&changed, corner(0.1).set(0), Search::new(3));
        assert_eq!(ids(&found), ["b", "a", "whole"]);
        assert!((found.hits[0].distance - 0.03).abs() < 1e-8);
        assert_eq!(changed.get("a").unwrap().set(0).to_f64(), [500_000.0, 5_400_000.21]);
        assert_eq!(changed.get("7").unwrap(), index.get("7").unwrap());
    }
}

#[test]
fn places_are_found_across_the_date_line_and_the_pole() {
    let to_places = |sets: VecSets| {
        let lengths: Vec<usize> = sets.iter().map(VecSet::len).collect();
        let values = sets.iter().flat_map(VecSet::to_f64).collect::<Vec<_>>();
        let place = |point: &[f64]| [(75.0 + point[0] / 4.0).min(90.0), (point[1] * 3.0 + 270.0) % 360.0 - 180.0];
        VecSets::from_f64(values.chunks(2).flat_map(place).collect(), 2, &lengths).unwrap()
    };
    let sets = to_places(walks(1, 3000, 2, 60.0, |x| x));
    let (_dir, index) = build(&sets, &BuildOptions::new().geo(AxisOrder::LatLon));
    for query in to_places(walks(2, 12, 2, 60.0, |x| x)).iter() {
        for metric in Metric::ALL.iter().filter(|metric| !metric.is_score()) {
            assert_all_are_scan(&index, query, Search::new(10).metric(metric));
            assert_all_are_scan(&index, query, Search::new(usize::MAX).metric(metric).within(100_000.0));
        }
        assert!(measured(&index, query, Search::new(10)) < 600);
    }

    let on_equator = VecSets::from_f64(vec![0.0, -179.5, 0.0, 170.0], 2, &[1, 1]).unwrap();
    let (_dir, index) = build(&on_equator, &BuildOptions::new().geo(AxisOrder::LatLon));
    let nearest = index.search(set(&[0.0, 179.5], 2), &Search::new(1)).unwrap().hits.remove(0);
    assert!((nearest.distance - 111_195.080).abs() < 1e-3, "one degree is not {} m", nearest.distance);
    assert!(index.search(set(&[120.0, 30.0], 2), &Search::new(1)).unwrap_err().to_string().contains("latitude"));
    assert!(index.search(set(&[0.0, 0.0], 2), &Search::new(1).metric(&Metric::MaxSim)).is_err());
}

#[test]
fn averages_of_sets_that_overlap_are_bounded_by_a_field_and_stay_exact() {
    let flat = BuildOptions::new();
    let places = BuildOptions::new().geo(flyset::AxisOrder::LatLon);
    let as_f32: fn(f64) -> f64 = |x| f64::from(x as f32);
    let cases =
        [(2, &flat, as_f32), (3, &flat, |x| 5e6 + x), (2, &flat, f64::round), (2, &places, |x| 60.0 + x / 100.0)];
    for (dim, options, place) in cases {
        let (_dir, index) = build(&walks(1, 6000, dim, 0.5, place), options);
        let filter = index.except((0..6000).step_by(3).map(|row| row.to_string()));
        let mut fields = 0;
        for query in walks(2, 4, dim, 0.5, place).iter() {
            for metric in Metric::ALL.iter().filter(|metric| metric.averaging().is_some()) {
                let params = Search::new(10).metric(metric);
                let found = assert_all_are_scan(&index, query, params);
                assert_all_are_scan(&index, query, params.filter(&filter));
                assert_all_are_scan(
                    &index,
                    query,
                    Search::new(usize::MAX).metric(metric).within(found.hits[9].distance),
                );
                let steps = index.search(query, &params.explain(true)).unwrap().explanation.unwrap().steps;
                fields += steps.iter().filter(|step| step.name == "field" && step.survivors < step.sets / 2).count();
            }
        }
        assert!(fields >= 4, "dimension {dim}: {fields}");
    }
}
