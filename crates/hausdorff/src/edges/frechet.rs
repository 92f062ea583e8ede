//! The continuous Fréchet distance, by a search for the shortest leash.
//!
//! ```text
//! bound it from below, by the two ends, and for short paths by the best walk that may step back within a cell
//! if that leash will do, as it mostly does, it is the answer
//! otherwise halve the range above it
//! ```
//!
//! The bound is the vertex-edge distance of Har-Peled, Raichel and Robson (arXiv 2407.03101). The answer never depends on
//! the limit, which only spares work.

use flyset_simd::lanes::{max, min};

use super::{
    edge::{Edge, squared},
    free_space::{Diagram, Sides},
    path::Path,
};
use crate::{
    Backend,
    curves::{Alignment, Strips},
};

/// The share of itself by which the answer may be off.
const TOLERANCE: f64 = 1e-6;
/// What rounding makes of a distance of 0, as a share of the coordinates' size.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// With more cells, the vertex-edge distance may take longer than the whole search, which passes over most of them.
const MOST_CELLS_FOR_BOUND: usize = 1 << 16;
/// A range whose ends are more than so many times apart is halved by its logarithm.
const WIDEST_LINEAR_RANGE: f64 = 4.0;

#[derive(Default)]
pub(super) struct Memory {
    sides: Sides,
    bottlenecks: Vec<f64>,
    strips: Strips,
}

/// All distances here are Euclidean lengths.
pub(super) struct Leash<'a, const D: usize, E> {
    pub query: &'a Path<D, E>,
    pub set: &'a Path<D, E>,
    pub has_free_ends: bool,
    pub backend: Backend,
    pub memory: &'a mut Memory,
}

impl<const D: usize, E: Edge<D>> Leash<'_, D, E> {
    /// Gives `None` only if it is past `limit`.
    pub fn shortest(&mut self, limit: f64) -> Option<f64> {
        let ends = self.between_ends();
        if ends > limit * limit {
            return None;
        }
        let is_short = self.query.links.len() * self.set.links.len() <= MOST_CELLS_FOR_BOUND;
        let likely_limit = is_short.then(|| self.discrete(limit * limit)).flatten();
        likely_limit
            .and_then(|likely| self.shortest_within(likely.sqrt() * (1.0 + ROUNDING), is_short))
            .or_else(|| self.shortest_within(limit, is_short))
    }

    fn shortest_within(&mut self, limit: f64, is_short: bool) -> Option<f64> {
        let ends = self.between_ends();
        let squared_low = if is_short { self.vertex_edge(ends, limit * limit) } else { ends };
        if squared_low > limit * limit {
            return None;
        }
        let low = squared_low.sqrt();
        if self.will_do(self.widened(low)) {
            return Some(low);
        }
        let known_to_do = self.widened(limit);
        if limit < f64::INFINITY && !self.will_do(known_to_do) {
            return None;
        }
        let mut low = self.widened(low);
        let mut high = self.widened(self.query.bounds().farthest(self.set.bounds()).sqrt());
        while high > self.widened(low) {
            let middle = if high > WIDEST_LINEAR_RANGE * low { low.sqrt() * high.sqrt() } else { low.midpoint(high) };
            if middle >= known_to_do || self.will_do(middle) {
                high = middle;
            } else {
                low = middle;
            }
        }
        Some(high)
    }

    /// `length` is the shortest.
    pub fn align(&mut self, length: f64, seeks_decisive: bool) -> Alignment {
        self.diagram(self.widened(length)).align(seeks_decisive)
    }

    fn widened(&self, length: f64) -> f64 {
        let size = max(self.query.bounds().size(), self.set.bounds().size());
        length * (1.0 + TOLERANCE) + ROUNDING * size + f64::MIN_POSITIVE.sqrt()
    }

    fn will_do(&mut self, length: f64) -> bool {
        self.diagram(length).can_be_walked()
    }

    fn diagram(&mut self, length: f64) -> Diagram<'_, D, E> {
        let Self { query, set, has_free_ends, .. } = *self;
        Diagram {
            query,
            set,
            has_free_ends,
            squared_leash: length * length,
            sides: &mut self.memory.sides,
            tightest: None,
        }
    }

    /// Squared.
    fn between_ends(&self) -> f64 {
        if self.has_free_ends {
            return 0.0;
        }
        let [query, set] = [&self.query.points, &self.set.points];
        max(squared(query[0], set[0]), squared(query[query.len() - 1], set[set.len() - 1]))
    }

    /// The squared discrete distance, if that is within `limit`. It takes a fraction of the time of any other table, and
    /// only a gap or an arc can make the answer greater.
    fn discrete(&mut self, limit: f64) -> Option<f64> {
        if self.has_free_ends {
            return None;
        }
        let [query, set] = [&self.query.points, &self.set.points].map(|points| points.as_flattened());
        self.memory.strips.fill::<D>(self.backend, query, set, limit)
    }

    /// The least, over the ways from cell to cell, of the greatest squared distance between the `ends`, or between the vertex
    /// and the link of a side that is crossed. If that is past `limit`, it may be any other number that is.
    fn vertex_edge(&mut self, ends: f64, limit: f64) -> f64 {
        let Self { query, set, has_free_ends, .. } = *self;
        let columns = set.links.len();
        let bottom = &mut self.memory.bottlenecks;
        bottom.clear();
        bottom.resize(columns, f64::INFINITY);
        let mut live = 0..1;
        if has_free_ends {
            live = columns..0;
            for column in set.links_near(query.points[0], limit) {
                bottom[column] = set.squared_to(column, query.points[0]);
                live = live.start.min(column)..column + 1;
            }
        } else {
            bottom[0] = ends;
        }
        for row in 0..query.links.len() {
            let mut left = f64::INFINITY;
            let mut next_live = None;
            for (column, reached) in bottom[..columns].iter_mut().enumerate().skip(live.start) {
                let entry = min(left, *reached);
                if entry > limit {
                    if column >= live.end {
                        break;
                    }
                    continue;
                }
                let [of_query, of_set] = [query.points[row + 1], set.points[column + 1]];
                // Both sides end in this corner.
                if squared(of_query, of_set) <= entry {
                    left = entry;
                    *reached = entry;
                } else {
                    left = max(entry, query.squared_to(row, of_set));
                    *reached = max(entry, set.squared_to(column, of_query));
                }
                if *reached <= limit {
                    next_live.get_or_insert(column..column).end = column + 1;
                }
            }
            let Some(next_live) = next_live else { return f64::INFINITY };
            live = next_live;
        }
        if has_free_ends { bottom[live].iter().copied().fold(f64::INFINITY, min) } else { bottom[columns - 1] }
    }
}
