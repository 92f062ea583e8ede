//! Changes, against a map that does the same.

use std::collections::{BTreeMap, BTreeSet};

use rand::{RngExt, SeedableRng, seq::IteratorRandom};

use super::{data::Rng, *};

type Model = BTreeMap<String, Vec<f32>>;

fn assert_matches(index: &Index, model: &Model, rng: &mut Rng) {
    assert_eq!(&state(index), model);
    assert_eq!((index.len(), index.info().vectors), (model.len(), model.values().map(|set| set.len() / 3).sum()));
    let (query, metric) = (normal(rng, 6), Metric::ALL[rng.random_range(0..9)]);
    let mut truth: Vec<_> =
        model.iter().map(|(id, it)| (oracle(metric, set(&query, 3), set(it, 3)), id.as_str())).collect();
    truth.sort_by(|a, b| a.0.total_cmp(&b.0));
    for &method in Method::ALL {
        let params = Search::new(4).metric(&metric).method(method).min_count(0);
        let found = index.search(set(&query, 3), &params).unwrap();
        assert_eq!(ids(&found), truth.iter().take(4).map(|it| it.1).collect::<Vec<_>>(), "{method}, {metric}");
    }
}

#[test]
fn random_changes_match_a_model() {
    for seed in 0..4 {
        let mut rng = Rng::seed_from_u64(seed);
        let (dir, mut reader) = build(&sets_of(seed, (10, 3), 1..=3, |_, rng| normal(rng, 3)), &instant());
        let mut model = state(&reader);
        let mut used: BTreeSet<String> = model.keys().cloned().collect();
        for _ in 0..30 {
            let (mut writer, before, mut fresh) =
                (IndexWriter::open(dir.path()).unwrap(), model.clone(), BTreeSet::new());
            let (weights, count) = (rng.random_range(2..9), [1, 5, 80][rng.random_range(0..3)]);
            for _ in 0..count {
                let len = 3 * rng.random_range(1..4);
                let (values, named) = (normal(&mut rng, len), rng.random_range(0..300).to_string());
                let old = model.keys().filter(|id| !fresh.contains(*id)).choose(&mut rng).cloned();
                let added = match (rng.random_range(0..weights), old) {
                    (0, _) => Some(writer.add(set(&values, 3)).unwrap()).inspect(|id| assert!(!used.contains(id))),
                    (1, _) => {
                        assert_eq!(writer.add_with_id(&named, set(&values, 3)).is_err(), model.contains_key(&named));
                        (!model.contains_key(&named)).then_some(named)
                    }
                    (2, Some(id)) => writer.replace(&id, set(&values, 3)).map(|()| Some(id)).unwrap(),
                    (_, old) => {
                        assert!(matches!(writer.delete("unknown"), Err(Error::UnknownId { .. })));
                        old.inspect(|id| writer.delete(id).unwrap()).and_then(|id| model.remove(&id)).and(None)
                    }
                };
                fresh.extend(added.inspect(|id| _ = (used.insert(id.clone()), model.insert(id.clone(), values))));
            }
            let is_compacting = rng.random_bool(0.15);
            if is_compacting {
                writer.compact();
            }
            let info = writer.commit().unwrap().info();
            assert!(info.segments <= if is_compacting { 1 } else { 9 } && (info.deleted == 0 || !is_compacting));
            assert_matches(&reader, &before, &mut rng);
            assert!(reader.reload().unwrap() || model == before);
            assert!(!reader.reload().unwrap());
            assert_matches(&reader, &model, &mut rng);
        }
    }
}

#[test]
fn an_index_that_grows_drifts_and_shrinks_meets_its_target() {
    let (dir, _) = build(&sets_of(0, (10, 96), 1..=3, |_, rng| normal(rng, 96)), &instant());
    let drifted = Generator::with_dim(Shape::Picture, 96, 7).unwrap();
    for step in 0..14 {
        let (mut writer, rows) = (IndexWriter::open(dir.path()).unwrap(), step * 800..(step + 1) * 800);
        let sets = if step < 7 { generator(96).sets(rows) } else { drifted.sets(rows) };
        sets.iter().for_each(|set| _ = writer.add(set).unwrap());
        writer.commit().unwrap();
    }
    let mut writer = IndexWriter::open(dir.path()).unwrap();
    (0..11_000).step_by(9).for_each(|id| writer.delete(&id.to_string()).unwrap());
    let index = writer.commit().unwrap();
    assert!(index.info().deleted > 300);
    for queries in [generator(96).queries(200), drifted.queries(200)] {
        assert!(recall(&index, &queries, Search::new(10)) >= 0.99);
    }
}

#[test]
fn an_emptied_index_is_usable_and_has_one_writer() {
    let (dir, _) = build(&VecSets::from(set(&[1.0, 2.0], 2)), &instant());
    let mut writer = IndexWriter::open(dir.path()).unwrap();
    assert!(IndexWriter::open(dir.path()).unwrap_err().to_string().contains("another"));
    writer.delete("0").unwrap();
    let index = writer.commit().unwrap();
    assert_eq!(
        (index.search(set(&[0.0, 0.0], 2), &Search::new(3)).unwrap().hits, contents(dir.path()).len()),
        (vec![], 2)
    );
    let mut writer = IndexWriter::open(dir.path()).unwrap();
    assert!(matches!(writer.add(set(&[1.0], 1)), Err(Error::Dimension { expected: 2, found: 1 })));
    assert_eq!(writer.add(set(&[5.0, 5.0], 2)).unwrap(), "1");
}

#[test]
fn f16_rounds_once_and_refuses_what_it_cannot_hold() {
    let (dir, index) = build(&VecSets::from(set(&[0.1, 2049.0], 2)), &instant().storage(Storage::F16));
    assert_eq!(index.get("0").unwrap().values(), [1638.0 / 16384.0, 2048.0]);
    let found = index.search(set(&[1638.0 / 16384.0, 2049.0], 2), &Search::new(1)).unwrap();
    assert_eq!(found.hits[0].distance, 1.0);
    let mut writer = IndexWriter::open(dir.path()).unwrap();
    for (values, is_held) in
        [([65504.0, 1e-9], true), ([0.0, 0.0], true), ([0.0, -65520.0], false), ([1e-6, 0.0], false)]
    {
        assert_eq!(writer.add(set(&values, 2)).is_ok(), is_held, "{values:?}");
    }

    let (dir, index) = build(&kind("noise", 50, 0), &instant().storage(Storage::F16).normalize(true));
    let (mut writer, mut kept) = (IndexWriter::open(dir.path()).unwrap(), state(&index));
    writer.delete(&kept.pop_first().unwrap().0).unwrap();
    writer.compact();
    assert_eq!(state(&writer.commit().unwrap()), kept);
}
