//! Bounds on the mean of the distances between all pairs.
//!
//! A point's mean distance to the query is convex, so it lies above each of its tangent planes. Each cell has the plane
//! at its centre, which is close to it all over that cell.

use flyset_simd::{
    Backend,
    lanes::{Simd, Task, dispatch, max},
};
use wide::f32x4;

use super::{
    chart::{AXES, Batch, Geometry, SLACK},
    grid::{Grid, Scratch, WITH_POINTS},
};

/// A plane's error falls with the square of a cell's side, so few cells are enough.
const CELLS: usize = 2048;
/// A point outside the grid still meets the plane of a border cell. So the margin is only this share of the limit.
const MARGIN: f64 = 0.25;
/// Covers the rounding of a far point's coordinates, and of its height on a plane.
const ROUNDING: f64 = 1e-5;
/// The points that are summed in float32. The rounding of so few stays within the grid's slack.
const POINTS_PER_SUM: usize = 32;

/// The slope along each axis, and the height at the first cell's centre. Heights are in sides of a cell.
type Plane = [f32; AXES + 1];

/// The mean distance from each cell around a query to all its points.
#[derive(Clone, Debug)]
pub struct AllPairsField {
    backend: Backend,
    grid: Grid,
    planes: Vec<Plane>,
}

impl AllPairsField {
    /// Prepares to rule out sets that are past about `limit`. Gives `None` if no grid suits the query.
    pub fn new(backend: Backend, query: &[f64], geometry: Geometry, limit: f64) -> Option<Self> {
        let grid = Grid::around(query, geometry, MARGIN * limit, CELLS)?;
        Some(Self { backend, planes: dispatch(backend, Fill(&grid)), grid })
    }

    /// Appends a lower bound for each set.
    pub fn bound(&self, batch: Batch<'_>, scratch: &mut Scratch, bounds: &mut Vec<f64>) {
        dispatch(self.backend, Bound { field: self, batch, scratch, bounds });
    }
}

struct Bound<'a> {
    field: &'a AllPairsField,
    batch: Batch<'a>,
    scratch: &'a mut Scratch,
    bounds: &'a mut Vec<f64>,
}

impl Task for Bound<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Self { field: AllPairsField { grid, planes, .. }, batch, scratch, bounds } = self;
        grid.locate::<WITH_POINTS>(batch.values, scratch);
        let mut start = 0;
        for &end in batch.ends {
            let mut sum = 0.0;
            let cells = scratch.cells[start..end].chunks(POINTS_PER_SUM);
            for (cells, points) in cells.zip(scratch.points[start..end].chunks(POINTS_PER_SUM)) {
                let mut terms = f32x4::ZERO;
                for (&cell, &point) in cells.iter().zip(points) {
                    terms += f32x4::from(planes[cell as usize]) * f32x4::from(point);
                }
                sum += f64::from(terms.reduce_add());
            }
            let mean = sum / (end - start) as f64 * (1.0 - ROUNDING) - f64::from(SLACK);
            bounds.push(mean * f64::from(grid.side));
            start = end;
        }
    }
}

struct Fill<'a>(&'a Grid);

impl Task for Fill<'_> {
    type Output = Vec<Plane>;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Vec<Plane> {
        /// Cells that are worked out side by side, in arrays that the compiler turns into vectors.
        const LANES: usize = 8;
        let Self(grid) = self;
        let share = (grid.query.len() as f64).recip();
        let mut planes = Vec::new();
        for cells in grid.centres().chunks(LANES) {
            let mut centres = [[0.0; LANES]; AXES];
            for (lane, centre) in cells.iter().enumerate() {
                (0..AXES).for_each(|axis| centres[axis][lane] = f64::from(centre[axis]));
            }
            // One point's plane goes through it, and rises along the direction from it to the centre.
            let mut sums = [[0.0; LANES]; AXES + 1];
            for point in &grid.query {
                let [x, y, z] = point.map(f64::from);
                for lane in 0..LANES {
                    let away = [centres[0][lane] - x, centres[1][lane] - y, centres[2][lane] - z];
                    let square = away[0] * away[0] + away[1] * away[1] + away[2] * away[2];
                    let per_length = max(square, f64::MIN_POSITIVE).sqrt().recip();
                    sums[0][lane] += away[0] * per_length;
                    sums[1][lane] += away[1] * per_length;
                    sums[2][lane] += away[2] * per_length;
                    sums[3][lane] -= (away[0] * x + away[1] * y + away[2] * z) * per_length;
                }
            }
            planes.extend((0..cells.len()).map(|lane| sums.map(|sum| (sum[lane] * share) as f32)));
        }
        planes
    }
}
