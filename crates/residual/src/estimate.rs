//! Estimates of the entries between a query and every set, from the centroids alone.
//!
//! A vector of the query has a *ceiling*: the least entry that it has in an ordinary set. Few centroids are under it,
//! and only their lists are read. A set's *gain* is how far it comes under the ceiling, in a byte. A set that has none
//! of those centroids is taken to be at the ceiling, much as WARP (Scheerer and others, 2025) imputes missing scores.

use flyset_simd::lanes::{Floats, Mask, Simd, Task, dispatch_without_avx512};

use crate::{
    bounder::{SetEntries, Wanted},
    codes::Head,
    error::{Error, require},
    lists::{Lists, SETS_PER_BLOCK},
    math::{self, Block, LANES},
    table::Table,
};

/// A residual may point towards the query, and the best of several does. So a centroid counts as nearer by this share of
/// its radius. Without that, the loose centroids of rare words hide the very sets that match them.
const OPTIMISM: f32 = 0.3;
/// The centroids that matter lie about this many radii from a vector of the query.
const RADII_TO_QUERY: f32 = 2.0;
/// The gains that one step of a loop takes: an AVX2 register of bytes.
const RUN: usize = 32;
type Run = [u8; RUN];

/// The gains of one block of sets after another.
pub struct Gains<'a> {
    table: &'a Table,
    lists: Lists<'a>,
    offsets: Vec<f32>,
    /// As entries.
    ceilings: Vec<f32>,
    /// What a gain of 1 stands for.
    step: f32,
    /// The centroids that are under some ceiling, and the gains of each, in whole runs.
    near: Vec<u16>,
    of_near: Vec<Run>,
    /// The gains of each set of the block, likewise.
    of_sets: Vec<Run>,
}

impl<'a> Gains<'a> {
    /// Sets each ceiling so that about `share` of the sets in `sample` come under it. More cost more, and tell more.
    pub fn new(table: &'a Table, lists: Lists<'a>, sample: &[&[Head]], share: f64) -> Result<Self, Error> {
        require(lists.excesses.len() == table.squares.len() && !sample.is_empty(), "the table and the lists")?;
        let mut this = Self {
            table,
            lists,
            offsets: offsets(table, &lists),
            ceilings: Vec::new(),
            step: 0.0,
            near: Vec::new(),
            of_near: Vec::new(),
            of_sets: Vec::new(),
        };
        dispatch_without_avx512(table.backend, Prepare { gains: &mut this, sample, share });
        Ok(this)
    }

    /// Reads the lists of one block, and says how many bytes they had.
    ///
    /// # Panics
    /// If there is no such block.
    pub fn read_block(&mut self, block: usize) -> usize {
        dispatch_without_avx512(self.table.backend, ReadBlock { gains: self, block })
    }

    /// The forward entries of a set that has no gain.
    pub fn ceilings(&self) -> &[f32] {
        &self.ceilings
    }

    /// By how much the forward entries of a set are under the ceilings, all together. Its block must be the last read.
    #[inline]
    pub fn total(&self, set: usize) -> f32 {
        let sum_of = |run: &Run| run.iter().map(|&gain| u32::from(gain)).sum::<u32>();
        self.step * self.of_set(set).iter().map(sum_of).sum::<u32>() as f32
    }

    /// Writes the forward entries of a set, whose block must be the last read.
    #[inline]
    pub fn forward(&self, set: usize, entries: &mut SetEntries) {
        let gains = self.ceilings.iter().zip(self.of_set(set).as_flattened());
        entries.forward.clear();
        entries.forward.extend(gains.map(|(ceiling, &gain)| ceiling - self.step * f32::from(gain)));
    }

    #[inline(always)]
    fn of_set(&self, set: usize) -> &[Run] {
        &self.of_sets[set % SETS_PER_BLOCK * self.runs()..][..self.runs()]
    }

    #[inline(always)]
    fn runs(&self) -> usize {
        self.table.len.div_ceil(RUN)
    }
}

/// For each centroid, what a set's vector there is expected to add to the table's values.
pub(crate) fn offsets(table: &Table, lists: &Lists<'_>) -> Vec<f32> {
    let mean = |values: &[f32]| values.iter().sum::<f32>() / values.len() as f32;
    let radii = lists.excesses.iter().map(|&excess| math::max(excess, 0.0).sqrt());
    let query_length = mean(table.lengths.as_flattened());
    if !table.is_of_distances {
        return radii.map(|radius| -OPTIMISM * query_length * radius).collect();
    }
    let reach = query_length.min(RADII_TO_QUERY * mean(lists.excesses).max(0.0).sqrt());
    radii.zip(lists.excesses).map(|(radius, excess)| excess - 2.0 * OPTIMISM * reach * radius).collect()
}

