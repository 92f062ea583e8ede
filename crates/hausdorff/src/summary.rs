use flyset_simd::lanes::{max, min};

/// The two values of the kernels' parameter `DOTS`, which says what an entry is.
pub(crate) const NEGATED_DOTS: bool = true;
pub(crate) const SQUARED_DISTANCES: bool = false;

/// Whether all entries are summed, as only a metric that reads their mean needs.
pub(crate) const WITH_TOTAL: bool = true;
pub(crate) const WITHOUT_TOTAL: bool = false;

/// What a [`Monotone`](crate::Monotone) metric sees of the entries between the vectors of a query and of a set.
///
/// It does not hold the matrix of those entries, so its memory grows with the sum of the sizes, not their product.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    pub(crate) forward: Vec<f64>,
    pub(crate) backward: Vec<f64>,
    pub(crate) greatest: f64,
    pub(crate) total: f64,
    pub(crate) with_total: bool,
}

impl Summary {
    /// For each vector of the query, in order, the distance to its nearest in the set.
    #[inline]
    pub fn forward(&mut self) -> &mut [f64] {
        &mut self.forward
    }

    /// For each vector of the set, the distance to its nearest in the query. They may come in any order.
    #[inline]
    pub fn backward(&mut self) -> &mut [f64] {
        &mut self.backward
    }

    /// [`forward`](Self::forward) and [`backward`](Self::backward) together, to read.
    #[inline]
    pub fn nearest(&self) -> (&[f64], &[f64]) {
        (&self.forward, &self.backward)
    }

    /// The greatest entry.
    #[inline]
    pub fn greatest(&self) -> f64 {
        self.greatest
    }

    /// The mean of all entries.
    #[inline]
    pub fn mean(&self) -> f64 {
        self.total / (self.forward.len() as f64 * self.backward.len() as f64)
    }

    /// Describes entries that were found elsewhere, such as bounds. `total` is their sum.
    #[inline]
    pub fn assign(
        &mut self,
        forward: impl IntoIterator<Item = f64>,
        backward: impl IntoIterator<Item = f64>,
        greatest: f64,
        total: f64,
    ) {
        self.forward.clear();
        self.forward.extend(forward);
        self.backward.clear();
        self.backward.extend(backward);
        self.greatest = greatest;
        self.total = total;
    }

    /// Forgets all entries, and makes room for a matrix of this shape.
    #[inline]
    pub(crate) fn reset(&mut self, query_len: usize, set_len: usize, with_total: bool) {
        let unseen = |len| std::iter::repeat_n(f64::INFINITY, len);
        self.assign(unseen(query_len), unseen(set_len), f64::NEG_INFINITY, 0.0);
        self.with_total = with_total;
    }

    /// Takes in the entries of one column from `first_row` on: squared distances, or with `DOTS` negated dot products.
    #[inline(always)]
    pub(crate) fn add<const DOTS: bool>(&mut self, first_row: usize, column: usize, entries: &[f64]) {
        // In copies, since the compiler must assume that a write to `forward` changes the originals.
        let mut backward = self.backward[column];
        let mut greatest = self.greatest;
        for (forward, &entry) in self.forward[first_row..][..entries.len()].iter_mut().zip(entries) {
            *forward = min(entry, *forward);
            backward = min(entry, backward);
            greatest = max(entry, greatest);
        }
        self.backward[column] = backward;
        self.greatest = greatest;
        if self.with_total {
            for &entry in entries {
                self.total += if DOTS { entry } else { entry.sqrt() };
            }
        }
    }

    /// Turns a summary of squared distances into one of distances.
    #[inline]
    pub(crate) fn take_roots(&mut self) {
        self.forward.iter_mut().chain(&mut self.backward).for_each(|entry| *entry = entry.sqrt());
        self.greatest = self.greatest.sqrt();
    }
}
