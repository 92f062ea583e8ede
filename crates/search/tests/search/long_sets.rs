//! The engine for long sets: exact where it says so, and at its recall on queries that are unlike the stored sets.

use rand::RngExt;

use super::{data::Rng, *};

const DIM: usize = 32;
const KINDS: [&str; 4] = ["text", "patches", "noise", "far and uneven"];

fn unit(mut vector: Vec<f32>) -> Vec<f32> {
    flyset_vecset::normalize(&mut vector);
    vector
}

/// A word by Zipf's law, or one of a few that belong to the set's own topic.
fn token(own: &mut Rng, rng: &mut Rng, share_of_topic: f64) -> Vec<f32> {
    let topic = own.random_range(0..300_u64);
    let common = (20_000_f64).powf(rng.random()) as u64;
    let number = if rng.random_bool(share_of_topic) { 100_000 + 8 * topic + rng.random_range(0..12) } else { common };
    mix(&mix(&word(number, DIM), &word(topic, DIM), 0.3), &normal(rng, DIM), 0.35)
}

/// Stored sets of 20 to 60 vectors.
pub fn passages(kind: &str, count: usize) -> VecSets {
    sets_of(0, (count, DIM), 20..=60, |own, rng| match kind {
        "text" => unit(token(own, rng, 0.2)),
        "patches" => {
            let page = word(own.random_range(0..40), DIM);
            let is_blank = rng.random_bool(0.5);
            unit(if is_blank {
                mix(&word(77, DIM), &normal(rng, DIM), 0.05)
            } else {
                mix(&page, &normal(rng, DIM), 1.2)
            })
        }
        "noise" => normal(rng, DIM),
        _ => mix(&[30.0; DIM], &token(own, rng, 0.2), (0.3 * normal(own, 1)[0]).exp()),
    })
}

/// Queries of 6 to 12 vectors, from another distribution: moved, noisier, and with a vector that repeats as padding does.
pub fn questions(kind: &str, count: usize) -> VecSets {
    sets_of(1, (count, DIM), 6..=12, |own, rng| {
        let padding = normal(own, DIM);
        let vector = if rng.random_bool(0.25) { padding } else { mix(&token(own, rng, 0.5), &word(5, DIM), 0.4) };
        let vector = mix(&vector, &normal(rng, DIM), 0.3);
        if kind == "far and uneven" { mix(&[30.0; DIM], &vector, 1.0) } else { unit(vector) }
    })
}

fn bounded(index: &Index, queries: &VecSets, params: Search<'_>) -> usize {
    let answers = index.search_batch(queries, &params.explain(true)).unwrap();
    let steps = answers.iter().flat_map(|found| &found.explanation.as_ref().unwrap().steps);
    steps.filter(|step| step.name == "codes").map(|step| step.sets).sum::<usize>() / queries.len()
}

/// The recall of `auto` at each of `targets`.
fn recalls<const N: usize>(index: &Index, queries: &VecSets, params: Search<'_>, targets: [f64; N]) -> [f64; N] {
    let truth = index.search_batch(queries, &params.method(Method::Exact)).unwrap();
    targets.map(|target| {
        let found = index.search_batch(queries, &params.recall(target)).unwrap();
        found.iter().zip(&truth).map(|(found, truth)| share_found(found, truth)).sum::<f64>() / queries.len() as f64
    })
}

#[track_caller]
fn assert_targets_are_met(index: &Index, queries: &VecSets, params: Search<'_>, case: &str) {
    let [low, high] = recalls(index, queries, params, [0.9, 0.99]);
    assert!(low >= 0.9 && high >= 0.99, "{case}: {low} and {high}");
}

#[test]
fn each_target_is_met_on_unlike_kinds_of_long_sets() {
    let mut early_stops = 0;
    for kind in KINDS {
        let (_dir, index) = build(&passages(kind, 2000), &BuildOptions::new());
        assert_eq!(index.info().structures[0].engine, "centroids");
        let queries = questions(kind, 100);
        let metrics = if kind == "text" { Metric::ALL } else { &[Metric::MaxSim, Metric::Chamfer, Metric::Hausdorff] };
        for metric in metrics {
            let params = Search::new(10).metric(metric);
            assert_targets_are_met(&index, &queries, params, &format!("{kind}, {metric}"));
            early_stops += usize::from(bounded(&index, &queries, params.recall(0.9)) < 1000);
        }
    }
    // A full pass meets any target, and would test nothing.
    assert!(early_stops >= 5, "{early_stops}");
}

/// All words are equally common, and there are too many for each to have a centroid. So close pairs hide.
#[test]
fn each_target_is_met_where_centroids_hide_the_matches() {
    let words =
        |seed, count, len| sets_of(seed, (count, 128), len..=len, |_, rng| unit(word(rng.random_range(0..2000), 128)));
    let (_dir, index) = build(&words(0, 500, 100), &BuildOptions::new());
    assert_targets_are_met(&index, &words(1, 100, 32), Search::new(10).metric(&Metric::MaxSim), "rare words");
}

