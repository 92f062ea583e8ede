//! Where the vectors of a set lie.
//!
//! A vector is the sum of a main topic, a side topic, its set's own direction and noise, all standard normal in each
//! coordinate. The sum is scaled by a decaying spectrum, moved by the corpus mean, rotated and normalised.
//! The constants are fitted together to [`Hardness::REAL`](crate::Hardness::REAL).

use rand::{Rng, RngExt, seq::SliceRandom};
use rand_distr::StandardNormal;

use flyset_quant::Rotation;

/// The depth of the topic tree, and the children of each node.
const LEVELS: usize = 4;
const BRANCHES: usize = 12;
/// How a topic's variance is shared among the nodes on its path, broadest first.
const LEVEL_SHARES: [f32; LEVELS] = [0.12, 0.4, 0.33, 0.15];
/// A child is a uniform draw to this power, so that some topics are crowded and others rare.
const POPULARITY: f32 = 1.3;

/// Shares of a vector's variance. Noise has the rest.
const MAIN_SHARE: f32 = 0.65;
const SIDE_SHARE: f32 = 0.12;
/// The share of the set's own direction in the tightest sets, taken from the noise.
const OWN_SHARE: f32 = 0.1;
/// The chance that a vector follows its set's topic one level further down, in the loosest and the tightest sets.
const LOOSEST: f32 = 0.05;
const TIGHTEST: f32 = 0.85;
/// The same chance at the top level, in any set: few leave their field altogether.
const FIELD_LOYALTY: f32 = 0.875;

/// The variance of the component of rank r among d falls as r^-DECAY · (1 - r/d)^TAPER.
const DECAY: f32 = 0.45;
const TAPER: f32 = 1.0;
/// The length of the mean against a spread of 1, and how much its weight varies among vectors.
const MEAN_LENGTH: f32 = 0.473;
const MEAN_JITTER: f32 = 0.28;

/// Node n has window n · WINDOW_STEP mod WINDOWS. Windows outnumber nodes and the step is odd, so none is used
/// twice. The step is the golden section, which keeps the few broad topics from sharing their draws.
const WINDOWS: usize = 1 << 16;
const WINDOW_STEP: usize = 40_503;
/// The number of vectors' topics from which their average is estimated.
const DRIFT_SAMPLE: usize = 2_048;

/// The child taken at each level, from the root down.
type Topic = [usize; LEVELS];

#[derive(Clone)]
pub(crate) struct Model {
    /// Standard normal draws. Each node of the tree has a window of them as its direction: windows at different offsets
    /// are uncorrelated, so tens of thousands of topics need no table, in any dimension.
    pool: Vec<f32>,
    /// What topics add to a vector on average. It is taken off again, or the corpus mean would depend on the seed.
    drift: Vec<f32>,
    /// The standard deviation of each component. Shuffled, so that both blocks of the rotation get a like share.
    spectrum: Vec<f32>,
    mean: Vec<f32>,
    rotation: Rotation,
}

impl Model {
    pub(crate) fn new(dim: usize, rng: &mut impl Rng) -> Self {
        let pool = (0..WINDOWS + dim).map(|_| normal(rng)).collect();

        let ranks = (0..dim).map(|rank| rank as f32);
        let variances = ranks.map(|rank| (rank + 1.0).powf(-DECAY) * (1.0 - rank / dim as f32).powf(TAPER));
        let mut spectrum: Vec<f32> = variances.map(f32::sqrt).collect();
        flyset_vecset::normalize(&mut spectrum);
        spectrum.shuffle(rng);

        // Signs rather than normal draws, so that the mean has the same length for any seed.
        let mean = spectrum.iter().map(|&s| if rng.random() { s } else { -s } * MEAN_LENGTH).collect();
        let mut model = Self { pool, drift: Vec::new(), spectrum, mean, rotation: Rotation::new(dim, || rng.random()) };
        model.drift = model.average_topics(rng);
        model
    }

    fn average_topics(&self, rng: &mut impl Rng) -> Vec<f32> {
        let mut sum = vec![0.0; self.dim()];
        for share in [MAIN_SHARE, SIDE_SHARE].repeat(DRIFT_SAMPLE) {
            self.add_topic(&mut sum, branch([0; LEVELS], 0, rng), share);
        }
        sum.into_iter().map(|x| x / DRIFT_SAMPLE as f32).collect()
    }

    pub(crate) fn dim(&self) -> usize {
        self.spectrum.len()
    }

    /// Draws one set, of as many vectors as fit in `values`.
    pub(crate) fn fill(&self, values: &mut [f32], rng: &mut impl Rng) {
        let cohesion: f32 = rng.random();
        let loyalty = LOOSEST + (TIGHTEST - LOOSEST) * cohesion;
        let own_share = OWN_SHARE * cohesion * cohesion;
        let own_weight = own_share.sqrt();
        let noise_weight = (1.0 - MAIN_SHARE - SIDE_SHARE - own_share).sqrt();
        let own: Vec<f32> = self.drift.iter().map(|drift| own_weight * normal(rng) - drift).collect();
        let interests = [MAIN_SHARE, SIDE_SHARE].map(|share| (branch([0; LEVELS], 0, rng), share));

        for vector in values.chunks_exact_mut(self.dim()) {
            vector.iter_mut().zip(&own).for_each(|(x, own)| *x = own + noise_weight * normal(rng));
            for (home, share) in interests {
                self.add_topic(vector, stray(home, loyalty, rng), share);
            }
            let pull = 1.0 + MEAN_JITTER * normal(rng);
            for ((x, scale), mean) in vector.iter_mut().zip(&self.spectrum).zip(&self.mean) {
                *x = *x * scale + pull * mean;
            }
            self.rotation.apply(vector);
            flyset_vecset::normalize(vector);
            // The terms can cancel exactly, in practice only in one dimension, and a zero vector has no direction.
            if vector.iter().all(|&x| x == 0.0) {
                vector[0] = 1.0;
            }
        }
    }

    fn add_topic(&self, vector: &mut [f32], topic: Topic, share: f32) {
        let mut node = 0;
        for (child, level_share) in topic.into_iter().zip(LEVEL_SHARES) {
            node = node * BRANCHES + child + 1;
            let window = &self.pool[node * WINDOW_STEP % WINDOWS..];
            let weight = (share * level_share).sqrt();
            vector.iter_mut().zip(window).for_each(|(x, direction)| *x += weight * direction);
        }
    }
}

/// Follows `home` down each level with the chance `loyalty`, and goes on at random from where it first leaves it.
fn stray(home: Topic, loyalty: f32, rng: &mut impl Rng) -> Topic {
    let chances = (0..LEVELS).map(|level| if level == 0 { FIELD_LOYALTY } else { loyalty });
    let kept = chances.take_while(|&chance| rng.random::<f32>() < chance).count();
    branch(home, kept, rng)
}

/// A random topic that has its first `kept` levels in common with `home`.
fn branch(mut home: Topic, kept: usize, rng: &mut impl Rng) -> Topic {
    for child in &mut home[kept..] {
        *child = ((rng.random::<f32>().powf(POPULARITY) * BRANCHES as f32) as usize).min(BRANCHES - 1);
    }
    home
}

fn normal(rng: &mut impl Rng) -> f32 {
    rng.sample(StandardNormal)
}
