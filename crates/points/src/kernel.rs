//! The loop over the codes of a leaf. It is plain Rust, which the compiler vectorises for each backend.

use flyset_simd::lanes::{Simd, Task, max, min};

use crate::tree::{LEAF, Leaf};

/// A place this many steps from a leaf's codes counts as no farther, so that differences fit 16 bits.
const FARTHEST: f64 = 16_000.0;
/// Rounding may have moved a code, or a place among the codes, by far less than this many steps.
pub(crate) const SLIP: f64 = 1e-6;
/// Features whose places are worked out at a time, in one loop that vectorises.
const RUN: usize = 32;

/// For each set of a leaf, a number of steps that one of its features is outside the floors and the ceilings, at least.
pub(crate) struct Excess<'a> {
    pub leaf: &'a Leaf<'a>,
    pub step: f64,
    pub floors: &'a [f64],
    pub ceilings: &'a [f64],
}

impl Task for Excess<'_> {
    type Output = [i16; LEAF];

    /// A code c stands for a feature between c and c + 1 steps above the node's least.
    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> [i16; LEAF] {
        let per_step = 1.0 / self.step;
        let mut excess = [0_i16; LEAF];
        let limits = self.floors.chunks(RUN).zip(self.ceilings.chunks(RUN));
        let stored = self.leaf.node.least.chunks(RUN).zip(self.leaf.codes.chunks(RUN));
        for ((floors, ceilings), (least, codes)) in limits.zip(stored) {
            let mut lows = [0; RUN];
            let mut highs = [0; RUN];
            for ((low, floor), least) in lows.iter_mut().zip(floors).zip(least) {
                *low = nearest_whole((floor - least) * per_step - 1.5 - SLIP);
            }
            for ((high, ceiling), least) in highs.iter_mut().zip(ceilings).zip(least) {
                *high = nearest_whole((ceiling - least) * per_step + 0.5 + SLIP);
            }
            for ((codes, low), high) in codes.iter().zip(lows).zip(highs) {
                for (excess, &code) in excess.iter_mut().zip(codes) {
                    let code = i16::from(code);
                    *excess = (*excess).max(low.wrapping_sub(code)).max(code.wrapping_sub(high));
                }
            }
        }
        excess
    }
}

/// Rounds, within ±[`FARTHEST`]. Unlike `f64::round` and `as`, it vectorises.
#[inline(always)]
pub(crate) fn nearest_whole(value: f64) -> i16 {
    /// At 1.5 x 2^52 the last place of a float64 is 1, so the low bits of a sum with this are the whole number.
    const SHIFT: f64 = 6_755_399_441_055_744.0;
    let within = min(max(value, -FARTHEST), FARTHEST);
    (within + SHIFT).to_bits() as i16
}
