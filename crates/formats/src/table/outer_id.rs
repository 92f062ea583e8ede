//! Ids that are not in a file's rows, but in its path.

use std::sync::Arc;

use super::{
    columns::{Column, Columns, Kind},
    key,
};
use crate::{
    Setting,
    file::{InputFile, Key},
    format::stem,
};

/// As the column of ids, these stand for the file's name where no column has them.
const FILE_NAMES: &[&str] = &["file", "filename"];

/// One id for all rows of a file.
#[derive(Clone)]
pub(crate) struct OuterId {
    /// Missing for a key that is null.
    pub value: Option<Arc<str>>,
    /// What to call it.
    pub source: String,
}

impl OuterId {
    fn of_key(key: &Key) -> Self {
        Self { value: key.value.as_deref().map(Arc::from), source: format!("the folders' key {:?}", key.name) }
    }

    pub fn of_name(name: &str) -> Self {
        Self { value: Some(name.into()), source: "the files' names".into() }
    }

    /// The one that the user means by `name`: a folder's key, or the file's name.
    pub fn named(file: &InputFile, name: &str) -> Option<Self> {
        let key = file.keys().iter().find(|key| key.name.eq_ignore_ascii_case(name.trim())).map(Self::of_key);
        let file_name = || Self::of_name(&file.set_name.clone().unwrap_or_else(|| stem(&file.name)));
        key.or_else(|| FILE_NAMES.contains(&&*name.to_lowercase()).then(file_name))
    }

    /// Those of the `stated` columns of ids that the table lacks, and the path has.
    pub(super) fn stated(file: &InputFile, all: &Columns<'_>, stated: &str) -> Vec<Self> {
        let absent = key::names(stated, all).into_iter().filter(|name| all.find(name).is_empty());
        absent.filter_map(|name| Self::named(file, name)).collect()
    }

    /// A key that is named like an id, which comes before any column that is not.
    pub(super) fn guessed(file: &InputFile, all: &Columns<'_>, remarks: &mut Vec<String>) -> Option<Self> {
        let mut keys = file.keys();
        keys.retain(|key| all.find(&key.name).is_empty());
        let key = keys.iter().find(|key| Column::new(&key.name, Kind::Text).is_id_like())?;
        if all.0.iter().any(Column::has_usual_id_name) {
            let name = &key.name;
            remarks
                .push(format!("the folders' key {name:?} may hold the ids instead; choose with {}", Setting::IdColumn));
            return None;
        }
        Some(Self::of_key(key))
    }

    /// The one for rows of vectors that have no id at all.
    pub(super) fn last_resort(file: &InputFile) -> Option<Self> {
        match &file.keys()[..] {
            [] => file.set_name.as_deref().map(Self::of_name),
            [key] => Some(Self::of_key(key)),
            _ => None,
        }
    }
}
