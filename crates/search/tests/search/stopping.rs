//! A running search stops soon after its flag is set. Work is counted in calls of the metric, and never timed.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use flyset::{Entries, Monotone, Properties, SetMetric, Summary};

use super::*;

/// The moments at which a search is stopped, evenly spread over its first half.
const MOMENTS: usize = 8;

/// Counts the calls of a metric, and sets a flag at one of them.
#[derive(Default)]
struct Tripwire {
    calls: AtomicUsize,
    /// Calls count from 1. Without one, the flag stays clear.
    trips_at: Option<usize>,
    flag: AtomicBool,
}

impl Tripwire {
    fn count(&self) {
        let call = self.calls.fetch_add(1, SeqCst) + 1;
        // Later calls set it too, so that no thread runs on while the one that tripped it is held up.
        if self.trips_at.is_some_and(|first| call >= first) {
            self.flag.store(true, SeqCst);
        }
    }
}

/// A built-in metric, with all that it declares.
struct Declared<'a>(Metric, &'a Tripwire);

impl Monotone for Declared<'_> {
    fn reduce(&self, summary: &mut Summary) -> f64 {
        self.1.count();
        self.0.reduce(summary)
    }

    fn entries(&self) -> Entries {
        self.0.entries()
    }

    fn covers_forward(&self) -> bool {
        self.0.covers_forward()
    }

    fn covers_backward(&self) -> bool {
        self.0.covers_backward()
    }

    fn properties(&self) -> Properties {
        self.0.properties()
    }

    fn calibration_key(&self) -> Option<String> {
        self.0.calibration_key()
    }
}

/// A metric that declares nothing, and so may take any time for one set.
struct Opaque<'a>(&'a Tripwire);

impl SetMetric for Opaque<'_> {
    fn distance(&self, query: VecSet<'_>, set: VecSet<'_>) -> f64 {
        self.0.count();
        oracle(Metric::Hausdorff, query, set)
    }
}

/// Stops `run` at several moments, and gives the most calls that followed one, and those of a whole run.
fn calls_after_a_stop(threads: usize, run: impl Fn(&Tripwire) -> Result<(), Error> + Sync) -> (usize, usize) {
    let unstopped = Tripwire::default();
    on_threads(threads, || run(&unstopped)).unwrap();
    let all = unstopped.calls.into_inner();
    let after_a_stop_at = |trips_at| {
        let tripwire = Tripwire { trips_at: Some(trips_at), ..Tripwire::default() };
        let outcome = on_threads(threads, || run(&tripwire));
        assert!(matches!(outcome, Err(Error::Cancelled)), "it went on after call {trips_at} of {all}");
        tripwire.calls.into_inner() - trips_at
    };
    let moments = (0..MOMENTS).map(|moment| 1 + all / 2 * moment / MOMENTS);
    (moments.map(after_a_stop_at).max().unwrap(), all)
}

/// On one thread and on two, each makes at most `most_calls` after the stop. A whole run must make far more.
#[track_caller]
fn assert_stops(
    most_calls: usize,
    metric: Metric,
    params: Search<'_>,
    run: impl Fn(&Search<'_>) -> Result<(), Error> + Sync,
) {
    for threads in [1, 2] {
        let (after, all) = calls_after_a_stop(threads, |tripwire| {
            run(&params.metric(&Declared(metric, tripwire)).stop_on(&tripwire.flag))
        });
        assert!(all >= 4 * most_calls, "{metric}, {params:?}: {all} calls are too few to tell");
        assert!(after <= threads * most_calls, "{metric}, {params:?}: {after} of {all} calls followed the stop");
    }
}

fn noise(seed: u64, count: usize, dim: usize, size: usize) -> VecSets {
    sets_of(seed, (count, dim), size..=size, |_, rng| normal(rng, dim))
}

fn search_for<'a>(index: &'a Index, query: VecSet<'a>) -> impl Fn(&Search<'_>) -> Result<(), Error> + Sync {
    move |params| index.search(query, params).map(drop)
}

#[test]
fn measuring_stops_by_every_method_that_names_its_candidates() {
    let (_dir, index) = build(&noise(0, 4000, 32, 4), &instant());
    let queries = noise(1, 1, 32, 32);
    for method in [Method::Scan, Method::BioVss, Method::BioVssPlus] {
        let params = Search::new(10).method(method).candidates(4000).min_count(0);
        assert_stops(110, Metric::Chamfer, params, search_for(&index, queries.set(0)));
    }
}

