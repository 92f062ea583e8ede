//! The loops over codes. Each is written once, and compiled for every backend.

use std::{array::from_fn, ops::Range};

use crate::{
    Bounder, Codes, Entries, Side,
    bounder::Tile,
    codes::Head,
    lanes::{LINE, Lanes, TILE, Task, dispatch},
};

/// Codes between the one that is measured and the one that starts to load.
const AHEAD: usize = 8;

/// Where [`Bounder::bound`] gives up on a set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cutoff {
    /// When a query vector is farther than this from all of the set.
    pub forward: f64,
    /// When a vector of the set is farther than this from all of the query.
    pub backward: f64,
}

impl Cutoff {
    /// Never gives up.
    pub const NONE: Self = Self { forward: f64::INFINITY, backward: f64::INFINITY };
}

/// The bounds between a query and one set, summed up. Reuse it from set to set.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    tiles: Vec<Running>,
    backward: Vec<f32>,
    query_len: usize,
    unit: f64,
}

/// What a tile's rows have seen of the set so far.
#[derive(Clone, Copy, Debug)]
struct Running {
    least: [f32; TILE],
    greatest: [f32; TILE],
    total: [f64; TILE],
}

impl Bounds {
    /// For each vector of the query, the least of its entries.
    #[inline]
    pub fn forward(&self) -> impl ExactSizeIterator<Item = f64> {
        (0..self.query_len).map(|row| f64::from(self.tiles[row / TILE].least[row % TILE]) * self.unit)
    }

    /// For each vector of the set, the least of its entries.
    #[inline]
    pub fn backward(&self) -> impl ExactSizeIterator<Item = f64> {
        self.backward.iter().map(|&entry| f64::from(entry) * self.unit)
    }

    /// The greatest entry.
    #[inline]
    pub fn greatest(&self) -> f64 {
        f64::from(self.tiles.iter().map(|tile| across(tile.greatest, max)).fold(f32::NEG_INFINITY, max)) * self.unit
    }

    /// The sum of all entries.
    #[inline]
    pub fn total(&self) -> f64 {
        (0..self.query_len).map(|row| self.tiles[row / TILE].total[row % TILE]).sum::<f64>() * self.unit
    }
}

impl Bounder {
    /// Those of `rows` whose code may be within `limit` of some query vector.
    ///
    /// # Panics
    /// If a row is not in `codes`, or they have a smaller dimension.
    pub fn near(&self, codes: Codes<'_>, rows: &[u32], limit: f64) -> Vec<u32> {
        dispatch(self.backend, Near { bounder: self, codes, rows, limit: self.in_units(limit) })
    }

    /// Bounds the entries of the set whose codes are `set`. Returns false, with no result, if it passes the cutoff.
    ///
    /// # Panics
    /// If the set is not in `codes`, or they have a smaller dimension.
    #[inline]
    pub fn bound(&self, codes: Codes<'_>, set: Range<usize>, side: Side, cutoff: Cutoff, bounds: &mut Bounds) -> bool {
        let cutoff = [cutoff.forward, cutoff.backward].map(|limit| self.in_units(limit));
        dispatch(self.backend, Cover { bounder: self, codes, set, side, cutoff, bounds })
    }

    /// Rounding to the nearest float32 cannot carry a limit past a bound, which is one too.
    #[inline]
    fn in_units(&self, limit: f64) -> f32 {
        (limit / self.unit) as f32
    }

    #[inline(always)]
    fn entries<L: Lanes>(&self, lanes: L, tile: &Tile, side: Side, code: (Head, &[[u8; LINE]])) -> [f32; TILE] {
        let ((head, body), terms) = (code, &tile.terms[side as usize]);
        let dots = match tile.rows {
            1 => lanes.dots::<1>(body, tile.weights.as_chunks().0),
            2 => lanes.dots::<2>(body, tile.weights.as_chunks().0),
            3 => lanes.dots::<3>(body, tile.weights.as_chunks().0),
            _ => lanes.dots::<4>(body, tile.weights.as_chunks().0),
        };
        // The lean of a vector is unused for distances, but may have overflowed.
        let lean = if self.entries == Entries::Distances { 0.0 } else { head.lean };
        let sums: [f32; TILE] = from_fn(|lane| {
            let product = dots[lane].wrapping_mul(2).wrapping_sub(tile.offset[lane]) as f32 * head.scale;
            let own = (terms.square[lane] * head.length + terms.length[lane]) * head.length + terms.lean[lane] * lean;
            (terms.constant[lane] + terms.error[lane] * head.error + own) + terms.product[lane] * product
        });
        if self.entries == Entries::Distances { from_fn(|lane| max(sums[lane], 0.0).sqrt()) } else { sums }
    }
}

