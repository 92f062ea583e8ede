//! Lower bounds on Fréchet and dynamic time warping for many curves, by their whole tables in float32.
//!
//! ```text
//! give each lane a curve
//! repeat: fill one more row of every lane's table, for that curve's next point against all of the query
//!         a lane whose row is past the limit, or whose curve has ended, takes the next curve
//! ```
//!
//! A cell waits for its neighbour, so the lanes are filled by curves and not by cells. Most curves are out after a
//! fraction of their rows. Points that are float32 are read where they lie. Others are first taken from the query's start,
//! and in units of its size, so that float32 holds them.

use std::ops::Range;

use flyset_simd::lanes::{Floats, MAX_LANES, Simd, Task, dispatch};

use crate::{Backend, Coupling, Space, VecSet};

const AXES: usize = 3;
/// Of one distance, relative to the sizes of its two points, and of one sum. It is four times the real one.
const ROUNDING: f64 = 8.0 * f32::EPSILON as f64;
/// A square that float32 cannot hold is past any such limit, and no square that matters loses its digits.
const PLAIN_LIMITS: Range<f64> = 1e-9..1e18;

/// Unstable: for flyset's own crates.
#[derive(Clone, Copy)]
pub struct CurveSieve<'a> {
    /// That of the kernel.
    pub backend: Backend,
    /// Fréchet, or dynamic time warping.
    pub coupling: Coupling,
    /// That of the query and the curves.
    pub space: Space,
    /// Its points have at most [`MAX_DIMENSION`](Self::MAX_DIMENSION) coordinates.
    pub query: VecSet<'a>,
    /// A curve that is farther may get infinity for its bound. It is finite.
    pub limit: f64,
}

impl CurveSieve<'_> {
    /// The most coordinates of a point.
    pub const MAX_DIMENSION: usize = AXES;

    /// Whether curves in float32 may go to [`plain_bounds`](Self::plain_bounds).
    pub fn takes_plain(&self) -> bool {
        self.space == Space::Flat && self.query.f64_values().is_none() && PLAIN_LIMITS.contains(&self.limit)
    }

    /// A lower bound for each of `curves`, which are ranges of the points that lie end to end in `points`.
    pub fn plain_bounds(&self, points: &[f32], curves: &[Range<usize>]) -> Vec<f64> {
        let sift = Sift {
            sieve: self,
            dim: self.query.dim(),
            query: self.query.values(),
            points,
            curves,
            unit: 1.0,
            offset_error: 0.0,
        };
        dispatch(self.backend, sift)
    }

    /// The same for any points.
    pub fn bounds(&self, points: &[f64], curves: &[Range<usize>]) -> Vec<f64> {
        let dim = self.space.euclidean_dim(self.query.dim());
        let query = self.space.embed(&self.query.to_f64(), &mut Vec::new()).to_vec();
        let origin = &query[..dim];
        let offsets = query.iter().zip(origin.iter().cycle()).map(|(value, origin)| (value - origin).abs());
        let size = offsets.fold(0.0, f64::max) * (dim as f64).sqrt();
        let scale = size.max(self.limit / self.space.unit() / self.query.len() as f64).max(f64::MIN_POSITIVE.sqrt());
        let chart = |points: &[f64]| -> Vec<f32> {
            let pairs = points.iter().zip(origin.iter().cycle());
            pairs.map(|(value, origin)| ((value - origin) * scale.recip()) as f32).collect()
        };
        let points = &chart(self.space.embed(points, &mut Vec::new()));
        let unit = scale * self.space.unit();
        dispatch(
            self.backend,
            Sift { sieve: self, dim, query: &chart(&query), points, curves, unit, offset_error: 1.0 },
        )
    }
}

struct Sift<'a> {
    sieve: &'a CurveSieve<'a>,
    dim: usize,
    query: &'a [f32],
    points: &'a [f32],
    curves: &'a [Range<usize>],
    /// The distance that a length of 1 stands for, at least.
    unit: f64,
    /// The size of the query's points, if they or the curves' were rounded.
    offset_error: f64,
}

impl Task for Sift<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<f64> {
        match (self.dim, self.sieve.coupling == Coupling::Dtw) {
            (1, SUMS) => self.run_in::<S, 1, SUMS>(simd),
            (2, SUMS) => self.run_in::<S, 2, SUMS>(simd),
            (_, SUMS) => self.run_in::<S, 3, SUMS>(simd),
            (1, GREATEST_SQUARE) => self.run_in::<S, 1, GREATEST_SQUARE>(simd),
            (2, GREATEST_SQUARE) => self.run_in::<S, 2, GREATEST_SQUARE>(simd),
            (_, GREATEST_SQUARE) => self.run_in::<S, 3, GREATEST_SQUARE>(simd),
        }
    }
}

/// The two values of `IS_SUM`, which says what a cell holds.
const SUMS: bool = true;
const GREATEST_SQUARE: bool = false;

