use std::{cmp::Ordering, collections::BinaryHeap};

use crate::{Matching, Stretch};

/// A set that a search found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The set's id.
    pub id: String,
    /// Its true distance from the query, computed from the stored vectors. For MaxSim it is minus the score.
    pub distance: f64,
    /// Why it matched, if [`Search::matches`](crate::Search::matches) or [`Search::explain`](crate::Search::explain) asked.
    pub matching: Option<Matching>,
    /// For [`Metric::SubFrechet`](crate::Metric::SubFrechet), the stretch of the set that matched.
    pub stretch: Option<Stretch>,
}

/// The k nearest sets so far. Equal distances are ordered by id, and NaN comes last.
pub(crate) struct TopK<'a> {
    k: usize,
    within: Option<f64>,
    /// The worst is on top.
    heap: BinaryHeap<(Distance, &'a [u8])>,
    entrants: usize,
}

impl<'a> TopK<'a> {
    pub fn new(k: usize, within: Option<f64>) -> Self {
        Self { k, within, heap: BinaryHeap::new(), entrants: 0 }
    }

    /// An empty one for another thread, to [`absorb`](Self::absorb) later.
    pub fn sibling(&self) -> Self {
        Self::new(self.k, Some(self.kth_best()).filter(|kth_best| kth_best.is_finite()))
    }

    pub fn vacancies(&self) -> usize {
        self.k - self.heap.len()
    }

    /// The sets that have entered, whether or not they have stayed.
    pub fn entrants(&self) -> usize {
        self.entrants
    }

    /// The k-th best distance, or until there are k, the range. No set that is farther can enter.
    #[inline]
    pub fn kth_best(&self) -> f64 {
        match self.heap.peek() {
            Some((worst, _)) if self.heap.len() == self.k && !worst.0.is_nan() => worst.0,
            _ => self.within.unwrap_or(f64::INFINITY),
        }
    }

    /// Most sets do not enter, so the id is looked up only when needed.
    #[inline]
    pub fn offer(&mut self, distance: f64, id: impl FnOnce() -> &'a [u8]) {
        if distance > self.kth_best() || (distance.is_nan() && self.within.is_some()) {
            return;
        }
        // One NaN and one zero, so that the total order treats each as a tie.
        let canonical = if distance.is_nan() { f64::NAN.abs() } else { distance + 0.0 };
        let entry = (Distance(canonical), id());
        if self.heap.len() < self.k {
            self.heap.push(entry);
            self.entrants += 1;
        } else if let Some(mut worst) = self.heap.peek_mut().filter(|worst| entry < **worst) {
            *worst = entry;
            self.entrants += 1;
        }
    }

    pub fn absorb(&mut self, other: Self) {
        other.heap.into_iter().for_each(|(distance, id)| self.offer(distance.0, || id));
    }

    pub fn into_hits(self) -> Vec<Hit> {
        let hit = |(distance, id): (Distance, _)| Hit {
            id: String::from_utf8_lossy(id).into(),
            distance: distance.0,
            matching: None,
            stretch: None,
        };
        self.heap.into_sorted_vec().into_iter().map(hit).collect()
    }
}

struct Distance(f64);

impl Ord for Distance {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Distance {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Distance {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Distance {}
