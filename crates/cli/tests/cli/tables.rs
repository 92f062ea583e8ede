//! Tables of vectors and of text, in and out.

use super::*;

#[test]
fn tables() {
    let folder = Folder::new();
    folder.write("a.csv", "shape;corner;x;y\nline;start;0;0\ndot;\u{1b}[2J;1,5;1\nline;end;3;4\nbad;none;;1\n");
    folder.write("q.jsonl", "{\"vector\": [0, 0]}\n{\"vector\": [3, 5]}\n");
    let build = format!("build a.csv --out index {QUICK} --id-column shape --vector-column x,y --text-column corner");
    folder.snapshot(
        "tables",
        &[
            "build a.csv --out index",
            &build,
            &format!("{build} --skip-invalid"),
            "search index --query q.jsonl",
            "search index --like Lien",
            "search index --text line",
            "export index --out b.npy",
            "export index --out b.parquet",
            &format!("build b.parquet --out copy {QUICK} --vector-column vectors --text-column texts"),
        ],
    );
    let explained = folder.succeed("search copy --like line --explain");
    assert!(
        explained.contains(r#"decided by query vector 1 "end" and set vector 0 "\u001b[2J": 3.354"#),
        "{explained}"
    );
}

#[test]
fn an_index_of_text_keeps_its_model_and_texts() {
    let folder = Folder::new();
    folder.write("a.csv", "topic,title\ndrinks,green tea\npets,a puppy\ndrinks,coffee\n");
    folder.write("b.jsonl", r#"{"id": "weather", "title": ["rain", "snow"]}"#);
    folder.succeed(&format!("build a.csv --text-column title --out index {QUICK}"));
    folder.succeed("add index b.jsonl --text-column title");
    let line = folder.succeed("search index --text snow --text drizzle -k 1 --explain --format jsonl");
    let hit = &serde_json::from_str::<serde_json::Value>(&line).unwrap()["hits"][0];
    let [same, near] = [0, 1].map(|at| &hit["partners"][at]);
    assert_eq!(
        [&hit["id"], &same["set_text"], &near["query_text"], &near["set_text"]],
        ["weather", "snow", "drizzle", "rain"]
    );
    assert!(same["distance"].as_f64().unwrap() < 1e-4);

    let copy = concat!(env!("CARGO_TARGET_TMPDIR"), "/models/Xenova/all-MiniLM-L6-v2");
    let other = folder.command("search index --text snow --pooling cls --model").arg(copy).output().unwrap();
    assert!(other.stderr.starts_with(b"error: the index was built with the model Xenova/all-MiniLM-L6-v2"));
}

#[test]
fn an_index_holds_a_model_to_its_token_limit() {
    let folder = Folder::new();
    folder.write("a.csv", "id,text\na,green tea\n");
    folder.succeed("build a.csv --text-column text --out default");
    fs::create_dir(folder.path("model")).unwrap();
    for name in ["model.onnx", "tokenizer.json"] {
        let cached = format!("{}/models/Xenova/all-MiniLM-L6-v2/{name}", env!("CARGO_TARGET_TMPDIR"));
        fs::copy(cached, folder.path("model").join(name)).unwrap();
    }
    folder.write("model/sentence_bert_config.json", r#"{"max_seq_length": 64}"#);
    let said = String::from_utf8(folder.run("search default --text tea --model model").stderr).unwrap();
    assert!(said.contains("256 tokens), not") && said.contains("64 tokens)"), "{said}");
}

#[test]
fn later_tables_are_matched_to_the_coordinates_by_name() {
    let folder = Folder::new();
    folder.write("a.csv", "id,up,along\nhigh,9,1\nfar,1,9\n");
    folder.write("b.csv", "along,up\n9,1\n");
    folder.succeed("build a.csv --vector-column up,along --out index");
    assert!(folder.succeed("search index --query b.csv -k 1").contains("far"));
    assert!(folder.succeed("info index").contains("2 (up, along)"));

    folder.write("only.txt", "x".repeat(1_000_000));
    assert!(folder.run("search index --like far --only only.txt").stderr.len() < 400);
}