struct Near<'a> {
    bounder: &'a Bounder,
    codes: Codes<'a>,
    rows: &'a [u32],
    limit: f32,
}

impl Task for Near<'_> {
    type Output = Vec<u32>;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Vec<u32> {
        let Self { bounder, codes, rows, limit } = self;
        let (mut near, mut count) = (vec![0; rows.len()], 0);
        rows.iter().take(AHEAD).for_each(|&row| codes.prefetch(row as usize..row as usize + 1));
        for (at, &row) in rows.iter().enumerate() {
            if let Some(&later) = rows.get(at + AHEAD) {
                codes.prefetch(later as usize..later as usize + 1);
            }
            let (code, mut least) = (codes.get(row as usize), f32::INFINITY);
            for (number, tile) in bounder.tiles.iter().enumerate() {
                least = min(across(bounder.entries(lanes, tile, Side::Lower, code), min), least);
                // A branch on the data costs as much as a tile, so only long queries try to leave early.
                if number % 2 == 1 && number + 2 < bounder.tiles.len() && least <= limit {
                    break;
                }
            }
            near[count] = row;
            count += usize::from(least <= limit);
        }
        near.truncate(count);
        near
    }
}

struct Cover<'a> {
    bounder: &'a Bounder,
    codes: Codes<'a>,
    set: Range<usize>,
    side: Side,
    cutoff: [f32; 2],
    bounds: &'a mut Bounds,
}

impl Task for Cover<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> bool {
        let Self { bounder, codes, set, side, cutoff: [forward, backward], bounds } = self;
        (bounds.query_len, bounds.unit) = (bounder.len, bounder.unit);
        bounds.tiles.clear();
        bounds.tiles.resize(bounder.tiles.len(), Running::START);
        bounds.backward.clear();
        // The outer loop is over the side that reaches its first verdict sooner.
        if forward < f32::INFINITY && bounder.len > TILE && (set.len() <= bounder.len || backward == f32::INFINITY) {
            bounds.backward.resize(set.len(), f32::INFINITY);
            for (tile, running) in bounder.tiles.iter().zip(&mut bounds.tiles) {
                for (code, least) in set.clone().zip(&mut bounds.backward) {
                    *least = min(running.add(bounder.entries(lanes, tile, side, codes.get(code))), *least);
                }
                if across(running.least, max) > forward {
                    return false;
                }
            }
            return bounds.backward.iter().all(|&least| least <= backward);
        }
        for code in set.clone() {
            if code + AHEAD < set.end {
                codes.prefetch(code + AHEAD..code + AHEAD + 1);
            }
            let (code, mut least) = (codes.get(code), f32::INFINITY);
            for (tile, running) in bounder.tiles.iter().zip(&mut bounds.tiles) {
                least = min(running.add(bounder.entries(lanes, tile, side, code)), least);
            }
            if least > backward {
                return false;
            }
            bounds.backward.push(least);
        }
        forward == f32::INFINITY || bounds.tiles.iter().all(|running| across(running.least, max) <= forward)
    }
}

impl Running {
    const START: Self = Self { least: [f32::INFINITY; TILE], greatest: [f32::NEG_INFINITY; TILE], total: [0.0; TILE] };

    /// Takes in one vector's entries, and returns the least.
    #[inline(always)]
    fn add(&mut self, entries: [f32; TILE]) -> f32 {
        self.least = from_fn(|lane| min(entries[lane], self.least[lane]));
        self.greatest = from_fn(|lane| max(entries[lane], self.greatest[lane]));
        self.total = from_fn(|lane| self.total[lane] + f64::from(entries[lane]));
        across(entries, min)
    }
}

#[inline(always)]
fn across([a, b, c, d]: [f32; TILE], pick: impl Fn(f32, f32) -> f32) -> f32 {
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
