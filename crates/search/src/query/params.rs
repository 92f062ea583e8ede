use std::{
    fmt,
    ops::Range,
    sync::atomic::{AtomicBool, Ordering},
    time::Instant,
};

use super::filter::Filter;
use crate::{Entries, Error, Monotone, SetMetric, names::named};

const DEFAULT_RECALL: f64 = 0.99;
/// Past this recall `auto` takes no risk.
const SUREST_RECALL: f64 = 0.9999;
/// The chance that one likely bound fails, for targets up to 0.99. Calibration takes the same.
pub(crate) const RISK: f64 = 0.01;
/// The paper's defaults for A and M.
const DEFAULT_LISTS: usize = 3;
const DEFAULT_MIN_COUNT: u32 = 1;
/// The paper measures 50,000 of its 1.2 million sets.
const SETS_PER_CANDIDATE: usize = 24;
/// In a small index that share would be too few for any recall, and more cost little.
const FEWEST_DEFAULT_CANDIDATES: usize = 1000;
const DEFAULT_CANDIDATES_PER_HIT: usize = 10;

/// How a search picks the sets whose distance it measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The fastest plan that meets [`Search::recall`].
    #[default]
    Auto,
    /// The same hits as `Scan`, ties included. It skips sets by bounds that are provably safe.
    Exact,
    /// Measures every set.
    Scan,
    /// The paper's Algorithm 2: the nearest by Hausdorff distance over hash codes.
    BioVss,
    /// The paper's Algorithm 6: those in the query's strongest inverted lists, then the nearest by Bloom sketch.
    BioVssPlus,
}

named!(
    Method, "the method",
    Auto => "auto", Exact => "exact", Scan => "scan", BioVss => "biovss", BioVssPlus => "biovss++"
);

/// The parameters of a search. They are checked when it runs.
#[derive(Clone, Copy)]
#[must_use]
pub struct Search<'a> {
    /// The best sets that must be found: the hits, and those that are passed over.
    pub(crate) k: usize,
    hits: usize,
    pub(crate) offset: usize,
    pub(crate) method: Method,
    pub(crate) metric: Option<&'a dyn SetMetric>,
    pub(crate) edges: bool,
    pub(crate) recall: f64,
    pub(crate) within: Option<f64>,
    pub(crate) filter: Option<&'a Filter>,
    pub(crate) except_shared: bool,
    pub(crate) except_each: Option<&'a [Vec<String>]>,
    pub(crate) explain: bool,
    matches: bool,
    stop: Option<&'a AtomicBool>,
    deadline: Option<Instant>,
    candidates: Option<usize>,
    pub(crate) lists: usize,
    pub(crate) min_count: u32,
}

impl<'a> Search<'a> {
    /// Asks for the `k` nearest sets by [the index's metric](crate::Index::metric), or for all if there are fewer.
    pub fn new(k: usize) -> Self {
        Self {
            k,
            hits: k,
            offset: 0,
            method: Method::default(),
            metric: None,
            edges: false,
            recall: DEFAULT_RECALL,
            within: None,
            filter: None,
            except_shared: false,
            except_each: None,
            explain: false,
            matches: false,
            stop: None,
            deadline: None,
            candidates: None,
            lists: DEFAULT_LISTS,
            min_count: DEFAULT_MIN_COUNT,
        }
    }

    /// How sets are picked.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The distance between sets: a [`Metric`](crate::Metric), or your own.
    pub fn metric(self, metric: &'a dyn SetMetric) -> Self {
        Self { metric: Some(metric), ..self }
    }

    /// Takes consecutive vectors as joined, within each of a set's [parts](crate::VecSet::with_parts).
    ///
    /// A metric of nearest distances then measures each vector to the other set's edges, and the Fréchet distances are
    /// continuous. Any other metric is refused, and so is an index from before parts were stored.
    pub fn edges(self, edges: bool) -> Self {
        Self { edges, ..self }
    }

    /// For [`Method::Auto`], the share of the true nearest sets to find: above 0 and at most 1. The default is 0.99.
    ///
    /// It is a mean, over queries that resemble the stored sets. 1 gives the exact answer.
    pub fn recall(self, recall: f64) -> Self {
        Self { recall, ..self }
    }

    /// Keeps only hits that are at most this far. For all of those, let k be `usize::MAX`. A score, such as
    /// MaxSim, refuses it.
    pub fn within(self, distance: f64) -> Self {
        Self { within: Some(distance), ..self }
    }

    /// Searches only the sets that `filter` admits.
    pub fn filter(self, filter: &'a Filter) -> Self {
        Self { filter: Some(filter), ..self }
    }

    /// Leaves out the sets that have a vector of the query, as co-authors have a paper. Compact storage refuses it.
    pub fn except_shared(self, except_shared: bool) -> Self {
        Self { except_shared, ..self }
    }

    /// Leaves other sets out for each query of a batch. There must be a list of ids for each, or one for a single search.
    /// An id that names no set is ignored.
    pub fn except_each(self, ids: &'a [Vec<String>]) -> Self {
        Self { except_each: Some(ids), ..self }
    }

    /// Passes over so many of the nearest sets, and gives the k after them.
    pub fn offset(self, offset: usize) -> Self {
        Self { offset, k: self.hits.saturating_add(offset), ..self }
    }

