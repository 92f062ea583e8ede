//! Lower bounds on distances for many queries at once, with one set in each SIMD lane.
//!
//! ```text
//! for each block of sixteen sets:
//!     for each position in them:
//!         lay the sixteen codes side by side, a level to a byte          (Column::load)
//!         multiply them by every vector of every query                   (CodeProducts::column_dots)
//!         turn the products into bounds, and fold those into the sets'   (Sums::add)
//!     report the block to each query
//! ```
//!
//! The codes are read and unpacked once for all queries, tiles are full whatever the size of a query, and nothing is
//! ever summed across lanes. Each entry has the same bits as in [`Bounder::bound`].

use std::{array::from_fn, ops::Range};

use flyset_simd::{
    Backend,
    lanes::{BLOCK, LINE, Line, STRIP, Simd, StripWeights, TILE, Task, WORD, dispatch, max, min},
};

use crate::{
    bounder::Bounder,
    codes::{Codes, MAX_LEVEL},
    tile::{Kind, Side, Tile},
};

/// A value for each set of a block.
type PerSet = [f32; BLOCK];

/// Bounds are lowered by this factor. It covers the rounding of a float32 sum of up to [`JointBounder::LONGEST_SET`]
/// of them, here or by the caller, and of as many again for the query.
const ROUNDING_FACTOR: f32 = 1.0 - 2e-4;

/// Bounds from below the distances between several queries and many sets. It is not part of the stable interface.
#[doc(hidden)]
#[derive(Debug)]
pub struct JointBounder {
    backend: Backend,
    strips: usize,
    /// The vectors of all queries.
    rows: Vec<RowTerms>,
    /// The rows of each query, in its own order.
    queries: Vec<Range<usize>>,
    /// For each [`TILE`] rows, and each strip.
    weights: Vec<StripWeights>,
    /// The quantizer's.
    unit: f64,
}

/// Lower bounds on the distances between one query and each set of a block, in the quantizer's unit.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct BlockBounds<'a> {
    /// For each vector of the query, in order, the least of its entries.
    pub forward: &'a [PerSet],
    /// For each code, the least of its entries. A set that is shorter than others is filled up with its least entry.
    pub backward: &'a [PerSet],
    /// The greatest entry.
    pub greatest: PerSet,
    /// The mean of all entries.
    pub mean: PerSet,
}

/// One lane of the [`Terms`](crate::tile::Terms) of a tile.
#[derive(Clone, Copy, Debug)]
struct RowTerms {
    offset: i32,
    constant: f32,
    product: f32,
    error: f32,
    length: f32,
    own: f32,
}

impl RowTerms {
    fn new(tile: &Tile, lane: usize) -> Self {
        let terms = &tile.terms[Side::Lower as usize];
        Self {
            offset: tile.offset[lane],
            constant: terms.constant[lane],
            product: terms.product[lane],
            error: terms.error[lane],
            length: terms.length[lane],
            own: terms.own,
        }
    }
}

impl JointBounder {
    /// The sets in a block.
    pub const BLOCK: usize = BLOCK;
    /// The most vectors in a set or a query for which rounding is accounted for.
    pub const LONGEST_SET: usize = 1024;

    /// Joins bounders that a quantizer of dimension `dim` made.
    ///
    /// # Panics
    /// If there are none, or one does not bound distances.
    pub fn new(bounders: &[&Bounder], dim: usize) -> Self {
        let strips = dim.div_ceil(STRIP * WORD);
        let mut rows = Vec::new();
        let mut queries = Vec::new();
        let mut weights = Vec::new();
        for bounder in bounders {
            assert_eq!(bounder.kind, Kind::Distances);
            queries.push(rows.len()..rows.len() + bounder.places.len());
            for &place in &bounder.places {
                let tile = &bounder.tiles[place / TILE];
                if rows.len() % TILE == 0 {
                    weights.resize(weights.len() + strips, StripWeights::default());
                }
                let lines = weights[rows.len() / TILE * strips..].as_flattened_mut();
                for (number, line) in lines.iter_mut().enumerate() {
                    line[rows.len() % TILE] = word_weights(tile, place % TILE, number / 2)[number % 2];
                }
                rows.push(RowTerms::new(tile, place % TILE));
            }
        }
        Self { backend: bounders[0].backend, strips, rows, queries, weights, unit: bounders[0].unit }
    }

