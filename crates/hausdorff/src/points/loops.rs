//! The loops over pairs of points. Each is written once, and compiled for every backend.
//!
//! One set lies in the lanes. The other's points are broadcast, four at a time, so that four chains of minima hide one
//! another's latency. An *entry* is a squared distance, or with `DOTS` a negated dot product. The plane and space get a
//! copy of each loop in which the dimension is a constant.

use flyset_simd::lanes::{Floats, Simd, Task, max, min};
use flyset_vecset::MAX_F64_DIMENSION;

use super::transposed::{Transposed, scattered};
use crate::summary::SQUARED_DISTANCES;

/// Points that are broadcast together.
const BLOCK: usize = 4;

/// The entries between each point of `group` and `point`.
#[inline(always)]
fn entries<S: Simd, const DOTS: bool>(simd: S, group: &[f64], point: &[f64], dim: usize) -> S::F64s {
    let mut sum = S::F64s::splat(simd, 0.0);
    for axis in 0..dim {
        let own = S::F64s::load(simd, &group[axis * S::F64s::LANES..]);
        let other = S::F64s::splat(simd, point[axis]);
        if DOTS {
            sum = sum - own * other;
        } else {
            let difference = own - other;
            let square = difference * difference;
            sum = if axis == 0 { square } else { sum + square };
        }
    }
    sum
}

#[inline(always)]
fn squared_distances<S: Simd>(simd: S, group: &[f64], point: &[f64], dim: usize) -> S::F64s {
    entries::<S, SQUARED_DISTANCES>(simd, group, point, dim)
}

/// The positions of the points of block `number`. They lie a quarter of the set apart, since neighbours in an outline
/// or a track are all near the query or all far from it. A position past the end stands for the last point.
#[inline(always)]
fn block(number: usize, len: usize) -> [usize; BLOCK] {
    let quarter = len.div_ceil(BLOCK);
    [number, number + quarter, number + 2 * quarter, number + 3 * quarter]
}

#[inline(always)]
fn points_of(set: &[f64], positions: [usize; BLOCK], dim: usize) -> [&[f64]; BLOCK] {
    let point = |position: usize| &set[(position * dim).min(set.len() - dim)..][..dim];
    [point(positions[0]), point(positions[1]), point(positions[2]), point(positions[3])]
}

/// Looks for one point that is far from the other set, at a fraction of the cost of measuring all.
pub(super) struct Screen<'a> {
    /// In scattered order.
    pub query: &'a Transposed,
    pub set: &'a [f64],
    /// The groups of the query to try, and the blocks of the set.
    pub forward_tries: usize,
    pub backward_tries: usize,
    pub squared_reach: f64,
}

impl Task for Screen<'_> {
    /// Whether it found one.
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        match self.query.dim {
            2 => self.screen(simd, 2),
            3 => self.screen(simd, 3),
            dim => self.screen(simd, dim),
        }
    }
}

impl Screen<'_> {
    /// The two directions take turns, as either may be the one that is far.
    #[inline(always)]
    fn screen<S: Simd>(self, simd: S, dim: usize) -> bool {
        let len = self.set.len() / dim;
        let blocks = len.div_ceil(BLOCK);
        let backward_tries = self.backward_tries.min(blocks);
        let mut groups = self.query.values.chunks_exact(S::F64s::LANES * dim).take(self.forward_tries);
        for turn in 0.. {
            if turn < backward_tries {
                let points = points_of(self.set, block(turn * blocks / backward_tries, len), dim);
                if farthest_of_block(simd, self.query, points, dim) > self.squared_reach {
                    return true;
                }
            }
            match groups.next() {
                Some(group) if farthest_of_group(simd, group, self.set, dim) > self.squared_reach => return true,
                None if turn >= backward_tries => break,
                _ => {}
            }
        }
        false
    }
}

