//! Where the paper's structures are stored, and what happens where they are not.

use super::*;

#[test]
fn they_are_stored_where_they_are_small_or_asked_for() {
    let new = BuildOptions::new;
    let cases = [
        (128, new(), false),
        (384, new(), true),
        (128, new().paper(true), true),
        (384, new().paper(false), false),
        (128, new().hasher(HasherKind::Bio), true),
        (128, new().bits(256), true),
        (128, new().winners(8), true),
        (128, new().paper(false).bits(256), false),
    ];
    for (dim, options, is_stored) in cases {
        let (dir, index) = build(&generator(dim).sets(0..5), &options);
        let has_file = contents(dir.path()).keys().any(|name| name.to_str().unwrap().contains("hashes"));
        assert_eq!((index.stores_paper(), has_file), (is_stored, is_stored), "{dim}, {options:?}");
        let mut writer = IndexWriter::open(dir.path()).unwrap();
        generator(dim).sets(5..20).iter().for_each(|set| _ = writer.add(set).unwrap());
        assert_eq!(writer.commit().unwrap().info().structures[0].paper, is_stored, "{dim}, {options:?}");
    }
}

#[test]
fn computed_ones_answer_as_stored_ones_do() {
    let (sets, queries) = (generator(32).sets(0..3000), generator(32).queries(64));
    let (_stored_dir, stored) = build(&sets, &quick());
    let (dir, _) = build(&sets, &quick().paper(false));
    let files = contents(dir.path());
    for method in [Method::BioVss, Method::BioVssPlus] {
        // A whole batch meets the missing structures at once.
        let (index, params) = (Index::open(dir.path()).unwrap(), Search::new(10).method(method).candidates(30));
        let answers = on_threads(4, || index.search_batch(&queries, &params).unwrap());
        assert_eq!(answers, stored.search_batch(&queries, &params).unwrap());
        assert!(recall(&index, &queries, params) < 0.99, "the candidates must matter");
        assert!(plan(&index, queries.set(0), params).contains("computed at first use"));
    }
    assert!(contents(dir.path()) == files);
}
