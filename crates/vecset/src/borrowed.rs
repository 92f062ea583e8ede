use std::slice::ChunksExact;

use crate::Error;

/// One or more vectors of the same dimension, borrowed from a row-major buffer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VecSet<'a> {
    values: &'a [f32],
    dim: usize,
    len: usize,
}

#[allow(clippy::len_without_is_empty, reason = "a set is never empty")]
impl<'a> VecSet<'a> {
    /// Checks that `values` holds at least one whole vector of dimension `dim`, and only finite numbers.
    pub fn new(values: &'a [f32], dim: usize) -> Result<Self, Error> {
        let set = Self::from_finite(values, dim)?;
        check_finite(values, dim)?;
        Ok(set)
    }

    /// As [`new`](Self::new), but does not read the values: for those that were checked before, such as a mapped file.
    /// A value that is not finite after all gives meaningless distances, and nothing worse.
    #[inline]
    pub fn from_finite(values: &'a [f32], dim: usize) -> Result<Self, Error> {
        match whole_vectors(values, dim)? {
            0 => Err(Error::Empty),
            len => Ok(Self { values, dim, len }),
        }
    }

    pub(crate) fn from_checked(values: &'a [f32], dim: usize, len: usize) -> Self {
        Self { values, dim, len }
    }

    /// The number of coordinates in each vector.
    #[inline]
    pub fn dim(self) -> usize {
        self.dim
    }

    /// The number of vectors, at least 1.
    #[inline]
    pub fn len(self) -> usize {
        self.len
    }

    /// The vector at `index`. Panics if there is none, as indexing a slice does.
    #[inline]
    pub fn vector(self, index: usize) -> &'a [f32] {
        &self.values[index * self.dim..][..self.dim]
    }

    /// The vectors, in order.
    #[inline]
    pub fn iter(self) -> ChunksExact<'a, f32> {
        self.values.chunks_exact(self.dim)
    }

    /// All coordinates, one vector after another.
    #[inline]
    pub fn values(self) -> &'a [f32] {
        self.values
    }
}

/// Scales one vector to length 1, at any magnitude. A zero vector stays zero.
pub fn normalize(vector: &mut [f32]) {
    let length = vector.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>().sqrt();
    if length > 0.0 {
        vector.iter_mut().for_each(|x| *x = (f64::from(*x) / length) as f32);
    }
}

#[inline]
pub(crate) fn whole_vectors(values: &[f32], dim: usize) -> Result<usize, Error> {
    match values.len().checked_rem(dim) {
        None => Err(Error::ZeroDimension),
        Some(0) => Ok(values.len() / dim),
        Some(_) => Err(Error::Ragged { values: values.len(), dim }),
    }
}

pub(crate) fn check_finite(values: &[f32], dim: usize) -> Result<(), Error> {
    // A fold has no early exit, so it vectorises. The culprit is looked for only once there is one.
    if values.iter().fold(true, |all, x| all & x.is_finite()) {
        return Ok(());
    }
    let at = values.iter().take_while(|x| x.is_finite()).count();
    Err(Error::NotFinite { vector: at / dim, coordinate: at % dim, value: values[at] })
}
