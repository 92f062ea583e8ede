//! The loops over codes. Each is written once, and compiled for every backend.
//!
//! They work on batches of codes, one tile of the query at a time, so that the inner loops are short and never branch
//! on the data:
//!
//! ```text
//! for each batch of sets:
//!     for each tile of the query:
//!         bound the entries of the tile with each code of the batch    (Multiply)
//!         sum up each set's entries, and drop it if past the cutoff    (Batch::summarize)
//!     report the sets that are left
//! ```
//!
//! Whether an item stays cannot be predicted. So a list is filtered without a branch: every item is written to the next
//! free place, and that place advances only if the item stays.

use std::ops::Range;

use flyset_simd::lanes::{Line, Simd, Task, dispatch, min};
use wide::{f32x4, i32x4};

use crate::{
    bounder::Bounder,
    bounds::{Bounds, TileSummary},
    codes::Codes,
    tile::{Kind, Side, Tile},
};

/// Codes between the one that is measured and the one that starts to load. Too few leave the scan waiting for memory,
/// and too many outrun the loads that a core can have in flight.
pub(crate) const AHEAD: usize = 12;
/// Codes in a batch. More spread the cost of starting a loop, but a batch must stay in the cache from tile to tile.
const BATCH: usize = 256;
/// A set of up to this many codes is listed by one copy of fixed length. More would waste stores on the shortest sets.
const SHORT_SET: usize = 8;

/// The two forms of [`Batch::summarize`].
pub(crate) const WITH_TOTAL: bool = true;
const WITHOUT_TOTAL: bool = false;

impl Bounder {
    /// For each of the `chosen` codes, whether it may be within `limit` of some query vector.
    ///
    /// # Panics
    /// If one is not in `codes`, or they have a smaller dimension.
    pub fn near(&self, codes: Codes<'_>, chosen: &[usize], limit: f64) -> Vec<bool> {
        let limit = f32x4::splat(self.in_units(limit));
        let mut near = vec![false; chosen.len()];
        let mut products = Products::default();
        // The codes of a batch that no tile has been near so far, and their places in it.
        let mut far = Vec::new();
        let mut places = Vec::new();
        chosen.iter().take(AHEAD).for_each(|&code| codes.load(code));
        for (start, near) in (0..).step_by(BATCH).zip(near.chunks_mut(BATCH)) {
            // Typical vectors come last in the query, and are the likeliest to be near.
            let mut tiles = self.tiles.iter().rev();
            let Some(tile) = tiles.next() else { break };
            let entries = products.run(self, tile, Side::Lower, codes, &chosen[start..], near.len());
            for (near, &entries) in near.iter_mut().zip(entries) {
                *near = entries.simd_le(limit).any();
            }
            for tile in tiles {
                places.resize(near.len(), 0);
                let mut count = 0;
                for (place, &is_near) in near.iter().enumerate() {
                    places[count] = place;
                    count += usize::from(!is_near);
                }
                far.clear();
                far.extend(places[..count].iter().map(|&place| chosen[start + place]));
                let entries = products.run(self, tile, Side::Lower, codes, &far, count);
                for (&place, &entries) in places.iter().zip(entries) {
                    near[place] = entries.simd_le(limit).any();
                }
            }
        }
        near
    }

    /// Bounds the entries between the query and each of `sets`, which are runs of `codes`, and calls `each` with the
    /// set's position and its bounds. It skips a set that some query vector is farther than `cutoff` from.
    ///
    /// # Panics
    /// If a set is empty or not in `codes`, or they have a smaller dimension.
    #[inline]
    pub fn bound(
        &self,
        codes: Codes<'_>,
        sets: &[Range<usize>],
        side: Side,
        cutoff: f64,
        mut each: impl FnMut(usize, Bounds<'_>),
    ) {
        let mut batch = Batch::default();
        let mut first = 0;
        sets.iter().cloned().flatten().take(AHEAD).for_each(|code| codes.load(code));
        while first < sets.len() {
            let count = batch.fill(self, &sets[first..]);
            batch.run(self, codes, side, self.in_units(cutoff));
            for member in &batch.members {
                let summaries = &batch.summaries[member.number * self.tiles.len()..][..self.tiles.len()];
                let backward = &batch.backward[member.codes.clone()];
                each(first + member.number, Bounds::new(self, side, summaries, backward));
            }
            first += count;
        }
    }

    /// For each of the `chosen` codes, a lower bound on its least entry with up to four vectors of the query, in a unit
    /// that is the same for every query. Unstable: for flyset's own crates.
    ///
    /// # Panics
    /// If one is not in `codes`, or they have a smaller dimension.
    #[doc(hidden)]
    pub fn least_entries(&self, codes: Codes<'_>, chosen: &[usize]) -> Vec<f32> {
        chosen.iter().take(AHEAD).for_each(|&code| codes.load(code));
        let mut products = Products::default();
        let entries = products.run(self, &self.tiles[0], Side::Lower, codes, chosen, chosen.len());
        let least = |entries: &f32x4| entries.to_array().into_iter().fold(f32::INFINITY, min);
        let unsquare = |entry: f32| if self.kind == Kind::Distances { entry.sqrt() } else { entry };
        entries.iter().map(least).map(unsquare).collect()
    }

    /// A limit in the terms of [`Products::run`], rounded up.
    pub(crate) fn in_units(&self, limit: f64) -> f32 {
        self.kind.in_units(limit / self.unit)
    }
}

/// Whole sets, with about [`BATCH`] codes together.
#[derive(Default)]
struct Batch {
    /// Those that have not been cut off.
    members: Vec<Member>,
    /// The codes of the members, then a few of the next batch to load ahead.
    chosen: Vec<usize>,
    /// For each set and tile.
    summaries: Vec<TileSummary>,
    /// For each code of each set.
    backward: Vec<f32>,
    products: Products,
}

#[derive(Clone)]
struct Member {
    /// Its position among the sets of the batch.
    number: usize,
    first_code: usize,
    /// Its place in `backward`.
    codes: Range<usize>,
}

impl Batch {
    /// Takes the first of `sets`, and says how many.
    fn fill(&mut self, bounder: &Bounder, sets: &[Range<usize>]) -> usize {
        self.members.clear();
        self.chosen.clear();
        for (number, set) in sets.iter().enumerate() {
            let start = self.chosen.len();
            if start >= BATCH {
                break;
            }
            self.members.push(Member { number, first_code: set.start, codes: start..start + set.len() });
            // Most sets are short, and a fixed length saves a branch that could not be predicted.
            self.chosen.extend_from_slice(&std::array::from_fn::<_, SHORT_SET, _>(|at| set.start + at));
            self.chosen.extend(set.start + SHORT_SET..set.end);
            self.chosen.truncate(start + set.len());
        }
        self.backward.clear();
        self.backward.resize(self.chosen.len(), f32::INFINITY);
        self.summaries.resize(self.members.len() * bounder.tiles.len(), TileSummary::default());
        self.chosen.extend(sets[self.members.len()..].iter().cloned().flatten().take(AHEAD));
        self.members.len()
    }

