//! One handle for many threads, and the flushes and merges beside them.

use std::{
    ops::ControlFlow,
    sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
    thread,
    time::{Duration, Instant},
};

use flyset::{Filter, Stage, Value, column};
use flyset_store::failpoints::with_failures;
use rand::{RngExt, SeedableRng, seq::IteratorRandom};

use super::{data::Rng, *};

/// Each set's vectors and its attribute `n`.
type Map = BTreeMap<String, (Vec<f32>, i64)>;

/// Random changes to an index, and the same to a map.
struct Trial {
    rng: Rng,
    dim: usize,
    set_len: std::ops::Range<usize>,
    map: Map,
}

impl Trial {
    fn commit(&mut self, mut writer: IndexWriter) {
        let count = [1, 1, 3, 30, 300][self.rng.random_range(0..5)];
        for _ in 0..count {
            // Several changes to one set need a savepoint between them.
            let savepoint = writer.savepoint().unwrap();
            let is_undone = self.rng.random_bool(0.1);
            let mut undone = Map::new();
            let n = self.rng.random_range(0..10);
            let known = self.map.keys().choose(&mut self.rng).cloned();
            let map = if is_undone { &mut undone } else { &mut self.map };
            match (self.rng.random_range(0..6), known) {
                (0, Some(id)) => {
                    writer.delete(&id).unwrap();
                    map.remove(&id);
                }
                (1, Some(id)) => {
                    writer.set_attributes(&id, [("n", [n])]).unwrap();
                    map.entry(id).and_modify(|it| it.1 = n);
                }
                _ => {
                    let id = self.rng.random_range(0..1500).to_string();
                    let len = self.rng.random_range(self.set_len.clone());
                    let values = normal(&mut self.rng, len * self.dim);
                    writer
                        .replace_record(&Record::new(set(&values, self.dim)).with_id(&id).with_attribute("n", [n]))
                        .unwrap();
                    map.insert(id, (values, n));
                }
            }
            if is_undone {
                writer.roll_back(&savepoint).unwrap();
            }
        }
        match self.rng.random_range(0..20) {
            0 => writer.flush(),
            1 if count == 1 => writer.compact(),
            2 => {
                let before = self.map.len();
                self.map.retain(|_, it| it.1 != 9);
                writer.savepoint().unwrap();
                assert_eq!(writer.delete_matching(&column("n").eq(9)).unwrap(), before - self.map.len());
            }
            _ => {}
        }
        writer.commit().unwrap();
    }

    /// `filter` admits the sets whose `n` is under 5, but for those whose ids are multiples of 7.
    fn assert_matches(&mut self, index: &Index, filter: &Filter) {
        let with_n = |(id, values): (String, _)| {
            let [Value::Integer(n)] = index.attribute(&id, "n").unwrap()[..] else { panic!() };
            (id, (values, n))
        };
        assert!(state(index).into_iter().map(with_n).collect::<Map>() == self.map && index.len() == self.map.len());
        let query = normal(&mut self.rng, 2 * self.dim);
        let query = set(&query, self.dim);
        let metric = Metric::ALL[self.rng.random_range(0..Metric::ALL.len())];
        let admitted = self.map.iter().filter(|(id, it)| it.1 < 5 && id.parse::<u32>().unwrap() % 7 != 0);
        let mut truth: Vec<_> = admitted.map(|(id, it)| (oracle(metric, query, set(&it.0, self.dim)), &**id)).collect();
        truth.sort_by(|a, b| a.0.total_cmp(&b.0));
        let truth: Vec<_> = truth.iter().take(3).map(|it| it.1).collect();
        for method in [Method::Exact, Method::Scan, Method::BioVss] {
            let found = index.search(query, &Search::new(3).metric(&metric).method(method).filter(filter)).unwrap();
            assert_eq!(ids(&found), truth, "{method}, {metric}");
        }
    }
}

