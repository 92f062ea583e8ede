//! A set as one sequence of points. Each is linked to the next by an edge, or else by a gap, as between two parts.

use flyset_simd::lanes::min;

use super::{
    boxes::{Bounds, Boxes, Node},
    edge::{Edge, Point, squared},
};
use crate::{Part, PartKind};

/// The edge that closes a ring ends this far from its start, so that its end is not taken for the next part's start.
const NEARLY_WHOLE: f64 = 1.0 - 1e-9;
/// The links by which a search for any near one looks ahead and back, before it descends the boxes.
const STRIDE: usize = 3;

/// A point of a path, and its squared distance from another point.
#[derive(Clone, Copy)]
pub(super) struct Nearest {
    pub link: usize,
    pub along: f64,
    pub squared: f64,
}

pub(super) struct Path<const D: usize, E> {
    /// At least two. A ring has its first point again at its end, and long arcs are cut.
    pub points: Vec<Point<D>>,
    /// That of each point in the set.
    positions: Vec<f64>,
    /// One fewer. `None` is a gap.
    pub links: Vec<Option<E>>,
    pub boxes: Boxes<D>,
}

/// Points of `dim` coordinates, filled up with zeros.
#[inline(always)]
pub(super) fn vertices<const D: usize>(values: &[f64], dim: usize) -> impl Iterator<Item = Point<D>> + Clone {
    values.chunks_exact(dim).map(|point| std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0)))
}

impl<const D: usize, E: Edge<D>> Path<D, E> {
    pub fn new() -> Self {
        Self { points: Vec::new(), positions: Vec::new(), links: Vec::new(), boxes: Boxes::default() }
    }

    pub fn assign(&mut self, values: &[f64], dim: usize, parts: &[Part]) {
        self.points.clear();
        self.positions.clear();
        self.links.clear();
        for (kind, span) in Part::spans(parts, values.len() / dim) {
            let part = vertices(&values[span.start * dim..span.end * dim], dim);
            let mut placed = part.clone().zip(span.clone().map(|position| position as f64));
            let jumps = if kind == PartKind::Points { span.len() } else { 1 };
            placed.by_ref().take(jumps).for_each(|(point, position)| self.jump_to(point, position));
            if E::MAY_BE_CUT {
                placed.for_each(|(point, position)| self.draw_to(point, position));
            } else {
                let last = self.points.len() - 1;
                self.points.extend(part.clone().skip(jumps));
                self.positions.extend((span.start + jumps..span.end).map(|position| position as u32 as f64));
                self.links.extend(self.points[last..].windows(2).map(|ends| E::new(ends[0], ends[1])));
            }
            if kind.is_closed() && span.len() > 1 {
                part.take(1).for_each(|first| self.draw_to(first, (span.end - 1) as f64 + NEARLY_WHOLE));
            }
        }
        if self.links.is_empty() {
            vertices(values, dim)
                .take(1)
                .cycle()
                .take(2 - self.points.len())
                .for_each(|first| self.jump_to(first, 0.0));
        }
        let bulge = self.links.iter().flatten().map(Edge::bulge).fold(0.0, f64::max);
        self.boxes.assign(&self.points, bulge);
    }

    fn jump_to(&mut self, point: Point<D>, position: f64) {
        if !self.points.is_empty() {
            self.links.push(None);
        }
        self.points.push(point);
        self.positions.push(position);
    }

    #[inline(always)]
    fn draw_to(&mut self, to: Point<D>, position: f64) {
        let last = self.points.len() - 1;
        let from_position = self.positions[last];
        for (share, point) in E::cuts(self.points[last], to) {
            self.add_edge(point, from_position + share);
        }
        self.add_edge(to, position);
    }

    #[inline(always)]
    fn add_edge(&mut self, to: Point<D>, position: f64) {
        self.links.push(E::new(self.points[self.points.len() - 1], to));
        self.points.push(to);
        self.positions.push(position);
    }

    pub fn bounds(&self) -> &Bounds<D> {
        self.boxes.bounds(self.boxes.root())
    }

    /// Where a point of a link is in the set.
    pub fn position(&self, link: usize, along: f64) -> f64 {
        let [from, to] = [self.positions[link], self.positions[link + 1]];
        if along >= 1.0 { to } else { from + along * (to - from) }
    }

