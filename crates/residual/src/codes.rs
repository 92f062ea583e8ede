//! Encoded vectors, as they are stored.

use std::ops::Range;

use half::bf16;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use crate::{
    codebook::Codebook,
    error::{Error, require},
    kernel::Planes,
    levels::Bits,
};

/// What is stored of a vector beside the levels of its residual.
#[derive(Clone, Copy, Debug, Default, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Head {
    /// The number of its centroid.
    pub centroid: u16,
    pub(crate) scale: bf16,
    /// Its squared length in the frame, less that of its centroid.
    pub(crate) excess: bf16,
    /// At least its distance from what the centroid and the first plane stand for. It is infinite for a vector that is
    /// out of range.
    pub(crate) error: bf16,
}

/// Unlike the conversion in `half`, a shift alone.
#[inline(always)]
pub(crate) fn widen(value: bf16) -> f32 {
    f32::from_bits(u32::from(value.to_bits()) << u16::BITS)
}

/// A view of encoded vectors.
#[derive(Clone, Copy, Debug)]
pub struct Codes<'a> {
    pub(crate) codebook: &'a Codebook,
    pub(crate) bits: Bits,
    pub(crate) heads: &'a [Head],
    levels: &'a [u8],
}

impl<'a> Codes<'a> {
    /// Checks the sizes alone. Wrong values give wrong vectors and bounds, and nothing worse.
    #[inline]
    pub fn new(codebook: &'a Codebook, bits: Bits, heads: &'a [Head], levels: &'a [u8]) -> Result<Self, Error> {
        let this = Self { codebook, bits, heads, levels };
        require(heads.len().checked_mul(this.stride()) == Some(levels.len()), "the heads and the levels")?;
        Ok(this)
    }

    /// Some of the vectors.
    ///
    /// # Panics
    /// If `span` passes the end.
    #[inline]
    pub fn slice(self, span: Range<usize>) -> Self {
        let levels = &self.levels[span.start * self.stride()..span.end * self.stride()];
        Self { heads: &self.heads[span], levels, ..self }
    }

    /// The codebook that they refer to.
    pub fn codebook(self) -> &'a Codebook {
        self.codebook
    }

    /// The bits of their residuals.
    pub fn bits(self) -> Bits {
        self.bits
    }

    /// One for each vector.
    pub fn heads(self) -> &'a [Head] {
        self.heads
    }

    /// The levels of all their residuals.
    pub fn levels(self) -> &'a [u8] {
        self.levels
    }

    /// The size of the heads and the levels.
    #[doc(hidden)]
    pub fn bytes(self) -> usize {
        size_of_val(self.heads) + self.levels.len()
    }

    /// Appends the vectors that they stand for. Those have the same bits on every CPU.
    pub fn decode(self, vectors: &mut Vec<f32>) {
        let Codebook { frame, centroids } = self.codebook;
        let mut levels = vec![0; frame.width()];
        let mut placed = vec![0.0; frame.width()];
        let start = vectors.len();
        vectors.resize(start + self.heads.len() * frame.dim(), 0.0);
        let codes = self.heads.iter().zip(self.levels.chunks_exact(self.stride()));
        for ((head, planes), vector) in codes.zip(vectors[start..].chunks_exact_mut(frame.dim())) {
            centroids.decode(usize::from(head.centroid).min(centroids.len() - 1), &mut levels, &mut placed);
            self.bits.add_planes(planes, widen(head.scale), &mut levels, &mut placed);
            frame.restore(&placed, vector);
        }
    }

    /// The planes of the vectors from this one on.
    #[inline(always)]
    pub(crate) fn planes_from(self, number: usize) -> Planes<'a> {
        Planes { bytes: &self.levels[number * self.stride()..], stride: self.stride(), bits: self.bits }
    }

    #[inline(always)]
    fn stride(self) -> usize {
        self.bits.bytes(self.codebook.frame.width())
    }
}
