//! Finding each vector's nearest centroid, or one that is nearly so.
//!
//! The centroids are themselves grouped by k-means, and a vector looks only in the groups that are nearest to it.
//! The vectors that look in one group go through it together, so that they fill the lanes of the kernel.

use std::ops::Range;

use flyset_simd::{
    Backend,
    lanes::{Floats, Simd, Task, dispatch},
};
use rayon::prelude::*;

use crate::{
    codebook::Centroids,
    kernel::{BATCH, Products, Sink},
    math::{Block, LANES},
    panel::{BLOCKS_PER_TILE, Panel, Rounded},
};

/// The groups that a vector looks in. Each costs a sixth of a build, and more of them barely improve a search.
const PROBES: usize = 5;
/// With fewer centroids than this, groups would save less than they cost.
const FEWEST_GROUPED: usize = 256;
/// Lloyd's algorithm has made the groups good enough after this many rounds.
const GROUPING_ROUNDS: usize = 4;
/// The vectors of one panel.
const PANEL: usize = BLOCKS_PER_TILE * LANES;
/// The vectors that one thread takes at a time: enough to fill a few panels for each of 256 groups.
pub(crate) const VECTORS_PER_TASK: usize = 8192;

#[derive(Clone, Copy)]
pub(crate) struct Nearest {
    pub centroid: u32,
    pub squared_distance: f32,
}

const UNSEEN: Nearest = Nearest { centroid: 0, squared_distance: f32::INFINITY };

pub(crate) struct Assigner {
    backend: Backend,
    /// The centre of each group. There are none if all centroids are one group.
    centres: Centroids,
    /// The centroids, group by group, and the number that each had before.
    members: Centroids,
    numbers: Vec<u32>,
    groups: Vec<Range<usize>>,
}

impl Assigner {
    /// There must be one centroid at least.
    pub fn new(backend: Backend, centroids: &Centroids) -> Self {
        if centroids.len() < FEWEST_GROUPED {
            return Self::ungrouped(backend, centroids.clone());
        }
        let points = as_vectors(centroids);
        let group_count = centroids.len().isqrt();
        let mut centres = centroids.emptied();
        (0..group_count).for_each(|group| centres.push_record(centroids.record(group * centroids.len() / group_count)));
        let mut nearest = Self::ungrouped(backend, centres.clone()).assign_all(&points);
        for _ in 0..GROUPING_ROUNDS {
            let means = means(&points, &nearest, 0..centres.len(), centroids.width());
            centres = centroids.emptied();
            centres.extend(&means);
            nearest = Self::ungrouped(backend, centres.clone()).assign_all(&points);
        }

        let group_of = |number: &u32| nearest[*number as usize].centroid as usize;
        let mut numbers: Vec<u32> = (0..centroids.len() as u32).collect();
        numbers.sort_by_key(group_of);
        let mut this =
            Self { backend, centres: centres.emptied(), members: centres.emptied(), numbers, groups: Vec::new() };
        for group in this.numbers.chunk_by(|a, b| group_of(a) == group_of(b)) {
            this.centres.push_record(centres.record(group_of(&group[0])));
            this.groups.push(this.members.len()..this.members.len() + group.len());
            group.iter().for_each(|&number| this.members.push_record(centroids.record(number as usize)));
        }
        this
    }

    fn ungrouped(backend: Backend, members: Centroids) -> Self {
        let all = 0..members.len();
        let numbers = (0..members.len() as u32).collect();
        Self { backend, centres: members.emptied(), members, numbers, groups: Vec::from([all]) }
    }

    /// On the current rayon pool.
    pub fn assign_all(&self, vectors: &Rounded) -> Vec<Nearest> {
        let starts = (0..vectors.len()).into_par_iter().step_by(VECTORS_PER_TASK);
        starts.flat_map_iter(|start| self.assign(vectors, start..vectors.len().min(start + VECTORS_PER_TASK))).collect()
    }

    pub fn assign(&self, vectors: &Rounded, range: Range<usize>) -> Vec<Nearest> {
        let numbers: Vec<u32> = (range.start as u32..range.end as u32).collect();
        let mut nearest = vec![UNSEEN; numbers.len()];
        let mut scan = Scan { backend: self.backend, vectors, panel: Panel::default(), products: Products::default() };
        for (group, visitors) in self.groups.iter().zip(self.visitors(&mut scan, numbers)) {
            for visitors in visitors.chunks(PANEL) {
                let found = scan.nearest::<1>(visitors, &self.members, group.clone());
                for (&number, [found]) in visitors.iter().zip(found) {
                    let best = &mut nearest[number as usize - range.start];
                    if found.squared_distance < best.squared_distance {
                        *best = Nearest { centroid: self.numbers[found.centroid as usize], ..found };
                    }
                }
            }
        }
        nearest
    }

    /// For each group, the vectors that look in it.
    fn visitors(&self, scan: &mut Scan<'_>, numbers: Vec<u32>) -> Vec<Vec<u32>> {
        if self.groups.len() <= PROBES {
            return vec![numbers; self.groups.len()];
        }
        let mut visitors = vec![Vec::new(); self.groups.len()];
        for numbers in numbers.chunks(PANEL) {
            let found = scan.nearest::<PROBES>(numbers, &self.centres, 0..self.centres.len());
            for (&number, groups) in numbers.iter().zip(found) {
                groups.iter().for_each(|group| visitors[group.centroid as usize].push(number));
            }
        }
        visitors
    }
}

