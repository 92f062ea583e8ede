//! Failed commits and damaged files.

use flyset::{Value, column};
use flyset_store::failpoints::with_failures;
use rand::{RngExt, SeedableRng};

use super::*;

const CHANGES: [&str; 9] =
    ["add", "add and merge", "replace", "attributes", "delete", "flush", "compact", "calibrate", "upkeep"];

fn change(dir: &Path, kind: &str) -> Result<Index, Error> {
    if kind == "calibrate" {
        let mut index = Index::open(dir)?;
        return index.calibrate(&Metric::Chamfer).map(|()| index);
    }
    if kind == "upkeep" {
        return add_and_settle(dir);
    }
    let mut writer = IndexWriter::open(dir)?;
    let dim = writer.index().dim();
    let values = vec![0.5; 2 * dim];
    let record = Record::new(set(&values, dim)).with_attribute("change", [kind]);
    match kind {
        "add" => writer.add_record(&record).map(drop)?,
        "add and merge" => (0..70).try_for_each(|_| writer.add_record(&record).map(drop))?,
        "replace" => writer.replace_record(&record.with_id("3")).map(drop)?,
        "attributes" => writer.set_attributes("5", [("change", [kind])])?,
        "delete" => writer.delete("4")?,
        "flush" => writer.flush(),
        _ => writer.compact(),
    }
    writer.commit()
}

/// One commit, and then the flush that the background would make, but on this thread.
fn add_and_settle(dir: &Path) -> Result<Index, Error> {
    let live = LiveIndex::open(dir)?;
    live.stop_background();
    let mut writer = live.writer()?;
    let dim = writer.index().dim();
    (0..20).try_for_each(|_| writer.add(set(&vec![0.25; dim], dim)).map(drop))?;
    writer.delete("4")?;
    let index = writer.commit()?;
    // The commit has returned, so it must last whatever happens now.
    _ = live.close();
    Ok(index)
}

/// Each set's vectors, and its attributes.
fn state(index: &Index) -> Vec<(String, Vec<f32>, Vec<Value>)> {
    let with_attributes = |(id, values): (String, _)| {
        let attributes = index.attributes().iter().flat_map(|it| index.attribute(&id, &it.name).unwrap()).collect();
        (id, values, attributes)
    };
    super::state(index).into_iter().map(with_attributes).collect()
}

#[test]
fn a_failure_or_kill_at_any_step_of_any_commit_leaves_the_old_state_or_the_new() {
    fail_every_step(&sets_of(0, (30, 2), 2..=3, |_, rng| normal(rng, 2)), &instant());
}

#[test]
fn the_same_holds_for_the_first_write_to_an_earlier_format() {
    let origin = fixture("format-2/points");
    fail_every_change(origin.path(), &["add", "upkeep"]);
}

#[test]
fn the_same_holds_for_long_sets_as_floats_and_as_codes() {
    let sets = sets_of(0, (12, 20), 16..=18, |_, rng| normal(rng, 20));
    for storage in [Storage::F32, Storage::TwoBit] {
        fail_every_step(&sets, &BuildOptions::new().storage(storage));
    }
}

fn fail_every_step(sets: &VecSets, options: &BuildOptions) {
    let (origin, _) = build(sets, options);
    change(origin.path(), "replace").unwrap();
    fail_every_change(origin.path(), &CHANGES);
}

fn fail_every_change(origin: &Path, kinds: &[&str]) {
    let old = state(&Index::open(origin).unwrap());
    fs::write(origin.join("notes.txt"), "mine").unwrap();
    for &kind in kinds {
        let clean = copy(origin);
        let (logged, steps) = with_failures(usize::MAX..=usize::MAX, || state(&change(clean.path(), kind).unwrap()));
        let new = state(&Index::open(clean.path()).unwrap());
        assert!(steps >= 2, "{kind}");
        for failing in (0..steps).flat_map(|step| [step..=step, step..=usize::MAX]) {
            let dir = copy(origin);
            let is_done = with_failures(failing.clone(), || change(dir.path(), kind).is_ok()).0;
            Index::verify(dir.path()).unwrap();
            let index = Index::open(dir.path()).unwrap();
            // With compact storage, a flush that has failed leaves the floats.
            let is_new = state(&index) == new || (index.info().logged > 0 && state(&index) == logged);
            assert!(is_new || (!is_done && state(&index) == old), "{kind}, {failing:?}");
            drop(IndexWriter::open(dir.path()).unwrap());
            let bytes: usize = contents(dir.path()).values().map(Vec::len).sum();
            assert_eq!(bytes as u64, index.info().bytes + "mine".len() as u64, "{kind}, {failing:?}");
        }
    }
}

