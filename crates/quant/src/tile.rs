//! Query vectors, turned into the terms of their bounds.
//!
//! The letters are those of "The bounds" in the repository's `docs/search.md`. Lengths are in the quantizer's unit.
//!
//! - m is the centre of the data. x is a stored vector and y a query vector, both less m, and rotated.
//! - u is what the code of x decodes to, and e = |x − u|.
//! - w is y rounded to eight bits, and |y − w| = η|y|.
//!
//! A kernel computes w·u exactly. Every bound is linear in that and in the head of the code, so the query's side of it
//! is worked out once, as [`Terms`].

use std::array::from_fn;

use flyset_simd::lanes::{LINE, Line, TILE};
use wide::f32x4;

use crate::codes::{Head, MAX_LEVEL};

/// Covers all rounding, here and in a float32 kernel, relative to the product of two lengths. The worst case is 2e-5.
const ROUNDING: f64 = 1e-4;

/// Covers what vanishes below float32's range, in squared units.
const UNDERFLOW: f64 = 1e-20;

/// The [`Entries`](flyset_vecset::Entries) that codes can bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Distances,
    NegatedDots,
}

impl Kind {
    /// A limit in the quantizer's unit, as an entry of a scan, and rounded up.
    pub fn in_units(self, limit: f64) -> f32 {
        match self {
            // Squaring would lose the sign, and no distance is within a negative limit.
            Self::Distances if limit < 0.0 => -1.0,
            Self::Distances => ((limit * limit) as f32).next_up(),
            Self::NegatedDots => (limit as f32).next_up(),
        }
    }
}

/// Which way a bound may err.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// At most the true value.
    Lower,
    /// At least the true value.
    Upper,
}

impl Side {
    /// The direction in which an allowance widens a bound.
    fn sign(self) -> f64 {
        match self {
            Self::Lower => -1.0,
            Self::Upper => 1.0,
        }
    }
}

/// One query vector y, rounded to bytes.
pub(crate) struct Row {
    /// The direction of w, then zeros up to a whole number of a code's lines.
    pub weights: Vec<i8>,
    /// |y|.
    pub length: f64,
    /// What a weight of 1 stands for, as a share of |y|.
    pub step: f64,
    /// η.
    pub relative_error: f64,
    /// (y + m)·m.
    pub centre_dot: f64,
}

impl Row {
    /// The weights for the low and for the high nibbles of one line of a code: the even and the odd coordinates.
    fn nibble_weights(&self, line: usize) -> [Line; 2] {
        let (pairs, _) = self.weights.as_chunks::<2>();
        let pairs = &pairs[line * LINE..][..LINE];
        let low = Line(from_fn(|byte| pairs[byte][0]));
        let high = Line(from_fn(|byte| pairs[byte][1]));
        [low, high]
    }
}

/// What all the bounds of one query share.
#[derive(Clone, Copy)]
pub(crate) struct Formula {
    pub kind: Kind,
    /// |m| for dot products. Distances do not depend on the centre, and have 0.
    pub centre_length: f64,
    /// The largest cosine allowed for between an error and the other vector. At 1 a bound cannot fail.
    pub max_cosine: f64,
}

/// An entry, written as `constant + length |x| + own o − dot_factor y·x` and widened for rounding. It is a bound but
/// for y·x, which is not known. Here o is |x|² for distances and m·x for dot products.
struct Expansion {
    constant: f64,
    length: f64,
    own: f64,
    dot_factor: f64,
}

impl Formula {
    fn expand(self, row: &Row, side: Side) -> Expansion {
        let rounding = side.sign() * ROUNDING;
        match self.kind {
            // d² = |y|² + |x|² − 2 y·x, widened by 2 ROUNDING (|y|² + |x|²).
            Kind::Distances => {
                let widening = 1.0 + 2.0 * rounding;
                Expansion { constant: row.length.powi(2) * widening, length: 0.0, own: widening, dot_factor: 2.0 }
            }
            // −(y + m)·(x + m) = −(y + m)·m − m·x − y·x, widened by ROUNDING (|m| + |y|) (|m| + |x|).
            Kind::NegatedDots => {
                let widening_per_length = rounding * (self.centre_length + row.length);
                Expansion {
                    constant: widening_per_length * self.centre_length - row.centre_dot,
                    length: widening_per_length,
                    own: -1.0,
                    dot_factor: 1.0,
                }
            }
        }
    }
}

