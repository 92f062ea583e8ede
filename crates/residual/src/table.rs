//! A query, with its entry for every centroid.

use flyset_simd::{
    Backend,
    lanes::{Floats, Simd, Task, dispatch},
};
use flyset_vecset::{Entries, VecSet};

use crate::{
    codebook::{Centroids, Codebook},
    error::Error,
    frame::MAX_LENGTH,
    kernel::{BATCH, Products, Sink},
    math::{self, Block, LANES},
    panel::{Panel, Rounded},
};

/// The longest query. The sum of more entries would need a wider margin for its rounding.
const MAX_QUERY_LEN: usize = 4096;
/// The most memory that a table may take.
const MAX_BYTES: usize = 1 << 29;
/// Every length counts as this much more, which covers the squares that vanish below float32's range.
pub(crate) const LEAST_LENGTH: f32 = 1e-14;

/// The entry between each vector of a query and each centroid: a negated dot product, or a squared distance.
///
/// A stored vector's entry is then its centroid's, plus a product with its residual.
#[derive(Clone)]
pub struct Table {
    pub(crate) backend: Backend,
    pub(crate) is_of_distances: bool,
    /// The vectors in the query.
    pub(crate) len: usize,
    pub(crate) panel: Panel,
    /// The length of each, in the frame.
    pub(crate) lengths: Vec<Block>,
    /// The most that rounding to bytes moved one, as a share of its length.
    pub(crate) rounding_share: f32,
    /// The length of the centre of the data.
    pub(crate) centre_length: f32,
    /// For each centroid, as many as the panel has.
    pub(crate) blocks: Vec<Block>,
    /// The squared length of each centroid.
    pub(crate) squares: Vec<f32>,
}

impl Table {
    /// Gives `None` for a query that is too long for a table, or too far from the data for float32.
    pub fn new(
        backend: Backend,
        codebook: &Codebook,
        query: VecSet<'_>,
        entries: Entries,
    ) -> Result<Option<Self>, Error> {
        let Codebook { frame, centroids } = codebook;
        frame.check(query)?;
        let is_of_distances = entries == Entries::Distances;
        let centre_length = wide_dot(&frame.centre, &frame.centre).sqrt();
        let bytes = centroids.len() * query.len().div_ceil(LANES) * size_of::<Block>();
        let is_centre_in_range = is_of_distances || centre_length <= MAX_LENGTH;
        if query.len() > MAX_QUERY_LEN || bytes > MAX_BYTES || !is_centre_in_range {
            return Ok(None);
        }

        let mut rounded = Rounded::new(frame.width());
        let mut placed = vec![0.0; frame.width()];
        let mut restored = vec![0.0; frame.width()];
        let mut rounding_share = 0.0_f32;
        let mut lengths = Vec::new();
        // The part of an entry that depends on the query alone.
        let mut own_terms = Vec::new();
        for (number, vector) in query.iter().enumerate() {
            let is_in_range = if is_of_distances {
                frame.place(vector, &mut placed)
            } else {
                frame.place_direction(vector, &mut placed)
            };
            if !is_in_range {
                return Ok(None);
            }
            rounded.push(&placed);
            restored.fill(0.0);
            rounded.add_to(number, &mut restored);
            let square = rounded.squares[number];
            let length = square.sqrt() + LEAST_LENGTH;
            rounding_share = rounding_share.max(math::squared_distance(&placed, &restored).sqrt() / length);
            lengths.push(length);
            own_terms.push(if is_of_distances { square } else { -wide_dot(vector, &frame.centre) });
        }

        let mut panel = Panel::default();
        panel.fill(&rounded, &(0..query.len() as u32).collect::<Vec<_>>());
        let own_terms = &in_blocks(own_terms);
        let batch = vec![Block::default(); BATCH * panel.blocks()];
        let blocks = dispatch(backend, Fill { panel: &panel, centroids, own_terms, is_of_distances, start: 0, batch });
        let squares = (0..centroids.len()).map(|number| centroids.square(number)).collect();
        let lengths = in_blocks(lengths);
        let len = query.len();
        Ok(Some(Self { backend, is_of_distances, len, panel, lengths, rounding_share, centre_length, blocks, squares }))
    }

    /// The vectors in the query.
    #[doc(hidden)]
    pub fn query_len(&self) -> usize {
        self.len
    }

    /// Its size.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.blocks[..])
    }

    /// A number that a damaged file made up stands for the last centroid.
    #[inline(always)]
    pub(crate) fn known(&self, centroid: u16) -> usize {
        usize::from(centroid).min(self.squares.len() - 1)
    }

    #[inline(always)]
    pub(crate) fn row(&self, centroid: usize) -> &[Block] {
        &self.blocks[centroid * self.panel.blocks()..][..self.panel.blocks()]
    }

    /// The entry that a value of the table stands for.
    #[inline(always)]
    pub(crate) fn unsquare(&self, value: f32) -> f32 {
        if self.is_of_distances { math::max(value, 0.0).sqrt() } else { value }
    }

    #[inline(always)]
    pub(crate) fn unsquare_all<S: Simd>(&self, simd: S, values: S::F32x8) -> S::F32x8 {
        if self.is_of_distances { values.max(S::F32x8::splat(simd, 0.0)).sqrt() } else { values }
    }
}

/// Summed in float64.
fn wide_dot(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum::<f64>() as f32
}

/// Filled up with copies of the last value, as a panel is.
fn in_blocks(mut values: Vec<f32>) -> Vec<Block> {
    values.resize(values.len().next_multiple_of(LANES), values[values.len() - 1]);
    values.as_chunks().0.to_vec()
}

struct Fill<'a> {
    panel: &'a Panel,
    centroids: &'a Centroids,
    own_terms: &'a [Block],
    is_of_distances: bool,
    /// The first centroid of the batch, and the rows of all in it.
    start: usize,
    batch: Vec<Block>,
}

impl Task for Fill<'_> {
    type Output = Vec<Block>;

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) -> Vec<Block> {
        let Self { panel, centroids, .. } = self;
        let mut products = Products::default();
        let mut blocks = Vec::with_capacity(centroids.len() * panel.blocks());
        for start in (0..centroids.len()).step_by(BATCH) {
            let count = BATCH.min(centroids.len() - start);
            self.start = start;
            products.compute(simd, panel, centroids.planes_from(start), count, &mut self);
            blocks.extend_from_slice(&self.batch[..count * panel.blocks()]);
        }
        blocks
    }
}

impl Sink for Fill<'_> {
    #[inline(always)]
    fn take<S: Simd, const BLOCKS: usize>(
        &mut self,
        simd: S,
        vector: usize,
        first_block: usize,
        sums: [S::F32x8; BLOCKS],
    ) {
        let square = self.centroids.square(self.start + vector);
        let scale = self.centroids.scale(self.start + vector);
        let (term, weight) = if self.is_of_distances { (square, 2.0 * scale) } else { (0.0, scale) };
        let steps = &self.panel.steps[first_block..][..BLOCKS];
        let own_terms = &self.own_terms[first_block..][..BLOCKS];
        let row = &mut self.batch[vector * self.panel.blocks() + first_block..][..BLOCKS];
        let term = S::F32x8::splat(simd, term);
        let weight = S::F32x8::splat(simd, weight);
        for block in 0..BLOCKS {
            let dots = sums[block] * S::F32x8::load(simd, &steps[block]);
            let entries = S::F32x8::load(simd, &own_terms[block]) + term - weight * dots;
            entries.store(&mut row[block]);
        }
    }
}
