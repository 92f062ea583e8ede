//! Equal cubes around a query.

use flyset_simd::lanes::{max, min};

use super::{
    chart::{AXES, Chart, Charted, Geometry, Values},
    pairs::Cloud,
};

/// With more cells along an axis, rounding could pass the slack that covers it.
const MOST_CELLS_PER_AXIS: f32 = 512.0;
/// The sides that are tried grow by this factor.
const SIDE_GROWTH: f32 = 1.03;
/// Outside this range, float32 or the measured distances themselves have too few digits.
const SIDES: std::ops::Range<f32> = 1e-12..1e12;
/// Coordinates are cut off at so many sides, so that their products with slopes stay finite.
const FARTHEST: f32 = 1e18;
/// At 2^23 the last place of a float32 is 1, so a sum with this is rounded to a whole number, which its low bits hold.
/// Unlike `round` and `as`, that vectorises.
const SHIFT: f32 = 8_388_608.0;

/// A point outside counts as being on the border. That brings it no farther from any point of the query.
#[derive(Clone, Debug)]
pub(super) struct Grid {
    chart: Chart,
    /// The centre of the first cell.
    first: [f32; AXES],
    counts: [usize; AXES],
    pub side: f32,
    /// The query's points, in sides from that centre.
    pub query: Vec<[f32; AXES]>,
}

/// The memory of one thread.
#[derive(Debug, Default)]
pub struct Scratch {
    charted: Vec<f32>,
    /// The cell of each point of the last batch.
    pub(super) cells: Vec<u32>,
    /// Its coordinates in sides from the first centre, and then 1.
    pub(super) points: Vec<[f32; AXES + 1]>,
    pub(super) cloud: Cloud,
    pub(super) distances: Vec<f32>,
}

/// The two values of `KEEPS_POINTS`.
pub(super) const WITH_POINTS: bool = true;
pub(super) const CELLS_ALONE: bool = false;

impl Grid {
    /// At most `most_cells` cover the query's box and a `margin` on each side. Gives `None` if no grid suits the query.
    pub fn around(query: &[f64], geometry: Geometry, margin: f64, most_cells: usize) -> Option<Self> {
        let chart = Chart::around(query, geometry)?;
        let mut buffer = Vec::new();
        let points = chart.place(Values::Double(query), &mut buffer).values.chunks_exact(chart.axes());
        let mut lows = [0.0; AXES];
        let mut widths = [0.0; AXES];
        for axis in 0..chart.axes() {
            let values = points.clone().map(|point| point[axis]);
            lows[axis] = values.clone().fold(0.0, min) - margin as f32;
            widths[axis] = values.fold(0.0, max) + margin as f32 - lows[axis];
        }

        let counts_at = |side: f32| widths.map(|width| (width / side) as usize + 1);
        let mut side = widths.into_iter().fold(0.0, max) / MOST_CELLS_PER_AXIS;
        if !SIDES.contains(&side) {
            return None;
        }
        while counts_at(side).iter().product::<usize>() > most_cells {
            side *= SIDE_GROWTH;
        }
        let first: [f32; AXES] =
            std::array::from_fn(|axis| if axis < chart.axes() { lows[axis] + side / 2.0 } else { 0.0 });
        let in_sides = |point: &[f32], axis: usize| point.get(axis).map_or(0.0, |value| (value - first[axis]) / side);
        let query = points.map(|point| std::array::from_fn(|axis| in_sides(point, axis))).collect();
        Some(Self { chart, first, counts: counts_at(side), side, query })
    }

    pub fn axes(&self) -> usize {
        self.chart.axes()
    }

    /// The cells along each axis, or 0 for an axis that the chart lacks.
    pub fn sizes(&self) -> [f32; AXES] {
        std::array::from_fn(|axis| if axis < self.axes() { self.counts[axis] as f32 } else { 0.0 })
    }

    /// The centre of each cell, in sides from the first.
    pub fn centres(&self) -> Vec<[f32; AXES]> {
        let [columns, rows, layers] = self.counts;
        let mut centres = Vec::with_capacity(columns * rows * layers);
        for layer in 0..layers {
            for row in 0..rows {
                centres.extend((0..columns).map(|column| [column as f32, row as f32, layer as f32]));
            }
        }
        centres
    }

    /// Finds the cell of each point.
    #[inline(always)]
    pub fn locate<const KEEPS_POINTS: bool>(&self, values: Values<'_>, scratch: &mut Scratch) {
        let Scratch { charted, cells, points, .. } = scratch;
        let charted = self.chart.place(values, charted);
        match self.axes() {
            1 => self.locate_in::<1, KEEPS_POINTS>(charted, cells, points),
            2 => self.locate_in::<2, KEEPS_POINTS>(charted, cells, points),
            _ => self.locate_in::<3, KEEPS_POINTS>(charted, cells, points),
        }
    }

    #[inline(always)]
    fn locate_in<const DIM: usize, const KEEPS_POINTS: bool>(
        &self,
        Charted { values, origin, remainder }: Charted<'_>,
        cells: &mut Vec<u32>,
        points: &mut Vec<[f32; AXES + 1]>,
    ) {
        let given = values.as_chunks::<DIM>().0;
        let per_side = self.side.recip();
        let shifts: [f32; DIM] = std::array::from_fn(|axis| (remainder[axis] + self.first[axis]) * per_side);
        let in_sides = |point: &[f32; DIM], axis: usize| (point[axis] - origin[axis]) * per_side - shifts[axis];
        let lasts = self.counts.map(|count| (count - 1) as f32);
        let strides = [1, self.counts[0], self.counts[0] * self.counts[1]].map(|stride| stride as f32);

        cells.resize(given.len(), 0);
        for (cell, point) in cells.iter_mut().zip(given) {
            let step = |axis: usize| min(max(in_sides(point, axis), 0.0), lasts[axis]) + SHIFT;
            let mut number = step(0);
            for (axis, stride) in strides.iter().enumerate().take(DIM).skip(1) {
                number += stride * (step(axis) - SHIFT);
            }
            *cell = low_bits(number);
        }
        if KEEPS_POINTS {
            points.resize(given.len(), [0.0, 0.0, 0.0, 1.0]);
            for (kept, point) in points.iter_mut().zip(given) {
                for (axis, kept) in kept.iter_mut().enumerate().take(DIM) {
                    *kept = min(max(in_sides(point, axis), -FARTHEST), FARTHEST);
                }
            }
        }
    }
}

/// Rounds a value from 0 to 65,535.
#[inline(always)]
pub(super) fn nearest_whole(value: f32) -> u32 {
    low_bits(value + SHIFT)
}

#[inline(always)]
fn low_bits(shifted: f32) -> u32 {
    shifted.to_bits() & u32::from(u16::MAX)
}