/// The greatest squared distance from one of `points` to its nearest in `query`.
#[inline(always)]
fn farthest_of_block<S: Simd>(simd: S, query: &Transposed, points: [&[f64]; BLOCK], dim: usize) -> f64 {
    let mut nearest = [S::F64s::splat(simd, f64::INFINITY); BLOCK];
    for group in query.values.chunks_exact(S::F64s::LANES * dim) {
        for at in 0..BLOCK {
            nearest[at] = nearest[at].min(squared_distances(simd, group, points[at], dim));
        }
    }
    let first_half = max(nearest[0].reduce_min(), nearest[1].reduce_min());
    let second_half = max(nearest[2].reduce_min(), nearest[3].reduce_min());
    max(first_half, second_half)
}

/// The greatest squared distance from a point of `group` to its nearest in `set`.
#[inline(always)]
fn farthest_of_group<S: Simd>(simd: S, group: &[f64], set: &[f64], dim: usize) -> f64 {
    nearest_of_group(simd, group, set, dim).reduce_max()
}

/// Those distances, of all its points.
#[inline(always)]
fn nearest_of_group<S: Simd>(simd: S, group: &[f64], set: &[f64], dim: usize) -> S::F64s {
    let mut even = squared_distances(simd, group, &set[set.len() - dim..], dim);
    let mut odd = even;
    for pair in set.chunks_exact(2 * dim) {
        even = even.min(squared_distances(simd, group, &pair[..dim], dim));
        odd = odd.min(squared_distances(simd, group, &pair[dim..], dim));
    }
    even.min(odd)
}

/// Writes the squared distance from each point of some groups to its nearest in a set.
pub(super) struct Forward<'a> {
    pub groups: &'a [f64],
    pub dim: usize,
    pub set: &'a [f64],
    pub least: &'a mut [f64],
}

impl Task for Forward<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        match self.dim {
            2 => self.find(simd, 2),
            3 => self.find(simd, 3),
            dim => self.find(simd, dim),
        }
    }
}

impl Forward<'_> {
    #[inline(always)]
    fn find<S: Simd>(self, simd: S, dim: usize) {
        let groups = self.groups.chunks_exact(S::F64s::LANES * dim);
        for (group, least) in groups.zip(self.least.chunks_exact_mut(S::F64s::LANES)) {
            nearest_of_group(simd, group, self.set, dim).store(least);
        }
    }
}

/// The two values of `GREATEST` in [`AllPairs`].
pub(super) const WITH_GREATEST: bool = true;
pub(super) const WITHOUT_GREATEST: bool = false;

/// Goes through every pair. With `GREATEST` it also finds the greatest entry, and with `TOTAL` the sum of all, in which
/// distances are not squared.
pub(super) struct AllPairs<'a, const DOTS: bool, const GREATEST: bool, const TOTAL: bool> {
    pub query: &'a Transposed,
    pub set: &'a [f64],
    /// Each query point's least entry, padded as the query is. It starts at infinity.
    pub forward: &'a mut [f64],
    /// The same for the set, unpadded.
    pub backward: &'a mut [f64],
    /// It gives up at a backward entry past the first of these, and at any entry past the second.
    pub backward_reach: f64,
    pub greatest_reach: f64,
}

/// What a summary needs beside the least entries.
#[derive(Clone, Copy, Default)]
pub(super) struct Overall {
    pub greatest: f64,
    pub total: f64,
}

impl<const DOTS: bool, const GREATEST: bool, const TOTAL: bool> Task for AllPairs<'_, DOTS, GREATEST, TOTAL> {
    /// `None` if it gave up.
    type Output = Option<Overall>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Option<Overall> {
        match self.query.dim {
            2 => self.measure(simd, 2),
            3 => self.measure(simd, 3),
            dim => self.measure(simd, dim),
        }
    }
}

