use std::{
    collections::HashSet,
    io::{self, IsTerminal},
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use anyhow::{Result, bail, ensure};
use flyset::{Found, Index, Search, VecSet, VecSets};
use flyset_formats::{IdList, Judgments, Medium};
use flyset_ingest::{Contents, pictures_folder};
use flyset_plot::{ContactSheet, MAX_HITS, MAX_QUERIES, Plot};

use crate::{
    exclusions::Exclusions,
    flags::{Threads, given, positive},
    grid::Format,
    input::Columns,
    progress,
    queries::{self, Queries},
    results::{Printer, View},
    shown::Show,
    terminal::{self, ClosedPipe, count},
    tuning::Tuning,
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
    /// Query sets, in any format that build reads; vectors without lengths or ids are one set
    #[arg(long, value_name = "FILE", group = "queries")]
    query: Option<PathBuf>,
    /// Use a stored set as the query, and leave it out of the results; or each set of a file of ids, one to a line
    #[arg(long, value_name = "ID", group = "queries")]
    like: Option<String>,
    /// A text of the query, which the index's model embeds; repeat it for a set of several
    #[arg(long, group = "queries", allow_hyphen_values = true)]
    text: Vec<String>,
    /// A picture of the query, likewise
    #[arg(long, value_name = "FILE", group = "queries")]
    image: Vec<PathBuf>,
    #[command(flatten)]
    columns: Columns,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    exclusions: Exclusions,
    /// Pass over so many hits, and give those after them
    #[arg(long, value_name = "N", default_value_t = 0)]
    offset: usize,
    #[command(flatten)]
    show: Show,
    /// Show the row of each hit that matched each vector of the query
    #[arg(long)]
    matches: bool,
    /// Show the plan, the work of each stage, and why each hit matched
    #[arg(long)]
    explain: bool,
    #[arg(long, value_name = "FILE.svg", help = plot_help())]
    plot: Option<PathBuf>,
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

fn plot_help() -> String {
    format!(
        "Also draw the query over each hit, for a 2-D or geographic index, or show their pictures: \
         up to {MAX_QUERIES} queries, and {MAX_HITS} hits of each"
    )
}

/// The searches of one command.
struct Searcher<'a> {
    index: &'a Index,
    params: Search<'a>,
    exclusions: Option<Judgments>,
    /// The queries of those that have been asked.
    excluded_for: HashSet<String>,
    /// Whether the user has named no metric, and the first queries are yet to come.
    may_advise: bool,
    queries: usize,
    /// Without reading and printing.
    time: Duration,
}

impl Searcher<'_> {
    /// Without `sets`, the `names` are the ids of stored ones.
    fn answer(&mut self, names: &[String], sets: Option<&VecSets>) -> Result<Vec<Found>> {
        if let Some(sets) = sets.filter(|_| std::mem::take(&mut self.may_advise)) {
            let mean_len = sets.iter().map(|set| set.len()).sum::<usize>() as f64 / sets.len() as f64;
            flyset_ingest::metric_advice(self.index, mean_len).into_iter().for_each(terminal::tell);
        }
        let excluded = self.exclusions.as_ref().map(|pairs| flyset_ingest::paired_ids(pairs, names));
        self.excluded_for.extend(names.iter().filter(|_| excluded.is_some()).cloned());
        let params = given(self.params, excluded.as_deref(), Search::except_each);
        let started = Instant::now();
        let answers = match sets {
            Some(sets) => self.index.search_batch(sets, &params)?,
            None => self.index.search_batch_like(names, &params)?,
        };
        self.time += started.elapsed();
        self.queries += names.len();
        Ok(answers)
    }
}

/// Where answers go.
struct Outputs<'a> {
    printer: Printer<'a>,
    plot: Option<Plot<'a>>,
    sheet: Option<ContactSheet<'a>>,
    /// That which the paths of the queries' pictures start from.
    query_folder: PathBuf,
}