struct Prepare<'a, 'b> {
    gains: &'a mut Gains<'b>,
    sample: &'a [&'a [Head]],
    share: f64,
}

impl Task for Prepare<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let ceilings = self.ceilings(simd);
        let least = self.gains.find_near(simd, &ceilings);
        self.gains.round_gains(simd, ceilings, &least);
    }
}

impl Gains<'_> {
    /// Lists the centroids that are under some ceiling, and gives each lane's least value.
    #[inline(always)]
    fn find_near<S: Simd>(&mut self, simd: S, ceilings: &[Block]) -> Vec<Block> {
        let mut least = ceilings.to_vec();
        for (centroid, &offset) in self.offsets.iter().enumerate() {
            let row = self.table.row(centroid);
            let mut greatest_gain = S::F32x8::splat(simd, f32::NEG_INFINITY);
            for (values, ceilings) in row.iter().zip(ceilings) {
                greatest_gain = greatest_gain.max(S::F32x8::load(simd, ceilings) - S::F32x8::load(simd, values));
            }
            if S::F32x8::splat(simd, offset).less_than(greatest_gain).any() {
                self.near.push(centroid as u16);
                lower_to_row(simd, &mut least, row, offset);
            }
        }
        least
    }

    /// Picks the step, and writes the gains of those centroids.
    #[inline(always)]
    fn round_gains<S: Simd>(&mut self, simd: S, mut ceilings: Vec<Block>, least: &[Block]) {
        let table = self.table;
        ceilings.as_flattened_mut().iter_mut().for_each(|value| *value = table.unsquare(*value));
        self.ceilings = ceilings.as_flattened()[..table.len].to_vec();
        let ranges = self.ceilings.iter().zip(least.as_flattened()).map(|(high, &low)| high - table.unsquare(low));
        self.step = ranges.fold(f32::MIN_POSITIVE, f32::max) / f32::from(u8::MAX);

        let runs = self.runs();
        let per_step = S::F32x8::splat(simd, self.step.recip());
        let fewest_steps = S::F32x8::splat(simd, 0.0);
        let most_steps = S::F32x8::splat(simd, u8::MAX.into());
        let mut steps = vec![Block::default(); ceilings.len()];
        self.of_near.resize(self.near.len() * runs, Run::default());
        for (&centroid, gains) in self.near.iter().zip(self.of_near.chunks_exact_mut(runs)) {
            let offset = S::F32x8::splat(simd, self.offsets[usize::from(centroid)]);
            for ((steps, values), ceilings) in steps.iter_mut().zip(table.row(centroid.into())).zip(&ceilings) {
                let entries = table.unsquare_all(simd, S::F32x8::load(simd, values) + offset);
                let gains = S::F32x8::load(simd, ceilings) - entries;
                (gains * per_step).max(fewest_steps).min(most_steps).store(steps);
            }
            // The copies that fill the last block must not count in a total.
            for (gain, &steps) in gains.as_flattened_mut().iter_mut().zip(&steps.as_flattened()[..table.len]) {
                *gain = math::to_integer(steps) as u8;
            }
        }
    }
}

#[inline(always)]
pub(crate) fn lower_to_row<S: Simd>(simd: S, least: &mut [Block], row: &[Block], offset: f32) {
    for (least, values) in least.iter_mut().zip(row) {
        let shifted = S::F32x8::load(simd, values) + S::F32x8::splat(simd, offset);
        S::F32x8::load(simd, least).min(shifted).store(least);
    }
}

impl Prepare<'_, '_> {
    /// In the table's terms.
    #[inline(always)]
    fn ceilings<S: Simd>(&self, simd: S) -> Vec<Block> {
        let Gains { table, offsets, .. } = &*self.gains;
        let blocks = table.panel.blocks();
        let mut by_set = vec![[f32::INFINITY; LANES]; self.sample.len() * blocks];
        for (set, least) in self.sample.iter().zip(by_set.chunks_exact_mut(blocks)) {
            for centroid in set.iter().map(|head| table.known(head.centroid)) {
                lower_to_row(simd, least, table.row(centroid), offsets[centroid]);
            }
        }
        let rank = ((self.share * self.sample.len() as f64) as usize).min(self.sample.len() - 1);
        let mut ceilings = vec![Block::default(); blocks];
        let mut column = Vec::new();
        for (position, ceiling) in ceilings.as_flattened_mut().iter_mut().enumerate() {
            column.clear();
            column.extend(by_set.as_flattened().iter().skip(position).step_by(blocks * LANES));
            *ceiling = *column.select_nth_unstable_by(rank, f32::total_cmp).1;
        }
        ceilings
    }
}

