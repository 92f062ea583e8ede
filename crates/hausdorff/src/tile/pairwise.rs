//! Sums that come one after another, added as if they were the lanes of one vector.
//!
//! `reduce_sum` adds the upper half of the lanes to the lower, again and again. With four lanes that is
//! (0 + 2) + (1 + 3). So if the lanes come in the order 0, 2, 1, 3, it is the usual pairwise summation.

use std::ops::Add;

use flyset_simd::lanes::MAX_LANES;

/// The lanes of the widest vector, with those that are added together next to one another.
const ORDER: [usize; MAX_LANES] = [0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15];

/// The levels of the tree of sums over those lanes.
pub(super) const LEVELS: usize = MAX_LANES.ilog2() as usize + 1;

/// The lane to push on this `turn`, of `lanes` in all. Every other item of an order is the order of half as many.
#[inline(always)]
pub(super) fn lane_on(turn: usize, lanes: usize) -> usize {
    ORDER[turn * (MAX_LANES / lanes)]
}

/// `N` pairwise sums, side by side.
pub(super) struct PairwiseSums<'a, V, const N: usize> {
    /// At each level, the sums of 2^level terms that wait for as many more. The memory is lent, so that it need not be
    /// cleared for each use.
    waiting: &'a mut [[V; N]; LEVELS],
    pushed: usize,
}

impl<'a, V: Copy + Add<Output = V>, const N: usize> PairwiseSums<'a, V, N> {
    #[inline(always)]
    pub fn new(waiting: &'a mut [[V; N]; LEVELS]) -> Self {
        Self { waiting, pushed: 0 }
    }

    /// Adds a term to each sum.
    #[inline(always)]
    pub fn push(&mut self, mut terms: [V; N]) {
        // Levels fill as the digits of a binary counter do, and the full ones at the bottom carry.
        let full_levels = self.pushed.trailing_ones() as usize;
        for earlier in &self.waiting[..full_levels] {
            for at in 0..N {
                terms[at] = earlier[at] + terms[at];
            }
        }
        self.waiting[full_levels] = terms;
        self.pushed += 1;
    }

    /// The sums. The number of terms must be a power of two.
    #[inline(always)]
    pub fn finish(self) -> [V; N] {
        debug_assert!(self.pushed.is_power_of_two());
        self.waiting[self.pushed.ilog2() as usize]
    }
}
