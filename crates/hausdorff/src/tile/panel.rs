//! A query, laid out with one vector to a lane.

use flyset_simd::lanes::MAX_LANES;
use flyset_vecset::VecSet;

/// A value for each vector of a group.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(super) struct Line(pub [f32; MAX_LANES]);

/// An entry is the query vector's `own_terms`, plus its `weights` times the other vector, plus a term of that one.
/// Copies of the last vector fill the last group, and change no least or greatest entry.
#[derive(Clone, Debug, Default)]
pub(super) struct Panel {
    /// What it was made of. It is kept for the next set.
    query: Vec<f32>,
    is_of_dots: bool,
    /// For distances, the point that both sets are measured from, so that data far from the origin does not cancel.
    /// Zeros pad it to whole lines.
    pub centre: Vec<f32>,
    /// For each group, a line for each coordinate.
    pub weights: Vec<Line>,
    pub own_terms: Vec<Line>,
    /// The greatest squared length, from the centre.
    pub greatest_square: f32,
}

impl Panel {
    /// Lays `query` out in groups of `width`, unless it has that layout already.
    #[inline(always)]
    pub fn prepare(&mut self, query: VecSet<'_>, width: usize, is_of_dots: bool) {
        let has_shape = self.query.len() == query.values().len() && self.weights.len() == self.groups() * query.dim();
        let changed_bits = |all, (a, b): (&f32, &f32)| all | (a.to_bits() ^ b.to_bits());
        let has_values = has_shape && self.query.iter().zip(query.values()).fold(0, changed_bits) == 0;
        if !has_values || self.is_of_dots != is_of_dots {
            self.fill(query, width, is_of_dots);
        }
    }

    pub fn groups(&self) -> usize {
        self.own_terms.len()
    }

    fn fill(&mut self, query: VecSet<'_>, width: usize, is_of_dots: bool) {
        let dim = query.dim();
        query.values().clone_into(&mut self.query);
        self.is_of_dots = is_of_dots;
        self.centre.clear();
        self.centre.resize(dim.next_multiple_of(MAX_LANES), 0.0);
        if !is_of_dots {
            let share = (query.len() as f32).recip();
            for vector in query.iter() {
                self.centre.iter_mut().zip(vector).for_each(|(centre, value)| *centre += share * value);
            }
        }

        let factor = if is_of_dots { -1.0 } else { -2.0 };
        self.own_terms.resize(query.len().div_ceil(width), Line::default());
        self.weights.resize(self.groups() * dim, Line::default());
        self.greatest_square = 0.0;
        for position in 0..self.groups() * width {
            let group = position / width;
            let lane = position % width;
            let vector = query.vector(position.min(query.len() - 1));
            let mut square = 0.0;
            for ((line, value), centre) in self.weights[group * dim..].iter_mut().zip(vector).zip(&self.centre) {
                let centred = value - centre;
                line.0[lane] = factor * centred;
                square += f64::from(centred).powi(2);
            }
            let square = square as f32;
            self.own_terms[group].0[lane] = if is_of_dots { 0.0 } else { square };
            self.greatest_square = self.greatest_square.max(square);
        }
    }
}
