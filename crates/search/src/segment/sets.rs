//! The vectors themselves, from which every reported distance is computed.

use std::ops::Range;

use flyset_store::{Array, FileWriter, Snapshot, Transaction};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{offsets::Offsets, write_array};
use crate::{
    Error, VecSet,
    error::{require_at_most, require_len},
    manifest::{SetFiles, Settings},
};

const MAX_DIMENSION: usize = 1 << 16;
const MAX_SET_LEN: usize = 1 << 24;
const MAX_SETS: usize = 4_000_000_000;

/// The most values in a sample, which is held in memory.
const SAMPLE_VALUES: usize = 1 << 26;

pub(crate) struct Sets {
    values: Array<f32>,
    offsets: Offsets,
    dim: usize,
}

impl Sets {
    pub fn open(snapshot: &Snapshot, files: &SetFiles, dim: usize) -> Result<Self, Error> {
        Self::new(snapshot.blob(&files.vectors)?.cast()?, snapshot.blob(&files.offsets)?.cast()?, dim)
    }

    fn new(values: Array<f32>, offsets: Array<u64>, dim: usize) -> Result<Self, Error> {
        let vectors = values.len().checked_div(dim);
        require_len(values.path(), values.len(), vectors.map(|vectors| vectors * dim))?;
        Ok(Self { offsets: Offsets::new(offsets, vectors.unwrap_or(0))?, values, dim })
    }

    pub fn len(&self) -> usize {
        self.offsets.len()
    }

    pub fn dim(&self) -> usize {
        self.dim
    }

    pub fn vector_count(&self) -> usize {
        self.values.len() / self.dim
    }

    /// The numbers of a set's vectors.
    #[inline]
    pub fn span(&self, row: u32) -> Range<usize> {
        self.offsets.run(row)
    }

    /// The number of vectors in these sets.
    pub fn count_in(&self, rows: &[u32]) -> usize {
        rows.iter().map(|&row| self.span(row).len()).sum()
    }

    pub fn bytes_in(&self, rows: impl Iterator<Item = u32>) -> usize {
        rows.map(|row| self.span(row).len()).sum::<usize>() * self.dim * size_of::<f32>()
    }

    #[inline]
    pub fn get<'a>(&'a self, row: u32, buffer: &'a mut Vec<f32>) -> Result<VecSet<'a>, Error> {
        self.vectors(self.span(row), buffer)
    }

    #[inline]
    pub fn vectors<'a>(&'a self, span: Range<usize>, _buffer: &'a mut Vec<f32>) -> Result<VecSet<'a>, Error> {
        Ok(VecSet::from_finite(&self.values[span.start * self.dim..span.end * self.dim], self.dim)?)
    }

    /// Starts to load a set's first vectors. From there on the kernel reads ahead by itself.
    #[inline]
    pub fn prefetch(&self, row: u32) {
        let span = self.span(row);
        flyset_simd::prefetch(&self.values[span.start * self.dim..][..(span.len() * self.dim).min(768)]);
    }

    #[inline]
    pub fn prefetch_span(&self, row: u32) {
        self.offsets.prefetch(row);
    }

    /// Up to `count` vectors, chosen evenly at random, end to end.
    pub fn sample(&self, count: usize, seed: u64) -> Result<Vec<f32>, Error> {
        let count = count.min(SAMPLE_VALUES / self.dim).min(self.vector_count());
        let (mut values, mut buffer) = (Vec::with_capacity(count * self.dim), Vec::new());
        for vector in choose(count, self.vector_count(), seed) {
            values.extend_from_slice(self.vectors(vector..vector + 1, &mut buffer)?.values());
        }
        Ok(values)
    }

    /// Up to `count` rows, chosen evenly at random.
    pub fn sample_rows(&self, count: usize, seed: u64) -> Vec<u32> {
        choose(count, self.len(), seed).into_iter().map(|row| row as u32).collect()
    }
}

/// Up to `count` different numbers under `total`, ascending.
pub(crate) fn choose(count: usize, total: usize, seed: u64) -> Vec<usize> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut chosen = rand::seq::index::sample(&mut rng, total, count.min(total)).into_vec();
    chosen.sort_unstable();
    chosen
}

pub(super) struct Writer {
    file: FileWriter,
    offsets: Vec<u64>,
    dim: Option<usize>,
    normalize: bool,
    scratch: Vec<f32>,
}

impl Writer {
    pub fn new(transaction: &Transaction, settings: &Settings) -> Result<Self, Error> {
        let file = transaction.new_file("vectors")?;
        Ok(Self { file, offsets: vec![0], dim: None, normalize: settings.normalize, scratch: Vec::new() })
    }

    pub fn dim(&self) -> Option<usize> {
        self.dim
    }

    pub fn add(&mut self, set: VecSet<'_>) -> Result<(), Error> {
        if let Some(expected) = self.dim.filter(|&dim| dim != set.dim()) {
            return Err(Error::Dimension { expected, found: set.dim() });
        }
        require_at_most("the dimension", set.dim(), MAX_DIMENSION)?;
        require_at_most("the number of vectors in the set", set.len(), MAX_SET_LEN)?;
        require_at_most("the number of sets", self.offsets.len(), MAX_SETS)?;
        // A set from `from_finite` has not been looked at.
        VecSet::new(set.values(), set.dim())?;
        if self.normalize {
            set.values().clone_into(&mut self.scratch);
            self.scratch.chunks_exact_mut(set.dim()).for_each(flyset_vecset::normalize);
        }
        self.file.write_slice(if self.normalize { &self.scratch } else { set.values() })?;
        self.offsets.push(self.offsets[self.offsets.len() - 1] + set.len() as u64);
        self.dim = Some(set.dim());
        Ok(())
    }

    pub fn finish(self, transaction: &Transaction) -> Result<(SetFiles, Sets), Error> {
        let (vectors, values) = self.file.finish()?;
        let (offsets, mapped) = write_array(transaction, "offsets", &self.offsets)?;
        Ok((SetFiles { vectors, offsets }, Sets::new(values.cast()?, mapped, self.dim.ok_or(Error::NoSets)?)?))
    }
}
