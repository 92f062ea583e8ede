//! What the user should be told about a read that succeeds.

use std::{
    collections::HashSet,
    fmt::Display,
    path::{Path, PathBuf},
};

use flyset_vecset::VecSet;

use crate::{
    Error, Metadata, Place, Problem, ReadOptions,
    attributes::Kept,
    crs::{CrsCheck, StatedCrs},
    error::At,
    recalled::Recalled,
};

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
    crs_check: CrsCheck,
    /// How the input is read, for an index to keep.
    pub to_recall: Recalled,
    /// The first table, and a list of its columns.
    pub first_table: Option<(PathBuf, String)>,
    /// Whether any set was made by joining the rows that have its id.
    pub joins_rows: bool,
    /// The rows that were joined by a column that the user did not name, and the sets that they made.
    pub joined: Option<(u64, usize)>,
    /// What was taken for what, without repeats.
    taken: Vec<String>,
    layers: Vec<String>,
    /// The remarks that are made only of the first file to which they apply.
    said: HashSet<String>,
    /// The files without rows, and the first of them.
    empty: Option<(u64, PathBuf)>,
    /// What maps had beside the features that were read: how many of each, and the first file.
    passed_over: Vec<(&'static str, u64, PathBuf)>,
    has_padded_id: bool,
    /// The sets that start or end with a zero vector, and where the first is.
    padded: Option<(u64, String)>,
    /// The same for the sets of places that have one at 0, 0.
    unfixed: Option<(u64, String)>,
}

impl Notes {
    pub fn new(options: &ReadOptions) -> Self {
        let crs_check = CrsCheck::new(options);
        Self { kept: Kept::new(options), crs_check, to_recall: options.to_recall(), ..Self::default() }
    }

    /// Takes the reference system that an input states, unless the user has said what it is.
    pub fn state_crs(&mut self, path: &Path, crs: &StatedCrs, options: &ReadOptions) -> Result<(), Problem> {
        if options.crs.is_some() { Ok(()) } else { self.admit_crs(path, crs, options) }
    }

    fn admit_crs(&mut self, path: &Path, crs: &StatedCrs, options: &ReadOptions) -> Result<(), Problem> {
        for remark in self.crs_check.admit(crs, &path.to_string_lossy(), options)? {
            self.warn_once(path, &remark);
        }
        self.metadata.crs = self.crs_check.crs();
        Ok(())
    }

    /// Settles the attributes and the reference system, once every row has been seen. `input` is the first.
    pub fn settle(&mut self, input: &Path, options: &ReadOptions) -> Result<(), Error> {
        if let Some(text) = &options.crs {
            let crs = StatedCrs::parse(text).filter(StatedCrs::is_understood);
            let crs = crs.ok_or_else(|| Problem::UnknownCrs { text: text.clone() }).at(input)?;
            self.admit_crs(input, &crs, options).at(input)?;
        }
        self.to_recall.types.extend(self.kept.shown_formats());
        self.metadata.reading = self.to_recall.clone().into_keys();
        // Other shares may have what this one lacks.
        if let Some((_, name)) = self.kept.missing().next().filter(|_| options.share.is_none()) {
            return Err(match &self.first_table {
                Some((table, columns)) => Problem::nothing_to_keep(name, columns.clone()).at(table),
                None => Problem::NoColumns { name: name.to_owned() }.at(input),
            });
        }
        self.metadata.attributes = self.kept.attributes();
        self.warnings.extend(self.kept.settle(&options.attributes).at(input)?);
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

    pub fn take_layer(&mut self, name: &str) {
        let quoted = format!("{name:?}");
        if self.layers.len() < DESCRIBED && !self.layers.contains(&quoted) {
            self.layers.push(quoted);
        }
    }

    pub fn redescribe(&mut self, guessed: &str, settled: &str) {
        self.taken.iter_mut().for_each(|taken| *taken = taken.replace(guessed, settled));
    }

    pub fn description(&self) -> Option<String> {
        let mut parts = Vec::new();
        if !self.layers.is_empty() {
            parts.push(format!("read the layer {}", self.layers.join(" and ")));
        }
        if !self.taken.is_empty() {
            parts.push(format!("took {}", self.taken.join("; elsewhere ")));
        }
        parts.extend(self.joined.map(|(rows, sets)| format!("joined {rows} rows by their ids, into {sets}")));
        let kept: Vec<_> = self.metadata.attributes.iter().map(|it| format!("{:?} ({})", it.name, it.kind)).collect();
        if !kept.is_empty() {
            parts.push(format!("kept {}", kept.join(", ")));
        }
        (!parts.is_empty()).then(|| parts.join("; "))
    }

    /// Takes in what an export says of itself. The first to say a thing is believed.
    pub fn learn(&mut self, path: &Path, json: &str, options: &ReadOptions) -> Result<(), Problem> {
        let Metadata { coordinates, model, attributes, crs, .. } = serde_json::from_str(json).unwrap_or_default();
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
        crs.map_or(Ok(()), |crs| self.state_crs(path, &crs.into(), options))
    }

    pub fn pass_over_empty(&mut self, path: &Path) {
        self.empty.get_or_insert_with(|| (0, path.to_owned())).0 += 1;
    }

    /// Counts some of `what`, such as "empty tracks", for one warning about all files.
    pub fn pass_over(&mut self, path: &Path, what: &'static str, count: u64) {
        match self.passed_over.iter_mut().find(|(known, ..)| *known == what) {
            Some((_, total, _)) => *total += count,
            None => self.passed_over.extend((count > 0).then(|| (what, count, path.to_owned()))),
        }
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

    /// A receiver that has no fix often writes 0, 0, which is in the sea.
    pub fn look_for_missing_fix(&mut self, places: VecSet<'_>, place: impl FnOnce() -> String) {
        if places.iter().any(|vector| vector == [0.0, 0.0]) {
            self.unfixed.get_or_insert_with(|| (0, place())).0 += 1;
        }
    }

    /// Warns of what has been counted.
    pub fn finish(&mut self) {
        for (what, count, first) in std::mem::take(&mut self.passed_over) {
            self.warnings.push(format!("passed over {what}: {count}, first in {}", first.display()));
        }
        if let Some((files, first)) = self.empty.take() {
            let more = if files > 1 { format!(", and {} more such files", files - 1) } else { String::new() };
            self.warn(&first, format_args!("passed over it, as it has no rows{more}"));
        }
        if let Some((sets, first)) = self.unfixed.take() {
            self.warnings.push(format!(
                "a place at 0, 0 is in {sets} of the sets, first in the one from {first}; if it means that there was no \
                 fix, remove it, as it is far from the rest"
            ));
        }
        if let Some((sets, first)) = self.padded.take() {
            self.warnings.push(format!(
                "all-zero vectors that look like padding are in {sets} of the sets, first at {first}; they count as \
                 vectors unless you remove them or give the sets' lengths"
            ));
        }
    }
}
