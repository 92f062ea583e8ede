//! The stored tree, and walking it with the lowest bound first.
//!
//! The tree is balanced, so its shape follows from the number of sets. A node over some leaves gives the first half of
//! them to its left child. Nodes are stored in that order: a node, its left subtree, and then its right.

use std::{cmp::Ordering, collections::BinaryHeap, ops::Range};

use flyset_simd::lanes::max;

use crate::error::Error;

/// The sets in a leaf: one cache line for each feature.
pub const LEAF: usize = 64;
/// The greatest code of a feature.
pub(crate) const LAST_CODE: f64 = 255.0;
/// Features that are compared together, so that one maximum need not wait for the one before.
const LANES: usize = 8;

/// A k-d tree over the features of many sets, as a view of what [`TreeParts`](crate::TreeParts) holds.
#[derive(Clone, Copy, Debug)]
pub struct SetTree<'a> {
    width: usize,
    nodes: &'a [f64],
    codes: &'a [[u8; LEAF]],
    rows: &'a [u32],
}

/// The range of each feature among the sets under a node.
#[derive(Clone, Copy, Debug)]
pub struct Node<'a> {
    pub(crate) least: &'a [f64],
    pub(crate) greatest: &'a [f64],
}

/// Up to 64 sets that are alike.
#[derive(Clone, Copy, Debug)]
pub struct Leaf<'a> {
    pub(crate) node: Node<'a>,
    number: usize,
    bound: f64,
    /// For each feature, a code for each set: the steps by which it is above the node's least, rounded down.
    pub(crate) codes: &'a [[u8; LEAF]],
    rows: &'a [u32],
}

/// A node by its number, and the leaves under it.
#[derive(Clone, Debug)]
pub(crate) struct Subtree {
    pub number: usize,
    pub leaves: Range<usize>,
}

impl Subtree {
    /// The left and the right, unless it is a leaf.
    #[inline]
    pub fn children(&self) -> Option<[Self; 2]> {
        let half = self.leaves.len() / 2;
        let middle = self.leaves.start + half;
        let left = Self { number: self.number + 1, leaves: self.leaves.start..middle };
        let right = Self { number: self.number + 2 * half, leaves: middle..self.leaves.end };
        (half > 0).then_some([left, right])
    }
}

impl Node<'_> {
    /// The least and the greatest coordinate along `axis` of all points under it, if they have `dim` coordinates.
    #[doc(hidden)]
    pub fn extent(&self, axis: usize, dim: usize) -> (f64, f64) {
        (self.least[axis], -self.least[dim + axis])
    }

    /// What a code of 1 stands for in a leaf with this range. All features share it, so that their codes compare.
    #[inline]
    pub(crate) fn step(&self) -> f64 {
        let widest = greatest_difference(self.greatest, self.least);
        (widest / LAST_CODE).max(f64::MIN_POSITIVE.sqrt())
    }
}

/// The greatest `a[i] - b[i]`, or 0.
#[inline(always)]
pub(crate) fn greatest_difference(a: &[f64], b: &[f64]) -> f64 {
    let (a, a_rest) = a.as_chunks::<LANES>();
    let (b, b_rest) = b.as_chunks::<LANES>();
    let mut greatest = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        greatest = std::array::from_fn(|lane| max(a[lane] - b[lane], greatest[lane]));
    }
    a_rest.iter().zip(b_rest).map(|(a, b)| a - b).chain(greatest).fold(0.0, |all, value| max(value, all))
}

impl Leaf<'_> {
    /// The numbers of its sets.
    pub fn rows(&self) -> &[u32] {
        self.rows
    }

    /// The lower bound that the walk gave all of them.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// Its position among the leaves of its tree.
    #[doc(hidden)]
    pub fn number(&self) -> usize {
        self.number
    }

    /// Its size.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        size_of_val(self.codes)
    }
}

