//! Bounds on the means and percentiles of the distances to nearest points.
//!
//! The query is cut into parts, and each cell has a row of bytes: its distance to each part. The least of the rows of a
//! set's cells bounds the distance from every part to the set, at two instructions for each point. The least byte of one
//! row bounds the distance from that point to the query.

use flyset_simd::{
    Backend,
    lanes::{Simd, Task, dispatch, max, min},
};

use super::{
    chart::{AXES, Batch, Geometry, SLACK, Values},
    grid::{CELLS_ALONE, Grid, Scratch, WITH_POINTS, nearest_whole},
    pairs::Cloud,
};
use crate::parts::split;

/// The parts of a query whose bytes fill an AVX2 register. A query of more points has two such bands of parts.
const PARTS: usize = 32;
const MOST_BANDS: usize = 2;
/// In the plane the rows then fit in the second cache. In space, fewer of the cells are ever looked up.
const CELLS_IN_PLANE: usize = 4096;
const CELLS_IN_SPACE: usize = 16_384;
/// A byte counts steps. So many make the side of a cell, unless fewer are needed to count to a few times the limit.
const STEPS_PER_SIDE: f32 = 8.0;
const MOST_STEPS_PER_LIMIT: f32 = 64.0;

/// A distance between a query and a set. Below, f is each query point's distance to its nearest, and b the reverse.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Average {
    /// mean f.
    Forward,
    /// mean f + mean b.
    Sum,
    /// max(mean f, mean b).
    Greater,
    /// The greater of one quantile, from 0 to 1, of f and of b.
    Quantile(f64),
}

#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
struct Band([u8; PARTS]);

/// The distances from each cell around a query to its nearest points.
#[derive(Clone, Debug)]
pub struct NearestField {
    backend: Backend,
    grid: Grid,
    average: Average,
    query: Cloud,
    /// The bands of each row, side by side. The rows are padded to a power of two, so that a look-up needs no check.
    rows: Vec<Band>,
    /// The least of each row. It has room for any 16 bits, so that a look-up needs no check.
    least: Box<[u8; 1 << u16::BITS]>,
    /// The points in each part. A short query leaves some empty.
    sizes: Vec<[u32; PARTS]>,
    /// What a byte of 1 stands for.
    step: f64,
    /// That, over the points of the query.
    step_per_point: f64,
}

impl NearestField {
    /// Prepares to rule out sets that are past about `limit`. Gives `None` if no grid suits the query.
    pub fn new(backend: Backend, query: &[f64], geometry: Geometry, average: Average, limit: f64) -> Option<Self> {
        let cells = if geometry == (Geometry::Flat { dim: 3 }) { CELLS_IN_SPACE } else { CELLS_IN_PLANE };
        let grid = Grid::around(query, geometry, limit, cells)?;
        // The sums of bytes must fit 32 bits.
        u32::try_from(grid.query.len() * usize::from(u8::MAX)).ok()?;
        let steps_per_side = STEPS_PER_SIDE.min(MOST_STEPS_PER_LIMIT * grid.side / limit as f32);
        let mut points = grid.query.clone();
        let mut parts = Vec::new();
        split(&mut points, grid.query.len().div_ceil(PARTS).min(MOST_BANDS) * PARTS, &mut parts);
        let bands = parts.as_chunks::<PARTS>().0;
        let sizes = bands.iter().map(|band| band.map(|part| part.len() as u32)).collect();
        let layers = bands.iter().map(layers_of).collect();
        let (mut rows, mut least) = dispatch(backend, Fill { grid: &grid, layers, steps_per_side });
        rows.resize(rows.len().next_power_of_two(), Band([0; PARTS]));
        least.resize(1 << u16::BITS, 0);
        let least = least.try_into().ok()?;
        let step = f64::from(grid.side) / f64::from(steps_per_side);
        let step_per_point = step / grid.query.len() as f64;
        let mut query = Cloud::default();
        query.fill(&grid.query.iter().map(|&[x, y, z]| [x, y, z, 1.0]).collect::<Vec<_>>(), grid.sizes());
        Some(Self { backend, grid, average, query, rows, least, sizes, step, step_per_point })
    }

    /// Appends a lower bound for each set. One that is past `limit` may be lower than it could be.
    pub fn bound(&self, batch: Batch<'_>, limit: f64, scratch: &mut Scratch, bounds: &mut Vec<f64>) {
        dispatch(self.backend, Bound { field: self, batch, limit, scratch, bounds });
    }

