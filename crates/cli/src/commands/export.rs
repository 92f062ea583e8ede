use std::path::PathBuf;

use anyhow::{Result, ensure};
use flyset::Index;
use flyset_formats::SetWriter;

use crate::{
    interrupt::Signals,
    progress,
    terminal::{self, count},
};

#[derive(clap::Args)]
pub struct Args {
    /// The index
    dir: PathBuf,
    /// NAME.npy, which gets NAME.lengths.npy and NAME.ids.txt beside it
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Replace files that are there
    #[arg(long)]
    force: bool,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let index = Index::open(&self.dir)?;
        for path in SetWriter::paths(&self.out)? {
            ensure!(
                self.force || !path.exists(),
                "{} already exists; choose another --out, or add --force",
                path.display()
            );
        }
        index.verify_sets()?;
        let signals = Signals::defer()?;
        let mut writer = SetWriter::create(&self.out, index.dim())?;
        let bar = progress::bar("writing", Some(index.len() as u64));
        index.for_each_set(|id, set| {
            signals.check()?;
            bar.inc(1);
            anyhow::Ok(writer.add_with_id(id, set)?)
        })?;
        writer.finish()?;
        drop(bar);
        terminal::tell(format_args!("wrote {} to {}", count(index.len() as u64, "set", "sets"), self.out.display()));
        Ok(())
    }
}