    /// Calls `each` with the number of a block, the number of a query, and their bounds. A block takes as long as if
    /// all its sets were as long as the longest.
    ///
    /// # Panics
    /// If a set is empty or not in `codes`, or they have a smaller dimension.
    pub fn bound(
        &self,
        codes: Codes<'_>,
        blocks: &[[Range<usize>; BLOCK]],
        mut each: impl FnMut(usize, usize, BlockBounds<'_>),
    ) {
        let mut column = Column::new(self);
        let mut sums = vec![Sums::default(); self.queries.len()];
        for (number, sets) in blocks.iter().enumerate() {
            let next_sets = blocks.get(number + 1).unwrap_or(sets);
            let task = BoundBlock { bounder: self, codes, sets, next_sets, column: &mut column, sums: &mut sums };
            dispatch(self.backend, task);
            for (query, sums) in sums.iter().enumerate() {
                let Sums { forward, backward, greatest, mean } = sums;
                each(number, query, BlockBounds { forward, backward, greatest: *greatest, mean: *mean });
            }
        }
    }

    /// For each query, those of the `chosen` codes that may be within its limit of one of its vectors.
    ///
    /// # Panics
    /// If one is not in `codes`, or they have a smaller dimension.
    pub fn near(&self, codes: Codes<'_>, chosen: &[u32], limits: &[f64]) -> Vec<Vec<u32>> {
        let limits: Vec<f32> = limits.iter().map(|&limit| Kind::Distances.in_units(limit / self.unit)).collect();
        let mut near = vec![Vec::new(); self.queries.len()];
        dispatch(self.backend, Near { bounder: self, codes, chosen, limits: &limits, near: &mut near });
        near
    }
}

/// Screens single codes for all queries. All of it is inlined into `dispatch`.
struct Near<'a> {
    bounder: &'a JointBounder,
    codes: Codes<'a>,
    chosen: &'a [u32],
    limits: &'a [f32],
    near: &'a mut [Vec<u32>],
}

impl Task for Near<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { bounder, codes, chosen, limits, near } = self;
        let mut column = Column::new(bounder);
        for (number, block) in chosen.chunks(BLOCK).enumerate() {
            // The last block repeats its last code.
            let alone = |lane: usize| block[lane.min(block.len() - 1)] as usize;
            column.load(codes, &from_fn(|lane| alone(lane)..alone(lane) + 1), 0);
            chosen.iter().skip((number + 1) * BLOCK).take(BLOCK).for_each(|&code| codes.load(code as usize));
            column.multiply(simd, bounder);
            for ((rows, &limit), near) in bounder.queries.iter().zip(limits).zip(&mut *near) {
                let mut least = [f32::INFINITY; BLOCK];
                for (row, dots) in bounder.rows[rows.clone()].iter().zip(&column.dots.as_flattened()[rows.clone()]) {
                    least = zip(least, squared_distances(&column.heads, row, dots), min);
                }
                let mut mask = simd.above(&from_fn(|lane| i16::from(least[lane] <= limit)), 0);
                while mask != 0 {
                    near.extend(block.get(mask.trailing_zeros() as usize));
                    // Clears the lowest bit.
                    mask &= mask - 1;
                }
            }
        }
    }
}

/// One row's weights for the low and for the high nibbles of one word of a code.
fn word_weights(tile: &Tile, lane: usize, word: usize) -> [[i8; WORD]; 2] {
    let line = word * WORD / LINE;
    let start = word * WORD % LINE;
    tile.weights[line * tile.rows + lane].map(|weights| from_fn(|byte| weights.0[start + byte]))
}

