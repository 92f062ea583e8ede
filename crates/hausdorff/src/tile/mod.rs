//! Squared distances, or with `DOTS` negated dot products, between the vectors of two sets, one register tile at a time.
//!
//! It subtracts and then squares. The usual |a|² + |b|² - 2a·b is no faster while memory is the limit, and it cancels
//! for near-duplicates. Between long sets, where it is faster, it only picks the pairs to measure: see `estimates.rs`.
#![allow(unsafe_code)]

mod estimates;
mod panel;

use std::array::from_fn;

pub(crate) use estimates::{Estimates, Outcome, Wanted};
use flyset_simd::{
    Backend,
    lanes::{Floats, LINE, Simd, Task, dispatch},
    prefetch_line,
};
use flyset_vecset::VecSet;

use crate::Summary;

/// Coordinates summed in float32 before the sum moves to float64, which bounds the error at any dimension.
const SPAN: usize = 1024;

/// Below this, terms that vanished in float32 could matter to a sum.
const TINY: f64 = 1e-28;

/// How far ahead of a scan the loads start. The CPU's own prefetcher does not run far enough ahead of this much
/// arithmetic.
const VALUES_AHEAD: usize = 768;

/// Some vectors of a set against a whole query. Their dimensions are equal.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub query: VecSet<'a>,
    pub set: VecSet<'a>,
    /// The position in the whole set at which they start.
    pub first_column: usize,
}

impl Part<'_> {
    /// Adds these pairs of positions to `summary`, or without a list every pair. It has the shape of the whole sets.
    pub fn measure<const DOTS: bool>(self, backend: Backend, pairs: Option<&[[u32; 2]]>, summary: &mut Summary) {
        dispatch(backend, Measure::<DOTS> { part: self, pairs, summary });
    }
}

struct Measure<'a, const DOTS: bool> {
    part: Part<'a>,
    pairs: Option<&'a [[u32; 2]]>,
    summary: &'a mut Summary,
}

impl<const DOTS: bool> Task for Measure<'_, DOTS> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { part, pairs, summary } = self;
        let Some(pairs) = pairs else { return cover::<S, DOTS>(simd, part, summary) };
        for &[row, column] in pairs {
            let place = (row as usize, part.first_column + column as usize);
            tile::<S, DOTS, 1>(simd, part.query, part.set.vector(column as usize), place, summary);
        }
    }
}

/// Measures every pair, with one coordinate in each lane.
#[inline(always)]
fn cover<S: Simd, const DOTS: bool>(simd: S, Part { query, set, first_column }: Part<'_>, summary: &mut Summary) {
    // The set is read once and in order, as memory is fastest that way. The query stays in the cache.
    for (column, vector) in (first_column..).zip(set.iter()) {
        let mut row = 0;
        while row < query.len() {
            row += match query.len() - row {
                1 => tile::<S, DOTS, 1>(simd, query, vector, (row, column), summary),
                2 => tile::<S, DOTS, 2>(simd, query, vector, (row, column), summary),
                // A last tile of one row would wait on its own sums.
                3 | 5 | 6 => tile::<S, DOTS, 3>(simd, query, vector, (row, column), summary),
                _ => tile::<S, DOTS, 4>(simd, query, vector, (row, column), summary),
            };
        }
    }
}

/// Measures one vector of the set against `ROWS` of the query, and returns that number.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "constant ranges unroll, which keeps the sums in registers")]
fn tile<S: Simd, const DOTS: bool, const ROWS: usize>(
    simd: S,
    query: VecSet<'_>,
    vector: &[f32],
    (row, column): (usize, usize),
    summary: &mut Summary,
) -> usize {
    let dim = vector.len();
    let rows: [_; ROWS] = from_fn(|i| &query.vector(row + i)[..dim]);
    let mut totals = [0.0; ROWS];
    let mut at = 0;
    while at < dim {
        let end = dim.min(at + SPAN);
        let mut sums = [S::F32s::splat(simd, 0.0); ROWS];
        while at + S::F32s::LANES <= end {
            let step = at..at + S::F32s::LANES;
            read_ahead::<S>(vector, at);
            // SAFETY: every vector has `dim` coordinates, and `step.end <= end <= dim`.
            let b = S::F32s::load(simd, unsafe { vector.get_unchecked(step.clone()) });
            for i in 0..ROWS {
                // SAFETY: as above.
                let a = S::F32s::load(simd, unsafe { rows[i].get_unchecked(step.clone()) });
                sums[i] = add_term::<S, DOTS>(sums[i], b, a);
            }
            at = step.end;
        }
        // A span is a whole number of steps, so only the last one has a rest.
        if at < end {
            let b = S::F32s::load_padded(simd, vector, at);
            for i in 0..ROWS {
                let a = S::F32s::load_padded(simd, rows[i], at);
                sums[i] = add_term::<S, DOTS>(sums[i], b, a);
            }
            at = end;
        }
        for i in 0..ROWS {
            totals[i] += f64::from(sums[i].reduce_sum());
        }
    }
    let mut entries = [0.0; ROWS];
    for i in 0..ROWS {
        entries[i] = entry::<DOTS>(totals[i], rows[i], vector);
    }
    summary.add::<DOTS>(row, column, &entries);
    ROWS
}

/// The entry between `a` and `b`, whose terms added up to `total` in float32.
#[inline(always)]
fn entry<const DOTS: bool>(total: f64, a: &[f32], b: &[f32]) -> f64 {
    let in_range = (TINY..f64::INFINITY).contains(&total.abs());
    let total = if in_range { total } else { in_float64::<DOTS>(a, b) };
    if DOTS { -total } else { total }
}

#[inline(always)]
fn add_term<S: Simd, const DOTS: bool>(sum: S::F32s, a: S::F32s, b: S::F32s) -> S::F32s {
    if DOTS {
        return a.mul_add(b, sum);
    }
    let difference = a - b;
    difference.mul_add(difference, sum)
}

/// Hints that the memory some way past `values[at]` comes next, as it does in a scan. A backend whose vectors are
/// shorter than a cache line gives no hint, since it would ask for each line twice.
#[inline(always)]
fn read_ahead<S: Simd>(values: &[f32], at: usize) {
    if size_of::<S::F32s>() == LINE {
        prefetch_line(values.as_ptr().wrapping_add(at + VALUES_AHEAD));
    }
}

/// No term overflows or vanishes in float64.
#[cold]
fn in_float64<const DOTS: bool>(a: &[f32], b: &[f32]) -> f64 {
    let mut sums = [0.0; 8];
    for (a, b) in a.chunks(8).zip(b.chunks(8)) {
        for ((sum, &a), &b) in sums.iter_mut().zip(a).zip(b) {
            let (a, b) = (f64::from(a), f64::from(b));
            *sum += if DOTS { a * b } else { (a - b).powi(2) };
        }
    }
    sums.iter().sum()
}
