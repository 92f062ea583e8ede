//! From the units of distances to a panel's pixels, at one scale for both axes.

use std::collections::HashSet;

use super::{
    projection::Point,
    style::{CAPTION_HEIGHT, PANEL_WIDTH},
};

/// The side of the square that the vertices span. The rest is room for their marks.
const SIDE: f64 = PANEL_WIDTH - 32.0;
const MIDDLE: Point = [PANEL_WIDTH / 2.0, CAPTION_HEIGHT + PANEL_WIDTH / 2.0];
/// The longest scale bar, in pixels.
const LONGEST_BAR: f64 = 70.0;
/// In metres. A map that spans less shows one place, and the rounding of its projection.
const LEAST_MAP_SPAN: f64 = 1e-6;
/// A smaller span has no round fraction that float64 can hold.
const LEAST_FLAT_SPAN: f64 = 1e-300;
/// The most dots for one set in a panel, which bounds the size of the file. Many more would hide the other set.
const MAX_DOTS: usize = 2_000;
/// The side of the first cells that a larger set is thinned by, in pixels, and its growth from one try to the next.
const FIRST_CELL: f64 = 0.5;
const CELL_GROWTH: f64 = 1.25;

pub struct Frame {
    centre: Point,
    /// The distance that [`SIDE`] pixels stand for.
    span: f64,
}

pub struct ScaleBar {
    pub distance: f64,
    pub pixels: f64,
}

impl Frame {
    /// The closest view that shows every vertex.
    pub fn around(query: &[Point], hit: &[Point], is_map: bool) -> Self {
        let mut centre = [0.0; 2];
        let mut span: f64 = 0.0;
        for (axis, middle) in centre.iter_mut().enumerate() {
            let values = || query.iter().chain(hit).map(|point| point[axis]);
            let low = values().fold(f64::INFINITY, f64::min);
            let high = values().fold(f64::NEG_INFINITY, f64::max);
            *middle = low.midpoint(high);
            span = span.max(high - low);
        }
        let least_span = if is_map { LEAST_MAP_SPAN } else { LEAST_FLAT_SPAN };
        // Any scale is right for a single place.
        Self { centre, span: if span < least_span { 1.0 } else { span } }
    }

    /// The centre is taken off in float64, so coordinates far from the origin lose nothing.
    pub fn pixel(&self, [x, y]: Point) -> Point {
        let right = (x - self.centre[0]) / self.span * SIDE;
        let up = (y - self.centre[1]) / self.span * SIDE;
        [MIDDLE[0] + right, MIDDLE[1] - up]
    }

    /// The pixels of `points`. If they are too many, it keeps one in each cell of a grid, so that outliers stay.
    pub fn dots(&self, points: &[Point]) -> Vec<Point> {
        let all: Vec<Point> = points.iter().map(|&point| self.pixel(point)).collect();
        let mut dots = all.clone();
        let mut cell = FIRST_CELL;
        while dots.len() > MAX_DOTS {
            let mut taken = HashSet::new();
            dots = all.iter().copied().filter(|pixel| taken.insert(pixel.map(|at| (at / cell) as i32))).collect();
            cell *= CELL_GROWTH;
        }
        dots
    }

    /// The pixels of a line, without those that are too near the one before to show.
    pub fn line(&self, points: &[Point]) -> Vec<Point> {
        let mut pixels: Vec<Point> = points.iter().map(|&point| self.pixel(point)).collect();
        let last = pixels.pop();
        let least_step = FIRST_CELL * (pixels.len() as f64 / MAX_DOTS as f64).sqrt().max(1.0);
        pixels.dedup_by(|next, kept| (next[0] - kept[0]).hypot(next[1] - kept[1]) < least_step);
        pixels.extend(last);
        pixels
    }

    /// The longest bar that fits, of 1, 2 or 5 times a power of ten.
    pub fn scale_bar(&self) -> ScaleBar {
        let longest = self.span * LONGEST_BAR / SIDE;
        let power = 10_f64.powf(longest.log10().floor());
        let distance = [5.0 * power, 2.0 * power].into_iter().find(|&round| round <= longest).unwrap_or(power);
        ScaleBar { distance, pixels: distance / self.span * SIDE }
    }
}
