//! The files of a folder, as sets.

use std::{collections::BTreeMap, path::PathBuf};

#[derive(Default)]
pub(crate) struct Listing {
    /// By id.
    pub sets: BTreeMap<String, Vec<ListedFile>>,
    /// How many were passed over of each kind, such as `.pdf`.
    pub passed_over: BTreeMap<String, u64>,
}

#[derive(Clone)]
pub(crate) struct ListedFile {
    pub path: PathBuf,
    /// Its path from the folder that it was found under, or from anywhere if there are several.
    pub label: String,
    /// In microseconds since 1970.
    pub modified: Option<i64>,
    pub len: u64,
}

impl Listing {
    pub fn pass_over(&mut self, kind: &str) {
        *self.passed_over.entry(kind.to_owned()).or_default() += 1;
    }

    /// Such as `; passed over 3 .pdf, 1 hidden`, or nothing.
    pub fn omissions(&self) -> String {
        let mut kinds: Vec<_> = self.passed_over.iter().collect();
        kinds.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let kinds: Vec<String> = kinds.into_iter().map(|(kind, count)| format!("{count} {kind}")).collect();
        if kinds.is_empty() { String::new() } else { format!("; passed over {}", kinds.join(", ")) }
    }
}
