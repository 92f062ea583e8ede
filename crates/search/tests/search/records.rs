//! A record keeps every field on its way through the log, a flush and a merge.

use flyset::{Part, PartKind, Value};

use super::*;

const POINTS: [f32; 8] = [0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 5.0, 5.0];

fn parts() -> [Part; 2] {
    [Part::new(0, PartKind::Ring), Part::new(3, PartKind::Points)]
}

fn full(id: &str) -> Record<'_> {
    let record = Record::new(set(&POINTS, 2)).with_id(id).with_parts(parts()).with_texts(["a", "", "þ\n", "d"]);
    record.with_attribute("name", ["field"]).with_attribute("height", [1.5, 2.0, f64::NAN, 4.0])
}

fn assert_is_full(index: &Index, id: &str, name: &str) {
    assert_eq!(index.get(id).unwrap().values(), POINTS);
    assert_eq!(index.parts(id).unwrap(), parts());
    assert_eq!(index.texts(id).unwrap(), ["a", "", "þ\n", "d"]);
    assert_eq!(index.attribute(id, "name").unwrap(), [name.into()]);
    assert_eq!(index.attribute(id, "height").unwrap(), [1.5.into(), 2.0.into(), Value::Null, 4.0.into()]);
}

#[test]
fn every_field_survives_the_log_a_change_of_attributes_and_a_merge() {
    let dir = tempfile::tempdir().unwrap();
    let mut builder = IndexBuilder::create(dir.path(), &BuildOptions::new()).unwrap();
    (0..9).for_each(|_| builder.add(set(&POINTS, 2)).unwrap());
    builder.add_record(&full("built")).unwrap();
    builder.finish().unwrap();
    let mut writer = IndexWriter::open(dir.path()).unwrap();
    writer.add_record(&full("logged")).unwrap();
    writer.set_attributes("built", [("name", ["meadow"])]).unwrap();
    assert_eq!(writer.commit().unwrap().info().logged, 2);
    for _ in 0..2 {
        let index = Index::open(dir.path()).unwrap();
        assert_is_full(&index, "built", "meadow");
        assert_is_full(&index, "logged", "field");
        assert!(index.parts("0").unwrap().is_empty() && index.texts("0").unwrap().is_empty());
        let mut writer = IndexWriter::open(dir.path()).unwrap();
        writer.compact();
        writer.commit().unwrap();
    }
}

#[test]
fn a_record_with_one_bad_field_is_refused_whole() {
    let (_dir, live) = create(&BuildOptions::new());
    let mut writer = live.writer().unwrap();
    writer.add_record(&full("first")).unwrap();
    let good = || full("second").with_attribute("fresh", [1]);
    for (bad, complaint) in [
        (good().with_texts(["one"]), "the number of texts is 1"),
        (good().with_parts([Part::new(1, PartKind::Line)]), "a part starts at 1"),
        (good().with_parts([0, 4].map(|start| Part::new(start, PartKind::Line))), "a part starts at 4"),
        (good().with_attribute("name", ["again"]), "give it once"),
        (good().with_attribute("other", [1, 2]), "2 values for a set of 4"),
        (Record::new(set(&POINTS, 2)).with_attribute("fresh", [1]).with_attribute("name", [7]), "has the type text"),
        (Record::new(set(&POINTS, 4)).with_attribute("fresh", [1]), "dimension 4"),
    ] {
        let error = writer.add_record(&bad).unwrap_err().to_string();
        assert!(error.contains(complaint), "{error}");
    }
    assert!(writer.set_attributes("first", [("name", [7])]).is_err());
    assert!(writer.set_attributes("second", [("name", ["x"])]).is_err());
    let index = writer.commit().unwrap();
    assert_eq!((index.len(), index.attributes().len()), (1, 2));
    assert_is_full(&index, "first", "field");
}

#[test]
fn the_first_set_fixes_what_was_not_stated() {
    let (dir, live) = create(&BuildOptions::new().normalize(true).coordinate_names(["x", "y"]));
    let empty = live.snapshot().unwrap();
    assert_eq!((empty.len(), empty.dim()), (0, 0));
    for &method in Method::ALL {
        assert!(empty.search(set(&[1.0; 3], 3), &Search::new(1).method(method)).unwrap().hits.is_empty());
    }
    put(&live, "a", set(&[3.0, 4.0], 2)).unwrap();
    assert!(matches!(put(&live, "b", set(&[1.0], 1)), Err(Error::Dimension { expected: 2, found: 1 })));
    let index = Index::open(dir.path()).unwrap();
    assert_eq!((index.dim(), index.coordinate_names().len()), (2, 2));
    assert_eq!(index.get("a").unwrap().values(), [0.6, 0.8]);

    let (dir, live) = create(&BuildOptions::new().dimension(3));
    assert!(matches!(put(&live, "a", set(&[1.0], 1)), Err(Error::Dimension { expected: 3, found: 1 })));
    assert!(matches!(Index::create(dir.path(), &BuildOptions::new()), Err(Error::Exists { .. })));
    assert!(Index::create(dir.path().join("other"), &BuildOptions::new().dimension(0)).is_err());
}

/// Commits the manifest of the index in `dir` again, after `edit`.
fn edit_manifest(dir: &Path, edit: impl FnOnce(&mut serde_json::Value)) {
    let (transaction, snapshot) = flyset_store::Transaction::update(dir).unwrap();
    let mut manifest = snapshot.payload().unwrap();
    edit(&mut manifest);
    let names = contents(dir).into_keys().map(|name| name.into_string().unwrap()).filter(|name| !name.contains("-log"));
    let files: Vec<_> = names.filter_map(|name| serde_json::from_value(name.into()).ok()).collect();
    transaction.commit(&files, &manifest).unwrap();
}

#[test]
fn the_fields_and_keys_of_a_later_release_are_passed_on_unless_it_requires_them() {
    let (dir, live) = create(&BuildOptions::new());
    edit_manifest(dir.path(), |manifest| manifest["colour"] = "green".into());
    let mut record = full("a");
    record.unknown_fields.push(("weights", b"a later field"));
    let mut writer = live.writer().unwrap();
    writer.add_record(&record).unwrap();
    writer.commit().unwrap();
    for _ in 0..2 {
        let mut writer = IndexWriter::open(dir.path()).unwrap();
        writer.add(set(&POINTS, 2)).unwrap();
        writer.compact();
        writer.commit().unwrap();
    }
    assert!(contents(dir.path()).values().any(|bytes| bytes.windows(13).any(|bytes| bytes == b"a later field")));
    edit_manifest(dir.path(), |manifest| {
        assert_eq!(manifest["colour"], "green");
        manifest["requires"] = serde_json::json!(["colours"]);
    });
    assert!(Index::open(dir.path()).unwrap_err().to_string().contains("\"colours\", which only a newer flyset knows"));
}
