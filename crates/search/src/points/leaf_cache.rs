//! What is gathered about the sets of a leaf when a search first comes by. So nothing is stored for it, and a single
//! search reads only the leaves that it visits.

use std::sync::OnceLock;

use flyset_points::{LEAF, Leaf};

use crate::content::Sets;

type LazyList<T> = OnceLock<Box<[T]>>;

pub(super) struct LeafCache<T>(LazyList<LazyList<T>>);

impl<T> Default for LeafCache<T> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<T> LeafCache<T> {
    #[inline]
    pub fn get(&self, sets: &Sets, leaf: &Leaf<'_>, gather: impl FnOnce() -> Vec<T>) -> &[T] {
        let leaves = self.0.get_or_init(|| (0..sets.len().div_ceil(LEAF)).map(|_| OnceLock::new()).collect());
        leaves[leaf.number()].get_or_init(|| gather().into())
    }
}
