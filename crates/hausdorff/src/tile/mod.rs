//! Squared distances, or with `DOTS` negated dot products, between the vectors of two sets, one register tile at a time.
//!
//! It subtracts and then squares. The usual |a|² + |b|² - 2a·b is no faster while memory is the limit, and it cancels
//! for near-duplicates and for data far from the origin.
#![allow(unsafe_code)]

mod lanes;
mod long;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::array::from_fn;

use flyset_simd::Backend;
use flyset_vecset::VecSet;
use lanes::{Lanes, Portable};
pub(crate) use long::Panel;

use crate::Summary;

/// Coordinates summed in float32 before the sum moves to float64, which bounds the error at any dimension.
const SPAN: usize = 1024;

/// Below this, terms that vanished in float32 could matter to a sum.
const TINY: f64 = 1e-28;

/// Adds every pair to `summary`, which has the shape of the sets. Their dimensions are equal.
pub(crate) fn entries<const DOTS: bool>(
    backend: Backend,
    query: VecSet<'_>,
    set: VecSet<'_>,
    panel: &mut Panel,
    summary: &mut Summary,
) {
    match backend.isa() {
        // SAFETY: a `Backend` exists only on a CPU that has its instruction set.
        #[cfg(target_arch = "x86_64")]
        isa if isa.has_avx512() => unsafe { x86::avx512::<DOTS>(query, set, panel, summary) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        flyset_simd::Isa::Avx2 => unsafe { x86::avx2::<DOTS>(query, set, panel, summary) },
        #[cfg(target_arch = "aarch64")]
        isa if isa.has_neon() => cover::<_, DOTS>(neon::Neon, query, set, panel, summary),
        _ => cover::<_, DOTS>(Portable, query, set, panel, summary),
    }
}

/// The loop of every backend. It is inlined so that it is compiled for the caller's instruction set.
#[inline(always)]
fn cover<L: Lanes, const DOTS: bool>(
    lanes: L,
    query: VecSet<'_>,
    set: VecSet<'_>,
    panel: &mut Panel,
    summary: &mut Summary,
) {
    if long::suits(query, set, summary) {
        return long::cover::<L, DOTS>(lanes, query, set, panel, summary);
    }
    // The set is read once and in order, as memory is fastest that way. The query stays in the cache.
    for (column, vector) in set.iter().enumerate() {
        let mut row = 0;
        while row < query.len() {
            row += match query.len() - row {
                1 => tile::<L, DOTS, 1>(lanes, query, vector, (row, column), summary),
                2 => tile::<L, DOTS, 2>(lanes, query, vector, (row, column), summary),
                // A last tile of one row would wait on its own sums.
                3 | 5 | 6 => tile::<L, DOTS, 3>(lanes, query, vector, (row, column), summary),
                _ => tile::<L, DOTS, 4>(lanes, query, vector, (row, column), summary),
            };
        }
    }
}

/// Measures one vector of the set against `ROWS` of the query, and returns that number.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "constant ranges unroll, which keeps the sums in registers")]
fn tile<L: Lanes, const DOTS: bool, const ROWS: usize>(
    lanes: L,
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
        let mut sums = [lanes.zero(); ROWS];
        while at + L::WIDTH <= end {
            lanes.read_ahead(vector, at);
            // SAFETY: every vector has `dim` coordinates, and `at + WIDTH <= end <= dim`.
            let b = unsafe { lanes.load(vector.as_ptr().add(at)) };
            for i in 0..ROWS {
                // SAFETY: as above.
                let a = unsafe { lanes.load(rows[i].as_ptr().add(at)) };
                sums[i] = add_term::<L, DOTS>(lanes, sums[i], b, a);
            }
            at += L::WIDTH;
        }
        if at < end {
            let b = lanes.load_tail(&vector[at..end]);
            for i in 0..ROWS {
                sums[i] = add_term::<L, DOTS>(lanes, sums[i], b, lanes.load_tail(&rows[i][at..end]));
            }
            at = end;
        }
        for i in 0..ROWS {
            totals[i] += f64::from(lanes.sum(sums[i]));
        }
    }
    for i in 0..ROWS {
        summary.add::<DOTS>(row + i, column, entry::<DOTS>(totals[i], rows[i], vector));
    }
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
fn add_term<L: Lanes, const DOTS: bool>(lanes: L, sum: L::Vector, a: L::Vector, b: L::Vector) -> L::Vector {
    if DOTS { lanes.add_product(sum, a, b) } else { lanes.add_squared_difference(sum, a, b) }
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
