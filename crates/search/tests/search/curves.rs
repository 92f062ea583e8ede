//! The metrics that follow the order, and edges: every method gives what a scan gives.

use flyset::{AxisOrder, Backend, Condition, Monotone, Part, PartKind, SetMetric, Value};
use flyset_hausdorff::Kernel;

use super::{
    points::{assert_all_are_scan, measured, walks},
    *,
};

const WITH_EDGES: [Metric; 7] = [
    Metric::Hausdorff,
    Metric::DirectedHausdorff,
    Metric::MeanMin,
    Metric::Chamfer,
    Metric::Min,
    Metric::Frechet,
    Metric::SubFrechet,
];

/// Some sets become rings, and some get a second part. Some have only every sixth vertex, and so long edges.
fn with_shapes(sets: &VecSets) -> VecSets {
    let mut shaped = VecSets::new(sets.dim()).unwrap();
    for (at, set) in sets.iter().enumerate() {
        let values: Vec<f64> =
            set.to_f64().chunks(set.dim()).step_by(if at % 3 == 0 { 6 } else { 1 }).flatten().copied().collect();
        let len = values.len() / set.dim();
        let parts = match at % 4 {
            0 => vec![Part::new(0, PartKind::Ring)],
            1 if len > 3 => vec![Part::new(0, PartKind::Points), Part::new(2, PartKind::Ring)],
            _ => Vec::new(),
        };
        shaped.push(VecSets::from_f64(values, set.dim(), &[len]).unwrap().set(0).with_parts(&parts).unwrap()).unwrap();
    }
    shaped
}

fn searches() -> impl Iterator<Item = Search<'static>> {
    let discrete = Metric::ORDERED.iter().map(|metric| Search::new(7).metric(metric));
    discrete.chain(WITH_EDGES.iter().map(|metric| Search::new(7).metric(metric).edges(true)))
}

#[test]
fn exact_and_auto_are_scan_with_order_and_edges() {
    let flat = BuildOptions::new();
    let places = BuildOptions::new().geo(AxisOrder::LonLat);
    let plain: fn(f64) -> f64 = |x| x;
    let cases = [
        (2, 30.0, &flat, plain),
        (2, 1.0, &flat, plain),
        (2, 10.0, &flat, f64::round),
        (1, 10.0, &flat, plain),
        (3, 10.0, &flat, |x| 5_400_000.0 + x * 1e-3),
        (5, 3.0, &flat, |x| x * 1e-30),
        (2, 10.0, &places, |x| 41.0 + x / 100.0),
        (2, 10.0, &places, |x| (x * 9.0 - 45.0).clamp(-90.0, 90.0)),
    ];
    for (seed, (dim, side, options, place)) in (1..).zip(cases) {
        let sets = with_shapes(&walks(seed, 700, dim, side, place));
        let (_dir, index) = build(&sets, options);
        let filter = index.only((0..700).step_by(3).map(|row| row.to_string()));
        for query in with_shapes(&walks(!seed, 4, dim, side, place)).iter().chain(sets.iter().take(1)) {
            for params in searches() {
                let found = assert_all_are_scan(&index, query, params);
                assert_all_are_scan(&index, query, params.filter(&filter));
                assert_eq!(assert_all_are_scan(&index, query, params.within(found.hits[6].distance)), found);
            }
        }
    }
}

#[test]
fn few_sets_are_measured_and_stored_parts_count() {
    let sets = with_shapes(&walks(1, 6000, 2, 300.0, |x| x));
    let (_dir, index) = build(&sets, &BuildOptions::new());
    let kernel = &mut Kernel::new(Backend::PORTABLE).edges(true);
    for (row, query) in sets.iter().take(6).enumerate() {
        for params in searches() {
            assert!(measured(&index, query, params) < 600);
            assert_eq!(
                index.search_batch_like(&[row.to_string()], &params).unwrap(),
                [index.search_like(&row.to_string(), &params).unwrap()]
            );
        }
        for metric in &WITH_EDGES {
            for hit in index.search_like(&row.to_string(), &Search::new(3).metric(metric).edges(true)).unwrap().hits {
                let matching = kernel.matching(metric, query, sets.set(hit.id.parse().unwrap())).unwrap();
                assert_eq!(hit.distance, kernel.distance(metric, query, sets.set(hit.id.parse().unwrap())).unwrap());
                assert_eq!(hit.stretch, matching.stretch);
            }
        }
    }
}