    /// A far closer bound for one set, for a time in proportion to its pairs.
    pub fn refine(&self, set: Values<'_>, limit: f64, scratch: &mut Scratch) -> f64 {
        dispatch(self.backend, Refine { field: self, set, limit, scratch })
    }

    /// For each part of the query, at most its distance from the points in `cells`.
    #[inline(always)]
    fn forward<const BANDS: usize>(&self, cells: &[u32]) -> [[u8; PARTS]; BANDS] {
        let mut least = [[u8::MAX; PARTS]; BANDS];
        let rows = self.rows.as_chunks::<BANDS>().0;
        let Some(mask) = rows.len().checked_sub(1) else { return least };
        // The last four overlap those before them, which changes no least value and saves a loop.
        if let Some(last) = cells.last_chunk::<4>() {
            for four in cells.as_chunks::<4>().0 {
                for &cell in four {
                    lower(&mut least, &rows[cell as usize & mask]);
                }
            }
            for &cell in last {
                lower(&mut least, &rows[cell as usize & mask]);
            }
        } else {
            for &cell in cells {
                lower(&mut least, &rows[cell as usize & mask]);
            }
        }
        least
    }

    #[inline(always)]
    fn forward_mean<const BANDS: usize>(&self, cells: &[u32]) -> f64 {
        f64::from(self.sum_over_query(&self.forward::<BANDS>(cells), u32::from)) * self.step_per_point
    }

    /// The sum of `term` of each point's byte, which is that of its part.
    #[inline(always)]
    fn sum_over_query<const BANDS: usize>(&self, forward: &[[u8; PARTS]; BANDS], term: impl Fn(u8) -> u32) -> u32 {
        let sizes = self.sizes[..BANDS].as_flattened();
        forward.as_flattened().iter().zip(sizes).map(|(&steps, size)| term(steps) * size).sum()
    }

    #[inline(always)]
    fn backward_mean(&self, cells: &[u32]) -> f64 {
        let sum: i64 = cells.iter().map(|&cell| i64::from(self.least[usize::from(cell as u16)])).sum();
        sum as f64 * self.step / cells.len() as f64
    }

    /// `scratch` takes the backward bytes.
    #[inline(always)]
    fn quantile<const BANDS: usize>(&self, cells: &[u32], share: f64, limit: f64, scratch: &mut Vec<u8>) -> f64 {
        let reach = (limit / self.step) as u8;
        // A quantile is at least the value with so many under it.
        let rank_in = |len: usize| (share * (len - 1) as f64) as usize;
        scratch.clear();
        scratch.extend(cells.iter().map(|&cell| self.least[usize::from(cell as u16)]));
        let backward_within = |most: u8| scratch.iter().filter(|&&steps| steps <= most).count() > rank_in(cells.len());
        let past_reach = (f64::from(reach) + 1.0) * self.step;
        if !backward_within(reach) {
            return past_reach;
        }
        let forward = self.forward::<BANDS>(cells);
        let forward_within = |most: u8| {
            let count = self.sum_over_query(&forward, |steps| u32::from(steps <= most));
            count as usize > rank_in(self.grid.query.len())
        };
        if !forward_within(reach) {
            return past_reach;
        }
        let mut steps = reach;
        while steps > 0 && backward_within(steps - 1) && forward_within(steps - 1) {
            steps -= 1;
        }
        f64::from(steps) * self.step
    }
}

/// Lowers each byte of `least` to that of `row`. After any change here, run the experiment `release` on `shapes`.
#[inline(always)]
#[allow(
    clippy::needless_range_loop,
    reason = "with iterators or a closure, a search by a mean takes eight times as long"
)]
fn lower<const BANDS: usize>(least: &mut [[u8; PARTS]; BANDS], row: &[Band; BANDS]) {
    for band in 0..BANDS {
        for part in 0..PARTS {
            least[band][part] = least[band][part].min(row[band].0[part]);
        }
    }
}

struct Bound<'a> {
    field: &'a NearestField,
    batch: Batch<'a>,
    limit: f64,
    scratch: &'a mut Scratch,
    bounds: &'a mut Vec<f64>,
}

impl Task for Bound<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        self.field.grid.locate::<CELLS_ALONE>(self.batch.values, self.scratch);
        match self.field.sizes.len() {
            1 => self.look_up::<1>(),
            _ => self.look_up::<MOST_BANDS>(),
        }
    }
}

