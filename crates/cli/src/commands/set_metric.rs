use std::path::PathBuf;

use anyhow::Result;
use flyset::{Index, LiveIndex, LiveOptions, Metric};

use crate::{
    flags::{Threads, metric_help},
    interrupt::Signals,
    progress, terminal,
    waiting::Waiting,
};

#[derive(clap::Args)]
pub struct Args {
    /// The index
    dir: PathBuf,
    #[arg(help = metric_help())]
    metric: Metric,
    #[command(flatten)]
    waiting: Waiting,
    #[command(flatten)]
    pub threads: Threads,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let live = LiveIndex::new(Index::open(&self.dir)?, &LiveOptions::new().wait(self.waiting.duration()));
        let signals = Signals::defer()?;
        progress::follow(Some(&signals), |watch| flyset_ingest::set_metric(&live, self.metric, watch))?;
        terminal::tell(format_args!("{} is now searched by {}", self.dir.display(), self.metric));
        Ok(())
    }
}
