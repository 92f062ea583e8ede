//! Compact storage: small, near the original, searched exactly as it is stored, and never changed by a merge.

use super::{
    long_sets::{passages, questions},
    *,
};

/// Each with its bytes for a vector of dimension 32 at most, and its greatest error on unit vectors.
const COMPACT: [(Storage, u64, f32); 3] =
    [(Storage::Int8, 46, 0.01), (Storage::FourBit, 30, 0.1), (Storage::TwoBit, 22, 0.3)];

fn mean_error(index: &Index, sets: &VecSets) -> f32 {
    let mut squares = 0.0;
    for (row, original) in sets.iter().enumerate() {
        let stored = index.get(&row.to_string()).unwrap();
        squares += stored.values().iter().zip(original.values()).map(|(a, b)| (a - b).powi(2)).sum::<f32>();
    }
    (squares / sets.vector_count() as f32).sqrt()
}

/// `exact` and `scan` must both give the definition's answer over the vectors that the index gives back.
#[track_caller]
fn assert_exact_over_stored(index: &Index, query: VecSet<'_>, params: Search<'_>, metric: Metric) {
    let params = params.metric(&metric);
    let scan = index.search(query, &params.method(Method::Scan)).unwrap();
    assert_eq!(index.search(query, &params.method(Method::Exact)).unwrap(), scan, "{metric}");
    for hit in scan.hits.iter().chain(&index.search(query, &params).unwrap().hits) {
        let truth = oracle(metric, query, index.get(&hit.id).unwrap().set(0));
        assert!((hit.distance - truth).abs() <= 1e-5 * truth.abs(), "{metric}: {} is not {truth}", hit.distance);
    }
}

#[test]
fn it_keeps_no_floats_and_loses_what_its_bits_say() {
    let sets = passages("text", 800);
    for (storage, most_bytes, most_error) in COMPACT {
        let (dir, index) = build(&sets, &BuildOptions::new().storage(storage));
        let on_disk: usize = contents(dir.path()).values().map(Vec::len).sum();
        assert!(on_disk as u64 <= most_bytes * sets.vector_count() as u64, "{storage}: {on_disk}");
        assert!(mean_error(&index, &sets) < most_error, "{storage}");
        for (query, &metric) in questions("text", 10).iter().zip(Metric::ALL) {
            assert_exact_over_stored(&index, query, Search::new(5), metric);
        }
        let found = index.search_like("3", &Search::new(2).method(Method::BioVssPlus)).unwrap();
        assert_eq!(found.hits.len(), 2);
    }
}

#[test]
fn adds_deletes_and_merges_change_no_stored_vector() {
    let sets = passages("text", 900);
    let queries = questions("text", 2);
    for &storage in Storage::ALL {
        let (dir, mut index) = build(&sets.set(0).into(), &BuildOptions::new().storage(storage));
        let mut known = state(&index);
        for (start, end) in [(1, 2), (2, 40), (40, 300), (300, 330), (330, 340), (340, 900)] {
            let mut writer = IndexWriter::open(dir.path()).unwrap();
            (start..end).for_each(|row| writer.add_with_id(&row.to_string(), sets.set(row)).unwrap());
            for id in known.keys().step_by(7).skip(1).cloned().collect::<Vec<_>>() {
                writer.delete(&id).unwrap();
                known.remove(&id);
            }
            writer.flush();
            index = writer.commit().unwrap();
            let now = state(&index);
            assert_eq!(now.len(), known.len() + end - start);
            assert!(known.iter().all(|(id, vectors)| now[id] == *vectors), "{storage}: an add changed a vector");
            known = now;
            let filter = index.except((0..900).step_by(2).map(|row| row.to_string()));
            assert_exact_over_stored(&index, queries.set(0), Search::new(3), Metric::MaxSim);
            assert_exact_over_stored(&index, queries.set(1), Search::new(3).filter(&filter), Metric::Hausdorff);
        }
        let mut writer = IndexWriter::open(dir.path()).unwrap();
        writer.delete("899").unwrap();
        known.remove("899");
        writer.compact();
        index = writer.commit().unwrap();
        assert!(index.info().segments == 1 && state(&index) == known, "{storage}: a merge changed a vector");
    }
}

#[test]
fn the_log_keeps_floats_and_a_change_of_attributes_keeps_codes() {
    let sets = passages("text", 40);
    let (_dir, index) = build(&sets, &BuildOptions::new().storage(Storage::TwoBit));
    let stored = state(&index);
    let live = LiveIndex::new(index, &LiveOptions::new());
    assert_eq!(put(&live, "new", sets.set(0)).unwrap().get("new").unwrap().values(), sets.set(0).values());
    let mut writer = live.writer().unwrap();
    writer.set_attributes("3", [("seen", [true])]).unwrap();
    writer.add_with_id("newer", sets.set(1)).unwrap();
    writer.set_attributes("4", [("seen", [false])]).unwrap();
    let index = writer.commit().unwrap();
    let now = state(&index);
    assert!(now.len() == 42 && stored.iter().all(|(id, vectors)| now[id] == *vectors));
    assert_eq!(["3", "4"].map(|id| index.attribute(id, "seen").unwrap()), [[true.into()], [false.into()]]);
}

#[test]
fn an_index_that_grew_from_one_set_is_nearly_as_accurate_as_one_built_at_once() {
    let sets = passages("text", 1200);
    let options = BuildOptions::new().storage(Storage::TwoBit);
    let (dir, mut grown) = build(&sets.set(0).into(), &options);
    for start in (1..1200).step_by(200) {
        let mut writer = IndexWriter::open(dir.path()).unwrap();
        sets.iter().skip(start).take(200).for_each(|set| _ = writer.add(set).unwrap());
        grown = writer.commit().unwrap();
    }
    let ratio = mean_error(&grown, &sets) / mean_error(&build(&sets, &options).1, &sets);
    assert!(ratio < 1.15, "{ratio}");
}

#[test]
fn short_sets_and_points_can_be_compact_too() {
    let points = sets_of(1, (500, 3), 2..=9, |_, rng| normal(rng, 3));
    for (sets, engine) in [(kind("topics", 1500, 0), "centroids"), (points, "points")] {
        let (_dir, index) = build(&sets, &BuildOptions::new().storage(Storage::FourBit));
        assert_eq!(index.info().structures[0].engine, engine);
        for (query, &metric) in sets.iter().zip(Metric::ALL) {
            assert_exact_over_stored(&index, query, Search::new(5), metric);
        }
    }
}

#[test]
fn a_value_out_of_range_is_refused_and_the_build_goes_on() {
    let dir = tempfile::tempdir().unwrap();
    let mut builder = IndexBuilder::create(dir.path(), &BuildOptions::new().storage(Storage::Int8)).unwrap();
    let error = builder.add_with_id("huge", set(&[0.0, 1.0, 0.0, 3e20], 2)).unwrap_err().to_string();
    assert!(error.contains("vector 1 of the set \"huge\"") && error.contains("int8"), "{error}");
    builder.add(set(&[0.5; 20], 20)).unwrap();
    assert_eq!(builder.finish().unwrap().get("0").unwrap().values(), [0.5; 20]);
}
