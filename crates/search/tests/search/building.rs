use std::ops::ControlFlow;

use flyset::Stage;

use super::*;

#[test]
fn the_seed_alone_decides_the_files() {
    let sets = generator(48).sets(0..4200);
    let files = |threads, seed| contents(on_threads(threads, || build(&sets, &quick().seed(seed))).0.path());
    let one = files(1, 5);
    assert!(one == files(3, 5));
    assert!(one != files(1, 6));
}

#[test]
fn a_refused_set_changes_nothing() {
    let dir = tempfile::tempdir().unwrap();
    let mut builder = IndexBuilder::create(dir.path(), &quick()).unwrap();
    builder.add_with_id("a", set(&[1.0, 2.0], 2)).unwrap();
    let refusals = [
        builder.add_with_id("a", set(&[3.0, 4.0], 2)),
        builder.add_with_id("", set(&[3.0, 4.0], 2)),
        builder.add_with_id("b", set(&[3.0], 1)),
        builder.add_with_id("b", VecSet::from_finite(&[3.0, f32::NAN], 2).unwrap()),
    ];
    insta::assert_snapshot!(refusals.map(|refusal| refusal.unwrap_err().to_string()).join("\n"), @r#"
    set 1 repeats the id "a" of set 0; ids must be unique
    set 1 has an empty id
    the vectors have dimension 1, but those of the index have 2
    vector 0 has NaN at coordinate 1; every value must be finite
    "#);
    builder.add_with_id("b", set(&[1.0, 5.0], 2)).unwrap();
    let found = builder.finish().unwrap().search_like("a", &Search::new(5)).unwrap();
    assert_eq!((ids(&found), found.hits[0].distance), (vec!["b"], 3.0));
}

#[test]
fn a_build_cancelled_in_any_stage_leaves_nothing() {
    let (parent, sets) = (tempfile::tempdir().unwrap(), generator(32).sets(0..4100));
    for &stage in Stage::ALL.iter().filter(|stage| ![Stage::Merging, Stage::Pairing].contains(stage)) {
        let mut builder = IndexBuilder::create(parent.path().join("a/b"), &quick()).unwrap();
        sets.iter().for_each(|set| builder.add(set).unwrap());
        let stop = |now| if now == stage { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        assert!(matches!(builder.finish_with(|progress| stop(progress.stage)), Err(Error::Cancelled)), "{stage}");
        assert!(contents(parent.path()).is_empty(), "{stage}");
    }
}

#[test]
fn an_index_is_replaced_only_when_asked() {
    let (dir, _) = build(&generator(16).sets(0..20), &quick());
    let before = contents(dir.path());
    assert!(matches!(IndexBuilder::create(dir.path(), &quick()), Err(Error::Exists { .. })));
    let empty = IndexBuilder::create(dir.path(), &quick().replace(true)).unwrap();
    assert!(matches!(empty.finish(), Err(Error::NoSets)));
    assert!(before == contents(dir.path()));
}
