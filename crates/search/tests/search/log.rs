//! The write-ahead log: what a commit costs, and what tears, damage and failed syncs do to it.

use flyset_store::failpoints::{with_actions, with_failures};

use super::*;

fn put_number(live: &LiveIndex, number: usize) -> Result<Index, Error> {
    put(live, &number.to_string(), set(&[number as f32; 6], 3))
}

fn listed(dir: &Path) -> String {
    Index::open(dir).unwrap().ids().collect::<Vec<_>>().join(" ")
}

/// Three commits, and the length of the log after each.
fn three_commits() -> (TempDir, [usize; 3]) {
    let (dir, live) = create(&BuildOptions::new());
    let ends = [0, 1, 2].map(|number| {
        put_number(&live, number).unwrap();
        fs::read(log_of(dir.path())).unwrap().len()
    });
    (dir, ends)
}

#[test]
fn a_small_commit_is_one_write_and_one_sync() {
    let (dir, _) = build(&kind("noise", 50, 0), &instant());
    let live = LiveIndex::open(dir.path()).unwrap();
    for writer in [&|| live.writer(), &|| IndexWriter::open(dir.path())] as [&dyn Fn() -> _; 2] {
        let (_, actions) = with_actions(|| {
            let mut writer: IndexWriter = Result::<_, Error>::unwrap(writer());
            let values = [0.5; 48];
            writer.add_record(&Record::new(set(&values, 24)).with_texts(["a", "b"]).with_attribute("n", [1])).unwrap();
            let first = writer.index().ids().next().unwrap().into_owned();
            writer.delete(&first).unwrap();
            writer.commit().unwrap();
        });
        assert_eq!(actions, ["write", "sync the file"]);
    }
}

#[test]
fn a_torn_last_frame_is_dropped_and_written_over() {
    let (origin, [_, second, third]) = three_commits();
    let bytes = fs::read(log_of(origin.path())).unwrap();
    for cut in second..third {
        let zeroed = [&bytes[..cut], &vec![0xaa; third - cut]].concat();
        for torn in [&bytes[..cut], &zeroed[..]] {
            let dir = copy(origin.path());
            fs::write(log_of(dir.path()), torn).unwrap();
            Index::verify(dir.path()).unwrap();
            assert_eq!(listed(dir.path()), "0 1");
            put_number(&LiveIndex::open(dir.path()).unwrap(), 7).unwrap();
            assert_eq!(listed(dir.path()), "0 1 7");
        }
    }
}

#[test]
fn damage_before_the_last_frame_is_an_error_that_names_the_log() {
    let (dir, [first, second, _]) = three_commits();
    let log = log_of(dir.path());
    let bytes = fs::read(&log).unwrap();
    for at in 0..second {
        let mut damaged = bytes.clone();
        damaged[at] ^= 0x10;
        fs::write(&log, &damaged).unwrap();
        let error = Index::verify(dir.path()).unwrap_err().to_string();
        assert!(error.contains(log.to_str().unwrap()), "{error}");
        assert!(at < first || error.contains(&format!("at byte {first}")), "{error}");
        assert!(Index::open(dir.path()).is_err() && IndexWriter::open(dir.path()).is_err());
        assert_eq!(fs::read(&log).unwrap(), damaged);
    }
    fs::remove_file(&log).unwrap();
    assert!(Index::open(dir.path()).unwrap_err().to_string().contains("the log is missing"));
}

#[test]
fn a_failed_sync_is_never_tried_again() {
    const SYNC: usize = 1;
    for last_failing in [SYNC, usize::MAX] {
        let (dir, live) = create(&BuildOptions::new());
        put_number(&live, 0).unwrap();
        let first_log = log_of(dir.path());
        let ((outcome, _), actions) = with_actions(|| with_failures(SYNC..=last_failing, || put_number(&live, 1)));
        assert!(outcome.is_err());
        assert_eq!(actions, ["write", "sync the file", "shorten the file"]);
        assert!(!live.last_snapshot().contains("1"));

        put_number(&live, 2).unwrap();
        assert_ne!(log_of(dir.path()), first_log, "what the disk holds of the first log is unknown");
        // If the frame could not even be cut off, the commit that failed is there, and whole.
        assert_eq!(listed(dir.path()), if last_failing == SYNC { "0 2" } else { "0 1 2" });
    }
}

#[test]
fn a_reader_that_saw_a_frame_which_was_then_cut_off_recovers() {
    let (dir, [_, second, _]) = three_commits();
    let mut reader = Index::open(dir.path()).unwrap();
    fs::File::options().write(true).open(log_of(dir.path())).unwrap().set_len(second as u64).unwrap();
    put_number(&LiveIndex::open(dir.path()).unwrap(), 3).unwrap();
    assert!(reader.reload().unwrap());
    assert!(reader.ids().eq(["0", "1", "3"]));
}

#[test]
fn a_handle_writes_to_the_index_that_is_there_now() {
    let (dir, live) = create(&BuildOptions::new());
    put_number(&live, 0).unwrap();
    fs::remove_dir_all(dir.path()).unwrap();
    Index::create(dir.path(), &BuildOptions::new()).unwrap();
    put_number(&live, 1).unwrap();
    assert_eq!(listed(dir.path()), "1");
}

#[test]
fn a_large_add_goes_straight_to_a_segment_and_the_log_stays_short() {
    let (dir, live) = create(&BuildOptions::new());
    live.stop_background();
    let sets = kind("noise", 3000, 0);
    let mut writer = live.writer().unwrap();
    sets.iter().for_each(|set| _ = writer.add(set).unwrap());
    let info = writer.commit().unwrap().info();
    assert_eq!((info.segments, info.logged), (1, 0));

    let long_text = "x".repeat(1 << 20);
    for _ in 0..12 {
        let mut writer = live.writer().unwrap();
        writer.add_record(&Record::new(set(&[0.5; 24], 24)).with_texts([&long_text])).unwrap();
        writer.commit().unwrap();
        assert!(fs::metadata(log_of(dir.path())).unwrap().len() <= 8 << 20);
    }
    assert_eq!(Index::open(dir.path()).unwrap().len(), 3012);
}