    /// The links that have a point between two positions in the set, each with the part of it that is.
    pub fn links_between(&self, start: f64, end: f64) -> impl Iterator<Item = (usize, [f64; 2])> {
        let first =
            self.positions.partition_point(|&position| position <= start).saturating_sub(1).min(self.links.len() - 1);
        let links = (first..self.links.len()).take_while(move |&link| link == first || self.positions[link] < end);
        links.map(move |link| {
            let [from, to] = [self.positions[link], self.positions[link + 1]];
            (
                link,
                [start, end]
                    .map(|position| if to > from { ((position - from) / (to - from)).clamp(0.0, 1.0) } else { 0.0 }),
            )
        })
    }

    /// In order, the links that may have a point within this squared distance of `point`.
    #[inline(always)]
    pub fn links_near(&self, point: Point<D>, squared: f64) -> impl Iterator<Item = usize> {
        let is_near = move |run: &Node| self.boxes.bounds(*run).nearest(&Bounds::of(point)) <= squared;
        self.boxes.runs().filter(is_near).flat_map(|run| self.boxes.links(run))
    }

    /// The squared distance from `point` to a link.
    #[inline(always)]
    pub fn squared_to(&self, link: usize, point: Point<D>) -> f64 {
        let to_ends = min(squared(point, self.points[link]), squared(point, self.points[link + 1]));
        let foot = self.links[link].as_ref().map(|edge| edge.foot(point));
        foot.filter(|foot| (foot.along > 0.0) & (foot.along < 1.0)).map_or(to_ends, |foot| min(foot.squared, to_ends))
    }

    /// The nearest to `point` of a link's points `from` one share of it `to` another.
    pub fn nearest_between(&self, link: usize, [from, to]: [f64; 2], point: Point<D>) -> Nearest {
        let edge = self.links[link].as_ref();
        let at = |along: f64| {
            let end = self.points[if along < 1.0 { link } else { link + 1 }];
            let own = edge.filter(|_| along > 0.0 && along < 1.0).map_or(end, |edge| edge.point(along));
            Nearest { link, along, squared: squared(point, own) }
        };
        let foot = edge.map(|edge| edge.foot(point)).filter(|foot| foot.along > from && foot.along < to);
        let inside = foot.map(|foot| Nearest { link, along: foot.along, squared: foot.squared });
        inside
            .into_iter()
            .chain([at(to)])
            .fold(at(from), |best, other| if other.squared < best.squared { other } else { best })
    }

    /// The least squared distance from `point`, or any that is at most `enough`. It looks at `link` first, and moves that
    /// to the one that it found.
    #[inline]
    pub fn least_squared(&self, point: Point<D>, link: &mut usize, enough: f64) -> f64 {
        let mut best = (self.squared_to(*link, point), *link);
        if best.0 > enough && enough > 0.0 {
            // A path that runs beside this one has moved on by a few links, one way or the other.
            let neighbours =
                [*link + STRIDE, link.wrapping_sub(STRIDE)].into_iter().filter(|&it| it < self.links.len());
            let near = neighbours.map(|it| (self.squared_to(it, point), it)).find(|it| it.0 <= enough);
            best = near.unwrap_or(best);
        }
        if best.0 > enough {
            self.descend(self.boxes.root(), point, enough, &mut best);
        }
        *link = best.1;
        best.0
    }

    fn descend(&self, node: Node, point: Point<D>, enough: f64, best: &mut (f64, usize)) {
        if node.level == 0 {
            for link in self.boxes.links(node) {
                let squared = self.squared_to(link, point);
                if squared < best.0 {
                    *best = (squared, link);
                }
            }
            return;
        }
        let mut children = [(f64::INFINITY, node); 2];
        for (place, child) in children.iter_mut().zip(self.boxes.children(node)) {
            *place = (self.boxes.bounds(child).nearest(&Bounds::of(point)), child);
        }
        if children[1].0 < children[0].0 {
            children.swap(0, 1);
        }
        for (gap, child) in children {
            if gap < best.0 && best.0 > enough {
                self.descend(child, point, enough, best);
            }
        }
    }
}
