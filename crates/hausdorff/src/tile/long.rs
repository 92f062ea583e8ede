//! The tile for two long sets. One vector of the query lies in each lane, so no sum is taken across lanes.
//!
//! ```text
//! for each five vectors of the set, and each group of the query:
//!     for each lane of the tile for short sets:
//!         sum the coordinates that it would have had
//!         add that to the earlier sums in pairs, as it would have
//! ```
//!
//! So both tiles give the same bits, and a distance does not depend on the sizes of the sets.

use flyset_simd::lanes::{Floats, MAX_LANES, Mask, Simd, max, min};
use flyset_vecset::VecSet;

use super::{
    SPAN, TINY, add_term, entry,
    pairwise::{self, LEVELS, PairwiseSums},
    read_ahead,
};
use crate::Summary;

/// The vectors of the set in a tile. On AVX2 their sums take ten registers, which hides the latency of an addition.
const COLUMNS: usize = 5;
/// A shorter query leaves too many lanes idle, and a shorter set does not repay laying the query out.
const SHORTEST_QUERY: usize = 10;
const SHORTEST_SET: usize = 10;

/// That of ColBERT and ColPali, which gets a copy of the loop in which it is a constant.
const COMMON_DIM: usize = 128;

type Row = [f32; MAX_LANES];

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
struct Line(Row);

/// A query, laid out for the lanes. It is kept for the next set.
#[derive(Clone, Debug, Default)]
pub(crate) struct Panel {
    query: Vec<f32>,
    dim: usize,
    /// For each group of vectors, a line for each coordinate. Copies of the last vector fill the last group.
    lines: Vec<Line>,
    /// For each group, the totals of its best entries so far.
    forward: Vec<Row>,
}

impl Panel {
    #[inline(always)]
    fn prepare(&mut self, query: VecSet<'_>, width: usize, worst: f32) {
        let groups = query.len().div_ceil(width);
        self.forward.clear();
        self.forward.resize(groups, [worst; MAX_LANES]);
        let has_shape = self.dim == query.dim() && self.query.len() == query.values().len();
        let changed_bits = |all, (a, b): (&f32, &f32)| all | (a.to_bits() ^ b.to_bits());
        if has_shape && self.query.iter().zip(query.values()).fold(0, changed_bits) == 0 {
            return;
        }
        query.values().clone_into(&mut self.query);
        self.dim = query.dim();
        self.lines.resize(groups * self.dim, Line::default());
        for (group, lines) in self.lines.chunks_exact_mut(self.dim).enumerate() {
            for lane in 0..width {
                let vector = query.vector((group * width + lane).min(query.len() - 1));
                lines.iter_mut().zip(vector).for_each(|(line, &value)| line.0[lane] = value);
            }
        }
    }
}

/// The sum of all entries is left to the other tile, since its order would differ here.
#[inline(always)]
pub(super) fn suits(query: VecSet<'_>, set: VecSet<'_>, summary: &Summary) -> bool {
    query.len() >= SHORTEST_QUERY && set.len() >= SHORTEST_SET && query.dim() <= SPAN && !summary.with_total
}

