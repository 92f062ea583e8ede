//! Two long sets, at the speed of a matrix product.
//!
//! ```text
//! for each six vectors of the set, and each group of the query:
//!     estimate their entries by dot products, with one query vector in each lane
//! if the estimates put the metric past the limit, stop
//! list the pairs that are within the error of a least or a greatest entry
//! ```
//!
//! The tile for short sets then measures those few pairs. So a distance has the same bits whatever the sizes of the sets,
//! and the cancellation in |a|² + |b|² − 2a·b never shows in it.

use std::array::from_fn;

use flyset_simd::{
    Backend,
    lanes::{Floats, Mask, Simd, Task, dispatch, max},
    prefetch_line,
};
use flyset_vecset::VecSet;

use super::{
    VALUES_AHEAD,
    panel::{Line, Panel},
};
use crate::Summary;

/// The vectors of the set in a tile. On AVX2 their sums take twelve registers, and the loads three more.
const COLUMNS: usize = 6;
/// A shorter query leaves too many lanes idle, and a shorter set does not repay measuring the listed pairs again.
const SHORTEST_QUERY: usize = 10;
const SHORTEST_SET: usize = 10;
/// The most estimates that are kept at a time. A longer set is taken in parts, which must be of some length to pay.
const MOST_ESTIMATES: usize = 1 << 21;
const SHORTEST_PART: usize = 64;
/// Measuring a listed pair costs about as much as this many do in a pass over all.
const COST_OF_LISTED_PAIR: usize = 3;
/// Below this squared length no sum overflows.
const GREATEST_SQUARE: f32 = 1e36;
/// Covers the terms that vanish below float32's range, in a length and in an entry.
const LEAST_LENGTH: f32 = 1e-16;
/// The roundings of an estimate and of a measured entry, beside one for each coordinate.
const FURTHER_ROUNDINGS: usize = 16;

/// The entries that a metric reads, beside the forward ones.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wanted {
    pub backward: bool,
    pub greatest: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Estimated,
    PastReach,
    /// The set is too short, or its values are out of float32's range.
    Unknown,
}

/// Those between one query and one set: squared distances, or negated dot products.
#[derive(Clone, Debug, Default)]
pub(crate) struct Estimates {
    panel: Panel,
    wanted: Wanted,
    /// For each vector of the set, a line for each group of the query.
    lines: Vec<Line>,
    /// The least of each group and of each vector of the set, and the greatest of all.
    forward: Vec<Line>,
    backward: Vec<f32>,
    greatest: f32,
    /// No estimate is farther than this from the entry that is measured.
    error: f32,
    query_len: usize,
    /// The vectors in a group.
    width: usize,
    /// The vectors of one tile, less the centre.
    centred: Vec<f32>,
    /// Each is a position in the query and one in the set.
    pairs: Vec<[u32; 2]>,
}

impl Estimates {
    /// The most vectors of `set` to estimate at a time, or `None` if estimates do not pay for these sets.
    pub fn part_len(query: VecSet<'_>, set: VecSet<'_>) -> Option<usize> {
        let part_len = MOST_ESTIMATES / query.len();
        (query.len() >= SHORTEST_QUERY && set.len() >= SHORTEST_SET && part_len >= SHORTEST_PART).then_some(part_len)
    }

    /// Estimates every entry, unless some backward entry proves to be past `backward_reach`. Those must then be wanted.
    pub fn compute<const DOTS: bool>(
        &mut self,
        backend: Backend,
        query: VecSet<'_>,
        set: VecSet<'_>,
        wanted: Wanted,
        backward_reach: f64,
    ) -> Outcome {
        if set.len() < COLUMNS {
            return Outcome::Unknown;
        }
        self.wanted = wanted;
        dispatch(backend, Compute::<DOTS> { estimates: self, query, set, backward_reach })
    }

    /// Writes lower bounds on the wanted entries.
    pub fn write_lower_bounds<const DOTS: bool>(&self, summary: &mut Summary) {
        let lower = |estimate: f32| {
            let bound = f64::from(estimate - self.error);
            if DOTS { bound } else { max(bound, 0.0).sqrt() }
        };
        summary.forward.clear();
        for line in &self.forward {
            summary.forward.extend(line.0[..self.width].iter().map(|&estimate| lower(estimate)));
        }
        summary.forward.truncate(self.query_len);
        summary.backward.resize(self.backward.len(), 0.0);
        if self.wanted.backward {
            summary.backward.iter_mut().zip(&self.backward).for_each(|(bound, &estimate)| *bound = lower(estimate));
        }
        summary.greatest = lower(self.greatest);
    }

