//! Queries that are far from all that they may return, among topics that lie well apart.

use std::ops::{Range, RangeInclusive};

use rand::RngExt;

use super::*;

const TOPICS: u64 = 50;

/// Each set is of the topic that its position gives, among `topics`.
fn of_topics(topics: Range<u64>, count: usize, dim: usize, sizes: RangeInclusive<usize>, seed: u64) -> VecSets {
    let mut rng = <data::Rng as rand::SeedableRng>::seed_from_u64(seed);
    let mut sets = VecSets::new(dim).unwrap();
    for topic in topics.cycle().take(count) {
        let size = rng.random_range(sizes.clone());
        let values: Vec<f32> = (0..size).flat_map(|_| mix(&word(topic, dim), &normal(&mut rng, dim), 0.9)).collect();
        sets.push(set(&values, dim)).unwrap();
    }
    sets
}

/// Calibrates `metric` on queries of the stored topics, and then takes their neighbours away in three ways.
fn assert_recall_holds(engine: &str, (count, dim): (usize, usize), sizes: RangeInclusive<usize>, metric: Metric) {
    let (dir, mut index) = build(&of_topics(0..TOPICS, count, dim, sizes.clone(), 0), &BuildOptions::new());
    assert_eq!(index.info().structures[0].engine, engine);
    let queries = |topics, seed| of_topics(topics, 100, dim, sizes.clone(), seed);
    if engine == "centroids" {
        index.calibrate_on(&metric, &queries(0..TOPICS, 1)).unwrap();
    } else {
        index.calibrate(&metric).unwrap();
    }
    let params = Search::new(10).metric(&metric);
    let explained = index.search_batch(&queries(0..TOPICS, 2), &params.explain(true)).unwrap();
    let steps = explained.iter().flat_map(|found| &found.explanation.as_ref().unwrap().steps);
    let bounded: usize = steps.filter(|step| step.name == "codes").map(|step| step.sets).sum();
    assert!(bounded < 100 * count / 8, "usual queries must still stop early, but bound {bounded} sets");

    let assert_met = |index: &Index, queries: &VecSets, params, case: &str| {
        let found = recall(index, queries, params);
        assert!(found >= 0.98, "{engine}, {metric}, {case}: {found}");
    };
    assert_met(&index, &queries(TOPICS..2 * TOPICS, 3), params, "new topics");
    let lost: Vec<String> = (0..count as u64).filter(|id| id % TOPICS < 9).map(|id| id.to_string()).collect();
    let others = index.except(&lost);
    assert_met(&index, &queries(0..9, 4), params.filter(&others), "a filter");
    let mut writer = IndexWriter::open(dir.path()).unwrap();
    lost.iter().for_each(|id| writer.delete(id).unwrap());
    let after = writer.commit().unwrap();
    assert_eq!(after.info().deleted, lost.len());
    assert_met(&after, &queries(0..9, 5), params, "deletes");
}

#[test]
fn short_sets_keep_their_recall() {
    for metric in [Metric::Hausdorff, Metric::MeanMin] {
        assert_recall_holds("quantized", (5000, 32), 2..=6, metric);
    }
}

#[test]
fn long_sets_keep_their_recall() {
    assert_recall_holds("centroids", (2000, 48), 16..=24, Metric::MaxSim);
}