/// Sums up the entries of one block for all queries. All of it is inlined into `dispatch`.
struct BoundBlock<'a> {
    bounder: &'a JointBounder,
    codes: Codes<'a>,
    sets: &'a [Range<usize>; BLOCK],
    next_sets: &'a [Range<usize>; BLOCK],
    column: &'a mut Column,
    sums: &'a mut [Sums],
}

impl Task for BoundBlock<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { bounder, codes, sets, next_sets, column, sums } = self;
        let longest = sets.iter().map(Range::len).fold(0, usize::max);
        for (sums, rows) in sums.iter_mut().zip(&bounder.queries) {
            sums.reset(rows.len());
        }
        for position in 0..longest {
            column.load(codes, sets, position);
            let upcoming = if position + 1 < longest { codes_at(sets, position + 1) } else { codes_at(next_sets, 0) };
            upcoming.into_iter().for_each(|code| codes.load(code));

            column.multiply(simd, bounder);
            for (sums, rows) in sums.iter_mut().zip(&bounder.queries) {
                sums.add(&column.heads, &bounder.rows[rows.clone()], &column.dots.as_flattened()[rows.clone()]);
            }
        }
        let set_lens = from_fn(|lane| sets[lane].len() as f32);
        for sums in sums {
            sums.finish(&set_lens);
        }
    }
}

/// The code at one position of each set. A set that has ended repeats its last, which no minimum or maximum notices.
#[inline(always)]
fn codes_at(sets: &[Range<usize>; BLOCK], position: usize) -> [usize; BLOCK] {
    from_fn(|lane| sets[lane].start + position.min(sets[lane].len() - 1))
}

/// One code of each set of a block.
struct Column {
    heads: Heads,
    /// For each word of a code, that of each set.
    words: Vec<[[u8; WORD]; BLOCK]>,
    /// For each word, a line of its low nibbles and a line of its high ones.
    levels: Vec<Line>,
    /// The products with each row of each tile.
    dots: Vec<[[i32; BLOCK]; TILE]>,
}

#[derive(Default)]
struct Heads {
    scale: PerSet,
    length: PerSet,
    error: PerSet,
    /// 1, or 0 where the set has ended.
    presence: PerSet,
}

impl Column {
    fn new(bounder: &JointBounder) -> Self {
        let lines = bounder.strips * STRIP;
        Self {
            heads: Heads::default(),
            words: vec![[[0; WORD]; BLOCK]; lines / 2],
            levels: vec![Line([0; LINE]); lines],
            dots: vec![[[0; BLOCK]; TILE]; bounder.rows.len().div_ceil(TILE)],
        }
    }

    #[inline(always)]
    fn multiply(&mut self, simd: impl Simd, bounder: &JointBounder) {
        let (levels, _) = self.levels.as_chunks();
        for (dots, weights) in self.dots.iter_mut().zip(bounder.weights.chunks_exact(bounder.strips)) {
            *dots = simd.column_dots(levels, weights);
        }
    }

    #[inline(always)]
    fn load(&mut self, codes: Codes<'_>, sets: &[Range<usize>; BLOCK], position: usize) {
        let lines = (self.words.len() * WORD).div_ceil(LINE);
        for (lane, code) in codes_at(sets, position).into_iter().enumerate() {
            let (head, body) = codes.get(code, lines);
            self.heads.scale[lane] = head.scale;
            self.heads.length[lane] = head.length;
            self.heads.error[lane] = head.error;
            self.heads.presence[lane] = f32::from(position < sets[lane].len());
            for (words, word) in self.words.iter_mut().zip(body.as_flattened().as_chunks().0) {
                words[lane] = *word;
            }
        }
        for (words, [low, high]) in self.words.iter().zip(self.levels.as_chunks_mut().0) {
            let bytes: [u8; LINE] = zerocopy::transmute!(*words);
            *low = Line(from_fn(|at| (bytes[at] & MAX_LEVEL) as i8));
            *high = Line(from_fn(|at| (bytes[at] >> 4) as i8));
        }
    }
}