    /// Fills in each [`Hit::matching`](crate::Hit::matching), for [`Index::matches`](crate::Index::matches).
    pub fn matches(self, matches: bool) -> Self {
        Self { matches, ..self }
    }

    /// Fills in [`Found::explanation`](crate::Found::explanation), and each [`Hit::matching`](crate::Hit::matching).
    pub fn explain(self, explain: bool) -> Self {
        Self { explain, ..self }
    }

    /// Once another thread sets `flag`, the search soon fails with [`Error::Cancelled`], and so does its batch.
    pub fn stop_on(self, flag: &'a AtomicBool) -> Self {
        Self { stop: Some(flag), ..self }
    }

    /// A search that is still running at `deadline` soon fails with [`Error::TimedOut`], and so does its batch.
    pub fn deadline(self, deadline: Instant) -> Self {
        Self { deadline: Some(deadline), ..self }
    }

    /// For the paper's methods, the sets that reach the exact rerank: its T. Fewer than k count as k.
    ///
    /// The default is the paper's share, one set in 24, but at least 1,000 and at least 10 k.
    pub fn candidates(self, candidates: usize) -> Self {
        Self { candidates: Some(candidates), ..self }
    }

    /// The inverted lists that [`Method::BioVssPlus`] reads: the paper's A. The default is 3.
    pub fn lists(self, lists: usize) -> Self {
        Self { lists, ..self }
    }

    /// The count that a set needs in one of those lists: the paper's M. The default is 1. If fewer than k sets have
    /// it, all sets go on to the sketches.
    pub fn min_count(self, min_count: u32) -> Self {
        Self { min_count, ..self }
    }

    /// Whether `metric` has a meaning with its edges, or without. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn suits(&self, metric: &dyn SetMetric) -> bool {
        !self.edges || flyset_hausdorff::CurveQuery::check_edges(metric, 0).is_ok()
    }

    pub(crate) fn wants_matching(&self) -> bool {
        self.explain || self.matches
    }

    /// Fails unless `except_each`, if it was given, fits so many queries.
    pub(crate) fn check_query_count(&self, queries: usize) -> Result<(), Error> {
        match self.except_each.filter(|lists| lists.len() != queries) {
            Some(lists) => Err(Error::parameter(
                "the number of lists to leave out",
                lists.len(),
                format!("{queries}: one for each query"),
            )),
            None => Ok(()),
        }
    }

    /// The same search for some `queries` of its batch.
    pub(crate) fn for_queries(&self, queries: Range<usize>) -> Self {
        Self { except_each: self.except_each.map(|lists| &lists[queries]), ..*self }
    }

    pub(crate) fn must_be_exact(&self) -> bool {
        self.method == Method::Exact || self.recall > SUREST_RECALL
    }

    /// The chance with which one likely bound may fail.
    pub(crate) fn risk(&self) -> f64 {
        RISK.min(1.0 - self.recall.min(SUREST_RECALL))
    }

    pub(crate) fn candidates_among(&self, sets: usize) -> usize {
        let k = self.fewest_candidates();
        let floor = FEWEST_DEFAULT_CANDIDATES.max(k.saturating_mul(DEFAULT_CANDIDATES_PER_HIT));
        let default = floor.max(sets / SETS_PER_CANDIDATE);
        self.candidates.unwrap_or(default).max(k).min(sets)
    }

    /// In a range search k is only a cap.
    pub(crate) fn fewest_candidates(&self) -> usize {
        if self.within.is_some() { 1 } else { self.k }
    }

    pub(crate) fn check_stop(&self) -> Result<(), Error> {
        if self.stop.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Error::Cancelled);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::TimedOut);
        }
        Ok(())
    }

    pub(crate) fn check(&self, metric: &dyn SetMetric, bits: usize) -> Result<(), Error> {
        self.check_stop()?;
        let counts = [("k", self.hits), ("candidates", self.candidates.unwrap_or(1)), ("lists", self.lists)];
        if let Some((name, zero)) = counts.into_iter().find(|&(_, count)| count == 0) {
            return Err(Error::parameter(name, zero, "at least 1"));
        }
        if !(self.recall > 0.0 && self.recall <= 1.0) {
            return Err(Error::parameter("recall", self.recall, "above 0 and at most 1"));
        }
        if let Some(within) = self.within {
            check_within(within, metric.declared())?;
        }
        // The default must suit an index of any width.
        if self.lists > bits.max(DEFAULT_LISTS) {
            return Err(Error::parameter("lists", self.lists, format!("at most the index's number of bits, {bits}")));
        }
        Ok(())
    }
}

fn check_within(within: f64, metric: Option<&dyn Monotone>) -> Result<(), Error> {
    if let Some(score) = metric.filter(|metric| metric.properties().is_score) {
        let name = score.calibration_name().unwrap_or_else(|| "this metric".into());
        return Err(Error::parameter(
            "within",
            within,
            format!("left out for {name}, which is a score, not a distance"),
        ));
    }
    let is_never_negative = metric.is_some_and(|it| it.entries() == Entries::Distances && it.properties().covers_least);
    if within.is_nan() || (within < 0.0 && is_never_negative) {
        return Err(Error::parameter("within", within, "a distance of 0 or more"));
    }
    Ok(())
}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("k", &self.hits).field("method", &self.method).finish_non_exhaustive()
    }
}