impl<'a> SetTree<'a> {
    /// Views a tree of sets with `width` features each. The values are not checked, and wrong ones give wrong bounds.
    pub fn new(width: usize, nodes: &'a [f64], codes: &'a [u8], rows: &'a [u32]) -> Result<Self, Error> {
        let leaves = rows.len().div_ceil(LEAF);
        let fits = leaves > 0 && width > 0 && nodes.len() == (2 * leaves - 1) * 2 * width;
        if !fits || codes.len() != leaves * width * LEAF {
            return Err(Error::Malformed { what: "the parts of the tree" });
        }
        Ok(Self { width, nodes, codes: codes.as_chunks().0, rows })
    }

    /// Starts a walk. `bound` gives a lower bound on the distance to every set under a node.
    pub fn walk<F: FnMut(Node<'_>) -> f64>(self, mut bound: F) -> Walk<'a, F> {
        let root = Subtree { number: 0, leaves: 0..self.rows.len().div_ceil(LEAF) };
        let waiting = BinaryHeap::from([Waiting::new(bound(self.node(0)), root)]);
        Walk { tree: self, bound, waiting }
    }

    /// The leaves in the middle of `count` equal parts of the tree, as a walk would give them. Unstable: for flyset's
    /// own crates.
    #[doc(hidden)]
    pub fn sample(self, count: usize, mut bound: impl FnMut(Node<'_>) -> f64) -> impl Iterator<Item = Leaf<'a>> {
        let leaves = self.rows.len().div_ceil(LEAF);
        let count = count.min(leaves);
        (0..count).map(move |part| {
            let wanted = (2 * part + 1) * leaves / (2 * count);
            let mut subtree = Subtree { number: 0, leaves: 0..leaves };
            while let Some([left, right]) = subtree.children() {
                subtree = if left.leaves.contains(&wanted) { left } else { right };
            }
            self.leaf(Waiting::new(bound(self.node(subtree.number)), subtree))
        })
    }

    #[inline]
    fn node(&self, number: usize) -> Node<'a> {
        let (least, greatest) = self.nodes[number * 2 * self.width..][..2 * self.width].split_at(self.width);
        Node { least, greatest }
    }

    #[inline]
    fn leaf(&self, Waiting { bound, subtree }: Waiting) -> Leaf<'a> {
        let number = subtree.leaves.start;
        let codes = &self.codes[number * self.width..][..self.width];
        let rows = &self.rows[number * LEAF..self.rows.len().min((number + 1) * LEAF)];
        Leaf { node: self.node(subtree.number), number, bound, codes, rows }
    }
}

/// Hands out the leaves of a tree, the lowest bound first.
pub struct Walk<'a, F> {
    tree: SetTree<'a>,
    bound: F,
    waiting: BinaryHeap<Waiting>,
}

impl<'a, F: FnMut(Node<'_>) -> f64> Walk<'a, F> {
    /// The next leaf that may hold a set within `limit`, which must never rise from one call to the next.
    pub fn next_leaf(&mut self, limit: f64) -> Option<Leaf<'a>> {
        let mut next = self.waiting.pop()?;
        while next.bound <= limit {
            let Some([left, right]) = next.subtree.children() else { return Some(self.tree.leaf(next)) };
            let left = Waiting::new((self.bound)(self.tree.node(left.number)), left);
            let right = Waiting::new((self.bound)(self.tree.node(right.number)), right);
            let (nearer, farther) = if left >= right { (left, right) } else { (right, left) };
            if farther.bound <= limit {
                self.waiting.push(farther);
            }
            // The nearer child is often the next of all, and then never enters the heap.
            next = match self.waiting.peek_mut() {
                Some(mut first) if *first > nearer => std::mem::replace(&mut *first, nearer),
                _ => nearer,
            };
        }
        None
    }
}

/// A subtree that has not been opened. The greatest of these is the one to open next.
struct Waiting {
    bound: f64,
    subtree: Subtree,
}

impl Waiting {
    /// A bound that is NaN says nothing.
    #[inline]
    fn new(bound: f64, subtree: Subtree) -> Self {
        Self { bound: bound.max(f64::NEG_INFINITY), subtree }
    }
}

impl Ord for Waiting {
    /// Among equal bounds the smaller subtree comes first, so that a walk soon reaches a leaf.
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(other.subtree.leaves.len().cmp(&self.subtree.leaves.len()))
    }
}

impl PartialOrd for Waiting {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Waiting {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Waiting {}
