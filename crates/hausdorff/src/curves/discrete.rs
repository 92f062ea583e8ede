//! One query against one curve after another, vertex to vertex.

use super::{
    found::{Alignment, Link, Stretch},
    rows,
    strips::Strips,
    wavefront::{Axes, Cell, Ends, Step, Table},
};
use crate::{Backend, Coupling, EARTH_RADIUS, Space};

/// A table of Fréchet with no more cells is filled whole, which is quicker than finding those that matter.
const MOST_CELLS_IN_STRIPS: usize = 1 << 16;
/// In any other table with more cells, a greedy walk first gives a limit that saves more than it costs.
const MOST_CELLS_WITHOUT_GREED: usize = 1 << 13;
/// A table with free ends and no more is filled row by row.
const MOST_CELLS_BY_ROWS: usize = 1 << 14;
/// Covers the rounding of a sum of millions of distances.
const SUM_MARGIN: f64 = 1.0 + 1e-9;

/// All points are in Euclidean coordinates.
pub(super) struct Discrete {
    backend: Backend,
    coupling: Coupling,
    space: Space,
    dim: usize,
    query: Vec<f64>,
    reversed_query: Axes,
    set: Axes,
    strips: Strips,
    memory: Vec<f64>,
}

impl Discrete {
    pub fn new(backend: Backend, coupling: Coupling, space: Space, query: &[f64], dim: usize) -> Self {
        let mut reversed_query = Axes::default();
        reversed_query.assign(query.chunks_exact(dim).rev(), dim);
        Self {
            backend,
            coupling,
            space,
            dim,
            query: query.to_vec(),
            reversed_query,
            set: Axes::default(),
            strips: Strips::default(),
            memory: Vec::new(),
        }
    }

    pub fn distance_or_above(&mut self, set: &[f64], limit: f64) -> f64 {
        match (self.best_walk(set, limit), self.step()) {
            (None, _) => f64::INFINITY,
            (Some(end), Step::GreatestSquare) => self.space.distance(end.value.sqrt()),
            (Some(end), Step::SumOfDistances) => end.value,
            (Some(end), Step::SumOfHalfAngles) => 2.0 * EARTH_RADIUS * end.value,
        }
    }

    /// The set is at this `distance`.
    pub fn align(&mut self, set: &[f64], distance: f64) -> Alignment {
        if self.coupling == Coupling::Dtw {
            return Alignment::default();
        }
        let Some(end) = self.best_walk(set, distance) else { return Alignment::default() };
        let start = if self.coupling == Coupling::SubFrechet { self.latest_start(set, end) } else { 0 };
        self.set.assign(set[start * self.dim..(end.set + 1) * self.dim].chunks_exact(self.dim), self.dim);
        let table = Table {
            reversed_query: &self.reversed_query,
            set: &self.set,
            step: Step::GreatestSquare,
            ends: Ends::Fixed,
            limit: end.value,
            seeks_limit: true,
        };
        let link = |cell: Cell| Link { query: cell.query as f64, set: (start + cell.set) as f64, squared: cell.value };
        Alignment {
            decisive: table.fill(self.backend, &mut self.memory).map(link),
            stretch: (self.coupling == Coupling::SubFrechet)
                .then_some(Stretch { start: start as f64, end: end.set as f64 }),
        }
    }

    /// Each vector of the query with its nearest in `set`, whose first vector has the position `start`.
    pub fn partners(&self, set: &[f64], start: usize) -> Vec<Link> {
        let partner = |(at, point): (usize, &[f64])| {
            let others = (start..).zip(set.chunks_exact(self.dim));
            let links =
                others.map(|(set, other)| Link { query: at as f64, set: set as f64, squared: squared(point, other) });
            links.reduce(Link::shorter)
        };
        self.query.chunks_exact(self.dim).enumerate().filter_map(partner).collect()
    }

    fn step(&self) -> Step {
        match (self.coupling, self.space) {
            (Coupling::Frechet | Coupling::SubFrechet, _) => Step::GreatestSquare,
            (Coupling::Dtw, Space::Flat) => Step::SumOfDistances,
            (Coupling::Dtw, Space::Globe(_)) => Step::SumOfHalfAngles,
        }
    }