#[test]
fn measuring_stops_after_one_set_if_that_is_huge() {
    /// One for its lower bound, and one for its distance.
    const CALLS_PER_SET: usize = 2;
    let mut sets = noise(0, 400, 16, 512);
    let queries = noise(2, 1, 16, 64);
    let params = Search::new(10).method(Method::Scan);
    let (_dir, index) = build(&sets, &instant());
    assert_stops(CALLS_PER_SET, Metric::Chamfer, params, search_for(&index, queries.set(0)));

    // Where sets differ in size, the mean says nothing about the next one. A second thread might be among the tiny ones.
    noise(1, 100, 16, 1).iter().for_each(|tiny| sets.push(tiny).unwrap());
    let (_dir, index) = build(&sets, &instant());
    let (after, _) = calls_after_a_stop(1, |tripwire| {
        search_for(&index, queries.set(0))(&params.metric(&Declared(Metric::Chamfer, tripwire)).stop_on(&tripwire.flag))
    });
    assert!(after < CALLS_PER_SET, "{after} calls followed the stop");
}

#[test]
fn a_metric_that_declares_nothing_is_not_called_again() {
    let sets = noise(0, 200, 12, 2);
    let (_dir, index) = build(&sets, &instant());
    for method in [Method::Auto, Method::Exact, Method::Scan, Method::BioVss, Method::BioVssPlus] {
        let params = Search::new(10).method(method);
        let (after, _) = calls_after_a_stop(1, |tripwire| {
            index.search(sets.set(0), &params.metric(&Opaque(tripwire)).stop_on(&tripwire.flag)).map(drop)
        });
        assert_eq!(after, 0, "{method}");
    }
}

#[test]
fn the_quantized_engine_stops_in_a_probe_a_full_pass_and_a_join() {
    let (_dir, mut index) = build(&noise(0, 12_000, 64, 2), &instant());
    let queries = noise(1, 8, 64, 128);
    for method in [Method::Auto, Method::Exact] {
        let params = Search::new(10).method(method);
        assert!(plan(&index, queries.set(0), params.metric(&Metric::Chamfer)).contains("full pass"));
        assert_stops(1100, Metric::Chamfer, params, search_for(&index, queries.set(0)));
    }
    let exact = Search::new(10).method(Method::Exact);
    let search_all = |params: &Search<'_>| index.search_batch(&queries, params).map(drop);
    assert_stops(1100, Metric::Chamfer, exact, search_all);
    // With a range, even long queries share the outlier codes.
    assert_stops(1100, Metric::Max, exact.within(100.0), search_all);

    index.calibrate_on(&Metric::Mean, &noise(2, 30, 64, 128)).unwrap();
    let auto = Search::new(10).recall(0.9);
    assert!(plan(&index, queries.set(0), auto.metric(&Metric::Mean)).contains("probe"));
    assert_stops(600, Metric::Mean, auto, search_for(&index, queries.set(0)));
}

#[test]
fn the_centroids_engine_stops_while_it_scores_probes_and_passes() {
    let (_dir, index) = build(&noise(0, 4000, 64, 16), &instant());
    let queries = noise(1, 1, 64, 256);
    assert!(plan(&index, queries.set(0), Search::new(10).metric(&Metric::MaxSim)).contains("probe by centroids"));
    for metric in [Metric::MaxSim, Metric::Chamfer] {
        for method in [Method::Auto, Method::Exact] {
            assert_stops(128, metric, Search::new(10).method(method), search_for(&index, queries.set(0)));
        }
    }
}

#[test]
fn the_points_engine_stops_in_a_walk_and_a_join() {
    let (_dir, index) = build(&noise(0, 20_000, 2, 8), &instant());
    let queries = noise(1, 1, 2, 8);
    assert!(plan(&index, queries.set(0), Search::new(10).metric(&Metric::Chamfer)).contains("walk"));
    assert_stops(1000, Metric::Chamfer, Search::new(10), search_for(&index, queries.set(0)));

    // The metric also bounds each node, which takes long for so long a query.
    let long = noise(2, 1, 2, 4096);
    assert_stops(100, Metric::MeanMin, Search::new(10), search_for(&index, long.set(0)));

    let first_pairs = |params: &Search<'_>| index.pairs(params)?.next().unwrap().map(drop);
    assert_stops(1000, Metric::Hausdorff, Search::new(usize::MAX).within(2.0), first_pairs);
}

/// Sets a flag at the first question that a search asks of it, which comes after the check of the parameters.
struct StopsAtTheStart<'a>(&'a AtomicBool);

impl SetMetric for StopsAtTheStart<'_> {
    fn distance(&self, _: VecSet<'_>, _: VecSet<'_>) -> f64 {
        panic!("a set was measured")
    }

    fn as_monotone(&self) -> Option<&dyn Monotone> {
        self.0.store(true, SeqCst);
        None
    }
}

#[test]
fn biofilter_stops_among_its_sketches() {
    let sets = noise(0, 200, 12, 2);
    let (_dir, index) = build(&sets, &instant());
    let flag = AtomicBool::new(false);
    let metric = StopsAtTheStart(&flag);
    let outcome = index.biofilter(sets.set(0), &Search::new(10).metric(&metric).stop_on(&flag));
    assert!(matches!(outcome, Err(Error::Cancelled)));
}
