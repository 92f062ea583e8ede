//! `auto` meets its target, on held-out queries.

use std::sync::LazyLock;

use rand::{SeedableRng, seq::SliceRandom};

use super::*;

static TOPICS: LazyLock<(TempDir, Index)> = LazyLock::new(|| {
    // The paper's structures make a build dear enough for its budget to reach every metric.
    let (dir, index) = build(&kind("topics", 8000, 0), &BuildOptions::new().paper(true));
    assert_eq!(index.info().structures[0].calibrated.len(), Metric::ALL.len());
    (dir, index)
});

#[test]
fn each_target_is_met_on_unlike_kinds_of_data() {
    let cases = [(Metric::Hausdorff, 0.9), (Metric::Hausdorff, 0.99), (Metric::MeanMin, 0.99), (Metric::MaxSim, 0.9)];
    let mut early_stops = [0; 2];
    for name in ["topics", "noise", "far clusters", "shapes", "words", "wild lengths"] {
        let (_dir, mut index) = build(&kind(name, 5000, 0), &BuildOptions::new());
        let queries = kind(name, 300, 1);
        // First with what the build's budget bought, and then with a full calibration.
        for (round, early_stops) in early_stops.iter_mut().enumerate() {
            for (metric, target) in cases {
                if round == 1 && (metric, target) != cases[1] {
                    index.calibrate(&metric).unwrap();
                }
                let params = Search::new(10).metric(&metric).recall(target);
                let found = recall(&index, &queries, params);
                assert!(found >= target, "{name}, {metric}, round {round}: {found} is under {target}");
                *early_stops += usize::from(visits(&index, &queries, params) < 2500);
            }
        }
    }
    // A full pass meets any target, and would test nothing.
    assert!(early_stops[0] >= 2 && early_stops[1] >= 16, "{early_stops:?}");
}

#[test]
fn the_target_holds_for_every_metric_k_and_size_of_query() {
    let (index, queries) = (&TOPICS.1, kind("topics", 300, 1));
    for metric in Metric::ALL {
        let found = recall(index, &queries, Search::new(10).metric(metric));
        assert!(found >= 0.99, "{metric}: {found}");
        assert!(visits(index, &queries, Search::new(10).metric(metric)) < 6000, "{metric} does not stop early");
    }
    for (k, target) in [(1, 0.95), (25, 0.99), (100, 0.9), (300, 0.99), (10, 0.999)] {
        let found = recall(index, &queries, Search::new(k).recall(target));
        assert!(found >= target, "k = {k}: {found}");
    }
    for size in [1, 12, 80] {
        let pool = kind("topics", 3000, 1);
        let count = (1200 / size).min(200);
        let queries =
            VecSets::from_lengths(pool.values()[..count * size * 96].to_vec(), 96, &vec![size; count]).unwrap();
        let found = recall(index, &queries, Search::new(10).recall(0.95));
        assert!(found >= 0.95, "queries of {size}: {found}");
    }
}

#[test]
fn a_lower_target_does_less_and_threads_change_nothing() {
    let (index, queries) = (&TOPICS.1, kind("topics", 60, 1));
    let [low, high, exact] = [0.9, 0.99, 1.0].map(|target| visits(index, &queries, Search::new(10).recall(target)));
    assert!(low < high && high < exact / 2, "{low} {high} {exact}");
    let long = set(&queries.values()[..96 * 100], 96);
    let answers = |threads| {
        on_threads(threads, || {
            (index.search_batch(&queries, &Search::new(10)).unwrap(), index.search(long, &Search::new(10)).unwrap())
        })
    };
    assert_eq!(answers(1), answers(4));
    insta::assert_snapshot!(ids(&index.search(queries.set(0), &Search::new(5).method(Method::Exact)).unwrap()).join(" "), @"4798 3224 6320 7777 4589");
}

#[test]
fn the_target_holds_under_any_filter() {
    let (index, mut rng) = (&TOPICS.1, data::Rng::seed_from_u64(1));
    let mut totals = [0.0; 8];
    for query in kind("topics", 100, 1).iter() {
        let all = index.search(query, &Search::new(usize::MAX).method(Method::Scan)).unwrap();
        let far: Vec<&str> = ids(&all).into_iter().rev().collect();
        let mut random = far.clone();
        random.shuffle(&mut rng);
        let lists = [7600, 4000, 80, 4].into_iter().flat_map(|kept| [&random[..kept], &far[..kept]]);
        for (total, list) in totals.iter_mut().zip(lists) {
            let (filter, kept): (_, std::collections::HashSet<_>) = (index.only(list), list.iter().collect());
            let mut truth = all.clone();
            truth.hits = all.hits.iter().filter(|hit| kept.contains(&&*hit.id)).take(10).cloned().collect();
            let search = |method| index.search(query, &Search::new(10).filter(&filter).method(method)).unwrap();
            assert_eq!(
                (search(Method::Exact), search(Method::BioVssPlus).hits.len()),
                (truth.clone(), truth.hits.len())
            );
            *total += share_found(&search(Method::Auto), &truth);
        }
    }
    assert!(totals.iter().all(|&total| total >= 99.0), "{totals:?}");
}

#[test]
fn filters_combine_count_unknown_ids_and_know_their_index() {
    let (index, queries) = (&TOPICS.1, kind("topics", 1, 1));
    let filter = index.only(["1", "2", "3", "3", "x"]).and(&index.except(["2", "y"])).unwrap();
    assert_eq!((filter.admitted(), filter.unknown()), (2, 2));
    assert_eq!(ids(&index.search_like("1", &Search::new(9).filter(&filter)).unwrap()), ["3"]);
    let reopened = Index::open(index.dir()).unwrap();
    assert_eq!(ids(&reopened.search_like("1", &Search::new(9).filter(&filter)).unwrap()), ["3"]);
    let (_dir, other) = build(&kind("topics", 5, 0), &instant());
    assert!(matches!(other.search(queries.set(0), &Search::new(1).filter(&filter)), Err(Error::ForeignFilter)));
}

#[test]
fn evaluation_agrees_with_a_count_of_hits() {
    let (index, queries, params) =
        (&TOPICS.1, kind("topics", 50, 1), Search::new(10).method(Method::BioVss).candidates(50));
    let evaluation = index.evaluate(&queries, &params).unwrap();
    assert!(evaluation.recall < 0.9 && (evaluation.recall - recall(index, &queries, params)).abs() < 1e-9);
    assert_eq!(index.evaluate_stored(20, &params.method(Method::Scan)).unwrap().worst_recall, 1.0);
}
