//! Lower bounds on the distances to nearest points, from all pairs in float32.
//!
//! A pair costs a product for each axis, since |a − b|² is |a|² + |b|² − 2a·b. That is several times quicker than
//! measuring it, and in the sides of a grid around the query little cancels.

use flyset_simd::lanes::{Floats, MAX_LANES, Simd};

use super::chart::{AXES, SLACK};

/// Covers the rounding of a squared distance, relative to the greatest squared length.
const ROUNDING: f32 = 16.0 * f32::EPSILON;
/// The points whose chains of minima run side by side, which hides their latency.
const CHAINS: usize = 4;

/// Some points, laid out both to lie in the lanes and to be broadcast.
#[derive(Clone, Debug, Default)]
pub(super) struct Cloud {
    len: usize,
    /// Each coordinate, and then the squared length. Copies of the last point fill the last vector.
    columns: [Vec<f32>; AXES + 1],
    /// Minus twice each coordinate, and then the squared length, of the same points.
    terms: Vec<[f32; AXES + 1]>,
}

impl Cloud {
    /// Takes `points`, each moved into the box from 0 to `sizes` and measured from its middle.
    #[inline(always)]
    pub fn fill(&mut self, points: &[[f32; AXES + 1]], sizes: [f32; AXES]) {
        self.len = points.len();
        let padded = points.len().next_multiple_of(MAX_LANES);
        self.columns.iter_mut().for_each(|column| column.resize(padded, 0.0));
        self.terms.resize(padded, [0.0; AXES + 1]);
        for (at, terms) in self.terms.iter_mut().enumerate() {
            let point = points[at.min(points.len() - 1)];
            let mut square = 0.0;
            for axis in 0..AXES {
                let value = point[axis].clamp(-1.0, sizes[axis]) - sizes[axis] / 2.0;
                self.columns[axis][at] = value;
                terms[axis] = -2.0 * value;
                square += value * value;
            }
            self.columns[AXES][at] = square;
            terms[AXES] = square;
        }
    }

    /// For each point, at most its distance to the nearest of `other`. Both were filled with these `sizes`.
    #[inline(always)]
    pub fn nearest<S: Simd>(&self, simd: S, other: &Self, sizes: [f32; AXES], distances: &mut Vec<f32>) {
        // In the plane the loop has one product less.
        if sizes[2] > 0.0 {
            self.nearest_in::<S, 3>(simd, other, sizes, distances);
        } else {
            self.nearest_in::<S, 2>(simd, other, sizes, distances);
        }
    }

    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "constant ranges unroll, which keeps the minima in registers")]
    fn nearest_in<S: Simd, const DIM: usize>(
        &self,
        simd: S,
        other: &Self,
        sizes: [f32; AXES],
        distances: &mut Vec<f32>,
    ) {
        let greatest_square: f32 = sizes.iter().map(|size| (size / 2.0 + 1.0).powi(2)).sum();
        let error = S::F32s::splat(simd, ROUNDING * greatest_square);
        let zero = S::F32s::splat(simd, 0.0);
        let others = other.terms[..other.len.next_multiple_of(CHAINS)].as_chunks::<CHAINS>().0;
        distances.resize(self.terms.len(), 0.0);
        for start in (0..self.len).step_by(S::F32s::LANES) {
            let mut own = [zero; DIM];
            for axis in 0..DIM {
                own[axis] = S::F32s::load(simd, &self.columns[axis][start..]);
            }
            let mut least = [S::F32s::splat(simd, f32::INFINITY); CHAINS / 2];
            for others in others {
                for (chain, terms) in others.iter().enumerate() {
                    let mut sum = S::F32s::splat(simd, terms[AXES]);
                    for axis in 0..DIM {
                        sum = own[axis].mul_add(S::F32s::splat(simd, terms[axis]), sum);
                    }
                    least[chain / 2] = least[chain / 2].min(sum);
                }
            }
            let squares = least[0].min(least[1]) + S::F32s::load(simd, &self.columns[AXES][start..]) - error;
            (squares.max(zero).sqrt() - S::F32s::splat(simd, SLACK)).max(zero).store(&mut distances[start..]);
        }
        distances.truncate(self.len);
    }
}
