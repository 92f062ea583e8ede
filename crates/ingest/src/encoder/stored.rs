//! The vectors that an index has for pieces already.

use std::{
    collections::{HashMap, HashSet},
    ops::Range,
    sync::Arc,
};

use flyset::{Index, Value, VecSets};

use crate::{Error, journal::Key};

/// The index must hold what the model makes of its pieces, and not a lossy code of that.
#[derive(Clone)]
pub(super) struct Stored {
    index: Index,
    /// The attribute that tells its pieces apart, if their texts do not.
    identified_by: Option<&'static str>,
    /// The set and the run of rows of each piece of the sets that were looked at.
    places: HashMap<Key, (Arc<str>, Range<usize>)>,
    looked_at: HashSet<Arc<str>>,
    /// The set that was last read, with its texts.
    last: Option<(Arc<str>, VecSets, Vec<String>)>,
}

impl Stored {
    pub fn new(index: Index, identified_by: Option<&'static str>) -> Self {
        Self { index, identified_by, places: HashMap::new(), looked_at: HashSet::new(), last: None }
    }

    /// Notes the pieces of the set `id`, if there is one.
    pub fn look_at(&mut self, id: &str, key: impl Fn(&str) -> Key) -> Result<(), Error> {
        if !self.index.contains(id) || !self.looked_at.insert(id.into()) {
            return Ok(());
        }
        let texts = self.index.texts(id)?;
        let rows = texts.len();
        let identities = match self.identified_by {
            Some(name) => self.index.attribute(id, name).unwrap_or_default(),
            None => texts.into_iter().map(Value::Text).collect(),
        };
        let id = Arc::<str>::from(id);
        let mut start = 0;
        for run in identities.chunk_by(|a, b| a == b) {
            let end = if identities.len() == 1 { rows } else { start + run.len() };
            if let Value::Text(identity) = &run[0] {
                self.places.insert(key(identity), (id.clone(), start..end));
            }
            start = end;
        }
        Ok(())
    }

    pub fn may_have(&self, key: &Key) -> bool {
        self.places.contains_key(key)
    }

    /// Whether it has all `count` vectors of a piece. Some may have been deleted, and the same piece may follow itself.
    pub fn has(&self, key: &Key, count: usize) -> bool {
        self.places.get(key).is_some_and(|(_, rows)| !rows.is_empty() && rows.len().is_multiple_of(count))
    }

    /// Those vectors, and their texts.
    pub fn read(&mut self, key: &Key, count: usize) -> Result<(Vec<f32>, Vec<String>), Error> {
        let (id, rows) = &self.places[key];
        let last = self.last.take().filter(|last| last.0 == *id);
        let read = || Ok::<_, Error>((id.clone(), self.index.get(id)?, self.index.texts(id)?));
        let (_, sets, texts) = self.last.insert(last.map_or_else(read, Ok)?);
        let vectors = &sets.values()[rows.start * sets.dim()..][..count * sets.dim()];
        Ok((vectors.to_vec(), texts[rows.start..][..count].to_vec()))
    }
}
