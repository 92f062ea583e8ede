//! Whether two paths can be walked with a leash of a given length (Alt and Godau, 1995).
//!
//! The diagram has a column for each link of the set and a row for each of the query. A point of it is *free* if the
//! leash reaches there, and a walk goes up and to the right through free points. A cell's free points are convex, so it is
//! enough to know what is reached of each cell's sides.
//!
//! ```text
//! sweep(block): if nothing enters it, nothing leaves it
//!               if the boxes of its links are too far apart, nothing leaves it
//!               if they are so near that all is free, all that lies above or beyond an entry leaves it
//!               otherwise sweep its two halves in turn, or at the lowest level its cells
//! ```
//!
//! That is the idea of Bringmann, Künnemann and Nusser (arXiv 1901.01504). The memory is one side for each row and column.
//! A gap has only its two ends, and is crossed in one jump while the other path stands still.

use super::{
    boxes::Node,
    edge::{Edge, Point, squared},
    path::Path,
};
use crate::{
    Stretch,
    curves::{Alignment, Link},
};

/// A side that does not reach its corner stops this short of it at least.
const CORNER_MARGIN: f64 = f64::EPSILON;
/// A block is passed over as free only this far within the squared leash, so that it cannot hide the pair that decides.
const WELL_WITHIN: f64 = 0.9999;

/// What is free, or reached, of one side of a cell: a range of shares of a link.
#[derive(Clone, Copy)]
pub(super) struct Side {
    from: f64,
    to: f64,
    /// Where a walk to it joined the set, as the number of a link plus a share.
    start: f64,
}

impl Side {
    const NONE: Self = Self { from: 1.0, to: 0.0, start: 0.0 };

    #[inline(always)]
    fn whole(start: f64) -> Self {
        Self { from: 0.0, to: 1.0, start }
    }

    #[inline(always)]
    fn exists(&self) -> bool {
        self.from <= self.to
    }

    #[inline(always)]
    fn has_end(&self) -> bool {
        self.exists() && self.to == 1.0
    }

    /// What is reached of this free side, from the `opposite` side of its cell, and from the `adjacent` one.
    #[inline(always)]
    fn reached(self, opposite: Self, adjacent: Self) -> Self {
        if adjacent.exists() {
            return Self { start: adjacent.start, ..self };
        }
        Self { from: self.from.max(opposite.from), to: self.to, start: opposite.start }
    }

    /// The same if `adjacent` lies along a gap.
    fn reached_by_jump(self, opposite: Self, adjacent: Self) -> Self {
        if adjacent.has_end() {
            return Self { start: adjacent.start, ..self };
        }
        let landing = self.reached(opposite, Self::NONE);
        if opposite.exists() && landing.from <= opposite.to { landing } else { Self::NONE }
    }

    /// The side along a gap, between the ends of two others.
    fn between(before: Self, after: Self) -> Self {
        let start = if before.has_end() { before.start } else { after.start };
        Self { from: f64::from(!before.has_end()), to: f64::from(after.has_end()), start }
    }
}

/// The sides between the part of the diagram that has been swept and the rest.
#[derive(Default)]
pub(super) struct Sides {
    /// One for each row, and for each column.
    left: Vec<Side>,
    bottom: Vec<Side>,
}

pub(super) struct Diagram<'a, const D: usize, E> {
    pub query: &'a Path<D, E>,
    pub set: &'a Path<D, E>,
    /// Whether a walk may join and leave the set anywhere.
    pub has_free_ends: bool,
    pub squared_leash: f64,
    pub sides: &'a mut Sides,
    /// If it is given, it becomes the longest link that some reached side cannot do without.
    pub tightest: Option<Link>,
}

