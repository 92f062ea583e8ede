use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use flyset::{Evaluation, Index, Latency, Metric, Quality, Search};
use flyset_formats::Judgments;
use flyset_ingest::Trial;
use serde::Serialize;

use crate::{
    exclusions::Exclusions,
    flags::{Layout, Threads, positive},
    input::Columns,
    progress,
    queries::{Batch, Queries},
    terminal::{self, count},
    tuning::{Metrics, Tuning},
};

/// The stored sets that stand in for queries.
const DEFAULT_SAMPLE: usize = 300;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true, mut_arg("except_each", |arg| arg.requires("relevant")))]
pub struct Args {
    /// The index
    dir: PathBuf,
    /// A file of query sets [default: stored sets, each left out of its own results]
    #[arg(long, value_name = "FILE")]
    query: Option<PathBuf>,
    /// Your judgments, as TREC qrels or a table of query and id: gives nDCG, MRR and the hit rate; try --metric all
    #[arg(long, value_name = "FILE")]
    relevant: Option<PathBuf>,
    /// The most queries to use [default: all of --query, or 300 stored sets]
    #[arg(long, value_name = "N", value_parser = positive())]
    sample: Option<usize>,
    #[command(flatten)]
    columns: Columns,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    exclusions: Exclusions,
    /// How the result is printed
    #[arg(long, value_enum, default_value_t = Layout::Table)]
    format: Layout,
    #[command(flatten)]
    pub threads: Threads,
}

#[derive(Serialize)]
struct QualityLine {
    metric: String,
    k: usize,
    #[serde(flatten)]
    quality: Quality,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let index = Index::open(&self.dir)?;
        let filter = self.tuning.filter(&index)?;
        let params = self.tuning.params(&index, filter.as_ref())?;
        if let Some(path) = &self.relevant {
            return self.judge(&index, path, &params);
        }
        let metric = self.tuning.metric(&index)?;
        let evaluation = match self.read_queries(&index, self.sample.unwrap_or(usize::MAX))? {
            Some(batch) => index.evaluate(&batch.sets, &params)?,
            None => index.evaluate_stored(self.sample.unwrap_or(DEFAULT_SAMPLE), &params)?,
        };
        terminal::print(match self.format {
            Layout::Json => serde_json::to_string(&evaluation)? + "\n",
            Layout::Table => self.table(&evaluation, metric),
        })
    }

    fn read_queries(&self, index: &Index, most: usize) -> Result<Option<Batch>> {
        let Some(path) = &self.query else { return Ok(None) };
        let batch = Queries::open(path, &self.columns, index)?.next_batch(most)?;
        batch.map(Some).ok_or_else(|| anyhow!("{}: there are no queries", path.display()))
    }

    fn judge(&self, index: &Index, path: &Path, params: &Search<'_>) -> Result<()> {
        let judgments = Judgments::open(path)?;
        let except = self.exclusions.read(index)?;
        if let Some(pairs) = &except {
            self.exclusions.warn_of_unused(pairs, |query| judgments.grades(query).is_some());
        }
        let is_ranking = matches!(self.tuning.metric, Some(Metrics::All));
        let metrics =
            if is_ranking { flyset_ingest::metrics_for(index, params) } else { vec![self.tuning.metric(index)?] };
        let batch = self.read_queries(index, usize::MAX)?;
        let trial = Trial {
            queries: batch.as_ref().map(|batch| (&batch.names[..], &batch.sets)),
            judgments: &judgments,
            except: except.as_ref(),
            sample: self.sample.unwrap_or(usize::MAX),
            k: self.tuning.k(),
        };
        let ranked = progress::follow(None, |watch| flyset_ingest::judge(index, &trial, params, &metrics, watch))?;
        let k = trial.k.min(index.len());
        let line = |(metric, quality): (Metric, Quality)| QualityLine { metric: metric.to_string(), k, quality };
        let lines: Vec<QualityLine> = ranked.into_iter().map(line).collect();
        terminal::print(match self.format {
            Layout::Json if is_ranking => serde_json::to_string(&lines)? + "\n",
            Layout::Json => serde_json::to_string(&lines[0])? + "\n",
            Layout::Table => quality_table(&lines),
        })
    }

    fn table(&self, it: &Evaluation, metric: Metric) -> String {
        let (one, many) = if self.query.is_some() { ("query", "queries") } else { ("stored set", "stored sets") };
        let row = |method: &str, recall: f64, Latency { mean_ms, median_ms, p99_ms, .. }| {
            format!("  {method:8}  {recall:6.4}  {mean_ms:9.3}  {median_ms:9.3}  {p99_ms:9.3}\n")
        };
        format!(
            "{} by {}, one at a time:\n\n  method    recall    mean ms  median ms     p99 ms\n{}{}\n\
             The recall has a standard error of {:.4}. That of the worst query is {:.2}.\n",
            count(it.queries as u64, one, many),
            metric,
            row(self.tuning.method.name(), it.recall, it.latency),
            row("exact", 1.0, it.exact_latency),
            it.recall_error,
            it.worst_recall,
        )
    }
}

fn quality_table(lines: &[QualityLine]) -> String {
    let row = |QualityLine { metric, quality: Quality { ndcg, mrr, hit_rate, .. }, .. }: &QualityLine| {
        format!("  {metric:20}  {ndcg:6.4}  {mrr:6.4}  {hit_rate:8.4}\n")
    };
    format!(
        "{}, by the first {}:\n\n  {:20}    nDCG     MRR  hit rate\n{}",
        count(lines[0].quality.queries as u64, "judged query", "judged queries"),
        count(lines[0].k as u64, "hit", "hits"),
        "metric",
        lines.iter().map(row).collect::<String>()
    )
}