/// What multiplies each part of a code, for each row of a tile. It bounds a squared distance or a negated dot product:
///
/// ```text
/// constant + own o + error e + length |x| + product scale Σ weight (2 level − 15)
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Terms {
    pub constant: [f32; TILE],
    pub product: [f32; TILE],
    pub error: [f32; TILE],
    pub length: [f32; TILE],
    /// Of o, which is |x|² for distances and m·x for dot products. It is the same for all rows.
    pub own: f32,
}

impl Terms {
    /// Puts w·u in the place of y·x, and widens each bound by the most that they can differ.
    fn new(rows: [&Row; TILE], formula: Formula, side: Side) -> Self {
        let sign = side.sign();
        let mut terms = Self::default();
        for (lane, row) in rows.into_iter().enumerate() {
            let entry = formula.expand(row, side);

            // w·u = |y| step scale Σ weight (2 level − 15).
            let per_product = -entry.dot_factor * row.length * row.step;

            // y·x − w·u = y·(x − u) + (y − w)·u, and |u| ≤ |x| + e. So by Cauchy–Schwarz
            //     |y·x − w·u| ≤ |y| e + η|y| (|x| + e) = |y| (1 + η) e + |y| η |x|.
            // A likely bound takes `max_cosine` of that.
            let slack = entry.dot_factor * formula.max_cosine * row.length;
            let slack_per_length = slack * row.relative_error;
            // Never 0, so that an infinite e gives an infinite bound and not NaN.
            let slack_per_error = (slack * (1.0 + row.relative_error)).max(UNDERFLOW);

            terms.constant[lane] = (entry.constant + sign * UNDERFLOW) as f32;
            terms.product[lane] = per_product as f32;
            terms.error[lane] = (sign * slack_per_error) as f32;
            terms.length[lane] = (entry.length + sign * slack_per_length) as f32;
            terms.own = entry.own as f32;
        }
        terms
    }

    /// The bounds for one code, given Σ weight (2 level − 15) for each row.
    #[inline(always)]
    pub fn evaluate(&self, kind: Kind, head: Head, centred_dots: f32x4) -> f32x4 {
        // The centre dot of a vector is unused for distances, but may have overflowed.
        let own = self.own * if kind == Kind::Distances { head.length * head.length } else { head.centre_dot };
        let from_error = f32x4::from_array(self.error) * head.error;
        let from_length = f32x4::from_array(self.length) * head.length;
        let from_head = f32x4::from_array(self.constant) + own + from_error + from_length;
        let per_dot = f32x4::from_array(self.product) * head.scale;
        // A squared distance is never negative. Dot products take a floor too, so that a loop has no branch for it.
        let floor = f32x4::splat(if kind == Kind::Distances { 0.0 } else { f32::NEG_INFINITY });
        (from_head + per_dot * centred_dots).fast_max(floor)
    }
}

/// Up to four query vectors. Spare lanes repeat the last, which no minimum or maximum notices.
#[derive(Clone, Debug)]
pub(crate) struct Tile {
    pub rows: usize,
    /// For each line of a code and each row, the weights of its low and its high nibbles.
    pub weights: Vec<[Line; 2]>,
    /// 15 Σ weight for each row. A kernel gives Σ weight level, and twice that less this is Σ weight (2 level − 15).
    pub offset: [i32; TILE],
    /// By [`Side`].
    pub terms: [Terms; 2],
}

impl Tile {
    pub fn new(rows: &[Row], formula: Formula) -> Self {
        let lines = rows[0].weights.len() / (2 * LINE);
        let mut weights = Vec::with_capacity(lines * rows.len());
        for line in 0..lines {
            weights.extend(rows.iter().map(|row| row.nibble_weights(line)));
        }

        let lanes: [&Row; TILE] = from_fn(|lane| &rows[lane.min(rows.len() - 1)]);
        let weight_sums = lanes.map(|row| row.weights.iter().map(|&weight| i32::from(weight)).sum::<i32>());
        let offset = weight_sums.map(|sum| i32::from(MAX_LEVEL) * sum);
        let terms = [Side::Lower, Side::Upper].map(|side| Terms::new(lanes, formula, side));
        Self { rows: rows.len(), weights, offset, terms }
    }
}
