//! A library's messages name no command-line flag. They name a `flyset_formats::Setting`, which each front end spells.

use std::{
    fs,
    path::{Path, PathBuf},
};

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// The folders in `crates` that have a command line of their own.
const COMMANDS: &[&str] = &["cli", "bench"];

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(rust_files(&path));
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            files.push(path);
        }
    }
    files
}

/// The lexer gives one as the attribute `[doc = "…"]`.
fn is_doc_comment(group: &Group) -> bool {
    let first = group.stream().into_iter().next();
    group.delimiter() == Delimiter::Bracket && matches!(first, Some(TokenTree::Ident(name)) if name == "doc")
}

/// The literals in some code, also within macros and attributes, but not its doc comments.
fn literals(code: TokenStream) -> Vec<String> {
    let mut found = Vec::new();
    for token in code {
        match token {
            TokenTree::Group(group) if is_doc_comment(&group) => {}
            TokenTree::Literal(literal) => found.push(literal.to_string()),
            TokenTree::Group(group) => found.extend(literals(group.stream())),
            _ => {}
        }
    }
    found
}

fn has_flag(text: &str) -> bool {
    let mut words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '-');
    words.any(|word| word.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic)))
}

fn literals_with_flags(source: &str) -> Vec<String> {
    literals(source.parse().unwrap()).into_iter().filter(|literal| has_flag(literal)).collect()
}

#[test]
fn no_library_names_a_flag() {
    let mut faults = Vec::new();
    let mut files = 0;
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates")).unwrap() {
        let folder = entry.unwrap().path();
        if !folder.is_dir() || COMMANDS.iter().any(|name| folder.ends_with(name)) {
            continue;
        }
        for file in rust_files(&folder.join("src")) {
            let found = literals_with_flags(&fs::read_to_string(&file).unwrap());
            faults.extend(found.iter().map(|literal| format!("{}: {literal}", file.display())));
            files += 1;
        }
    }
    assert!(files > 0);
    assert!(faults.is_empty(), "name a Setting in place of the flag:\n{}", faults.join("\n"));
}

#[test]
fn a_flag_is_found_in_any_literal_but_not_in_comments() {
    for source in [r#"const A: &str = "--keep";"#, r#"#[error("add `--geo`")] struct A;"#, r#"format!("{a} (--out)")"#]
    {
        assert_eq!(literals_with_flags(source).len(), 1, "{source}");
    }
    for source in ["/// As --geo does.\nstruct A;", "// --geo", r#""models--owner--name""#, r#""1 -- 2""#] {
        assert!(literals_with_flags(source).is_empty(), "{source}");
    }
}
