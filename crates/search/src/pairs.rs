//! The self-join: each set is a query against the others.
//!
//! If the metric is symmetric and all pairs within a distance are wanted, the sets are put in an order, and each is a
//! query against those after it alone. That finds each pair once, for half of the work or less. Within a distance,
//! neighbours in that order also search as a group, which shares one pass over the index.

use std::{
    fmt,
    time::{Duration, Instant},
};

use rayon::prelude::*;

use crate::{Error, Found, Hit, Index, Search, batch::LARGEST_GROUP, content::RowSet, index::Place, query::Masks};

/// Batches grow until they take this long, so that a caller soon sees pairs and can soon stop. No result depends on it.
const BATCH_TIME: Duration = Duration::from_millis(200);
/// A batch is cut into this many tasks for each thread, as some queries take far longer than others.
const TASKS_PER_THREAD: usize = 16;

/// Two sets that are near one another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NearPair {
    /// The id of the set that was the query, or if each pair comes once, of the one that was added first.
    pub a: String,
    /// The id of the other.
    pub b: String,
    /// Their true distance. For MaxSim it is minus the score.
    pub distance: f64,
}

/// Finds pairs a batch at a time, on the current rayon pool. After an error it ends.
#[must_use]
pub struct Pairs<'a> {
    pub(crate) index: &'a Index,
    params: Search<'a>,
    pub(crate) queries: Vec<Place>,
    done: usize,
    /// Those of the filter.
    masks: Option<Masks>,
    /// The same, or without a filter all sets.
    pub(crate) admitted: Masks,
    /// If each pair comes once, the sets that have not yet been queries.
    later: Option<Masks>,
    /// Whether every pair within a distance is wanted, so that no pair can displace another.
    pub(crate) is_range: bool,
    group_len: usize,
    /// In groups.
    batch_len: usize,
}

impl Index {
    /// Every set's nearest among the others, as [`search_like`](Self::search_like) would find them. A
    /// [filter](Search::filter) applies to both sets of a pair, and so to the rows of both.
    ///
    /// With [`Search::within`], a k of `usize::MAX` and a [symmetric](crate::Properties::symmetric) metric, each pair
    /// comes once. The order of the pairs is the same on every run, but may change in any release.
    pub fn pairs<'a>(&'a self, params: &Search<'a>) -> Result<Pairs<'a>, Error> {
        let metric = self.checked_metric(params)?;
        if params.offset > 0 || params.except_each.is_some() {
            return Err(Error::parameter("an offset, or ids for each query,", "given", "left out for pairs"));
        }
        let masks = self.masks(params)?;
        let admitted = match &masks {
            Some(masks) => masks.clone(),
            None => self.masks_of(&self.except(std::iter::empty::<&str>()))?,
        };
        let is_symmetric = metric.declared().is_some_and(|metric| metric.properties().is_symmetric);
        let is_range = params.within.is_some() && params.k == usize::MAX;
        let mut queries = Vec::new();
        for (number, segment) in self.segments.iter().enumerate() {
            let all_rows = || (0..segment.len() as u32).collect();
            let mut rows = if is_range { segment.engine.pairing_order(&segment.content.sets) } else { all_rows() };
            rows.retain(|&row| (row as usize) < segment.len() && admitted.of(number).contains(row));
            queries.extend(rows.into_iter().map(|row| (number, row)));
        }
        let later = (is_range && is_symmetric).then(|| admitted.clone());
        let group_len = if is_range { LARGEST_GROUP } else { 1 };
        Ok(Pairs {
            index: self,
            params: params.explain(false).matches(false),
            queries,
            done: 0,
            masks,
            admitted,
            later,
            is_range,
            group_len,
            batch_len: 1,
        })
    }
}

