//! `docs/points.md`: its commands must print what it shows, and draw its pictures.

use std::{fs, path::Path};

use crate::Folder;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
/// The relative error that flyset promises of a distance.
const TOLERANCE: f64 = 1e-5;

fn is_same_word(printed: &str, shown: &str) -> bool {
    match (printed.parse::<f64>(), shown.parse::<f64>()) {
        (Ok(printed), Ok(shown)) => (printed - shown).abs() <= TOLERANCE * shown,
        _ => printed == shown,
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap() {
        let entry = entry.unwrap();
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

#[test]
fn the_commands_give_the_output_and_the_pictures() {
    let root = Path::new(ROOT);
    let folder = Folder::new();
    copy_folder(&root.join("examples"), &folder.path("examples"));

    let page = fs::read_to_string(root.join("docs/points.md")).unwrap();
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split_once("```").unwrap().0);
    for step in blocks.flat_map(|block| block.split("$ flyset ").skip(1)) {
        let (line, shown) = step.split_once('\n').unwrap();
        let output = folder.run(line);
        let remarks = String::from_utf8_lossy(&output.stderr);
        assert!(!remarks.contains("warning"), "{line}: {remarks}");
        let printed = crate::stdout(output);
        let [printed_words, shown_words] = [&printed, shown]
            .map(|text| text.split([' ', '\n', ',']).filter(|word| !word.is_empty()).collect::<Vec<_>>());
        let are_same = printed_words.iter().zip(&shown_words).all(|(printed, shown)| is_same_word(printed, shown));
        assert!(are_same && printed_words.len() == shown_words.len(), "flyset {line} prints:\n{printed}");
    }

    let pictures: Vec<String> = folder.list(".").into_iter().filter(|name| name.ends_with(".svg")).collect();
    assert_eq!(pictures, ["islands.svg", "walks.svg"]);
    for name in pictures {
        assert!(page.contains(&format!("](plots/{name})")), "the page does not show {name}");
        let drawn = fs::read_to_string(folder.path(&name)).unwrap();
        let committed = fs::read_to_string(root.join("docs/plots").join(&name)).unwrap();
        assert!(drawn == committed, "docs/plots/{name} is out of date: run the page's commands, and copy it there");
    }
}
