//! BioHash's learner: Krotov and Hopfield's rule with p = 2.

use std::collections::HashSet;

use flyset_vecset::{VecSet, normalize};
use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::{
    Error, Training, Update,
    centre::centre,
    error::zeros,
    grid,
    projection::{Projection, Scratch},
};

/// The centre is estimated from at most this many vectors.
const CENTRE_SAMPLE: usize = 4096;

/// An update with no larger entry is the grid's rounding error, which the division would blow up to a full step.
const NOISE: f32 = 1e-3;

/// A neuron and its activation, in grid units.
type Response = (usize, f32);

/// The centre and the projection that `sample` teaches.
pub(crate) fn learn(
    sample: VecSet<'_>,
    bits: usize,
    training: &Training,
    mut on_batch: impl FnMut(Update),
) -> Result<(Vec<f32>, Projection), Error> {
    training.check()?;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(training.seed);
    let mut vectors: Vec<&[f32]> = sample.iter().collect();
    vectors.shuffle(&mut rng);

    let batch_size = training.batch_size.min(sample.len());
    let centre = centre(&vectors[..sample.len().min(CENTRE_SAMPLE)]);
    let mut learner = Learner::new(centre, bits, batch_size)?;
    learner.start_from(&vectors, &mut rng);

    let batches = training.batch_count_for(sample.len());
    for batch in 0..batches {
        let place = batch % (sample.len() / batch_size);
        if place == 0 {
            vectors.shuffle(&mut rng);
        }
        let raw = learner.gather(&vectors[place * batch_size..][..batch_size], training);
        let rate = training.first_rate(sample.dim()) * (1.0 - batch as f32 / batches as f32);
        let applied = if raw > NOISE { learner.apply(rate / raw) } else { 0.0 };
        on_batch(Update { batch, applied, raw });
    }
    Ok((learner.centre, learner.projection))
}

struct Learner {
    centre: Vec<f32>,
    /// One neuron after another, as in `update`.
    weights: Vec<f32>,
    /// `weights`, rounded.
    projection: Projection,
    update: Vec<f32>,
    /// The directions of the current batch.
    inputs: Vec<i16>,
}

impl Learner {
    fn new(centre: Vec<f32>, bits: usize, batch_size: usize) -> Result<Self, Error> {
        let dim = centre.len();
        Ok(Self {
            centre,
            weights: zeros(bits, dim)?,
            projection: Projection::zeros(bits, dim)?,
            update: zeros(bits, dim)?,
            inputs: zeros(batch_size, dim)?,
        })
    }

    /// Points each neuron at a different one of `vectors`, and at random once they run out. A neuron learns only when
    /// it wins, and from a random start most never do.
    fn start_from(&mut self, vectors: &[&[f32]], rng: &mut Xoshiro256PlusPlus) {
        let dim = self.centre.len();
        let mut seen = HashSet::from([vec![0; dim]]);
        let mut unseen = vectors.iter().filter_map(|&vector| {
            let mut direction = vec![0; dim];
            grid::directions([vector].into_iter(), &self.centre, &mut direction);
            seen.insert(direction.clone()).then_some(direction)
        });
        for neuron in self.weights.chunks_exact_mut(dim) {
            match unseen.next() {
                Some(direction) => neuron.iter_mut().zip(direction).for_each(|(weight, x)| *weight = f32::from(x)),
                None => neuron.fill_with(|| rng.sample(StandardNormal)),
            }
            normalize(neuron);
        }
        self.projection.assign(&self.weights);
    }

    /// For each vector of `batch`, the most active neuron, and the one at `rank` if there are that many.
    fn respond(&mut self, batch: &[&[f32]], rank: usize) -> Vec<(Response, Option<Response>)> {
        let chunk = self.projection.chunk_len();
        let chunks = batch.par_chunks(chunk).zip(self.inputs.par_chunks_mut(chunk * self.centre.len()));
        let responses = chunks.map_init(Scratch::default, |scratch, (vectors, inputs)| {
            grid::directions(vectors.iter().copied(), &self.centre, inputs);
            let leaders = self.projection.activate(inputs, scratch).map(|activations| leaders(activations, rank));
            leaders.map(|leaders| (leaders[0], leaders.get(rank - 1).copied())).collect::<Vec<_>>()
        });
        responses.flatten_iter().collect()
    }

    /// Sums g·(x - (W·x)·W) over `batch` into `update`, and returns the largest entry. The sum runs on one thread, so
    /// that its order is fixed; with two neurons to an input it is a small part of the work.
    fn gather(&mut self, batch: &[&[f32]], training: &Training) -> f32 {
        let dim = self.centre.len();
        let per_input = (1.0 / grid::radius(dim)) as f32;
        let per_activation = per_input / self.projection.scale() as f32;
        let responses = self.respond(batch, training.rank);
        self.update.fill(0.0);
        for (input, (first, ranked)) in self.inputs.chunks_exact(dim).zip(responses) {
            let repelled = ranked.map(|response| (response, -training.delta));
            for ((neuron, activation), g) in [(first, 1.0)].into_iter().chain(repelled) {
                let (pull, decay) = (g * per_input, g * activation * per_activation);
                let weights = &self.weights[neuron * dim..][..dim];
                for ((sum, &x), weight) in self.update[neuron * dim..][..dim].iter_mut().zip(input).zip(weights) {
                    *sum += pull * f32::from(x) - decay * weight;
                }
            }
        }
        largest(&self.update)
    }

    /// Adds `step` times the update to the weights, and returns the largest change.
    fn apply(&mut self, step: f32) -> f32 {
        self.weights.iter_mut().zip(&self.update).for_each(|(weight, change)| *weight += step * change);
        self.projection.assign(&self.weights);
        step * largest(&self.update)
    }
}

/// The `count` most active neurons, the most active first. Ties go to the lower index.
fn leaders(activations: &[f32], count: usize) -> SmallVec<[Response; 8]> {
    let mut leaders = SmallVec::<[Response; 8]>::new();
    let mut floor = f32::NEG_INFINITY;
    for (neuron, &activation) in activations.iter().enumerate() {
        if activation > floor {
            leaders.truncate(count - 1);
            leaders.insert(leaders.partition_point(|leader| leader.1 >= activation), (neuron, activation));
            floor = leaders.get(count - 1).map_or(floor, |last| last.1);
        }
    }
    leaders
}

/// The largest absolute value. Floats without a sign order as their bits do, and an integer maximum vectorises.
fn largest(values: &[f32]) -> f32 {
    f32::from_bits(values.iter().fold(0, |largest, x| x.abs().to_bits().max(largest)))
}
