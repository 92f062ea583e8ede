//! Lower bounds on the entries between a query and a set, from the set's codes.
//!
//! The letters are those of the repository's `docs/long-sets.md`. In the frame, y is a vector of the query, which rounds
//! to w with |y − w| ≤ η|y|. A stored vector x is c + r + its error, whose length is at most e. Then
//!
//! ```text
//! |y·x − w·c − w·r|  ≤  |y| (e + η (|x| + e))
//! ```
//!
//! The table has w·c, and the kernel gives w·r.

use flyset_simd::lanes::{Floats, Simd, Task, dispatch};

use crate::{
    codes::{Codes, Head, widen},
    kernel::{BATCH, Products, Sink},
    levels::BF16_ERROR,
    math::{self, Block, LANES},
    table::{LEAST_LENGTH, Table},
};

/// Covers all rounding, here and in a float32 kernel, relative to the product of two lengths. The worst case is 2e-5.
const ROUNDING: f32 = 1e-4;

/// The parts of [`SetEntries`] that are worked out beside the forward entries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wanted {
    /// The backward entries.
    pub backward: bool,
    /// The greatest entry.
    pub greatest: bool,
    /// The sum of all entries.
    pub total: bool,
}

/// What a metric needs of the entries between a query and one set. The parts that were not [`Wanted`] are 0.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SetEntries {
    /// The least of each vector of the query.
    pub forward: Vec<f32>,
    /// The least of each vector of the set.
    pub backward: Vec<f32>,
    /// The greatest of all.
    pub greatest: f32,
    /// The sum of all.
    pub total: f64,
}

impl SetEntries {
    /// Takes in the values of one vector of the set, as the table has them. It leaves `forward` as it is.
    #[inline(always)]
    pub(crate) fn add<S: Simd>(&mut self, simd: S, table: &Table, row: &[Block], wanted: Wanted) {
        let mut least = S::F32x8::load(simd, &row[0]);
        let mut greatest = least;
        for block in &row[1..] {
            least = least.min(S::F32x8::load(simd, block));
            greatest = greatest.max(S::F32x8::load(simd, block));
        }
        let backward = if wanted.backward { table.unsquare(least.reduce_min()) } else { 0.0 };
        self.backward.push(backward);
        if wanted.greatest {
            self.greatest = math::max(self.greatest, table.unsquare(greatest.reduce_max()));
        }
        if wanted.total {
            let (whole, rest) = row.as_flattened()[..table.len].as_chunks::<LANES>();
            let mut sums = S::F32x8::splat(simd, 0.0);
            for block in whole {
                sums = sums + table.unsquare_all(simd, S::F32x8::load(simd, block));
            }
            let rest: f32 = rest.iter().map(|&value| table.unsquare(value)).sum();
            self.total += f64::from(sums.reduce_sum() + rest);
        }
    }

    pub(crate) fn reset(&mut self, wanted: Wanted) {
        self.backward.clear();
        self.greatest = if wanted.greatest { f32::NEG_INFINITY } else { 0.0 };
        self.total = 0.0;
    }
}

/// Bounds one set after another, and reuses its memory.
pub struct Bounder<'a> {
    table: &'a Table,
    wanted: Wanted,
    /// The slack of a dot product is |y| times the sum of: e times the first, |x| times the second, and the third.
    error_weight: f32,
    length_weight: f32,
    least_slack: f32,
    products: Products,
    forward: Vec<Block>,
    /// The rows of one batch, if more than the forward entries are wanted.
    rows: Vec<Block>,
    entries: SetEntries,
}

impl<'a> Bounder<'a> {
    /// With a `risk` of 0 no bound can fail. Otherwise each fails with a chance of about that at most, and is tighter.
    pub fn new(table: &'a Table, wanted: Wanted, risk: f64) -> Self {
        // The errors point in directions that have nothing to do with the other vector.
        let free_dimensions = table.panel.width.saturating_sub(1) as f64;
        let cosine = (-2.0 * risk.ln() / free_dimensions).sqrt().clamp(1e-3, 1.0) as f32;
        Self {
            table,
            wanted,
            error_weight: cosine * (1.0 + table.rounding_share) + ROUNDING,
            length_weight: cosine * table.rounding_share + ROUNDING,
            least_slack: if table.is_of_distances { 0.0 } else { ROUNDING * table.centre_length },
            products: Products::default(),
            forward: Vec::new(),
            rows: vec![Block::default(); if wanted == Wanted::default() { 0 } else { BATCH * table.panel.blocks() }],
            entries: SetEntries::default(),
        }
    }

    /// Lower bounds for the set with these codes, which must be of the table's codebook.
    pub fn bound(&mut self, set: Codes<'_>) -> &SetEntries {
        dispatch(self.table.backend, Bound { bounder: self, set, backward_limit: f32::INFINITY });
        &self.entries
    }

    /// The same, but it gives up as soon as a backward entry proves to be past `limit`. Those must be wanted.
    pub fn bound_within(&mut self, set: Codes<'_>, limit: f64) -> Option<&SetEntries> {
        let backward_limit = (limit as f32).next_up();
        dispatch(self.table.backend, Bound { bounder: self, set, backward_limit }).then_some(&self.entries)
    }
}

struct Bound<'a, 'b> {
    bounder: &'a mut Bounder<'b>,
    set: Codes<'a>,
    backward_limit: f32,
}

