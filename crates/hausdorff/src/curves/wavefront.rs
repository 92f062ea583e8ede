//! The table of a discrete coupling, filled one anti-diagonal after another.
//!
//! ```text
//! cell(i, j) = step(cost(query i, set j), the least of cell(i − 1, j), cell(i, j − 1) and cell(i − 1, j − 1))
//! ```
//!
//! The cells of one diagonal depend only on the two diagonals before, so they fill the lanes, and three diagonals are all
//! the memory. With the query reversed, the vectors of both curves lie side by side along a diagonal.
//!
//! No step lowers a value, so a cell past the limit leads nowhere. Each diagonal covers only the cells that follow a live
//! one, and the table is given up when none is left. A live cell has the same bits whatever the limit and the backend.

use std::ops::Range;

use flyset_simd::lanes::{Floats, MAX_LANES, Mask, Simd, Task, dispatch};

use crate::Backend;

/// The arcsine's series to x²³ is exact in float64 up to this half chord, which is 3,200 km.
const LONGEST_SERIES_ARGUMENT: f64 = 0.25;
/// The factors of x, x³, x⁵ and so on: (2k)! / (4ᵏ k!² (2k + 1)).
const ARCSINE_SERIES: [f64; 12] = {
    let mut series = [1.0; 12];
    let mut k = 1;
    while k < series.len() {
        let odd = (2 * k - 1) as f64;
        series[k] = series[k - 1] * odd * odd / ((odd + 1.0) * (odd + 2.0));
        k += 1;
    }
    series
};

/// What a cell holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    /// The greatest squared distance on the way.
    GreatestSquare,
    SumOfDistances,
    /// Between unit vectors: the sum of half their angles.
    SumOfHalfAngles,
}

/// Where a walk may join and leave the set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ends {
    Fixed,
    FreeEnd,
    Free,
}

/// Points, one axis after another, each with room for a vector to be read from its last value. A line gets a second
/// axis of zeros.
#[derive(Default)]
pub(super) struct Axes {
    values: Vec<f64>,
    len: usize,
    dim: usize,
}

impl Axes {
    #[inline]
    pub fn assign<'a>(&mut self, points: impl ExactSizeIterator<Item = &'a [f64]> + Clone, dim: usize) {
        self.len = points.len();
        self.dim = dim.max(2);
        let stride = self.len + MAX_LANES;
        self.values.clear();
        self.values.resize(self.dim * stride, 0.0);
        for (axis, values) in self.values.chunks_exact_mut(stride).take(dim).enumerate() {
            values.iter_mut().zip(points.clone()).for_each(|(value, point)| *value = point[axis]);
        }
    }

    /// The values along `axis`, from the point `start` on.
    #[inline(always)]
    fn along(&self, axis: usize, start: usize) -> &[f64] {
        &self.values[axis * (self.len + MAX_LANES) + start..]
    }
}

/// A cell and its value.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub query: usize,
    pub set: usize,
    pub value: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    pub reversed_query: &'a Axes,
    pub set: &'a Axes,
    pub step: Step,
    pub ends: Ends,
    pub limit: f64,
    /// Whether to stop at the first cell that equals the limit, and not go on to the end.
    pub seeks_limit: bool,
}

impl Table<'_> {
    /// The last cell of the best walk, unless that is past the limit. Of equally good ones it is the first.
    pub fn fill(self, backend: Backend, memory: &mut Vec<f64>) -> Option<Cell> {
        dispatch(backend, Fill { table: self, memory })
    }

    /// The cells that follow `live` ones of the last two diagonals, by their places in the set.
    #[inline(always)]
    fn span(&self, diagonal: usize, [last, earlier]: &[Range<usize>; 2]) -> Range<usize> {
        let mut start = last.start.min(earlier.start.saturating_add(1));
        let mut end = last.end.max(earlier.end) + 1;
        if self.ends == Ends::Free {
            start = start.min(diagonal);
            end = usize::MAX;
        }
        start.max((diagonal + 1).saturating_sub(self.reversed_query.len))..end.min(diagonal + 1).min(self.set.len)
    }

    /// Fills `cells`, which are whole vectors, from this point of the set and this one of the reversed query on. The two
    /// earlier diagonals begin one place before them.
    #[inline(always)]
    fn fill_cells<S: Simd>(
        &self,
        simd: S,
        step: Step,
        [set, query]: [usize; 2],
        [last, earlier]: [&[f64]; 2],
        cells: &mut [f64],
    ) {
        let lanes = S::F64s::LANES;
        let len = cells.len();
        let along = |axis: usize| {
            let of_set = self.set.along(axis, set)[..len].chunks_exact(lanes);
            of_set.zip(self.reversed_query.along(axis, query)[..len].chunks_exact(lanes))
        };
        // The cells hold the squares along all axes but the last two, for a while.
        let first_axes = self.set.dim - 2;
        for axis in 0..first_axes {
            for (sum, pair) in cells.chunks_exact_mut(lanes).zip(along(axis)) {
                let square = square(simd, pair);
                (if axis == 0 { square } else { S::F64s::load(simd, sum) + square }).store(sum);
            }
        }
        let beside = last[..len].chunks_exact(lanes).zip(last[1..len + 1].chunks_exact(lanes));
        let before = beside.zip(earlier[..len].chunks_exact(lanes));
        let pairs = along(first_axes).zip(along(first_axes + 1));
        for ((cells, (x, y)), ((left, above), corner)) in cells.chunks_exact_mut(lanes).zip(pairs).zip(before) {
            let squares = if first_axes == 0 { square(simd, x) } else { S::F64s::load(simd, cells) + square(simd, x) };
            let squares = squares + square(simd, y);
            let before = S::F64s::load(simd, left).min(S::F64s::load(simd, above)).min(S::F64s::load(simd, corner));
            let values = match step {
                Step::GreatestSquare => before.max(squares),
                Step::SumOfDistances => before + squares.sqrt(),
                Step::SumOfHalfAngles => before + arcsine(simd, squares.sqrt() * S::F64s::splat(simd, 0.5)),
            };
            values.store(cells);
        }
    }
}

