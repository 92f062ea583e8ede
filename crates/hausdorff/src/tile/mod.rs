//! Squared distances between the vectors of two sets, one register tile at a time.
//!
//! It subtracts and then squares. The usual |a|² + |b|² - 2a·b is no faster while memory is the limit, and it cancels
//! for near-duplicates and for data far from the origin.
#![allow(unsafe_code)]

mod lanes;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::array::from_fn;

use flyset_simd::Backend;
use flyset_vecset::VecSet;
use lanes::{Lanes, Portable};

use crate::Summary;

/// Coordinates summed in float32 before the sum moves to float64, which bounds the error at any dimension.
const SPAN: usize = 1024;

/// Below this, squares that vanished in float32 could matter to a sum.
const TINY: f64 = 1e-28;

/// Adds every pair to `summary`, which has the shape of the sets. Their dimensions are equal.
pub(crate) fn squared_distances(backend: Backend, query: VecSet<'_>, set: VecSet<'_>, summary: &mut Summary) {
    match backend.isa() {
        // SAFETY: a `Backend` exists only on a CPU that has its instruction set.
        #[cfg(target_arch = "x86_64")]
        flyset_simd::Isa::Avx512 => unsafe { x86::avx512(query, set, summary) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        flyset_simd::Isa::Avx2 => unsafe { x86::avx2(query, set, summary) },
        _ => cover(Portable, query, set, summary),
    }
}

/// The loop of every backend. It is inlined so that it is compiled for the caller's instruction set.
#[inline(always)]
fn cover<L: Lanes>(lanes: L, query: VecSet<'_>, set: VecSet<'_>, summary: &mut Summary) {
    for column in (0..set.len()).step_by(2) {
        for row in (0..query.len()).step_by(4) {
            let corner = (row, column);
            match (query.len() - row, set.len() - column) {
                (1, 1) => tile::<L, 1, 1>(lanes, query, set, corner, summary),
                (2, 1) => tile::<L, 2, 1>(lanes, query, set, corner, summary),
                (3, 1) => tile::<L, 3, 1>(lanes, query, set, corner, summary),
                (_, 1) => tile::<L, 4, 1>(lanes, query, set, corner, summary),
                (1, _) => tile::<L, 1, 2>(lanes, query, set, corner, summary),
                (2, _) => tile::<L, 2, 2>(lanes, query, set, corner, summary),
                (3, _) => tile::<L, 3, 2>(lanes, query, set, corner, summary),
                (_, _) => tile::<L, 4, 2>(lanes, query, set, corner, summary),
            }
        }
    }
}

#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "constant ranges unroll, which keeps the sums in registers")]
fn tile<L: Lanes, const ROWS: usize, const COLUMNS: usize>(
    lanes: L,
    query: VecSet<'_>,
    set: VecSet<'_>,
    (row, column): (usize, usize),
    summary: &mut Summary,
) {
    let dim = query.dim();
    let rows: [_; ROWS] = from_fn(|i| query.vector(row + i));
    let columns: [_; COLUMNS] = from_fn(|j| &set.vector(column + j)[..dim]);
    let mut totals = [[0.0; COLUMNS]; ROWS];
    for start in (0..dim).step_by(SPAN) {
        let end = dim.min(start + SPAN);
        let mut sums = [[lanes.zero(); COLUMNS]; ROWS];
        let mut at = start;
        while at + L::WIDTH <= end {
            for j in 0..COLUMNS {
                lanes.read_ahead(columns[j], at);
                // SAFETY: every vector has `dim` coordinates, and `at + WIDTH <= end <= dim`.
                let b = unsafe { lanes.load(columns[j].as_ptr().add(at)) };
                for i in 0..ROWS {
                    // SAFETY: as above.
                    let a = unsafe { lanes.load(rows[i].as_ptr().add(at)) };
                    sums[i][j] = lanes.add_squared_difference(sums[i][j], a, b);
                }
            }
            at += L::WIDTH;
        }
        for i in 0..ROWS {
            for j in 0..COLUMNS {
                if at < end {
                    let (a, b) = (lanes.load_tail(&rows[i][at..end]), lanes.load_tail(&columns[j][at..end]));
                    sums[i][j] = lanes.add_squared_difference(sums[i][j], a, b);
                }
                totals[i][j] += f64::from(lanes.sum(sums[i][j]));
            }
        }
    }
    for i in 0..ROWS {
        for j in 0..COLUMNS {
            let total = totals[i][j];
            let in_range = (TINY..f64::INFINITY).contains(&total);
            summary.add(row + i, column + j, if in_range { total } else { in_float64(rows[i], columns[j]) });
        }
    }
}

/// No square of a difference of float32 values overflows or vanishes in float64.
#[cold]
fn in_float64(a: &[f32], b: &[f32]) -> f64 {
    let mut sums = [0.0; 8];
    for (a, b) in a.chunks(8).zip(b.chunks(8)) {
        for ((sum, &a), &b) in sums.iter_mut().zip(a).zip(b) {
            *sum += (f64::from(a) - f64::from(b)).powi(2);
        }
    }
    sums.iter().sum()
}