impl<const D: usize, E: Edge<D>> Diagram<'_, D, E> {
    pub fn can_be_walked(&mut self) -> bool {
        self.enter();
        self.sweep(self.query.boxes.root(), self.set.boxes.root());
        let bottom = &self.sides.bottom;
        if self.has_free_ends { bottom.iter().any(Side::exists) } else { bottom[bottom.len() - 1].has_end() }
    }

    /// For a leash that is just long enough.
    pub fn align(mut self, seeks_decisive: bool) -> Alignment {
        self.tightest = seeks_decisive.then_some(Link { query: 0.0, set: 0.0, squared: -1.0 });
        if !self.can_be_walked() {
            return Alignment::default();
        }
        let last_row = self.query.links.len() - 1;
        let last_point = self.query.points[last_row + 1];
        let exits = self.sides.bottom.iter().enumerate().filter(|(_, side)| side.exists());
        let mut exits = exits.map(|(column, side)| {
            let from = if self.has_free_ends { side.from.max(side.start - column as f64) } else { side.to };
            (self.set.nearest_between(column, [from.min(side.to), side.to], last_point), side.start)
        });
        let exit = if self.has_free_ends {
            exits.min_by(|a, b| a.0.squared.total_cmp(&b.0.squared))
        } else {
            exits.next_back()
        };
        let Some((end, start)) = exit else { return Alignment::default() };
        let first_column = (start as usize).min(self.set.links.len() - 1);
        let start = self.set.nearest_between(first_column, [start - first_column as f64; 2], self.query.points[0]);

        let stretch =
            Stretch { start: self.set.position(start.link, start.along), end: self.set.position(end.link, end.along) };
        let at_start = Link { query: 0.0, set: stretch.start, squared: start.squared };
        let at_end = Link { query: self.query.position(last_row, 1.0), set: stretch.end, squared: end.squared };
        Alignment {
            decisive: self.tightest.map(|tightest| at_start.longer(at_end).longer(tightest)),
            stretch: self.has_free_ends.then_some(stretch),
        }
    }

    /// Works out what is reached of the diagram's own left side and bottom.
    fn enter(&mut self) {
        let Self { query, set, squared_leash, .. } = *self;
        let Sides { left, bottom } = &mut *self.sides;
        for (sides, along, point) in [(&mut *left, query, set.points[0]), (&mut *bottom, set, query.points[0])] {
            sides.clear();
            sides.resize(along.links.len(), Side::NONE);
            for (link, side) in sides.iter_mut().enumerate() {
                if squared(point, along.points[link]) > squared_leash {
                    break;
                }
                *side = free_side(along, link, point, squared_leash);
            }
        }
        if self.has_free_ends {
            bottom.fill(Side::NONE);
            for column in set.links_near(query.points[0], squared_leash) {
                let side = &mut bottom[column];
                *side = free_side(set, column, query.points[0], squared_leash);
                if side.exists() {
                    side.start =
                        column as f64 + set.nearest_between(column, [side.from, side.to], query.points[0]).along;
                }
            }
        }
    }

    fn sweep(&mut self, of_query: Node, of_set: Node) {
        let Self { query, set, squared_leash, .. } = *self;
        let rows = query.boxes.links(of_query);
        let columns = set.boxes.links(of_set);
        let left = &mut self.sides.left[rows.clone()];
        let bottom = &mut self.sides.bottom[columns.clone()];
        if !left.iter().any(Side::exists) && !bottom.iter().any(Side::exists) {
            return;
        }
        let [query_box, set_box] = [query.boxes.bounds(of_query), set.boxes.bounds(of_set)];
        if query_box.nearest(set_box) > squared_leash {
            left.fill(Side::NONE);
            bottom.fill(Side::NONE);
        } else if query_box.farthest(set_box) < WELL_WITHIN * squared_leash {
            cross_free_block(left, bottom);
        } else if of_query.level > of_set.level {
            query.boxes.children(of_query).for_each(|half| self.sweep(half, of_set));
        } else if of_set.level > 0 {
            set.boxes.children(of_set).for_each(|half| self.sweep(of_query, half));
        } else {
            for row in rows {
                columns.clone().for_each(|column| self.cross_cell(row, column));
            }
        }
    }

    #[inline(always)]
    fn cross_cell(&mut self, row: usize, column: usize) {
        let Self { query, set, squared_leash, .. } = *self;
        let left = self.sides.left[row];
        let bottom = self.sides.bottom[column];
        if !left.exists() && !bottom.exists() {
            return;
        }
        // Most cells that are reached have all the three corners by which a walk leaves them.
        let is_open = left.has_end()
            && bottom.has_end()
            && squared(query.points[row + 1], set.points[column + 1]) <= squared_leash;
        let (right, mut top) = if is_open {
            (Side::whole(bottom.start), Side::whole(left.start))
        } else {
            self.exits(row, column, [left, bottom])
        };
        // A walk that must stay this far back cannot have joined the set later.
        top.start = top.start.min(column as f64 + top.to);
        self.sides.left[row] = right;
        self.sides.bottom[column] = top;
        if self.tightest.is_some() {
            self.note_tightest(row, column, [left, bottom]);
        }
    }

    /// What is reached of a cell's right side and of its top, from these two.
    #[inline(always)]
    fn exits(&self, row: usize, column: usize, [left, bottom]: [Side; 2]) -> (Side, Side) {
        let Self { query, set, squared_leash, .. } = *self;
        let free_right = free_side(query, row, set.points[column + 1], squared_leash);
        let free_top = free_side(set, column, query.points[row + 1], squared_leash);
        match (&query.links[row], &set.links[column]) {
            (Some(_), None) => {
                let right = free_right.reached_by_jump(left, bottom);
                (right, Side::between(left, right))
            }
            (None, Some(_)) => {
                let top = free_top.reached_by_jump(bottom, left);
                (Side::between(bottom, top), top)
            }
            _ => (free_right.reached(left, bottom), free_top.reached(bottom, left)),
        }
    }

    /// Looks at the two sides that leave a cell, which these two enter.
    fn note_tightest(&mut self, row: usize, column: usize, [left, bottom]: [Side; 2]) {
        let Self { query, set, .. } = *self;
        // A jump lands where it took off.
        let landing = |side: Side, is_gap: bool, opposite: Side, adjacent: Side| {
            let has_jumped = is_gap && !adjacent.has_end() && opposite.to >= side.from;
            [side.from, if has_jumped { side.to.min(opposite.to) } else { side.to }]
        };
        let right = Some(self.sides.left[row]).filter(Side::exists).map(|side| {
            let nearest = query.nearest_between(
                row,
                landing(side, set.links[column].is_none(), left, bottom),
                set.points[column + 1],
            );
            Link { query: query.position(row, nearest.along), set: set.position(column, 1.0), squared: nearest.squared }
        });
        let top = Some(self.sides.bottom[column]).filter(Side::exists).map(|side| {
            let nearest = set.nearest_between(
                column,
                landing(side, query.links[row].is_none(), bottom, left),
                query.points[row + 1],
            );
            Link { query: query.position(row, 1.0), set: set.position(column, nearest.along), squared: nearest.squared }
        });
        self.tightest = self.tightest.into_iter().chain(right).chain(top).reduce(Link::longer);
    }
}

