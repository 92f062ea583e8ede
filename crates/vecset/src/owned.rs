use crate::{
    Error, Part, VecSet,
    borrowed::{MAX_F64_DIMENSION, check_finite, whole_vectors, widen},
};

/// Any number of vector sets of one dimension, in one buffer. `==` compares their float32 values alone.
#[derive(Clone, Debug)]
pub struct VecSets {
    values: Vec<f32>,
    /// Empty until some set has float64 values, and from then on as long as `values`.
    f64_values: Vec<f64>,
    /// Set `i` holds the vectors `offsets[i]..offsets[i + 1]`.
    offsets: Vec<usize>,
    /// Those of each set, up to the last that has any.
    parts: Vec<Vec<Part>>,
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
        Ok(Self { values, f64_values: Vec::new(), offsets, parts: Vec::new(), dim })
    }

    /// The same from float64 values, which are kept up to [`MAX_F64_DIMENSION`]. They must be finite as float32.
    pub fn from_f64(values: Vec<f64>, dim: usize, lengths: &[usize]) -> Result<Self, Error> {
        let mut sets = Self::from_lengths(values.iter().map(|&value| value as f32).collect(), dim, lengths)?;
        if dim <= MAX_F64_DIMENSION && !widen(&sets.values).eq(values.iter().copied()) {
            sets.f64_values = values;
        }
        Ok(sets)
    }

    /// Appends a copy of `set`.
    pub fn push(&mut self, set: VecSet<'_>) -> Result<(), Error> {
        if set.dim() != self.dim {
            return Err(Error::Dimension { expected: self.dim, found: set.dim() });
        }
        if set.f64_values().is_some() || !self.f64_values.is_empty() {
            self.f64_values.extend(widen(&self.values[self.f64_values.len()..]));
            self.f64_values.extend(set.to_f64());
        }
        if !set.parts().is_empty() {
            self.parts.resize(self.len(), Vec::new());
            self.parts.push(set.parts().to_vec());
        }
        self.values.extend_from_slice(set.values());
        self.offsets.push(self.vector_count() + set.len());
        Ok(())
    }

    /// Removes every set, and keeps the memory.
    pub fn clear(&mut self) {
        self.values.clear();
        self.f64_values.clear();
        self.parts.clear();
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
        let span = start * self.dim..end * self.dim;
        let f64_values = self.f64_values.get(span.clone()).unwrap_or_default();
        let parts = self.parts.get(index).map_or(&[][..], Vec::as_slice);
        VecSet::from_checked(&self.values[span], f64_values, parts, self.dim)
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

impl PartialEq for VecSets {
    fn eq(&self, other: &Self) -> bool {
        self.dim == other.dim && self.iter().eq(other.iter())
    }
}

impl From<VecSet<'_>> for VecSets {
    fn from(set: VecSet<'_>) -> Self {
        let f64_values = set.f64_values().unwrap_or_default().to_vec();
        let parts = vec![set.parts().to_vec()];
        Self { values: set.values().to_vec(), f64_values, offsets: vec![0, set.len()], parts, dim: set.dim() }
    }
}