#[test]
fn random_commits_flushes_merges_and_reopens_match_a_map() {
    for (seed, (dim, set_len)) in [(2, 1..6), (12, 1..4), (12, 16..19), (2, 1..3)].into_iter().enumerate() {
        let mut trial = Trial { rng: Rng::seed_from_u64(seed as u64), dim, set_len, map: Map::new() };
        let (dir, mut live) = create(&instant().paper(false));
        let mut writer = live.writer().unwrap();
        writer.declare_attribute(&flyset::Attribute::new("n", flyset::AttributeType::Integer)).unwrap();
        let mut reader = writer.commit().unwrap();
        let sevens = reader.except((0..1500).step_by(7).map(|id| id.to_string()));
        let filter = reader.matching(&column("n").lt(5)).unwrap().and(&sevens).unwrap();
        for _ in 0..70 {
            match trial.rng.random_range(0..10) {
                0 => live = LiveIndex::open(dir.path()).unwrap(),
                1 => trial.commit(IndexWriter::open(dir.path()).unwrap()),
                2 | 3 => {
                    // These commits come between the build of a segment and its publication.
                    let mut commits = 0..3;
                    let on_progress = |progress: flyset::Progress| {
                        if progress.stage == Stage::Saving && commits.next().is_some() {
                            trial.commit(live.writer().unwrap());
                        }
                        ControlFlow::Continue(())
                    };
                    live.settle(on_progress).unwrap();
                }
                _ => trial.commit(live.writer().unwrap()),
            }
            reader.reload().unwrap();
            for index in [&live.snapshot().unwrap(), &reader, &Index::open(dir.path()).unwrap()] {
                trial.assert_matches(index, &filter);
            }
        }
    }
}

#[test]
fn a_failure_at_any_step_of_a_merge_beside_a_commit_loses_nothing() {
    let sets = sets_of(0, (900, 2), 1..=3, |_, rng| normal(rng, 2));
    let (origin, live) = create(&BuildOptions::new());
    live.stop_background();
    for rows in [0..600, 600..900] {
        let mut writer = live.writer().unwrap();
        rows.for_each(|row| _ = writer.add(sets.set(row)).unwrap());
        writer.flush();
        writer.commit().unwrap();
    }
    let mut expected = state(&live.snapshot().unwrap());
    expected.extend(["7", "707"].map(|id| (id.to_owned(), vec![1.0, 2.0])));
    let merge = |failing| {
        let dir = copy(origin.path());
        let live = LiveIndex::open(dir.path()).unwrap();
        live.stop_background();
        put(&live, "7", set(&[1.0, 2.0], 2)).unwrap();
        let mut has_committed = false;
        let mut commit_once = || {
            if !std::mem::replace(&mut has_committed, true) {
                // Failures are injected only on this thread.
                thread::scope(|scope| _ = scope.spawn(|| put(&live, "707", set(&[1.0, 2.0], 2)).unwrap()));
            }
        };
        let on_progress = |_| {
            commit_once();
            ControlFlow::Continue(())
        };
        let (outcome, steps) = with_failures(failing, || live.settle(on_progress));
        let index = Index::open(dir.path()).unwrap();
        assert!(index.len() == 900 && state(&index) == expected);
        assert!(outcome.is_err() || index.info().segments == 1);
        put(&live, "after", set(&[0.0, 0.0], 2)).unwrap();
        live.close().unwrap();
        assert_eq!(Index::open(dir.path()).unwrap().len(), 901);
        steps
    };
    let steps = merge(usize::MAX..=usize::MAX);
    assert!(steps > 30);
    (0..steps).flat_map(|step| [step..=step, step..=usize::MAX]).for_each(|failing| _ = merge(failing));
}

#[test]
fn threads_take_turns_and_a_search_sees_every_commit_that_returned() {
    const WRITERS: usize = 4;
    const ADDS: usize = 400;
    let (dir, live) = create(&BuildOptions::new());
    let other_handle = LiveIndex::open(dir.path()).unwrap();
    let returned = AtomicUsize::new(0);
    let point = |number: usize| [number as f32, 0.0];
    thread::scope(|scope| {
        let write = |first: usize| {
            for number in first * ADDS..(first + 1) * ADDS {
                put(&live, &number.to_string(), set(&point(number), 2)).unwrap();
                returned.fetch_add(1, SeqCst);
                let found = live.snapshot().unwrap().search(set(&point(number), 2), &Search::new(1)).unwrap();
                assert_eq!(ids(&found), [number.to_string()]);
            }
        };
        let writers: Vec<_> = (0..WRITERS).map(|first| scope.spawn(move || write(first))).collect();
        while !writers.iter().all(|writer| writer.is_finished()) {
            let before = returned.load(SeqCst);
            assert!(live.snapshot().unwrap().len() >= before && other_handle.snapshot().unwrap().len() >= before);
            thread::sleep(Duration::from_millis(1));
        }
    });
    live.close().unwrap();
    let info = Index::open(dir.path()).unwrap().info();
    assert!(info.sets == WRITERS * ADDS && info.segments <= 2 && info.logged <= 16, "{info:?}");
}

