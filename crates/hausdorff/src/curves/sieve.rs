//! Lower bounds on dynamic time warping for many curves, by their whole tables in float32.
//!
//! ```text
//! give each lane a curve
//! repeat: fill one more row of every lane's table, for that curve's next point against all of the query
//!         a lane whose row is past the limit, or whose curve has ended, takes the next curve
//! ```
//!
//! A cell waits for its neighbour, so the lanes are filled by curves and not by cells. Most curves are out after a
//! fraction of their rows. Points are taken from the query's start, and in units of its size, so float32 holds them.

use flyset_simd::lanes::{Floats, MAX_LANES, Simd, Task, dispatch};

use crate::{Backend, Space};

const AXES: usize = 3;
/// Of one distance, relative to the sizes of its two points, and of one sum. It is four times the real one.
const ROUNDING: f64 = 8.0 * f32::EPSILON as f64;

/// Unstable: for flyset's own crates.
pub struct WarpSieve {
    backend: Backend,
    space: Space,
    /// That of the Euclidean coordinates.
    dim: usize,
    origin: [f64; AXES],
    /// The Euclidean length that 1 stands for. No point of the query is farther from the origin.
    scale: f64,
    limit: f64,
    query: Vec<f32>,
    /// The curves that wait, end to end, and where each ends.
    points: Vec<f32>,
    ends: Vec<usize>,
    embedded: Vec<f64>,
}

impl WarpSieve {
    /// The most coordinates of a point in a flat space.
    pub const MAX_DIMENSION: usize = AXES;

    /// For the `query`, whose points of `dim` coordinates lie end to end, and the curves that are within a finite `limit`.
    pub fn new(backend: Backend, space: Space, query: &[f64], dim: usize, limit: f64) -> Self {
        let dim = space.euclidean_dim(dim);
        let mut buffer = Vec::new();
        let embedded = space.embed(query, &mut buffer);
        let origin = std::array::from_fn(|axis| if axis < dim { embedded[axis] } else { 0.0 });
        let offsets = embedded.iter().enumerate().map(|(at, value)| (value - origin[at % dim]).abs());
        let size = offsets.fold(0.0, f64::max) * (dim as f64).sqrt();
        let mean_step = limit / space.unit() / (embedded.len() / dim) as f64;
        let scale = size.max(mean_step).max(f64::MIN_POSITIVE.sqrt());
        let mut this = Self {
            backend,
            space,
            dim,
            origin,
            scale,
            limit,
            query: Vec::new(),
            points: Vec::new(),
            ends: Vec::new(),
            embedded: Vec::new(),
        };
        this.push(query);
        this.query = std::mem::take(&mut this.points);
        this.ends.clear();
        this
    }

    /// Lets one more curve wait.
    #[inline]
    pub fn push(&mut self, points: &[f64]) {
        let embedded = self.space.embed(points, &mut self.embedded);
        let start = self.points.len();
        self.points.resize(start + embedded.len(), 0.0);
        match self.dim {
            1 => chart::<1>(embedded, self.origin, self.scale, &mut self.points[start..]),
            2 => chart::<2>(embedded, self.origin, self.scale, &mut self.points[start..]),
            _ => chart::<3>(embedded, self.origin, self.scale, &mut self.points[start..]),
        }
        self.ends.push(self.points.len() / self.dim);
    }

    /// A lower bound for each curve that was waiting, or infinity if it is past the limit.
    pub fn bounds(&mut self) -> Vec<f64> {
        let bounds = dispatch(self.backend, Sift(self));
        self.points.clear();
        self.ends.clear();
        bounds
    }

    /// How far the sum of a walk with a curve of `len` points may be off, as a share of itself and in units of the scale.
    fn rounding(&self, len: usize) -> f64 {
        ROUNDING * (len + self.query.len() / self.dim) as f64
    }
}

#[inline(always)]
fn chart<const DIM: usize>(points: &[f64], origin: [f64; AXES], scale: f64, charted: &mut [f32]) {
    let factor = scale.recip();
    for (charted, point) in charted.as_chunks_mut::<DIM>().0.iter_mut().zip(points.as_chunks::<DIM>().0) {
        *charted = std::array::from_fn(|axis| ((point[axis] - origin[axis]) * factor) as f32);
    }
}

/// The curve in one lane.
#[derive(Clone, Copy, Default)]
struct Lane {
    curve: usize,
    /// Its next point, and the one after its last, among all that wait. They are equal if the lane is idle.
    next: usize,
    end: usize,
    /// No row but the last may pass this, since the two ends are still to be paired.
    limit: f32,
}