#[inline(always)]
pub(super) fn cover<S: Simd, const DOTS: bool>(
    simd: S,
    query: VecSet<'_>,
    set: VecSet<'_>,
    panel: &mut Panel,
    summary: &mut Summary,
) {
    // An entry is the total of its terms, or for dot products minus that.
    let sign = if DOTS { -1.0 } else { 1.0 };
    let worst = sign * f32::INFINITY;
    let width = S::F32s::LANES;
    panel.prepare(query, width, worst);
    let dim = query.dim();
    let mut worst_seen = S::F32s::splat(simd, -worst);
    let mut waiting = [[S::F32s::splat(simd, 0.0); COLUMNS]; LEVELS];
    for start in (0..set.len()).step_by(COLUMNS) {
        // The last tile overlaps the one before, which changes no least or greatest entry.
        let start = start.min(set.len() - COLUMNS);
        let vectors = &set.values()[start * dim..][..COLUMNS * dim];
        let mut backward = [S::F32s::splat(simd, worst); COLUMNS];
        for (group, (lines, stored)) in panel.lines.chunks_exact(dim).zip(&mut panel.forward).enumerate() {
            let totals = match dim {
                COMMON_DIM => tile::<S, DOTS>(simd, &lines[..COMMON_DIM], vectors, &mut waiting),
                _ => tile::<S, DOTS>(simd, lines, vectors, &mut waiting),
            };
            let mut forward = S::F32s::load(simd, stored);
            for (column, (totals, backward)) in (start..).zip(totals.into_iter().zip(&mut backward)) {
                if !are_in_range(simd, totals) {
                    let mut row = Row::default();
                    totals.store(&mut row);
                    add_one_by_one::<DOTS>(&row[..width], group * width, column, [query, set], summary);
                    continue;
                }
                forward = better::<S, DOTS>(forward, totals);
                *backward = better::<S, DOTS>(*backward, totals);
                worst_seen = if DOTS { worst_seen.min(totals) } else { worst_seen.max(totals) };
            }
            forward.store(stored);
        }
        for (least, backward) in summary.backward[start..].iter_mut().zip(backward) {
            let entry = if DOTS { -backward.reduce_max() } else { backward.reduce_min() };
            *least = min(*least, entry.into());
        }
    }
    for (least, forward) in summary.forward.chunks_mut(width).zip(&panel.forward) {
        least.iter_mut().zip(forward).for_each(|(least, &total)| *least = min(*least, (sign * total).into()));
    }
    let greatest = if DOTS { -worst_seen.reduce_min() } else { worst_seen.reduce_max() };
    summary.greatest = max(summary.greatest, greatest.into());
}

/// Whether float32 was surely enough for every lane. It errs towards no, which leaves the decision to [`entry`].
#[inline(always)]
fn are_in_range<S: Simd>(simd: S, totals: S::F32s) -> bool {
    let magnitudes = totals.abs();
    let is_large_enough = S::F32s::splat(simd, 2.0 * TINY as f32).less_than(magnitudes);
    let is_finite = magnitudes.less_than(S::F32s::splat(simd, f32::INFINITY));
    is_large_enough.and(is_finite).all()
}

/// In each lane, the total that has the lesser entry.
#[inline(always)]
fn better<S: Simd, const DOTS: bool>(a: S::F32s, b: S::F32s) -> S::F32s {
    if DOTS { a.max(b) } else { a.min(b) }
}

/// The sums of the terms between one group of the query and each of [`COLUMNS`] vectors.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "constant ranges unroll, which keeps the sums in registers")]
fn tile<S: Simd, const DOTS: bool>(
    simd: S,
    lines: &[Line],
    vectors: &[f32],
    waiting: &mut [[S::F32s; COLUMNS]; LEVELS],
) -> [S::F32s; COLUMNS] {
    let dim = lines.len();
    assert_eq!(vectors.len(), COLUMNS * dim);
    let width = S::F32s::LANES;
    let mut ahead = 0;
    let mut totals = PairwiseSums::new(waiting);
    for turn in 0..width {
        // In the tile for short sets, this lane gets the coordinates `lane`, `lane + width`, and so on.
        let lane = pairwise::lane_on(turn, width);
        let steps = dim / width + usize::from(lane < dim % width);
        let mut sums = [S::F32s::splat(simd, 0.0); COLUMNS];
        for step in 0..steps {
            let at = lane + step * width;
            // Asked for at an even pace, the next vectors arrive without a stall.
            read_ahead::<S>(vectors, ahead);
            ahead += COLUMNS;
            // SAFETY: `lane < width`, so `steps` keeps `at < dim`.
            let own = S::F32s::load(simd, unsafe { &lines.get_unchecked(at).0 });
            for column in 0..COLUMNS {
                // SAFETY: `vectors` has `COLUMNS * dim` values, and `at < dim`.
                let value = unsafe { *vectors.get_unchecked(column * dim + at) };
                sums[column] = add_term::<S, DOTS>(sums[column], S::F32s::splat(simd, value), own);
            }
        }
        totals.push(sums);
    }
    totals.finish()
}

#[cold]
fn add_one_by_one<const DOTS: bool>(
    totals: &[f32],
    first_row: usize,
    column: usize,
    [query, set]: [VecSet<'_>; 2],
    summary: &mut Summary,
) {
    for (row, &total) in (first_row..query.len()).zip(totals) {
        let entry = entry::<DOTS>(total.into(), query.vector(row), set.vector(column));
        summary.add::<DOTS>(row, column, &[entry]);
    }
}
