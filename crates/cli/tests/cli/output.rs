//! What each command prints.

use super::*;

#[test]
fn help() {
    let commands = ["", "demo", "build", "search", "eval", "add", "delete", "compact", "info", "verify", "export"];
    let lines = commands.map(|command| format!("{command} --help").trim().to_owned());
    Folder::new().snapshot("help", &lines.each_ref().map(String::as_str));
}

#[test]
fn formats() {
    let folder = Folder::with_shapes();
    folder.write("queries.ids.txt", "first\nsecond\n");
    folder.snapshot(
        "formats",
        &[
            "build shapes.npy --out other --normalize --hasher fly --bits 128 --winners 4 --seed 9",
            "info other",
            "info other --format json",
            "search index --query queries.npy",
            "search index --query queries.npy -k 2 --format jsonl --timing",
            "search index --query queries.npy -k 2 --format csv --batch-size 1",
            // The origin and the corner are equally far from the triangle, so they are ordered by id.
            "search index --like triangle --metric hausdorff --method scan --candidates 5",
        ],
    );
}

#[test]
fn a_query_file_without_lengths_is_one_set() {
    let folder = Folder::with_shapes();
    fs::remove_file(folder.path("queries.lengths.npy")).unwrap();
    let hits = folder.succeed("search index --query queries.npy -k 1 --format jsonl");
    assert_eq!(hits, "{\"query\":\"0\",\"hits\":[{\"id\":\"line\",\"distance\":1.0}]}\n");
}

#[test]
fn ids_stay_text() {
    let ids = ["=1+1", "-7", "-7+A1", "@x", "a,\"b\"", "\u{1b}[2J", "\u{9b}2J\u{202e}", "\t=1", "007", "Zoë"];
    let folder = Folder::new();
    folder.write_sets("a.npy", 1, &(0..ids.len()).map(|i| vec![i as f32]).collect::<Vec<_>>());
    folder.write("names.txt", ids.join("\n"));
    folder.write_sets("q.npy", 1, &[vec![0.0]]);
    folder.write("q.ids.txt", "+q\u{7}");
    folder.succeed(&format!("build a.npy --ids names.txt --out index {QUICK}"));
    let lines = ["table", "csv", "jsonl"].map(|format| format!("search index --query q.npy --format {format}"));
    folder.snapshot("ids", &[&lines[0], &lines[1], &lines[2], "search index --like -7 -k 1"]);

    let answer: serde_json::Value = serde_json::from_str(&folder.succeed(&lines[2])).unwrap();
    assert_eq!(answer["hits"].as_array().unwrap().iter().map(|hit| &hit["id"]).collect::<Vec<_>>(), ids);
}

#[test]
fn help_wraps_to_the_width_that_it_is_given() {
    let folder = Folder::new();
    let widest = |help: String| help.lines().map(|line| line.chars().count()).max().unwrap();
    assert!(widest(folder.succeed("build --help")) > 80);
    assert!(widest(stdout(folder.command("build --help").env("COLUMNS", "60").output().unwrap())) <= 60);
}

#[test]
fn completions_name_the_commands_and_flags() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = folder.succeed(&format!("completions {shell}"));
        assert!(script.contains("calibrate") && script.contains("id-column"), "{shell}");
    }
    assert_eq!(folder.run("completions cmd").status.code(), Some(2));
}
