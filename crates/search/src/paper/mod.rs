//! BioVSS and BioVSS++: the two ways in which the paper picks candidates.

mod build;
mod nearest;

use std::sync::OnceLock;

pub(crate) use build::build;
use flyset_biohash::{Hasher, Shape};
use flyset_bloom::{CountFilter, Sketches};
use flyset_hausdorff::CodeQuery;
use flyset_invindex::InvertedLists;
use flyset_store::{Array, Blob, Snapshot};
use nearest::Nearest;
use rayon::prelude::*;

use crate::{
    Error,
    manifest::PaperFiles,
    query::{Part, Query, Step},
    segment::{Sets, open_table},
};

/// The fewest sets that repay a thread of their own.
const TASK: usize = 1 << 14;

pub(crate) struct Paper {
    shape: Shape,
    weights: Array<f32>,
    /// Made from `weights` when first needed.
    hasher: OnceLock<Result<Hasher, flyset_biohash::Error>>,
    codes: Array<u64>,
    lists: InvertedLists<Blob>,
    lists_file: Blob,
    sketches: Array<u64>,
}

impl Paper {
    pub fn open(snapshot: &Snapshot, files: &PaperFiles, sets: &Sets, shape: Shape) -> Result<Self, Error> {
        let lists_file = snapshot.blob(&files.lists)?;
        Ok(Self {
            shape,
            weights: open_table(snapshot, &files.hasher, shape.bits() + 1, sets.dim())?,
            hasher: OnceLock::new(),
            codes: open_table(snapshot, &files.codes, sets.vector_count(), shape.words())?,
            lists: InvertedLists::open(lists_file.clone()).map_err(|error| Error::damaged(lists_file.path(), error))?,
            lists_file,
            sketches: open_table(snapshot, &files.sketches, sets.len(), shape.words())?,
        })
    }

    /// Algorithm 2: the `count` sets whose codes are nearest to the query's by Hausdorff distance, in row order.
    pub fn biovss(&self, part: &Part<'_, '_>, count: usize) -> Result<Vec<u32>, Error> {
        part.trace.plan(|| format!("measure the {count} sets with the nearest hash codes"));
        let (query, sets, watch) = (part.query, &part.segment.sets, part.trace.start());
        let codes = self.encode(query)?;
        let rows = part.admitted.rows();
        let part_len = rows.len().div_ceil(rayon::current_num_threads()).max(TASK);
        let parts = rows.par_chunks(part_len).map(|rows| {
            let mut codes = CodeQuery::new(query.backend, self.shape.words(), &codes)?;
            let mut nearest = Nearest::new(count);
            for (at, &row) in rows.iter().enumerate() {
                if let Some(&later) = rows.get(at + 8) {
                    flyset_simd::prefetch(codes_of(&self.codes, sets, self.shape, later));
                }
                let set = codes_of(&self.codes, sets, self.shape, row);
                nearest.offer(codes.distance_or_above(set, nearest.limit())?, row);
            }
            Ok(nearest)
        });
        let nearest = Nearest::merge(count, parts.collect::<Result<_, Error>>()?);
        part.trace.record(Step::HASHES, watch, (rows.len(), nearest.len()), || sets.count_in(&rows) * self.code_len());
        Ok(nearest)
    }

    /// BioFilter, the two layers of Algorithm 6: of the sets in the query's strongest lists, the `count` with the
    /// nearest sketches, in row order.
    pub fn biofilter(&self, part: &Part<'_, '_>, count: usize) -> Result<Vec<u32>, Error> {
        part.trace.plan(|| format!("measure the {count} listed sets with the nearest Bloom sketches"));
        let (query, admitted, watch) = (part.query, &part.admitted, part.trace.start());
        let counts = CountFilter::from_codes(self.shape.bits(), &self.encode(query)?)?;
        let damaged = |error: &dyn ToString| Error::damaged(self.lists_file.path(), error.to_string());
        let listed = self.lists.union_rows(&counts.strongest(query.params.lists), query.params.min_count);
        let mut listed = listed.map_err(|error| damaged(&error))?;
        admitted.retain(&mut listed);
        if listed.len() < query.params.fewest_candidates() {
            // The paper would return fewer than k hits.
            listed = admitted.rows();
        }
        let sketches = Sketches::new(self.shape.bits(), &self.sketches)?;
        let nearest = sketches.nearest(query.backend, &counts.sketch(), &listed, count);
        let nearest: Vec<u32> = nearest.map_err(|error| damaged(&error))?.into_iter().map(|(row, _)| row).collect();
        part.trace.record(Step::HASHES, watch, (listed.len(), nearest.len()), || listed.len() * self.code_len());
        Ok(nearest)
    }

    fn code_len(&self) -> usize {
        self.shape.words() * size_of::<u64>()
    }

    fn encode(&self, query: &Query<'_>) -> Result<Vec<u64>, Error> {
        match self.hasher.get_or_init(|| Hasher::from_values(query.set.dim(), self.shape, &self.weights)) {
            Ok(hasher) => Ok(hasher.encode(query.set)?),
            Err(error) => Err(Error::damaged(self.weights.path(), error)),
        }
    }
}

#[inline]
fn codes_of<'a>(codes: &'a [u64], sets: &Sets, shape: Shape, row: u32) -> &'a [u64] {
    let span = sets.span(row);
    &codes[span.start * shape.words()..span.end * shape.words()]
}
