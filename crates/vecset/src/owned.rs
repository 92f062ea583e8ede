use crate::{
    Error, VecSet,
    borrowed::{check_finite, whole_vectors},
};

/// Any number of vector sets of one dimension, in one buffer.
#[derive(Clone, Debug, PartialEq)]
pub struct VecSets {
    values: Vec<f32>,
    /// Set `i` holds the vectors `offsets[i]..offsets[i + 1]`.
    offsets: Vec<usize>,
    dim: usize,
}

impl VecSets {
    /// No sets yet.
    pub fn new(dim: usize) -> Result<Self, Error> {
        Self::from_lengths(Vec::new(), dim, &[])
    }

    /// Cuts row-major `values` into consecutive sets of `lengths` vectors.
    pub fn from_lengths(values: Vec<f32>, dim: usize, lengths: &[usize]) -> Result<Self, Error> {
        let vectors = whole_vectors(&values, dim)?;
        if let Some(set) = lengths.iter().position(|&length| length == 0) {
            return Err(Error::EmptyAt { set });
        }
        let sum = lengths.iter().map(|&length| length as u128).sum();
        if sum != vectors as u128 {
            return Err(Error::Lengths { sum, vectors });
        }
        check_finite(&values, dim)?;
        let mut offsets = vec![0];
        for (set, length) in lengths.iter().enumerate() {
            offsets.push(offsets[set] + length);
        }
        Ok(Self { values, offsets, dim })
    }

    /// Appends a copy of `set`.
    pub fn push(&mut self, set: VecSet<'_>) -> Result<(), Error> {
        if set.dim() != self.dim {
            return Err(Error::Dimension { expected: self.dim, found: set.dim() });
        }
        self.values.extend_from_slice(set.values());
        self.offsets.push(self.vector_count() + set.len());
        Ok(())
    }

    /// Removes every set, and keeps the memory.
    pub fn clear(&mut self) {
        self.values.clear();
        self.offsets.truncate(1);
    }

    /// The number of coordinates in each vector.
    pub fn dim(&self) -> usize {
        self.dim
    }

    /// The number of sets.
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Whether there are no sets.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of vectors in all sets together.
    pub fn vector_count(&self) -> usize {
        self.offsets[self.len()]
    }

    /// The set at `index`. Panics if there is none, as indexing a slice does.
    pub fn set(&self, index: usize) -> VecSet<'_> {
        let (start, end) = (self.offsets[index], self.offsets[index + 1]);
        VecSet::from_checked(&self.values[start * self.dim..end * self.dim], self.dim, end - start)
    }

    /// The sets, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = VecSet<'_>> + Clone {
        (0..self.len()).map(|index| self.set(index))
    }

    /// All coordinates, one vector after another.
    pub fn values(&self) -> &[f32] {
        &self.values
    }
}

impl From<VecSet<'_>> for VecSets {
    fn from(set: VecSet<'_>) -> Self {
        Self { values: set.values().to_vec(), offsets: vec![0, set.len()], dim: set.dim() }
    }
}
