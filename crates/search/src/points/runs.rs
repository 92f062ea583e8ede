//! Bounds by a few boxes along each set. A set's extents take in a whole bend, and these only the way round it.

use flyset_hausdorff::Space;
use flyset_points::Leaf;
use flyset_simd::lanes::{max, min};

use super::leaf_cache::LeafCache;
use crate::{Error, Part, content::Content};

/// The boxes of one set, each around an equal run of its edges.
const RUNS: usize = 8;
/// Covers the rounding of a distance, relative to itself and to the coordinates.
const ROUNDING: f64 = 1e-13;

/// For one set and one Euclidean axis, the least and the greatest coordinate in each box.
pub(super) type Extents = [[f64; RUNS]; 2];

pub(super) struct Runs<'a> {
    content: &'a Content,
    leaves: &'a LeafCache<Extents>,
    dim: usize,
    /// The query's first, middle and last point.
    probes: Vec<f64>,
}

impl<'a> Runs<'a> {
    /// The `query` is in Euclidean coordinates, of which a point has `dim`.
    pub fn new(leaves: &'a LeafCache<Extents>, content: &'a Content, query: &[f64], dim: usize) -> Self {
        let last = query.len() / dim - 1;
        let probes = [0, last / 2, last].map(|at| &query[at * dim..][..dim]).concat();
        Self { content, leaves, dim, probes }
    }

    /// A Euclidean length that some point of the query is from the set in `row` of `leaf`, and from its edges.
    pub fn bound(&self, leaf: &Leaf<'_>, row: u32) -> f64 {
        let all = self
            .leaves
            .get(&self.content.sets, leaf, || leaf.rows().iter().flat_map(|&row| self.gather(row)).collect());
        let Ok(lane) = leaf.rows().binary_search(&row) else { return 0.0 };
        let to_set = |probe: &[f64]| {
            let mut squares = [0.0; RUNS];
            for (&value, [lows, highs]) in probe.iter().zip(&all[lane * self.dim..]) {
                let gap = |run: usize| max(max(lows[run] - value, value - highs[run]), 0.0);
                squares = std::array::from_fn(|run| squares[run] + gap(run) * gap(run));
            }
            squares.into_iter().fold(f64::INFINITY, min)
        };
        self.probes.chunks_exact(self.dim).map(to_set).fold(0.0, max).sqrt() * (1.0 - ROUNDING)
    }

    /// A set that cannot be read gets boxes around everything. Measuring it gives the error.
    fn gather(&self, row: u32) -> Vec<Extents> {
        let boxes = ((row as usize) < self.content.sets.len()).then(|| self.boxes(row).ok()).flatten();
        boxes.unwrap_or_else(|| vec![[[f64::NEG_INFINITY; RUNS], [f64::INFINITY; RUNS]]; self.dim])
    }

    fn boxes(&self, row: u32) -> Result<Vec<Extents>, Error> {
        let sets = &self.content.sets;
        let (mut given, mut embedded) = (Vec::new(), Vec::new());
        let points = sets.space().embed(sets.coordinates(sets.span(row), &mut given), &mut embedded);
        let len = points.len() / self.dim;
        let mut boxes = vec![[[f64::INFINITY; RUNS], [f64::NEG_INFINITY; RUNS]]; self.dim];
        for (kind, span) in Part::spans(&self.content.parts_of(row)?, len) {
            for from in span.clone() {
                let after_last = if kind.is_closed() { span.start } else { from };
                let to = if from + 1 < span.end { from + 1 } else { after_last };
                let run = from * RUNS / len;
                for (axis, [lows, highs]) in boxes.iter_mut().enumerate() {
                    let ends = [from, to].map(|at| points[at * self.dim + axis]);
                    lows[run] = min(lows[run], min(ends[0], ends[1]));
                    highs[run] = max(highs[run], max(ends[0], ends[1]));
                }
            }
        }
        let size = points.iter().fold(0.0, |size, value| max(size, value.abs()));
        for run in 0..RUNS {
            // An arc strays from its chord by less than a quarter of the chord's square.
            let squared_diagonal: f64 =
                boxes.iter().map(|[lows, highs]| max(highs[run] - lows[run], 0.0).powi(2)).sum();
            let margin = ROUNDING * size + if sets.space() == Space::Flat { 0.0 } else { squared_diagonal / 4.0 };
            for [lows, highs] in &mut boxes {
                lows[run] -= margin;
                highs[run] += margin;
            }
        }
        Ok(boxes)
    }
}
