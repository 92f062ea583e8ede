//! The indexes that earlier releases stored. Their fixtures are never written again.

use super::*;

/// What the fixture of format 1 holds, as plain arithmetic that no library's update can change.
fn fixture_set(number: u32) -> Vec<f32> {
    let value = |at: u32| (((number * 8 + at).wrapping_mul(2_654_435_761) >> 9).wrapping_pow(2) % 1021) as f32 / 64.0;
    (0..if number.is_multiple_of(5) { 8 } else { 4 }).map(value).collect()
}

fn assert_exact_is_the_oracle(index: &Index) {
    let sets = state(index);
    for (number, metric) in (8000..).zip(Metric::ALL) {
        let query = fixture_set(number);
        let mut truth: Vec<f64> = sets.values().map(|it| oracle(*metric, set(&query, 4), set(it, 4))).collect();
        truth.sort_by(f64::total_cmp);
        let hits = index.search(set(&query, 4), &Search::new(10).metric(metric).method(Method::Exact)).unwrap().hits;
        assert_eq!(hits.len(), 10);
        assert!(
            hits.iter().zip(truth).all(|(hit, truth)| (hit.distance - truth).abs() <= 1e-5 * truth.abs()),
            "{metric}"
        );
    }
}

#[test]
fn the_first_format_opens_whole_and_gives_the_same_answers() {
    let dir = fixture("format-1");
    let files = contents(dir.path());
    let index = Index::open(dir.path()).unwrap();
    let sets =
        (0..4099).map(|number| (number.to_string(), fixture_set(number))).chain([("ü".into(), fixture_set(5000))]);
    assert_eq!(state(&index), sets.collect());
    assert_eq!(index.texts("ü").unwrap(), ["one", "zwö"]);
    assert_eq!(index.model(), Some(&Model::new("a/b", "mean", "1234")));
    let answer = |method| {
        ids(&index.search(set(&fixture_set(6005), 4), &Search::new(4).method(method).candidates(60)).unwrap()).join(" ")
    };
    insta::assert_snapshot!(Method::ALL[..5].iter().map(|&method| format!("{method}: {}\n", answer(method))).collect::<String>(), @r"
    auto: 155 2865 3005 195
    exact: 155 2865 3005 195
    scan: 155 2865 3005 195
    biovss: 155 2865 195 1125
    biovss++: 155 2865 195 1125
    ");
    // Every fifth set has the rarer size, and the target holds for those alone too.
    for step in [1, 5] {
        let mut queries = VecSets::new(4).unwrap();
        (7000..).step_by(step).take(300).for_each(|number| queries.push(set(&fixture_set(number), 4)).unwrap());
        let found = recall(&index, &queries, Search::new(10));
        assert!(found >= 0.99, "{step}: {found}");
        assert!(plan(&index, queries.set(0), Search::new(10)).contains("probe"));
    }
    assert_exact_is_the_oracle(&index);
    assert_eq!(index.info().format_version, 1);
    assert!(contents(dir.path()) == files);
    assert_eq!(IndexWriter::open(dir.path()).unwrap().add(set(&[0.0; 4], 4)).unwrap(), "4100");
}

#[test]
fn the_first_format_is_upgraded_by_a_merge_or_a_compaction_and_loses_nothing() {
    let has_old_files = |dir: &Path| dir.join("000001-vectors.flyset").exists();
    for change in ["delete", "merge", "compact"] {
        let dir = fixture("format-1");
        let mut writer = IndexWriter::open(dir.path()).unwrap();
        let mut expected = state(writer.index());
        match change {
            "delete" => {
                writer.delete("5").unwrap();
                expected.remove("5");
            }
            "merge" => {
                for values in (10_000..13_000).map(fixture_set) {
                    expected.insert(writer.add(set(&values, 4)).unwrap(), values);
                }
            }
            _ => writer.compact(),
        }
        writer.commit().unwrap();
        Index::verify(dir.path()).unwrap();
        let index = Index::open(dir.path()).unwrap();
        assert_eq!((index.info().format_version, has_old_files(dir.path())), (3, change == "delete"), "{change}");
        assert_eq!(state(&index), expected, "{change}");
        assert_eq!(index.texts("ü").unwrap(), ["one", "zwö"]);
        assert_eq!(index.model(), Some(&Model::new("a/b", "mean", "1234")));
        assert!(index.stores_paper(), "the fixture chose its hash codes");
        assert_exact_is_the_oracle(&index);
    }
}

#[test]
fn a_compaction_upgrades_an_old_segment_that_has_lost_nothing() {
    let dir = fixture("format-1");
    // Unlike a lone writer, this merges nothing in its commit.
    let live = LiveIndex::open(dir.path()).unwrap();
    let mut writer = live.writer().unwrap();
    (0..4099).for_each(|number| writer.delete(&number.to_string()).unwrap());
    writer.commit().unwrap();
    drop(live);
    assert!(dir.path().join("000020-vectors.flyset").exists());
    let mut writer = IndexWriter::open(dir.path()).unwrap();
    writer.compact();
    assert_eq!(writer.commit().unwrap().ids().collect::<Vec<_>>(), ["ü"]);
    assert!(!dir.path().join("000020-vectors.flyset").exists());
}
