use std::fmt;

use flyset_vecset::VecSet;
use rayon::prelude::*;

use crate::{
    Error, Shape, Training, Update,
    error::zeros,
    fly, grid, learn,
    projection::{Projection, Scratch},
    winners,
};

/// Turns vectors into sparse binary codes. FlyHash and BioHash differ only in how one is made.
#[derive(Clone)]
pub struct Hasher {
    shape: Shape,
    /// A code describes the direction from here to the vector.
    centre: Vec<f32>,
    projection: Projection,
}

impl Hasher {
    /// FlyHash: a sparse random projection, which needs no data.
    pub fn fly(dim: usize, shape: Shape, seed: u64) -> Result<Self, Error> {
        if dim == 0 {
            return Err(Error::ZeroDimension);
        }
        let mut projection = Projection::zeros(shape.bits(), dim)?;
        projection.assign(&fly::weights(shape.bits(), dim, seed)?);
        Ok(Self { shape, centre: zeros(1, dim)?, projection })
    }

    /// BioHash: a projection learned from `sample`, on the current rayon pool. `on_batch` is called after each batch.
    pub fn bio(
        sample: VecSet<'_>,
        shape: Shape,
        training: &Training,
        on_batch: impl FnMut(Update),
    ) -> Result<Self, Error> {
        let (centre, projection) = learn::learn(sample, shape.bits(), training, on_batch)?;
        Ok(Self { shape, centre, projection })
    }

    /// The dimension of the vectors that it takes.
    pub fn dim(&self) -> usize {
        self.centre.len()
    }

    /// The size of the codes that it makes.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The codes of `vectors`, in order, of [`Shape::words`] words each. Bit `i` is bit `i % 64` of word `i / 64`.
    ///
    /// A code depends on its vector alone: not on the batch, the thread count or the CPU. Many vectors are shared out
    /// over the current rayon pool; a few stay on the calling thread.
    pub fn encode(&self, vectors: VecSet<'_>) -> Result<Vec<u64>, Error> {
        if vectors.dim() != self.dim() {
            return Err(Error::Dimension { expected: self.dim(), found: vectors.dim() });
        }
        let mut codes = zeros(vectors.len(), self.shape.words())?;
        let chunk = self.projection.chunk_len();
        if vectors.len() <= chunk {
            self.encode_chunk(vectors.values(), &mut codes, &mut Scratch::default());
        } else {
            (vectors.values().par_chunks(chunk * self.dim()), codes.par_chunks_mut(chunk * self.shape.words()))
                .into_par_iter()
                .for_each_init(Scratch::default, |scratch, (values, codes)| self.encode_chunk(values, codes, scratch));
        }
        Ok(codes)
    }

    fn encode_chunk(&self, values: &[f32], codes: &mut [u64], scratch: &mut Scratch) {
        let mut inputs = vec![0; values.len()];
        grid::directions(values.chunks_exact(self.dim()), &self.centre, &mut inputs);
        let codes = codes.chunks_exact_mut(self.shape.words());
        for (activations, code) in self.projection.activate(&inputs, scratch).zip(codes) {
            winners::take_all(activations, self.shape.winners(), code);
        }
    }

    /// What [`from_values`](Self::from_values) needs besides the dimension and the shape: the `dim` coordinates of the
    /// centre, then `dim` weights for each bit. The weights are whole numbers.
    pub fn to_values(&self) -> Vec<f32> {
        self.centre.iter().copied().chain(self.projection.rows().iter().map(|&weight| f32::from(weight))).collect()
    }

    /// Restores the hasher whose [`to_values`](Self::to_values) gave `values`.
    pub fn from_values(dim: usize, shape: Shape, values: &[f32]) -> Result<Self, Error> {
        if dim == 0 {
            return Err(Error::ZeroDimension);
        }
        let expected = dim as u128 * (shape.bits() as u128 + 1);
        if values.len() as u128 != expected {
            return Err(Error::StoredLength { expected, found: values.len() });
        }
        let (centre, weights) = values.split_at(dim);
        let off_grid = |neuron: &[f32]| {
            let whole = neuron.iter().fold(true, |all, &x| all & (f32::from(grid::round(f64::from(x))) == x));
            !whole || grid::length(neuron) > grid::MAX_LENGTH
        };
        let damaged = centre.iter().position(|x| !x.is_finite());
        let damaged = damaged.or_else(|| weights.chunks_exact(dim).position(off_grid).map(|bit| (bit + 1) * dim));
        if let Some(position) = damaged {
            return Err(Error::StoredValue { position });
        }
        let mut projection = Projection::zeros(shape.bits(), dim)?;
        projection.assign_scaled(weights, 1.0);
        Ok(Self { shape, centre: centre.to_vec(), projection })
    }
}

impl fmt::Debug for Hasher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hasher").field("dim", &self.dim()).field("shape", &self.shape).finish_non_exhaustive()
    }
}
