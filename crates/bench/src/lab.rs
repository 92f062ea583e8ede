//! What experiments share: a corpus, and all that is costly to derive from it.

use std::{
    cell::OnceCell,
    fs,
    path::{Path, PathBuf},
};

use anyhow::Result;
use flyset::{BuildOptions, Index, Method, Metric, Search, VecSets};
use flyset_synth::Shape;

use crate::{
    build::Built,
    corpus::Corpus,
    generate::{Recipe, write_sets},
    measure::{Point, Stopwatch, spread_by_size},
    methods::{Ours, tuned},
    python::Python,
    truth::Task,
    walks::Walks,
};

/// The most stored sets that serve as queries under the paper's protocol.
const STORED_QUERIES: usize = 100;

/// The queries of a corpus of walks.
const WALK_QUERIES: usize = 100;
/// The sets and the queries of one in a quick run.
const QUICK_WALKS: usize = 200;
const QUICK_WALK_QUERIES: usize = 10;

pub const SKIPPED: &str = "left out by --skip";

/// The parts of a run that do not depend on the corpus.
pub struct Setup {
    pub work: PathBuf,
    pub seed: u64,
    /// Whether sweeps keep only their ends.
    pub quick: bool,
    pub stopwatch: Stopwatch,
    /// Or why there is none.
    pub python: Result<Python, String>,
    /// Peers whose names contain one of these are not run.
    pub skipped: Vec<String>,
    /// Those of the table by metric.
    pub metrics: Vec<Metric>,
    /// Folders of raw data.
    pub texts: Option<PathBuf>,
    pub photos: Option<PathBuf>,
}

pub struct Lab<'a> {
    pub setup: &'a Setup,
    pub corpus: &'a Corpus,
    /// Keeps the truth and the peers' indexes from run to run.
    pub cache: PathBuf,
    built: OnceCell<Built>,
}

impl Setup {
    pub fn is_skipped(&self, peer: &str) -> bool {
        self.skipped.iter().any(|part| peer.contains(part))
    }

    /// Python, or why this peer is not run.
    pub fn python_for(&self, peer: &str) -> Result<&Python, &str> {
        if self.is_skipped(peer) { Err(SKIPPED) } else { self.python.as_ref().map_err(String::as_str) }
    }

    /// The same, with the packages of `python/requirements/NAME.txt` installed.
    pub fn python_with(&self, peer: &str, requirements: &str) -> Result<&Python, String> {
        let python = self.python_for(peer)?;
        python.require(requirements).map_err(|error| format!("{error:#}"))?;
        Ok(python)
    }

