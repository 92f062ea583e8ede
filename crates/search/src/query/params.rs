use std::fmt;

use crate::{Error, Metric, SetMetric, names::named};

/// How a search picks the sets whose distance it measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Measures every set.
    Scan,
    /// The paper's Algorithm 2: the nearest by Hausdorff distance over hash codes.
    BioVss,
    /// The paper's Algorithm 6: those in the query's strongest inverted lists, then the nearest by Bloom sketch.
    #[default]
    BioVssPlus,
}

named!(Method, "the method", Scan => "scan", BioVss => "biovss", BioVssPlus => "biovss++");

/// The parameters of a search. They are checked when it runs.
#[derive(Clone, Copy)]
#[must_use]
pub struct Search<'a> {
    pub(crate) k: usize,
    pub(crate) method: Method,
    pub(crate) metric: &'a dyn SetMetric,
    candidates: Option<usize>,
    pub(crate) lists: usize,
    pub(crate) min_count: u32,
}

impl<'a> Search<'a> {
    /// Asks for the `k` nearest sets by Hausdorff distance, or for all if there are fewer.
    pub fn new(k: usize) -> Self {
        Self { k, method: Method::default(), metric: &Metric::Hausdorff, candidates: None, lists: 3, min_count: 1 }
    }

    /// How sets are picked.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The distance between sets: a [`Metric`], or your own.
    pub fn metric(self, metric: &'a dyn SetMetric) -> Self {
        Self { metric, ..self }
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

    pub(crate) fn candidates_among(&self, sets: usize) -> usize {
        self.candidates.unwrap_or((sets / 24).max(1000).max(self.k.saturating_mul(10))).max(self.k).min(sets)
    }

    pub(crate) fn check(&self, bits: usize) -> Result<(), Error> {
        let counts = [("k", self.k), ("candidates", self.candidates.unwrap_or(1)), ("lists", self.lists)];
        if let Some((name, zero)) = counts.into_iter().find(|&(_, count)| count == 0) {
            return Err(Error::parameter(name, zero, "at least 1"));
        }
        // The default must suit an index of any width.
        if self.lists > bits.max(3) {
            return Err(Error::parameter("lists", self.lists, format!("at most the index's number of bits, {bits}")));
        }
        Ok(())
    }
}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("k", &self.k).field("method", &self.method).finish_non_exhaustive()
    }
}
