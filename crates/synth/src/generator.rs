use std::{fmt, ops::Range};

use flyset_vecset::VecSets;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::{Error, Shape, model::Model, sizes::SizeLaw};

/// Far above any embedding's dimension. It turns a mistyped one into an error rather than a failed allocation.
const MAX_DIM: usize = 65_536;

/// An endless, seeded sequence of sets of unit vectors, any part of which can be generated alone.
#[derive(Clone)]
pub struct Generator {
    sizes: SizeLaw,
    model: Model,
    /// A hash of the seed, so that neighbouring seeds share no sets.
    key: u64,
}

#[derive(Clone, Copy)]
enum Split {
    Base,
    Queries,
}

impl Generator {
    /// A generator in the shape's own dimension.
    pub fn new(shape: Shape, seed: u64) -> Self {
        Self::from_checked(shape, shape.dim(), seed)
    }

    /// A generator in any dimension from 1 to 65,536. Set sizes do not depend on the dimension.
    pub fn with_dim(shape: Shape, dim: usize, seed: u64) -> Result<Self, Error> {
        match dim {
            1..=MAX_DIM => Ok(Self::from_checked(shape, dim, seed)),
            _ => Err(Error::Dimension { dim, max: MAX_DIM }),
        }
    }

    fn from_checked(shape: Shape, dim: usize, seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let key = rng.next_u64();
        Self { sizes: SizeLaw::new(shape), model: Model::new(dim, &mut rng), key }
    }

    /// The number of coordinates in each vector.
    pub fn dim(&self) -> usize {
        self.model.dim()
    }

    /// The number of vectors in the base set at `index`, found without generating them.
    pub fn set_len(&self, index: usize) -> usize {
        self.start(Split::Base, index).0
    }

    /// The base sets at `range`, generated in parallel. A set is the same whatever the range or the thread count, and
    /// indexes may go past [`Shape::sets`]. The result is held in memory, so ask for a large corpus in chunks.
    pub fn sets(&self, range: Range<usize>) -> VecSets {
        self.generate(Split::Base, range)
    }

    /// The first `count` queries: sets from the base's distribution that are not in the base.
    pub fn queries(&self, count: usize) -> VecSets {
        self.generate(Split::Queries, 0..count)
    }

    /// A set's size, and the random stream for its vectors. Base sets take the even streams and queries the odd ones.
    fn start(&self, split: Split, index: usize) -> (usize, Xoshiro256PlusPlus) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.key ^ ((index as u64) << 1 | split as u64));
        (self.sizes.draw(&mut rng), rng)
    }

    fn generate(&self, split: Split, range: Range<usize>) -> VecSets {
        let (lengths, streams): (Vec<_>, Vec<_>) = range.map(|index| self.start(split, index)).unzip();
        let mut values = vec![0.0; lengths.iter().sum::<usize>() * self.dim()];
        let mut rest = values.as_mut_slice();
        let sets: Vec<_> = lengths.iter().filter_map(|length| rest.split_off_mut(..length * self.dim())).collect();
        sets.into_par_iter().zip(streams).for_each(|(set, mut rng)| self.model.fill(set, &mut rng));
        VecSets::from_lengths(values, self.dim(), &lengths).expect("the model draws finite values, and no empty set")
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator").field("dim", &self.dim()).finish_non_exhaustive()
    }
}