#[test]
fn the_order_counts_on_every_engine_and_in_pairs() {
    for sets in [walks(1, 300, 2, 5.0, |x| x), walks(1, 1500, 24, 5.0, |x| x), kind("words", 300, 1)] {
        let (_dir, index) = build(&sets, &BuildOptions::new().metric(Metric::Frechet));
        assert_eq!(index.metric(), Metric::Frechet);
        for (query, metric) in sets.iter().take(9).zip(Metric::ORDERED.iter().cycle()) {
            let found = assert_all_are_scan(&index, query, Search::new(5).metric(metric));
            assert_eq!(found.hits[4].distance, metric.distance(query, sets.set(found.hits[4].id.parse().unwrap())));
        }
    }
    let sets = walks(2, 200, 2, 5.0, |x| x);
    let (_dir, index) = build(&sets, &BuildOptions::new());
    for metric in Metric::ORDERED {
        let pairs =
            index.pairs(&Search::new(usize::MAX).metric(metric).within(1.5)).unwrap().flat_map(Result::unwrap).count();
        let near = |a: usize| (0..200).filter(|&b| a != b && metric.distance(sets.set(a), sets.set(b)) <= 1.5).count();
        let both_ways: usize = (0..200).map(near).sum();
        assert!(pairs > 0);
        assert_eq!(pairs, if metric.properties().is_symmetric { both_ways / 2 } else { both_ways });
    }
}

#[test]
fn a_metric_of_ones_own_is_pruned_by_its_lower_bound_and_stops_early() {
    /// Fréchet, and a toll for each vertex more or less.
    struct Tolled(std::sync::atomic::AtomicUsize);
    impl SetMetric for Tolled {
        fn distance(&self, query: VecSet<'_>, set: VecSet<'_>) -> f64 {
            self.distance_up_to(query, set, f64::INFINITY)
        }
        fn distance_up_to(&self, query: VecSet<'_>, set: VecSet<'_>, limit: f64) -> f64 {
            self.0.fetch_add(usize::from(limit.is_finite()), std::sync::atomic::Ordering::Relaxed);
            Metric::Frechet.distance_up_to(query, set, limit) + 0.25 * query.len().abs_diff(set.len()) as f64
        }
        fn lower_bound(&self) -> Option<&dyn Monotone> {
            Some(&Metric::Frechet)
        }
    }
    let metric = Tolled(0.into());
    let (_dir, index) = build(&walks(1, 4000, 2, 200.0, |x| x), &BuildOptions::new());
    for query in walks(2, 5, 2, 200.0, |x| x).iter() {
        assert_all_are_scan(&index, query, Search::new(5).metric(&metric));
        assert!(measured(&index, query, Search::new(5).metric(&metric)) < 400);
    }
    assert!(metric.0.into_inner() > 0);
}

#[test]
fn no_edge_bridges_a_row_that_a_filter_leaves_out() {
    let dir = tempfile::tempdir().unwrap();
    let mut builder = IndexBuilder::create(dir.path(), &BuildOptions::new()).unwrap();
    let line = set(&[0.0, 0.0, 2.0, 0.0, 5.0, 0.0, 8.0, 0.0, 12.0, 0.0], 2);
    builder.add_record(&Record::new(line).with_id("a").with_attribute("ok", [1, 1, 0, 1, 1].map(Value::from))).unwrap();
    let index = builder.finish().unwrap();
    let rows = index.matching_rows(&Condition::parse("ok = 1").unwrap()).unwrap();
    let params = Search::new(1).metric(&Metric::SubFrechet).edges(true).filter(&rows);
    assert_eq!(index.search(set(&[5.0, 0.0], 2), &params).unwrap().hits[0].distance, 3.0);
    let stretch = index.search(set(&[9.0, 1.0, 11.0, 1.0], 2), &params).unwrap().hits[0].stretch.unwrap();
    assert_eq!((stretch.start, stretch.end), (3.25, 3.75));
}
