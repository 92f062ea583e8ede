use std::{path::Path, time::Instant};

use anyhow::{Result, anyhow};
use flyset::{BuildOptions, Found, Index, IndexBuilder, Method, Metric, Search, VecSets};
use flyset_ingest::Target;
use flyset_synth::{Generator, Shape};

use crate::{
    flags::{Threads, up_to},
    grid::Format,
    interrupt::Signals,
    progress,
    results::{Printer, View},
    shown::Shown,
    terminal::{count, print},
};

const QUERIES: usize = 100;
const K: usize = 10;
/// Sets generated at a time.
const CHUNK: usize = 2_000;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    /// Sets in the corpus
    #[arg(long, value_name = "N", value_parser = up_to(Shape::Cs.sets()), default_value_t = 30_000)]
    sets: usize,
    /// The same seed gives the same corpus, index and hits
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    pub threads: Threads,
}

/// One method's answers to all queries.
struct Run {
    answers: Vec<Found>,
    seconds: f64,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let signals = Signals::defer()?;
        let folder = tempfile::Builder::new().prefix("flyset-demo-").tempdir();
        let folder = folder.map_err(|error| anyhow!("cannot make a temporary folder: {error}"))?;
        let generator = Generator::new(Shape::Cs, self.seed);
        let sets = count(self.sets as u64, "set", "sets");
        print(format!("Building an index of {sets} of synthetic vectors, from seed {}.\n", self.seed))?;

        let started = Instant::now();
        let index = self.build(&generator, &folder.path().join("index"), &signals)?;
        let (info, seconds) = (index.info(), started.elapsed().as_secs_f64());
        let vectors = count(info.vectors as u64, "vector", "vectors");
        print(format!("It holds {vectors} of dimension {}, and took {seconds:.1} s.\n\n", info.dimension))?;

        let queries = generator.queries(QUERIES);
        let mut runs = Vec::new();
        let scan = Run::new(&index, &queries, Method::Scan, &signals)?;
        for &method in Method::ALL.iter().filter(|&&method| method != Method::Scan) {
            runs.push((method, Run::new(&index, &queries, method, &signals)?));
        }
        let rows = || [(Method::Scan, &scan)].into_iter().chain(runs.iter().map(|(method, run)| (*method, run)));

        if let Some((method, run)) = rows().find(|(method, _)| *method == Method::default()) {
            print(format!("The nearest sets by Hausdorff distance that {method} finds for a new set:\n\n"))?;
            let view = View { format: Format::Table, metric: Metric::Hausdorff, has_matches: false, offset: 0 };
            let mut printer = Printer::new(view, &index, Shown::none(&index))?;
            printer.add("0", &[], &run.answers[0])?;
            printer.flush()?;
        }

        let threads = count(rayon::current_num_threads() as u64, "thread", "threads");
        print(format!("\nOver {QUERIES} held-out queries, on {threads} with the {} backend:\n\n", info.backend))?;
        print(format!("  method    recall@{K}  ms a query  speed-up over scan\n"))?;
        for (method, run) in rows() {
            let (ms, speed_up) = (run.seconds * 1e3 / QUERIES as f64, scan.seconds / run.seconds);
            print(format!("  {:8}  {:9.3}  {ms:10.2}  {speed_up:17.1}x\n", method.name(), run.recall(&scan)))?;
        }
        print("\nFor your own data, see: flyset build --help\n")
    }

    fn build(&self, generator: &Generator, dir: &Path, signals: &Signals) -> Result<Index> {
        let mut builder = IndexBuilder::create(dir, &BuildOptions::new().seed(self.seed))?;
        let bar = progress::bar("generating", Some(self.sets as u64));
        for start in (0..self.sets).step_by(CHUNK) {
            signals.check()?;
            let sets = generator.sets(start..self.sets.min(start + CHUNK));
            sets.iter().try_for_each(|set| builder.add(set))?;
            bar.inc(sets.len() as u64);
        }
        drop(bar);
        progress::follow(Some(signals), |watch| Target::New(builder.into()).commit(watch))
    }
}

impl Run {
    fn new(index: &Index, queries: &VecSets, method: Method, signals: &Signals) -> Result<Self> {
        let params = Search::new(K).method(method);
        // The first query maps the files in, which is no part of a method's speed.
        index.search(queries.set(0), &params)?;
        let started = Instant::now();
        let answers = index.search_batch(queries, &params)?;
        let seconds = started.elapsed().as_secs_f64();
        signals.check()?;
        Ok(Self { answers, seconds })
    }

    /// The share of the true nearest sets that this run found.
    fn recall(&self, truth: &Self) -> f64 {
        let (mut found, mut wanted) = (0, 0);
        for (answer, truth) in self.answers.iter().zip(&truth.answers) {
            found += truth.hits.iter().filter(|hit| answer.hits.iter().any(|other| other.id == hit.id)).count();
            wanted += truth.hits.len();
        }
        found as f64 / wanted as f64
    }
}
