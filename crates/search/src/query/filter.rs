use std::{fmt, sync::Arc};

use crate::{Error, content::RowSet};

/// Which sets a search may return. Make it once, by [`Index::matching`](crate::Index::matching),
/// [`Index::only`](crate::Index::only) or [`Index::except`](crate::Index::except), and use it for many queries.
///
/// It belongs to the index that made it, as that was then. After a change or a reload, make it again.
#[derive(Clone)]
pub struct Filter {
    owner: Arc<()>,
    /// For each segment. Deleted rows are never in it.
    masks: Vec<RowSet>,
    unknown: usize,
}

impl Filter {
    pub(crate) fn new(owner: Arc<()>, masks: Vec<RowSet>, unknown: usize) -> Self {
        Self { owner, masks, unknown }
    }

    /// Admits the sets that both filters admit.
    pub fn and(mut self, other: &Self) -> Result<Self, Error> {
        other.require_owner(&self.owner)?;
        self.masks.iter_mut().zip(&other.masks).for_each(|(mask, other)| mask.intersect(other));
        self.unknown += other.unknown;
        Ok(self)
    }

    /// The number of sets that it admits.
    pub fn admitted(&self) -> usize {
        self.masks.iter().map(RowSet::len).sum()
    }

    /// How many of the ids that it was made from name no set. They are ignored.
    pub fn unknown(&self) -> usize {
        self.unknown
    }

    pub(crate) fn require_owner(&self, identity: &Arc<()>) -> Result<(), Error> {
        if Arc::ptr_eq(&self.owner, identity) { Ok(()) } else { Err(Error::ForeignFilter) }
    }

    /// Leaves out these rows of these segments.
    pub(crate) fn remove(&mut self, places: &[(usize, u32)]) {
        places.iter().for_each(|&(segment, row)| _ = self.masks[segment].remove(row));
    }

    pub(crate) fn mask(&self, segment: usize) -> &RowSet {
        &self.masks[segment]
    }
}

impl fmt::Debug for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Filter").field("admitted", &self.admitted()).field("unknown", &self.unknown).finish()
    }
}
