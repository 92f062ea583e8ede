//! The paper's structures for one segment, and its two searches.

use std::{path::PathBuf, sync::OnceLock};

use flyset_biohash::{Hasher, Shape};
use flyset_bloom::{BinaryFilter, CountFilter, Sketches};
use flyset_hausdorff::CodeQuery;
use flyset_invindex::InvertedLists;
use rayon::prelude::*;

use super::{
    nearest::Nearest,
    table::{Table, blame, codes_of},
};
use crate::{
    Error, VecSet,
    query::{Flow, SegmentQuery, Step, WorkMeter},
};

/// The fewest sets that repay a thread of their own.
const SETS_PER_TASK: usize = 1 << 14;
/// Sets between the one that is compared and the one whose codes start to load.
const SETS_AHEAD: usize = 8;
/// Comparing one word of two codes takes about as long as this many products of the float kernel.
const PRODUCTS_PER_WORD: usize = 4;
/// The words of sketches that are read between two checks of whether to stop. Their 32 MB take a few milliseconds.
const WORDS_PER_CHECK: usize = 1 << 22;

pub(crate) struct Paper {
    shape: Shape,
    weights: Table<f32>,
    /// Made from `weights` when first needed.
    hasher: OnceLock<Result<Hasher, flyset_biohash::Error>>,
    codes: Table<u64>,
    lists: InvertedLists<Table<u8>>,
    lists_path: Option<PathBuf>,
    sketches: Table<u64>,
}

/// What [`Paper`] is made from.
pub(super) struct Tables {
    pub weights: Table<f32>,
    pub codes: Table<u64>,
    pub lists: Table<u8>,
    pub sketches: Table<u64>,
}

impl Paper {
    pub(super) fn new(shape: Shape, Tables { weights, codes, lists, sketches }: Tables) -> Result<Self, Error> {
        let lists_path = lists.path().map(PathBuf::from);
        let lists = InvertedLists::open(lists).map_err(|error| blame(lists_path.as_deref(), error))?;
        Ok(Self { shape, weights, hasher: OnceLock::new(), codes, lists, lists_path, sketches })
    }

    /// Algorithm 2: the `count` sets whose codes are nearest to the query's by Hausdorff distance, in row order.
    pub fn biovss(&self, task: &SegmentQuery<'_>, count: usize) -> Result<Vec<u32>, Error> {
        task.trace.add_to_plan(|| format!("measure the {count} sets with the nearest hash codes"));
        let started = task.trace.start();
        let sets = &task.content.sets;
        let backend = task.query.backend;
        let query_codes = self.encode(task.query.set)?;
        let all_codes: &[u64] = &self.codes;
        let rows = task.admitted.rows();
        let share_len = rows.len().div_ceil(rayon::current_num_threads()).max(SETS_PER_TASK);
        let cancellation = task.query.cancellation();
        let products_per_word = PRODUCTS_PER_WORD * task.query.set.len();
        let shares = rows.par_chunks(share_len).map(|rows| {
            let mut query = CodeQuery::new(backend, self.shape.words(), &query_codes)?;
            let mut nearest = Nearest::new(count);
            let meter = WorkMeter::new(cancellation);
            for (at, &row) in rows.iter().enumerate() {
                if let Some(&later) = rows.get(at + SETS_AHEAD) {
                    flyset_simd::prefetch(codes_of(all_codes, sets, self.shape, later));
                }
                let set = codes_of(all_codes, sets, self.shape, row);
                meter.spend(products_per_word * set.len())?;
                nearest.offer(query.distance_or_above(set, nearest.limit())?, row);
            }
            Ok(nearest)
        });
        let nearest = Nearest::merge(count, shares.collect::<Result<_, Error>>()?);
        let flow = Flow { sets: rows.len(), survivors: nearest.len() };
        task.trace.record(Step::HASHES, started, flow, || sets.count_in(&rows) * self.code_len());
        Ok(nearest)
    }

    /// BioFilter, the two layers of Algorithm 6: of the sets in the query's strongest lists, the `count` with the
    /// nearest sketches, in row order.
    pub fn biofilter(&self, task: &SegmentQuery<'_>, count: usize) -> Result<Vec<u32>, Error> {
        task.trace.add_to_plan(|| format!("measure the {count} listed sets with the nearest Bloom sketches"));
        let started = task.trace.start();
        let params = task.query.params;
        let counts = CountFilter::from_codes(self.shape.bits(), &self.encode(task.query.set)?)?;
        let listed = self.lists.union_rows(&counts.strongest(params.lists), params.min_count);
        let mut listed = listed.map_err(|error| blame(self.lists_path.as_deref(), error))?;
        task.admitted.retain(&mut listed);
        if listed.len() < params.fewest_candidates() {
            // The paper would return fewer than k hits.
            listed = task.admitted.rows();
        }
        let nearest = self.nearest_sketches(task, &counts.sketch(), &listed, count)?;
        let flow = Flow { sets: listed.len(), survivors: nearest.len() };
        task.trace.record(Step::HASHES, started, flow, || listed.len() * self.code_len());
        Ok(nearest)
    }

    /// Of some ascending `rows`, the `count` whose sketches are nearest to `query`, in row order.
    fn nearest_sketches(
        &self,
        task: &SegmentQuery<'_>,
        query: &BinaryFilter,
        rows: &[u32],
        count: usize,
    ) -> Result<Vec<u32>, Error> {
        let sketches = Sketches::new(self.shape.bits(), &self.sketches)?;
        let mut nearest = Nearest::new(count);
        for part in rows.chunks(WORDS_PER_CHECK.div_ceil(self.shape.words())) {
            task.query.params.check_stop()?;
            let of_part = sketches.nearest(task.query.backend, query, part, count);
            for (row, distance) in of_part.map_err(|error| blame(self.lists_path.as_deref(), error))? {
                nearest.offer(distance, row);
            }
        }
        Ok(Nearest::merge(count, vec![nearest]))
    }

    fn code_len(&self) -> usize {
        self.shape.words() * size_of::<u64>()
    }

    fn encode(&self, query: VecSet<'_>) -> Result<Vec<u64>, Error> {
        match self.hasher.get_or_init(|| Hasher::from_values(query.dim(), self.shape, &self.weights)) {
            Ok(hasher) => Ok(hasher.encode(query)?),
            Err(error) => Err(blame(self.weights.path(), error.clone())),
        }
    }
}
