//! The library as a user sees it, against a naive float64 search.

mod building;
mod searching;

use flyset::{BuildOptions, Error, Found, HasherKind, Index, IndexBuilder, Method, Search, VecSet, VecSets};
use flyset_synth::{Generator, Shape};
use tempfile::TempDir;

fn quick() -> BuildOptions {
    BuildOptions::new().bits(128).winners(16)
}

fn generator(dim: usize) -> Generator {
    Generator::with_dim(Shape::Cs, dim, 1).unwrap()
}

fn build(sets: &VecSets, options: &BuildOptions) -> (TempDir, Index) {
    let dir = tempfile::tempdir().unwrap();
    let mut builder = IndexBuilder::create(dir.path(), options).unwrap();
    sets.iter().for_each(|set| builder.add(set).unwrap());
    builder.finish().unwrap();
    let index = Index::open(dir.path()).unwrap();
    (dir, index)
}

fn set(values: &[f32], dim: usize) -> VecSet<'_> {
    VecSet::new(values, dim).unwrap()
}

fn ids(found: &Found) -> Vec<&str> {
    found.hits.iter().map(|hit| hit.id.as_str()).collect()
}

fn hausdorff(a: VecSet<'_>, b: VecSet<'_>) -> f64 {
    let between = |x: &[f32], y: &[f32]| x.iter().zip(y).map(|(&x, &y)| (x as f64 - y as f64).powi(2)).sum::<f64>();
    let directed = |from: VecSet<'_>, to: VecSet<'_>| {
        from.iter().map(|x| to.iter().map(|y| between(x, y)).fold(f64::INFINITY, f64::min)).fold(0.0, f64::max)
    };
    directed(a, b).max(directed(b, a)).sqrt()
}

/// The share of the hits of `scan` that `params` finds.
fn recall(index: &Index, queries: &VecSets, params: Search<'_>) -> f64 {
    let truth = index.search_batch(queries, &params.method(Method::Scan)).unwrap();
    let found = index.search_batch(queries, &params).unwrap();
    let matched = |(found, truth): (&Found, &Found)| found.hits.iter().filter(|hit| truth.hits.contains(hit)).count();
    let wanted: usize = truth.iter().map(|truth| truth.hits.len()).sum();
    found.iter().zip(&truth).map(matched).sum::<usize>() as f64 / wanted as f64
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}
