//! The hashers through their public interface, on seeded synthetic vectors.

mod encode;
mod input;
mod learn;
mod tails;

use flyset_biohash::{Hasher, Shape, Training};
use flyset_vecset::VecSet;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

fn gaussian(len: usize, seed: u64) -> Vec<f32> {
    let mut rng = Rng::seed_from_u64(seed);
    (0..len).map(|_| rng.sample(StandardNormal)).collect()
}

/// `len` values that repeat `values`, with Gaussian noise of deviation `noise`.
fn around(values: &[f32], len: usize, noise: f32, seed: u64) -> Vec<f32> {
    gaussian(len, seed).iter().zip(values.iter().cycle()).map(|(step, x)| x + noise * step).collect()
}

fn shape(bits: usize, winners: usize) -> Shape {
    Shape::new(bits, winners).unwrap()
}

fn train(sample: &[f32], dim: usize, shape: Shape, training: &Training) -> Hasher {
    Hasher::bio(VecSet::new(sample, dim).unwrap(), shape, training, |_| {}).unwrap()
}

/// FlyHash and a briefly trained BioHash.
fn both(sample: &[f32], dim: usize, shape: Shape) -> [Hasher; 2] {
    [Hasher::fly(dim, shape, 1).unwrap(), train(sample, dim, shape, &Training::new(1).batches(4))]
}

fn encode(hasher: &Hasher, values: &[f32]) -> Vec<u64> {
    hasher.encode(VecSet::new(values, hasher.dim()).unwrap()).unwrap()
}

/// The set bits of each vector's code, in rising order.
fn winners(hasher: &Hasher, values: &[f32]) -> Vec<Vec<usize>> {
    let set_bits = |code: &[u64]| (0..code.len() * 64).filter(|bit| code[bit / 64] >> (bit % 64) & 1 == 1).collect();
    encode(hasher, values).chunks(hasher.shape().words()).map(set_bits).collect()
}

/// The share of the winners that a vector of `a` has in common with the one at its place in `b`.
fn overlap(hasher: &Hasher, a: &[f32], b: &[f32]) -> f64 {
    let shared: u32 = encode(hasher, a).iter().zip(encode(hasher, b)).map(|(a, b)| (a & b).count_ones()).sum();
    f64::from(shared) / (a.len() / hasher.dim() * hasher.shape().winners()) as f64
}

/// The oracle: each neuron's activation in float64, with the input unrounded and the longest neuron of length 1.
fn activations(stored: &[f32], vector: &[f32]) -> Vec<f64> {
    let (centre, weights) = stored.split_at(vector.len());
    let offset: Vec<f64> = vector.iter().zip(centre).map(|(&x, &c)| f64::from(x) - f64::from(c)).collect();
    let scale = 4096.0 * offset.iter().map(|x| x * x).sum::<f64>().sqrt();
    let dot = |neuron: &[f32]| neuron.iter().zip(&offset).map(|(&w, x)| f64::from(w) * x).sum::<f64>();
    weights.chunks(vector.len()).map(|neuron| dot(neuron) / scale).collect()
}