/// What one query makes of a block. Until [`Sums::finish`], `forward` and `greatest` are squared and `mean` is a sum.
#[derive(Clone, Default)]
struct Sums {
    forward: Vec<PerSet>,
    backward: Vec<PerSet>,
    greatest: PerSet,
    mean: PerSet,
}

impl Sums {
    #[inline(always)]
    fn reset(&mut self, query_len: usize) {
        self.forward.clear();
        self.forward.resize(query_len, [f32::INFINITY; BLOCK]);
        self.backward.clear();
        self.greatest = [0.0; BLOCK];
        self.mean = [0.0; BLOCK];
    }

    /// Takes in the entries of one column.
    #[inline(always)]
    fn add(&mut self, heads: &Heads, rows: &[RowTerms], dots: &[[i32; BLOCK]]) {
        let mut least = [f32::INFINITY; BLOCK];
        let mut greatest = self.greatest;
        let mut total = [0.0; BLOCK];
        for ((row, dots), forward) in rows.iter().zip(dots).zip(&mut self.forward) {
            let entries = squared_distances(heads, row, dots);
            *forward = zip(*forward, entries, min_by_bits);
            least = zip(least, entries, min);
            greatest = zip(greatest, entries, max);
            total = zip(total, entries, |total, entry| total + entry.sqrt());
        }
        self.greatest = greatest;
        self.mean = from_fn(|lane| self.mean[lane] + heads.presence[lane] * total[lane]);
        self.backward.push(zip(least, heads.presence, |least, presence| least * presence));
    }

    #[inline(always)]
    fn finish(&mut self, set_lens: &PerSet) {
        let mut least = [f32::INFINITY; BLOCK];
        for forward in &mut self.forward {
            least = zip(least, *forward, min);
            *forward = lowered_roots(*forward);
        }
        for backward in &mut self.backward {
            // This changes only the zeros past the end of a set.
            *backward = lowered_roots(zip(*backward, least, max));
        }
        self.greatest = lowered_roots(self.greatest);
        let query_len = self.forward.len() as f32;
        self.mean = zip(self.mean, *set_lens, |total, set_len| ROUNDING_FACTOR * total / (query_len * set_len));
    }
}

/// Evaluates the terms of one row, in the same order of operations as a scan of one query.
#[inline(always)]
fn squared_distances(heads: &Heads, row: &RowTerms, dots: &[i32; BLOCK]) -> PerSet {
    let mut entries = [0.0; BLOCK];
    for lane in 0..BLOCK {
        let length = heads.length[lane];
        let own = row.own * (length * length);
        let from_head = row.constant + own + row.error * heads.error[lane] + row.length * length;
        let per_dot = row.product * heads.scale[lane];
        // Nothing overflows, but a check for it would keep the loop from vectorising.
        let centred_dot = dots[lane].wrapping_mul(2).wrapping_sub(row.offset);
        entries[lane] = max(from_head + per_dot * centred_dot as f32, 0.0);
    }
    entries
}

/// For values that are not negative. The compiler turns a float minimum in place into a masked store, which is slow.
#[inline(always)]
fn min_by_bits(a: f32, b: f32) -> f32 {
    f32::from_bits(a.to_bits().min(b.to_bits()))
}

#[inline(always)]
fn lowered_roots(squares: PerSet) -> PerSet {
    from_fn(|lane| ROUNDING_FACTOR * squares[lane].sqrt())
}

#[inline(always)]
fn zip(a: PerSet, b: PerSet, join: impl Fn(f32, f32) -> f32) -> PerSet {
    from_fn(|lane| join(a[lane], b[lane]))
}
