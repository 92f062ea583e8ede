use std::path::PathBuf;

use anyhow::Result;
use flyset::Index;

use crate::{
    interrupt::Signals,
    progress,
    terminal::{self, count},
};

#[derive(clap::Args)]
pub struct Args {
    /// The index
    dir: PathBuf,
    /// NAME.parquet, NAME.jsonl, NAME.csv, NAME.geojson, NAME.geoparquet, or NAME.npy, which gets NAME.lengths.npy and NAME.ids.txt beside it
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Replace files that are there
    #[arg(long)]
    force: bool,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let index = Index::open(&self.dir)?;
        let signals = Signals::defer()?;
        progress::follow(Some(&signals), |watch| flyset_ingest::export(&index, &self.out, self.force, watch))?;
        terminal::tell(format_args!("wrote {} to {}", count(index.len() as u64, "set", "sets"), self.out.display()));
        Ok(())
    }
}
