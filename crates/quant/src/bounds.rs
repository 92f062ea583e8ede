//! What a scan reports about one set.

use std::array::from_fn;

use flyset_simd::lanes::{TILE, max, min};
use wide::f32x4;

use crate::{
    bounder::Bounder,
    tile::{Kind, Side},
};

/// Bounds on the entries between a query and one set, summed up.
#[derive(Clone, Copy, Debug)]
pub struct Bounds<'a> {
    bounder: &'a Bounder,
    side: Side,
    summaries: &'a [TileSummary],
    backward: &'a [f32],
}

/// What each row of a tile makes of a set. The least and the greatest distance are squared.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TileSummary {
    pub least: f32x4,
    greatest: f32x4,
    total: [f64; TILE],
}

impl TileSummary {
    /// Also lowers `backward` to the least entry of each vector. The total stays 0 unless `SUMS_TOTAL`.
    ///
    /// This runs for every code and tile. `fast_min` and `fast_max` are one instruction each, as they ignore NaN.
    #[inline(always)]
    pub fn of<const SUMS_TOTAL: bool>(entries: &[f32x4], backward: &mut [f32], kind: Kind) -> Self {
        let mut least = f32x4::splat(f32::INFINITY);
        let mut greatest = f32x4::splat(f32::NEG_INFINITY);
        let mut total = [0.0; TILE];
        for (&entries, backward) in entries.iter().zip(backward) {
            least = least.fast_min(entries);
            greatest = greatest.fast_max(entries);
            if SUMS_TOTAL {
                let values = if kind == Kind::Distances { entries.sqrt() } else { entries }.to_array();
                total = from_fn(|lane| total[lane] + f64::from(values[lane]));
            }
            *backward = min(across(entries, min), *backward);
        }
        Self { least, greatest, total }
    }
}

impl<'a> Bounds<'a> {
    pub(crate) fn new(bounder: &'a Bounder, side: Side, summaries: &'a [TileSummary], backward: &'a [f32]) -> Self {
        Self { bounder, side, summaries, backward }
    }

    /// For each vector of the query, in order, the least of its entries.
    #[inline]
    pub fn forward(self) -> impl ExactSizeIterator<Item = f64> {
        self.bounder.places.iter().map(move |&place| {
            let least = self.summaries[place / TILE].least.as_array();
            self.value(least[place % TILE])
        })
    }

    /// For each code of the set, in order, the least of its entries.
    #[inline]
    pub fn backward(self) -> impl ExactSizeIterator<Item = f64> {
        self.backward.iter().map(move |&entry| self.value(entry))
    }

    /// The greatest entry.
    #[inline]
    pub fn greatest(self) -> f64 {
        let by_tile = self.summaries.iter().map(|summary| across(summary.greatest, max));
        self.value(by_tile.fold(f32::NEG_INFINITY, max))
    }

    /// The sum of all entries.
    ///
    /// After [`Bounder::without_total`] it is a bound that says nothing: infinity from above, and from below 0 for
    /// distances and minus infinity for dot products.
    #[inline]
    pub fn total(self) -> f64 {
        if !self.bounder.sums_total {
            return match (self.side, self.bounder.kind) {
                (Side::Lower, Kind::Distances) => 0.0,
                (Side::Lower, Kind::NegatedDots) => f64::NEG_INFINITY,
                (Side::Upper, _) => f64::INFINITY,
            };
        }
        let rows = 0..self.bounder.places.len();
        let total: f64 = rows.map(|row| self.summaries[row / TILE].total[row % TILE]).sum();
        total * self.bounder.unit
    }

    /// An entry of a scan, in the caller's terms: not squared, and not in units.
    #[inline(always)]
    fn value(self, entry: f32) -> f64 {
        let in_units = if self.bounder.kind == Kind::Distances { entry.sqrt() } else { entry };
        f64::from(in_units) * self.bounder.unit
    }
}

/// Picks among the lanes, pairing them as two vector shuffles do.
#[inline(always)]
fn across(lanes: f32x4, pick: impl Fn(f32, f32) -> f32) -> f32 {
    let [a, b, c, d] = lanes.to_array();
    pick(pick(a, c), pick(b, d))
}