struct ReadBlock<'a, 'b> {
    gains: &'a mut Gains<'b>,
    block: usize,
}

impl Task for ReadBlock<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> usize {
        // ColBERT's queries are one run, and get a copy of the loop in which that is a constant.
        match self.gains.runs() {
            1 => self.read(1),
            runs => self.read(runs),
        }
    }
}

impl ReadBlock<'_, '_> {
    #[inline(always)]
    fn read(self, runs: usize) -> usize {
        let Gains { lists, near, of_near, of_sets, .. } = self.gains;
        let sets = SETS_PER_BLOCK.min(lists.sets - self.block * SETS_PER_BLOCK);
        of_sets.clear();
        of_sets.resize(sets * runs, Run::default());
        let mut bytes = 0;
        for (&centroid, own) in near.iter().zip(of_near.chunks_exact(runs)) {
            let list = lists.list(self.block, centroid.into());
            bytes += size_of_val(list);
            for &set in list {
                let start = usize::from(set) * runs;
                for (best, own) in of_sets.get_mut(start..start + runs).unwrap_or_default().iter_mut().zip(own) {
                    let mut greater = *best;
                    greater.iter_mut().zip(own).for_each(|(greater, &own)| *greater = own.max(*greater));
                    *best = greater;
                }
            }
        }
        bytes
    }
}

/// Estimates of the parts of [`SetEntries`] that need every vector of a set, and so cannot come from the lists.
pub struct CentroidEntries {
    wanted: Wanted,
    /// For each centroid, if it were a set of its own.
    least: Vec<f32>,
    greatest: Vec<f32>,
    totals: Vec<f32>,
}

impl CentroidEntries {
    /// Fails unless the table and the lists are of one codebook.
    pub fn new(table: &Table, lists: Lists<'_>, wanted: Wanted) -> Result<Self, Error> {
        require(lists.excesses.len() == table.squares.len(), "the table and the lists")?;
        let mut this = Self { wanted, least: Vec::new(), greatest: Vec::new(), totals: Vec::new() };
        if wanted != Wanted::default() {
            dispatch_without_avx512(table.backend, Summarize { into: &mut this, table, lists });
        }
        Ok(this)
    }

    /// The position of the vector of a set that seems farthest from the query, if the backward entries were wanted.
    #[inline]
    pub fn farthest(&self, set: &[Head]) -> usize {
        let mut farthest = 0;
        let mut greatest = f32::NEG_INFINITY;
        for (position, entry) in values_at(&self.least, set).enumerate() {
            if entry > greatest {
                greatest = entry;
                farthest = position;
            }
        }
        farthest
    }

    /// Writes all but the forward entries of a set.
    #[inline]
    pub fn complete(&self, set: &[Head], entries: &mut SetEntries) {
        let of_set = |values| values_at(values, set);
        entries.reset(self.wanted);
        if self.wanted.backward {
            entries.backward.extend(of_set(&self.least));
        }
        entries.backward.resize(set.len(), 0.0);
        if self.wanted.greatest {
            entries.greatest = of_set(&self.greatest).fold(f32::NEG_INFINITY, math::max);
        }
        if self.wanted.total {
            entries.total = of_set(&self.totals).map(f64::from).sum();
        }
    }
}

#[inline(always)]
fn values_at(by_centroid: &[f32], set: &[Head]) -> impl Iterator<Item = f32> {
    set.iter().map(|head| by_centroid.get(usize::from(head.centroid)).copied().unwrap_or(0.0))
}

struct Summarize<'a> {
    into: &'a mut CentroidEntries,
    table: &'a Table,
    lists: Lists<'a>,
}

impl Task for Summarize<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { into, table, lists } = self;
        let mut row = vec![Block::default(); table.panel.blocks()];
        let mut entries = SetEntries::default();
        for (centroid, offset) in offsets(table, &lists).into_iter().enumerate() {
            for (shifted, block) in row.iter_mut().zip(table.row(centroid)) {
                let values = S::F32x8::load(simd, block) + S::F32x8::splat(simd, offset);
                values.store(shifted);
            }
            entries.reset(into.wanted);
            entries.add(simd, table, &row, into.wanted);
            into.least.push(entries.backward[0]);
            into.greatest.push(entries.greatest);
            into.totals.push(entries.total as f32);
        }
    }
}
