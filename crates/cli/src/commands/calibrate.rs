use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use flyset::{Index, LiveIndex, LiveOptions, Metric, VecSets};

use crate::{
    flags::{Threads, metric_help},
    input::Columns,
    interrupt::Signals,
    progress,
    queries::Queries,
    terminal,
    waiting::Waiting,
};

#[derive(clap::Args)]
pub struct Args {
    /// The index
    dir: PathBuf,
    #[arg(long, help = format!("{} [default: hausdorff, unless the index has its own]", metric_help()))]
    metric: Option<Metric>,
    /// A file of 30 or more queries like those that you will ask [default: stored sets, unless they are long]
    #[arg(long, value_name = "FILE")]
    query: Option<PathBuf>,
    #[command(flatten)]
    columns: Columns,
    #[command(flatten)]
    waiting: Waiting,
    #[command(flatten)]
    pub threads: Threads,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let index = Index::open(&self.dir)?;
        let sample = self.query.as_deref().map(|path| self.read_sample(path, &index)).transpose()?;
        let metric = self.metric.unwrap_or(index.metric());
        let live = LiveIndex::new(index, &LiveOptions::new().wait(self.waiting.duration()));
        let signals = Signals::defer()?;
        progress::follow(Some(&signals), |watch| flyset_ingest::calibrate(&live, metric, sample.as_ref(), watch))?;
        let name = metric.to_string();
        let structures = live.snapshot()?.info().structures;
        let calibrated = structures.iter().filter(|segment| segment.calibrated.contains(&name)).count();
        let needs_sample = sample.is_none() && structures.iter().any(|segment| segment.engine == "centroids");
        let rest = if calibrated == structures.len() {
            ""
        } else if needs_sample {
            "; the others need a sample of your queries, in --query"
        } else {
            "; the others need none"
        };
        terminal::tell(format_args!("calibrated {name} in {calibrated} of {} segments{rest}", structures.len()));
        Ok(())
    }

    fn read_sample(&self, path: &Path, index: &Index) -> Result<VecSets> {
        let batch = Queries::open(path, &self.columns, index)?.next_batch(usize::MAX)?;
        Ok(batch.ok_or_else(|| anyhow!("{}: there are no queries", path.display()))?.sets)
    }
}
