//! A process that is killed while it appends, flushes and merges.

use std::{
    io::{BufRead, BufReader},
    process::{Command, Stdio},
    time::Duration,
};

use rand::{RngExt, SeedableRng};

use super::*;

const FOLDER_VARIABLE: &str = "FLYSET_TEST_KILLED_INDEX";
const DIM: usize = 16;
/// So many that flushes and merges are nearly always running.
const SETS_PER_COMMIT: usize = 60;

fn values(commit: usize, member: usize) -> Vec<f32> {
    word((commit * SETS_PER_COMMIT + member) as u64, 2 * DIM)
}

/// Commit n adds its own sets, deletes one of the commit n / 2, and puts n in the set `last`.
fn deleted_by(commit: usize) -> String {
    format!("{}/{}", commit / 2, commit % 2)
}

fn last_commit(index: &Index) -> usize {
    index.get("last").map_or(0, |last| last.values()[0] as usize)
}

#[test]
#[ignore = "the test below runs it, and kills it"]
fn commit_until_killed() {
    let Some(dir) = std::env::var_os(FOLDER_VARIABLE) else { return };
    let live = LiveIndex::open(dir).unwrap();
    for commit in last_commit(&live.snapshot().unwrap()) + 1.. {
        let mut writer = live.writer().unwrap();
        for member in 0..SETS_PER_COMMIT {
            writer.add_with_id(&format!("{commit}/{member}"), set(&values(commit, member), DIM)).unwrap();
        }
        if commit > 1 {
            writer.delete(&deleted_by(commit)).unwrap();
        }
        writer.replace("last", set(&[commit as f32; DIM], DIM)).unwrap();
        writer.commit().unwrap();
        println!("committed {commit}");
        std::thread::sleep(Duration::from_millis(3));
    }
}

fn assert_is_whole(index: &Index) {
    let last = last_commit(index);
    let mut expected = BTreeMap::from([("last".to_owned(), vec![last as f32; DIM])]);
    for commit in 1..=last {
        expected.extend((0..SETS_PER_COMMIT).map(|member| (format!("{commit}/{member}"), values(commit, member))));
        expected.remove(&deleted_by(commit));
    }
    assert!(index.len() == expected.len() && state(index) == expected, "after commit {last}");
}

#[test]
fn a_kill_loses_no_commit_that_returned_and_shows_no_half_of_one() {
    let mut rng = data::Rng::seed_from_u64(0);
    let mut kills_with_leftovers = 0;
    for _ in 0..4 {
        let (dir, _) = create(&BuildOptions::new());
        for _ in 0..8 {
            let mut child = Command::new(std::env::current_exe().unwrap())
                .args(["--exact", "kills::commit_until_killed", "--ignored", "--nocapture"])
                .env(FOLDER_VARIABLE, dir.path())
                .stdout(Stdio::piped())
                .spawn()
                .unwrap();
            let lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
            let mut returned = lines.filter_map(|line| line.split_once("committed ")?.1.parse::<usize>().ok());
            let seen = returned.nth(rng.random_range(0..30)).unwrap();
            // A reader in another process has every commit that returned, whatever the writer is doing.
            assert!(last_commit(&Index::open(dir.path()).unwrap()) >= seen);
            if rng.random_bool(0.6) {
                while !has_partial_files(dir.path()) {
                    assert!(child.try_wait().unwrap().is_none());
                }
            }
            std::thread::sleep(Duration::from_micros(rng.random_range(0..4000)));
            child.kill().unwrap();
            child.wait().unwrap();
            kills_with_leftovers += usize::from(has_partial_files(dir.path()));

            let returned = returned.last().unwrap_or(seen);
            Index::verify(dir.path()).unwrap();
            let index = Index::open(dir.path()).unwrap();
            assert!((returned..=returned + 1).contains(&last_commit(&index)));
            assert_is_whole(&index);
        }
        drop(IndexWriter::open(dir.path()).unwrap());
        let bytes: usize = contents(dir.path()).values().map(Vec::len).sum();
        assert_eq!(bytes as u64, Index::open(dir.path()).unwrap().info().bytes, "the next writer clears leftovers");
    }
    assert!(kills_with_leftovers > 0, "no kill fell in a flush or a merge");
}

fn has_partial_files(dir: &Path) -> bool {
    fs::read_dir(dir).unwrap().any(|entry| entry.unwrap().file_name().to_str().unwrap().ends_with("-partial"))
}
