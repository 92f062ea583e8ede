/// What a [`Monotone`](crate::Monotone) metric sees of the distances between the vectors of a query and of a set.
///
/// The matrix of those distances is never stored, so memory grows with the sum of the sizes, not their product.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    pub(crate) forward: Vec<f64>,
    pub(crate) backward: Vec<f64>,
}

impl Summary {
    /// For each vector of the query, in order, the distance to its nearest in the set.
    pub fn forward(&mut self) -> &mut [f64] {
        &mut self.forward
    }

    /// For each vector of the set, in order, the distance to its nearest in the query.
    pub fn backward(&mut self) -> &mut [f64] {
        &mut self.backward
    }

    /// Forgets all entries, and makes room for a matrix of this shape.
    #[inline]
    pub(crate) fn reset(&mut self, query_len: usize, set_len: usize) {
        for (nearest, len) in [(&mut self.forward, query_len), (&mut self.backward, set_len)] {
            nearest.clear();
            nearest.resize(len, f64::INFINITY);
        }
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, row: usize, column: usize, entry: f64) {
        // Unlike `f64::min`, a comparison is one instruction.
        let lower = |nearest: &mut f64| *nearest = if entry < *nearest { entry } else { *nearest };
        lower(&mut self.forward[row]);
        lower(&mut self.backward[column]);
    }

    /// Turns a summary of squared distances into one of distances.
    #[inline]
    pub(crate) fn take_roots(&mut self) {
        self.forward.iter_mut().chain(&mut self.backward).for_each(|entry| *entry = entry.sqrt());
    }
}
