use std::path::PathBuf;

use anyhow::Result;
use flyset::Index;
use indicatif::DecimalBytes;

use crate::terminal::{self, plain};

#[derive(clap::Args)]
pub struct Args {
    /// The index
    dir: PathBuf,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        Index::verify(&self.dir)?;
        let size = DecimalBytes(Index::open(&self.dir)?.info().bytes);
        terminal::print(format!("{}: ok; all {size} match their checksums\n", plain(&self.dir.to_string_lossy())))
    }
}
