//! Changing an index, getting its data out, and surviving a kill.

use std::time::{Duration, Instant};

use super::*;

#[test]
fn add_delete_compact_verify_and_export() {
    let folder = Folder::with_shapes();
    folder.write_sets("more.npy", 2, &[vec![9., 9.], vec![0., 1.]]);
    folder.write_sets("wide.npy", 3, &[vec![9., 9., 9.]]);
    folder.write_sets("huge.npy", 2, &[vec![1., 1.], vec![1., 7e4]]);
    folder.write("gone.txt", "line\n\ncorner\n");
    folder.snapshot(
        "updates",
        &[
            "add index more.npy",
            "add index shapes.npy",
            "add index shapes.npy --replace",
            "add index wide.npy",
            "delete index 0 nobody",
            "delete index 0 0 --ids gone.txt",
            "compact index",
            "search index --like origin",
            "verify index",
            "export index --out out.npy",
            "export index --out out.npy",
            "build out.npy --out again --storage f16",
            "search again --like origin",
            "build huge.npy --out half --storage f16",
            "add nowhere more.npy",
        ],
    );
}

#[test]
fn metrics_filters_ranges_and_explanations() {
    let folder = Folder::with_shapes();
    folder.write("some.txt", "line\nnobody\ncorner\n");
    folder.snapshot(
        "options",
        &[
            "search index --like line --metric maxsim --format jsonl",
            "search index --like line --metric maxsim --format csv",
            "search index --like line --metric maxsim --within 1",
            "search index --like line --metric hausdorff-p50 --only some.txt",
            "search index --like line --metric nearest",
            "search index --like origin --except some.txt --within 1.5",
            "search index --like origin --recall 1.5",
        ],
    );
    let line = folder.succeed("search index --like line -k 1 --explain --format jsonl");
    let line: serde_json::Value = serde_json::from_str(&line).unwrap();
    assert_eq!(line["hits"][0]["decisive"], serde_json::json!({ "query": 1, "set": 0, "distance": 3.6055512 }));
    assert_eq!(line["explain"]["steps"][0]["sets"], 3);
    assert!(
        folder.succeed("search index --like line --explain").contains("decided by query vector 1 and set vector 0")
    );
    let evaluation = folder.succeed("eval index --query queries.npy --format json");
    assert!(
        evaluation.starts_with(r#"{"queries":2,"recall":1.0,"#)
            && folder.succeed("eval index").contains("4 stored sets")
    );
}

#[test]
fn a_kill_at_any_moment_leaves_the_old_state_or_the_new() {
    let (folder, mut rng) = (Folder::new(), Xoshiro256PlusPlus::seed_from_u64(1));
    folder.write_sets("a.npy", 16, &random_sets(1500, 16, 1));
    folder.write_sets("b.npy", 16, &random_sets(1000, 16, 2));
    let state = || folder.succeed("search index --like 1 -k 9999 --method exact --format csv");
    let rebuild = format!("build a.npy --out index --force {QUICK}");
    let many = format!("delete index {}", (2..700).map(|id| id.to_string()).collect::<Vec<_>>().join(" "));
    for line in ["add index b.npy", &many, &format!("build b.npy --out index --force {QUICK}")] {
        folder.succeed(&rebuild);
        let (old, started) = (state(), Instant::now());
        folder.succeed(line);
        let (whole, new): (Duration, _) = (started.elapsed(), state());
        assert_ne!(old, new);
        let mut interrupted = 0;
        for _ in 0..12 {
            folder.succeed(&rebuild);
            let mut child = folder.command(line).stderr(std::process::Stdio::null()).spawn().unwrap();
            std::thread::sleep(whole.mul_f64(rng.random_range(0.0..1.1)));
            child.kill().unwrap();
            if !child.wait().unwrap().success() {
                interrupted += 1;
            }
            folder.succeed("verify index");
            assert!([&old, &new].contains(&&state()));
            folder.succeed("compact index");
            let info: serde_json::Value = serde_json::from_str(&folder.succeed("info index --format json")).unwrap();
            let size = |name: &String| folder.path("index").join(name).metadata().unwrap().len();
            assert_eq!(info["bytes"], folder.list("index").iter().map(size).sum::<u64>(), "files were left behind");
        }
        assert!(interrupted > 0, "every kill came after the end");
    }
}

#[test]
fn calibrate_and_paper_change_what_an_index_stores() {
    let folder = Folder::new();
    folder.write_sets("a.npy", 24, &random_sets(600, 24, 1));
    let segment = |index: &str| {
        let info = folder.succeed(&format!("info {index} --format json"));
        serde_json::from_str::<serde_json::Value>(&info).unwrap()["structures"][0].take()
    };
    for (flags, is_stored) in
        [("", false), ("--hasher bio", true), ("--paper yes", true), ("--paper no --bits 256", false)]
    {
        folder.succeed(&format!("build a.npy --out index --force {flags}"));
        assert_eq!(segment("index")["paper"], is_stored, "{flags}");
        let output = folder.run("search index --like 0 --method biovss++");
        assert_eq!(String::from_utf8_lossy(&output.stderr).contains("--paper yes"), !is_stored, "{flags}");
        assert_eq!(stdout(output).lines().count(), 12);
    }
    let is_calibrated = || segment("index")["calibrated"].as_array().unwrap().contains(&"hausdorff-p75".into());
    assert!(!is_calibrated());
    folder.succeed("calibrate index --metric hausdorff-p75");
    assert!(is_calibrated());
}

#[test]
fn an_index_starts_empty_and_its_first_add_fixes_the_rest() {
    let folder = Folder::with_shapes();
    folder.write("trips.csv", "id,x,y,year\na,0,0,2020\na,1,0,2020\nb,5,5,2021\n");
    folder.write("swapped.csv", "y,x\n0,1\n");
    folder.snapshot(
        "create",
        &[
            "create new --keep year",
            "create new",
            "info new",
            "search new --query queries.npy",
            "pairs new -k 1",
            "compact new",
            "export new --out new.csv",
            "add new trips.csv --wait 1",
            "search new --query swapped.csv --show year",
            "info new",
            "verify new",
            "create wide --dimension 3",
            "add wide trips.csv",
            "create places --geo --dimension 3",
            "create places --axis-order latlon",
            "delete new a --wait -1",
        ],
    );
}