impl Pairs<'_> {
    /// The sets that have been queries so far.
    pub fn done(&self) -> usize {
        self.done
    }

    /// All that will be.
    pub fn total(&self) -> usize {
        self.queries.len()
    }

    /// Whether a pair that comes once stands for both of its directions.
    pub(crate) fn is_symmetric(&self) -> bool {
        self.later.is_some()
    }

    /// What each of some stored sets finds `among` others.
    pub(crate) fn reach(&self, group: &[Place], among: &Masks) -> Result<Vec<Found>, Error> {
        self.index.answer_stored(group, Some(among), &self.params, Some(among), |_| &[])
    }

    /// Makes queries of some sets that are known to be connected, and of all that those find, and so on. It gives `each`
    /// every set that it reaches, and leaves that out of its further searches. So n copies take n steps, and not n².
    pub(crate) fn spread_from(
        &mut self,
        connected: &[Place],
        mut each: impl FnMut(&[Place]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut due = Masks(self.index.segments.iter().map(|segment| RowSet::none(segment.len()).into()).collect());
        self.queries[self.done..].iter().for_each(|&place| due.insert(place));
        let mut unreached = self.later.as_ref().unwrap_or(&self.admitted).clone();
        unreached.remove(connected);
        let mut frontier: Vec<Place> = connected.iter().copied().filter(|&place| due.take(place)).collect();
        while !frontier.is_empty() && unreached.len() > 0 {
            let batch = frontier.split_off(frontier.len().saturating_sub(rayon::current_num_threads() * LARGEST_GROUP));
            let answer = |group| self.reach(group, &unreached);
            let answers: Vec<_> = batch.par_chunks(LARGEST_GROUP).map(answer).collect::<Result<_, _>>()?;
            let hits = answers.iter().flatten().flat_map(|found| &found.hits);
            let mut reached: Vec<Place> = hits.map(|hit| self.index.require(&hit.id)).collect::<Result<_, _>>()?;
            reached.retain(|&place| unreached.take(place));
            frontier.extend(reached.iter().filter(|&&place| due.take(place)));
            each(&reached)?;
        }

        let (rest, finished): (Vec<Place>, Vec<Place>) =
            self.queries.drain(self.done..).partition(|&(segment, row)| due.of(segment).contains(row));
        self.later.iter_mut().for_each(|later| later.remove(&finished));
        self.done += finished.len();
        self.queries.extend(finished.into_iter().chain(rest));
        Ok(())
    }

    /// The pairs of the queries in `task`, which come after those in `earlier` of the same batch.
    fn pairs_of(&self, earlier: &[Place], task: &[Place]) -> Result<Vec<NearPair>, Error> {
        let mut later = self.later.clone();
        later.iter_mut().for_each(|later| later.remove(earlier));
        let mut pairs = Vec::new();
        for group in task.chunks(self.group_len) {
            let masks = later.as_ref().or(self.masks.as_ref());
            let left_out = |at: usize| &group[if later.is_some() { 0 } else { at }..=at];
            for (&place, found) in
                group.iter().zip(self.index.answer_stored(group, masks, &self.params, masks, left_out)?)
            {
                for hit in found.hits {
                    pairs.push(self.pair(place, hit)?);
                }
            }
            later.iter_mut().for_each(|later| later.remove(group));
        }
        Ok(pairs)
    }

    fn pair(&self, query: Place, hit: Hit) -> Result<NearPair, Error> {
        let own_id = self.index.id(query).into_owned();
        let is_swapped = self.later.is_some() && self.index.require(&hit.id)? < query;
        let (a, b) = if is_swapped { (hit.id, own_id) } else { (own_id, hit.id) };
        Ok(NearPair { a, b, distance: hit.distance })
    }
}

impl Iterator for Pairs<'_> {
    /// The pairs of some more sets, which may be none.
    type Item = Result<Vec<NearPair>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let threads = rayon::current_num_threads();
        let rest = &self.queries[self.done..];
        let groups = self.batch_len.max(threads);
        let batch = &rest[..rest.len().min(groups * self.group_len)];
        if batch.is_empty() {
            return None;
        }
        let started = Instant::now();
        let task_len = groups.div_ceil(threads * TASKS_PER_THREAD) * self.group_len;
        let tasks = batch.par_chunks(task_len).with_max_len(1).enumerate();
        let found: Result<Vec<_>, _> =
            tasks.map(|(number, task)| self.pairs_of(&batch[..number * task_len], task)).collect();
        self.later.iter_mut().for_each(|later| later.remove(batch));
        self.done = if found.is_ok() { self.done + batch.len() } else { self.queries.len() };
        self.batch_len = if started.elapsed() < BATCH_TIME { groups * 2 } else { groups * 3 / 4 };
        Some(found.map(|found| found.into_iter().flatten().collect()))
    }
}

impl fmt::Debug for Pairs<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pairs").field("done", &self.done()).field("total", &self.total()).finish_non_exhaustive()
    }
}