impl Outputs<'_> {
    fn add(&mut self, name: &str, texts: &[String], query: VecSet<'_>, found: &Found) -> Result<()> {
        if let Some(plot) = &mut self.plot {
            plot.add(name, query, found)?;
        }
        if let Some(sheet) = &mut self.sheet {
            let paths: Vec<String> =
                texts.iter().map(|text| self.query_folder.join(text).to_string_lossy().into()).collect();
            sheet.add(name, &paths, found)?;
        }
        self.printer.add(name, texts, found)
    }
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let index = Index::open(&self.dir)?;
        let metric = self.tuning.metric(&index)?;
        let view = View { format: self.format, metric, has_matches: self.matches, offset: self.offset };
        let folder = pictures_folder(index.reading());
        let thumbnail = |text: &str, side| flyset_ingest::thumbnail(text, folder, side);
        let (plot, sheet) = match (&self.plot, Contents::of(&index).medium) {
            (None, _) => (None, None),
            (Some(_), Some(Medium::Images)) => (None, Some(ContactSheet::new(&index, metric, &thumbnail))),
            (Some(_), _) => (Some(Plot::new(&index, metric, self.tuning.edges)?), None),
        };
        self.plot.as_deref().map(flyset_plot::check).transpose()?;
        let printer = Printer::new(view, &index, self.show.of(&index)?)?;
        let mut outputs = Outputs { printer, plot, sheet, query_folder: folder.into() };
        let outcome = self.search(&index, &mut outputs);
        // A reader such as `head` may have had enough, and the picture is still wanted.
        let has_failed = outcome.as_ref().is_err_and(|error| !error.is::<ClosedPipe>());
        let picture = outputs.plot.map(Plot::finish).or(outputs.sheet.map(ContactSheet::finish));
        if !has_failed && let Some((picture, path)) = picture.zip(self.plot.as_ref()) {
            flyset_plot::write(path, &picture.svg)?;
            for omission in picture.omissions {
                terminal::warn(format_args!("{}: the plot shows {omission}", path.display()));
            }
        }
        outcome
    }

    fn search(&self, index: &Index, outputs: &mut Outputs<'_>) -> Result<()> {
        let filter = self.tuning.filter(index)?;
        let params = self.tuning.params(index, filter.as_ref())?;
        // The picture would otherwise find the pair that decides among all rows.
        let needs_matches = self.matches || (self.plot.is_some() && filter.is_some());
        let needs_matches = needs_matches || outputs.sheet.is_some() || outputs.printer.hit_format().has_lines();
        let mut searcher = Searcher {
            index,
            params: params.explain(self.explain).matches(needs_matches).offset(self.offset),
            exclusions: self.exclusions.read(index)?,
            excluded_for: HashSet::new(),
            may_advise: self.tuning.metric.is_none(),
            queries: 0,
            time: Duration::ZERO,
        };
        if let Some(like) = &self.like {
            self.search_like(&stored_queries(index, like)?, &mut searcher, outputs)?;
        }
        if !self.text.is_empty() || !self.image.is_empty() {
            let query = queries::embed(&self.text, &self.image, &self.columns, index)?;
            let names = ["0".to_owned()];
            outputs.query_folder = std::env::current_dir().unwrap_or_default();
            let answers = searcher.answer(&names, Some(&query.set()?.into()))?;
            outputs.add(&names[0], &query.texts, query.set()?, &answers[0])?;
        }
        if let Some(path) = &self.query {
            self.search_all(Queries::open(path, &self.columns, index)?, &mut searcher, outputs)?;
        }
        outputs.printer.finish()?;
        if let Some(pairs) = &searcher.exclusions {
            self.exclusions.warn_of_unused(pairs, |query| searcher.excluded_for.contains(query));
        }

        if self.timing || io::stderr().is_terminal() {
            let seconds = searcher.time.as_secs_f64();
            terminal::tell(format_args!(
                "{} by {} in {seconds:.3} s: {:.3} ms a query",
                count(searcher.queries as u64, "query", "queries"),
                self.tuning.method,
                seconds * 1e3 / searcher.queries.max(1) as f64,
            ));
        }
        Ok(())
    }

    fn batch_len(&self, index: &Index) -> usize {
        let threads = rayon::current_num_threads();
        let hits = self.tuning.k().min(index.len()).max(1);
        self.batch_size.unwrap_or((HITS_PER_BATCH / hits).clamp(threads, threads * QUERIES_PER_THREAD))
    }

    fn search_like(&self, ids: &[String], searcher: &mut Searcher<'_>, outputs: &mut Outputs<'_>) -> Result<()> {
        let index = searcher.index;
        let bar = progress::bar("searching", Some(ids.len() as u64));
        for batch in ids.chunks(self.batch_len(index)) {
            let answers = searcher.answer(batch, None)?;
            for (id, found) in batch.iter().zip(&answers) {
                outputs.add(id, &index.texts(id)?, index.get(id)?.set(0), found)?;
            }
            bar.suspend(|| outputs.printer.flush())?;
            bar.inc(batch.len() as u64);
        }
        Ok(())
    }

    fn search_all(&self, mut queries: Queries, searcher: &mut Searcher<'_>, outputs: &mut Outputs<'_>) -> Result<()> {
        let bar = progress::bar("searching", queries.total());
        outputs.query_folder = queries.pictures_folder();
        while let Some(batch) = queries.next_batch(self.batch_len(searcher.index))? {
            let answers = searcher.answer(&batch.names, Some(&batch.sets))?;
            for (at, found) in answers.iter().enumerate() {
                outputs.add(&batch.names[at], &batch.texts[at], batch.sets.set(at), found)?;
            }
            bar.suspend(|| outputs.printer.flush())?;
            bar.inc(answers.len() as u64);
        }
        Ok(())
    }
}

/// The ids that `--like` names: itself if a set has that id, or else those in the file of that name.
fn stored_queries(index: &Index, like: &str) -> Result<Vec<String>> {
    let is_file = !index.contains(like) && Path::new(like).metadata().is_ok_and(|it| !it.is_dir());
    let list = is_file.then(|| IdList::open(like)).transpose()?;
    list.iter().flat_map(IdList::warnings).for_each(terminal::warn);
    let ids: Vec<String> = list.map_or_else(|| vec![like.to_owned()], |list| list.iter().map(String::from).collect());
    if let Some(id) = ids.iter().find(|id| !index.contains(id)) {
        let error = flyset_ingest::Error::suggesting(flyset::Error::UnknownId { id: id.clone() }, index);
        bail!("{}{error}", if is_file { format!("{like}: ") } else { String::new() });
    }
    ensure!(!ids.is_empty(), "{like}: the file has no ids");
    Ok(ids)
}
