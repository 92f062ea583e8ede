use flyset_vecset::normalize;
use rand::{RngExt, SeedableRng, seq::index};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Error, error::zeros};

/// With fewer connections than this, the neurons for short vectors would be copies of one another.
const MIN_CONNECTIONS: usize = 4;

/// FlyHash's weights, one neuron after another: each has length 1 and reads a random tenth of the coordinates.
pub(crate) fn weights(bits: usize, dim: usize, seed: u64) -> Result<Vec<f32>, Error> {
    let mut weights = zeros(bits, dim)?;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let connections = dim.div_ceil(10).max(MIN_CONNECTIONS).min(dim);
    for neuron in weights.chunks_exact_mut(dim) {
        for coordinate in index::sample(&mut rng, dim, connections) {
            neuron[coordinate] = rng.sample(StandardNormal);
        }
        normalize(neuron);
    }
    Ok(weights)
}
