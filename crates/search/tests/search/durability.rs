//! Failed commits, damaged files, and the files of earlier releases.

use flyset_store::failpoints::with_failures;
use rand::{RngExt, SeedableRng};

use super::*;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");

fn copy(from: &Path) -> TempDir {
    let dir = tempfile::tempdir().unwrap();
    contents(from).iter().for_each(|(name, bytes)| fs::write(dir.path().join(name), bytes).unwrap());
    dir
}

fn change(dir: &Path, kind: &str) -> Result<Index, Error> {
    let (mut writer, values) = (IndexWriter::open(dir)?, [0.5; 400]);
    match kind {
        "add" => writer.add(set(&values[..2], 2)).map(drop)?,
        "add and merge" => writer.add(set(&values, 2)).map(drop)?,
        "replace" => writer.replace("3", set(&values[..2], 2))?,
        "delete" => writer.delete("4")?,
        _ => writer.compact(),
    }
    writer.commit()
}

#[test]
fn a_failure_or_kill_at_any_step_of_any_commit_leaves_the_old_state_or_the_new() {
    let (origin, _) = build(&sets_of(0, (30, 2), 2..=3, |_, rng| normal(rng, 2)), &instant());
    let old = state(&change(origin.path(), "replace").unwrap());
    fs::write(origin.path().join("notes.txt"), "mine").unwrap();
    for kind in ["add", "add and merge", "replace", "delete", "compact"] {
        let clean = copy(origin.path());
        let (new, steps) = with_failures(usize::MAX..=usize::MAX, || state(&change(clean.path(), kind).unwrap()));
        assert!(steps > 8);
        for failing in (0..steps).flat_map(|step| [step..=step, step..=usize::MAX]) {
            let dir = copy(origin.path());
            let is_done = with_failures(failing.clone(), || change(dir.path(), kind).is_ok()).0;
            Index::verify(dir.path()).unwrap();
            let index = Index::open(dir.path()).unwrap();
            assert!(state(&index) == new || (!is_done && state(&index) == old), "{kind}, {failing:?}");
            drop(IndexWriter::open(dir.path()).unwrap());
            let bytes: usize = contents(dir.path()).values().map(Vec::len).sum();
            assert_eq!(bytes as u64, index.info().bytes + "mine".len() as u64, "{kind}, {failing:?}");
        }
    }
}

#[test]
fn verify_names_any_damaged_file_and_nothing_panics() {
    let (dir, mut rng) = (copy(&Path::new(FIXTURES).join("format-1")), data::Rng::seed_from_u64(1));
    for (name, bytes) in contents(dir.path()) {
        for round in 0..24 {
            let (mut damaged, path) = (bytes.clone(), dir.path().join(&name));
            // The start of a body holds most of what is structure.
            let at = rng.random_range(0..if round % 2 == 0 { bytes.len() } else { bytes.len().min(160) });
            match round % 8 {
                0 | 1 => damaged.truncate(at),
                2 => damaged[at.min(64)..bytes.len() - 4].iter_mut().step_by(7).for_each(|byte| *byte = !*byte),
                _ => damaged[at] ^= 1 << rng.random_range(0..8),
            }
            fs::write(&path, &damaged).unwrap();
            let error = Index::verify(dir.path()).unwrap_err().to_string();
            assert!(error.contains(name.to_str().unwrap()), "{name:?}: {error}");
            if let Ok(index) = Index::open(dir.path()) {
                for (&method, metric) in Method::ALL.iter().zip(Metric::ALL.iter().cycle().skip(round / 3)) {
                    let params = Search::new(3).method(method).metric(metric).explain(true);
                    _ = (index.search(set(&[0.5; 8], 4), &params), index.search_like("7", &params), index.texts("ü"));
                }
            }
        }
        fs::write(dir.path().join(name), bytes).unwrap();
    }
}

#[test]
fn damage_is_never_merged_under_a_new_checksum() {
    let (dir, _) = build(&kind("noise", 50, 0), &instant());
    let (name, mut bytes) =
        contents(dir.path()).into_iter().find(|it| it.0.to_str().unwrap().contains("vectors")).unwrap();
    bytes[100] ^= 1;
    fs::write(dir.path().join(name), bytes).unwrap();
    let mut writer = IndexWriter::open(dir.path()).unwrap();
    writer.delete("9").unwrap();
    writer.compact();
    assert!(writer.commit().unwrap_err().to_string().contains("checksum"));
}

/// What the fixture of format 1 holds, as plain arithmetic that no library's update can change.
fn fixture_set(number: u32) -> Vec<f32> {
    let value = |at: u32| (((number * 8 + at).wrapping_mul(2_654_435_761) >> 9).wrapping_pow(2) % 1021) as f32 / 64.0;
    (0..if number.is_multiple_of(5) { 8 } else { 4 }).map(value).collect()
}

#[test]
#[ignore = "run once for each new format version; a released fixture never changes"]
fn write_the_fixture() {
    let dir = Path::new(FIXTURES).join("format-1");
    let mut builder =
        IndexBuilder::create(&dir, &instant().storage(Storage::F16).model(Model::new("a/b", "mean", "1234"))).unwrap();
    (0..4100).for_each(|number| builder.add(set(&fixture_set(number), 4)).unwrap());
    builder.finish().unwrap();
    let mut writer = IndexWriter::open(&dir).unwrap();
    writer.delete("4099").unwrap();
    writer.add_with_id("ü", set(&fixture_set(5000), 4)).unwrap();
    writer.keep_texts(&["one", "zwö"]).unwrap();
    writer.commit().unwrap();
}

#[test]
fn the_first_format_opens_whole_and_gives_the_same_answers() {
    let dir = copy(&Path::new(FIXTURES).join("format-1"));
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
    }
    assert_eq!(IndexWriter::open(dir.path()).unwrap().add(set(&[0.0; 4], 4)).unwrap(), "4100");
}

#[test]
fn a_newer_format_is_refused() {
    let dir = tempfile::tempdir().unwrap();
    flyset_store::Transaction::create(dir.path(), false)
        .unwrap()
        .commit(&[], &serde_json::json!({ "format_version": 99 }))
        .unwrap();
    assert!(Index::open(dir.path()).unwrap_err().to_string().contains("newer"));
}
