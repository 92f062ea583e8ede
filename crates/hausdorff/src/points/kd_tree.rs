//! A k-d tree over one set's points, for sets so large that going through all pairs would take too long.
//!
//! Each node keeps the tight box around its points. Rounding never makes a larger difference give a smaller square, so a
//! bound from a box holds to the last bit, and the tree finds just what a loop over all pairs would.

use std::array::from_fn;

use flyset_simd::lanes::{max, min};

/// The most points in a leaf. Measuring these costs about as much as two more levels would.
const LEAF: usize = 24;

/// The neighbouring points that go through a tree together. They share its branches, and their arithmetic vectorises.
pub(super) const GROUP: usize = 8;

type PerPoint = [f64; GROUP];
pub(super) type Point<const D: usize> = [f64; D];

/// A point, and its position in its set.
#[derive(Clone, Copy)]
pub(super) struct Item<const D: usize> {
    pub point: Point<D>,
    pub position: usize,
}

pub(super) struct KdTree<const D: usize> {
    /// In the order of the leaves, so that neighbours here are neighbours in space.
    pub items: Vec<Item<D>>,
    /// A node, then its left subtree, then its right.
    nodes: Vec<Node<D>>,
}

#[derive(Clone, Copy)]
struct Node<const D: usize> {
    low: Point<D>,
    high: Point<D>,
    start: usize,
    end: usize,
    /// 0 for a leaf.
    right: usize,
    /// The least position among its items.
    first_position: usize,
}

/// The best item so far.
#[derive(Clone, Copy)]
pub(super) struct Best {
    pub squared_distance: f64,
    /// Its place among the tree's items.
    pub place: usize,
}

#[inline(always)]
pub(super) fn squared_distance<const D: usize>(a: &Point<D>, b: &Point<D>) -> f64 {
    sum_of_squares::<D>(from_fn(|axis| a[axis] - b[axis]))
}

#[inline(always)]
fn sum_of_squares<const D: usize>(differences: Point<D>) -> f64 {
    differences[1..].iter().fold(differences[0] * differences[0], |sum, it| sum + it * it)
}

/// The points of dimension `dim` in `values`, padded with zeros, which add nothing to a distance.
pub(super) fn items<const D: usize>(values: &[f64], dim: usize) -> Vec<Item<D>> {
    let padded = |point: &[f64]| from_fn(|axis| point.get(axis).copied().unwrap_or(0.0));
    values.chunks_exact(dim).enumerate().map(|(position, point)| Item { point: padded(point), position }).collect()
}

impl<const D: usize> KdTree<D> {
    /// There must be at least one item.
    pub fn new(items: Vec<Item<D>>) -> Self {
        let mut this = Self { nodes: Vec::with_capacity(4 * items.len() / LEAF + 1), items };
        let all = this.node_over(0, this.items.len());
        this.split(0, all.end, all.low, all.high);
        this
    }

    /// Appends the subtree of these items, which lie within `low` and `high`, and returns its number.
    fn split(&mut self, start: usize, end: usize, low: Point<D>, high: Point<D>) -> usize {
        let number = self.nodes.len();
        if end - start <= LEAF {
            self.nodes.push(self.node_over(start, end));
            return number;
        }
        self.nodes.push(Node { low, high, start, end, right: 0, first_position: 0 });
        let axis = (0..D).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap_or(0);
        let middle = start + (end - start) / 2;
        let by_axis = |a: &Item<D>, b: &Item<D>| a.point[axis].total_cmp(&b.point[axis]);
        let cut = self.items[start..end].select_nth_unstable_by(middle - start, by_axis).1.point[axis];

        let with_cut = |corner: Point<D>| from_fn(|at| if at == axis { cut } else { corner[at] });
        let left = self.split(start, middle, low, with_cut(high));
        let right = self.split(middle, end, with_cut(low), high);
        let left_node = self.nodes[left];
        let right_node = self.nodes[right];
        self.nodes[number] = Node {
            low: from_fn(|axis| min(left_node.low[axis], right_node.low[axis])),
            high: from_fn(|axis| max(left_node.high[axis], right_node.high[axis])),
            start,
            end,
            right,
            first_position: left_node.first_position.min(right_node.first_position),
        };
        number
    }

    fn node_over(&self, start: usize, end: usize) -> Node<D> {
        let Item { point, position } = self.items[start];
        let mut node = Node { low: point, high: point, start, end, right: 0, first_position: position };
        for item in &self.items[start..end] {
            node.low = from_fn(|axis| min(node.low[axis], item.point[axis]));
            node.high = from_fn(|axis| max(node.high[axis], item.point[axis]));
            node.first_position = node.first_position.min(item.position);
        }
        node
    }

    /// The item at `place` as a first guess for `point`.
    #[inline]
    pub fn guess(&self, point: &Point<D>, place: usize) -> Best {
        Best { squared_distance: squared_distance(point, &self.items[place].point), place }
    }

    /// Improves `best` to the nearest item, or until its squared distance is no more than `enough`.
    #[inline]
    pub fn nearest(&self, point: &Point<D>, enough: f64, best: &mut Best) {
        if best.squared_distance > enough {
            self.nearest_below(0, point, enough, best);
        }
    }

