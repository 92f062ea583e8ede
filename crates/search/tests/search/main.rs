//! The library as a user sees it, against a naive float64 search.

mod building;
mod calibrating;
mod clusters;
mod curves;
mod data;
mod durability;
mod exact;
mod far_queries;
mod format_2;
mod kills;
mod live;
mod log;
mod long_sets;
mod old_formats;
mod pairs;
mod paper;
mod points;
mod recall;
mod records;
mod rows;
mod searching;
mod sharing;
mod stopping;
mod storage;
mod texts;
mod updating;

use std::{collections::BTreeMap, ffi::OsString, fs, path::Path};

use data::{kind, mix, normal, oracle, sets_of, word};
use flyset::{
    BuildOptions, Error, Found, HasherKind, Index, IndexBuilder, IndexWriter, LiveIndex, LiveOptions, Method, Metric,
    Model, Record, Search, Storage, VecSet, VecSets,
};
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

fn instant() -> BuildOptions {
    BuildOptions::new().hasher(HasherKind::Fly).bits(64).winners(8)
}

/// The files of an index, but for the empty ones that writers lock.
fn contents(dir: &Path) -> BTreeMap<OsString, Vec<u8>> {
    let entries = fs::read_dir(dir)
        .unwrap()
        .map(Result::unwrap)
        .filter(|entry| !entry.file_name().to_str().unwrap().starts_with("lock"));
    entries.map(|entry| (entry.file_name(), fs::read(entry.path()).unwrap())).collect()
}

fn log_of(dir: &Path) -> std::path::PathBuf {
    let mut logs = contents(dir).into_keys().filter(|name| name.to_str().unwrap().ends_with("-log.flyset"));
    let log = dir.join(logs.next().unwrap());
    assert_eq!(logs.next(), None);
    log
}

/// An index without sets.
fn create(options: &BuildOptions) -> (TempDir, LiveIndex) {
    let dir = tempfile::tempdir().unwrap();
    let live = LiveIndex::new(Index::create(dir.path(), options).unwrap(), &LiveOptions::new());
    (dir, live)
}

/// Adds or replaces one set, as a commit.
fn put(live: &LiveIndex, id: &str, set: VecSet<'_>) -> Result<Index, Error> {
    let mut writer = live.writer()?;
    writer.replace(id, set)?;
    writer.commit()
}

fn go_on(_: flyset::Progress) -> std::ops::ControlFlow<()> {
    std::ops::ControlFlow::Continue(())
}

fn copy(from: &Path) -> TempDir {
    let dir = tempfile::tempdir().unwrap();
    contents(from).iter().for_each(|(name, bytes)| fs::write(dir.path().join(name), bytes).unwrap());
    dir
}

fn fixture(name: &str) -> TempDir {
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name))
}

/// The plan for the first segment.
fn plan(index: &Index, query: VecSet<'_>, params: Search<'_>) -> String {
    index.search(query, &params.explain(true)).unwrap().explanation.unwrap().plans.remove(0)
}

/// The mean number of sets whose vectors or codes a query reads first.
fn visits(index: &Index, queries: &VecSets, params: Search<'_>) -> usize {
    let answers = index.search_batch(queries, &params.explain(true)).unwrap();
    let first =
        |found: &Found| found.explanation.as_ref().unwrap().steps.iter().find(|it| it.name != "sketches").unwrap().sets;
    answers.iter().map(first).sum::<usize>() / queries.len()
}

fn state(index: &Index) -> BTreeMap<String, Vec<f32>> {
    index.ids().map(|id| (id.to_string(), index.get(&id).unwrap().values().to_vec())).collect()
}

/// A set that ties with the last true hit counts.
fn share_found(found: &Found, truth: &Found) -> f64 {
    let last = truth.hits.last().unwrap().distance;
    found.hits.iter().filter(|hit| hit.distance <= last).count() as f64 / truth.hits.len() as f64
}

/// The mean share of the hits of `exact` that `params` finds.
fn recall(index: &Index, queries: &VecSets, params: Search<'_>) -> f64 {
    let truth = index.search_batch(queries, &params.method(Method::Exact)).unwrap();
    let found = index.search_batch(queries, &params).unwrap();
    found.iter().zip(&truth).map(|(found, truth)| share_found(found, truth)).sum::<f64>() / queries.len() as f64
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}