    /// Chooses the loop once for the batch, so that no loop asks whether to sum.
    fn run(&mut self, bounder: &Bounder, codes: Codes<'_>, side: Side, cutoff: f32) {
        if bounder.sums_total {
            self.summarize::<WITH_TOTAL>(bounder, codes, side, cutoff);
        } else {
            self.summarize::<WITHOUT_TOTAL>(bounder, codes, side, cutoff);
        }
    }

    fn summarize<const SUMS_TOTAL: bool>(&mut self, bounder: &Bounder, codes: Codes<'_>, side: Side, cutoff: f32) {
        let Self { members, chosen, summaries, backward, products } = self;
        let mut count = backward.len();
        for (number, tile) in bounder.tiles.iter().enumerate() {
            let mut rest = products.run(bounder, tile, side, codes, chosen, count);
            let before = members.len();
            let mut kept = 0;
            for at in 0..before {
                let member = members[at].clone();
                let (entries, later) = rest.split_at(member.codes.len());
                rest = later;
                let summary = TileSummary::of::<SUMS_TOTAL>(entries, &mut backward[member.codes.clone()], bounder.kind);
                summaries[member.number * bounder.tiles.len() + number] = summary;
                let is_within_cutoff = summary.least.simd_le(f32x4::splat(cutoff)).all();
                members[kept] = member;
                kept += usize::from(is_within_cutoff);
            }
            members.truncate(kept);
            let has_more_tiles = number + 1 < bounder.tiles.len();
            if kept < before && has_more_tiles {
                chosen.clear();
                for member in members.iter() {
                    chosen.extend(member.first_code..member.first_code + member.codes.len());
                }
                count = chosen.len();
            }
        }
    }
}

/// Memory for the products of a tile with a batch.
#[derive(Default)]
pub(crate) struct Products {
    entries: Vec<f32x4>,
}

impl Products {
    /// Bounds on the entries of the first `count` of `chosen`. Distances are squared.
    pub fn run(
        &mut self,
        bounder: &Bounder,
        tile: &Tile,
        side: Side,
        codes: Codes<'_>,
        chosen: &[usize],
        count: usize,
    ) -> &[f32x4] {
        if self.entries.len() < count {
            self.entries.resize(count, f32x4::ZERO);
        }
        let entries = &mut self.entries[..count];
        dispatch(bounder.backend, Multiply { tile, side, kind: bounder.kind, codes, chosen, entries });
        &self.entries[..count]
    }
}

/// Evaluates the [`Terms`](crate::tile::Terms) of a tile for each chosen code. All of it is inlined into `dispatch`,
/// since only there may the backend's instructions be used.
struct Multiply<'a> {
    tile: &'a Tile,
    side: Side,
    kind: Kind,
    codes: Codes<'a>,
    chosen: &'a [usize],
    entries: &'a mut [f32x4],
}

impl Task for Multiply<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        match self.tile.rows {
            1 => self.multiply::<S, 1>(simd),
            2 => self.multiply::<S, 2>(simd),
            3 => self.multiply::<S, 3>(simd),
            _ => self.multiply::<S, 4>(simd),
        }
    }
}

impl Multiply<'_> {
    #[inline(always)]
    fn multiply<S: Simd, const ROWS: usize>(self, simd: S) {
        // A loop of known length unrolls, and these are the lengths of most embeddings: one line holds up to 128
        // coordinates, and three hold 384.
        let weights = self.tile.weights.as_chunks::<ROWS>().0;
        match weights.len() {
            1 => self.each(simd, &weights[..1]),
            3 => self.each(simd, &weights[..3]),
            _ => self.each(simd, weights),
        }
    }

    #[inline(always)]
    fn each<S: Simd, const ROWS: usize>(self, simd: S, weights: &[[[Line; 2]; ROWS]]) {
        let Self { tile, side, kind, codes, chosen, entries } = self;
        let terms = tile.terms[side as usize];
        let offset = i32x4::from_array(tile.offset);
        for (at, (entries, &code)) in entries.iter_mut().zip(chosen).enumerate() {
            let (head, body) = codes.get(code, weights.len());
            let later = codes.start_loading(chosen.get(at + AHEAD).copied().unwrap_or(code));
            let dots = i32x4::from_array(simd.dots(body, weights, later));
            let centred_dots = f32x4::from_i32x4(dots + dots - offset);
            *entries = terms.evaluate(kind, head, centred_dots);
        }
    }
}
