use std::fmt;

use flyset_vecset::{VecSet, VecSets, normalize};
use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use crate::Error;

const NEIGHBOURS: usize = 10;
const COMPONENTS: [usize; 3] = [64, 128, 192];
/// The spectrum comes from at most this many evenly spaced vectors, which moves a share by about a tenth of a point.
const SPECTRUM_SAMPLE: usize = 50_000;
/// Queries and base sets in one matrix product: enough to keep it efficient, few enough to keep it in cache.
const QUERY_BLOCK: usize = 64;
const BASE_BLOCK: usize = 256;

/// How hard a corpus is to search, in cosine terms. The Hausdorff similarity of two sets is the lowest cosine of any
/// vector of either with its best match in the other.
///
/// The neighbour figures depend on the number of sets: compare with [`REAL`](Self::REAL) at [`SETS`](Self::SETS) sets.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hardness {
    /// A query's median Hausdorff similarity to the base sets, averaged over the queries.
    pub median_similarity: f64,
    /// A query's Hausdorff similarity to its 10th neighbour (or its last, in a smaller base), averaged likewise.
    pub tenth_similarity: f64,
    /// The length of the mean of the base vectors.
    pub mean_length: f64,
    /// The share of the variance in the first 64, 128 and 192 principal components.
    pub variance: [f64; 3],
    /// The share of a query's 10 neighbours among the 1% of the sets (at least 10) nearest by the cosine of centroids.
    pub centroid_recall: f64,
}

impl Hardness {
    /// The figures of real data: MiniLM embeddings of paper titles, grouped by first author.
    pub const REAL: Self = Self {
        median_similarity: 0.13,
        tenth_similarity: 0.38,
        mean_length: 0.42,
        variance: [0.61, 0.80, 0.90],
        centroid_recall: 0.72,
    };

    /// The number of sets at which [`REAL`](Self::REAL) holds.
    pub const SETS: usize = 30_000;

    /// Compares every query with every base set, in parallel. Vectors are taken as normalised, whatever their length.
    pub fn measure(base: &VecSets, queries: &VecSets) -> Result<Self, Error> {
        if base.is_empty() || queries.is_empty() {
            return Err(Error::NothingToMeasure { sets: base.len(), queries: queries.len() });
        }
        if base.dim() != queries.dim() {
            return Err(Error::QueryDimension { base: base.dim(), queries: queries.dim() });
        }
        let (base, queries) = (Block::cut(base, BASE_BLOCK), Block::cut(queries, QUERY_BLOCK));
        let outcomes: Vec<_> = queries.par_iter().flat_map_iter(|block| search(&base, block)).collect();
        let average = |figure: fn(&Outcome) -> f64| outcomes.iter().map(figure).sum::<f64>() / outcomes.len() as f64;

        let vectors: usize = base.iter().map(|block| block.vectors.ncols()).sum();
        let sum: DVector<f64> = base.iter().map(|block| block.vectors.column_sum().cast()).sum();
        Ok(Self {
            median_similarity: average(|outcome| outcome.median),
            tenth_similarity: average(|outcome| outcome.tenth),
            mean_length: sum.norm() / vectors as f64,
            variance: variance_shares(&base, vectors.div_ceil(SPECTRUM_SAMPLE)),
            centroid_recall: average(|outcome| outcome.recall),
        })
    }
}

/// One figure a line.
impl fmt::Display for Hardness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second, third] = self.variance.map(|share| share * 100.0);
        writeln!(f, "median Hausdorff similarity              {:.2}", self.median_similarity)?;
        writeln!(f, "similarity of the 10th neighbour         {:.2}", self.tenth_similarity)?;
        writeln!(f, "length of the mean vector                {:.2}", self.mean_length)?;
        writeln!(f, "variance in 64, 128 and 192 components   {first:.0}%, {second:.0}%, {third:.0}%")?;
        write!(f, "centroid recall@10 at 1% of the sets     {:.2}", self.centroid_recall)
    }
}

/// Consecutive sets, with their vectors and centroids as unit columns.
struct Block {
    vectors: DMatrix<f32>,
    centroids: DMatrix<f32>,
    /// The first column of each set, and its number of columns.
    spans: Vec<(usize, usize)>,
}

impl Block {
    fn cut(sets: &VecSets, size: usize) -> Vec<Self> {
        sets.iter().collect::<Vec<_>>().par_chunks(size).map(|chunk| Self::new(chunk, sets.dim())).collect()
    }

