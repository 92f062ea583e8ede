//! A small table of the discrete Fréchet distance, with one strip of the query in each lane.
//!
//! A cell waits for its neighbours, so each lane runs one point of the set behind the lane before, whose last cell it then
//! has. The query is filled up with its last point, which changes no distance. The bits are those of the other tables.

use flyset_simd::lanes::{Floats, MAX_LANES, Simd, Task, dispatch};

use crate::Backend;

/// Looking for a cell within the limit takes a third of the time of a step.
const STEPS_PER_CHECK: usize = 4;

/// A query, and the memory for its tables.
#[derive(Default)]
pub(crate) struct Strips {
    /// For each place in a strip, and each axis, a value for each lane. It is filled by the first table.
    query: Vec<f64>,
    /// For each place in a strip, a cell for each lane.
    cells: Vec<f64>,
}

impl Strips {
    /// The squared distance, unless that is past `limit`. The `query` and the `backend` are the same in every call.
    pub fn fill<const DIM: usize>(&mut self, backend: Backend, query: &[f64], set: &[f64], limit: f64) -> Option<f64> {
        dispatch(backend, Fill::<DIM> { strips: self, query: query.as_chunks().0, set: set.as_chunks().0, limit })
    }

    fn cut<const DIM: usize>(&mut self, query: &[[f64; DIM]], lanes: usize) {
        let strip_len = query.len().div_ceil(lanes);
        for place in 0..strip_len {
            let points = (0..lanes).map(|lane| &query[(lane * strip_len + place).min(query.len() - 1)]);
            (0..DIM).for_each(|axis| self.query.extend(points.clone().map(|point| point[axis])));
        }
        self.cells.resize(strip_len * lanes, 0.0);
    }
}

struct Fill<'a, const DIM: usize> {
    strips: &'a mut Strips,
    query: &'a [[f64; DIM]],
    set: &'a [[f64; DIM]],
    limit: f64,
}

impl<const DIM: usize> Task for Fill<'_, DIM> {
    type Output = Option<f64>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Option<f64> {
        let Self { strips, query, set, limit } = self;
        let lanes = S::F64s::LANES;
        if strips.query.is_empty() {
            strips.cut(query, lanes);
        }
        strips.cells.fill(f64::INFINITY);
        let infinity = S::F64s::splat(simd, f64::INFINITY);
        // Each lane's point of the set, and the two cells of the strip before that its first cell follows.
        let mut point = [S::F64s::splat(simd, 0.0); DIM];
        let mut corner = shifted(simd, 0.0, infinity);
        let mut entry = infinity;
        for step in 0..set.len() + lanes - 1 {
            let next = &set[step.min(set.len() - 1)];
            for axis in 0..DIM {
                point[axis] = shifted(simd, next[axis], point[axis]);
            }
            let mut diagonal = corner;
            let mut latest = entry;
            for (cells, own) in strips.cells.chunks_exact_mut(lanes).zip(strips.query.chunks_exact(DIM * lanes)) {
                let first = S::F64s::load(simd, own) - point[0];
                let mut squares = first * first;
                for axis in 1..DIM {
                    let difference = S::F64s::load(simd, &own[axis * lanes..]) - point[axis];
                    squares = squares + difference * difference;
                }
                let beside = S::F64s::load(simd, cells);
                latest = beside.min(diagonal).min(latest).max(squares);
                latest.store(cells);
                diagonal = beside;
            }
            if step % STEPS_PER_CHECK == STEPS_PER_CHECK - 1 {
                let mut least = entry;
                for cells in strips.cells.chunks_exact(lanes) {
                    least = least.min(S::F64s::load(simd, cells));
                }
                if least.reduce_min() > limit {
                    return None;
                }
            }
            corner = entry;
            entry = shifted(simd, f64::INFINITY, latest);
        }
        strips.cells.last().copied().filter(|&square| square <= limit)
    }
}

/// Every value moves on by one lane, and `first` comes in.
#[inline(always)]
fn shifted<S: Simd>(simd: S, first: f64, values: S::F64s) -> S::F64s {
    let mut lanes = [0.0; MAX_LANES];
    values.store(&mut lanes);
    // Lane by lane this stays in registers. A load at an offset would wait for the store.
    let mut carried = first;
    for lane in &mut lanes[..S::F64s::LANES] {
        carried = std::mem::replace(lane, carried);
    }
    S::F64s::load(simd, &lanes)
}
