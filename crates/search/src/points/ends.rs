//! Bounds by the first and the last point of each set, which every walk along two whole curves pairs.

use flyset_points::{LEAF, Leaf};
use flyset_simd::lanes::{Simd, Task, dispatch, max};

use super::leaf_cache::LeafCache;
use crate::{Backend, Error, Part, content::Content};

/// Covers the rounding of two distances, and of a sum of millions.
const BELOW_ROUNDING: f64 = 1.0 - 1e-9;

/// For each Euclidean coordinate of the first point, and then of the last, a value for each set of a leaf. There is one
/// cache without edges, and one with them.
pub(super) type EndsCache = [LeafCache<[f64; LEAF]>; 2];

/// How the two distances bound the metric.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Join {
    Greater,
    Sum,
}

pub(super) struct Ends<'a> {
    content: &'a Content,
    leaves: &'a LeafCache<[f64; LEAF]>,
    edges: bool,
    /// Those of the query.
    own: Vec<f64>,
    join: Join,
}

impl<'a> Ends<'a> {
    /// `query` has its points end to end, and these `parts`.
    pub fn new(
        cache: &'a EndsCache,
        content: &'a Content,
        (query, parts): (&[f64], &[Part]),
        edges: bool,
        join: Join,
    ) -> Self {
        let sets = &content.sets;
        let leaves = &cache[usize::from(edges)];
        let dim = sets.dim();
        let last = last_position(if edges { parts } else { &[] }, query.len() / dim);
        let ends = [&query[..dim], &query[last * dim..][..dim]].concat();
        let own = sets.space().embed(&ends, &mut Vec::new()).to_vec();
        Self { content, leaves, edges, own, join }
    }

    /// A Euclidean length for each set of `leaf`.
    #[inline]
    pub fn bounds(&self, backend: Backend, leaf: &Leaf<'_>) -> [f64; LEAF] {
        let ends = self.leaves.get(&self.content.sets, leaf, || self.gather(leaf));
        dispatch(backend, Distances { own: &self.own, ends, join: self.join })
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

struct Distances<'a> {
    own: &'a [f64],
    ends: &'a [[f64; LEAF]],
    join: Join,
}

impl Task for Distances<'_> {
    type Output = [f64; LEAF];

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> [f64; LEAF] {
        let dim = self.own.len() / 2;
        let mut bounds = squares(&self.own[..dim], &self.ends[..dim]);
        let last = squares(&self.own[dim..], &self.ends[dim..]);
        if self.join == Join::Sum {
            bounds
                .iter_mut()
                .zip(last)
                .for_each(|(first, last)| *first = (first.sqrt() + last.sqrt()) * BELOW_ROUNDING);
        } else {
            bounds.iter_mut().zip(last).for_each(|(first, last)| *first = max(*first, last).sqrt() * BELOW_ROUNDING);
        }
        bounds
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