/// Damages each file in many ways, and searches whatever still opens. Says how many did, and of how many.
fn damage_every_file(dir: &Path) -> (usize, usize) {
    const ROUNDS: usize = 16;
    let mut rng = data::Rng::seed_from_u64(1);
    let dim = Index::open(dir).unwrap().dim();
    let (query, files) = (vec![0.5; 2 * dim], contents(dir));
    let mut opened = 0;
    for (name, bytes) in &files {
        let path = dir.join(name);
        let is_log = name.to_str().unwrap().ends_with("-log.flyset");
        for round in 0..ROUNDS {
            let mut damaged = bytes.clone();
            // The start of a body holds most of what is structure.
            let at = rng.random_range(0..if round % 2 == 0 { bytes.len() } else { bytes.len().min(160) });
            match round % 8 {
                0 | 1 => damaged.truncate(at),
                2 => damaged[at.min(64)..bytes.len() - 4].iter_mut().step_by(7).for_each(|byte| *byte = !*byte),
                _ => damaged[at] ^= 1 << rng.random_range(0..8),
            }
            if damaged == *bytes {
                continue;
            }
            fs::write(&path, &damaged).unwrap();
            match Index::verify(dir) {
                Err(error) => assert!(error.to_string().contains(name.to_str().unwrap()), "{name:?}: {error}"),
                // Its one frame is the last, and so counts as torn.
                Ok(()) => assert!(is_log, "{name:?}"),
            }
            let Ok(index) = Index::open(dir) else { continue };
            opened += 1;
            _ = (index.matching(&column("change").like("r%")), index.attribute("3", "change"));
            for (&method, metric) in Method::ALL.iter().zip(Metric::ALL.iter().cycle().skip(round / 3)) {
                // Where the paper's structures are not stored, each open would learn them again.
                let is_of_paper = matches!(method, Method::BioVss | Method::BioVssPlus);
                if is_of_paper && round > 3 && index.info().structures.iter().any(|segment| !segment.paper) {
                    continue;
                }
                let params = Search::new(3).method(method).metric(metric).explain(true);
                _ = (index.search(set(&query, dim), &params), index.search_like("7", &params), index.texts("ü"));
            }
        }
        fs::write(path, bytes).unwrap();
    }
    (opened, files.len() * ROUNDS)
}

#[test]
fn verify_names_any_damaged_file_and_nothing_panics() {
    let (embeddings, _) = build(&kind("noise", 4200, 0), &instant());
    let (points, _) = build(&sets_of(0, (500, 2), 2..=9, |_, rng| normal(rng, 2)), &BuildOptions::new());
    change(points.path(), "replace").unwrap();
    let passages = long_sets::passages("text", 150);
    let [long, compact] =
        [Storage::F32, Storage::TwoBit].map(|it| build(&passages, &BuildOptions::new().storage(it)).0);
    let (shared, _) = build(&sharing::authors(4000, 0), &BuildOptions::new());
    for dir in [fixture("format-1"), embeddings, shared, points, long, compact] {
        // Damage that is refused at once tests no search, and damage that always opens is never looked for.
        let (opened, all) = damage_every_file(dir.path());
        assert!(opened > all / 6 && opened < all * 3 / 4, "{opened} of {all} opened");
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

#[test]
fn a_newer_format_is_refused() {
    let dir = tempfile::tempdir().unwrap();
    flyset_store::Transaction::create(dir.path(), false)
        .unwrap()
        .commit(&[], &serde_json::json!({ "format_version": 99 }))
        .unwrap();
    assert!(Index::open(dir.path()).unwrap_err().to_string().contains("newer"));
}
