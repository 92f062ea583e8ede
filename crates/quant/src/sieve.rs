//! Tests of single vectors against a limit, which work out no bound on a whole set.

use std::ops::Range;

use flyset_simd::lanes::TILE;
use wide::f32x4;

use crate::{
    bounder::Bounder,
    codes::Codes,
    scan::{AHEAD, Products},
    tile::{Side, Tile},
};

/// A *mask* has a bit for each row of a tile that a code may be near.
const ALL_ROWS: u32 = (1 << TILE) - 1;
/// The sets that go through the rounds together. Each round starts by waiting for memory, so there are many.
const SETS_PER_BATCH: usize = 1024;
/// Few sets last for this many rounds, and a round of few costs far more for each.
const MOST_ROUNDS: usize = 12;

/// A set that has passed so far.
#[derive(Clone, Copy)]
struct Contender {
    first_code: usize,
    len: usize,
    /// Its position among the sets.
    number: u32,
    /// The mask of the rows that some code of it has been near.
    met: u32,
}

impl Bounder {
    /// Says of each of `sets` whether each of its codes may be within `limit` of the query, and if `needs_forward`, also
    /// each query vector of it. It may pass a set that [`bound`](Self::bound) would rule out, and passes all if the
    /// query has over four vectors. It is not part of the stable interface.
    ///
    /// # Panics
    /// If a set is empty or not in `codes`, or they have a smaller dimension.
    #[doc(hidden)]
    pub fn sift(&self, codes: Codes<'_>, sets: &[Range<usize>], limit: f64, needs_forward: bool) -> Vec<bool> {
        let mut passes = vec![true; sets.len()];
        let [tile] = &self.tiles[..] else { return passes };
        let met = if needs_forward { 0 } else { ALL_ROWS };
        for (sets, passes) in sets.chunks(SETS_PER_BATCH).zip(passes.chunks_mut(SETS_PER_BATCH)) {
            let start =
                |(set, number): (&Range<usize>, u32)| Contender { first_code: set.start, len: set.len(), number, met };
            self.sift_batch(tile, codes, sets.iter().zip(0..).map(start).collect(), limit, passes);
        }
        passes
    }

    /// Each round tests one more code of each set, so a set leaves at its first far one. A set's first code comes last,
    /// as a caller has tested that by itself. Nothing branches on a length or a mask, which could not be predicted.
    fn sift_batch(&self, tile: &Tile, codes: Codes<'_>, mut sets: Vec<Contender>, limit: f64, passes: &mut [bool]) {
        let limit = f32x4::splat(self.in_units(limit));
        let mut products = Products::default();
        let mut chosen = Vec::with_capacity(sets.len());
        for position in 1..=MOST_ROUNDS {
            chosen.clear();
            chosen.extend(sets.iter().map(|set| set.first_code + if position < set.len { position } else { 0 }));
            chosen.iter().take(AHEAD).for_each(|&code| codes.load(code));
            let mut kept = 0;
            for (at, entries) in products.run(self, tile, Side::Lower, codes, &chosen, chosen.len()).iter().enumerate()
            {
                let mask = entries.simd_le(limit).to_bitmask();
                let set = Contender { met: sets[at].met | mask, ..sets[at] };
                let is_done = position == set.len;
                passes[set.number as usize] = (mask != 0) & (!is_done | (set.met == ALL_ROWS));
                sets[kept] = set;
                kept += usize::from((mask != 0) & !is_done);
            }
            sets.truncate(kept);
            if kept == 0 {
                return;
            }
        }
    }

    /// For each query vector's position and each set, calls `each` with their number and with every code of the set
    /// that may be within `limit` of that vector. It is not part of the stable interface.
    ///
    /// # Panics
    /// If a set is not in `codes`, they have a smaller dimension, or the query has no such vector.
    #[doc(hidden)]
    pub fn partners(
        &self,
        codes: Codes<'_>,
        wanted: impl Iterator<Item = (usize, Range<usize>)>,
        limit: f64,
        mut each: impl FnMut(usize, usize),
    ) {
        let limit = self.in_units(limit);
        let mut products = Products::default();
        let mut chosen = Vec::new();
        for (number, (position, set)) in wanted.enumerate() {
            let place = self.places[position];
            chosen.clear();
            chosen.extend(set);
            let entries = products.run(self, &self.tiles[place / TILE], Side::Lower, codes, &chosen, chosen.len());
            let near = chosen.iter().zip(entries).filter(|(_, entries)| entries.as_array()[place % TILE] <= limit);
            near.for_each(|(&code, _)| each(number, code));
        }
    }
}