#[test]
fn the_target_holds_for_any_k_filter_range_and_number_of_segments() {
    let sets = passages("text", 5000);
    let dir = tempfile::tempdir().unwrap();
    let mut builder = IndexBuilder::create(dir.path(), &BuildOptions::new()).unwrap();
    sets.iter().take(4200).for_each(|set| builder.add(set).unwrap());
    let index = builder.finish().unwrap();
    let queries = questions("text", 60);
    let maxsim = |k| Search::new(k).metric(&Metric::MaxSim);
    // Where a quarter of the sets are hits, most are skimmed, but still not all.
    for (k, most_visits) in [(1, 3500), (100, 3500), (1000, 4100)] {
        assert_targets_are_met(&index, &queries, maxsim(k), &format!("k = {k}"));
        let visits = bounded(&index, &queries, maxsim(k).recall(0.9));
        assert!(visits < most_visits, "k = {k} visits {visits}");
    }
    let filter = index.only((0..4200).step_by(3).map(|row| row.to_string()));
    assert_targets_are_met(&index, &queries, maxsim(10).filter(&filter), "a filter");

    let mean_min = |k| Search::new(k).metric(&Metric::MeanMin);
    let mut total = 0.0;
    for query in queries.iter() {
        let truth = index.search(query, &mean_min(20).method(Method::Exact)).unwrap();
        total +=
            share_found(&index.search(query, &mean_min(usize::MAX).within(truth.hits[19].distance)).unwrap(), &truth);
    }
    assert!(total >= 0.99 * 60.0, "a range: {total}");

    let mut writer = IndexWriter::open(dir.path()).unwrap();
    sets.iter().skip(4200).for_each(|set| _ = writer.add(set).unwrap());
    (0..4200).step_by(9).for_each(|row| writer.delete(&row.to_string()).unwrap());
    let index = writer.commit().unwrap();
    assert_eq!(index.info().segments, 2);
    assert_targets_are_met(&index, &queries, maxsim(10), "two segments");
}

#[test]
fn exact_is_scan_on_any_number_of_threads() {
    for kind in KINDS {
        let sets = passages(kind, 600);
        let built = |threads| on_threads(threads, || build(&sets, &BuildOptions::new()));
        let (dir, index) = built(1);
        assert!(contents(dir.path()) == contents(built(3).0.path()), "threads change the files");
        for query in questions(kind, 3).iter().chain(sets.iter().take(2)) {
            for metric in Metric::ALL {
                let params = Search::new(7).metric(metric);
                let scan = index.search(query, &params.method(Method::Scan)).unwrap();
                assert_eq!(index.search(query, &params.method(Method::Exact)).unwrap(), scan, "{kind}, {metric}");
                let nearest = sets.set(scan.hits[0].id.parse().unwrap());
                let truth = oracle(*metric, query, nearest);
                assert!((scan.hits[0].distance - truth).abs() <= 1e-5 * truth.abs());
            }
        }
    }
}

#[test]
fn a_sample_of_queries_sets_the_stop_threshold() {
    let (dir, mut index) = build(&passages("text", 3000), &BuildOptions::new());
    let all = questions("text", 500);
    let part = |range: std::ops::Range<usize>| {
        let mut sets = VecSets::new(DIM).unwrap();
        range.for_each(|at| sets.push(all.set(at)).unwrap());
        sets
    };
    let held_out = part(300..500);
    let params = Search::new(10).metric(&Metric::MaxSim);
    index.calibrate(&Metric::MaxSim).unwrap();
    assert!(plan(&index, held_out.set(0), params).contains("cautious"), "stored sets stood in");
    let cautious = bounded(&index, &held_out, params.recall(0.9));

    assert!(index.calibrate_on(&Metric::MaxSim, &part(0..29)).unwrap_err().to_string().contains("at least 30"));
    index.calibrate_on(&Metric::MaxSim, &part(0..300)).unwrap();
    let index = Index::open(dir.path()).unwrap();
    assert!(plan(&index, held_out.set(0), params).contains("calibrated"));
    assert!(plan(&index, held_out.set(0), params.metric(&Metric::Chamfer)).contains("cautious"));
    assert!(bounded(&index, &held_out, params.recall(0.9)) < cautious);
    assert_targets_are_met(&index, &held_out, params, "calibrated");
}

#[test]
fn a_large_k_is_skimmed_and_meets_its_target() {
    for kind in ["text", "noise"] {
        let (_dir, index) = build(&passages(kind, 1500), &BuildOptions::new());
        let queries = questions(kind, 40);
        for (k, metric) in [(60, Metric::MaxSim), (300, Metric::MaxSim), (100, Metric::MeanMin)] {
            let params = Search::new(k).metric(&metric);
            assert!(plan(&index, queries.set(0), params).contains("skim"));
            assert_targets_are_met(&index, &queries, params, &format!("{kind}, {metric}, {k}"));
        }
    }
}
