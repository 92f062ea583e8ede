//! Some of the vectors of a segment's sets.

use std::{ops::Range, sync::Arc};

use flyset_attributes::RowSet;

use super::sets::Sets;
use crate::{Error, VecSet};

pub(crate) struct VectorMask {
    vectors: RowSet,
    /// Those of the segment.
    offsets: Arc<[u64]>,
    /// The sets that have any of the vectors.
    pub sets: RowSet,
    /// Those of them that also have others.
    pub partial: RowSet,
}

impl VectorMask {
    pub fn new(vectors: RowSet, offsets: Arc<[u64]>) -> Self {
        let set_count = offsets.len() - 1;
        let with_any = |vectors: &RowSet| RowSet::from_fn(set_count, |row| vectors.contains_any(span(&offsets, row)));
        let sets = with_any(&vectors);
        let mut partial = with_any(&vectors.clone().complement(offsets[set_count] as usize));
        partial.intersect(&sets);
        Self { vectors, offsets, sets, partial }
    }

    /// The vectors that both have.
    pub fn and(&self, other: &Self) -> Self {
        let mut vectors = self.vectors.clone();
        vectors.intersect(&other.vectors);
        Self::new(vectors, self.offsets.clone())
    }

    /// Of all the segment's vectors.
    pub fn share(&self) -> f64 {
        self.vectors.len() as f64 / self.offsets[self.offsets.len() - 1] as f64
    }

    #[inline]
    pub fn contains(&self, vector: usize) -> bool {
        u32::try_from(vector)
            .map_or_else(|_| self.vectors.contains_any(vector..vector + 1), |it| self.vectors.contains(it))
    }

    /// The positions in one set of the vectors that it has, or with `is_in` false, of the others.
    pub fn positions(&self, row: u32, is_in: bool) -> impl Iterator<Item = usize> {
        let span = span(&self.offsets, row as usize);
        let start = span.start;
        span.filter(move |&at| self.contains(at) == is_in).map(move |at| at - start)
    }
}

fn span(offsets: &[u64], row: usize) -> Range<usize> {
    offsets[row] as usize..offsets[row + 1] as usize
}

/// A copy of chosen vectors, which make a set. It reuses its memory.
#[derive(Default)]
pub(crate) struct Picked {
    values: Vec<f32>,
    /// The same in float64, if any came so.
    exact: Vec<f64>,
    is_exact: bool,
}

impl Picked {
    fn clear(&mut self) {
        self.values.clear();
        self.exact.clear();
        self.is_exact = false;
    }

    pub fn extend(&mut self, set: VecSet<'_>, positions: impl Iterator<Item = usize>) {
        let exact = set.f64_values();
        if exact.is_some() && !self.is_exact {
            self.exact.extend(self.values.iter().copied().map(f64::from));
            self.is_exact = true;
        }
        for position in positions {
            self.values.extend_from_slice(set.vector(position));
            match exact {
                Some(exact) => self.exact.extend_from_slice(&exact[position * set.dim()..][..set.dim()]),
                None if self.is_exact => self.exact.extend(set.vector(position).iter().copied().map(f64::from)),
                None => {}
            }
        }
    }

    pub fn set(&self, dim: usize) -> Result<VecSet<'_>, Error> {
        let set = VecSet::from_finite(&self.values, dim)?;
        Ok(if self.is_exact { set.with_f64(&self.exact)? } else { set })
    }

    /// The set in `row`, with only the vectors that a mask has. The others are not read.
    #[inline]
    pub fn masked<'a>(
        &'a mut self,
        sets: &'a Sets,
        row: u32,
        mask: Option<&VectorMask>,
        buffer: &'a mut Vec<f32>,
    ) -> Result<VecSet<'a>, Error> {
        let Some(mask) = mask.filter(|mask| mask.partial.contains(row)) else { return sets.get(row, buffer) };
        self.clear();
        for vector in mask.positions(row, true).map(|position| sets.span(row).start + position) {
            self.extend(sets.vectors(vector..vector + 1, buffer)?, 0..1);
        }
        self.set(sets.dim())
    }
}
