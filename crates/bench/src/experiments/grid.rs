//! `auto` over `scan` at every size of set and every dimension, to show any hole between the engines.
//!
//! The corpus's vectors are mapped to each dimension by one random matrix, and cut, in their order, into sets of each size.

use anyhow::Result;
use flyset::{BuildOptions, Found, Index, Method, Search, VecSet, VecSets};
use nalgebra::{DMatrix, DMatrixView};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{K, recall::recall_against};
use crate::{
    build::Built,
    lab::Lab,
    measure::timed,
    numbers::{figure, share, times},
    report::{Section, Table, row},
};

const DIMENSIONS: [usize; 7] = [2, 8, 16, 49, 128, 384, 1024];
const SET_SIZES: [usize; 6] = [1, 4, 16, 64, 256, 1000];
/// In each cell, whatever the size of its sets, if the corpus has so many.
const VECTORS: usize = 100_000;
/// The products of two coordinates that the scans of one cell may take: about a second.
const SCAN_PRODUCTS: usize = 20_000_000_000;
const FEWEST_QUERIES: usize = 2;
const MOST_QUERIES: usize = 200;
/// At most one set in this many is held out.
const SETS_PER_QUERY: usize = 10;

pub fn run(lab: &Lab<'_>) -> Result<Section> {
    let mut table = Table::new(
        format!(
            "The corpus's vectors, projected at random and cut into sets. Hausdorff, k = {K}, held-out queries, one \
             thread, one query at a time."
        ),
        "dimension | vectors in a set | sets | engine | queries | auto recall | auto ms | scan ms | speed-up",
    );
    for dim in lab.sweep(&DIMENSIONS) {
        let values = project(lab, dim);
        for size in lab.sweep(&SET_SIZES) {
            let Some((base, queries)) = cut(&values, dim, size)? else { continue };
            let options = BuildOptions::new().seed(lab.setup.seed);
            let built = Built::from_sets(std::iter::once(base), &options, &lab.setup.work)?;
            let time = |method| lab.setup.stopwatch.on_one_thread(|| answer(&built.index, &queries, method));
            let (truth, scan_ms) = time(Method::Scan)?;
            let (found, auto_ms) = time(Method::Auto)?;
            let (sets, recall) = (built.index.len(), share(recall_against(&found, &truth)));
            let speed_up = times(scan_ms / auto_ms);
            table.push(row![
                dim,
                size,
                sets,
                built.engine(),
                queries.len(),
                recall,
                figure(auto_ms),
                figure(scan_ms),
                speed_up
            ]);
        }
    }
    Ok(table.into())
}

/// The first vectors of the corpus in this dimension, end to end.
fn project(lab: &Lab<'_>, dim: usize) -> Vec<f32> {
    let own_dim = lab.corpus.dim();
    let count = VECTORS.min(lab.corpus.values().len() / own_dim);
    let values = &lab.corpus.values()[..count * own_dim];
    if dim == own_dim {
        return values.to_vec();
    }
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(lab.setup.seed);
    let matrix = DMatrix::<f32>::from_fn(dim, own_dim, |_, _| rng.sample(StandardNormal));
    (matrix * DMatrixView::from_slice(values, own_dim, count)).data.into()
}

/// The base, and queries from all over it. Gives `None` if there are too few sets for both.
fn cut(values: &[f32], dim: usize, size: usize) -> Result<Option<(VecSets, VecSets)>> {
    let sets = values.chunks_exact(size * dim);
    let affordable = (SCAN_PRODUCTS / (size * values.len())).clamp(FEWEST_QUERIES, MOST_QUERIES);
    let query_count = affordable.min(sets.len() / SETS_PER_QUERY);
    if query_count < FEWEST_QUERIES {
        return Ok(None);
    }
    let stride = sets.len() / query_count;
    let (mut base, mut queries) = (VecSets::new(dim)?, VecSets::new(dim)?);
    for (number, set) in sets.enumerate() {
        let is_query = number % stride == stride / 2 && queries.len() < query_count;
        let part = if is_query { &mut queries } else { &mut base };
        part.push(VecSet::new(set, dim)?)?;
    }
    Ok(Some((base, queries)))
}

/// The answers, and the mean milliseconds of one.
fn answer(index: &Index, queries: &VecSets, method: Method) -> Result<(Vec<Found>, f64)> {
    let params = Search::new(K).method(method);
    let (answers, seconds) =
        timed(|| Ok(queries.iter().map(|it| index.search(it, &params)).collect::<Result<_, _>>()?))?;
    Ok((answers, seconds * 1e3 / queries.len() as f64))
}