/// What each vector of a batch adds to its centroid's row: `offset` − `dot_weight` × w·r / scale − `slack` × |y|.
struct Terms {
    centroids: [usize; BATCH],
    offsets: [f32; BATCH],
    dot_weights: [f32; BATCH],
    slacks: [f32; BATCH],
}

impl Bounder<'_> {
    /// It works on whole arrays, so that the loops vectorise.
    #[inline(always)]
    fn terms(&self, heads: &[Head]) -> Terms {
        let mut centroids = [0; BATCH];
        let [mut squares, mut scales, mut excesses, mut errors] = [[0.0; BATCH]; 4];
        for (at, head) in heads.iter().enumerate().take(BATCH) {
            centroids[at] = self.table.known(head.centroid);
            squares[at] = self.table.squares[centroids[at]];
            scales[at] = widen(head.scale);
            excesses[at] = widen(head.excess);
            errors[at] = widen(head.error);
        }
        let mut terms = Terms { centroids, offsets: [0.0; BATCH], dot_weights: scales, slacks: [0.0; BATCH] };
        for at in 0..BATCH {
            let excess_error = BF16_ERROR * excesses[at].abs();
            // At least the length of x, and that of c.
            let length = (squares[at] + excesses[at].abs() + excess_error).sqrt() + LEAST_LENGTH;
            terms.slacks[at] = self.error_weight * errors[at] + self.length_weight * length + self.least_slack;
            if self.table.is_of_distances {
                terms.offsets[at] = excesses[at] - excess_error - ROUNDING * length * length;
                terms.dot_weights[at] *= 2.0;
                terms.slacks[at] *= 2.0;
            }
        }
        terms
    }
}

/// Turns the products of one batch into bounds.
struct Batch<'a> {
    table: &'a Table,
    terms: Terms,
    forward: &'a mut [Block],
    rows: &'a mut [Block],
}

impl Sink for Batch<'_> {
    #[inline(always)]
    fn take<S: Simd, const BLOCKS: usize>(
        &mut self,
        simd: S,
        vector: usize,
        first_block: usize,
        sums: [S::F32x8; BLOCKS],
    ) {
        let Self { table, terms, .. } = self;
        let offset = S::F32x8::splat(simd, terms.offsets[vector]);
        let dot_weight = S::F32x8::splat(simd, terms.dot_weights[vector]);
        let slack = S::F32x8::splat(simd, terms.slacks[vector]);
        let of_centroid = &table.row(terms.centroids[vector])[first_block..][..BLOCKS];
        let steps = &table.panel.steps[first_block..][..BLOCKS];
        let lengths = &table.lengths[first_block..][..BLOCKS];
        let forward = &mut self.forward[first_block..][..BLOCKS];
        let mut row = sums;
        for block in 0..BLOCKS {
            let dots = sums[block] * S::F32x8::load(simd, &steps[block]);
            let gains = dot_weight * dots + slack * S::F32x8::load(simd, &lengths[block]);
            row[block] = S::F32x8::load(simd, &of_centroid[block]) + offset - gains;
            let least = S::F32x8::load(simd, &forward[block]).min(row[block]);
            least.store(&mut forward[block]);
        }
        if !self.rows.is_empty() {
            let kept = &mut self.rows[vector * table.panel.blocks() + first_block..][..BLOCKS];
            for block in 0..BLOCKS {
                row[block].store(&mut kept[block]);
            }
        }
    }
}

impl Task for Bound<'_, '_> {
    /// Whether it came to the end.
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        let Self { bounder, set, backward_limit } = self;
        let Bounder { table, wanted, .. } = *bounder;
        bounder.entries.reset(wanted);
        bounder.forward.clear();
        bounder.forward.resize(table.panel.blocks(), [f32::INFINITY; LANES]);

        for (start, heads) in (0..).step_by(BATCH).zip(set.heads.chunks(BATCH)) {
            // The rows of the table lie all over it, so those of the next batch load while the kernel runs.
            for head in set.heads.iter().skip(start + BATCH).take(BATCH) {
                flyset_simd::prefetch(table.row(table.known(head.centroid)));
            }
            let terms = bounder.terms(heads);
            let mut batch = Batch { table, terms, forward: &mut bounder.forward, rows: &mut bounder.rows };
            bounder.products.compute(simd, &table.panel, set.planes_from(start), heads.len(), &mut batch);
            for row in bounder.rows.chunks_exact_mut(table.panel.blocks()).take(heads.len()) {
                if table.is_of_distances {
                    lower_by_own_rounding(simd, row, &table.panel.squares);
                }
                bounder.entries.add(simd, table, row, wanted);
            }
            if bounder.entries.backward.iter().skip(start).any(|&entry| entry > backward_limit) {
                return false;
            }
        }

        if table.is_of_distances {
            lower_by_own_rounding(simd, &mut bounder.forward, &table.panel.squares);
        }
        let entries = &mut bounder.entries;
        entries.backward.resize(set.heads.len(), 0.0);
        entries.forward.clear();
        entries.forward.extend(bounder.forward.as_flattened()[..table.len].iter().map(|&value| table.unsquare(value)));
        true
    }
}

/// Allows for the rounding of |y|² in squared distances.
#[inline(always)]
fn lower_by_own_rounding<S: Simd>(simd: S, row: &mut [Block], squares: &[Block]) {
    for (block, squares) in row.iter_mut().zip(squares) {
        let rounding = S::F32x8::splat(simd, ROUNDING) * S::F32x8::load(simd, squares);
        let lowered = S::F32x8::load(simd, block) - rounding;
        lowered.store(block);
    }
}
