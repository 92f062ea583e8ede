use std::{fmt, sync::Arc};

use crate::{Error, Index, segment::RowSet};

/// Which sets a search may return. Make it once, by [`Index::only`] or [`Index::except`], and use it for many queries.
///
/// It belongs to the index that made it, as that was then. After a change or a reload, make it again.
#[derive(Clone)]
pub struct Filter {
    owner: Arc<()>,
    /// For each segment. Deleted rows are never in it.
    masks: Vec<RowSet>,
    unknown: usize,
}

impl Index {
    /// A filter that admits these sets and no others.
    pub fn only(&self, ids: impl IntoIterator<Item = impl AsRef<str>>) -> Filter {
        self.filter(ids, true)
    }

    /// A filter that admits all sets but these.
    pub fn except(&self, ids: impl IntoIterator<Item = impl AsRef<str>>) -> Filter {
        self.filter(ids, false)
    }

    fn filter(&self, ids: impl IntoIterator<Item = impl AsRef<str>>, admits: bool) -> Filter {
        let masks = self.segments.iter().map(|it| if admits { RowSet::none(it.len()) } else { it.live_rows() });
        let mut filter = Filter { owner: self.identity.clone(), masks: masks.collect(), unknown: 0 };
        for id in ids {
            match self.locate(id.as_ref()) {
                Some((segment, row)) => filter.masks[segment].set(row, admits),
                None => filter.unknown += 1,
            }
        }
        filter
    }
}

impl Filter {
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

    pub(super) fn require_owner(&self, identity: &Arc<()>) -> Result<(), Error> {
        if Arc::ptr_eq(&self.owner, identity) { Ok(()) } else { Err(Error::ForeignFilter) }
    }

    pub(super) fn mask(&self, segment: usize) -> &RowSet {
        &self.masks[segment]
    }
}

impl fmt::Debug for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Filter").field("admitted", &self.admitted()).field("unknown", &self.unknown).finish()
    }
}