#[test]
fn a_snapshot_has_a_commit_from_elsewhere_that_ends_a_long_lull() {
    /// After two seconds without a commit, a handle no longer opens the files to look for one.
    const LULL: Duration = Duration::from_millis(2100);
    for flushes in [false, true] {
        let (dir, live) = create(&BuildOptions::new());
        put(&live, "old", set(&[0.0], 1)).unwrap();
        live.close().unwrap();
        let reader = LiveIndex::open(dir.path()).unwrap();
        assert_eq!(reader.snapshot().unwrap().len(), 1);
        thread::sleep(LULL);
        (0..2).for_each(|_| assert_eq!(reader.snapshot().unwrap().len(), 1));

        let mut writer = IndexWriter::open(dir.path()).unwrap();
        writer.add_with_id("new", set(&[1.0], 1)).unwrap();
        if flushes {
            writer.flush();
        }
        writer.commit().unwrap();
        assert!(reader.snapshot().unwrap().contains("new"));
    }
}

#[test]
fn a_search_does_not_wait_for_a_writer_and_another_writer_can() {
    let (dir, live) = create(&BuildOptions::new());
    put(&live, "old", set(&[0.0], 1)).unwrap();
    let mut writer = live.writer().unwrap();
    writer.add_with_id("new", set(&[1.0], 1)).unwrap();
    assert_eq!(ids(&live.snapshot().unwrap().search(set(&[1.0], 1), &Search::new(2)).unwrap()), ["old"]);

    let waiting = |wait| LiveIndex::new(Index::open(dir.path()).unwrap(), &LiveOptions::new().wait(wait));
    for wait in [Duration::ZERO, Duration::from_millis(20)] {
        assert!(waiting(wait).writer().unwrap_err().to_string().contains("another writer"));
    }
    assert!(matches!(live.writer_with(|| ControlFlow::Break(())), Err(Error::Cancelled)));
    let mut writer = Some(writer);
    let commit_first = || {
        writer.take().into_iter().for_each(|writer| _ = writer.commit().unwrap());
        ControlFlow::Continue(())
    };
    assert!(waiting(Duration::from_secs(600)).writer_with(commit_first).unwrap().index().contains("new"));
}

#[test]
fn the_background_flushes_and_merges_and_never_makes_another_writer_fail() {
    let sets = kind("noise", 3000, 0);
    let (dir, live) = create(&BuildOptions::new());
    let mut added = 0;
    for rows in [0..1500, 1500..3000] {
        let mut writer = live.writer().unwrap();
        rows.for_each(|row| _ = writer.add(sets.set(row)).unwrap());
        writer.commit().unwrap();
        added += 1500;
        let started = Instant::now();
        loop {
            let writer = IndexWriter::open(dir.path()).unwrap();
            let info = writer.index().info();
            if (info.sets, info.segments, info.logged) == (added, 1, 0) {
                break;
            }
            drop(writer);
            assert!(started.elapsed() < Duration::from_secs(600), "the background has stopped at {info:?}");
            thread::sleep(Duration::from_millis(2));
        }
    }
}

#[test]
fn an_index_that_starts_empty_gets_the_engine_and_the_recall_of_one_built_at_once() {
    let points = sets_of(0, (3000, 2), 2..=9, |_, rng| normal(rng, 2));
    let cases = [
        (kind("topics", 6000, 0), kind("topics", 200, 1)),
        (points, sets_of(1, (50, 2), 2..=9, |_, rng| normal(rng, 2))),
        (long_sets::passages("text", 600), long_sets::questions("text", 50)),
    ];
    for (sets, queries) in cases {
        let (_dir, built) = build(&sets, &BuildOptions::new());
        let (dir, live) = create(&BuildOptions::new());
        for start in (0..sets.len()).step_by(10) {
            let mut writer = live.writer().unwrap();
            sets.iter().skip(start).take(10).for_each(|set| _ = writer.add(set).unwrap());
            writer.commit().unwrap();
        }
        live.close().unwrap();
        let grown = Index::open(dir.path()).unwrap();
        let (first, whole) = (grown.info().structures.remove(0), built.info().structures.remove(0));
        assert!(first.engine == whole.engine && first.sets > whole.sets * 9 / 10, "{first:?}");
        assert_eq!(first.calibrated.is_empty(), whole.calibrated.is_empty());
        assert!(grown.ids().eq(built.ids()));
        assert!(recall(&grown, &queries, Search::new(10)) >= 0.99);
    }
}

#[test]
fn a_search_ends_at_its_deadline() {
    let (_dir, index) = build(&kind("noise", 50, 0), &instant());
    let search = |deadline| index.search_like("0", &Search::new(1).deadline(deadline));
    assert!(matches!(search(Instant::now()), Err(Error::TimedOut)));
    assert!(search(Instant::now() + Duration::from_secs(3600)).is_ok());
    let stop = AtomicBool::new(true);
    assert!(matches!(index.search_like("0", &Search::new(1).stop_on(&stop)), Err(Error::Cancelled)));
}