    fn nearest_below(&self, number: usize, point: &Point<D>, enough: f64, best: &mut Best) {
        let node = &self.nodes[number];
        if node.right == 0 {
            for (place, item) in (node.start..).zip(&self.items[node.start..node.end]) {
                let squared_distance = squared_distance(point, &item.point);
                if squared_distance < best.squared_distance {
                    *best = Best { squared_distance, place };
                }
            }
            return;
        }
        let left = (self.nodes[number + 1].least_from(point), number + 1);
        let right = (self.nodes[node.right].least_from(point), node.right);
        for (bound, child) in if left.0 <= right.0 { [left, right] } else { [right, left] } {
            if bound < best.squared_distance && best.squared_distance > enough {
                self.nearest_below(child, point, enough, best);
            }
        }
    }

    /// The squared distance from each of a few `items` to its nearest here. The lanes past theirs repeat the last.
    pub fn nearest_to_each(&self, items: &[Item<D>]) -> PerPoint {
        let group: [PerPoint; D] = from_fn(|axis| from_fn(|lane| items[lane.min(items.len() - 1)].point[axis]));
        let mut best = [f64::INFINITY; GROUP];
        self.nearest_to_each_below(0, &group, &mut best);
        best
    }

    fn nearest_to_each_below(&self, number: usize, group: &[PerPoint; D], best: &mut PerPoint) {
        let point = |lane: usize| -> Point<D> { from_fn(|axis| group[axis][lane]) };
        let node = &self.nodes[number];
        if node.right == 0 {
            let mut least = *best;
            for item in &self.items[node.start..node.end] {
                least = from_fn(|lane| min(squared_distance(&point(lane), &item.point), least[lane]));
            }
            *best = least;
            return;
        }
        let bounded =
            |child: usize| -> (PerPoint, usize) { (from_fn(|lane| self.nodes[child].least_from(&point(lane))), child) };
        let left = bounded(number + 1);
        let right = bounded(node.right);
        let is_left_nearer = left.0[GROUP / 2] <= right.0[GROUP / 2];
        for (bounds, child) in if is_left_nearer { [&left, &right] } else { [&right, &left] } {
            if bounds.iter().zip(&*best).fold(false, |any, (bound, best)| any | (bound < best)) {
                self.nearest_to_each_below(*child, group, best);
            }
        }
    }

    /// Raises `greatest` to the greatest squared distance from `point` to an item.
    pub fn farthest(&self, point: &Point<D>, greatest: &mut f64) {
        self.farthest_below(0, point, greatest);
    }

    fn farthest_below(&self, number: usize, point: &Point<D>, greatest: &mut f64) {
        let node = &self.nodes[number];
        if node.greatest_from(point) <= *greatest {
            return;
        }
        if node.right == 0 {
            let distances = self.items[node.start..node.end].iter().map(|item| squared_distance(point, &item.point));
            *greatest = distances.fold(*greatest, max);
        } else {
            self.farthest_below(number + 1, point, greatest);
            self.farthest_below(node.right, point, greatest);
        }
    }

    /// The first position of an item at just this squared distance from `point`.
    pub fn first_at(&self, point: &Point<D>, squared: f64) -> Option<usize> {
        let mut first = usize::MAX;
        self.first_below(0, point, squared, &mut first);
        (first < usize::MAX).then_some(first)
    }

    fn first_below(&self, number: usize, point: &Point<D>, squared: f64, first: &mut usize) {
        let node = &self.nodes[number];
        if node.first_position >= *first || node.least_from(point) > squared || node.greatest_from(point) < squared {
            return;
        }
        if node.right == 0 {
            let items = self.items[node.start..node.end].iter();
            let at_distance = items.filter(|item| squared_distance(point, &item.point) == squared);
            *first = at_distance.map(|item| item.position).fold(*first, usize::min);
            return;
        }
        // The earlier child comes first, so that many equal points cost no more than one.
        let mut children = [number + 1, node.right];
        children.sort_by_key(|&child| self.nodes[child].first_position);
        for child in children {
            self.first_below(child, point, squared, first);
        }
    }
}

impl<const D: usize> Node<D> {
    #[inline(always)]
    fn least_from(&self, point: &Point<D>) -> f64 {
        sum_of_squares::<D>(from_fn(|axis| max(max(self.low[axis] - point[axis], point[axis] - self.high[axis]), 0.0)))
    }

    #[inline(always)]
    fn greatest_from(&self, point: &Point<D>) -> f64 {
        sum_of_squares::<D>(from_fn(|axis| max(point[axis] - self.low[axis], self.high[axis] - point[axis])))
    }
}

/// Calls a function that is generic over the dimension of its trees, with the least that holds `dim`.
macro_rules! with_tree_dim {
    ($dim:expr, $function:ident($($argument:expr),*)) => {
        match $dim {
            ..=2 => $function::<2>($($argument),*),
            3 => $function::<3>($($argument),*),
            4..=5 => $function::<5>($($argument),*),
            _ => $function::<8>($($argument),*),
        }
    };
}

pub(super) use with_tree_dim;
