use flyset_attributes::RowSet;
use flyset_store::Snapshot;

use super::{attributes::Attributes, ids::Ids, sets::Sets, texts::Texts};
use crate::{
    Error,
    format::{ContentFiles, Manifest},
};

/// The sets of one segment, on disk and mapped.
pub(crate) struct Content {
    pub sets: Sets,
    pub ids: Ids,
    pub texts: Option<Texts>,
    pub attributes: Attributes,
    pub files: ContentFiles,
}

impl Content {
    pub fn open(snapshot: &Snapshot, manifest: &Manifest, files: &ContentFiles) -> Result<Self, Error> {
        let sets = Sets::open(snapshot, &files.sets, manifest)?;
        let ids = Ids::open(snapshot, &files.ids, sets.len())?;
        let texts = files.texts.as_ref().map(|files| Texts::open(snapshot, files, sets.len())).transpose()?;
        let attributes = Attributes::open(snapshot, &files.attributes, &manifest.attributes, &sets)?;
        Ok(Self { sets, ids, texts, attributes, files: files.clone() })
    }

    /// The text of each vector of a set, or none.
    pub fn texts_of(&self, row: u32) -> Vec<String> {
        self.texts.as_ref().map(|texts| texts.get(row)).unwrap_or_default()
    }

    /// The number of vectors in the `live` rows, or in all if that is `None`.
    pub fn live_vector_count(&self, live: Option<&RowSet>) -> usize {
        let deleted = live.map(|live| live.others(self.sets.len())).unwrap_or_default();
        self.sets.vector_count() - self.sets.count_in(&deleted)
    }
}
