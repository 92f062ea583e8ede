//! What the named arrays of one file are for.

use std::path::Path;

use super::{array::ArrayFile, members::Member};
use crate::{Error, Problem, ReadOptions, Setting, notes::Notes, table::list_names};

const VECTORS: &[&str] = &["vectors", "embeddings", "embedding", "vector"];
/// These may hold the vectors, or be the ids of sets.
const MAYBE_VECTORS: &[&str] = &["data", "x", "sets"];
const LENGTHS: &[&str] = &["lengths", "doclens", "lens", "sizes", "counts"];
const MASKS: &[&str] = &["attention_mask"];
const IDS: &[&str] = &["ids", "id", "set_ids", "set_id", "doc_ids", "names", "labels", "keys"];

/// The vectors of all sets, and what describes them.
pub(super) struct Parts {
    pub vectors: ArrayFile,
    pub lengths: Option<ArrayFile>,
    pub ids: Option<ArrayFile>,
}

pub(super) struct Bundle<'a> {
    pub path: &'a Path,
    pub members: Vec<Member>,
}

impl Bundle<'_> {
    /// Whether each array is a set, by itself or as a batch of one, and its name the id.
    pub fn has_array_for_each_set(&self, options: &ReadOptions) -> bool {
        let is_described = options.vector_column.is_some() || options.id_column.is_some();
        let has_usual = self.find(VECTORS).is_some() || (options.single_set && self.find(MAYBE_VECTORS).is_some());
        let are_matrices = self.members.iter().all(|it| matches!(it.shape(), [_, _] | [1, _, _]));
        self.members.len() > 1 && are_matrices && !is_described && !has_usual && self.find(MASKS).is_none()
    }

    /// `has_other_ids` says that a file beside it has the ids, so that a column of ids is looked for there.
    pub fn into_parts(self, has_other_ids: bool, options: &ReadOptions, notes: &mut Notes) -> Result<Parts, Error> {
        let vectors = match &options.vector_column {
            Some(name) => self.named(name, Setting::VectorColumn)?,
            None => self.usual_vectors()?,
        };
        let ids = match &options.id_column {
            Some(name) if !has_other_ids => Some(self.named(name, Setting::IdColumn)?),
            _ => self.find(IDS),
        };
        let shape = self.members[vectors].shape();
        let mask = self.find(MASKS).filter(|&mask| shape.len() == 3 && self.members[mask].shape() == &shape[..2]);
        let lengths = self.find(LENGTHS).or(mask);

        let roles = [(Some(vectors), "vectors"), (lengths, "lengths"), (ids, "ids")];
        let describe =
            |&(at, role): &(Option<usize>, &str)| Some(format!("{:?} for the {role}", self.members[at?].name));
        notes.describe(roles.iter().filter_map(describe).collect::<Vec<_>>().join(", "));
        let unused: Vec<_> = (0..self.members.len()).filter(|&at| roles.iter().all(|it| it.0 != Some(at))).collect();
        if !unused.is_empty() {
            notes.warn_once(self.path, &format!("did not use the arrays [{}]", self.list(unused)));
        }
        let mut arrays = Vec::new();
        for (at, member) in self.members.into_iter().enumerate() {
            if roles.iter().any(|it| it.0 == Some(at)) {
                arrays.push((at, member.array?));
            }
        }
        let array = |at: Option<usize>| arrays.iter().find(|it| Some(it.0) == at).map(|it| it.1.clone());
        let no_vectors = || Problem::NoRows.at(self.path);
        Ok(Parts { vectors: array(Some(vectors)).ok_or_else(no_vectors)?, lengths: array(lengths), ids: array(ids) })
    }

    fn usual_vectors(&self) -> Result<usize, Error> {
        let only_with = |fewest_axes: usize| {
            let fits: Vec<_> =
                (0..self.members.len()).filter(|&at| self.members[at].shape().len() >= fewest_axes).collect();
            (fits.len() == 1).then(|| fits[0])
        };
        let usual = self.find(VECTORS).or_else(|| self.find(MAYBE_VECTORS));
        // One that is alone counts even if it cannot be read, so that its own error is reported.
        let found = usual.or_else(|| only_with(2)).or_else(|| only_with(3)).or_else(|| only_with(0));
        found.ok_or_else(|| self.fail("it is not clear which array holds the vectors".into(), Setting::VectorColumn))
    }

    fn find(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.members.iter().position(|it| it.name.eq_ignore_ascii_case(name)))
    }

    fn named(&self, name: &str, setting: Setting) -> Result<usize, Error> {
        self.find(&[name]).ok_or_else(|| self.fail(format!("no array is named {name:?}"), setting))
    }

    fn list(&self, chosen: impl IntoIterator<Item = usize>) -> String {
        list_names(&chosen.into_iter().map(|at| &*self.members[at].name).collect::<Vec<_>>())
    }

    fn fail(&self, reason: String, setting: Setting) -> Error {
        Problem::column(reason, setting, self.list(0..self.members.len())).at(self.path)
    }
}