    /// The pairs that may have one of the wanted entries, or `None` if they are too many to measure one by one.
    pub fn deciding_pairs(&mut self, backend: Backend) -> Option<&[[u32; 2]]> {
        dispatch(backend, ListPairs(self)).then_some(&self.pairs)
    }
}

struct Compute<'a, const DOTS: bool> {
    estimates: &'a mut Estimates,
    query: VecSet<'a>,
    set: VecSet<'a>,
    backward_reach: f64,
}

impl<const DOTS: bool> Task for Compute<'_, DOTS> {
    type Output = Outcome;

    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "constant ranges unroll, which keeps the sums in registers")]
    fn run<S: Simd>(self, simd: S) -> Outcome {
        let Self { estimates, query, set, backward_reach } = self;
        estimates.start(query, set.len(), S::F32s::LANES, DOTS);
        let Estimates { panel, wanted, lines, forward, backward, centred, .. } = estimates;
        let dim = query.dim();
        let groups = panel.groups();
        let mut greatest = S::F32s::splat(simd, f32::NEG_INFINITY);
        // The sum of these lanes is at least the squared length of any vector.
        let mut greatest_squares = S::F32s::splat(simd, 0.0);

        for start in (0..set.len()).step_by(COLUMNS) {
            // The last tile overlaps the one before.
            let start = start.min(set.len() - COLUMNS);
            let stored = &set.values()[start * dim..][..COLUMNS * dim];
            let squares = square_and_centre::<S, DOTS>(simd, stored, &panel.centre, centred);
            let mut own_terms = [0.0; COLUMNS];
            for column in 0..COLUMNS {
                greatest_squares = greatest_squares.max(squares[column]);
                if !DOTS {
                    own_terms[column] = squares[column].reduce_sum();
                }
            }
            let (values, stride) = if DOTS { (stored, dim) } else { (&centred[..], panel.centre.len()) };
            let later = stored.as_ptr().wrapping_add(VALUES_AHEAD.max(stored.len()));

            let tile_lines = &mut lines[start * groups..][..COLUMNS * groups];
            for (group, weights) in panel.weights.chunks_exact(dim).enumerate() {
                let mut sums = [S::F32s::load(simd, &panel.own_terms[group].0); COLUMNS];
                if !DOTS {
                    for column in 0..COLUMNS {
                        sums[column] = sums[column] + S::F32s::splat(simd, own_terms[column]);
                    }
                }
                let sums = add_products(simd, sums, weights, (values, stride), later);
                let mut least = S::F32s::load(simd, &forward[group].0);
                for column in 0..COLUMNS {
                    sums[column].store(&mut tile_lines[column * groups + group].0);
                    least = least.min(sums[column]);
                }
                least.store(&mut forward[group].0);
            }

            if wanted.backward {
                for (least, lines) in backward[start..].iter_mut().zip(tile_lines.chunks_exact(groups)) {
                    *least = least_of(simd, lines);
                    if f64::from(*least) > backward_reach
                        && let Some(error) = error_of::<DOTS>(panel, dim, greatest_squares.reduce_sum())
                        && f64::from(*least - error) > backward_reach
                    {
                        return Outcome::PastReach;
                    }
                }
            }
            if wanted.greatest {
                for line in tile_lines {
                    greatest = greatest.max(S::F32s::load(simd, &line.0));
                }
            }
        }
        estimates.greatest = greatest.reduce_max();
        let Some(error) = error_of::<DOTS>(&estimates.panel, dim, greatest_squares.reduce_sum()) else {
            return Outcome::Unknown;
        };
        estimates.error = error;
        Outcome::Estimated
    }
}

impl Estimates {
    #[inline(always)]
    fn start(&mut self, query: VecSet<'_>, set_len: usize, width: usize, is_of_dots: bool) {
        self.panel.prepare(query, width, is_of_dots);
        self.query_len = query.len();
        self.width = width;
        let groups = self.panel.groups();
        // Every line is written before it is read, so those of a longer set need no clearing.
        self.lines.resize(self.lines.len().max(set_len * groups), Line::default());
        self.forward.clear();
        self.forward.resize(groups, Line([f32::INFINITY; _]));
        self.backward.resize(set_len, 0.0);
        self.centred.resize(COLUMNS * self.panel.centre.len(), 0.0);
    }
}

/// Each rounding is off by at most half of `EPSILON`, times the sum of the magnitudes of all terms. That leaves the other
/// half for the lengths, and for the entry that is measured. Gives `None` if a sum may have overflowed.
#[inline(always)]
fn error_of<const DOTS: bool>(panel: &Panel, dim: usize, greatest_square_of_set: f32) -> Option<f32> {
    let squares = [panel.greatest_square, greatest_square_of_set];
    let [query_length, set_length] = squares.map(|square| square.sqrt() + LEAST_LENGTH);
    let magnitude = if DOTS { query_length * set_length } else { (query_length + set_length).powi(2) };
    let is_in_range = squares.iter().all(|&square| square < GREATEST_SQUARE);
    is_in_range.then_some((dim + FURTHER_ROUNDINGS) as f32 * f32::EPSILON * magnitude)
}