    fn best_walk(&mut self, set: &[f64], limit: f64) -> Option<Cell> {
        let step = self.step();
        let mut limit = match step {
            Step::GreatestSquare => self.space.reach(limit).powi(2),
            Step::SumOfDistances => limit,
            Step::SumOfHalfAngles => limit / (2.0 * EARTH_RADIUS) * SUM_MARGIN,
        };
        let ends = if self.coupling == Coupling::SubFrechet { Ends::Free } else { Ends::Fixed };
        let cells = (self.query.len() / self.dim) * (set.len() / self.dim);
        if ends == Ends::Fixed {
            let last = self.last_cell(set);
            if last.value > limit {
                return None;
            }
            if step == Step::GreatestSquare && cells <= MOST_CELLS_IN_STRIPS {
                let end = |value| Cell { value, ..last };
                match self.dim {
                    2 => return self.strips.fill::<2>(self.backend, &self.query, set, limit).map(end),
                    3 => return self.strips.fill::<3>(self.backend, &self.query, set, limit).map(end),
                    _ => {}
                }
            }
            if cells > MOST_CELLS_WITHOUT_GREED {
                let greedy = self.greedy_walk(set, last);
                if step == Step::GreatestSquare && greedy == last.value {
                    return Some(last);
                }
                limit = limit.min(greedy * SUM_MARGIN);
            }
        }
        if ends == Ends::Free && cells <= MOST_CELLS_BY_ROWS {
            match self.dim {
                2 => return rows::fill::<2>(&self.query, set, limit, &mut self.memory),
                3 => return rows::fill::<3>(&self.query, set, limit, &mut self.memory),
                _ => {}
            }
        }
        self.set.assign(set.chunks_exact(self.dim), self.dim);
        let table =
            Table { reversed_query: &self.reversed_query, set: &self.set, step, ends, limit, seeks_limit: false };
        table.fill(self.backend, &mut self.memory)
    }

    /// With a lower bound for its value, as every walk pairs the two starts and the two ends.
    fn last_cell(&self, set: &[f64]) -> Cell {
        let query = self.query.len() / self.dim - 1;
        let last = set.len() / self.dim - 1;
        let square = self.square(set, 0, 0).max(self.square(set, query, last));
        Cell { query, set: last, value: self.add(0.0, square) }
    }

    /// The value of the walk that always takes the shortest next step.
    fn greedy_walk(&self, set: &[f64], last: Cell) -> f64 {
        let mut at = (0, 0);
        let mut value = self.add(0.0, self.square(set, 0, 0));
        loop {
            let steps = [(at.0 + 1, at.1 + 1), (at.0 + 1, at.1), (at.0, at.1 + 1)].into_iter();
            let steps = steps.filter(|&(query, set)| query <= last.query && set <= last.set);
            let with_squares = steps.map(|step| (step, self.square(set, step.0, step.1)));
            let Some((step, square)) = with_squares.min_by(|a, b| a.1.total_cmp(&b.1)) else { return value };
            at = step;
            value = self.add(value, square);
        }
    }

    /// Walks back from `end`, on both curves.
    fn latest_start(&mut self, set: &[f64], end: Cell) -> usize {
        let mut query = Axes::default();
        query.assign(self.query.chunks_exact(self.dim), self.dim);
        self.set.assign(set[..(end.set + 1) * self.dim].chunks_exact(self.dim).rev(), self.dim);
        let table = Table {
            reversed_query: &query,
            set: &self.set,
            step: Step::GreatestSquare,
            ends: Ends::FreeEnd,
            limit: end.value,
            seeks_limit: false,
        };
        table.fill(self.backend, &mut self.memory).map_or(0, |start| end.set - start.set)
    }

    #[inline]
    fn square(&self, set: &[f64], of_query: usize, of_set: usize) -> f64 {
        squared(&self.query[of_query * self.dim..][..self.dim], &set[of_set * self.dim..][..self.dim])
    }

    /// A walk's value after one more pair. On the globe it is a little more than the table's, or a little less.
    #[inline]
    fn add(&self, value: f64, square: f64) -> f64 {
        match self.step() {
            Step::GreatestSquare => value.max(square),
            Step::SumOfDistances => value + square.sqrt(),
            Step::SumOfHalfAngles => value + (square.sqrt() / 2.0).min(1.0).asin(),
        }
    }
}

/// By the steps of the table, in their order.
#[inline]
fn squared(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + (a - b) * (a - b))
}