    fn new(sets: &[VecSet<'_>], dim: usize) -> Self {
        let (mut values, mut spans) = (Vec::new(), Vec::new());
        for set in sets {
            spans.push((values.len() / dim, set.len()));
            values.extend_from_slice(set.values());
        }
        let vectors = unit_columns(DMatrix::from_vec(dim, values.len() / dim, values));
        let sums: Vec<_> = spans.iter().map(|&(first, count)| vectors.columns(first, count).column_sum()).collect();
        Self { centroids: unit_columns(DMatrix::from_columns(&sums)), vectors, spans }
    }
}

fn unit_columns(mut matrix: DMatrix<f32>) -> DMatrix<f32> {
    let dim = matrix.nrows();
    matrix.as_mut_slice().chunks_exact_mut(dim).for_each(normalize);
    matrix
}

/// What one query finds.
struct Outcome {
    median: f64,
    tenth: f64,
    recall: f64,
}

fn search(base: &[Block], queries: &Block) -> Vec<Outcome> {
    let (vectors, centroids) = (queries.vectors.transpose(), queries.centroids.transpose());
    let mut scores = vec![(Vec::new(), Vec::new()); queries.spans.len()];
    for block in base {
        let (cosines, centroid_cosines) = (&vectors * &block.vectors, &centroids * &block.centroids);
        for (query, (&(row, rows), (exact, rough))) in queries.spans.iter().zip(&mut scores).enumerate() {
            let mut columns = cosines.as_slice().chunks_exact(vectors.nrows()).map(|column| &column[row..][..rows]);
            let mut matches = vec![0.0; rows];
            for &(_, count) in &block.spans {
                exact.push(hausdorff_similarity(columns.by_ref().take(count), &mut matches));
            }
            rough.extend(centroid_cosines.row(query).iter());
        }
    }
    scores.iter().map(|(exact, rough)| outcome(exact, rough)).collect()
}

/// A column holds the cosines of one base vector with the query's vectors. `matches` is scratch space of that length.
fn hausdorff_similarity<'a>(columns: impl Iterator<Item = &'a [f32]>, matches: &mut [f32]) -> f32 {
    matches.fill(f32::NEG_INFINITY);
    let mut lowest = f32::INFINITY;
    for column in columns {
        matches.iter_mut().zip(column).for_each(|(best, &cosine)| *best = best.max(cosine));
        lowest = lowest.min(column.iter().copied().fold(f32::NEG_INFINITY, f32::max));
    }
    matches.iter().copied().fold(lowest, f32::min)
}

fn outcome(exact: &[f32], rough: &[f32]) -> Outcome {
    let sets = exact.len();
    let k = NEIGHBOURS.min(sets);
    let (neighbours, candidates) = (best(exact, k), best(rough, (sets / 100).max(k)));
    Outcome {
        median: exact[best(exact, sets / 2 + 1)[sets / 2]].into(),
        tenth: exact[neighbours[k - 1]].into(),
        recall: neighbours.iter().filter(|set| candidates.contains(set)).count() as f64 / k as f64,
    }
}

/// The positions of the `count` highest scores, with the lowest of them last.
fn best(scores: &[f32], count: usize) -> Vec<usize> {
    let mut order: Vec<_> = (0..scores.len()).collect();
    order.select_nth_unstable_by(count - 1, |&a, &b| scores[b].total_cmp(&scores[a]).then(a.cmp(&b)));
    order.truncate(count);
    order
}

fn variance_shares(base: &[Block], step: usize) -> [f64; 3] {
    let columns: Vec<_> = base.iter().flat_map(|block| block.vectors.column_iter()).step_by(step).collect();
    let mut sample = DMatrix::from_columns(&columns);
    let mean = sample.column_mean();
    sample.column_iter_mut().for_each(|mut column| column -= &mean);

    let mut variances = Vec::from((&sample * sample.transpose()).cast::<f64>().symmetric_eigenvalues().as_slice());
    variances.sort_by(|a, b| b.total_cmp(a));
    let total: f64 = variances.iter().sum();
    // Vectors that are all equal have no variance for any component to miss.
    COMPONENTS.map(|count| if total > 0.0 { variances.iter().take(count).sum::<f64>() / total } else { 1.0 })
}
