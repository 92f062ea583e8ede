use std::{
    collections::HashSet,
    fmt,
    path::Path,
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use crate::{
    Condition, Error,
    content::{RowSet, VectorMask},
    serial::Serial,
};

/// Which sets a search may return. Make it once, by [`Index::matching`](crate::Index::matching),
/// [`Index::matching_rows`](crate::Index::matching_rows), [`Index::only`](crate::Index::only) or [`Index::except`](crate::Index::except), and use it for many queries.
///
/// It serves every state of the index that made it. After a commit it judges the new sets too, and works out nothing
/// again for the segments that stayed.
pub struct Filter {
    /// The index's folder.
    owner: Arc<Path>,
    /// A set must pass them all.
    pub(crate) rules: Vec<Rule>,
    admitted: usize,
    unknown: usize,
    /// For the latest state that it was used with.
    known: Mutex<Arc<Verdicts>>,
}

#[derive(Clone)]
pub(crate) enum Rule {
    Only(Arc<IdList>),
    Except(Arc<IdList>),
    Matching(Arc<Condition>),
    MatchingRows(Arc<Condition>),
}

pub(crate) struct IdList {
    pub ids: Vec<Box<str>>,
    /// Made for the first new segment that has fewer sets than the list.
    pub lookup: OnceLock<HashSet<Box<[u8]>>>,
}

/// What a filter says of the sets in one state of an index.
pub(crate) struct Verdicts {
    pub state: Serial,
    /// For each segment, the rows that pass the rules, whether or not they are deleted.
    pub passing: Vec<(Serial, Mask)>,
    /// For each segment, those of them that are not.
    pub admitted: Masks,
}

/// Some sets of one segment.
#[derive(Clone)]
pub(crate) struct Mask {
    pub sets: Arc<RowSet>,
    /// The vectors that they are measured by. Without it, all are.
    pub vectors: Option<Arc<VectorMask>>,
}

impl From<RowSet> for Mask {
    fn from(sets: RowSet) -> Self {
        Self { sets: sets.into(), vectors: None }
    }
}

impl From<VectorMask> for Mask {
    fn from(vectors: VectorMask) -> Self {
        Self { sets: vectors.sets.clone().into(), vectors: Some(vectors.into()) }
    }
}

impl Mask {
    /// Those of its sets that are among `rows`.
    pub fn among(mut self, rows: &RowSet) -> Self {
        Arc::make_mut(&mut self.sets).intersect(rows);
        self
    }

    /// What both have.
    pub fn and(&self, other: &Self) -> Self {
        let both = match (&self.vectors, &other.vectors) {
            (Some(own), Some(others)) => own.and(others).into(),
            (Some(_), None) => self.clone(),
            (None, _) => other.clone(),
        };
        both.among(&self.sets).among(&other.sets)
    }
}

/// The sets that a search may return, in each segment.
#[derive(Clone)]
pub(crate) struct Masks(pub Vec<Mask>);

impl Masks {
    pub fn of(&self, segment: usize) -> &RowSet {
        &self.0[segment].sets
    }

    pub fn vectors_of(&self, segment: usize) -> Option<&VectorMask> {
        self.0[segment].vectors.as_deref()
    }

    /// Whether some set is measured by only a part of its vectors.
    pub fn has_partial_sets(&self) -> bool {
        self.0.iter().filter_map(|mask| mask.vectors.as_ref()).any(|vectors| !vectors.partial.is_empty())
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|mask| mask.sets.len()).sum()
    }

    pub fn insert(&mut self, (segment, row): (usize, u32)) {
        Arc::make_mut(&mut self.0[segment].sets).insert(row);
    }

    /// Leaves out one row, and says whether it was in.
    pub fn take(&mut self, (segment, row): (usize, u32)) -> bool {
        Arc::make_mut(&mut self.0[segment].sets).remove(row)
    }

    /// Leaves out these rows of these segments.
    pub fn remove(&mut self, places: &[(usize, u32)]) {
        places.iter().for_each(|&place| _ = self.take(place));
    }
}

impl Filter {
    pub(crate) fn new(owner: Arc<Path>, rule: Rule, verdicts: Verdicts, unknown: usize) -> Self {
        Self { owner, rules: vec![rule], admitted: verdicts.admitted.len(), unknown, known: Arc::new(verdicts).into() }
    }

    /// Admits the sets, and of those the rows, that both filters admit.
    pub fn and(mut self, other: &Self) -> Result<Self, Error> {
        other.require_owner(&self.owner)?;
        let (own, others) = (self.known(), other.known());
        self.rules.extend(other.rules.iter().cloned());
        self.unknown += other.unknown;
        // Of a segment that only one of them has seen, nothing is known.
        let mut verdicts = Verdicts { state: own.state, passing: Vec::new(), admitted: Masks(Vec::new()) };
        for ((segment, passing), admitted) in own.passing.iter().zip(&own.admitted.0) {
            match others.passing.iter().position(|(other, _)| other == segment) {
                Some(at) => {
                    verdicts.passing.push((*segment, passing.and(&others.passing[at].1)));
                    verdicts.admitted.0.push(admitted.and(&others.passing[at].1));
                }
                None => verdicts.state = Serial::next(),
            }
        }
        self.admitted = verdicts.admitted.len();
        self.known = Arc::new(verdicts).into();
        Ok(self)
    }

    /// The number of sets that it admitted when it was made.
    pub fn admitted(&self) -> usize {
        self.admitted
    }

    /// How many of the ids that it was made from named no set then. A set that gets such an id later is judged by it.
    pub fn unknown(&self) -> usize {
        self.unknown
    }

    pub(crate) fn require_owner(&self, folder: &Arc<Path>) -> Result<(), Error> {
        if Arc::ptr_eq(&self.owner, folder) || self.owner == *folder { Ok(()) } else { Err(Error::ForeignFilter) }
    }

    pub(crate) fn known(&self) -> Arc<Verdicts> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(crate) fn remember(&self, verdicts: Arc<Verdicts>) {
        *self.known.lock().unwrap_or_else(PoisonError::into_inner) = verdicts;
    }
}

impl Clone for Filter {
    fn clone(&self) -> Self {
        Self { owner: self.owner.clone(), rules: self.rules.clone(), known: self.known().into(), ..*self }
    }
}

impl fmt::Debug for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Filter").field("admitted", &self.admitted).field("unknown", &self.unknown).finish()
    }
}