/// Turns the sides that enter a block whose points are all free into those that leave it.
fn cross_free_block(left: &mut [Side], bottom: &mut [Side]) {
    let first_entry = |sides: &[Side]| sides.iter().copied().find(Side::exists);
    let entries = [first_entry(bottom), first_entry(left)];
    for (sides, mut earlier) in [left, bottom].into_iter().zip(entries) {
        for side in sides {
            let own = Some(*side).filter(Side::exists);
            match earlier {
                Some(entry) => *side = Side::whole(entry.start),
                None => *side = own.map_or(Side::NONE, |own| Side { to: 1.0, ..own }),
            }
            earlier = earlier.or(own);
        }
    }
}

/// The part of a link that the leash reaches from `point`. The link's ends decide whether it has them.
#[inline(always)]
fn free_side<const D: usize, E: Edge<D>>(path: &Path<D, E>, link: usize, point: Point<D>, squared_leash: f64) -> Side {
    let has_start = squared(point, path.points[link]) <= squared_leash;
    let has_end = squared(point, path.points[link + 1]) <= squared_leash;
    let ends_alone = Side { from: f64::from(!has_start), to: f64::from(has_end), start: 0.0 };
    let Some(edge) = path.links[link].as_ref().filter(|_| !(has_start && has_end)) else { return ends_alone };
    let foot = edge.foot(point);
    let passes_by = foot.squared <= squared_leash && foot.along > 0.0 && foot.along < 1.0;
    if !(has_start || has_end || passes_by) {
        return Side::NONE;
    }
    let (from, to) = edge.crossings(point, foot, squared_leash);
    let from = if has_start { 0.0 } else { from.clamp(CORNER_MARGIN, 1.0) };
    let to = if has_end { 1.0 } else { to.clamp(0.0, 1.0 - CORNER_MARGIN) };
    Side { from, to, start: 0.0 }
}