impl Bound<'_> {
    #[inline(always)]
    fn look_up<const BANDS: usize>(self) {
        let Self { field, batch, limit, scratch, bounds } = self;
        let mut backward = Vec::new();
        let mut start = 0;
        for &end in batch.ends {
            let cells = &scratch.cells[start..end];
            start = end;
            bounds.push(match field.average {
                Average::Forward => field.forward_mean::<BANDS>(cells),
                Average::Quantile(share) => field.quantile::<BANDS>(cells, share, limit, &mut backward),
                Average::Sum | Average::Greater => {
                    let backward = field.backward_mean(cells);
                    let forward = if backward > limit { 0.0 } else { field.forward_mean::<BANDS>(cells) };
                    if field.average == Average::Sum { forward + backward } else { max(forward, backward) }
                }
            });
        }
    }
}

struct Refine<'a> {
    field: &'a NearestField,
    set: Values<'a>,
    limit: f64,
    scratch: &'a mut Scratch,
}

impl Task for Refine<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> f64 {
        let Self { field, set, limit, scratch } = self;
        let NearestField { grid, average, query, .. } = field;
        grid.locate::<WITH_POINTS>(set, scratch);
        let Scratch { cells, points, cloud, distances, .. } = scratch;
        cloud.fill(points, grid.sizes());
        let side = f64::from(grid.side);
        query.nearest(simd, cloud, grid.sizes(), distances);
        let forward = side * average.of_one_side(distances);
        let so_far = if *average == Average::Sum { forward + field.backward_mean(cells) } else { forward };
        if *average == Average::Forward || so_far > limit {
            return so_far;
        }
        cloud.nearest(simd, query, grid.sizes(), distances);
        let backward = side * average.of_one_side(distances);
        if *average == Average::Sum { forward + backward } else { max(forward, backward) }
    }
}

impl Average {
    /// The mean of `distances`, or at most their quantile. It reorders them.
    #[inline(always)]
    fn of_one_side(self, distances: &mut [f32]) -> f64 {
        if let Self::Quantile(share) = self {
            let rank = (share * (distances.len() - 1) as f64) as usize;
            return f64::from(*distances.select_nth_unstable_by_key(rank, |distance| distance.to_bits()).1);
        }
        distances.iter().copied().map(f64::from).sum::<f64>() / distances.len() as f64
    }
}

/// One point of each part, by axis.
type Layer = [[f32; PARTS]; AXES];

/// The first points of all parts, then their second points, and so on. A part that has run out is infinitely far.
fn layers_of(parts: &[&[[f32; AXES]]; PARTS]) -> Vec<Layer> {
    let mut layers = vec![[[f32::INFINITY; PARTS]; AXES]; parts.iter().map(|part| part.len()).fold(0, usize::max)];
    for (part, points) in parts.iter().enumerate() {
        for (layer, point) in layers.iter_mut().zip(*points) {
            (0..AXES).for_each(|axis| layer[axis][part] = point[axis]);
        }
    }
    layers
}

struct Fill<'a> {
    grid: &'a Grid,
    /// For each band.
    layers: Vec<Vec<Layer>>,
    steps_per_side: f32,
}

impl Task for Fill<'_> {
    /// The rows, and the least of each.
    type Output = (Vec<Band>, Vec<u8>);

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Self::Output {
        let centres = self.grid.centres();
        let mut rows = Vec::with_capacity(centres.len() * self.layers.len());
        let mut least = Vec::with_capacity(centres.len());
        for centre in centres {
            let mut least_of_row = u8::MAX;
            for layers in &self.layers {
                let band = self.band(layers, centre);
                least_of_row = band.iter().fold(least_of_row, |least, &steps| least.min(steps));
                rows.push(Band(band));
            }
            least.push(least_of_row);
        }
        (rows, least)
    }
}

impl Fill<'_> {
    /// The steps from the cell at `centre` to each part of a band, rounded down.
    #[inline(always)]
    fn band(&self, layers: &[Layer], centre: [f32; AXES]) -> [u8; PARTS] {
        let mut nearest = [f32::INFINITY; PARTS];
        for layer in layers {
            let mut squares = [0.0; PARTS];
            for (values, centre) in layer[..self.grid.axes()].iter().zip(centre) {
                for part in 0..PARTS {
                    let gap = max((values[part] - centre).abs() - (0.5 + SLACK), 0.0);
                    squares[part] += gap * gap;
                }
            }
            for part in 0..PARTS {
                nearest[part] = min(nearest[part], squares[part]);
            }
        }
        let mut band = [0; PARTS];
        for part in 0..PARTS {
            let rounded_down = nearest[part].sqrt() * self.steps_per_side - 0.5;
            band[part] = nearest_whole(min(max(rounded_down, 0.0), u8::MAX.into())) as u8;
        }
        band
    }
}
