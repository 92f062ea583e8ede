//! What the user should be told about a read that succeeds.

use std::{
    collections::HashSet,
    fmt::Display,
    path::{Path, PathBuf},
};

use flyset_vecset::VecSet;

use crate::{Error, Metadata, Place, Problem, ReadOptions, attributes::Kept};

/// The skipped rows that are named. The rest are only counted.
const NAMED: u64 = 20;

/// The ways of reading that a description lists.
const DESCRIBED: usize = 3;

#[derive(Clone, Default)]
pub(crate) struct Notes {
    pub warnings: Vec<String>,
    pub skipped: u64,
    pub metadata: Metadata,
    pub kept: Kept,
    /// The first table, and a list of its columns.
    pub first_table: Option<(PathBuf, String)>,
    /// Whether any set was made by joining the rows that have its id.
    pub joins_rows: bool,
    /// What was taken for what, without repeats.
    taken: Vec<String>,
    /// The remarks that are made only of the first file to which they apply.
    said: HashSet<String>,
    /// The files without rows, and the first of them.
    empty: Option<(u64, PathBuf)>,
    has_padded_id: bool,
    /// The sets that start or end with a zero vector, and where the first is.
    padded: Option<(u64, String)>,
}

impl Notes {
    pub fn new(options: &ReadOptions) -> Self {
        Self { kept: Kept::new(options), ..Self::default() }
    }

    /// Settles the attributes, once every row has been seen. `input` is the first.
    pub fn settle_attributes(&mut self, input: &Path, options: &ReadOptions) -> Result<(), Error> {
        // Other shares may have what this one lacks.
        if let Some((_, name)) = self.kept.missing().next().filter(|_| options.share.is_none()) {
            return Err(match &self.first_table {
                Some((table, columns)) => Problem::nothing_to_keep(name, columns.clone()).at(table),
                None => Problem::NoColumns { name: name.to_owned() }.at(input),
            });
        }
        self.metadata.attributes = self.kept.attributes();
        self.warnings.extend(self.kept.warnings());
        Ok(())
    }

    pub fn warn(&mut self, path: &Path, remark: impl Display) {
        self.warnings.push(format!("{}: {remark}", path.display()));
    }

    /// For what may hold of each of a thousand files in a folder.
    pub fn warn_once(&mut self, path: &Path, remark: &str) {
        if self.said.insert(remark.to_owned()) {
            self.warn(path, remark);
        }
    }

    /// Notes what was taken for what, such as `"id" for the ids`.
    pub fn describe(&mut self, taken: String) {
        if self.taken.len() < DESCRIBED && !self.taken.contains(&taken) {
            self.taken.push(taken);
        }
    }

    pub fn redescribe(&mut self, guessed: &str, settled: &str) {
        self.taken.iter_mut().for_each(|taken| *taken = taken.replace(guessed, settled));
    }

    pub fn description(&self) -> Option<String> {
        (!self.taken.is_empty()).then(|| format!("took {}", self.taken.join("; elsewhere ")))
    }

    /// Takes in what an export says of itself. The first to say a thing is believed.
    pub fn learn(&mut self, path: &Path, json: &str) {
        let Metadata { coordinates, model, attributes, .. } = serde_json::from_str(json).unwrap_or_default();
        self.kept.expect(&attributes);
        if self.metadata.coordinates.is_empty() {
            self.metadata.coordinates = coordinates;
        } else if !coordinates.is_empty() && coordinates != self.metadata.coordinates {
            self.warn_once(path, "its coordinates had other names than those before it, and are taken in their order");
        }
        if self.metadata.model.is_empty() {
            self.metadata.model = model;
        } else if !model.is_empty() && model != self.metadata.model {
            self.warn_once(path, "another model made its vectors than those before it");
        }
    }

    pub fn pass_over_empty(&mut self, path: &Path) {
        self.empty.get_or_insert_with(|| (0, path.to_owned())).0 += 1;
    }

    pub fn skip(&mut self, error: Error) {
        self.skipped += 1;
        if self.skipped <= NAMED {
            self.warnings.push(format!("left out: {error}"));
        }
    }

    pub fn padded_id(&mut self, path: &Path, place: Place, id: &str) {
        if !self.has_padded_id {
            self.has_padded_id = true;
            self.warn(path, format_args!("spaces around an id are part of it, as in {id:?} on {place}"));
        }
    }

    /// In one or two dimensions the origin is an ordinary point.
    pub fn look_for_padding(&mut self, set: VecSet<'_>, place: impl FnOnce() -> String) {
        let is_zero = |at| set.vector(at).iter().all(|&value| value == 0.0);
        if set.dim() > 2 && set.len() > 1 && (is_zero(0) || is_zero(set.len() - 1)) {
            self.padded.get_or_insert_with(|| (0, place())).0 += 1;
        }
    }

    /// Warns of what has been counted.
    pub fn finish(&mut self) {
        if let Some((files, first)) = self.empty.take() {
            let more = if files > 1 { format!(", and {} more such files", files - 1) } else { String::new() };
            self.warn(&first, format_args!("passed over it, as it has no rows{more}"));
        }
        if let Some((sets, first)) = self.padded.take() {
            self.warnings.push(format!(
                "all-zero vectors that look like padding are in {sets} of the sets, first at {first}; they count as \
                 vectors unless you remove them or give the sets' lengths"
            ));
        }
    }
}
