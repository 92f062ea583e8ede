//! Where two curves meet.

use crate::Pair;

/// A piece of a set, by the positions of its first and its last vector, from 0.
///
/// On edges a position may be between two vectors: 2.5 is halfway along the edge that leaves vector 2.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stretch {
    /// Where it begins.
    pub start: f64,
    /// Where it ends, which is no earlier.
    pub end: f64,
}

/// A position on the query and one on the set, with the square of their Euclidean distance.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub query: f64,
    pub set: f64,
    pub squared: f64,
}

impl Link {
    pub fn longer(self, other: Self) -> Self {
        if other.squared > self.squared { other } else { self }
    }

    pub fn shorter(self, other: Self) -> Self {
        if other.squared < self.squared { other } else { self }
    }

    pub fn pair(self, distance: f64) -> Pair {
        Pair { query: self.query as usize, set: self.set as usize, distance }
    }
}

/// How a query lies along a set.
#[derive(Clone, Copy, Default)]
pub(crate) struct Alignment {
    pub decisive: Option<Link>,
    pub stretch: Option<Stretch>,
}
