//! Within a crate, imports between files point one way.

mod imports;

use std::{
    fs,
    path::{Path, PathBuf},
};

use imports::Imports;

/// The folders in `crates` whose files may import one another in a circle. In `hausdorff` the metric traits, the kernel
/// and the built-in metrics name one another in their public signatures.
const EXEMPT: &[&str] = &["hausdorff"];

/// The top-level modules of `crates/search`, from the bottom row.
const SEARCH_LAYERS: &[&[&str]] = &[
    &["error", "model", "cost", "serial"],
    &["names", "provenance"],
    &["settings", "progress"],
    &["format"],
    &["content"],
    &["query", "calibration", "options"],
    &["quantized", "points", "centroids", "paper"],
    &["engine"],
    &["segment"],
    &["index"],
    &["builder", "open", "replay", "search", "filtering", "info", "spelling", "matches", "quality"],
    &["batch"],
    &["evaluate", "pairs", "update"],
    &["groups", "clusters", "live"],
];

fn crates() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates")
}

#[test]
fn no_files_import_one_another_in_a_circle() {
    let mut faults = Vec::new();
    let mut edges = 0;
    for entry in fs::read_dir(crates()).unwrap() {
        let folder = entry.unwrap().path();
        let name = folder.file_name().unwrap().to_str().unwrap();
        if !folder.is_dir() || EXEMPT.contains(&name) {
            continue;
        }
        let imports = imports::read(&folder.join("src"));
        edges += imports.values().flatten().count();
        for import in imports::on_circles(&imports) {
            faults.push(format!("crates/{name}/src: {import}"));
        }
    }
    assert!(edges > 0);
    assert!(faults.is_empty(), "these imports lie on a circle:\n{}", faults.join("\n"));
}

#[test]
fn no_module_of_search_imports_upward_or_sideways() {
    let imports = imports::read(&crates().join("search/src"));
    let faults = layer_faults(&imports, SEARCH_LAYERS);
    assert!(faults.is_empty(), "crates/search/src breaks its layers:\n{}", faults.join("\n"));
}

/// The modules that have no row, and the imports that lead neither to a lower row nor into the same module.
fn layer_faults(imports: &Imports, layers: &[&[&str]]) -> Vec<String> {
    let row = |file: &Path| match top_module(file) {
        // The root stands above every row.
        "lib" => Some(layers.len()),
        module => layers.iter().position(|layer| layer.contains(&module)),
    };
    let mut faults = Vec::new();
    for (file, imported) in imports {
        let Some(own_row) = row(file) else {
            faults.push(format!("{} has no row", top_module(file)));
            continue;
        };
        for other in imported {
            let is_inside = top_module(other) == top_module(file);
            let is_not_below = row(other).is_some_and(|other_row| other_row >= own_row);
            if is_not_below && !is_inside {
                faults.push(format!("{} -> {}", file.display(), other.display()));
            }
        }
    }
    faults.dedup();
    faults
}

/// `query` for both `query.rs` and `query/top.rs`.
fn top_module(file: &Path) -> &str {
    let first = file.iter().next().unwrap().to_str().unwrap();
    first.trim_end_matches(".rs")
}

/// The imports of a small crate in which `a.rs` imports `b/inner.rs`, and that file holds `inner`.
fn example(inner: &str) -> Imports {
    let files = [
        ("lib.rs", "mod a; mod b; pub use a::{A, A as Renamed};"),
        ("a.rs", "use crate::b; pub struct A(b::B);"),
        ("b/mod.rs", "mod inner; pub use inner::B;"),
        ("b/inner.rs", &format!("pub struct B; {inner}")),
    ];
    let src = tempfile::tempdir().unwrap();
    fs::create_dir(src.path().join("b")).unwrap();
    for (name, text) in files {
        fs::write(src.path().join(name), text).unwrap();
    }
    imports::read(src.path())
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    for inner in [
        "use crate::a::A;",
        "use crate::{Renamed as _};",
        "use crate::a::{self}; fn f(_: a::A) {}",
        "use crate::*; fn f(_: A) {}",
        "pub use crate::A; fn f(_: Vec<A>) {}",
        "fn f() { super::super::a::A::new(); }",
        "fn f() { vec![crate::A::new()]; }",
        "mod inline { use crate::A; }",
    ] {
        assert_eq!(imports::on_circles(&example(inner)), ["a.rs -> b/inner.rs", "b/inner.rs -> a.rs"], "{inner}");
    }
}

#[test]
fn re_exports_tests_and_links_make_no_circle() {
    for inner in ["", "pub use crate::A;", "#[cfg(test)] mod tests { use crate::A; }", "/// [`crate::A`]\nfn f() {}"] {
        assert!(imports::on_circles(&example(inner)).is_empty(), "{inner}");
    }
}

#[test]
fn a_broken_layer_is_found() {
    let imports = example("");
    assert!(layer_faults(&imports, &[&["b"], &["a"]]).is_empty());
    assert_eq!(layer_faults(&imports, &[&["a"], &["b"]]), ["a.rs -> b/inner.rs"]);
    assert_eq!(layer_faults(&imports, &[&["a", "b"]]), ["a.rs -> b/inner.rs"]);
    assert_eq!(layer_faults(&imports, &[&["a"]]), ["b has no row"]);
}
