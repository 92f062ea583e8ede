//! Coordinates and places, from users' files into an index and out again.

use super::*;

const TRACKS: &str = "track_id,time,lat,lon,ele\n\
    east,2024-05-01T10:00:00Z,0,179.5,3.5\nwest,2024-05-01T10:00:00Z,0,-179.5,4\nnorth,2024-05-01T10:00:00Z,60.1,10.1,9\n";
/// One degree of a great circle, in metres.
const DEGREE: f64 = 6_371_008.8 * std::f64::consts::PI / 180.0;

/// The id and distance of the first hit.
fn nearest(folder: &Folder, arguments: &str) -> (String, f64) {
    let line = folder.succeed(&format!("search {arguments} -k 1 --format jsonl"));
    let hit = &serde_json::from_str::<serde_json::Value>(&line).unwrap()["hits"][0];
    (hit["id"].as_str().unwrap().to_owned(), hit["distance"].as_f64().unwrap())
}

#[track_caller]
fn assert_hit((id, distance): (String, f64), expected_id: &str, expected: f64) {
    assert_eq!(id, expected_id);
    assert!((distance - expected).abs() <= 1e-5 * expected, "{distance} is not {expected}");
}

#[track_caller]
fn assert_says(folder: &Folder, line: &str, code: i32, part: &str) {
    let output = folder.run(line);
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(said.contains(part), "{said}");
    assert_eq!(output.status.code(), Some(code), "{said}");
}

fn exported(folder: &Folder, index: &str) -> String {
    folder.succeed(&format!("export {index} --out seen.jsonl --force"));
    fs::read_to_string(folder.path("seen.jsonl")).unwrap()
}

#[test]
fn survey_coordinates_keep_their_distances_and_come_back() {
    let folder = Folder::new();
    folder.write("a.csv", "id,x,y\nfar,500000.00,5400000.20\nnear,500000.00,5400000.10\n");
    folder.write("q.xyz", "500000.00 5400000.00\n");
    folder.succeed("build a.csv --out index");
    assert_hit(nearest(&folder, "index --query q.xyz"), "near", 0.1);
    let original = exported(&folder, "index");
    assert!(original.contains("[[500000.0,5400000.1]]"), "{original}");
    let unnamed = original.replace(r#""flyset":{"coordinates":["x","y"]},"#, "");
    for (name, expected) in [("b.npy", &unnamed), ("b.parquet", &original), ("b.jsonl", &original)] {
        folder.succeed(&format!("export index --out {name}"));
        folder.succeed(&format!("build {name} --out copy --force"));
        assert_eq!(&exported(&folder, "copy"), expected, "{name}");
    }
}

#[test]
fn an_index_of_float32_is_exported_as_float32() {
    let folder = Folder::new();
    folder.write_sets("a.npy", 2, &random_sets(5, 2, 1));
    folder.succeed("build a.npy --out index");
    folder.succeed("export index --out b.jsonl");
    folder.succeed("build b.jsonl --out copy");
    folder.succeed("export copy --out c.npy");
    assert_eq!(fs::read(folder.path("c.npy")).unwrap(), fs::read(folder.path("a.npy")).unwrap());
}

#[test]
fn tracks_are_measured_in_metres() {
    let folder = Folder::new();
    folder.write("tracks.csv", TRACKS);
    folder.write("q.geojson", r#"{"type": "Point", "coordinates": [10.1, 61.1, 500]}"#);
    assert_says(&folder, "build tracks.csv --out flat", 0, "taken as flat");
    folder.succeed("build tracks.csv --geo --out index");
    assert_hit(nearest(&folder, "index --like east"), "west", DEGREE);
    assert_hit(nearest(&folder, "index --query q.geojson"), "north", DEGREE);
}

#[test]
fn an_index_remembers_only_an_order_that_was_stated() {
    let folder = Folder::new();
    folder.write("tracks.csv", TRACKS);
    folder.write_sets("q.npy", 2, &[vec![0., 179.5]]);
    assert_says(&folder, "build q.npy --geo --out index", 1, "add --axis-order");
    assert_says(&folder, "build q.npy --axis-order latlon --out index", 1, "--geo");

    folder.succeed("build tracks.csv --geo --out named");
    for command in ["search named --query", "eval named --query", "add named"] {
        assert_says(&folder, &format!("{command} q.npy"), 1, "add --axis-order");
        assert_says(&folder, &format!("{command} q.npy --axis-order lonlat"), 1, "set 0, row 0 has the latitude 179.5");
    }
    assert_hit(nearest(&folder, "named --query q.npy --axis-order latlon"), "east", 0.0);

    folder.succeed("build tracks.csv --geo --axis-order latlon --out stated");
    assert_hit(nearest(&folder, "stated --query q.npy"), "east", 0.0);
    folder.write("more.geojson", r#"{"type":"Feature","id":"new","geometry":{"type":"Point","coordinates":[100,5]}}"#);
    folder.succeed("add stated more.geojson");
    assert!(exported(&folder, "stated").contains(r#"{"id":"new","lat":5.0,"lon":100.0}"#));
}

#[test]
fn an_export_of_places_builds_again() {
    let folder = Folder::new();
    folder.write("tracks.csv", TRACKS);
    folder.succeed("build tracks.csv --geo --axis-order latlon --out index");
    let original = exported(&folder, "index");
    assert_says(&folder, "export index --out b.npy", 0, "--geo --axis-order latlon");
    folder.succeed("export index --out b.parquet");
    for input in ["b.parquet", "seen.jsonl", "b.npy --axis-order latlon"] {
        folder.succeed(&format!("build {input} --geo --out copy --force"));
        assert_eq!(exported(&folder, "copy"), original, "{input}");
    }
}

#[test]
fn a_folder_of_scans_is_a_corpus() {
    let folder = Folder::new();
    fs::create_dir_all(folder.path("scans/old")).unwrap();
    folder.write("scans/rod.xyz", "0 0 0 255\n0 0 9 255\n");
    let header =
        "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\nend_header";
    folder.write("scans/dot.ply", format!("{header}\n1 1 1\n"));
    folder.write("q.xyz", "0 0 0\n0 0 8\n");
    folder.succeed("build scans --out index");
    assert_hit(nearest(&folder, "index --query q.xyz"), "rod", 1.0);
    folder.write("scans/old/rod.xyz", "0 0 0\n");
    folder.succeed("build scans --out twice");
    assert_hit(nearest(&folder, "twice --like old/rod"), "dot", 3_f64.sqrt());
}
