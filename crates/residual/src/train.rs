//! Learning centroids by k-means.
//!
//! They are added in rounds, each where the sample is served worst, as in k-means|| (Bahmani and others, 2012). Drawn
//! evenly, most would go to the commonest words, and it is the rare ones that tell sets apart.

use flyset_simd::Backend;
use flyset_vecset::VecSet;

use crate::{
    assign::{Assigner, means},
    codebook::{Centroids, Codebook, MAX_CENTROIDS},
    error::Error,
    frame::Frame,
    panel::Rounded,
};

/// The share of the new centroids that each round has. The last rounds only move them.
const SHARES: [f64; 6] = [0.05, 0.2, 0.45, 0.75, 1.0, 1.0];

/// Learns a [`Codebook`] from a sample, a round at a time, on the current rayon pool. It draws no random numbers.
pub struct Trainer {
    backend: Backend,
    frame: Frame,
    /// Those that were there before, and stay as they are.
    fixed: Centroids,
    /// The new ones, end to end.
    means: Vec<f32>,
    wanted: usize,
    sample: Rounded,
    /// Each vector's squared distance to its centroid.
    errors: Vec<f32>,
    rounds_done: usize,
}

impl Trainer {
    /// The calls of [`round`](Self::round) that it needs.
    #[doc(hidden)]
    pub const ROUNDS: usize = SHARES.len();

    /// Starts a codebook of up to `count` centroids, which is centred on these vectors. They do not join the sample.
    pub fn new(backend: Backend, typical: VecSet<'_>, count: usize) -> Self {
        let frame = Frame::fit(typical);
        Self::extending(backend, Codebook { centroids: Centroids::new(&frame), frame }, count.max(1))
    }

    /// Starts a codebook that has the centre and the centroids of `base`, and more, up to `count` in all.
    pub fn extending(backend: Backend, base: Codebook, count: usize) -> Self {
        Self {
            backend,
            wanted: count.min(MAX_CENTROIDS).saturating_sub(base.len()),
            sample: Rounded::new(base.frame.width()),
            frame: base.frame,
            fixed: base.centroids,
            means: Vec::new(),
            errors: Vec::new(),
            rounds_done: 0,
        }
    }

    /// The new centroids that it is to learn.
    #[doc(hidden)]
    pub fn wanted(&self) -> usize {
        self.wanted
    }

    /// Adds vectors to the sample, at about a byte a coordinate. A few dozen for each centroid are enough.
    pub fn add(&mut self, vectors: VecSet<'_>) -> Result<(), Error> {
        self.frame.check(vectors)?;
        let mut placed = vec![0.0; self.frame.width()];
        for vector in vectors.iter() {
            self.frame.place(vector, &mut placed);
            self.sample.push(&placed);
        }
        Ok(())
    }

    /// Adds centroids, and moves each new one to the mean of its vectors.
    #[doc(hidden)]
    pub fn round(&mut self) {
        let Some(share) = SHARES.get(self.rounds_done).filter(|_| self.wanted > 0 && self.sample.len() > 0) else {
            return;
        };
        self.rounds_done += 1;
        if self.errors.len() != self.sample.len() {
            self.errors = self.first_errors();
        }
        let count = (share * self.wanted as f64).ceil() as usize;
        self.seed(count.saturating_sub(self.means.len() / self.frame.width()));

        let centroids = self.centroids();
        let nearest = Assigner::new(self.backend, &centroids).assign_all(&self.sample);
        self.means = means(&self.sample, &nearest, self.fixed.len()..centroids.len(), self.frame.width());
        self.errors = nearest.iter().map(|nearest| nearest.squared_distance).collect();
    }

    /// Runs the rounds that are left.
    pub fn finish(mut self) -> Codebook {
        (self.rounds_done..Self::ROUNDS).for_each(|_| self.round());
        let mut centroids = self.centroids();
        if centroids.len() == 0 {
            centroids.extend(&vec![0.0; self.frame.width()]);
        }
        Codebook { frame: self.frame, centroids }
    }

    fn first_errors(&self) -> Vec<f32> {
        if self.fixed.len() == 0 {
            return vec![1.0; self.sample.len()];
        }
        let nearest = Assigner::new(self.backend, &self.fixed).assign_all(&self.sample);
        nearest.iter().map(|nearest| nearest.squared_distance).collect()
    }

    /// Makes up to `count` vectors centroids. They are taken at even steps along the running sum of the errors.
    fn seed(&mut self, count: usize) {
        let width = self.frame.width();
        let step = self.errors.iter().map(|&error| f64::from(error)).sum::<f64>() / count as f64;
        let end = self.means.len() + count * width;
        let mut passed = step / 2.0;
        for (number, &error) in self.errors.iter().enumerate() {
            passed += f64::from(error);
            if passed > step && self.means.len() < end {
                passed %= step;
                let start = self.means.len();
                self.means.resize(start + width, 0.0);
                self.sample.add_to(number, &mut self.means[start..]);
            }
        }
    }

    fn centroids(&self) -> Centroids {
        let mut centroids = self.fixed.clone();
        centroids.extend(&self.means);
        centroids
    }
}
