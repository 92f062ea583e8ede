use std::{cmp::Ordering, collections::BinaryHeap};

/// A set that a search found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The set's id.
    pub id: String,
    /// Its true distance from the query, computed from the stored vectors.
    pub distance: f64,
}

/// The k nearest sets so far. Equal distances are ordered by id, and NaN comes last.
pub(crate) struct Top<'a> {
    k: usize,
    /// The worst is on top.
    heap: BinaryHeap<(Distance, &'a [u8])>,
}

impl<'a> Top<'a> {
    pub fn new(k: usize) -> Self {
        Self { k, heap: BinaryHeap::new() }
    }

    /// No set that is farther than this can enter.
    #[inline]
    pub fn limit(&self) -> f64 {
        match self.heap.peek() {
            Some((worst, _)) if self.heap.len() == self.k && !worst.0.is_nan() => worst.0,
            _ => f64::INFINITY,
        }
    }

    /// Most sets do not enter, so the id is looked up only when needed.
    #[inline]
    pub fn offer(&mut self, distance: f64, id: impl FnOnce() -> &'a [u8]) {
        if distance > self.limit() {
            return;
        }
        // One NaN and one zero, so that the total order treats each as a tie.
        let entry = (Distance(if distance.is_nan() { f64::NAN.abs() } else { distance + 0.0 }), id());
        if self.heap.len() < self.k {
            self.heap.push(entry);
        } else if let Some(mut worst) = self.heap.peek_mut().filter(|worst| entry < **worst) {
            *worst = entry;
        }
    }

    pub fn absorb(&mut self, other: Self) {
        other.heap.into_iter().for_each(|(distance, id)| self.offer(distance.0, || id));
    }

    pub fn into_hits(self) -> Vec<Hit> {
        let hit = |(distance, id): (Distance, _)| Hit { id: String::from_utf8_lossy(id).into(), distance: distance.0 };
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
