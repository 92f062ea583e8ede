//! Ruling a set out by a metric that no single far point decides, such as a mean or a percentile.
//!
//! ```text
//! bound each backward entry, and the total, by grids      and give up if the metric is past the limit
//! for each part of the query:
//!     find its forward entries                            and give up likewise
//! ```
//!
//! Entries that are not known yet count as 0, and the metric never falls as one grows.

use super::{
    grid::{NearestGrid, TotalGrid},
    loops::Forward,
    space::Space,
    transposed::{Transposed, scattered},
};
use crate::{Decider, Monotone, Properties, Summary};

/// The parts of the query. After each, the metric is worked out once.
const PARTS: usize = 6;
/// The fewest groups of points in a part, which repay that.
const LEAST_GROUPS_PER_PART: usize = 2;
/// A step is dropped if, after this many tries, it has ruled out fewer than one set in so many.
const TRIAL_TRIES: usize = 128;
const TRIES_PER_SUCCESS: usize = 4;
/// Far above the relative rounding of a metric's own sums.
const ROUNDING: f64 = 1e-9;

/// How well a step has done.
#[derive(Clone, Copy, Default)]
struct Tally {
    tries: usize,
    successes: usize,
}

impl Tally {
    fn pays(self) -> bool {
        self.tries < TRIAL_TRIES + TRIES_PER_SUCCESS * self.successes
    }

    fn count(&mut self, is_success: bool) {
        self.tries += 1;
        self.successes += usize::from(is_success);
    }
}

#[derive(Clone)]
pub(super) struct Shortcuts<'a> {
    metric: &'a dyn Monotone,
    properties: Properties,
    space: Space,
    /// The query, point by point, and in scattered order with the position of each point.
    points: Vec<f64>,
    query: Transposed,
    positions: Vec<usize>,
    nearest: Option<NearestGrid>,
    total: Option<TotalGrid>,
    by_grids: Tally,
    by_parts: Tally,
    /// What is known of the set at hand.
    forward: Vec<f64>,
    backward: Vec<f64>,
    total_bound: f64,
    /// Scratch space.
    values: Vec<f64>,
    summary: Summary,
}

impl<'a> Shortcuts<'a> {
    /// `query` has `points` in scattered order. The metric must be of distances.
    pub fn new(metric: &'a dyn Monotone, space: Space, points: &[f64], query: Transposed) -> Self {
        let properties = metric.properties();
        let needs_nearest = properties.reads_backward || properties.decided_by == Some(Decider::LeastEntry);
        Self {
            metric,
            properties,
            space,
            points: points.to_vec(),
            positions: scattered(query.len).collect(),
            nearest: needs_nearest.then(|| NearestGrid::new(points, query.dim)).flatten(),
            total: properties.reads_mean.then(|| TotalGrid::new(points, query.dim)).flatten(),
            by_grids: Tally::default(),
            by_parts: Tally::default(),
            forward: vec![0.0; query.len],
            backward: Vec::new(),
            total_bound: 0.0,
            values: Vec::new(),
            summary: Summary::default(),
            query,
        }
    }

    /// Whether `set`, in Euclidean coordinates, is surely past `limit`.
    pub fn rule_out(&mut self, set: &[f64], limit: f64) -> bool {
        if self.properties.decided_by == Some(Decider::LeastEntry) {
            if !self.by_grids.pays() {
                return false;
            }
            let is_past = self.has_no_close_pair(set, limit);
            self.by_grids.count(is_past);
            return is_past;
        }
        let has_grid = self.nearest.is_some() || self.total.is_some();
        let uses_grids = has_grid && self.by_grids.pays();
        let uses_parts = self.by_parts.pays();
        if !uses_grids && !uses_parts {
            return false;
        }
        self.look_up(set);
        let mut is_past = false;
        if uses_grids {
            is_past = self.is_past(limit);
            self.by_grids.count(is_past);
        }
        if uses_parts && !is_past {
            is_past = self.is_past_by_parts(set, limit);
            self.by_parts.count(is_past);
        }
        is_past
    }

    /// Measures only the points of `set` whose cells are within the limit.
    fn has_no_close_pair(&mut self, set: &[f64], limit: f64) -> bool {
        let Some(grid) = &mut self.nearest else { return false };
        let reach = self.space.reach(limit);
        grid.bound(&self.points, set, &mut self.backward);
        self.values.clear();
        for (point, _) in set.chunks_exact(self.query.dim).zip(&self.backward).filter(|&(_, &bound)| bound <= reach) {
            self.values.extend(point);
        }
        if self.values.is_empty() {
            return true;
        }
        self.forward.resize(self.query.values.len() / self.query.dim, 0.0);
        let all =
            Forward { groups: &self.query.values, dim: self.query.dim, set: &self.values, least: &mut self.forward };
        self.query.dispatch(all);
        let squared_reach = reach.powi(2).max(f64::MIN_POSITIVE);
        self.forward.iter().all(|&squared| squared > squared_reach)
    }

    fn look_up(&mut self, set: &[f64]) {
        self.forward.fill(0.0);
        self.backward.resize(set.len() / self.query.dim, 0.0);
        if let Some(grid) = &mut self.nearest {
            grid.bound(&self.points, set, &mut self.backward);
            if self.space != Space::Flat {
                self.backward.iter_mut().for_each(|length| *length = self.space.distance(*length));
            }
        }
        if let Some(grid) = &mut self.total {
            // A great circle is convex in its chord, so the mean of the chords bounds the mean of the circles.
            let pairs = (self.forward.len() * self.backward.len()) as f64;
            self.total_bound = pairs * self.space.distance(grid.bound(&self.points, set) / pairs);
        }
    }

    fn is_past_by_parts(&mut self, set: &[f64], limit: f64) -> bool {
        let Transposed { dim, width, len, .. } = self.query;
        let part_len = len.div_ceil(width * PARTS).max(LEAST_GROUPS_PER_PART) * width;
        self.values.resize(part_len, 0.0);
        for start in (0..len).step_by(part_len) {
            let groups = &self.query.values[start * dim..self.query.values.len().min((start + part_len) * dim)];
            self.query.dispatch(Forward { groups, dim, set, least: &mut self.values });
            for (&position, squared) in self.positions[start..].iter().zip(&self.values) {
                self.forward[position] = self.space.distance(squared.sqrt());
            }
            if self.is_past(limit) {
                return true;
            }
        }
        false
    }

    fn is_past(&mut self, limit: f64) -> bool {
        self.summary.assign(self.forward.iter().copied(), self.backward.iter().copied(), 0.0, self.total_bound);
        self.metric.reduce(&mut self.summary) > limit + ROUNDING * limit.abs()
    }
}