impl<const DOTS: bool, const GREATEST: bool, const TOTAL: bool> AllPairs<'_, DOTS, GREATEST, TOTAL> {
    #[inline(always)]
    fn measure<S: Simd>(self, simd: S, dim: usize) -> Option<Overall> {
        /// From any offset on, ones for the lanes that count and zeros for the padding.
        const WEIGHTS: [f64; 16] = [1., 1., 1., 1., 1., 1., 1., 1., 0., 0., 0., 0., 0., 0., 0., 0.];
        let len = self.backward.len();
        let mut greatest = S::F64s::splat(simd, f64::NEG_INFINITY);
        let mut total = 0.0;
        // Copies stay in registers. The compiler must assume that a write to `forward` changes the originals.
        let mut points = [[0.0; MAX_F64_DIMENSION]; BLOCK];
        for number in 0..len.div_ceil(BLOCK) {
            let positions = block(number, len);
            for (copy, point) in points.iter_mut().zip(points_of(self.set, positions, dim)) {
                copy[..dim].copy_from_slice(point);
            }
            let mut nearest = [S::F64s::splat(simd, f64::INFINITY); BLOCK];
            let mut sums = [S::F64s::splat(simd, 0.0); BLOCK];
            let mut points_left = self.query.len;
            let groups = self.query.values.chunks_exact(S::F64s::LANES * dim);
            for (group, forward) in groups.zip(self.forward.chunks_exact_mut(S::F64s::LANES)) {
                let mut row = [S::F64s::splat(simd, 0.0); BLOCK];
                for at in 0..BLOCK {
                    row[at] = entries::<S, DOTS>(simd, group, &points[at], dim);
                    nearest[at] = nearest[at].min(row[at]);
                }
                let least = row[0].min(row[1]).min(row[2].min(row[3]));
                least.min(S::F64s::load(simd, forward)).store(forward);
                if GREATEST {
                    greatest = greatest.max(row[0].max(row[1]).max(row[2].max(row[3])));
                }
                if TOTAL {
                    let weights = S::F64s::load(simd, &WEIGHTS[WEIGHTS.len() / 2 - points_left.min(S::F64s::LANES)..]);
                    points_left = points_left.saturating_sub(S::F64s::LANES);
                    for at in 0..BLOCK {
                        let values = if DOTS { row[at] } else { row[at].sqrt() };
                        sums[at] = sums[at] + values * weights;
                    }
                }
            }

            let mut farthest = f64::NEG_INFINITY;
            for at in 0..BLOCK {
                if let Some(backward) = self.backward.get_mut(positions[at]) {
                    *backward = nearest[at].reduce_min();
                    farthest = max(farthest, *backward);
                    if TOTAL {
                        total += sums[at].reduce_sum();
                    }
                }
            }
            if farthest > self.backward_reach || (GREATEST && greatest.reduce_max() > self.greatest_reach) {
                return None;
            }
        }
        Some(Overall { greatest: greatest.reduce_max(), total })
    }
}

/// The directed Hausdorff distance by early breaks (Taha and Hanbury, 2015): a point is left as soon as it proves to be
/// no farther from the other set than the farthest so far. That is quick unless the sets lie close together.
pub(super) struct EarlyBreak<'a> {
    pub from: &'a [f64],
    /// In scattered order.
    pub to: &'a Transposed,
    /// The squared distance so far, which it raises.
    pub farthest: &'a mut f64,
    /// It gives up after this many pairs.
    pub most_pairs: usize,
    /// It ends as soon as the distance is past this.
    pub squared_reach: f64,
}

impl Task for EarlyBreak<'_> {
    /// Whether it came to an end, and did not give up.
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        match self.to.dim {
            2 => self.search(simd, 2),
            3 => self.search(simd, 3),
            dim => self.search(simd, dim),
        }
    }
}

impl EarlyBreak<'_> {
    #[inline(always)]
    fn search<S: Simd>(self, simd: S, dim: usize) -> bool {
        let mut pairs = 0;
        // The group that let the last point go often lets the next one go too.
        let mut lucky = &self.to.values[..S::F64s::LANES * dim];
        'points: for position in scattered(self.from.len() / dim) {
            let point = &self.from[position * dim..][..dim];
            let mut nearest = squared_distances(simd, lucky, point, dim).reduce_min();
            if nearest <= *self.farthest {
                continue;
            }
            if pairs > self.most_pairs {
                return false;
            }
            for group in self.to.values.chunks_exact(S::F64s::LANES * dim) {
                pairs += S::F64s::LANES;
                nearest = min(nearest, squared_distances(simd, group, point, dim).reduce_min());
                if nearest <= *self.farthest {
                    lucky = group;
                    continue 'points;
                }
            }
            *self.farthest = nearest;
            if nearest > self.squared_reach {
                break;
            }
        }
        true
    }
}