struct Sift<'a>(&'a WarpSieve);

impl Task for Sift<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<f64> {
        match self.0.dim {
            1 => self.run_in::<S, 1>(simd),
            2 => self.run_in::<S, 2>(simd),
            _ => self.run_in::<S, 3>(simd),
        }
    }
}

impl Sift<'_> {
    #[inline(always)]
    fn run_in<S: Simd, const DIM: usize>(self, simd: S) -> Vec<f64> {
        let sieve = self.0;
        let query = sieve.query.as_chunks::<DIM>().0;
        let points = sieve.points.as_chunks::<DIM>().0;
        let length = sieve.scale * sieve.space.unit();
        let mut bounds = vec![f64::INFINITY; sieve.ends.len()];
        let mut waiting = 0..sieve.ends.len();
        let mut lanes = [Lane::default(); MAX_LANES];
        let lanes = &mut lanes[..S::F32s::LANES];
        let mut row = vec![S::F32s::splat(simd, 0.0); query.len()];
        let mut current = [[0.0; MAX_LANES]; DIM];
        loop {
            // Infinity where a lane has a new curve, which wipes out the row before.
            let mut wipe = [0.0; MAX_LANES];
            let mut corner = [f32::INFINITY; MAX_LANES];
            let mut is_any_busy = false;
            for (at, lane) in lanes.iter_mut().enumerate() {
                if lane.next == lane.end {
                    let Some(curve) = waiting.next() else { continue };
                    *lane = self.lane::<DIM>(curve);
                    wipe[at] = f32::INFINITY;
                    corner[at] = 0.0;
                }
                (0..DIM).for_each(|axis| current[axis][at] = points[lane.next][axis]);
                lane.next += 1;
                is_any_busy = true;
            }
            if !is_any_busy {
                return bounds;
            }
            let [least, last] = fill_row(simd, query, &current, [wipe, corner], &mut row);
            for (at, lane) in lanes.iter_mut().enumerate() {
                if lane.next < lane.end && least[at] > lane.limit {
                    *lane = Lane::default();
                } else if lane.next == lane.end && lane.end > 0 {
                    let rounding = sieve.rounding(lane.end - self.start(lane.curve));
                    bounds[lane.curve] = (f64::from(last[at]) * (1.0 - rounding).max(0.0) - rounding) * length;
                    *lane = Lane::default();
                }
            }
        }
    }

    #[inline(always)]
    fn start(&self, curve: usize) -> usize {
        curve.checked_sub(1).map_or(0, |before| self.0.ends[before])
    }

    #[inline(always)]
    fn lane<const DIM: usize>(&self, curve: usize) -> Lane {
        let sieve = self.0;
        let next = self.start(curve);
        let end = sieve.ends[curve];
        let ends = sieve.points[(end - 1) * DIM..][..DIM].iter().zip(&sieve.query[sieve.query.len() - DIM..]);
        let between_ends = ends.map(|(a, b)| (a - b) * (a - b)).sum::<f32>().sqrt();
        let rounding = sieve.rounding(end - next);
        let limit = (sieve.limit / (sieve.scale * sieve.space.unit()) + rounding) / (1.0 - rounding).max(0.0);
        Lane { curve, next, end, limit: limit as f32 - between_ends }
    }
}

/// Moves `row` on by one point of each curve. Gives the least and the last cell of each.
#[inline(always)]
fn fill_row<S: Simd, const DIM: usize>(
    simd: S,
    query: &[[f32; DIM]],
    current: &[[f32; MAX_LANES]; DIM],
    [wipe, corner]: [[f32; MAX_LANES]; 2],
    row: &mut [S::F32s],
) -> [[f32; MAX_LANES]; 2] {
    let wipe = S::F32s::load(simd, &wipe);
    let mut diagonal = S::F32s::load(simd, &corner);
    let mut left = S::F32s::splat(simd, f32::INFINITY);
    let mut least = left;
    for (cell, point) in row.iter_mut().zip(query) {
        let mut squares = S::F32s::splat(simd, 0.0);
        for axis in 0..DIM {
            let difference = S::F32s::load(simd, &current[axis]) - S::F32s::splat(simd, point[axis]);
            squares = difference.mul_add(difference, squares);
        }
        let above = cell.max(wipe);
        left = above.min(diagonal).min(left) + squares.sqrt();
        diagonal = above;
        *cell = left;
        least = least.min(left);
    }
    let mut results = [[0.0; MAX_LANES]; 2];
    least.store(&mut results[0]);
    left.store(&mut results[1]);
    results
}
