//! Turning vectors into codes.

use flyset_simd::Backend;
use flyset_vecset::VecSet;
use half::bf16;

use crate::{
    assign::{Assigner, VECTORS_PER_TASK},
    codebook::Codebook,
    codes::{Codes, Head},
    error::Error,
    levels::{BF16_ERROR, Bits, Grid},
    math,
    panel::Rounded,
};

/// What becomes of the vectors that are encoded, and so which ones the bounds must hold for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Original {
    /// They are kept, and measured.
    Kept,
    /// What the codes decode to takes their place. A vector over 1e15 from the centre is then lost.
    Dropped,
}

/// What a [`Codes`] views.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Encoded {
    /// One for each vector.
    pub heads: Vec<Head>,
    /// The levels of their residuals, end to end.
    pub levels: Vec<u8>,
}

/// Gives each vector a centroid, and puts the rest of it on a grid. Threads may share one.
pub struct Encoder<'a> {
    codebook: &'a Codebook,
    assigner: Assigner,
    bits: Bits,
    original: Original,
}

impl<'a> Encoder<'a> {
    /// The vectors that one call of [`encode`](Self::encode) needs to run at full speed.
    #[doc(hidden)]
    pub const BEST_BATCH: usize = VECTORS_PER_TASK;

    /// Every backend gives the same codes.
    pub fn new(backend: Backend, codebook: &'a Codebook, bits: Bits, original: Original) -> Self {
        Self { codebook, assigner: Assigner::new(backend, &codebook.centroids), bits, original }
    }

    /// A vector's code does not depend on the others.
    pub fn encode(&self, vectors: VecSet<'_>) -> Result<Encoded, Error> {
        let Codebook { frame, centroids } = self.codebook;
        frame.check(vectors)?;
        let mut placed = vec![0.0; vectors.len() * frame.width()];
        let mut rounded = Rounded::new(frame.width());
        for (vector, placed) in vectors.iter().zip(placed.chunks_exact_mut(frame.width())) {
            frame.place(vector, placed);
            rounded.push(placed);
        }

        let mut encoded = Encoded::default();
        let mut grid = Grid::new(self.bits, frame.dim(), frame.width());
        let mut levels = vec![0; frame.width()];
        let mut residual = vec![0.0; frame.width()];
        for (nearest, placed) in
            self.assigner.assign(&rounded, 0..rounded.len()).iter().zip(placed.chunks(frame.width()))
        {
            centroids.decode(nearest.centroid as usize, &mut levels, &mut residual);
            residual.iter_mut().zip(placed).for_each(|(residual, value)| *residual = value - *residual);
            let scale = grid.quantize(&residual, &mut encoded.levels);
            encoded.heads.push(Head { centroid: nearest.centroid as u16, scale, ..Head::default() });
        }

        let mut decoded = Vec::new();
        let mut measured = vectors.values();
        if self.original == Original::Dropped {
            Codes::new(self.codebook, self.bits, &encoded.heads, &encoded.levels)?.decode(&mut decoded);
            measured = &decoded;
        }
        self.complete_heads(measured, &mut encoded);
        Ok(encoded)
    }

    /// Writes what the bounds need to know of `measured`, the vectors that distances will be taken to.
    fn complete_heads(&self, measured: &[f32], encoded: &mut Encoded) {
        let Codebook { frame, centroids } = self.codebook;
        let mut levels = vec![0; frame.width()];
        let mut placed = vec![0.0; frame.width()];
        let mut coarse = vec![0.0; frame.width()];
        let codes = encoded.heads.iter_mut().zip(encoded.levels.chunks_exact(self.bits.bytes(frame.width())));
        for ((head, planes), vector) in codes.zip(measured.chunks_exact(frame.dim())) {
            if !frame.place(vector, &mut placed) {
                head.error = bf16::INFINITY;
                continue;
            }
            let centroid = usize::from(head.centroid);
            centroids.decode(centroid, &mut levels, &mut coarse);
            self.bits.add_plane(planes, head.scale.to_f32(), &mut levels, &mut coarse[..frame.dim()]);
            head.excess = bf16::from_f32(math::dot(&placed, &placed) - centroids.square(centroid));
            head.error = bf16::from_f32(math::squared_distance(&placed, &coarse).sqrt() * (1.0 + 2.0 * BF16_ERROR));
        }
    }
}