/// For each vector of a tile, lanes that add up to its squared length. For distances that is from `centre`, and the
/// vectors less the centre go to `centred`.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "constant ranges unroll, which keeps the sums in registers")]
fn square_and_centre<S: Simd, const DOTS: bool>(
    simd: S,
    stored: &[f32],
    centre: &[f32],
    centred: &mut [f32],
) -> [S::F32s; COLUMNS] {
    let dim = stored.len() / COLUMNS;
    let vectors: [&[f32]; COLUMNS] = from_fn(|column| &stored[column * dim..][..dim]);
    let mut squares = [S::F32s::splat(simd, 0.0); COLUMNS];
    for at in (0..dim).step_by(S::F32s::LANES) {
        let is_whole = at + S::F32s::LANES <= dim;
        for column in 0..COLUMNS {
            let mut values = if is_whole {
                S::F32s::load(simd, &vectors[column][at..])
            } else {
                S::F32s::load_padded(simd, vectors[column], at)
            };
            if !DOTS {
                values = values - S::F32s::load(simd, &centre[at..]);
                values.store(&mut centred[column * centre.len() + at..]);
            }
            squares[column] = values.mul_add(values, squares[column]);
        }
    }
    squares
}

/// Adds the products of one group of the query with the vectors that start every `stride` of `values`. Meanwhile as
/// many values start to load from `later`, at an even pace.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "constant ranges unroll, which keeps the sums in registers")]
fn add_products<S: Simd>(
    simd: S,
    mut sums: [S::F32s; COLUMNS],
    weights: &[Line],
    (values, stride): (&[f32], usize),
    later: *const f32,
) -> [S::F32s; COLUMNS] {
    let dim = weights.len();
    assert!(dim <= stride && values.len() >= COLUMNS * stride);
    for (at, line) in weights.iter().enumerate() {
        prefetch_line(later.wrapping_add(at * COLUMNS));
        let weights = S::F32s::load(simd, &line.0);
        for column in 0..COLUMNS {
            // SAFETY: `at < dim <= stride`, and `values` has `COLUMNS * stride` values.
            let value = unsafe { *values.get_unchecked(column * stride + at) };
            sums[column] = S::F32s::splat(simd, value).mul_add(weights, sums[column]);
        }
    }
    sums
}

#[inline(always)]
fn least_of<S: Simd>(simd: S, lines: &[Line]) -> f32 {
    let mut least = S::F32s::splat(simd, f32::INFINITY);
    for line in lines {
        least = least.min(S::F32s::load(simd, &line.0));
    }
    least.reduce_min()
}

struct ListPairs<'a>(&'a mut Estimates);

impl Task for ListPairs<'_> {
    /// Whether they were few enough.
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        let Estimates { ref panel, wanted, ref lines, ref forward, ref backward, greatest, error, query_len, .. } =
            *self.0;
        let pairs = &mut self.0.pairs;
        pairs.clear();
        let most_pairs = query_len * backward.len() / COST_OF_LISTED_PAIR;
        // The best estimate may be too good by the error, and that of the best entry too poor.
        let doubt = 2.0 * error;
        let high = if wanted.greatest { greatest - doubt } else { f32::INFINITY };
        for (column, (lines, least)) in lines.chunks_exact(panel.groups()).zip(backward).enumerate() {
            let least = S::F32s::splat(simd, if wanted.backward { *least } else { f32::NEG_INFINITY });
            for (group, (line, forward)) in lines.iter().zip(forward).enumerate() {
                let estimates = S::F32s::load(simd, &line.0);
                let lows = S::F32s::load(simd, &forward.0).max(least) + S::F32s::splat(simd, doubt);
                if lows.less_than(estimates).and(estimates.less_than(S::F32s::splat(simd, high))).all() {
                    continue;
                }
                let mut low = Line::default();
                lows.store(&mut low.0);
                let mut deciding = 0_u32;
                for lane in 0..S::F32s::LANES {
                    deciding |= u32::from((line.0[lane] <= low.0[lane]) | (line.0[lane] >= high)) << lane;
                }
                while deciding != 0 {
                    let row = group * S::F32s::LANES + deciding.trailing_zeros() as usize;
                    if row < query_len {
                        pairs.push([row as u32, column as u32]);
                    }
                    // Clears the lowest bit.
                    deciding &= deciding - 1;
                }
            }
            if pairs.len() > most_pairs {
                return false;
            }
        }
        true
    }
}
