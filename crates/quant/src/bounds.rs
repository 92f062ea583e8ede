use std::array::from_fn;

use wide::f32x4;

use crate::{Bounder, Entries, lanes::TILE};

/// Bounds on the entries between a query and one set, summed up.
#[derive(Clone, Copy, Debug)]
pub struct Bounds<'a> {
    bounder: &'a Bounder,
    reaches: &'a [Reach],
    backward: &'a [f32],
}

/// What each row of a tile makes of a set. The least and the greatest distance are squared.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reach {
    pub least: f32x4,
    greatest: f32x4,
    total: [f64; TILE],
}

impl Reach {
    /// Also lowers `backward` to the least entry of each vector.
    #[inline(always)]
    pub fn of(entries: &[f32x4], backward: &mut [f32], kind: Entries) -> Self {
        let (mut least, mut greatest, mut total) =
            (f32x4::splat(f32::INFINITY), f32x4::splat(f32::NEG_INFINITY), [0.0; TILE]);
        for (&entries, backward) in entries.iter().zip(backward) {
            (least, greatest) = (least.fast_min(entries), greatest.fast_max(entries));
            let values = if kind == Entries::Distances { entries.sqrt() } else { entries }.to_array();
            total = from_fn(|lane| total[lane] + f64::from(values[lane]));
            *backward = min(across(entries, min), *backward);
        }
        Self { least, greatest, total }
    }
}

impl<'a> Bounds<'a> {
    pub(crate) fn new(bounder: &'a Bounder, reaches: &'a [Reach], backward: &'a [f32]) -> Self {
        Self { bounder, reaches, backward }
    }

    /// For each vector of the query, in order, the least of its entries.
    #[inline]
    pub fn forward(self) -> impl ExactSizeIterator<Item = f64> {
        self.bounder
            .places
            .iter()
            .map(move |&place| self.value(self.reaches[place / TILE].least.as_array()[place % TILE]))
    }

    /// For each code of the set, in order, the least of its entries.
    #[inline]
    pub fn backward(self) -> impl ExactSizeIterator<Item = f64> {
        self.backward.iter().map(move |&entry| self.value(entry))
    }

    /// The greatest entry.
    #[inline]
    pub fn greatest(self) -> f64 {
        self.value(self.reaches.iter().map(|reach| across(reach.greatest, max)).fold(f32::NEG_INFINITY, max))
    }

    /// The sum of all entries.
    #[inline]
    pub fn total(self) -> f64 {
        let rows = 0..self.bounder.places.len();
        rows.map(|row| self.reaches[row / TILE].total[row % TILE]).sum::<f64>() * self.bounder.unit
    }

    #[inline(always)]
    fn value(self, entry: f32) -> f64 {
        f64::from(if self.bounder.entries == Entries::Distances { entry.sqrt() } else { entry }) * self.bounder.unit
    }
}

#[inline(always)]
fn across(lanes: f32x4, pick: impl Fn(f32, f32) -> f32) -> f32 {
    let [a, b, c, d] = lanes.to_array();
    pick(pick(a, c), pick(b, d))
}

/// Unlike `f32::min`, one instruction.
#[inline(always)]
fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
