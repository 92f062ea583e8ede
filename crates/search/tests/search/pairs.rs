//! The self-join, against all distances in float64.

use std::{
    collections::BTreeSet,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use flyset::{NearPair, column};

use super::*;

fn all_pairs(index: &Index, params: Search<'_>) -> Vec<NearPair> {
    index.pairs(&params).unwrap().flat_map(Result::unwrap).collect()
}

fn numbers(pairs: &[NearPair]) -> Vec<(usize, usize)> {
    pairs.iter().map(|pair| (pair.a.parse().unwrap(), pair.b.parse().unwrap())).collect()
}

/// In two segments, or in one and the log, without every tenth set. The attribute `even` is true of the even ones.
fn two_segments(sets: &VecSets) -> (TempDir, Index) {
    let dir = tempfile::tempdir().unwrap();
    let split = sets.len() * 9 / 10;
    let record =
        |at: usize| Record::new(sets.set(at)).with_id(at.to_string()).with_attribute("even", [at.is_multiple_of(2)]);
    let mut builder = IndexBuilder::create(dir.path(), &BuildOptions::new()).unwrap();
    for at in 0..split {
        builder.add_record(&record(at)).unwrap();
    }
    builder.finish().unwrap();
    let mut writer = IndexWriter::open(dir.path()).unwrap();
    for at in (split..sets.len()).filter(|at| at % 10 != 9) {
        writer.add_record(&record(at)).unwrap();
    }
    (9..split).step_by(10).for_each(|at| writer.delete(&at.to_string()).unwrap());
    let index = writer.commit().unwrap();
    let info = index.info();
    assert!(info.segments == 2 || info.logged > 0);
    (dir, index)
}

#[test]
fn every_pair_within_a_distance_comes_once_or_by_a_directed_metric_in_each_direction() {
    let points = sets_of(0, (400, 2), 1..=9, |_, rng| normal(rng, 2));
    for sets in [points, kind("noise", 200, 0), sets_of(0, (100, 12), 16..=20, |_, rng| normal(rng, 12))] {
        let (_dir, index) = two_segments(&sets);
        let live: Vec<usize> = (0..sets.len()).filter(|at| at % 10 != 9).collect();
        let even = index.matching(&column("even").eq(true)).unwrap();
        for metric in Metric::ALL.iter().filter(|metric| !metric.is_score()) {
            let is_directed = [Metric::DirectedHausdorff, Metric::MeanMin].contains(metric);
            let ordered = live.iter().flat_map(|&a| live.iter().map(move |&b| (a, b)));
            let wanted = ordered.filter(|&(a, b)| a < b || (is_directed && a > b));
            let mut truth: Vec<_> = wanted.map(|(a, b)| (oracle(*metric, sets.set(a), sets.set(b)), (a, b))).collect();
            truth.sort_by(|x, y| x.0.total_cmp(&y.0));
            let count = (300..).find(|&at| truth[at].0 > truth[at - 1].0 * 1.0001).unwrap();
            let params = Search::new(usize::MAX).metric(metric).within(truth[count - 1].0.midpoint(truth[count].0));
            let mut expected: Vec<_> = truth[..count].iter().map(|pair| pair.1).collect();
            expected.sort_unstable();

            let pairs = all_pairs(&index, params.method(Method::Exact));
            let mut found = numbers(&pairs);
            for (pair, &(a, b)) in pairs.iter().zip(&found) {
                assert!((pair.distance / oracle(*metric, sets.set(a), sets.set(b)) - 1.0).abs() < 1e-4);
            }
            found.sort_unstable();
            assert_eq!(found, expected, "{metric}");
            assert!(all_pairs(&index, params).len() * 100 >= count * 99, "{metric}");

            let mut found = numbers(&all_pairs(&index, params.method(Method::Exact).filter(&even)));
            found.sort_unstable();
            expected.retain(|(a, b)| a % 2 == 0 && b % 2 == 0);
            assert_eq!(found, expected, "{metric}");
        }
    }
}

#[test]
fn each_set_gets_its_k_nearest_and_threads_change_nothing() {
    let (_dir, index) = two_segments(&kind("noise", 200, 0));
    let hits = |id: &str| index.search_like(id, &Search::new(3)).unwrap().hits.into_iter().map(|hit| hit.id);
    let expected: Vec<_> = index.ids().flat_map(|a| hits(&a).map(move |b| (a.to_string(), b))).collect();
    let pairs = all_pairs(&index, Search::new(3));
    assert_eq!(pairs.iter().map(|pair| (pair.a.clone(), pair.b.clone())).collect::<Vec<_>>(), expected);
    let within = Search::new(usize::MAX).within(pairs[0].distance);
    assert_eq!(on_threads(1, || all_pairs(&index, within)), on_threads(5, || all_pairs(&index, within)));
}

#[test]
fn groups_are_what_chains_of_pairs_connect() {
    let places = [50.0, 0.0, 20.0, 2.0, 51.0, 1.0, 3.0, 30.0, 30.0];
    let (_dir, index) = build(&VecSets::from_lengths(places.to_vec(), 1, &[1; 9]).unwrap(), &BuildOptions::new());
    let params = Search::new(usize::MAX).within(1.0);
    let groups = index.pairs(&params).unwrap().groups().unwrap();
    assert_eq!(groups, [&["0", "4"][..], &["1", "3", "5", "6"], &["7", "8"]]);
    assert_eq!(numbers(&all_pairs(&index, params)).into_iter().collect::<BTreeSet<_>>().len(), 5);
    let stopped = index.pairs(&params).unwrap().groups_with(|_| std::ops::ControlFlow::Break(()));
    assert!(matches!(stopped, Err(Error::Cancelled)));
}

#[test]
fn a_crowd_of_copies_is_one_group_for_few_measurements() {
    static MEASURED: AtomicUsize = AtomicUsize::new(0);
    struct Counted(Metric);
    impl flyset::Monotone for Counted {
        fn reduce(&self, summary: &mut flyset::Summary) -> f64 {
            MEASURED.fetch_add(1, Relaxed);
            self.0.reduce(summary)
        }
        fn covers_forward(&self) -> bool {
            true
        }
        fn properties(&self) -> flyset::Properties {
            self.0.properties()
        }
    }
    // Two crowds, a chain that leads away from the first, a pair, and a set that is alone.
    let copies = (0..6000).map(|at| if at % 20 == 0 { 100.0 } else { 0.0 });
    let places: Vec<f32> = copies.chain([2.0, 1.0, 3.0, 50.0, 51.0, 70.0]).collect();
    let sets = VecSets::from_lengths(places.clone(), 1, &vec![1; places.len()]).unwrap();
    let (_dir, index) = two_segments(&sets);
    let among = |range: std::ops::Range<f32>| -> Vec<String> {
        (0..places.len()).filter(|&at| at % 10 != 9 && range.contains(&places[at])).map(|at| at.to_string()).collect()
    };
    for metric in [Metric::Hausdorff, Metric::DirectedHausdorff].map(Counted) {
        let params = Search::new(usize::MAX).within(1.0).metric(&metric);
        let groups = on_threads(1, || index.pairs(&params).unwrap().groups().unwrap());
        assert_eq!(groups, [among(99.0..101.0), among(0.0..4.0), among(50.0..52.0)]);
        assert!(MEASURED.swap(0, Relaxed) < 200 * places.len());
    }
}
