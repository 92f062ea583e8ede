//! What an index keeps for people to read.

use super::*;

#[test]
#[allow(deprecated, reason = "the released way to give texts must go on working")]
fn texts_stay_with_their_sets_through_every_change() {
    let (dir, model) = (tempfile::tempdir().unwrap(), Model::new("a/b", "mean", "1234"));
    let mut builder = IndexBuilder::create(dir.path(), &instant().model(model.clone())).unwrap();
    assert!(builder.keep_texts(&["too early"]).is_err());
    builder.add_with_id("bare", set(&[0.0], 1)).unwrap();
    builder.add_with_id("pair", set(&[1.0, 2.0], 1)).unwrap();
    assert!(builder.keep_texts(&["too few"]).is_err());
    builder.keep_texts(&["", "þÿ\n"]).unwrap();
    assert!(builder.keep_texts(&["a second", "time"]).is_err());
    builder.add_with_id("gone", set(&[3.0], 1)).unwrap();
    assert_eq!(builder.finish().unwrap().texts("gone").unwrap(), [""; 0]);

    let mut writer = IndexWriter::open(dir.path()).unwrap();
    writer.delete("gone").unwrap();
    writer.add_with_id("new", set(&[4.0], 1)).unwrap();
    writer.keep_texts(&["four"]).unwrap();
    writer.compact();
    let index = writer.commit().unwrap();
    assert_eq!(["bare", "pair", "new"].map(|id| index.texts(id).unwrap()), [&[][..], &["", "þÿ\n"], &["four"]]);
    assert_eq!(index.model(), Some(&model));
}

#[test]
fn near_spellings_come_nearest_first() {
    let dir = tempfile::tempdir().unwrap();
    let mut builder = IndexBuilder::create(dir.path(), &instant()).unwrap();
    ["Green tea", "Green teas", "Black tea", "Coffee"]
        .iter()
        .for_each(|id| builder.add_with_id(id, set(&[0.0], 1)).unwrap());
    let index = builder.finish().unwrap();
    assert_eq!(index.similar_ids("gren teas", 3), ["Green teas", "Green tea"]);
    assert_eq!(index.similar_ids("tea", 1), ["Black tea"]);
    assert_eq!(index.similar_ids("cocoa", 3), [""; 0]);
}
