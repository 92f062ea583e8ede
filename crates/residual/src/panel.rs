//! Vectors rounded to bytes, and laid out with one vector to a SIMD lane.

use flyset_simd::lanes::{WORD, Words};

use crate::math::{self, Block, LANES};

/// The words whose products are summed in 16 bits, before that sum is widened.
pub(crate) const WORDS_PER_SUM: usize = 32;
/// The blocks that a kernel keeps in registers.
pub(crate) const BLOCKS_PER_TILE: usize = 4;
/// The most that the positive weights of one such sum may add up to, and likewise the negative ones. With levels up to
/// 15 it then stays within 16 bits, even if every weight was rounded up.
const MOST_WEIGHT: f32 = (i16::MAX as usize / 15 - WORD * WORDS_PER_SUM / 2 - 1) as f32;
/// Keeps a step from being 0, or a subnormal number.
const LEAST_STEP: f32 = 1e-30;

/// Vectors, each as a step and a whole weight for each coordinate.
pub(crate) struct Rounded {
    width: usize,
    weights: Vec<i8>,
    steps: Vec<f32>,
    /// The sum of each one's weights.
    sums: Vec<f32>,
    /// Their squared lengths before the rounding.
    pub squares: Vec<f32>,
}

impl Rounded {
    pub fn new(width: usize) -> Self {
        Self { width, weights: Vec::new(), steps: Vec::new(), sums: Vec::new(), squares: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn push(&mut self, vector: &[f32]) {
        let mut step = (math::largest(vector) / f32::from(i8::MAX)).max(LEAST_STEP);
        for part in vector.chunks(WORD * WORDS_PER_SUM) {
            let positive = math::sum(part, part, |value, _| math::max(value, 0.0));
            let negative = math::sum(part, part, |value, _| math::max(-value, 0.0));
            step = step.max(positive.max(negative) / MOST_WEIGHT);
        }
        let start = self.weights.len();
        let per_step = step.recip();
        self.weights.extend(vector.iter().map(|value| math::to_integer(value * per_step) as i8));
        self.steps.push(step);
        self.sums.push(self.weights[start..].iter().map(|&weight| i32::from(weight)).sum::<i32>() as f32);
        self.squares.push(math::dot(vector, vector));
    }

    /// Adds one of them to `sum`.
    pub fn add_to(&self, number: usize, sum: &mut [f32]) {
        let step = self.steps[number];
        sum.iter_mut().zip(self.weights_of(number)).for_each(|(sum, &weight)| *sum += step * f32::from(weight));
    }

    fn weights_of(&self, number: usize) -> &[i8] {
        &self.weights[number * self.width..][..self.width]
    }
}

/// Some rounded vectors, side by side. Copies of the last one fill the last block, and change no least or greatest.
#[derive(Clone, Default)]
pub(crate) struct Panel {
    pub width: usize,
    /// By tile, then by word, then by block.
    pub words: Vec<Words>,
    /// These three have an item for each block.
    pub steps: Vec<Block>,
    pub sums: Vec<Block>,
    pub squares: Vec<Block>,
}

impl Panel {
    pub fn blocks(&self) -> usize {
        self.steps.len()
    }

    /// Takes the vectors with these numbers, of which there must be one at least.
    #[inline(always)]
    pub fn fill(&mut self, vectors: &Rounded, numbers: &[u32]) {
        let blocks = numbers.len().div_ceil(LANES);
        let words_per_vector = vectors.width / WORD;
        self.width = vectors.width;
        self.words.resize(blocks * words_per_vector, Words::default());
        for values in [&mut self.steps, &mut self.sums, &mut self.squares] {
            values.resize(blocks, Block::default());
        }
        for position in 0..blocks * LANES {
            let number = numbers[position.min(numbers.len() - 1)] as usize;
            let block = position / LANES;
            let lane = position % LANES;
            self.steps[block][lane] = vectors.steps[number];
            self.sums[block][lane] = vectors.sums[number];
            self.squares[block][lane] = vectors.squares[number];

            let first_of_tile = block - block % BLOCKS_PER_TILE;
            let tile_blocks = BLOCKS_PER_TILE.min(blocks - first_of_tile);
            let places = self.words[first_of_tile * words_per_vector + block % BLOCKS_PER_TILE..].iter_mut();
            for (words, word) in places.step_by(tile_blocks).zip(vectors.weights_of(number).as_chunks().0) {
                words.0[lane] = *word;
            }
        }
    }
}
