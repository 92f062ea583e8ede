//! Bounds sets from below and from above, by one product of each code with the query.
//!
//! It suits sets that are nearly all kept, and come in order of size. Each bound has the same bits as in
//! [`Bounder::bound`].

use std::ops::Range;

use flyset_simd::lanes::{Simd, Task, dispatch};
use wide::{f32x4, i32x4};

use crate::{
    bounder::Bounder,
    bounds::{Bounds, TileSummary},
    codes::Codes,
    scan::{AHEAD, WITH_TOTAL},
    tile::{Side, Tile},
};

impl Bounder {
    /// Calls `each` with the position of each of `sets`, its lower bounds and its upper bounds.
    /// It is not part of the stable interface.
    ///
    /// # Panics
    /// If a set is empty or not in `codes`, or they have a smaller dimension.
    #[doc(hidden)]
    #[inline]
    pub fn bound_both_sides(
        &self,
        codes: Codes<'_>,
        sets: &[Range<usize>],
        mut each: impl FnMut(usize, Bounds<'_>, Bounds<'_>),
    ) {
        let all_codes: Vec<usize> = sets.iter().cloned().flatten().collect();
        all_codes.iter().take(AHEAD).for_each(|&code| codes.load(code));
        let mut rest = &all_codes[..];
        let mut sides = [SideSums::default(), SideSums::default()];
        for (at, set) in sets.iter().enumerate() {
            let task = BoundSet { bounder: self, codes, chosen: rest, len: set.len(), sides: &mut sides };
            task.dispatch();
            rest = &rest[set.len()..];
            let [lower, upper] = &sides;
            let lower = Bounds::new(self, Side::Lower, &lower.summaries, &lower.backward);
            let upper = Bounds::new(self, Side::Upper, &upper.summaries, &upper.backward);
            each(at, lower, upper);
        }
    }
}

/// One side's bounds on one set.
#[derive(Default)]
struct SideSums {
    /// For each code, with the tile at hand.
    entries: Vec<f32x4>,
    /// For each tile.
    summaries: Vec<TileSummary>,
    /// For each code.
    backward: Vec<f32>,
}

/// Bounds the set whose codes are the first `len` of `chosen`. The rest are there to load ahead.
struct BoundSet<'a> {
    bounder: &'a Bounder,
    codes: Codes<'a>,
    chosen: &'a [usize],
    len: usize,
    sides: &'a mut [SideSums; 2],
}

impl Task for BoundSet<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) {
        for side in self.sides.iter_mut() {
            side.entries.resize(self.len, f32x4::ZERO);
            side.summaries.clear();
            side.backward.clear();
            side.backward.resize(self.len, f32::INFINITY);
        }
        for tile in &self.bounder.tiles {
            match tile.rows {
                1 => self.multiply::<S, 1>(simd, tile),
                2 => self.multiply::<S, 2>(simd, tile),
                3 => self.multiply::<S, 3>(simd, tile),
                _ => self.multiply::<S, 4>(simd, tile),
            }
            for side in self.sides.iter_mut() {
                side.summaries.push(TileSummary::of::<WITH_TOTAL>(
                    &side.entries,
                    &mut side.backward,
                    self.bounder.kind,
                ));
            }
        }
    }
}

impl BoundSet<'_> {
    /// Not generic, so that the kernel is compiled in this crate and only once.
    fn dispatch(self) {
        dispatch(self.bounder.backend, self);
    }

    #[inline(always)]
    fn multiply<S: Simd, const ROWS: usize>(&mut self, simd: S, tile: &Tile) {
        let Self { bounder, codes, chosen, len, .. } = *self;
        let weights = tile.weights.as_chunks::<ROWS>().0;
        let offset = i32x4::from_array(tile.offset);
        for (at, &code) in chosen[..len].iter().enumerate() {
            let (head, body) = codes.get(code, weights.len());
            let later = codes.start_loading(chosen.get(at + AHEAD).copied().unwrap_or(code));
            let dots = i32x4::from_array(simd.dots(body, weights, later));
            let centred_dots = f32x4::from_i32x4(dots + dots - offset);
            for (sums, terms) in self.sides.iter_mut().zip(&tile.terms) {
                sums.entries[at] = terms.evaluate(bounder.kind, head, centred_dots);
            }
        }
    }
}