/// The mean of the vectors of each of these `centroids` that has any, end to end.
pub(crate) fn means(vectors: &Rounded, nearest: &[Nearest], centroids: Range<usize>, width: usize) -> Vec<f32> {
    let mut sums = vec![0.0; centroids.len() * width];
    let mut counts = vec![0_u32; centroids.len()];
    for (number, nearest) in nearest.iter().enumerate() {
        if let Some(at) = (nearest.centroid as usize).checked_sub(centroids.start) {
            vectors.add_to(number, &mut sums[at * width..][..width]);
            counts[at] += 1;
        }
    }
    let used = sums.chunks_exact(width).zip(counts).filter(|&(_, count)| count > 0);
    used.flat_map(|(sum, count)| sum.iter().map(move |value| value / count as f32)).collect()
}

fn as_vectors(centroids: &Centroids) -> Rounded {
    let mut vectors = Rounded::new(centroids.width());
    let mut levels = vec![0; centroids.width()];
    let mut point = vec![0.0; centroids.width()];
    for number in 0..centroids.len() {
        centroids.decode(number, &mut levels, &mut point);
        vectors.push(&point);
    }
    vectors
}

/// One panel after another against a range of centroids.
struct Scan<'a> {
    backend: Backend,
    vectors: &'a Rounded,
    panel: Panel,
    products: Products,
}

impl Scan<'_> {
    /// For each of up to [`PANEL`] vectors, its `N` nearest among the centroids in `range`, the nearest first.
    fn nearest<const N: usize>(
        &mut self,
        numbers: &[u32],
        centroids: &Centroids,
        range: Range<usize>,
    ) -> [[Nearest; N]; PANEL] {
        self.panel.fill(self.vectors, numbers);
        dispatch(self.backend, FindNearest { panel: &self.panel, products: &mut self.products, centroids, range })
    }
}

struct FindNearest<'a, const N: usize> {
    panel: &'a Panel,
    products: &'a mut Products,
    centroids: &'a Centroids,
    range: Range<usize>,
}

/// The N best so far in each lane of a block, ascending.
#[derive(Clone, Copy)]
struct Best<const N: usize> {
    keys: [Block; N],
    /// As floats, which hold them exactly.
    numbers: [Block; N],
}

impl<const N: usize> Best<N> {
    /// Lets each key sink to its place, without a branch.
    #[inline(always)]
    fn offer<S: Simd>(&mut self, simd: S, mut keys: S::F32x8, mut numbers: S::F32x8) {
        for rank in 0..N {
            let held_keys = S::F32x8::load(simd, &self.keys[rank]);
            let held_numbers = S::F32x8::load(simd, &self.numbers[rank]);
            let is_better = keys.less_than(held_keys);
            keys.min(held_keys).store(&mut self.keys[rank]);
            S::F32x8::select(is_better, numbers, held_numbers).store(&mut self.numbers[rank]);
            numbers = S::F32x8::select(is_better, held_numbers, numbers);
            keys = keys.max(held_keys);
        }
    }
}

/// The best so far for a panel of one tile.
struct Leaders<'a, const N: usize> {
    steps: &'a [Block],
    centroids: &'a Centroids,
    /// The first centroid of the batch.
    start: usize,
    best: [Best<N>; BLOCKS_PER_TILE],
}

impl<const N: usize> Sink for Leaders<'_, N> {
    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "a constant range unrolls")]
    fn take<S: Simd, const BLOCKS: usize>(&mut self, simd: S, vector: usize, _: usize, sums: [S::F32x8; BLOCKS]) {
        let number = self.start + vector;
        let square = S::F32x8::splat(simd, self.centroids.square(number));
        let twice_scale = S::F32x8::splat(simd, 2.0 * self.centroids.scale(number));
        let steps = &self.steps[..BLOCKS];
        for block in 0..BLOCKS {
            // The squared distance, less the vector's own square.
            let keys = square - twice_scale * (sums[block] * S::F32x8::load(simd, &steps[block]));
            self.best[block].offer(simd, keys, S::F32x8::splat(simd, number as f32));
        }
    }
}

impl<const N: usize> Task for FindNearest<'_, N> {
    type Output = [[Nearest; N]; PANEL];

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self { panel, products, centroids, range } = self;
        let unseen = Best { keys: [[f32::INFINITY; LANES]; N], numbers: [Block::default(); N] };
        let mut sink = Leaders { steps: &panel.steps, centroids, start: 0, best: [unseen; BLOCKS_PER_TILE] };
        for start in range.clone().step_by(BATCH) {
            sink.start = start;
            products.compute(simd, panel, centroids.planes_from(start), BATCH.min(range.end - start), &mut sink);
        }
        let best = sink.best;
        let mut found = [[UNSEEN; N]; PANEL];
        for (position, (found, square)) in found.iter_mut().zip(panel.squares.as_flattened()).enumerate() {
            let Best { keys, numbers } = &best[position / LANES];
            for (rank, found) in found.iter_mut().enumerate() {
                found.centroid = numbers[rank][position % LANES] as u32;
                found.squared_distance = (square + keys[rank][position % LANES]).max(0.0);
            }
        }
        found
    }
}
