//! Bounds by the first and the last point of each set, which every walk along two whole curves pairs.

use flyset_points::{LEAF, Leaf, bits};
use flyset_simd::lanes::{Simd, Task, dispatch, max};

use super::leaf_cache::LeafCache;
use crate::{Backend, Error, Part, content::Content};

/// Covers the rounding of two distances, and of a sum of millions.
const BELOW_ROUNDING: f64 = 1.0 - 1e-9;

/// For each Euclidean coordinate of the first point, and then of the last, a value for each set of a leaf. There is one
/// cache without edges, and one with them.
pub(super) type EndsCache = [LeafCache<[f64; LEAF]>; 2];

/// For each set of a leaf, the square of the greater of its two distances.
pub(super) struct Squares {
    squares: [f64; LEAF],
    /// A bit for each set that may be within the limit.
    pub within: u64,
}

impl Squares {
    /// A Euclidean length.
    pub fn length(&self, lane: usize) -> f64 {
        self.squares[lane].sqrt() * BELOW_ROUNDING
    }
}

pub(super) struct Ends<'a> {
    content: &'a Content,
    leaves: &'a LeafCache<[f64; LEAF]>,
    edges: bool,
    /// Those of the query.
    own: Vec<f64>,
    is_one_point: bool,
}

impl<'a> Ends<'a> {
    /// `query` has its points end to end, and these `parts`.
    pub fn new(cache: &'a EndsCache, content: &'a Content, (query, parts): (&[f64], &[Part]), edges: bool) -> Self {
        let sets = &content.sets;
        let leaves = &cache[usize::from(edges)];
        let dim = sets.dim();
        let last = last_position(if edges { parts } else { &[] }, query.len() / dim);
        let ends = [&query[..dim], &query[last * dim..][..dim]].concat();
        let own = sets.space().embed(&ends, &mut Vec::new()).to_vec();
        Self { content, leaves, edges, own, is_one_point: query.len() == dim }
    }

    /// For each set of `leaf`, a Euclidean length that no sum along a walk is below.
    #[inline]
    pub fn sums(&self, backend: Backend, leaf: &Leaf<'_>) -> [f64; LEAF] {
        let ends = self.leaves.get(&self.content.sets, leaf, || self.gather(leaf));
        dispatch(backend, Sums { own: &self.own, ends, is_one_point: self.is_one_point })
    }

    /// Few sets pass, so the roots are left for those. `limit` is a Euclidean length.
    #[inline]
    pub fn squares(&self, backend: Backend, leaf: &Leaf<'_>, limit: f64) -> Squares {
        let ends = self.leaves.get(&self.content.sets, leaf, || self.gather(leaf));
        dispatch(backend, GreaterSquares { own: &self.own, ends, limit })
    }

    /// A set that cannot be read gets NaN, which bounds nothing. Measuring it gives the error.
    fn gather(&self, leaf: &Leaf<'_>) -> Vec<[f64; LEAF]> {
        let mut ends = vec![[f64::NAN; LEAF]; self.own.len()];
        for (lane, &row) in leaf.rows().iter().enumerate().filter(|(_, row)| (**row as usize) < self.content.sets.len())
        {
            for (values, value) in ends.iter_mut().zip(self.of_set(row).unwrap_or_default()) {
                values[lane] = value;
            }
        }
        ends
    }

    fn of_set(&self, row: u32) -> Result<Vec<f64>, Error> {
        let sets = &self.content.sets;
        let span = sets.span(row);
        let parts = if self.edges { self.content.parts_of(row)? } else { Vec::new() };
        let mut buffer = Vec::new();
        let mut ends = Vec::new();
        for point in [span.start, span.start + last_position(&parts, span.len())] {
            ends.extend_from_slice(sets.coordinates(point..point + 1, &mut buffer));
        }
        Ok(sets.space().embed(&ends, &mut buffer).to_vec())
    }
}

/// A ring ends where it began.
fn last_position(parts: &[Part], len: usize) -> usize {
    match Part::spans(parts, len).last() {
        Some((kind, span)) if kind.is_closed() => span.start,
        _ => len - 1,
    }
}

struct Sums<'a> {
    own: &'a [f64],
    ends: &'a [[f64; LEAF]],
    is_one_point: bool,
}

impl Task for Sums<'_> {
    type Output = [f64; LEAF];

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> [f64; LEAF] {
        let dim = self.own.len() / 2;
        let mut bounds = squares(&self.own[..dim], &self.ends[..dim]);
        let last = squares(&self.own[dim..], &self.ends[dim..]);
        // One point is both ends of the query, and may be paired only once.
        if self.is_one_point {
            bounds.iter_mut().zip(last).for_each(|(first, last)| *first = max(*first, last).sqrt() * BELOW_ROUNDING);
        } else {
            bounds
                .iter_mut()
                .zip(last)
                .for_each(|(first, last)| *first = (first.sqrt() + last.sqrt()) * BELOW_ROUNDING);
        }
        bounds
    }
}

struct GreaterSquares<'a> {
    own: &'a [f64],
    ends: &'a [[f64; LEAF]],
    limit: f64,
}

impl Task for GreaterSquares<'_> {
    type Output = Squares;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Squares {
        let dim = self.own.len() / 2;
        let mut greater = squares(&self.own[..dim], &self.ends[..dim]);
        let last = squares(&self.own[dim..], &self.ends[dim..]);
        let limit = (self.limit / BELOW_ROUNDING).powi(2) + f64::MIN_POSITIVE;
        let mut is_past = [false; LEAF];
        for lane in 0..LEAF {
            greater[lane] = max(greater[lane], last[lane]);
            is_past[lane] = greater[lane] > limit;
        }
        Squares { squares: greater, within: !bits(is_past) }
    }
}

#[inline(always)]
fn squares(point: &[f64], others: &[[f64; LEAF]]) -> [f64; LEAF] {
    let mut squares = [0.0; LEAF];
    for (own, values) in point.iter().zip(others) {
        squares.iter_mut().zip(values).for_each(|(square, value)| *square += (own - value) * (own - value));
    }
    squares
}
