use crate::{Error, error::require};

const BATCHES: usize = 150;

/// Unless told otherwise, training reads a small sample no more often than this.
const PASSES: usize = 8;

/// The settings of the BioHash learner. [`Hasher::bio`](crate::Hasher::bio) checks them.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Training {
    pub(crate) seed: u64,
    batches: Option<usize>,
    pub(crate) batch_size: usize,
    rate: Option<f32>,
    pub(crate) delta: f32,
    pub(crate) rank: usize,
}

impl Training {
    /// The default settings. The same settings, seed and sample give the same hasher.
    pub fn new(seed: u64) -> Self {
        Self { seed, batches: None, batch_size: 2000, rate: None, delta: 0.4, rank: 2 }
    }

    /// Runs exactly this many batches. The default is 150, or fewer for a small sample.
    pub fn batches(self, batches: usize) -> Self {
        Self { batches: Some(batches), ..self }
    }

    /// The vectors in a batch, or the whole sample if that is less. At least 1; the default is 2,000.
    pub fn batch_size(self, batch_size: usize) -> Self {
        Self { batch_size, ..self }
    }

    /// The largest change to a weight in the first batch, from which it falls linearly towards 0. Above 0 and at most 1.
    /// The default follows the size of a weight: 0.8 / √dimension.
    pub fn rate(self, rate: f32) -> Self {
        Self { rate: Some(rate), ..self }
    }

    /// Δ, the strength with which an input repels the neuron at [`rank`](Self::rank). From 0 to 1; the default is 0.4.
    pub fn delta(self, delta: f32) -> Self {
        Self { delta, ..self }
    }

    /// r, the rank of the neuron that an input repels, where the most active has rank 1. At least 2, the default.
    /// A code with fewer bits than this has no such neuron.
    pub fn rank(self, rank: usize) -> Self {
        Self { rank, ..self }
    }

    /// The most batches that training runs, whatever the sample.
    pub fn batch_count(&self) -> usize {
        self.batches.unwrap_or(BATCHES)
    }

    /// The batches that training runs on a sample of `vectors` vectors.
    pub fn batch_count_for(&self, vectors: usize) -> usize {
        self.batches.unwrap_or_else(|| vectors.saturating_mul(PASSES).div_ceil(self.batch_size.max(1)).min(BATCHES))
    }

    /// The size of sample beyond which training gains little.
    pub fn sample_size(&self) -> usize {
        self.batch_count().saturating_mul(self.batch_size).clamp(4096, 100_000)
    }

    pub(crate) fn first_rate(&self, dim: usize) -> f32 {
        self.rate.unwrap_or(0.8 / (dim as f32).sqrt())
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        require(self.batch_size >= 1, "the batch size", self.batch_size, "at least 1")?;
        if let Some(rate) = self.rate {
            require(rate > 0.0 && rate <= 1.0, "the learning rate", rate, "above 0 and at most 1")?;
        }
        require((0.0..=1.0).contains(&self.delta), "delta", self.delta, "from 0 to 1")?;
        require(self.rank >= 2, "the repelled rank", self.rank, "at least 2")
    }
}

/// What one batch of training did.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Update {
    /// The batch, counted from 0.
    pub batch: usize,
    /// The paper's M_t: the largest change to any weight. The update is divided by its largest entry, so this is the
    /// batch's learning rate, or 0 if there was nothing to learn.
    pub applied: f32,
    /// The largest entry of the update before that division. Unlike `applied`, it depends on the data.
    pub raw: f32,
}