    /// Generates a corpus, which lasts while `work` runs.
    pub fn with_synthetic<T>(&self, recipe: Recipe, work: impl FnOnce(&Lab<'_>) -> Result<T>) -> Result<T> {
        let parent = tempfile::tempdir_in(&self.work)?;
        let dir = parent.path().join(recipe.shape.to_string());
        recipe.write(&dir)?;
        work(&Lab::new(self, &Corpus::open(&dir, true)?, parent.path())?)
    }

    /// Makes a synthetic corpus of these sets, which lasts while `work` runs. Its truth is kept for the next run.
    pub fn with_sets<T>(
        &self,
        name: &str,
        batches: impl Iterator<Item = Result<VecSets>>,
        queries: &VecSets,
        work: impl FnOnce(&Lab<'_>) -> Result<T>,
    ) -> Result<T> {
        let parent = tempfile::tempdir_in(&self.work)?;
        let dir = parent.path().join(name);
        write_sets(&dir, batches, queries)?;
        work(&Lab::new(self, &Corpus::open(&dir, true)?, &self.work)?)
    }

    /// The same for so many walks, or for a few in a quick run.
    pub fn with_walks<T>(
        &self,
        name: &str,
        walks: &Walks,
        sets: usize,
        work: impl FnOnce(&Lab<'_>) -> Result<T>,
    ) -> Result<T> {
        let set_count = if self.quick { QUICK_WALKS } else { sets };
        let query_count = if self.quick { QUICK_WALK_QUERIES } else { WALK_QUERIES };
        let query_seed = self.seed.wrapping_add(1);
        let queries = walks.sets(query_count, query_seed)?;
        self.with_sets(name, std::iter::once(walks.sets(set_count, self.seed)), &queries, work)
    }
}

impl<'a> Lab<'a> {
    pub fn new(setup: &'a Setup, corpus: &'a Corpus, caches: &Path) -> Result<Self> {
        let cache = caches.join(&corpus.fingerprint);
        fs::create_dir_all(&cache)?;
        Ok(Self { setup, corpus, cache, built: OnceCell::new() })
    }

    /// The index with the default options.
    pub fn built(&self) -> Result<&Built> {
        match self.built.get() {
            Some(built) => Ok(built),
            None => self.build(BuildOptions::new()).map(|built| self.built.get_or_init(|| built)),
        }
    }

    pub fn build(&self, options: BuildOptions) -> Result<Built> {
        Built::new(self.corpus, &options.seed(self.setup.seed), &self.setup.work)
    }

    pub fn held_out(&self, metric: Metric) -> Result<Task<'a>> {
        Task::new(self.corpus, self.corpus.queries.clone(), metric, &self.cache)
    }

    /// At most `count` of the held-out queries, evenly spread by size.
    pub fn some_held_out(&self, metric: Metric, count: usize) -> Result<Task<'a>> {
        let all = &self.corpus.queries;
        let mut queries = VecSets::new(all.dim())?;
        spread_by_size(all, count).into_iter().try_for_each(|query| queries.push(all.set(query)))?;
        Task::new(self.corpus, queries, metric, &self.cache)
    }

    /// The paper's protocol: each query is a stored set, and counts as its own first hit.
    pub fn stored(&self, metric: Metric) -> Result<Task<'a>> {
        let mut queries = VecSets::new(self.corpus.dim())?;
        let count = STORED_QUERIES.min(self.corpus.queries.len());
        (0..count).try_for_each(|query| queries.push(self.corpus.set(query * self.corpus.len() / count)))?;
        Task::new(self.corpus, queries, metric, &self.cache)
    }

    /// Measures flyset.
    pub fn point(
        &self,
        task: &Task<'_>,
        index: &Index,
        k: usize,
        tune: impl Fn(Search<'_>) -> Search<'_> + Sync,
        setting: &str,
    ) -> Result<Point> {
        self.setup.stopwatch.point(task, &Ours { index, tune }, k, setting)
    }

    /// Measures a method at its defaults, on the default index.
    pub fn on_all_queries(&self, task: &Task<'_>, method: Method, k: usize) -> Result<Point> {
        let ours = Ours { index: &self.built()?.index, tune: tuned(move |search| search.method(method)) };
        self.setup.stopwatch.whole_point(task, &ours, k, method.name())
    }

    /// The same on as many queries as fit in a share of the budget.
    pub fn on_some_queries(&self, task: &Task<'_>, method: Method, k: usize, budget_share: f64) -> Result<Point> {
        let ours = Ours { index: &self.built()?.index, tune: tuned(move |search| search.method(method)) };
        self.setup.stopwatch.sampled_point(task, &ours, k, method.name(), budget_share)
    }

    /// The share of this corpus that so many thousand candidates are of the paper's CS data.
    pub fn candidates(&self, thousands: usize) -> usize {
        (thousands * 1000 * self.corpus.len()).div_ceil(Shape::Cs.sets())
    }

    /// All of a sweep's values, or in a quick run the first and the last.
    pub fn sweep<T: Copy>(&self, values: &[T]) -> Vec<T> {
        if self.setup.quick { vec![values[0], values[values.len() - 1]] } else { values.to_vec() }
    }

    /// A synthetic corpus about as large as this one, up to a size that is quick to make.
    pub fn recipe(&self, shape: Shape) -> Recipe {
        let sets = self.corpus.len().min(if self.setup.quick { 3_000 } else { 30_000 });
        Recipe { shape, sets, dim: shape.dim(), queries: self.corpus.queries.len(), seed: self.setup.seed }
    }
}
