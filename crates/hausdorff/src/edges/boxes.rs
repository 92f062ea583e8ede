//! Boxes around runs of a path's links, and around pairs of those, up to one around all.

use std::{array::from_fn, ops::Range};

use flyset_simd::lanes::{max, min};

use super::edge::Point;

/// The links in a box of the lowest level.
const RUN: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Bounds<const D: usize> {
    low: Point<D>,
    high: Point<D>,
}

impl<const D: usize> Bounds<D> {
    #[inline(always)]
    pub fn of(point: Point<D>) -> Self {
        Self { low: point, high: point }
    }

    #[inline(always)]
    fn joined(self, other: Self) -> Self {
        Self {
            low: from_fn(|axis| min(self.low[axis], other.low[axis])),
            high: from_fn(|axis| max(self.high[axis], other.high[axis])),
        }
    }

    /// The square of the least distance between a point of each.
    #[inline(always)]
    pub fn nearest(&self, other: &Self) -> f64 {
        let gap = |axis: usize| max(max(self.low[axis] - other.high[axis], other.low[axis] - self.high[axis]), 0.0);
        (0..D).map(|axis| gap(axis) * gap(axis)).sum()
    }

    /// The same of the greatest.
    #[inline(always)]
    pub fn farthest(&self, other: &Self) -> f64 {
        let span = |axis: usize| max(self.high[axis] - other.low[axis], other.high[axis] - self.low[axis]);
        (0..D).map(|axis| span(axis) * span(axis)).sum()
    }

    pub fn middle(&self) -> Point<D> {
        from_fn(|axis| self.low[axis].midpoint(self.high[axis]))
    }

    /// The greatest magnitude of a coordinate.
    pub fn size(&self) -> f64 {
        self.low.iter().chain(&self.high).fold(0.0, |size, value| max(size, value.abs()))
    }
}

/// The box with a number on a level.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub level: usize,
    number: usize,
}

#[derive(Default)]
pub(super) struct Boxes<const D: usize> {
    /// Level after level, from the lowest.
    bounds: Vec<Bounds<D>>,
    level_starts: Vec<usize>,
    links: usize,
}

impl<const D: usize> Boxes<D> {
    /// There are two `points` or more, and no link strays farther than `bulge` from its chord.
    pub fn assign(&mut self, points: &[Point<D>], bulge: f64) {
        self.links = points.len() - 1;
        self.bounds.clear();
        for start in (0..self.links).step_by(RUN) {
            let others = points[start + 1..].iter().take(RUN).map(|&point| Bounds::of(point));
            let Bounds { low, high } = others.fold(Bounds::of(points[start]), Bounds::joined);
            self.bounds.push(Bounds { low: low.map(|value| value - bulge), high: high.map(|value| value + bulge) });
        }
        self.level_starts.clear();
        self.level_starts.push(0);
        let mut level = 0..self.bounds.len();
        while level.len() > 1 {
            self.level_starts.push(level.end);
            for first in level.clone().step_by(2) {
                self.bounds.push(self.bounds[first].joined(self.bounds[(first + 1).min(level.end - 1)]));
            }
            level = level.end..self.bounds.len();
        }
    }

    /// Those of the lowest level.
    pub fn runs(&self) -> impl Iterator<Item = Node> + use<D> {
        (0..self.links.div_ceil(RUN)).map(|number| Node { level: 0, number })
    }

    pub fn root(&self) -> Node {
        Node { level: self.level_starts.len() - 1, number: 0 }
    }

    #[inline(always)]
    pub fn bounds(&self, node: Node) -> &Bounds<D> {
        &self.bounds[self.level_starts[node.level] + node.number]
    }

    #[inline(always)]
    pub fn links(&self, node: Node) -> Range<usize> {
        let len = RUN << node.level;
        node.number * len..self.links.min((node.number + 1) * len)
    }

    /// The one or two under a node that is not of the lowest level, in their order.
    #[inline(always)]
    pub fn children(&self, node: Node) -> impl Iterator<Item = Node> + use<D> {
        let level = node.level - 1;
        let count = self.level_starts[node.level] - self.level_starts[level];
        (2 * node.number..count.min(2 * node.number + 2)).map(move |number| Node { level, number })
    }
}
