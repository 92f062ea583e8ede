use std::slice::ChunksExact;

use crate::{Error, Part};

/// The greatest dimension at which float64 coordinates are kept. Above it, vectors are taken for embeddings, to which
/// float32 does no harm.
pub const MAX_F64_DIMENSION: usize = 8;

/// One or more vectors of the same dimension, borrowed from a row-major buffer.
///
/// Its values are float32. In low dimensions it can also carry [the float64 values](Self::with_f64) that those were
/// rounded from, and distances are then measured from these. `==` compares the float32 values alone.
#[derive(Clone, Copy, Debug)]
pub struct VecSet<'a> {
    values: &'a [f32],
    /// Empty, or as long as `values`.
    f64_values: &'a [f64],
    parts: &'a [Part],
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
            len => Ok(Self { values, f64_values: &[], parts: &[], dim, len }),
        }
    }

    pub(crate) fn from_checked(values: &'a [f32], f64_values: &'a [f64], parts: &'a [Part], dim: usize) -> Self {
        Self { values, f64_values, parts, dim, len: values.len() / dim }
    }

    /// Says which points, lines and rings its vectors make up. That matters only where edges are measured.
    pub fn with_parts(self, parts: &'a [Part]) -> Result<Self, Error> {
        let mut allowed = 0..1;
        for part in parts {
            let start = part.start as usize;
            if !allowed.contains(&start) {
                return Err(Error::PartStart { start, vectors: self.len });
            }
            allowed = start + 1..self.len;
        }
        Ok(Self { parts, ..self })
    }

    /// Those that it was given. Without any, it is one line.
    #[inline]
    pub fn parts(self) -> &'a [Part] {
        self.parts
    }

    /// Attaches the float64 values that the set's own were rounded from, by `as f32`.
    ///
    /// They are dropped where they add nothing: above [`MAX_F64_DIMENSION`], and if rounding changed none of them.
    pub fn with_f64(self, f64_values: &'a [f64]) -> Result<Self, Error> {
        if self.dim > MAX_F64_DIMENSION {
            return Ok(self);
        }
        let rounded = f64_values.iter().map(|&value| (value as f32).to_bits());
        if !rounded.eq(self.values.iter().map(|value| value.to_bits())) {
            return Err(Error::NotRounded);
        }
        let is_lossless = f64_values.iter().zip(self.values).all(|(&exact, &rounded)| exact == f64::from(rounded));
        Ok(if is_lossless { self.rounded() } else { Self { f64_values, ..self } })
    }

    /// The same set without float64 values.
    #[doc(hidden)]
    #[inline]
    pub fn rounded(self) -> Self {
        Self { f64_values: &[], ..self }
    }

    /// All coordinates in float64, if it carries them.
    #[inline]
    pub fn f64_values(self) -> Option<&'a [f64]> {
        (!self.f64_values.is_empty()).then_some(self.f64_values)
    }

    /// All coordinates, as precisely as it has them.
    pub fn to_f64(self) -> Vec<f64> {
        self.f64_values().map_or_else(|| widen(self.values).collect(), Vec::from)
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

impl PartialEq for VecSet<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.dim == other.dim && self.values == other.values
    }
}

pub(crate) fn widen(values: &[f32]) -> impl Iterator<Item = f64> {
    values.iter().map(|&value| f64::from(value))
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