#[inline(always)]
fn square<S: Simd>(simd: S, (a, b): (&[f64], &[f64])) -> S::F64s {
    let difference = S::F64s::load(simd, a) - S::F64s::load(simd, b);
    difference * difference
}

struct Fill<'a> {
    table: Table<'a>,
    memory: &'a mut Vec<f64>,
}

impl Task for Fill<'_> {
    type Output = Option<Cell>;

    /// Each step gets a copy of the loops in which it is a constant.
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Option<Cell> {
        match self.table.step {
            Step::GreatestSquare => self.run_by(simd, Step::GreatestSquare),
            Step::SumOfDistances => self.run_by(simd, Step::SumOfDistances),
            Step::SumOfHalfAngles => self.run_by(simd, Step::SumOfHalfAngles),
        }
    }
}

/// A diagonal without live cells.
#[allow(clippy::reversed_empty_ranges, reason = "it widens no range that it is joined with")]
const DEAD: Range<usize> = usize::MAX..0;

impl Fill<'_> {
    /// A diagonal has the cell of the set's vector j at j + 1, with infinity on both sides of those that were filled.
    #[inline(always)]
    fn run_by<S: Simd>(self, simd: S, step: Step) -> Option<Cell> {
        let Self { table, memory } = self;
        let rows = table.reversed_query.len;
        let columns = table.set.len;
        let room = columns + 2 + MAX_LANES;
        memory.clear();
        memory.resize(3 * room, f64::INFINITY);
        let (mut earlier, rest) = memory.split_at_mut(room);
        let (mut last, mut current) = rest.split_at_mut(room);
        earlier[0] = 0.0;

        let mut live = [0..0, DEAD];
        let mut limit = table.limit;
        let mut best: Option<Cell> = None;
        for diagonal in 0..rows + columns - 1 {
            let span = table.span(diagonal, &live);
            if span.start > span.end || live == [DEAD, DEAD] && span.is_empty() {
                break;
            }
            if table.ends == Ends::Free && diagonal < columns {
                last[diagonal + 1] = 0.0;
            }
            let starts = [span.start, rows - 1 + span.start - diagonal];
            let cells = &mut current[span.start + 1..][..span.len().next_multiple_of(S::F64s::LANES)];
            table.fill_cells(simd, step, starts, [&last[span.start..], &earlier[span.start..]], cells);
            current[span.start] = f64::INFINITY;
            current[span.end + 1] = f64::INFINITY;

            let cells = &current[span.start + 1..span.end + 1];
            let cell = |at: usize| Cell { query: diagonal - span.start - at, set: span.start + at, value: cells[at] };
            if table.seeks_limit
                && let Some(at) = cells.iter().position(|&value| value == limit)
            {
                return Some(cell(at));
            }
            let first_live = cells.iter().position(|&value| value <= limit);
            let may_leave = table.ends != Ends::Fixed || span.start + 1 == columns;
            let has_ended = first_live == Some(0) && span.start + rows == diagonal + 1 && may_leave;
            if has_ended && best.is_none_or(|best| cells[0] < best.value) {
                best = Some(cell(0));
                limit = cells[0];
            }
            let live_cells = first_live.map_or(DEAD, |first| {
                let last = cells.iter().rposition(|&value| value <= limit).unwrap_or(first);
                span.start + first..span.start + last + 1
            });
            live = [live_cells, live[0].clone()];
            (earlier, last, current) = (last, current, earlier);
        }
        best
    }
}

#[inline(always)]
fn arcsine<S: Simd>(simd: S, sines: S::F64s) -> S::F64s {
    let squares = sines * sines;
    let mut sum = S::F64s::splat(simd, 0.0);
    for factor in ARCSINE_SERIES.into_iter().rev() {
        sum = sum * squares + S::F64s::splat(simd, factor);
    }
    let is_short = sines.less_than(S::F64s::splat(simd, LONGEST_SERIES_ARGUMENT));
    if is_short.all() {
        return sum * sines;
    }
    let mut lanes = [0.0; MAX_LANES];
    sines.store(&mut lanes);
    for lane in &mut lanes[..S::F64s::LANES] {
        *lane = lane.min(1.0).asin();
    }
    S::F64s::select(is_short, sum * sines, S::F64s::load(simd, &lanes))
}
