use flyset_simd::{Backend, lanes::dispatch};

use crate::{
    kernel::Excess,
    tree::{LEAF, Leaf, Node, greatest_difference},
};

/// Covers the rounding of a feature and of a distance, relative to their sizes. That is under 1e-14 at dimension 16.
pub(crate) const ROUNDING: f64 = 1e-13;

/// A query, as a range for each feature. A set is at least as far as any of its features is outside that range.
#[derive(Clone, Debug)]
pub struct Window {
    pub(crate) floors: Vec<f64>,
    pub(crate) ceilings: Vec<f64>,
}

impl Window {
    pub(crate) fn new(floors: Vec<f64>, ceilings: Vec<f64>) -> Self {
        Self { floors, ceilings }
    }

    /// The least window that holds all of these, if there are any.
    pub(crate) fn hull(windows: &[Self]) -> Option<Self> {
        let mut hull = windows.first()?.clone();
        for window in windows {
            hull.floors.iter_mut().zip(&window.floors).for_each(|(floor, &other)| *floor = floor.min(other));
            hull.ceilings.iter_mut().zip(&window.ceilings).for_each(|(ceiling, &other)| *ceiling = ceiling.max(other));
        }
        Some(hull)
    }

    /// A lower bound on the distance to every set under `node`. It is not negative.
    #[inline(always)]
    pub fn bound(&self, node: Node<'_>) -> f64 {
        let above = greatest_difference(node.least, &self.ceilings);
        let below = greatest_difference(&self.floors, node.greatest);
        above.max(below) * (1.0 - ROUNDING)
    }

    /// Calls `each` with the place in `leaf` and the lower bound of every set that has its bit in `among`, and may be within
    /// `limit`. Unstable: for flyset's own crates.
    #[doc(hidden)]
    #[inline]
    pub fn survivors_among(
        &self,
        backend: Backend,
        leaf: &Leaf<'_>,
        among: u64,
        limit: f64,
        mut each: impl FnMut(usize, f64),
    ) {
        let step = leaf.node.step();
        let excess = dispatch(backend, Excess { leaf, step, floors: &self.floors, ceilings: &self.ceilings });
        let safe_step = step * (1.0 - ROUNDING);
        let most_steps = (limit / safe_step + 1.0) as i16;
        let present = u64::MAX >> (LEAF - leaf.rows().len());
        let mut passing = among & present & bits(excess.map(|steps| steps <= most_steps));
        while passing != 0 {
            let lane = passing.trailing_zeros() as usize;
            passing &= passing - 1;
            let bound = f64::from(excess[lane]) * safe_step;
            if bound <= limit {
                each(lane, bound);
            }
        }
    }

    /// Calls `each` with the number and the lower bound of every set of `leaf` that may be within `limit`.
    #[inline]
    pub fn survivors(&self, backend: Backend, leaf: &Leaf<'_>, limit: f64, mut each: impl FnMut(u32, f64)) {
        let step = leaf.node.step();
        let excess = dispatch(backend, Excess { leaf, step, floors: &self.floors, ceilings: &self.ceilings });
        let safe_step = step * (1.0 - ROUNDING);
        // Most sets fail, and whole numbers show that more cheaply.
        let most_steps = (limit / safe_step + 1.0) as i16;
        if excess.iter().fold(true, |all, &steps| all & (steps > most_steps)) {
            return;
        }
        for (&row, &steps) in leaf.rows().iter().zip(&excess).filter(|&(_, &steps)| steps <= most_steps) {
            let bound = leaf.bound().max(f64::from(steps) * safe_step);
            if bound <= limit {
                each(row, bound);
            }
        }
    }
}

/// A bit for each set of a leaf, the first lowest. Unstable: for flyset's own crates.
#[doc(hidden)]
#[inline(always)]
pub fn bits(flags: [bool; LEAF]) -> u64 {
    /// Multiplying by this gathers the lowest bits of eight bytes in the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let bytes = flags.map(u8::from);
    let eights = bytes.as_chunks().0;
    u64::from_le_bytes(std::array::from_fn(|at| (u64::from_le_bytes(eights[at]).wrapping_mul(GATHER) >> 56) as u8))
}