/// The curve in each lane.
#[derive(Default)]
struct Lanes {
    curve: [usize; MAX_LANES],
    /// Its next point, and its last.
    next: [usize; MAX_LANES],
    last: [usize; MAX_LANES],
    /// No row but the last may pass this.
    limit: [f32; MAX_LANES],
    /// A bit for each lane that has a curve.
    busy: u32,
}

impl Sift<'_> {
    #[inline(always)]
    fn run_in<S: Simd, const DIM: usize, const IS_SUM: bool>(self, simd: S) -> Vec<f64> {
        let query = self.query.as_chunks::<DIM>().0;
        let points = self.points.as_chunks::<DIM>().0;
        let mut bounds = vec![f64::INFINITY; self.curves.len()];
        let mut waiting = 0..self.curves.len();
        let mut lanes = Lanes::default();
        let mut row = vec![S::F32s::splat(simd, 0.0); query.len()];
        let mut vacant = (1_u32 << S::F32s::LANES) - 1;
        loop {
            // Infinity where a lane has a new curve, which wipes out the row before.
            let mut wipe = [0.0; MAX_LANES];
            let mut corner = [f32::INFINITY; MAX_LANES];
            for (lane, curve) in set_bits(vacant).zip(&mut waiting) {
                self.begin::<DIM, IS_SUM>(&mut lanes, lane, curve);
                wipe[lane] = f32::INFINITY;
                corner[lane] = 0.0;
            }
            if lanes.busy == 0 {
                return bounds;
            }
            let mut current = [[0.0; MAX_LANES]; DIM];
            for lane in 0..S::F32s::LANES {
                let point = points[lanes.next[lane].min(lanes.last[lane])];
                (0..DIM).for_each(|axis| current[axis][lane] = point[axis]);
            }
            let [least, last] = fill_row::<S, DIM, IS_SUM>(simd, query, &current, [wipe, corner], &mut row);
            vacant = 0;
            for (lane, least) in least.into_iter().enumerate() {
                lanes.next[lane] += 1;
                vacant |= u32::from((least > lanes.limit[lane]) | (lanes.next[lane] > lanes.last[lane])) << lane;
            }
            vacant &= lanes.busy;
            lanes.busy &= !vacant;
            for lane in set_bits(vacant).filter(|&lane| lanes.next[lane] > lanes.last[lane]) {
                let length = f64::from(if IS_SUM { last[lane] } else { last[lane].sqrt() });
                let rounding = self.rounding::<IS_SUM>(lanes.curve[lane]);
                bounds[lanes.curve[lane]] =
                    (length * (1.0 - rounding).max(0.0) - rounding * self.offset_error) * self.unit;
            }
        }
    }

    /// How far a walk's value may be off, as a share of itself and of the size of the points.
    #[inline(always)]
    fn rounding<const IS_SUM: bool>(&self, curve: usize) -> f64 {
        if IS_SUM { ROUNDING * (self.curves[curve].len() + self.sieve.query.len()) as f64 } else { ROUNDING }
    }

    #[inline(always)]
    fn begin<const DIM: usize, const IS_SUM: bool>(&self, lanes: &mut Lanes, lane: usize, curve: usize) {
        if let Some(later) = self.curves.get(curve + MAX_LANES / 2) {
            flyset_simd::prefetch(
                &self.points[later.start * DIM..later.end.min(later.start + PREFETCHED_POINTS) * DIM],
            );
        }
        let Range { start, end } = self.curves[curve];
        let rounding = self.rounding::<IS_SUM>(curve);
        let limit = ((self.sieve.limit / self.unit + rounding * self.offset_error) / (1.0 - rounding).max(0.0)) as f32;
        // The two ends are still to be paired.
        let ends = self.points[(end - 1) * DIM..][..DIM].iter().zip(&self.query[self.query.len() - DIM..]);
        let between_ends = || ends.map(|(a, b)| (a - b) * (a - b)).sum::<f32>().sqrt();
        lanes.limit[lane] = if IS_SUM { limit - between_ends() } else { limit * limit };
        lanes.curve[lane] = curve;
        lanes.next[lane] = start;
        lanes.last[lane] = end - 1;
        lanes.busy |= 1 << lane;
    }
}

/// From there on the CPU reads ahead by itself.
const PREFETCHED_POINTS: usize = 64;

#[inline(always)]
fn set_bits(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize % MAX_LANES);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// Moves `row` on by one point of each curve. Gives the least and the last cell of each.
#[inline(always)]
fn fill_row<S: Simd, const DIM: usize, const IS_SUM: bool>(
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
        let first = S::F32s::load(simd, &current[0]) - S::F32s::splat(simd, point[0]);
        let mut squares = first * first;
        for axis in 1..DIM {
            let difference = S::F32s::load(simd, &current[axis]) - S::F32s::splat(simd, point[axis]);
            squares = difference.mul_add(difference, squares);
        }
        let above = cell.max(wipe);
        let before = above.min(diagonal).min(left);
        left = if IS_SUM { before + squares.sqrt() } else { before.max(squares) };
        diagonal = above;
        *cell = left;
        least = least.min(left);
    }
    let mut results = [[0.0; MAX_LANES]; 2];
    least.store(&mut results[0]);
    left.store(&mut results[1]);
    results
}
