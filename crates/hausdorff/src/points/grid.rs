//! Grids around a query, by which one look-up bounds a point's distances to all of it. A cell is filled at its first use.

use flyset_simd::lanes::{max, min};

/// The greatest dimension of a grid.
const MAX_DIM: usize = 3;
/// The cells along each axis, by dimension. More take longer to fill than their tighter bounds save.
const NEAREST_CELLS: [usize; MAX_DIM] = [1024, 128, 32];
const TOTAL_CELLS: [usize; MAX_DIM] = [128, 48, 16];
/// The side of a grid, in longest sides of the query's box. A point outside counts as being on its border.
const MARGIN: f64 = 1.5;
/// A cell reaches this share of its side into its neighbours, since rounding may put a point in the wrong one.
const OVERLAP: f64 = 1e-3;
/// That is enough while a cell is this share of the coordinates or more.
const LEAST_RELATIVE_SIDE: f64 = 1e-11;
/// Far above the relative rounding of a sum of distances.
const ROUNDING: f64 = 1e-9;

type Point = [f64; MAX_DIM];

/// Equal cubes around a query.
#[derive(Clone)]
struct Cells {
    dim: usize,
    per_axis: usize,
    origin: Point,
    side: f64,
    per_side: f64,
}

impl Cells {
    /// Gives `None` in too many dimensions, and for a query that is too small beside its coordinates.
    fn around(query: &[f64], dim: usize, per_axis: [usize; MAX_DIM]) -> Option<Self> {
        let per_axis = *per_axis.get(dim - 1)?;
        let mut middle = Point::default();
        let mut longest = 0.0_f64;
        for axis in 0..dim {
            let values = query[axis..].iter().step_by(dim).copied();
            let low = values.clone().fold(f64::INFINITY, min);
            let high = values.fold(f64::NEG_INFINITY, max);
            middle[axis] = (low + high) / 2.0;
            longest = longest.max(high - low);
        }
        let side = MARGIN * longest / per_axis as f64;
        let largest = query.iter().fold(f64::MIN_POSITIVE.cbrt(), |largest, value| value.abs().max(largest));
        let origin = middle.map(|middle| middle - MARGIN * longest / 2.0);
        (side > LEAST_RELATIVE_SIDE * largest).then(|| Self { dim, per_axis, origin, side, per_side: side.recip() })
    }

    fn len(&self) -> usize {
        self.per_axis.pow(self.dim as u32)
    }

    /// The number of the cell that is nearest to `point`.
    #[inline(always)]
    fn find(&self, point: &[f64]) -> usize {
        let last = (self.per_axis - 1) as f64;
        let step = |(value, origin): (&f64, f64)| min(max((value - origin) * self.per_side, 0.0), last) as i32 as usize;
        point.iter().zip(self.origin).map(step).fold(0, |number, step| number * self.per_axis + step)
    }

    fn centre(&self, mut number: usize) -> Point {
        let mut centre = Point::default();
        for axis in (0..self.dim).rev() {
            centre[axis] = self.origin[axis] + ((number % self.per_axis) as f64 + 0.5) * self.side;
            number /= self.per_axis;
        }
        centre
    }
}

/// For each cell, the least distance between it and the query.
#[derive(Clone)]
pub(super) struct NearestGrid {
    cells: Cells,
    /// NaN until it is filled.
    distances: Vec<f64>,
}

impl NearestGrid {
    pub fn new(query: &[f64], dim: usize) -> Option<Self> {
        let cells = Cells::around(query, dim, NEAREST_CELLS)?;
        Some(Self { distances: vec![f64::NAN; cells.len()], cells })
    }

    /// For each point of `set`, at most its distance to the nearest of `query`.
    pub fn bound(&mut self, query: &[f64], set: &[f64], bounds: &mut Vec<f64>) {
        bounds.resize(set.len() / self.cells.dim, 0.0);
        // The plane and space get copies of the loop in which the dimension is a constant.
        match self.cells.dim {
            2 => self.bound_in(2, query, set, bounds),
            3 => self.bound_in(3, query, set, bounds),
            dim => self.bound_in(dim, query, set, bounds),
        }
    }

    #[inline(always)]
    fn bound_in(&mut self, dim: usize, query: &[f64], set: &[f64], bounds: &mut [f64]) {
        for (point, bound) in set.chunks_exact(dim).zip(bounds) {
            let number = self.cells.find(point);
            let distance = &mut self.distances[number];
            if distance.is_nan() {
                *distance = distance_to_cell(query, dim, &self.cells, number);
            }
            *bound = *distance;
        }
    }
}

#[inline(always)]
fn distance_to_cell(query: &[f64], dim: usize, cells: &Cells, number: usize) -> f64 {
    let centre = cells.centre(number);
    let reach = cells.side * (0.5 + OVERLAP);
    let gap = |(value, centre): (&f64, f64)| max((value - centre).abs() - reach, 0.0);
    let squared_gap = |point: &[f64]| point.iter().zip(centre).map(gap).map(|gap| gap * gap).sum();
    query.chunks_exact(dim).map(squared_gap).fold(f64::INFINITY, min).sqrt()
}

/// The sum of a point's distances to the query is convex, so it lies above each of its tangent planes.
#[derive(Clone, Copy)]
struct Tangent {
    centre: Point,
    total: f64,
    slope: Point,
}

/// For each cell, the tangent plane at its centre.
#[derive(Clone)]
pub(super) struct TotalGrid {
    cells: Cells,
    tangents: Vec<Option<Tangent>>,
}

impl TotalGrid {
    pub fn new(query: &[f64], dim: usize) -> Option<Self> {
        let cells = Cells::around(query, dim, TOTAL_CELLS)?;
        Some(Self { tangents: vec![None; cells.len()], cells })
    }

    /// At most the sum of all distances between `query` and `set`.
    pub fn bound(&mut self, query: &[f64], set: &[f64]) -> f64 {
        match self.cells.dim {
            2 => self.bound_in(2, query, set),
            3 => self.bound_in(3, query, set),
            dim => self.bound_in(dim, query, set),
        }
    }

    #[inline(always)]
    fn bound_in(&mut self, dim: usize, query: &[f64], set: &[f64]) -> f64 {
        let mut sum = 0.0;
        for point in set.chunks_exact(dim) {
            let number = self.cells.find(point);
            let tangent = self.tangents[number].get_or_insert_with(|| tangent(query, dim, self.cells.centre(number)));
            let rise: f64 = (0..dim).map(|axis| tangent.slope[axis] * (point[axis] - tangent.centre[axis])).sum();
            sum += tangent.total + rise;
        }
        sum * (1.0 - ROUNDING)
    }
}

#[cold]
fn tangent(query: &[f64], dim: usize, centre: Point) -> Tangent {
    let mut tangent = Tangent { centre, total: 0.0, slope: Point::default() };
    for point in query.chunks_exact(dim) {
        let distance = point.iter().zip(centre).map(|(value, centre)| (centre - value).powi(2)).sum::<f64>().sqrt();
        let per_distance = if distance > 0.0 { distance.recip() } else { 0.0 };
        tangent.total += distance;
        for axis in 0..dim {
            tangent.slope[axis] += (centre[axis] - point[axis]) * per_distance;
        }
    }
    tangent
}
