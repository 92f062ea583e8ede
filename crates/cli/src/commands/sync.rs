use std::path::PathBuf;

use anyhow::Result;
use flyset_formats::ReadOptions;
use flyset_ingest::{InputOptions, Synced, Target};

use crate::{
    flags::{Threads, given},
    input::{Media, ModelFlags},
    interrupt::Signals,
    progress,
    terminal::{self, count},
    waiting::Waiting,
};

#[derive(clap::Args)]
pub struct Args {
    /// The index
    dir: PathBuf,
    /// The folder that it was built from, wherever that is now
    #[arg(required = true, value_name = "FOLDER")]
    folders: Vec<PathBuf>,
    #[command(flatten)]
    media: Media,
    /// Pass over damaged files, and report them; a document then stays as it was
    #[arg(long)]
    skip_invalid: bool,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    waiting: Waiting,
    #[command(flatten)]
    pub threads: Threads,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let read = given(ReadOptions::new().skip_invalid(self.skip_invalid), self.media.medium(), ReadOptions::medium);
        let options =
            InputOptions { read, model: self.model.choice(), near: Some(self.dir.clone()), ..Default::default() };
        let signals = Signals::defer()?;
        let mut target = Target::Change(self.waiting.writer(&self.dir, &signals)?.into(), true);
        let (Synced { description, added, updated, deleted, embedded }, index) =
            progress::follow(Some(&signals), |watch| {
                Ok((flyset_ingest::sync(&mut target, &self.folders, &options, watch)?, target.commit(watch)?))
            })?;
        terminal::tell(description);
        terminal::tell(format_args!(
            "added {added}, updated {updated} and deleted {deleted}, and embedded {}; {} now has {}",
            count(embedded, "item", "items"),
            self.dir.display(),
            count(index.len() as u64, "set", "sets")
        ));
        Ok(())
    }
}
