//! Many queries that are alike against one tree, with one fixed limit, as a self-join has them.
//!
//! ```text
//! walk the tree once, with the hull of all windows
//! for each leaf, and each window that reaches it:
//!     for each run of features, until no set is left:
//!         turn the window, widened by the limit, into a range of the leaf's codes
//!         drop the sets that have a code outside it
//! ```
//!
//! No set needs a bound, only a yes or a no, so the codes are compared as bytes.

use flyset_simd::{
    Backend,
    lanes::{Simd, Task, dispatch_without_avx512},
};

use crate::{
    kernel::{SLIP, nearest_whole},
    tree::{LAST_CODE, LEAF, Leaf, SetTree},
    window::{ROUNDING, Window},
};

/// Features between two looks at whether any set is left.
const RUN: usize = 16;

impl SetTree<'_> {
    /// For each of `windows`, the numbers of the wanted sets that may be within `limit`. It is not part of the stable
    /// interface.
    #[doc(hidden)]
    pub fn join(
        self,
        backend: Backend,
        windows: &[Window],
        limit: f64,
        is_wanted: impl Fn(u32) -> bool,
    ) -> Vec<Vec<u32>> {
        let mut found = vec![Vec::new(); windows.len()];
        let Some(hull) = Window::hull(windows) else { return found };
        let mut walk = self.walk(|node| hull.bound(node));
        while let Some(leaf) = walk.next_leaf(limit) {
            let mut dropped = [u8::MAX; LEAF];
            dropped.iter_mut().zip(leaf.rows()).filter(|(_, row)| is_wanted(**row)).for_each(|(mark, _)| *mark = 0);
            if dropped.contains(&0) {
                dispatch_without_avx512(backend, Join { leaf: &leaf, dropped, windows, limit, found: &mut found });
            }
        }
        found
    }
}

struct Join<'a> {
    leaf: &'a Leaf<'a>,
    /// For each set of the leaf, 0 unless it is out from the start.
    dropped: [u8; LEAF],
    windows: &'a [Window],
    limit: f64,
    found: &'a mut [Vec<u32>],
}

impl Task for Join<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let per_step = 1.0 / self.leaf.node.step();
        // The limit in steps, with room for the rounding of features, codes and places.
        let reach = self.limit * per_step * (1.0 + 4.0 * ROUNDING) + SLIP;
        for (at, window) in self.windows.iter().enumerate() {
            if window.bound(self.leaf.node) <= self.limit
                && let Some(dropped) = self.test(window, per_step, reach)
            {
                let rows = self.leaf.rows().iter().zip(dropped);
                self.found[at].extend(rows.filter(|&(_, mark)| mark == 0).map(|(&row, _)| row));
            }
        }
    }
}

impl Join<'_> {
    /// Which sets are out, or `None` if all are. A code c stands for a feature between c and c + 1 steps above the least.
    #[inline(always)]
    fn test(&self, window: &Window, per_step: f64, reach: f64) -> Option<[u8; LEAF]> {
        let mut dropped = self.dropped;
        // Pivots come last, and tell the most.
        let limits = window.floors.rchunks(RUN).zip(window.ceilings.rchunks(RUN));
        let stored = self.leaf.node.least.rchunks(RUN).zip(self.leaf.codes.rchunks(RUN));
        for ((floors, ceilings), (least, codes)) in limits.zip(stored) {
            let mut lows = [0; RUN];
            let mut highs = [0; RUN];
            // A place that is NaN, as with an infinite limit and window, leaves every code in.
            for ((low, floor), least) in lows.iter_mut().zip(floors).zip(least) {
                *low = as_code(nearest_whole((floor - least) * per_step - reach - 0.5));
            }
            for ((high, ceiling), least) in highs.iter_mut().zip(ceilings).zip(least) {
                *high = as_code(-nearest_whole((least - ceiling) * per_step - reach + 0.5));
            }
            let mut marks = [0; LEAF];
            for ((codes, &low), &high) in codes.iter().zip(&lows).zip(&highs) {
                for (mark, &code) in marks.iter_mut().zip(codes) {
                    *mark |= low.saturating_sub(code) | code.saturating_sub(high);
                }
            }
            dropped.iter_mut().zip(marks).for_each(|(dropped, mark)| *dropped |= mark);
            if dropped.iter().fold(true, |all, &mark| all & (mark != 0)) {
                return None;
            }
        }
        Some(dropped)
    }
}

#[inline(always)]
fn as_code(place: i16) -> u8 {
    place.clamp(0, LAST_CODE as i16) as u8
}
