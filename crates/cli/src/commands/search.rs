use std::{
    io::{self, IsTerminal},
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use anyhow::{Result, ensure};
use flyset::{Index, Method, Search, VecSets};
use flyset_formats::{ReadOptions, SetReader};

use super::given;
use crate::{
    flags::{Threads, one_of, positive, up_to},
    progress,
    results::{Format, Printer},
    terminal::{self, count},
};

/// Queries for each thread in a default batch: enough that few threads are idle at its end.
const QUERIES_PER_THREAD: usize = 64;
/// Hits that a default batch may hold in memory, unless that would leave a thread without a query.
const HITS_PER_BATCH: usize = 1 << 20;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true, group = clap::ArgGroup::new("queries").required(true))]
pub struct Args {
    /// The index
    dir: PathBuf,
    /// A .npy file of query sets; without lengths beside it, a 2-D array is one set
    #[arg(long, value_name = "FILE", group = "queries")]
    query: Option<PathBuf>,
    /// Use a stored set as the query, and leave it out of the results
    #[arg(long, value_name = "ID", group = "queries")]
    like: Option<String>,
    /// Hits for each query
    #[arg(short, value_name = "N", value_parser = positive(), default_value_t = 10)]
    k: usize,
    /// The distance between sets
    #[arg(long, value_parser = ["hausdorff"], default_value = "hausdorff")]
    metric: String,
    /// scan is exact; the others rerank candidates that hashing picks
    #[arg(long, value_parser = one_of(Method::ALL, Method::name), default_value_t)]
    method: Method,
    /// Sets that reach the exact rerank; more give higher recall
    #[arg(long, value_name = "N", value_parser = positive())]
    candidates: Option<usize>,
    /// Inverted lists that biovss++ reads [default: 3]
    #[arg(long, value_name = "N", value_parser = positive())]
    lists: Option<usize>,
    /// The count that a set needs in one of those lists [default: 1]
    #[arg(long, value_name = "N", value_parser = up_to(u32::MAX as usize))]
    min_count: Option<usize>,
    /// How hits are printed
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// Queries that run in parallel; 1 runs one after another [default: 64 for each thread]
    #[arg(long, value_name = "N", value_parser = positive())]
    batch_size: Option<usize>,
    #[command(flatten)]
    pub threads: Threads,
    /// Report the time taken, even if standard error is not a terminal
    #[arg(long)]
    timing: bool,
}

/// What was searched, and the time that it took without reading and printing.
#[derive(Default)]
struct Tally {
    queries: usize,
    time: Duration,
}

impl Tally {
    fn record<T>(&mut self, queries: usize, search: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let found = search();
        self.time += started.elapsed();
        self.queries += queries;
        found
    }
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let index = Index::open(&self.dir)?;
        self.warn_of_unused_flags();
        let (mut printer, mut tally) = (Printer::new(self.format), Tally::default());
        if let Some(id) = &self.like {
            printer.add(id, &tally.record(1, || index.search_like(id, &self.params()))?.hits)?;
        }
        if let Some(path) = &self.query {
            self.search_file(&index, path, &mut printer, &mut tally)?;
        }
        printer.flush()?;

        if self.timing || io::stderr().is_terminal() {
            let seconds = tally.time.as_secs_f64();
            terminal::tell(format_args!(
                "{} by {} in {seconds:.3} s: {:.3} ms a query",
                count(tally.queries as u64, "query", "queries"),
                self.method,
                seconds * 1e3 / tally.queries.max(1) as f64,
            ));
        }
        Ok(())
    }

    fn params(&self) -> Search<'static> {
        let params = given(Search::new(self.k).method(self.method), self.candidates, Search::candidates);
        let params = given(params, self.lists, Search::lists);
        given(params, self.min_count.map(|count| count as u32), Search::min_count)
    }

    fn warn_of_unused_flags(&self) {
        let flags = [
            ("--candidates", self.candidates, &[Method::BioVss, Method::BioVssPlus][..]),
            ("--lists", self.lists, &[Method::BioVssPlus]),
            ("--min-count", self.min_count, &[Method::BioVssPlus]),
        ];
        for (flag, value, users) in flags {
            if value.is_some() && !users.contains(&self.method) {
                terminal::warn(format_args!("{flag} has no effect with --method {}", self.method));
            }
        }
    }

    fn batch_size(&self, index: &Index) -> usize {
        let threads = rayon::current_num_threads();
        let hits = self.k.min(index.len()).max(1);
        self.batch_size.unwrap_or((HITS_PER_BATCH / hits).clamp(threads, threads * QUERIES_PER_THREAD))
    }

    fn search_file(&self, index: &Index, path: &Path, printer: &mut Printer, tally: &mut Tally) -> Result<()> {
        let mut reader = SetReader::open([path], &ReadOptions::new().single_set(true))?;
        reader.take_warnings().iter().for_each(terminal::warn);
        ensure!(
            reader.dim() == index.dim(),
            "{}: the vectors have dimension {} but those of the index {} have {}",
            path.display(),
            reader.dim(),
            self.dir.display(),
            index.dim(),
        );
        let (params, batch_size) = (self.params(), self.batch_size(index));
        let bar = progress::bar("searching", reader.set_count());
        let (mut batch, mut names) = (VecSets::new(index.dim())?, Vec::new());
        loop {
            while batch.len() < batch_size
                && let Some(record) = reader.next_set()?
            {
                names.push(record.id.map_or_else(|| (tally.queries + batch.len()).to_string(), String::from));
                batch.push(record.set)?;
            }
            if batch.is_empty() {
                return Ok(());
            }
            let answers = tally.record(batch.len(), || index.search_batch(&batch, &params))?;
            for (name, found) in names.drain(..).zip(answers) {
                printer.add(&name, &found.hits)?;
            }
            bar.suspend(|| printer.flush())?;
            bar.inc(batch.len() as u64);
            batch.clear();
        }
    }
}
