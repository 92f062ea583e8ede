//! Metrics of one's own: what they declare, and their calibration.

use std::ops::ControlFlow;

use flyset::{Entries, Favours, Monotone, Properties, Summary};

use super::*;

/// The mean of squared forward distances, under a name that may be left out.
struct Squared(Option<&'static str>);

impl Monotone for Squared {
    fn reduce(&self, summary: &mut Summary) -> f64 {
        let forward = summary.forward();
        forward.iter().map(|distance| distance * distance).sum::<f64>() / forward.len() as f64
    }

    fn properties(&self) -> Properties {
        Properties::new().ignoring_mean().favouring(Favours::ClosePairs)
    }

    fn calibration_name(&self) -> Option<String> {
        self.0.map(String::from)
    }
}

/// The worst that any vector of the set does by dot product. It ranks sets quite unlike MaxSim.
struct WorstDot;

impl Monotone for WorstDot {
    fn reduce(&self, summary: &mut Summary) -> f64 {
        summary.backward().iter().copied().fold(f64::NEG_INFINITY, f64::max)
    }

    fn entries(&self) -> Entries {
        Entries::NegatedDots
    }

    fn calibration_name(&self) -> Option<String> {
        Some("worst dot".into())
    }
}

#[test]
fn a_metric_of_ones_own_stops_early_once_it_is_calibrated() {
    let (dir, mut index) = build(&kind("topics", 8000, 0), &BuildOptions::new());
    let queries = kind("topics", 300, 1);
    for metric in [&Squared(Some("squared")) as &dyn Monotone, &WorstDot] {
        index.calibrate(metric).unwrap();
    }
    let reopened = Index::open(dir.path()).unwrap();
    for (target, most_visits) in [(0.9, 2000), (0.99, 5000)] {
        let params = Search::new(10).recall(target);
        for params in [params.metric(&Squared(Some("squared"))), params.metric(&WorstDot)] {
            assert!(visits(&reopened, &queries, params) < most_visits);
            assert!(recall(&reopened, &queries, params) >= target);
        }
    }
    // Another name is another metric, and that of a built-in one is not taken for it.
    assert!(reopened.info().structures[0].calibrated.contains(&"hausdorff".into()));
    for other in [Squared(None), Squared(Some("cubed")), Squared(Some("hausdorff"))] {
        assert!(plan(&reopened, queries.set(0), Search::new(10).metric(&other)).ends_with("is not calibrated"));
    }
}

#[test]
fn a_sample_of_queries_covers_sizes_that_no_stored_set_has() {
    let (_dir, mut index) = build(&kind("shapes", 5000, 0), &BuildOptions::new());
    let long_queries =
        |seed| sets_of(seed, (200, 17), 14..=16, |own, rng| mix(&normal(own, 17), &normal(rng, 17), 0.2));
    let held_out = long_queries(1);
    let params = Search::new(10).recall(0.9);
    index.calibrate(&Metric::Hausdorff).unwrap();
    assert!(plan(&index, held_out.set(0), params).ends_with("the query's size"));
    index.calibrate_on(&Metric::Hausdorff, &long_queries(2)).unwrap();
    assert!(plan(&index, held_out.set(0), params).contains("probe by sketches"));
    assert!(recall(&index, &held_out, params) >= 0.9);
}

#[test]
fn a_calibration_that_fails_changes_nothing() {
    let (dir, mut index) = build(&kind("noise", 500, 0), &BuildOptions::new());
    let before = contents(dir.path());
    assert!(matches!(index.calibrate(&Squared(None)), Err(Error::UnnamedMetric)));
    assert!(matches!(index.calibrate_with(&WorstDot, None, |_| ControlFlow::Break(())), Err(Error::Cancelled)));
    let _writer = IndexWriter::open(dir.path()).unwrap();
    assert!(index.calibrate(&WorstDot).unwrap_err().to_string().contains("another writer"));
    drop(_writer);
    assert!(before == contents(dir.path()));
}

#[test]
fn a_metric_of_dot_products_is_not_taken_for_maxsim() {
    let sets = kind("topics", 500, 0);
    let (_dir, index) = build(&sets, &BuildOptions::new());
    let params = Search::new(usize::MAX).metric(&WorstDot);
    let all = index.search(sets.set(0), &params.method(Method::Scan)).unwrap().hits;
    assert!(all[9].distance < 0.0);
    assert_eq!(
        index.search(sets.set(0), &params.within(all[9].distance).method(Method::Exact)).unwrap().hits,
        all[..10]
    );
}

#[test]
fn a_calibration_that_was_asked_for_survives_merges() {
    let sets = kind("topics", 9000, 0);
    let queries = kind("topics", 300, 1);
    let (dir, live) = create(&BuildOptions::new());
    let add = |rows: std::ops::Range<usize>| {
        let mut writer = live.writer().unwrap();
        rows.for_each(|row| _ = writer.add(sets.set(row)).unwrap());
        writer.commit().unwrap();
    };
    add(0..3000);
    let percentile: Metric = "hausdorff-p75".parse().unwrap();
    let own = Squared(Some("squared"));
    live.calibrate_with(&percentile, Some(&generator(96).sets(9000..9300)), go_on).unwrap();
    live.calibrate_with(&own, None, go_on).unwrap();
    add(3000..9000);
    live.close().unwrap();

    let index = Index::open(dir.path()).unwrap();
    assert_eq!(index.info().segments, 1);
    for metric in [&percentile as &dyn flyset::SetMetric, &own] {
        let params = Search::new(10).metric(metric).recall(0.95);
        assert!(plan(&index, queries.set(0), params).contains("probe by sketches"));
        assert!(recall(&index, &queries, params) >= 0.95);
    }
}
